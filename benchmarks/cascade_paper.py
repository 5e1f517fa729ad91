"""The cases of Olkkonen and others (2023) on the example's synthetic data, as previews.

`python -m benchmarks.cascade_paper` prints every figure. docs/validation.md has the main ones.
"""

import pandas as pd

from hybrid_core import Study, load_study
from hybrid_core.engines.cascade import run
from hybrid_core.engines.cascade.alternatives import break_even, with_only
from hybrid_core.study.cascade import YEAR_KINDS
from hybrid_core.study.parse import changed


def figures(study: Study) -> dict[str, float]:
    result = run.preview(study)
    plan, alone = result.plan, result.alone
    assert alone is not None
    return {
        "Gain over hydro alone (%)": 100 * (plan.profit_per_year / alone.profit_per_year - 1),
        "Floating PV (MWp)": plan.size("pv"),
        "Of that on A (MWp)": plan.sizes.standing["floating_pv"][0, 0],
        "DC/AC ratio": plan.size("pv") / (plan.size("inverter") or float("nan")),
        "Firm peak, alone (MW)": alone.sizes.firm_mw[0, 0],
        "Firm peak (MW)": plan.sizes.firm_mw[0, 0],
        "Firm off-peak (MW)": plan.sizes.firm_mw[0, 1],
        "Export, alone (GWh)": alone.export_mwh / 1000,
        "Export (GWh)": plan.export_mwh / 1000,
        "Change in hydro (%)": 100 * (plan.energy_mwh["hydro"] / alone.energy_mwh["hydro"] - 1),
        "Spill, alone (million m³)": alone.spilled_mm3(0),
        "Spill (million m³)": plan.spilled_mm3(0),
        "Water saved (million m³)": plan.water_saved_mm3,
    }


def rivals(study: Study) -> dict[str, float]:
    def gain(variant: Study | None) -> float:
        assert variant is not None
        profit, base = (run.preview_plan(one).profit_per_year for one in (variant, study))
        return 100 * (profit / base - 1)

    def below_ground(variant: Study) -> float:
        found = break_even(variant)
        assert found is not None and found.ground
        return 100 * (1 - (found.matches_ground or float("nan")) / found.ground)

    cooled = changed(study, {"floating_pv.cooling_gain": 0.07})
    unshaded = changed(study, {"floating_pv.evaporation_cut": 0})
    return {
        "Ground PV over floating (%)": gain(with_only(study, "pv")),
        "Break-even below ground (%)": below_ground(study),
        "Cooling's gain (%)": gain(cooled),
        "Break-even with cooling (%)": below_ground(cooled),
        "PV if it saves no water (MWp)": run.preview_plan(unshaded).size("pv"),
    }


if __name__ == "__main__":
    columns = {}
    for scheme in ("contract", "spot"):
        for year in YEAR_KINDS:
            case = load_study("cascade", {"market.scheme": scheme, "cascade.year": year})
            columns[f"{scheme} {year}"] = figures(case) | rivals(case)
    for year, price in (("dry", 49), ("median", 94), ("wet", 94)):
        values = {"market.scheme": "spot", "cascade.year": year, "price.mean_per_mwh": price}
        columns[f"{price} {year}"] = figures(load_study("cascade", values))
    columns["all"] = figures(load_study("cascade", {"cascade.year": "all"}))
    print(pd.DataFrame(columns).round(2).to_string())
