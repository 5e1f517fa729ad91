"""The Pareto front, on any two objectives or on them all."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import counted
from hybrid_core.reporting import spell, words
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.tables import WEIGHTED
from hybrid_core.search.design import Design, design_row
from hybrid_core.search.objectives import OBJECTIVE_COLUMNS, objective_names
from hybrid_core.search.pareto import thinned
from hybrid_core.search.result import Result, cost_curve
from hybrid_core.study.model import Study

_MOST_ON_CURVE, _MOST_IN_CLOUD, _MOST_LINES = 70, 250, 90
"""More markers or lines than this overlap, and only slow the page."""
_CURVE_PLANES = ({"cost", "lpsp"}, {"lcoe", "lpsp"})


class Measure(NamedTuple):
    """A column of a table of designs, as a chart names it."""

    column: str
    label: str
    unit_note: str = ""


class Axis(NamedTuple):
    column: str
    divisor: float
    label: str
    unit: str

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})"

    def of(self, designs: pd.DataFrame) -> Array:
        return designs[self.column].to_numpy() / self.divisor


def fitted_axis(study: Study, measure: str, designs: pd.DataFrame) -> Axis:
    """One of the presenter's `measures`, in the unit that suits these designs."""
    column, label, unit_note = front_presenter(study).measures[measure]
    largest = float(designs[column].max())
    if measure == "energy":
        largest /= 10  # so that 1,200 GWh is not drawn as 1.2 TWh
    divisor, unit = spell.column_scale(column, largest, study.finance.currency)
    return Axis(column, divisor, label, unit + unit_note)


class Plane(NamedTuple):
    """The two measures that are drawn."""

    x: Axis
    y: Axis

    @classmethod
    def fitting(cls, study: Study, measures: Sequence[str], designs: pd.DataFrame) -> "Plane":
        return cls(*(fitted_axis(study, name, designs) for name in measures))

    def chart(self, height: int) -> go.Figure:
        figure = theme.chart(
            self.x.title, self.y.title, height, showlegend=True, hovermode="closest"
        )
        return figure.update_xaxes(hoverformat=",.4~r")

    def place(self, designs: pd.DataFrame) -> dict[str, Any]:
        return {"x": self.x.of(designs), "y": self.y.of(designs)}

    def pairs(self, designs: pd.DataFrame) -> Array:
        return np.column_stack([self.x.of(designs), self.y.of(designs)])

    def thinned(self, designs: pd.DataFrame, most: int) -> pd.DataFrame:
        """Designs spaced evenly along a front that is a curve."""
        if len(designs) <= most:
            return designs
        points = self.pairs(designs)
        steps = np.diff(points, axis=0) / np.maximum(np.ptp(points, axis=0), 1e-300)
        length = np.r_[0, np.hypot(*steps.T).cumsum()]
        return designs.iloc[np.unique(np.searchsorted(length, np.linspace(0, length[-1], most)))]


def pareto_front(
    result: Result,
    chosen: Design | None,
    colour_by: str | None = None,
    axes: Sequence[str] | None = None,
) -> go.Figure:
    """The front on `axes`, the measures across and up. `colour_by` names a size that is a count.

    A marker's custom data starts with its sizes, which a click hands back.
    """
    study, presenter = result.study, front_presenter(result.study)
    everything = pd.concat([result.front, result.over_cap])
    measures = axes or presenter.usual_axes()
    plane = Plane.fitting(study, measures, everything)
    hovered = [fitted_axis(study, name, everything) for name in presenter.hovered]
    figure = plane.chart(400).update_layout(dragmode=False)

    def shown(designs: pd.DataFrame, share: float = 1) -> pd.DataFrame:
        if len(study.objectives) > 2:
            return _sample(study, designs, round(share * _MOST_IN_CLOUD))
        return plane.thinned(designs, round(share * _MOST_ON_CURVE))

    def add(designs: pd.DataFrame, name: str, marker: dict[str, Any], **more: Any) -> None:
        points = plane.place(designs) | _hover(study, hovered, designs)
        figure.add_scatter(**points, mode="markers", marker=marker, name=name, **more)

    presenter.add_guides(figure, plane, result)
    if len(result.over_cap):
        add(shown(result.over_cap, 0.4), "Over the cap", {"color": theme.GREY, "size": 7})
    if result.knee is not None:
        title, shades = presenter.shading(result)
        shaded, knee = result.front.assign(shade=shades), design_row(result.knee)
        curve = shaded.loc[cost_curve(result).index if set(measures) in _CURVE_PLANES else []]
        # The curve's own designs can be clicked too, however few of the cloud's are drawn.
        front = pd.concat([shown(shaded.drop(curve.index)), plane.thinned(curve, _MOST_ON_CURVE)])
        # A marker hidden under the star would take the click that is meant for the knee.
        extent = np.maximum(np.ptp(plane.pairs(everything), axis=0), 1e-300)
        apart = np.abs(plane.pairs(front) - plane.pairs(knee)) / extent
        front = front[(apart > (0.016, 0.035)).any(axis=1)]
        if colour_by is not None:
            for count, group in front.groupby(colour_by):
                place = int(count) % len(theme.SERIES)
                marker = {"color": theme.SERIES[place], "symbol": theme.SYMBOLS[place], "size": 9}
                add(group, counted(int(count), "turbine"), marker)
        elif len(front):
            front = front.sort_values("shade")
            add(front, "Front", _shaded(title, front["shade"]), showlegend=False)
        if len(curve) > 1:
            line, name = {"color": theme.INK, "width": 1.5}, "Least cost at each LPSP"
            theme.add_line(
                figure, plane.x.of(curve), plane.y.of(curve), name, line, hoverinfo="skip"
            )
        if WEIGHTED in presenter.roles and len(result.front) > 1 and result.weighted:
            diamond = theme.badge("diamond", theme.INK, 14)
            add(design_row(result.weighted), "Best by weights", diamond, legendrank=2)
        if (advised := result.recommended) and advised.sizes != result.knee.sizes:
            add(
                design_row(advised),
                "Recommended",
                theme.badge("square", theme.ALERT, 13),
                legendrank=0,
            )
        name = "Knee" if len(study.objectives) > 1 else presenter.best_label
        add(knee, name, theme.badge("star", theme.ALERT, 20), legendrank=1)
    if chosen is not None and np.isfinite(chosen.lcoe_per_kwh):
        ring = {"mode": "markers", "marker": theme.ring(28), "hoverinfo": "skip"}
        figure.add_scatter(**plane.place(design_row(chosen)), **ring, name="Selected")
    return figure


def _hover(study: Study, axes: list[Axis], designs: pd.DataFrame) -> dict[str, Any]:
    labels = [*(words.size_label(study, key) for key in study.sizes), *(a.title for a in axes)]
    formats = [",.0f" if size.whole else ",.4~r" for size in study.sizes.values()]
    formats += [",.4~r"] * len(axes)
    lines = [
        f"{theme.text(text)}: %{{customdata[{i}]:{formats[i]}}}" for i, text in enumerate(labels)
    ]
    return {
        "customdata": np.column_stack([designs[list(study.sizes)], *(a.of(designs) for a in axes)]),
        "hovertemplate": "<br>".join(lines) + "<extra></extra>",
        "unselected": {"marker": {"opacity": 1}},
    }


def _shaded(title: str, values: pd.Series) -> dict[str, Any]:
    return {
        "color": values.to_numpy(),
        # A least span, so that rounding noise is not drawn as a gradient.
        "cmin": min(values.min(), 0.99 * values.mean()),
        "cmax": max(values.max(), 1.01 * values.mean()),
        "colorscale": "Viridis",
        "size": 9,
        "colorbar": {"title": {"text": theme.text(title), "side": "right"}, "thickness": 12},
    }


def unit_count_key(study: Study) -> str | None:
    """The size that counts turbines, if the search varies one."""
    return next((k for k, s in study.sizes.items() if k.endswith(".units") and s.free), None)


def parallel(result: Result, chosen: Design | None) -> go.Figure:
    """Parallel coordinates as plain lines: Plotly's own need WebGL, which many machines lack."""
    study, designs = result.study, result.front
    axes = [fitted_axis(study, name, designs) for name in objective_names(study)]
    values = np.column_stack([axis.of(designs) for axis in axes])
    low, high = values.min(axis=0), values.max(axis=0)
    figure = theme.chart("", "", 390, showlegend=True, dragmode=False)

    def add(rows: pd.DataFrame, name: str, color: str, width: float, dash: str = "solid") -> None:
        own = np.column_stack([axis.of(rows) for axis in axes])
        heights = (own - low) / np.where(high > low, high - low, 1)
        theme.add_line(
            figure,
            np.tile(np.r_[: len(axes), np.nan], len(rows)),
            np.column_stack([heights, np.full(len(rows), np.nan)]).ravel(),
            name,
            {"color": color, "width": width, "dash": dash},
            text=[text for row in own for text in (*map(spell.figure, row), "")],
            hoverinfo="text+name",
        )

    add(_sample(study, designs, _MOST_LINES), "The front", theme.GREY, 0.8)
    best = designs.loc[result.scores.nlargest(10).index]
    add(best, "Ten best by weights", theme.GAIN, 1.3)
    if result.knee is not None:
        add(design_row(result.knee), "Knee", theme.ALERT, 4)
    if chosen is not None and np.isfinite(chosen.lcoe_per_kwh):
        add(design_row(chosen), "Selected", theme.INK, 3, "dash")
    for ends, height, side in ((low, -0.02, "bottom"), (high, 1.02, "top")):
        figure.add_scatter(
            x=np.arange(len(axes)),
            y=[height] * len(axes),
            text=list(map(spell.figure, ends)),
            mode="text",
            textposition=f"{side} center",
            showlegend=False,
            hoverinfo="skip",
        )
    titles = [f"{theme.text(axis.label)}<br>({theme.text(axis.unit)})" for axis in axes]
    figure.update_xaxes(tickvals=list(range(len(axes))), ticktext=titles, gridcolor=theme.DARK_GREY)
    figure.update_xaxes(range=[-0.35, len(axes) - 0.65], zeroline=False)
    return figure.update_yaxes(visible=False, range=[-0.12, 1.12])


def _sample(study: Study, designs: pd.DataFrame, most: int) -> pd.DataFrame:
    columns = [OBJECTIVE_COLUMNS[name] for name in objective_names(study)]
    return designs.iloc[thinned(designs[columns].to_numpy(), most)]
