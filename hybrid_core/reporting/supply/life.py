"""A design from year to year: its timeline, its phases, and what phasing saves."""

import pandas as pd
import plotly.graph_objects as go

from hybrid_core.engines import front_engine
from hybrid_core.engines.supply import life
from hybrid_core.engines.supply.operation import by_component
from hybrid_core.reporting import spell, words
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.report.blocks import Block, Charts, Section, Table, Text
from hybrid_core.reporting.report.case import Case
from hybrid_core.search.design import Design, project_figures
from hybrid_core.study.model import Study

PLAN = "The plan, without replacements"
_START = "At the start"


def charts(study: Study, years: pd.DataFrame) -> dict[str, go.Figure]:
    """By title, from `life.by_year`."""
    found = {"Capacity against demand": _capacity(study, years)}
    if not (stored := by_component(years, "capacity_kwh")).empty:
        divisor, unit = spell.energy_scale(stored.sum(axis=1).max())
        found["Battery capacity left"] = _bars(study, stored / divisor, f"Energy ({unit})")
    return found | {"Demand unmet in each year": _unmet(study, years["lpsp"])}


def _bars(study: Study, table: pd.DataFrame, title: str) -> go.Figure:
    figure = theme.chart("Year", title, 300, showlegend=True, hovermode="x unified")
    for name, values in table.items():
        label, colour = theme.text(words.label(study, str(name))), theme.colour(study, str(name))
        figure.add_bar(x=table.index, y=values, name=label, marker_color=colour)
    return figure.update_layout(barmode="stack")


def _capacity(study: Study, years: pd.DataFrame) -> go.Figure:
    kw = by_component(years, "capacity_kw")
    divisor, unit = spell.power_scale(max(kw.sum(axis=1).max(), years["peak_kw"].max()))
    figure, line = _bars(study, kw / divisor, f"Power ({unit})"), {"color": theme.INK, "width": 3}
    return theme.add_line(figure, years.index, years["peak_kw"] / divisor, "Peak demand", line)


def _unmet(study: Study, lpsp: pd.Series) -> go.Figure:
    figure = theme.chart("Year", "LPSP (%)", 300, showlegend=True)
    figure.add_bar(x=lpsp.index, y=100 * lpsp, name="Unmet", marker_color=theme.DARK_GREY)
    limits = {"each year": study.limits.max_yearly_lpsp, "the whole life": study.limits.max_lpsp}
    for place, (scope, limit) in enumerate(limits.items()):
        if limit is not None:
            ends, colour = (0.5, len(lpsp) + 0.5), (theme.ALERT, theme.INK)[place]
            theme.add_level(figure, ends, [100 * limit] * 2, f"Limit for {scope}", colour)
    return figure.update_yaxes(rangemode="tozero")


def _bought(study: Study, design: Design, purchase: life.Purchase) -> str:
    sizes = words.without_control(design.sizes)
    if purchase.year:  # a later engine is one machine
        sizes |= {f"{name}.units": 1 for name in study.named("generator")} | purchase.sizes
    new = (n for n in purchase.added_kw if purchase.year or not study.components[n].existing)
    plain = {name for name in study.named("converter") if purchase.year}
    return words.listed(
        [words.part(study, n, purchase.added_kw[n], None if n in plain else sizes) for n in new]
    )


def phases(study: Study, design: Design) -> pd.DataFrame:
    currency, found = study.finance.currency, life.purchases(study, design)
    when = [f"After year {each.year}" if each.year else _START for each in found]
    table = {
        "What is built": [_bought(study, design, each) or "No plant" for each in found],
        f"Capital then ({currency}, real)": [each.capital for each in found],
    }
    return pd.DataFrame(table, pd.Index(when, name="When"))


def later(study: Study, design: Design) -> str:
    """What is built after the start, for the advice."""
    steps = [
        f"After year {each.year}, add {_bought(study, design, each)} for "
        f"{spell.money(each.capital, study.finance.currency)}."
        for each in (life.purchases(study, design) if study.by_year else ())
        if each.year
    ]
    idle = study.additions and not any(design.sizes[key] for key in study.additions)
    return " ".join(steps + (["No later phase is worth building."] if idle else []))


def saving(study: Study, phased: Design | None, at_once: Design | None) -> str:
    """Both are recommended designs: with the study's phases, and with none."""
    if phased is None:
        return ""
    if at_once is None:
        return "Without phases, no design within these sizes meets the limits."
    currency, saved = study.finance.currency, at_once.lifetime_cost - phased.lifetime_cost
    first, whole = (spell.money(project_figures(d).capex, currency) for d in (phased, at_once))
    other = f"Built all at once, the best plant is {words.plant(at_once.study, at_once)}."
    if any(part.start_year for part in study.components.values()):
        other += " The grid arrives in both."
    if saved <= 1e-3 * at_once.lifetime_cost:
        return f"Phasing saves nothing here. {other}"
    return (
        f"Phasing saves {spell.money(saved, currency)} over the life, or "
        f"{spell.share(saved / at_once.lifetime_cost)}, and the recommended plan needs "
        f"{first} at the start in place of {whole}. {other}"
    )


def _searched_saving(case: Case) -> str:
    study, best = case.study, case.result.recommended
    assert best is not None
    return saving(study, best, front_engine(life.built_at_once(study, best)).optimise().recommended)


def sections(case: Case) -> list[Section]:
    study, design = case.study, case.design
    if not study.by_year:
        return []
    blocks: list[Block] = [Charts(charts(study, life.by_year(study, design)))]
    if not (plan := phases(study, design)).drop(_START, errors="ignore").empty:
        blocks.insert(0, Table(PLAN, plan))
    if study.additions and case.result.recommended:
        blocks.insert(0, Text(case.once(_searched_saving)))
    return [Section("Over the years", blocks)]
