"""Tables with headings that a reader understands, and their CSV form."""

import math

import numpy as np
import pandas as pd

from hybrid_core.analysis.fit import MeteredFit
from hybrid_core.common.arrays import HOURS
from hybrid_core.engines.spread import P_LEVELS, Spread
from hybrid_core.reporting import spell, words
from hybrid_core.search.design import Design, design_row
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study

ROLES = {"cheapest": "Cheapest", "knee": "Knee", "least_lcoe": "Least LCOE", "largest": "Largest"}
WEIGHTED = "weighted"
_HEADINGS = ("Energy a year", "Lifetime cost", "LCOE")
_ADDED_HEADINGS = ("Added energy a year", "Added cost", "LCOE of added energy")


def roles(study: Study) -> dict[str, str]:
    """The attributes of a result that hold its notable designs, with their labels."""
    if study.load is None:
        return ROLES
    ranked = {WEIGHTED: "Best by weights"} if len(study.objectives) > 1 else {}
    return ROLES | {"largest": "Most reliable"} | ranked


def readable_designs(study: Study, designs: pd.DataFrame) -> pd.DataFrame:
    """A table of designs with its main columns, labelled and scaled."""
    currency = study.finance.currency
    sizes = {words.size_label(study, key): designs[key] for key in study.sizes if key in designs}
    table = pd.DataFrame(sizes, index=designs.index)

    def add(heading: str, column: str, scale: spell.Scale) -> None:
        if column in designs:
            table[f"{heading} ({scale[1]})"] = designs[column] / scale[0]

    def largest(column: str) -> float:
        return float(designs[column].max()) if column in designs and len(designs) else 0.0

    for name in study.components if study.load is None else ():
        column = f"{name}.capacity_kw"
        add(words.label(study, name), column, spell.power_scale(largest(column)))
    # A table of cases holds the added plant's figures already, under the plain names.
    prefix = "added_" * ("added_lcoe_per_kwh" in designs)
    energy, cost = f"{prefix}annual_energy_kwh", f"{prefix}lifetime_cost"
    headings = _ADDED_HEADINGS if study.is_retrofit else _HEADINGS
    if study.load is None:
        add(headings[0], energy, spell.energy_scale(largest(energy)))
    add(headings[1], cost, spell.money_scale(largest(cost), currency))
    add(headings[2], f"{prefix}lcoe_per_kwh", (1.0, f"{currency}/kWh"))
    add("LPSP", "lpsp", (0.01, "%"))
    if study.load is not None:
        wasted, co2 = "annual_curtailed_kwh", "annual_co2_kg"
        add("Wasted a year", wasted, spell.energy_scale(largest(wasted)))
        add("CO₂ a year", co2, spell.mass_scale(largest(co2)))
    add("Margin", "margin_per_kwh", (1.0, f"{currency}/kWh"))
    add("P90 LCOE", "p90_lcoe_per_kwh", (1.0, f"{currency}/kWh"))
    add("Chance over cap", "chance_over_cap", (0.01, "%"))
    return table


def named_designs(study: Study, designs: dict[str, Design]) -> pd.DataFrame:
    rows = pd.concat([design_row(design) for design in designs.values()])
    return readable_designs(study, rows.set_axis(pd.Index(list(designs), name="Design")))


def notable_designs(result: Result) -> pd.DataFrame:
    designs = {label: getattr(result, role) for role, label in roles(result.study).items()}
    return named_designs(result.study, designs)


def components(study: Study, design: Design) -> pd.DataFrame:
    """Capacity, energy, capacity factor and share of each component, and of the plant."""
    parts = design.components[["capacity_kw", "annual_energy_kwh"]]
    # What passes through an inverter or a store that serves a load was made elsewhere.
    passing = study.named("converter", "store") if study.load else []
    whole = parts.drop(passing).sum()
    whole["capacity_kw"] = parts["capacity_kw"].drop(study.named("converter", "store")).sum()
    parts = parts[parts["capacity_kw"] > 0] if study.load else parts
    is_made = np.r_[~parts.index.isin(passing), True]
    parts = parts.rename(index=lambda name: words.label(study, name))
    parts.loc["All generation" if study.load else "Whole plant"] = whole
    kw, kwh = parts["capacity_kw"], parts["annual_energy_kwh"]
    (per_kw, kw_unit), (per_kwh, kwh_unit) = (
        spell.power_scale(kw.max()),
        spell.energy_scale(kwh.max()),
    )
    table = {
        f"Capacity ({kw_unit})": kw / per_kw,
        f"Energy a year ({kwh_unit})": kwh / per_kwh,
        "Capacity factor (%)": (100 * kwh / (kw * HOURS)).fillna(0.0),
        "Share of energy (%)": (100 * kwh / kwh.iloc[-1]).fillna(0.0).where(is_made),
    }
    return pd.DataFrame(table).rename_axis("Component")


def in_kwh(mix: pd.DataFrame) -> pd.DataFrame:
    return mix.add_suffix(".energy_kwh")


def fan_kwh(fan: pd.DataFrame) -> pd.DataFrame:
    return fan.rename(columns=lambda percentile: f"p{100 - percentile}_energy_kwh")


def member_lcoe(spread: Spread) -> pd.DataFrame:
    members = pd.RangeIndex(1, len(spread.lcoe_per_kwh) + 1, name="member")
    return pd.DataFrame({"lcoe_per_kwh": spread.lcoe_per_kwh}, index=members)


def exceedance(study: Study, spread: Spread) -> pd.DataFrame:
    levels = spread.exceedance
    if spread.demand_kwh is not None:
        table = {
            "LPSP in any one year (%)": 100 * np.percentile(spread.yearly_lpsp, P_LEVELS),
            "LPSP over the life (%)": 100 * np.percentile(spread.life_lpsp, P_LEVELS),
            f"LCOE ({study.finance.currency}/kWh)": levels["lcoe_per_kwh"],
        }
        return pd.DataFrame(table).rename_axis("Level")
    per_year, year_unit = spell.energy_scale(levels["one_year_kwh"].max())
    per_life, life_unit = spell.energy_scale(levels["life_total_kwh"].max() / 10)
    table = {
        f"In any one year ({year_unit})": levels["one_year_kwh"] / per_year,
        f"A year, over the life ({year_unit})": levels["life_mean_kwh"] / per_year,
        f"The whole life ({life_unit})": levels["life_total_kwh"] / per_life,
        f"LCOE ({study.finance.currency}/kWh)": levels["lcoe_per_kwh"],
    }
    return pd.DataFrame(table).rename_axis("Level")


def knee_spread(study: Study, knees: pd.DataFrame) -> pd.DataFrame:
    """The least, the middle and the greatest value of each figure among the members' knees."""
    levels = {"Least": 0, "Lower tenth": 0.1, "Median": 0.5, "Upper tenth": 0.9, "Greatest": 1}
    table = readable_designs(study, knees).quantile(list(levels.values()), interpolation="nearest")
    return table.set_axis(pd.Index(list(levels), name="Among members"))


def metered(fit: MeteredFit) -> pd.DataFrame:
    divisor, unit = spell.energy_scale(fit.full_year_kwh)
    years = fit.years
    table = {
        f"Metered ({unit})": years["metered_kwh"] / divisor,
        "Metered capacity factor (%)": 100 * years["metered_kwh"] / fit.full_year_kwh,
        f"Model on that year's flow ({unit})": years["model_kwh"] / divisor,
    }
    return pd.DataFrame(table).dropna(axis="columns", how="all").rename_axis("Year")


def decimals(values: pd.Series, digits: int = 3) -> int:
    """The decimal places that show a column's typical value to so many digits."""
    sizes = np.abs(values.to_numpy(float))
    sizes = sizes[(sizes > 1e-12) & (sizes < np.inf)]
    if not sizes.size or (sizes == sizes.round()).all():
        return 0
    return min(max(digits - 1 - math.floor(math.log10(np.median(sizes))), 0), 8)


def rounded_text(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as text, with each column's numbers to the same decimal places."""

    def column_text(values: pd.Series) -> pd.Series:
        if not pd.api.types.is_numeric_dtype(values) or pd.api.types.is_bool_dtype(values):
            return values.fillna("–").astype(str)
        places = decimals(values)
        return values.map(
            lambda v: (
                f"{round(v, places) + 0.0:,.{places}f}".replace("-", "−")
                if math.isfinite(v)
                else "–"
            )
        )

    return pd.DataFrame({name: column_text(values) for name, values in table.items()})


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8 that spreadsheets open as such, with no text that they would run as a formula."""
    table = table.reset_index() if table.index.name else table.copy()
    for name in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        table[name] = table[name].map(_inert)
    table.columns = [_inert(str(name)) for name in table.columns]
    return table.to_csv(index=False, float_format="%.10g").encode("utf-8-sig")


def _inert(cell: object) -> object:
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
