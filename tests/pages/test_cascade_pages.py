import pandas as pd
import pytest

from hybrid_core import optimise
from hybrid_core.dashboard import links
from hybrid_core.study.save import pack
from tests.engines.cascade.cases import FLOATS, one_dam
from tests.pages.apps import App
from tests.support import flow_csv, river_flows

pytestmark = pytest.mark.slow


SCENARIOS = [
    {"name": "Less water", "set": {"reservoir[1].inflow_share": 0.5}},
    {"name": "Too firm", "set": {"market.firm_peak_kw": 1e6}},
]


def opened(values=None):
    return App("check_file").upload("A saved study", "dam.zip", pack(one_dam(values)))


@pytest.mark.parametrize(
    "values",
    [
        {"floating_pv": FLOATS},
        {"weather": None, "site": None},
        {"cascade.later_periods": [{"start_year": 10}], "reservoir[1].max_discharge_m3s": 5},
    ],
    ids=["floats", "dams alone", "two periods that spill"],
)
def test_every_page_and_tab_shows_a_cascade(values):
    app = opened(values)
    assert not {"tradeoffs", "design", "tariffs"} & set(app.pages)
    for page in app.tour(ranking="weather" in values):
        assert not app.go(page).at.error, (page, app.texts("error"))
        for label in [tab.label for tab in app.at.tabs]:
            assert not app.tab("cascade_tab", label).at.error, (label, app.texts("error"))
    app.go("cascade").tab("cascade_tab", "Generation")
    assert ("Spill by month" in app.texts("markdown")) == ("cascade.later_periods" in values)


def test_the_example_opens_on_its_preview():
    app = App(example="cascade")
    assert "of floating PV on reservoir A" in app.texts("markdown")
    assert "Preview" in app.texts("markdown")
    assert "inflows and weather are synthetic" in app.texts("caption")
    assert len(app.at.table[0].value) == 3


def test_no_plan_is_explained_and_can_be_mended_on_the_same_page():
    app = opened().go("cascade").set("market.firm_peak_kw", 90_000)
    assert "cannot be held in every hour" in app.texts("error")
    assert not app.charts
    assert app.set("market.firm_peak_kw", "").charts


def test_an_hourly_answer_shows_only_under_its_own_inputs():
    app = opened().go("cascade").press("Solve every hour")
    if job := app.at.session_state["cascade_solves"].job:
        job.outcome.result(60)
    assert "Solved for every hour" in app.go("report").texts("markdown")
    app.go("cascade").set("market.peak_price_per_mwh", 200)
    assert "Solved for every hour" not in app.texts("markdown")
    assert "Solved for every hour" in app.press("Undo").texts("markdown")


def test_reservoirs_are_added_renamed_and_removed_and_the_link_carries_them():
    app = App("reservoirs", example="cascade")
    app.space.set({"floating_pv.reservoir": "B"})
    app.press("Add a reservoir").set("reservoir[2].name", "Gorge")

    def chain():
        return [(dam.name, dam.flows_to) for dam in app.space.draft.study.reservoirs]

    assert chain() == [("A", "Gorge"), ("Gorge", "Reservoir 3"), ("Reservoir 3", None)]
    assert app.space.draft.value("floating_pv.reservoir") == "Gorge"
    assert links.from_link(links.to_link(app.space.draft))[0].study == app.space.draft.study
    app.widget("remove:reservoir[2]").click().run()
    assert chain() == [("A", "Reservoir 3"), ("Reservoir 3", None)]
    assert "leads back" in app.set("reservoir[2].flows_to", "A").texts("error")


def test_a_value_at_fault_is_named_and_hides_every_result():
    app = App("reservoirs", example="cascade").set("reservoir[1].level_m", "479 x")
    assert "A: levels" in app.texts("error")
    for page in ("site", "cascade", "scenarios", "report"):
        assert not app.go(page).charts


def test_the_spot_market_starts_with_a_stand_in_and_takes_a_file():
    app = opened().go("market").set("market.scheme", "spot")
    assert "stand-in" in app.texts("warning")
    times = pd.date_range("2021", periods=8760, freq="h")
    prices = pd.DataFrame({"time": times, "price (USD/MWh)": 50 + (times.hour < 12) * 50})
    app.upload("Spot price file", "price.csv", prices.to_csv(index=False).encode())
    # All of 9.81 MW × 8,760 h is sold at 100.
    assert "8.59 million USD" in app.go("cascade").texts("markdown")
    app.go("market").widget("remove:price.file").click().run()
    assert "price" not in app.space.draft.study.files


def test_another_river_and_more_plant_keep_the_dams():
    app = App("site", example="cascade").upload("River", "q.csv", flow_csv(60 * river_flows(6)))
    assert "values are still those of Two-dam cascade" in app.texts("warning")
    app.space.set({"grid.export_limit_kw": 50_000.0})  # the example's went with its river
    app.go("plant").press("Add battery").press("Add grid upgrade")
    assert app.space.draft.study.sizes["battery.capacity_kwh"].high == 500_000  # 4 h of 126 MW
    assert "q.csv" not in app.go("reservoirs").texts("error")


def test_scenarios_are_compared_and_one_with_no_plan_is_named():
    app = opened({"scenario": SCENARIOS}).go("scenarios")
    figures, changes = (table.value for table in app.at.table)
    assert figures.iloc[:, 0].str.replace("\\", "").tolist() == ["8.59", "4.30"]
    assert "A: inflow share" in changes.iloc[0, 0]
    assert 'Scenario "Too firm", “Firm peak power”' in app.texts("warning")
    app.widget("use:Less water").click().run()
    assert app.space.draft.study.reservoirs[0].inflow_share == 0.5


def test_a_new_reservoir_lies_below_the_last_and_invents_no_profit():
    app = App("reservoirs", example="cascade")
    before = optimise(app.space.draft.study, preview=True).hydro_only_profit_per_year
    study = app.press("Add a reservoir").space.draft.study
    assert study.reservoirs[2].level_m[-1] == study.reservoirs[1].tailwater_m
    after = optimise(study, preview=True).hydro_only_profit_per_year
    assert after == pytest.approx(before, rel=1e-3)
    assert "uphill" in app.set("reservoir[3].level_m", "462, 464").texts("warning")


def test_project_finance_is_of_the_added_plant():
    app = opened({"floating_pv": FLOATS | {"modules": 4000}}).go("finance")
    app.set("project_finance.debt_share", 0.6).set("project_finance.debt_rate", 0)
    accounts = app.at.dataframe[0].value
    # 4,000 modules of 500 W at 1,000 a kW cost two million, of which 60 % is lent.
    assert accounts[["Capital", "Debt drawn"]].sum().abs().tolist() == pytest.approx([2.0, 1.2])
    assert "added plant alone" in app.texts("caption")


def test_dams_alone_have_nothing_to_finance():
    app = opened({"weather": None, "site": None}).go("finance")
    assert "nothing to finance" in app.texts("markdown")
    assert not app.at.error and not app.charts


def test_a_dam_is_described_by_a_head_and_a_storage():
    app = App("reservoirs", example="cascade")
    app.widget("plain:reservoir[2]").click().run()
    app.set("reservoir[2]:plain 0", "40").set("reservoir[2]:plain 1", "25")
    app.set("reservoir[2]:plain 0", "forty")
    study = app.space.draft.study
    assert study.reservoirs[1].volume_mm3 == (0, 25)
    assert not app.texts("warning").count("uphill")
    # 9.81 × 200 m³/s × (40 − 1.65) m × 0.93, beside the upper dam's 36 MW.
    hydro_kw = optimise(study, preview=True).capacity_kw["hydro"]
    assert hydro_kw == pytest.approx(36_000 + 69_975.7, rel=1e-5)
