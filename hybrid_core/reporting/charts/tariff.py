"""Charts of tariffs: the cap map, the supply curve, benchmarks and project finance."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.economics.project_finance import Statement
from hybrid_core.reporting import spell, words
from hybrid_core.reporting.charts import theme
from hybrid_core.study.component import KINDS
from hybrid_core.study.model import Study
from hybrid_core.study.tariff import published

_BARRED = "#E8ECEF"


def cap_map(study: Study, cells: pd.DataFrame) -> go.Figure:
    """A heat map reports no clicks, so an unseen marker lies on each cell: x in %, y the cap."""
    finance, unit = study.finance, f"{study.finance.currency}/kWh"
    figure = theme.chart(
        "Discount rate (%)",
        f"Tariff cap ({unit})",
        380,
        hovermode="closest",
        dragmode=False,
        plot_bgcolor=_BARRED,
    )
    viable = cells["annual_energy_kwh"].notna()
    built, barred = cells[viable], cells[~viable]
    divisor, energy_unit = spell.energy_scale(built["annual_energy_kwh"].max())
    grid = cells.pivot(
        index="tariff_cap_per_kwh", columns="discount_rate", values="annual_energy_kwh"
    )
    colorbar = {
        "title": {"text": f"Most energy ({energy_unit} a year)", "side": "right"},
        "thickness": 12,
    }
    figure.add_heatmap(
        x=100 * grid.columns,
        y=grid.index,
        z=grid / divisor,
        colorscale="Viridis",
        colorbar=colorbar,
        hoverinfo="skip",
    )
    unseen = {
        "mode": "markers",
        "marker": {"color": "rgba(0,0,0,0)", "size": 14},
        "showlegend": False,
    }
    where = "Rate %{x} %, cap %{y}<br>"
    figure.add_scatter(
        **_cell_places(barred),
        **unseen,
        name="Not viable",
        hovertemplate=f"{where}Nothing is viable<extra></extra>",
    )
    figure.add_scatter(
        **_cell_places(built),
        **unseen,
        name="Viable",
        text=_designs(study, built),
        hovertemplate=f"{where}%{{text}}<extra></extra>",
    )
    edge = cells.drop_duplicates("discount_rate")
    theme.add_level(
        figure,
        100 * edge["discount_rate"],
        edge["lowest_cap_per_kwh"].replace(np.inf, np.nan),
        "Nothing viable below",
    )
    figure.data[-1].hoverinfo = "skip"
    if finance.tariff_cap_per_kwh is not None:
        here = {"x": [100 * finance.discount_rate], "y": [finance.tariff_cap_per_kwh]}
        figure.add_scatter(
            **here, mode="markers", marker=theme.ring(20), name="Now", hoverinfo="skip"
        )
    for axis, values in (("xaxis", 100 * grid.columns), ("yaxis", grid.index)):
        half = (values[1] - values[0]) / 2
        figure.layout[axis].update(
            range=[values[0] - half, values[-1] + half], showgrid=False, zeroline=False
        )
    return figure.update_layout(showlegend=True, hoverlabel_bgcolor="white")


def supply_curve(study: Study, curve: pd.DataFrame) -> go.Figure:
    divisor, unit = spell.energy_scale(curve["annual_energy_kwh"].max())
    figure = theme.chart(
        f"Tariff cap ({study.finance.currency}/kWh)",
        f"Most energy ({unit} a year)",
        380,
        showlegend=True,
    )
    caps, kwh = curve["tariff_cap_per_kwh"], curve["annual_energy_kwh"] / divisor
    name = f"At {spell.stated_percent(study.finance.discount_rate)}"
    figure.add_scatter(
        x=caps, y=kwh, mode="lines", line={"color": theme.GAIN, "width": 3}, name=name
    )
    if (cap := study.finance.tariff_cap_per_kwh) and caps.min() <= cap <= caps.max():
        theme.add_level(figure, (cap, cap), (0, kwh.max()), "Cap")
    return figure


def benchmarks(analysis: TariffAnalysis) -> go.Figure | None:
    """The design's LCOE against published prices; None for another currency, or a mini-grid."""
    known = published()["benchmarks"]
    if analysis.study.finance.currency != known["currency"] or analysis.study.load:
        return None
    figure = theme.chart(f"Price or LCOE ({known['currency']}/kWh)", "", 380)
    names = [f"{row['name']}, {row['year']}" for row in known["rows"]]
    for name, row in zip(names, known["rows"], strict=True):
        line = {"color": KINDS[row["technology"]].colour, "width": 8}
        figure.add_scatter(
            x=[row["low"], row["high"]],
            y=[name] * 2,
            mode="lines+markers",
            line=line,
            marker={"size": 8},
            showlegend=False,
            hoverinfo="x+y",
        )
    blended = np.nan if analysis.currencies_differ else analysis.blended_per_kwh
    for value, name, color in (
        (analysis.project.lcoe_per_kwh, "This design's LCOE", theme.INK),
        (blended, "Its blended tariff", theme.GAIN),
    ):
        if np.isfinite(value):
            theme.add_level(figure, (value, value), (names[0], names[-1]), name, color)
    return figure.update_yaxes(autorange="reversed").update_xaxes(rangemode="tozero")


def equity_flows(statement: Statement) -> go.Figure:
    flows = statement.table["equity_flow"]
    divisor, unit = spell.money_scale(flows.cumsum().abs().max(), statement.finance.currency)
    figure = theme.chart("Year", f"Nominal cash ({unit})")
    figure.add_bar(x=flows.index, y=flows / divisor, marker_color=theme.GAIN, name="To the owner")
    return figure.add_scatter(
        x=flows.index,
        y=flows.cumsum() / divisor,
        mode="lines",
        line={"color": theme.INK},
        name="Running total",
    )


def debt_cover(statement: Statement) -> go.Figure | None:
    covers = statement.table[["dscr_p50", "dscr_p90"]].dropna()
    if covers.empty:
        return None
    figure = theme.chart("Year", "Debt service cover (times)")
    for place, (column, name) in enumerate((("dscr_p50", "P50 year"), ("dscr_p90", "P90 year"))):
        figure.add_scatter(
            x=covers.index,
            y=covers[column],
            mode="lines+markers",
            line=theme.series_style(2 * place),
            name=name,
        )
    theme.add_level(figure, covers.index[[0, -1]], (1, 1), "Just covered")
    return figure.update_yaxes(rangemode="tozero")


def _cell_places(cells: pd.DataFrame) -> dict[str, object]:
    return {"x": (100 * cells["discount_rate"]).round(6), "y": cells["tariff_cap_per_kwh"]}


def _designs(study: Study, cells: pd.DataFrame) -> list[str]:
    """Hover text. Many cells share a design, so each is written once."""
    written: dict[tuple[float, ...], str] = {}
    keys = list(map(tuple, cells[list(study.sizes)].to_numpy().tolist()))
    for key, row in zip(keys, cells.to_dict("records"), strict=True):
        if key not in written:
            lines = [spell.energy(row["annual_energy_kwh"]) + " a year from"]
            lines += [
                words.part(study, name, row[f"{name}.capacity_kw"], row) for name in study.project
            ]
            written[key] = "<br>".join(map(theme.text, lines))
    return [written[key] for key in keys]
