"""A portfolio that is run at one cap is right at every other."""

import pytest

from hybrid_core import optimise
from hybrid_core.analysis.batch.results import read_results, results_table
from hybrid_core.analysis.batch.sites import Batch
from hybrid_core.analysis.portfolio import portfolio_of
from hybrid_core.common.arrays import no_progress
from hybrid_core.common.errors import InputError
from hybrid_core.inputs.readers.sites_table import read_sites
from hybrid_core.reporting import portfolio as words
from hybrid_core.reporting.tables import to_csv
from hybrid_core.search.design import project_figures
from hybrid_core.study.files import DataFile
from hybrid_core.study.parse import changed
from tests.support import KW_PER_M3S, SUNNY, hydro_study, river_flows

CAP, COSTS = "finance.tariff_cap_per_kwh", (700, 1000, 1500)
FLOWS = {"hydro.unit_flow_m3s": {"min": 0.5, "max": 5}, "search.grid_steps": 10, CAP: 0.11}
KINDS = {
    "plain": {},
    "cautious": {"search.energy_basis": "p90"},
    "retrofit": SUNNY | {"pv.existing": True},
}


def saved(study):
    table = "name,hydro.capex_per_kw\n" + "".join(f"at {cost},{cost}\n" for cost in COSTS)
    batch = Batch(study, read_sites(DataFile("sites.csv", table.encode())), None)
    batch.run_here(no_progress)
    return to_csv(results_table(batch))


@pytest.mark.parametrize("kind", KINDS)
def test_any_cap_gives_what_a_search_of_each_site_at_that_cap_gives(kind):
    study = hydro_study(river_flows(4), FLOWS | KINDS[kind])
    results = read_results(DataFile("results.csv", saved(study)))
    curve, counts = portfolio_of(results).curve, set()
    for cap in (0.055, 0.07, 0.09, 0.11, 0.15, 0.4):
        sites = (changed(study, {CAP: cap, "hydro.capex_per_kw": cost}) for cost in COSTS)
        built = [design for site in sites if (design := optimise(site).largest)]
        kwh = sum(project_figures(design).annual_energy_kwh for design in built)
        kw = sum(KW_PER_M3S * design.sizes["hydro.unit_flow_m3s"] for design in built)
        found = portfolio_of(results, cap).feasible
        assert len(found) == len(built)
        assert found["annual_energy_kwh"].sum() == pytest.approx(kwh, rel=0.005)
        assert found["capacity_kw"].sum() == pytest.approx(kw, rel=1e-4)
        if built:
            assert curve.loc[:cap].iloc[-1].tolist() == pytest.approx([len(built), kwh, kw], 0.005)
        counts.add(len(built))
    assert len(counts) > 2
    table = words.ranking(portfolio_of(results))
    assert table.index.tolist() == [f"at {cost}" for cost in COSTS]
    for count, lowest in enumerate(table["Lowest cap (USD/kWh)"], 1):
        assert len(portfolio_of(results, float(lowest)).feasible) == count
    assert "MW. The cheapest" in words.headline(portfolio_of(results, 0.4))


def test_damaged_steps_are_refused():
    content = saved(hydro_study(river_flows(4), FLOWS)).replace(b" / ", b" ", 1)
    with pytest.raises(InputError, match="row 2: its supply_steps cannot be read"):
        read_results(DataFile("results.csv", content))
