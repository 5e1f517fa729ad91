"""Charts of a plant that exports: its hours and losses, its turbines, and what each cap allows."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import counted
from hybrid_core.engines.export.cap_map import varied_rate
from hybrid_core.engines.export.uncertainty import MemberFronts
from hybrid_core.reporting import spell, words
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.charts.front import Plane
from hybrid_core.search.design import Design, design_row
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study

SWEEPS = {"energy": "Energy", "capacity_factor": "Capacity factor", "cost": "Cost", "lcoe": "LCOE"}
_BARRED = "#E8ECEF"


def week(study: Study, hours: pd.DataFrame) -> go.Figure:
    layers = {
        words.label(study, column.removesuffix(".power_kw")): (
            hours[column],
            theme.colour(study, column.removesuffix(".power_kw")),
        )
        for column in hours
        if column.endswith(".power_kw")
    }
    limit_kw = study.grid.export_limit_kw
    if hours["line_loss_kw"].any():
        layers["Lost on the line"] = (hours["line_loss_kw"], theme.DARK_GREY)
    if hours["curtailed_kw"].max() > 1e-6:
        layers["Curtailed"] = (hours["curtailed_kw"], theme.GREY)
    divisor, unit = spell.power_scale(sum(kw.max() for kw, _ in layers.values()))
    figure = theme.chart(
        "Day and hour", f"Power ({unit})", 360, hovermode="x unified", showlegend=True
    )
    for name, (kw, color) in layers.items():
        theme.add_layer(figure, kw.clip(lower=0) / divisor, name, color)
        if kw.min() < -1e-6:
            held = kw.clip(upper=0) / divisor
            theme.add_layer(figure, held, f"{name} holds back", theme.tint(color, 0.5), "down")
    if limit_kw is not None:
        theme.add_level(figure, hours.index[[0, -1]], [limit_kw / divisor] * 2, "Export limit")
    return figure.update_xaxes(tickformat="%-d %b", hoverformat="%-d %b, %H:%M")


def loss_waterfall(study: Study, name: str, steps_kwh: pd.Series) -> go.Figure:
    divisor, unit = spell.energy_scale(steps_kwh.iloc[0])
    figure = theme.chart(f"Energy a year ({unit})", "", height=110 + 30 * len(steps_kwh))
    figure.add_waterfall(
        orientation="h",
        y=steps_kwh.index,
        x=steps_kwh / divisor,
        measure=["absolute", *["relative"] * (len(steps_kwh) - 2), "total"],
        text=[spell.figure(kwh / divisor) for kwh in steps_kwh],
        textposition="outside",
        cliponaxis=False,
        totals={"marker": {"color": theme.colour(study, name)}},
        decreasing={"marker": {"color": theme.DARK_GREY}},
        increasing={"marker": {"color": theme.GAIN}},
        connector={"line": {"color": theme.GREY, "width": 1}},
        hoverinfo="y+text",
    )
    figure.update_xaxes(range=[0, 1.18 * (steps_kwh.iloc[:-1].cumsum().max() / divisor or 1)])
    return figure.update_yaxes(autorange="reversed").update_layout(margin_t=10)


def flow_sweep(
    study: Study, hydro: str, sweep: pd.DataFrame, design: Design, what: str
) -> go.Figure:
    """One of `SWEEPS`, by its key, against turbine flow, with a line for each number of units."""
    title, column = {
        "energy": ("Energy a year", "annual_energy_kwh"),
        "capacity_factor": ("Hydro capacity factor", f"{hydro}.capacity_factor"),
        "cost": ("Lifetime cost", "lifetime_cost"),
        "lcoe": ("LCOE", "lcoe_per_kwh"),
    }[what]
    if what == "lcoe" and study.is_retrofit:
        title, column = "LCOE of added energy", "added_lcoe_per_kwh"
    divisor, unit = spell.column_scale(column, sweep[column].max(), study.finance.currency)
    flow = f"{hydro}.unit_flow_m3s"
    figure = theme.chart("Flow per turbine (m³/s)", f"{title} ({unit})", 300)
    for count, group in sweep.groupby(f"{hydro}.units"):
        theme.add_line(
            figure,
            group[flow],
            group[column] / divisor,
            counted(int(count), "turbine"),
            theme.series_style(int(count)),
        )
    if what == "lcoe" and not study.finance.cap_basis and (cap := study.finance.tariff_cap_per_kwh):
        theme.add_level(figure, (sweep[flow].min(), sweep[flow].max()), (cap, cap), "Cap")
    row = design_row(design)
    return theme.add_markers(figure, row[flow], row[column] / divisor, "Selected", theme.ring(14))


def add_near_knee(figure: go.Figure, plane: Plane, result: Result) -> None:
    near = plane.thinned(result.front.loc[result.near_knee.index], 12)
    line = {"color": "#FBE3D0", "width": 26}
    figure.add_scatter(
        **plane.place(near), mode="lines", line=line, name="Nearly as good", hoverinfo="skip"
    )


def add_cap(figure: go.Figure, plane: Plane, study: Study, designs: pd.DataFrame) -> None:
    """Draw the cap, keeping the designs in view however far from them it lies.

    A cap on another tariff than the LCOE is no straight line here: the markers alone show it.
    """
    if (cap := study.finance.tariff_cap_per_kwh) is None or study.finance.cap_basis is not None:
        return
    place, is_cost = plane.place(designs), "cost" in study.objectives
    if len(designs) == 1 and not is_cost:
        place["x"] = np.append(place["x"], cap)
    x_range, y_range = _padded(place["x"]), _padded(place["y"])
    if is_cost:
        x, y = x_range, np.array(x_range) * plane.x.divisor / cap / plane.y.divisor
    else:
        x, y = [cap, cap], np.array(y_range)
    theme.add_level(figure, x, y, f"Cap, {words.cap(study)}")
    figure.layout.xaxis.range, figure.layout.yaxis.range = x_range, y_range


def _padded(values: Array) -> list[float]:
    margin = 0.07 * (max(np.ptp(values), 0.05 * abs(values[0])) or 1.0)
    return [float(values.min() - margin), float(values.max() + margin)]


def front_band(study: Study, fronts: MemberFronts) -> go.Figure:
    band, knees = fronts.band, fronts.knees
    per_money, money = spell.money_scale(band.index.max(), study.finance.currency)
    per_kwh, energy = spell.energy_scale(band.max().max() / 10)
    figure = theme.chart(f"Lifetime cost ({money})", f"Discounted lifetime energy ({energy})", 400)
    theme.add_fan(figure, band.index / per_money, band / per_kwh)
    if len(knees):
        theme.add_markers(
            figure,
            knees["lifetime_cost"] / per_money,
            knees["discounted_energy_kwh"] / per_kwh,
            "Each member's knee",
            {"symbol": "star", "color": theme.ALERT, "size": 9},
        )
    return figure


def cap_map(study: Study, cells: pd.DataFrame) -> go.Figure:
    """A heat map reports no clicks, so an unseen marker lies on each cell: x in %, y the cap."""
    finance, unit = study.finance, f"{study.finance.currency}/kWh"
    figure = theme.chart(
        f"{varied_rate(study).label} (%)",
        f"{words.cap_label(study)} ({unit})",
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
        here = {"x": [100 * varied_rate(study).value], "y": [finance.tariff_cap_per_kwh]}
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
        f"{words.cap_label(study)} ({study.finance.currency}/kWh)",
        f"Most energy ({unit} a year)",
        380,
        showlegend=True,
    )
    caps, kwh = curve["tariff_cap_per_kwh"], curve["annual_energy_kwh"] / divisor
    name = f"At {spell.stated_percent(varied_rate(study).value)}"
    theme.add_line(figure, caps, kwh, name, {"color": theme.GAIN, "width": 3})
    if (cap := study.finance.tariff_cap_per_kwh) and caps.min() <= cap <= caps.max():
        theme.add_level(figure, (cap, cap), (0, kwh.max()), "Cap")
    return figure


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
