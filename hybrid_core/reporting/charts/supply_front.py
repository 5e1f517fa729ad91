"""The front of a system that serves a load, on any two objectives or on them all."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hybrid_core.common.arrays import Array
from hybrid_core.reporting import spell, words
from hybrid_core.reporting.charts import theme
from hybrid_core.search.design import Design, design_row
from hybrid_core.search.objectives import OBJECTIVE_COLUMNS, objective_names
from hybrid_core.search.pareto import thinned
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study

LABELS = {
    "cost": "Life-cycle cost",
    "lcoe": "LCOE",
    "lpsp": "LPSP",
    "wasted": "Wasted energy",
    "co2": "CO₂",
    "energy": "Energy served",
}
_MOST_POINTS, _MOST_LINES = 250, 90


class Axis(NamedTuple):
    column: str
    divisor: float
    label: str
    unit: str

    @classmethod
    def fitting(cls, study: Study, objective: str, designs: pd.DataFrame) -> "Axis":
        column, currency = OBJECTIVE_COLUMNS[objective], study.finance.currency
        largest = float(designs[column].max())
        divisor, unit = {
            "cost": spell.money_scale(largest, currency),
            "lcoe": (1.0, f"{currency}/kWh"),
            "lpsp": (0.01, "% unmet"),
            "co2": spell.mass_scale(largest),
        }.get(objective) or spell.energy_scale(largest)
        period = {"wasted": " a year", "co2": " a year", "energy": ", discounted"}
        return cls(column, divisor, LABELS[objective], unit + period.get(objective, ""))

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})"

    def of(self, designs: pd.DataFrame) -> Array:
        return designs[self.column].to_numpy() / self.divisor


def usual_axes(study: Study) -> tuple[str, str]:
    """Reliability across and money up, where they are among the objectives."""
    names = objective_names(study)
    across = "lpsp" if "lpsp" in names or len(names) == 1 else names[-1]
    others = [name for name in names if name != across]
    return across, "lcoe" if "lcoe" in others or not others else others[0]


def front(result: Result, chosen: Design | None, across: str, up: str) -> go.Figure:
    """A marker's custom data starts with its sizes, which a click hands back."""
    study, scored = result.study, result.front.assign(score=result.scores)
    everything = pd.concat([scored, result.over_cap])
    axes = {name: Axis.fitting(study, name, everything) for name in LABELS}
    x, y = axes[across], axes[up]
    figure = theme.chart(x.title, y.title, 390, showlegend=True, hovermode="closest")

    def add(designs: pd.DataFrame, name: str, marker: dict[str, Any], **more: Any) -> None:
        shown = [axes[n] for n in dict.fromkeys([*objective_names(study), "lcoe", "lpsp"])]
        labels = [*(words.size_label(study, key) for key in study.sizes), *(a.title for a in shown)]
        lines = [f"{theme.text(text)}: %{{customdata[{i}]:,.4~r}}" for i, text in enumerate(labels)]
        figure.add_scatter(
            x=x.of(designs),
            y=y.of(designs),
            customdata=np.column_stack(
                [designs[list(study.sizes)], *(a.of(designs) for a in shown)]
            ),
            hovertemplate="<br>".join(lines) + "<extra></extra>",
            mode="markers",
            marker=marker,
            unselected={"marker": {"opacity": 1}},
            name=name,
            **more,
        )

    if len(over := _sample(study, result.over_cap, _MOST_POINTS // 3)):
        add(over, "Over the cap", {"color": theme.GREY, "size": 6})
    if result.knee is not None and result.weighted is not None:
        points = _sample(study, scored, _MOST_POINTS).sort_values("score")
        bar = {"title": {"text": "Score by the weights", "side": "right"}, "thickness": 12}
        marker = {"color": points["score"], "colorscale": "Viridis", "size": 8, "colorbar": bar}
        if len(points) > 1:
            add(points, "Front", marker, showlegend=False)
            add(
                design_row(result.weighted),
                "Best by weights",
                theme.badge("diamond", theme.INK, 14),
            )
        name = "Knee" if len(study.objectives) > 1 else "Best"
        add(design_row(result.knee), name, theme.badge("star", theme.ALERT, 20))
    if chosen is not None and np.isfinite(chosen.lcoe_per_kwh):
        row, ring = design_row(chosen), theme.ring(28)
        figure.add_scatter(
            x=x.of(row), y=y.of(row), mode="markers", marker=ring, name="Selected", hoverinfo="skip"
        )
    return figure.update_layout(dragmode=False)


def parallel(result: Result, chosen: Design | None) -> go.Figure:
    """Parallel coordinates as plain lines: Plotly's own need WebGL, which many machines lack."""
    study, designs = result.study, result.front
    axes = [Axis.fitting(study, name, designs) for name in objective_names(study)]
    values = np.column_stack([axis.of(designs) for axis in axes])
    low, high = values.min(axis=0), values.max(axis=0)
    figure = theme.chart("", "", 390, showlegend=True, dragmode=False)

    def add(rows: pd.DataFrame, name: str, color: str, width: float, dash: str = "solid") -> None:
        own = np.column_stack([axis.of(rows) for axis in axes])
        heights = (own - low) / np.where(high > low, high - low, 1)
        figure.add_scatter(
            x=np.tile(np.r_[: len(axes), np.nan], len(rows)),
            y=np.column_stack([heights, np.full(len(rows), np.nan)]).ravel(),
            text=[text for row in own for text in (*map(spell.figure, row), "")],
            mode="lines",
            line={"color": color, "width": width, "dash": dash},
            name=name,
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
