"""Fronts laid over each other, traces by generation, and a run replayed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hybrid_core.analysis.lab.contest import HYPERVOLUME, LCOE, Contest
from hybrid_core.analysis.lab.trials import Frame
from hybrid_core.common.arrays import Array
from hybrid_core.engines import front_engine
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.charts.front import Plane
from hybrid_core.reporting.lab import words
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.search.design import design_objectives
from hybrid_core.search.pareto import pareto_rows
from hybrid_core.search.result import Result, front_objectives
from hybrid_core.study.model import Study
from hybrid_core.study.search import EVOLUTIONARY

_COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#332288",
    "#999933",
    "#882255",
    "#56B4E9",
    theme.ALERT,
)
_SYMBOLS = (*theme.SYMBOLS, "star", "hexagram", "pentagon")
_MOST_ON_LINE = 300


class ObjectivePlane:
    """Two columns of arrays of objectives, shaped (designs, objectives), on a front's axes."""

    def __init__(self, study: Study, points: Array) -> None:
        names, presenter = front_engine(study).objective_columns, front_presenter(study)
        drawn = presenter.usual_axes(names)
        columns = [presenter.measures[name].column for name in names]
        self.axes = Plane.fitting(study, drawn, pd.DataFrame(np.abs(points), columns=columns))
        self.columns = [names.index(name) for name in drawn]
        signs = [-1 if name == "energy" else 1 for name in drawn]  # a search minimises
        self.scales = np.array([axis.divisor for axis in self.axes]) * signs

    def place(self, points: Array) -> dict[str, Any]:
        x, y = (points[:, self.columns] / self.scales).astype(np.float32).T
        return {"x": x, "y": y}

    def line(self, front: Array) -> dict[str, Any]:
        """Of a front in more objectives, the edge that faces these two."""
        edge = front[pareto_rows(front[:, self.columns])]
        rows = np.unique(np.linspace(0, len(edge) - 1, min(len(edge), _MOST_ON_LINE)).astype(int))
        return self.place(edge[rows]) | {"mode": "lines" if len(rows) > 1 else "markers"}


def fronts(contest: Contest) -> go.Figure:
    """The first run of each algorithm."""
    plane, figure = _over_the_truth(contest, 330)
    for name, runs in contest.runs.items():
        front = runs[0].front
        marker = _marker(name) | {"size": 8 if len(front) > 1 else 16}
        figure.add_scatter(
            **plane.place(front), mode="markers", marker=marker, name=EVOLUTIONARY[name]
        )
    return figure


def trace(contest: Contest, measure: str) -> go.Figure:
    """The median over the runs, in a band from the least to the greatest."""
    title, scale = {
        HYPERVOLUME: (f"% of the {words.truth(contest)}'s", 100),
        "front_size": ("Designs on the front", 1),
        LCOE: (f"{contest.study.finance.currency}/kWh", 1),
    }[measure]
    figure = theme.chart("Generation", title, 330, showlegend=True, hovermode="x unified")
    for name in contest.runs if measure == LCOE else contest.front_seekers:
        runs, colour = scale * contest.trace(name, measure), _marker(name)["color"]
        edge = {"x": runs.index, "mode": "lines", "legendgroup": name}
        band = edge | {"line": {"width": 0}, "showlegend": False, "hoverinfo": "skip"}
        figure.add_scatter(y=runs.min(axis=1), **band)
        figure.add_scatter(y=runs.max(axis=1), fill="tonexty", fillcolor=_faint(colour), **band)
        line = {"color": colour, "dash": theme.DASHES[list(contest.runs).index(name) % 6]}
        figure.add_scatter(y=runs.median(axis=1), line=line, name=EVOLUTIONARY[name], **edge)
    return figure


def replay(contest: Contest, algorithm: str) -> go.Figure:
    """The frames travel with the chart, so playing it asks nothing of the server."""
    frames, (plane, figure) = contest.runs[algorithm][0].frames, _over_the_truth(contest, 440)

    def traces(frame: Frame) -> list[go.Scatter]:
        kinds = (
            ("Within the limits", frame.feasible, _marker(algorithm) | {"symbol": "circle"}),
            ("Over the cap or a limit", ~frame.feasible, {"color": theme.GREY, "symbol": "x"}),
        )
        return [
            go.Scatter(**plane.place(frame.objectives[rows]), mode="markers", name=n, marker=marker)
            for n, rows, marker in kinds
        ]

    figure.add_traces(traces(frames[0]))
    figure.frames = [go.Frame(data=traces(f), traces=[1, 2], name=f.generation) for f in frames]
    # The axes must hold still, and a few wild first guesses must not squash the front.
    first, best = plane.place(frames[0].objectives), plane.place(contest.best[0].front)
    for axis in "xy":
        low, high = best[axis].min(), best[axis].max()
        reach = 2 * (high - low) or abs(high) or 1.0
        seen = np.clip(np.r_[first[axis], low, high], low - reach, high + reach)
        margin = 0.05 * (np.ptp(seen) or reach)
        figure.layout[f"{axis}axis"].range = [seen.min() - margin, seen.max() + margin]

    def go_to(names: Any, ms: int) -> dict[str, Any]:
        timing = {"frame": {"duration": ms, "redraw": True}, "transition": {"duration": 0}}
        return {"method": "animate", "args": [names, timing | {"mode": "immediate"}]}

    buttons = [{"label": "Play", **go_to(None, 250)}, {"label": "Pause", **go_to([None], 0)}]
    steps = [{"label": f.generation, **go_to([str(f.generation)], 0)} for f in frames]
    place = {"y": 1.02, "yanchor": "bottom", "xanchor": "left"}  # above, or a laptop hides them
    return figure.update_layout(
        margin_t=90,
        legend={"y": -0.25, "yanchor": "top"},
        updatemenus=[
            {"type": "buttons", "direction": "left", "buttons": buttons, "x": 0, "pad": {"b": 30}}
            | place
        ],
        sliders=[
            {"steps": steps, "pad": {"l": 130}, "currentvalue": {"prefix": "Generation "}} | place
        ],
    )


def pinned_fronts(pins: Sequence[Result], now: Result) -> go.Figure:
    points = front_objectives(now)
    plane = ObjectivePlane(now.study, np.vstack([points, *map(front_objectives, pins)]))
    figure = plane.axes.chart(330)
    for number, pin in enumerate(pins, 1):
        colour = theme.tint(theme.SERIES[number % len(theme.SERIES)], 0.55)
        figure.add_scatter(
            **plane.line(front_objectives(pin)),
            line={"color": colour, "width": 9},
            name=f"Pin {number}",
        )
    figure.add_scatter(**plane.line(points), line={"color": theme.INK}, name="Front now")
    for name, design, marker in (
        ("Knee", now.knee, theme.badge("star", theme.ALERT, 20)),
        ("Least LCOE", now.least_lcoe, theme.badge("diamond", theme.GAIN, 14)),
    ):
        if design is not None:
            place = plane.place(design_objectives(design))
            figure.add_scatter(**place, mode="markers", marker=marker, name=name)
    return figure


def _over_the_truth(contest: Contest, height: int) -> tuple[ObjectivePlane, go.Figure]:
    best = contest.best[0].front
    plane = ObjectivePlane(contest.study, best if len(best) else contest.yardstick.ideal[None])
    figure, name = plane.axes.chart(height), words.truth(contest).capitalize()
    return plane, figure.add_scatter(**plane.line(best), line={"color": theme.INK}, name=name)


def _marker(algorithm: str) -> dict[str, Any]:
    place = list(EVOLUTIONARY).index(algorithm)
    return {"color": _COLOURS[place], "symbol": f"{_SYMBOLS[place]}-open", "size": 9}


def _faint(colour: str) -> str:
    return f"rgba({', '.join(str(int(colour[i : i + 2], 16)) for i in (1, 3, 5))}, 0.15)"
