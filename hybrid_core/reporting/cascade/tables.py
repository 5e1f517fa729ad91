"""A cascade's results as tables for a reader."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import MONTH_NAMES, Array
from hybrid_core.components.dam import MM3_PER_M3S_H, capacity_mw
from hybrid_core.economics.annuity import levelised_per_year
from hybrid_core.engines.cascade.frames import calendar
from hybrid_core.engines.cascade.plan import Plan
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.inputs.water_years import water_years
from hybrid_core.reporting import spell
from hybrid_core.reporting.inputs import input_label, input_text
from hybrid_core.reporting.words import label
from hybrid_core.study.model import Study
from hybrid_core.study.scenarios import input_values

_OTHER_COSTS = {None: "Site and line: annuity", "hydro": "Dams: O&M"}
"""By the ledger's component."""


def money_scale(study: Study, amount: float) -> spell.Scale:
    divisor, unit = spell.money_scale(amount, study.finance.currency)
    return divisor, f"{unit} a year"


def _figures(plan: Plan, alone: Plan | None, money: spell.Scale) -> dict[str, float]:
    pv_mw, inverter_mw = plan.size("pv"), plan.size("inverter")
    base = alone.profit_per_year if alone and alone.profit_per_year > 0 else np.nan
    figures = {
        f"Profit ({money[1]})": plan.profit_per_year / money[0],
        "Gain over hydro alone (%)": 100 * (plan.profit_per_year / base - 1),
        "PV (MWp)": pv_mw,
        "DC/AC ratio": pv_mw / inverter_mw if pv_mw and inverter_mw else np.nan,
        "Firm peak (MW)": plan.sizes.firm_mw[0, 0],
        "Firm off-peak (MW)": plan.sizes.firm_mw[0, 1],
        "Hydro (GWh a year)": plan.energy_mwh["hydro"] / 1000,
        "Water saved (million m³ a year)": plan.water_saved_mm3,
    }
    return {name: round(value, 3) + 0.0 for name, value in figures.items()}  # no solver's noise


def comparison(study: Study, plans: Mapping[str, Plan], alone: Plan | None) -> pd.DataFrame:
    money = money_scale(study, max(abs(plan.profit_per_year) for plan in plans.values()))
    rows = {name: _figures(plan, alone, money) for name, plan in plans.items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Plant")


def against_alone(result: CascadeResult) -> pd.DataFrame:
    plans = {"Hydro alone": result.alone} if result.alone else {}
    return comparison(result.study, plans | {"This plan": result.plan}, result.alone)


def scenarios(study: Study, results: Mapping[str, CascadeResult]) -> pd.DataFrame:
    money = money_scale(study, max(abs(result.profit_per_year) for result in results.values()))
    rows = {name: _figures(r.plan, r.alone, money) for name, r in results.items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Scenario")


def investments(result: CascadeResult) -> pd.DataFrame:
    study, found = result.study, result.investments
    divisor, unit = spell.money_scale(found["capex"].sum(), study.finance.currency)
    names = [
        label(study, row.component)
        + (f" on {row.reservoir}" if row.reservoir else "")
        + f" (M{row.unit[1:]})"
        + (f", from year {row.start_year + 1}" if study.cascade.later_periods else "")
        for row in found.itertuples()
    ]
    columns = {
        "Built": found["built"] / 1000,
        "In service": found["standing"] / 1000,
        f"Capital ({unit})": found["capex"] / divisor,
        f"Annuity and O&M ({unit} a year)": found["cost_per_year"] / divisor,
    }
    table = pd.DataFrame(columns).set_axis(pd.Index(names, name="Plant"))
    return table if study.cascade.later_periods else table.drop(columns="In service")


def account(result: CascadeResult) -> pd.DataFrame:
    """Each line of the profit, so that it can be added up by hand."""
    study, plan, problem = result.study, result.plan, result.plan.problem
    years, lines = range(len(plan.runs)), {}
    firm_mw = [plan.firm_by_hour_mw(y) * problem.contract for y in years]
    revenue = [plan.revenue_by_hour(y) for y in years]
    firm_sales = ("Firm peak sales", "Firm off-peak sales") if problem.contract else ()
    for window, name in enumerate(firm_sales):
        inside = problem.window_of_hour == window
        sold = [mw * inside for mw in firm_mw], [firm * inside for firm, _ in revenue]
        lines[name] = tuple(float(plan.yearly(values)) for values in sold)
    rest = [run.export_mw - mw for run, mw in zip(plan.runs, firm_mw, strict=True)]
    name = "Surplus sales" if problem.contract else "Spot sales"
    lines[name] = float(plan.yearly(rest)), float(plan.yearly([other for _, other in revenue]))
    costs = {}
    for part in dict.fromkeys([*(asset.component for asset in problem.assets), None, "hydro"]):
        items = tuple(item for item in result.ledger.costs if item.component == part)
        name = _OTHER_COSTS.get(part) or f"{label(study, str(part))}: annuity and O&M"
        costs[name] = float(levelised_per_year(replace(result.ledger, costs=items))[0])
    lines |= {name: (np.nan, -cost) for name, cost in costs.items() if cost}
    lines["Profit"] = (np.nan, plan.profit_per_year)
    mwh, amount = np.transpose(list(lines.values()))
    divisor, unit = money_scale(study, np.abs(amount).max())
    columns = {
        "Energy (GWh a year)": mwh / 1000,
        f"Mean price ({study.finance.currency}/MWh)": amount / np.where(mwh > 1e-3, mwh, np.nan),
        f"Amount ({unit})": amount / divisor,
    }
    return pd.DataFrame(columns, pd.Index(list(lines), name="Item"))


def reservoirs(plan: Plan) -> pd.DataFrame:
    """The year's water balance. In equals out, as each reservoir ends where it began."""
    problem = plan.problem

    def mm3(flows_m3s: list[Array]) -> Array:
        return (plan.yearly(flows_m3s) * MM3_PER_M3S_H).round(3)

    turbined = mm3([run.discharge_m3s for run in plan.runs])
    spilled = mm3([run.spill_m3s for run in plan.runs])
    places = range(len(problem.dams))
    columns = {
        "Power (MW)": list(map(capacity_mw, problem.dams)),
        "Energy (GWh)": plan.yearly([run.hydro_mw for run in plan.runs]) / 1000,
        "Own inflow": mm3([year.inflow_m3s for year in problem.years]),
        "From above": [(turbined + spilled)[problem.above(k)].sum() for k in places],
        "Turbined": turbined,
        "Spilled": spilled,
        "Evaporated": mm3([run.evaporation_m3s for run in plan.runs]),
        "Under floats (km²)": plan.covered_km2(),
    }
    return pd.DataFrame(columns, pd.Index([dam.name for dam in problem.dams], name="Reservoir"))


def checks(plan: Plan) -> pd.DataFrame:
    places = range(len(plan.runs))
    short_mw = max((plan.firm_by_hour_mw(y) - plan.runs[y].export_mw).max() for y in places)
    facts = {
        "Largest gap in an hour's water balance": f"{plan.balance_error:.0e} of the mean inflow",
        "Hydro energy with true heads, against the plan's": spell.percent(
            round(plan.energy_error, 4) + 0.0, 2
        ),
        "Worst hour's shortfall of firm power": f"{max(short_mw, 0):.3f} MW",
        "The same with true heads and open turbines": f"{plan.true_firm_gap_mw:.3f} MW",
        "Furthest past a volume limit": f"{spell.percent(plan.overflow, 2)} of live storage"
        + (
            ", where typical days join. The hourly solve has no such joins"
            if not plan.hourly
            else ""
        ),
    }
    return pd.DataFrame({"Result": facts}).rename_axis("Check")


def changes(study: Study, variants: Mapping[str, Study]) -> pd.DataFrame:
    """How each variant's inputs differ from the study's."""

    def values(one: Study) -> dict[str, object]:
        flat = input_values(one)
        rows = enumerate(flat.pop("reservoir"), 1)
        return flat | {f"reservoir[{n}].{k}": v for n, row in rows for k, v in row.items()}

    base, texts = values(study), {}
    for name, variant in variants.items():
        own = values(variant)
        paths = [path for path in own | base if own.get(path) != base.get(path)]
        said = (
            f"{input_label(variant if path in own else study, path)}: {input_text(own.get(path))}"
            for path in paths
        )
        texts[name] = "; ".join(said) or "none"
    return pd.DataFrame({"Changes": texts}).rename_axis("Scenario")


def record_years(study: Study, *, whole: bool = False) -> tuple[str, pd.DataFrame]:
    """A title and a table: of the dry, the median and the wet year, or of the whole record."""
    water = water_years(study)
    roles = [
        ", ".join(k for k, at in water.picked.items() if at == n) for n in range(len(water.labels))
    ]
    columns = {"Mean inflow (m³/s)": water.mean_m3s, "Used as": roles}
    table = pd.DataFrame(columns, pd.Index(water.labels.astype(str), name="Year"))
    which = "All" if whole else "The years chosen from"
    title = f"{which} {len(table)} water years, by the year they begin in"
    title += " (synthetic)" if water.synthetic else ""
    return title, table if whole else table[table["Used as"] != ""]


def by_month(plan: Plan, by_hour: Mapping[str, Array]) -> pd.DataFrame:
    """Totals, in the order of the water year."""
    months = pd.Index(np.array(MONTH_NAMES)[calendar(plan.problem)["month"] - 1], name="Month")
    return pd.DataFrame(dict(by_hour), months).groupby("Month", sort=False).sum()


def by_day(plan: Plan, by_reservoir: Array) -> pd.DataFrame:
    """Means, with a column for each reservoir."""
    dates = calendar(plan.problem)
    days = zip(dates["day"][::24], dates["month"][::24], strict=True)
    index = pd.Index([f"{day} {MONTH_NAMES[month - 1]}" for day, month in days], name="Day")
    means = by_reservoir.reshape(len(by_reservoir), -1, 24).mean(axis=2)
    return pd.DataFrame(means.T, index, [dam.name for dam in plan.problem.dams])


def points(study: Study, found: pd.DataFrame) -> pd.DataFrame:
    """Of a front or a sweep."""
    divisor, unit = money_scale(study, found["profit_per_year"].abs().max())
    columns = {
        "Firm peak (MW)": found["firm_peak_kw"] / 1000,
        f"Profit ({unit})": found["profit_per_year"] / divisor,
        "PV (MWp)": found["pv_kw"] / 1000,
        "Water saved (million m³ a year)": found["water_saved_mm3"],
    }
    if "alone" in found:
        columns[f"Hydro alone ({unit})"] = found["alone"] / divisor
    return pd.DataFrame(columns)
