"""What changes from year to year: a source's age, and the load."""

import numpy as np
import pandas as pd
import pytest

from hybrid_core import InputError, evaluate
from hybrid_core.components.pv import PV
from hybrid_core.engines.export.operation import yearly_mix_kwh
from hybrid_core.study.files import DataFile
from hybrid_core.study.parse import changed
from tests.support import clear_sky, load_study_of, pv_study

SKY = clear_sky().to_csv().encode()
AGEING = {"finance.lifetime_years": 25, "pv.degradation_per_year": 0.02}
RENEWED = 0.98 ** (np.arange(25) % 10)


def yearly(study, column="energy_kwh"):
    return evaluate(study).years[column].to_numpy()[1:]


def from_file(load_kw, step, values=None):
    times = pd.date_range("2021", periods=len(load_kw), freq=step, name="time")
    file = DataFile("load.csv", pd.DataFrame({"load_kw": load_kw}, times).to_csv().encode())
    values = {"load.file": "load.csv", "diesel.rated_kw": 20} | (values or {})
    return load_study_of(values, files={"load": file})


def test_replaced_pv_starts_young_again_even_after_a_run_with_another_life():
    study = pv_study(SKY, AGEING)
    new_kwh = yearly(study)[0]
    assert yearly(changed(study, {"pv.life_years": 10})) == pytest.approx(new_kwh * RENEWED)


def test_the_year_of_a_replacement_is_shared_between_old_and_new():
    ageing = PV(modules=1, life_years=2.5, degradation_per_year=0.01).ageing(6)
    # Year 3 is half aged 2 and half new. Year 4 is half new and half aged 1.
    assert ageing == pytest.approx([1, 0.99, 0.99, 0.995, 0.985, 1], abs=1e-4)


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"second": {"kind": "pv", "modules": 1, "life_years": 7, "degradation_per_year": 0.03}},
        {"grid.ramp_limit_kw_per_h": 0.05},
    ],
)
def test_curtailed_pv_follows_its_age_as_a_walk_through_the_hours_does(more):
    study = pv_study(SKY, AGEING | {"pv.life_years": 10, "grid.export_limit_kw": 0.5} | more)
    walked_kwh = yearly_mix_kwh(study, evaluate(study), 0).sum(axis=1).to_numpy()
    assert yearly(study) == pytest.approx(walked_kwh, rel=0.004)
    assert walked_kwh[10] > 1.02 * walked_kwh[9]


@pytest.mark.parametrize(("years", "growth"), [(None, 0), (1, 0), (None, 0.01), (2, 0.01)])
def test_replaced_pv_starts_young_again_beside_a_load(years, growth):
    load = {"daily_kw": [10] * 24, "growth_per_year": growth}
    study = pv_study(SKY, AGEING | {"pv.life_years": 10, "load": load, "dispatch.years": years})
    made_kwh = yearly(study, "pv.energy_kwh")
    assert made_kwh[[10, 20]] == pytest.approx(made_kwh[0])
    assert made_kwh == pytest.approx(made_kwh[0] * RENEWED, rel=0.01)


@pytest.mark.parametrize("years", [1, 2, 3, None])
@pytest.mark.parametrize("growth", [0.06, -0.04])
def test_every_year_has_its_own_demand_however_few_are_simulated(years, growth):
    values = {"finance.lifetime_years": 20, "load.growth_per_year": growth}
    study = load_study_of(values | {"diesel.rated_kw": 40, "dispatch.years": years})
    assert yearly(study) == pytest.approx(87_600 * (1 + growth) ** np.arange(20))


def test_too_few_years_say_what_every_year_would_give():
    values = {"finance.lifetime_years": 20, "load.growth_per_year": 0.06, "diesel.rated_kw": 20}
    demand_kw = 10 * 1.06 ** np.arange(20)
    lpsp = np.maximum(demand_kw - 20, 0).sum() / demand_kw.sum()
    said = " ".join(evaluate(load_study_of(values | {"dispatch.years": 1})).warnings)
    assert "2 years are simulated, not 1" in said
    assert f"With all 20, they are {100 * lpsp:.3g} %" in said
    assert not evaluate(load_study_of({"diesel.rated_kw": 20, "dispatch.years": 1})).warnings


def test_a_file_of_several_years_says_how_its_last_differs():
    design = evaluate(from_file(np.repeat([2, 5, 12], 8760), "h"))
    assert design.supply["annual_demand_kwh"] == pytest.approx(12 * 8760)
    assert "105,120 kWh, or 6 times the 17,520 kWh of 2021" in " ".join(design.warnings)


@pytest.mark.parametrize("years", [None, 1])
@pytest.mark.parametrize(("life", "growth"), [(2, 0), (12, 0), (12, 0.02)])
def test_a_file_is_followed_year_by_year_and_then_grows(years, life, growth):
    values = {"load.each_year": True, "load.growth_per_year": growth, "dispatch.years": years}
    study = from_file(np.repeat([2, 25, 12], 8760), "h", values | {"finance.lifetime_years": life})
    served_kw = np.r_[2, 20, 12 * (1 + growth) ** np.arange(10)][:life]
    assert yearly(study) == pytest.approx(8760 * served_kw)
    assert evaluate(study).lpsp == pytest.approx(5 / (served_kw.sum() + 5))


def test_a_missing_year_keeps_its_place_and_an_empty_one_is_refused():
    values = {"load.each_year": True, "finance.lifetime_years": 3}
    study = from_file(np.repeat([2, np.nan, 12], 8760), "h", values)
    assert yearly(study) == pytest.approx(8760 * np.array([2, 2, 12]))
    with pytest.raises(InputError, match="no load at all in 2021"):
        evaluate(from_file(np.repeat([0, 5, 12], 8760), "h", values))


SPIKY_KW = np.tile(np.r_[np.full(72, 10), 50, np.full(23, 10)], 365)
"""A 20 kW diesel lacks 7.5 of each day's 250 kWh."""


def test_a_file_is_run_at_its_own_step():
    design = evaluate(from_file(SPIKY_KW, "15min", {"limits.max_lpsp": 0.01}))
    assert (design.lpsp, design.feasible) == (pytest.approx(0.03), False)
    assert "averaging" not in " ".join(design.warnings)


def test_a_longer_step_says_what_it_hides():
    design = evaluate(from_file(SPIKY_KW, "15min", {"dispatch.step_minutes": 60}))
    said = " ".join(design.warnings)
    assert design.lpsp == 0
    assert "from 50.0 to 20.0 kW" in said
    assert "leave 3 % of the energy" in said
    assert "step_minutes to 15" in said
