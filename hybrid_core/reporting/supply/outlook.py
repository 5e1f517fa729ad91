"""Demand by year, and what each design costs if another demand comes true."""

import pandas as pd
import plotly.graph_objects as go

from hybrid_core.analysis import demand_outlook
from hybrid_core.analysis.demand_outlook import DEMANDS, EXPECTED, HIGH, LOW, Outlook
from hybrid_core.common.errors import InputError
from hybrid_core.reporting import spell
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.report.blocks import Block, Charts, Section, Table, Text
from hybrid_core.reporting.report.case import Case
from hybrid_core.reporting.supply.words import new_plant
from hybrid_core.reporting.tables import mark_threshold
from hybrid_core.search.appraisal import TOLERANCE
from hybrid_core.search.design import project_figures
from hybrid_core.search.objectives import ASSUMED_LPSP
from hybrid_core.study.model import Study

ONE_DESIGN = "This design under each demand"
METHOD = (
    "Each row is the design that is recommended for that demand, within the size ranges and with "
    "no tariff cap. It is built as planned, with any later phases, whatever the demand turns out "
    "to be: an owner who changes course would lose less. The life-cycle cost is the plant's. "
    'A design that "falls short" leaves more of the expected demand unmet than the study allows.'
)


def by_year(kwh: pd.DataFrame, band_kwh: pd.DataFrame | None) -> go.Figure:
    """A bar for each user type, over the band from low to high demand."""
    top = kwh.sum(axis=1) if band_kwh is None else band_kwh[HIGH]
    divisor, unit = spell.energy_scale(top.max())
    figure = theme.chart("Year", f"Demand ({unit} a year)", barmode="stack", hovermode="x unified")
    for place, (name, values) in enumerate(kwh.items()):
        color = theme.tint(theme.series_style(place)["color"], 1 if place < 6 else 0.5)
        figure.add_bar(
            x=kwh.index, y=values / divisor, name=theme.text(str(name)), marker_color=color
        )
    if band_kwh is not None:
        band = band_kwh / divisor
        theme.add_line(figure, band.index, band[LOW], "Low", {"color": theme.INK, "dash": "dot"})
        shade = {"fill": "tonexty", "fillcolor": "#0000000F"}
        line = {"color": theme.INK, "dash": "dash"}
        theme.add_line(figure, band.index, band[HIGH], "High", line, **shade)
    return figure.update_layout(showlegend=True)


def basis(study: Study) -> str:
    load = study.load
    assert load is not None
    text = (
        f"Low and high demand are {load.low_scale:g} and {load.high_scale:g} times the expected "
        "one at first"
    )
    if spread := load.growth_spread_per_year:
        return f"{text}, and grow by {spell.stated_percent(spread)} a year less and more."
    return f"{text}, and grow as it does."


def risk(study: Study, outcomes: pd.DataFrame, subject: str = "this design") -> str:
    low, expected, high = (outcomes.loc[demand] for demand in DEMANDS)
    price = spell.least_price(low["per_kwh"], study.finance.currency)
    usual, unmet = spell.figure(spell.up(expected["per_kwh"])), "serves all of it"
    if high["lpsp"]:
        unmet = (
            f"leaves {spell.share(high['lpsp'])} unmet instead of {spell.share(expected['lpsp'])}, "
            f"and {spell.share(high['worst_year_lpsp'])} in its worst year"
        )
    return (
        f"If demand is low, {subject} has {'a retail tariff' if study.retail else 'an LCOE'} of "
        f"{price} instead of {usual}; if demand is high, it {unmet}."
    )


def one_design(study: Study, outcomes: pd.DataFrame) -> pd.DataFrame:
    table = _shown(study, outcomes).rename(index=str.capitalize).rename_axis("Demand")
    return mark_threshold(table, table.columns[0], up=True)


def designs(study: Study, found: Outlook) -> pd.DataFrame:
    currency = study.finance.currency
    capital = pd.Series({name: project_figures(d).capex for name, d in found.designs.items()})
    divisor, unit = spell.money_scale(capital.max(), currency)
    plants = list(map(new_plant, found.designs.values()))
    table = pd.DataFrame({"Built first": plants, f"Capital ({unit})": capital / divisor})
    short = (_shortfalls(study, found.outcomes[name]) for name in found.designs)
    table["Leaves too much unmet"] = [
        f"if demand is {' or '.join(s)}" if s else "no" for s in short
    ]
    return _by_design(study, found, table)


def matrices(study: Study, found: Outlook) -> dict[str, pd.DataFrame]:
    """By title: a row for each design, and a column for each demand that may come true."""
    shown, tables = _shown(study, pd.concat(found.outcomes)), {}
    for title in shown.columns[:3]:
        table = shown[title].unstack().loc[list(found.outcomes), list(DEMANDS)]
        table = tables[title] = _by_design(study, found, table.rename(columns="If {}".format))
        for heading in table.columns if title == shown.columns[0] else ():
            mark_threshold(table, heading, up=True)
    return tables


def case_outcomes(case: Case) -> pd.DataFrame:
    """The report's own design alone: sizing for the other demands would take two more searches."""
    return demand_outlook.outcomes(case.study, case.sizes)


def sections(case: Case) -> list[Section]:
    study, title = case.study, "If another demand comes true"
    try:
        outcomes, band = case.once(case_outcomes), demand_outlook.band_kwh(study)
    except InputError as fault:
        return [Section(title, [Text(str(fault), "warning")])]
    blocks: list[Block] = [
        Text(risk(study, outcomes)),
        Charts({"Demand by year": by_year(demand_outlook.yearly_kwh(study), band)}),
        Table(ONE_DESIGN, one_design(study, outcomes)),
        Text(basis(study), "note"),
    ]
    return [Section(title, blocks)]


def headline(study: Study, found: Outlook) -> str:
    if EXPECTED not in found.outcomes:
        return found.unsized[EXPECTED]
    return risk(study, found.outcomes[EXPECTED], "the design recommended for the expected demand")


def _shown(study: Study, outcomes: pd.DataFrame) -> pd.DataFrame:
    currency = study.finance.currency
    divisor, unit = spell.money_scale(outcomes["lifetime_cost"].max(), currency)
    table = {
        f"{'Retail tariff' if study.retail else 'LCOE'} ({currency}/kWh)": outcomes["per_kwh"],
        f"Life-cycle cost ({unit})": outcomes["lifetime_cost"] / divisor,
        "Unmet over the life (%)": (100 * outcomes["lpsp"]).round(2),
        "Unmet in the worst year (%)": (100 * outcomes["worst_year_lpsp"]).round(2),
    }
    return pd.DataFrame(table)


def _shortfalls(study: Study, outcomes: pd.DataFrame) -> list[str]:
    """The demands under which a design is less reliable than the study asks."""
    limits = study.limits
    most = {"lpsp": limits.max_lpsp, "worst_year_lpsp": limits.max_yearly_lpsp}
    if limits.stated_lpsp is None:
        most["lpsp"] = ASSUMED_LPSP
    over = outcomes[list(most)] > pd.Series(most, dtype=float) + TOLERANCE
    return list(outcomes.index[over.any(axis=1)])


def _by_design(study: Study, found: Outlook, table: pd.DataFrame) -> pd.DataFrame:
    """One that fails the expected demand is marked, or its low price would look like a bargain."""

    def name(demand: str) -> str:
        is_short = EXPECTED in _shortfalls(study, found.outcomes[demand])
        return f"Sized for {demand}" + " (falls short)" * is_short

    return table.rename(index=name).rename_axis("Design")
