"""A cost-plus tariff in words, tables and a chart, for the page, the report and the command."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.economics.filing import Filing, Step
from hybrid_core.reporting import spell
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.report.blocks import Block, Charts, Section, Table, Text

CHART = "Tariff by year (nominal)"
_BLOCKS = {
    "om": ("O&M", "#0072B2"),
    "fuel": ("Fuel", "#4D4D4D"),
    "renewals": ("Renewals less salvage", "#CC79A7"),
    "depreciation": ("Depreciation", "#56B4E9"),
    "interest": ("Interest", "#E69F00"),
    "return": ("Return", "#009E73"),
    "tax": ("Tax", "#882255"),
    "working_capital": ("Working capital", "#999933"),
}
_LABELS = {name: label for name, (label, _) in _BLOCKS.items()}
_CAUSES = {
    "filed": "As filed",
    "inflation": "Inflation",
    "fuel_price": "Fuel price",
    "exchange_rate": "Exchange rate",
    "trued_up": "Trued up",
}


def headline(filing: Filing) -> str:
    tariffs, currency = filing.table["tariff_per_kwh"].dropna(), filing.study.finance.currency
    if tariffs.empty or not np.isfinite(filing.levelised_per_kwh):
        return "There is no energy to spread the costs over, so there is no cost-plus tariff."
    ends = tariffs.index[[0, -1]]
    shown = tariffs.map(spell.figure)
    turns = {y for y in (tariffs.idxmin(), tariffs.idxmax()) if shown[y] not in set(shown[ends])}
    first, *later = (f"{shown[y]} in year {y}" for y in (ends[0], *sorted(turns), ends[1]))
    return (
        f"The cost-plus tariff is {spell.price(filing.levelised_per_kwh, currency)}, levelised "
        f"over {filing.allowance.years} years and fixed in money. Year by year, it goes from "
        f"{first} to {', then to '.join(later)}."
    )


def basis(filing: Filing) -> str:
    allowed, study = filing.allowance, filing.study
    terms, parts = allowed.terms, []
    form = "a return on equity" if terms.form == "return_on_equity" else "the WACC on an asset base"
    parts.append(
        f"{terms.name}: {form}, levelised at {spell.percent(allowed.levelising_rate, 2)}, with "
        f"inflation of {spell.stated_percent(allowed.inflation_rate)} a year."
    )
    if study.retail is not None:
        parts.append("It covers the whole business, for each kWh that is paid for at the meters.")
    elif study.is_retrofit or study.reservoirs:
        parts.append("It covers the added plant, for each kWh that it adds.")
    if filing.grant:
        granted = spell.money(filing.grant, study.finance.currency)
        granted += " in present value" * bool(filing.grants[1:].any())
        parts.append(f"Grants pay for {granted}, which earns no return and is not depreciated.")
    return " ".join([*parts, terms.source]).strip()


def by_year(filing: Filing) -> Table:
    table, currency = filing.table, filing.study.finance.currency
    labels = _LABELS | {"revenue": "Revenue"}
    if filing.allowance.terms.form == "asset_base":
        labels["asset_base"] = "Opening asset base"
    divisor, unit = spell.money_scale(table["revenue"].abs().max(), currency)
    per_kwh, energy = spell.energy_scale(table["energy_kwh"].max())
    sums = table[list(labels)].rename(columns=labels) / divisor
    shown = sums.loc[:, sums.any()].assign(
        **{
            f"Energy ({energy})": table["energy_kwh"] / per_kwh,
            f"Tariff ({currency}/kWh)": table["tariff_per_kwh"],
        }
    )
    return Table(f"Revenue requirement (nominal, {unit})", shown.rename_axis("Year"), places=3)


def parts(filing: Filing) -> Table:
    found = {_LABELS[name]: value for name, value in filing.parts_per_kwh.items() if value}
    column = {f"{filing.study.finance.currency}/kWh": found | {"Tariff": filing.levelised_per_kwh}}
    return Table("Levelised, by block", pd.DataFrame(column).rename_axis("Block"))


def wacc(filing: Filing) -> Table:
    allowed, rows = filing.allowance, {}
    terms = allowed.terms
    if terms.wacc is not None:
        rows["WACC, as stated, before tax"] = terms.wacc
    else:
        if terms.risk_free_rate is not None:
            premium = f"+ beta of {terms.equity_beta:g} × market premium"
            rows["Risk-free rate"] = terms.risk_free_rate
            rows[premium] = terms.equity_beta * terms.market_premium
            rows["+ country premium"] = terms.country_premium
        rows |= {
            "Return on equity, after tax": allowed.equity_return,
            "Interest rate": allowed.debt_rate,
            "Debt share": allowed.debt_share,
            "Tax rate": allowed.tax_rate,
            "WACC, after tax": allowed.wacc,
            "WACC, before tax": allowed.wacc_before_tax,
        }
    rows["Levelising rate"] = allowed.levelising_rate
    column = {"Nominal": {name: spell.percent(rate, 2) for name, rate in rows.items()}}
    return Table("The cost of capital", pd.DataFrame(column).rename_axis("Rate"))


def bridge(filing: Filing | None, analysis: TariffAnalysis | None = None) -> Table:
    """From the real LCOE to the cost-plus tariff step by step, and to the contract's prices."""
    rows: dict[str, tuple[float, float]] = {}
    if filing is not None:
        study, steps = filing.study, filing.bridge
        rate = spell.percent(filing.allowance.levelising_rate, 2)
        labels = {
            Step.BUSINESS: "With the network, customers and energy not paid for",
            Step.GRANTS: "Less grants",
            Step.NOMINAL: "Fixed in money, so not rising with inflation",
            Step.ALLOWED_RATE: f"Discounted at {rate}, nominal",
            Step.COST_PLUS: "Cost-plus: with tax, working capital and its own timing",
        }
        lcoe = steps[Step.LCOE]
        for (_, before), (step, after) in pairwise(steps.items()):
            if step is Step.COST_PLUS or not np.isclose(after, before, rtol=1e-9, atol=0):
                rows[labels[step]] = (after, after - before)
    else:
        assert analysis is not None
        study, lcoe = analysis.study, analysis.project.lcoe_per_kwh
    if analysis is not None and study.tariff is not None and not analysis.currencies_differ:
        prices = {
            "Contract: the year-0 price that breaks even": analysis.break_even_per_kwh,
            "Contract: the year-0 price for the target return": (
                analysis.statement.target_tariff_per_kwh
            ),
            "Contract: what the schedule pays, as a flat real price": analysis.blended_per_kwh,
        }
        rows |= {name: (price, np.nan) for name, price in prices.items() if price is not None}
    first = {f"Real LCOE, at {spell.stated_percent(study.finance.discount_rate)}": (lcoe, np.nan)}
    columns = [f"{study.finance.currency}/kWh", "Change"]
    frame = pd.DataFrame.from_dict(first | rows, orient="index", columns=columns)
    return Table(
        "From one tariff to another", frame.dropna(axis=1, how="all").rename_axis("Tariff")
    )


def true_up(filing: Filing) -> Table | None:
    if (sums := filing.true_up) is None or (actual := filing.allowance.terms.true_up) is None:
        return None
    currency, kwh = filing.study.finance.currency, filing.table.loc[actual.year, "energy_kwh"]
    divisor, unit = spell.money_scale(abs(sums["filed"]), currency)
    revenue = pd.Series(sums).rename(index=_CAUSES)
    columns = {
        f"Revenue ({unit})": revenue / divisor,
        f"Tariff ({currency}/kWh)": revenue / (kwh if kwh > 0 else np.nan),
    }
    return Table(
        f"True-up of year {actual.year} (nominal)", pd.DataFrame(columns).rename_axis("Cause")
    )


def chart(filing: Filing) -> go.Figure:
    table = filing.table
    figure = theme.chart("Year", f"Tariff ({filing.study.finance.currency}/kWh)", 380)
    kwh = table["energy_kwh"].where(table["energy_kwh"] > 0)
    for name, (label, colour) in _BLOCKS.items():
        if table[name].any():
            figure.add_bar(x=table.index, y=table[name] / kwh, name=label, marker_color=colour)
    if np.isfinite(level := filing.levelised_per_kwh):
        theme.add_level(figure, (0.5, len(table) + 0.5), (level, level), "Levelised", theme.INK)
    return figure.update_layout(barmode="relative", legend_traceorder="normal")


def lead(filing: Filing | None) -> list[Block]:
    return [] if filing is None else [Text(headline(filing))]


def blocks(filing: Filing | None, analysis: TariffAnalysis | None = None) -> Iterator[Block]:
    """What `tariff` prints."""
    if filing is None:
        return
    yield Text(basis(filing))
    if np.isfinite(filing.levelised_per_kwh):
        yield from (parts(filing), wacc(filing), bridge(filing, analysis))
        yield from filter(None, [true_up(filing), by_year(filing)])


def sections(filing: Filing | None, analysis: TariffAnalysis | None = None) -> list[Section]:
    if filing is None:
        return []
    found = [*lead(filing), *blocks(filing, analysis)]
    if np.isfinite(filing.levelised_per_kwh):
        found.insert(2, Charts({CHART: chart(filing)}))
    return [Section("The cost-plus tariff", found)]
