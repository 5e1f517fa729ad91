"""Tables with headings that a reader understands, and their CSV form."""

import math

import numpy as np
import pandas as pd

from hybrid_core.analysis.fit import MeteredFit
from hybrid_core.common.arrays import HOURS
from hybrid_core.components.turbines import NUMBERED, TURBINES
from hybrid_core.engines.spread import Spread
from hybrid_core.reporting import spell, words
from hybrid_core.reporting.presenter import front_presenter, presenter_for
from hybrid_core.search.advice import Rule
from hybrid_core.search.design import Design, design_row
from hybrid_core.search.result import Result, advice_of
from hybrid_core.study.model import Study

RECOMMENDED = "recommended"
ROLES = {
    RECOMMENDED: "Recommended",
    "cheapest": "Cheapest",
    "knee": "Knee",
    "least_lcoe": "Least LCOE",
    "largest": "Largest",
}
WEIGHTED = "weighted"
_HEADINGS = {
    "annual_energy_kwh": "Energy a year",
    "lifetime_cost": "Lifetime cost",
    "lcoe_per_kwh": "LCOE",
    "lpsp": "LPSP",
    "annual_curtailed_kwh": "Wasted a year",
    "annual_co2_kg": "CO₂ a year",
    "margin_per_kwh": "Margin",
    "p90_lcoe_per_kwh": "P90 LCOE",
    "chance_over_cap": "Chance over cap",
}
_RISK_COLUMNS = ("margin_per_kwh", "p90_lcoe_per_kwh", "chance_over_cap")
_ADDED_HEADINGS = {
    "annual_energy_kwh": "Added energy a year",
    "lifetime_cost": "Added cost",
    "lcoe_per_kwh": "LCOE of added energy",
}


def roles(study: Study) -> dict[str, str]:
    """The attributes of a result that hold its notable designs, with their labels."""
    return presenter_for(study).roles


def readable_designs(study: Study, designs: pd.DataFrame) -> pd.DataFrame:
    """A table of designs with its main columns, labelled and scaled."""
    sizes = {words.size_label(study, key): designs[key] for key in study.sizes if key in designs}
    table = pd.DataFrame(sizes, index=designs.index)
    for key in (key for key in study.sizes if key.endswith(".turbine_type") and key in designs):
        heading = words.size_label(study, key)
        table[heading] = [TURBINES[NUMBERED[int(n) - 1]].label for n in designs[key]]
        table = table.rename(columns={heading: words.size_name(study, key)})
    headings = {f"{name}.capacity_kw": words.label(study, name) for name in study.components}
    headings |= _HEADINGS | (_ADDED_HEADINGS if study.is_retrofit else {})
    for name in (*front_presenter(study).columns, *_RISK_COLUMNS):
        # A table of cases holds the added plant's figures already, under the plain names.
        is_added = name in _ADDED_HEADINGS and "added_lcoe_per_kwh" in designs
        column = f"added_{name}" if is_added else name
        if column in designs:
            largest = float(designs[column].max()) if len(designs) else 0.0
            divisor, unit = spell.column_scale(column, largest, study.finance.currency)
            heading = f"{headings[name]} ({unit})"
            table[heading] = designs[column] / divisor
            if name.endswith("lcoe_per_kwh"):
                mark_threshold(table, heading, up=True)
    return table


def named_designs(study: Study, designs: dict[str, Design]) -> pd.DataFrame:
    rows = pd.concat([design_row(design) for design in designs.values()])
    return readable_designs(study, rows.set_axis(pd.Index(list(designs), name="Design")))


def design_in(result: Result, role: str) -> Design | None:
    """If none is worth building, the recommended role holds the design that comes nearest."""
    if role != RECOMMENDED:
        return getattr(result, role)
    return advice.design if (advice := advice_of(result)) else None


def notable(result: Result) -> dict[str, Design]:
    """By label."""
    labels = roles(result.study)
    if (advice := advice_of(result)) and not advice.is_worth_building:
        nearest = "Nearest to paying" if advice.rule is Rule.NONE_PAYS else labels["largest"]
        labels = labels | {RECOMMENDED: nearest}
    return {label: found for role, label in labels.items() if (found := design_in(result, role))}


def notable_designs(result: Result) -> pd.DataFrame:
    return named_designs(result.study, notable(result))


def components(study: Study, design: Design) -> pd.DataFrame:
    """Capacity, energy, capacity factor and share of each component, and of the plant."""
    parts = design.components[["capacity_kw", "annual_energy_kwh"]]
    presenter = front_presenter(study)
    passing = study.named(*presenter.passing_roles)
    whole = parts.drop(passing).sum()
    whole["capacity_kw"] = parts["capacity_kw"].drop(study.named("converter", "store")).sum()
    if not presenter.lists_unbuilt:
        parts = parts[parts["capacity_kw"] > 0]
    is_made = np.r_[~parts.index.isin(passing), True]
    parts = parts.rename(index=lambda name: words.label(study, name))
    parts.loc[presenter.total_label] = whole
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


def mark_threshold(table: pd.DataFrame, heading: str, *, up: bool) -> pd.DataFrame:
    """Have a column shown rounded one way, as sentences round it. Its values stay whole."""
    table.attrs.setdefault("rounding", {})[heading] = 1 if up else -1
    return table


def rounded_text(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as text, with each column's numbers to the same decimal places."""

    def column_text(values: pd.Series) -> pd.Series:
        if not pd.api.types.is_numeric_dtype(values) or pd.api.types.is_bool_dtype(values):
            return values.fillna("–").astype(str)
        places = decimals(values)
        if sign := table.attrs.get("rounding", {}).get(values.name):
            step = sign * 10.0**-places
            values = np.ceil((values.astype(float) / step).round(9)) * step
        return values.map(lambda value: spell.fixed(value, places))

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


def knee_spread(study: Study, knees: pd.DataFrame) -> pd.DataFrame:
    """The least, the middle and the greatest value of each figure among the members' knees."""
    levels = {"Least": 0, "Lower tenth": 0.1, "Median": 0.5, "Upper tenth": 0.9, "Greatest": 1}
    table = readable_designs(study, knees).quantile(list(levels.values()), interpolation="nearest")
    return table.set_axis(pd.Index(list(levels), name="Among members"))
