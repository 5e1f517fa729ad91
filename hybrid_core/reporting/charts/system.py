"""A system as a picture: each part with its size, joined to one bus by its yearly energy."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from hybrid_core.reporting import spell
from hybrid_core.reporting.charts import theme

_BOX, _BUS = 0.37, 0.5
"""As shares of the width: a box's own, and the place of the bus."""
_LINE_PX, _GAP_PX, _LEAST_HEIGHT_PX, _WIDEST_FLOW_PX = 16, 10, 250, 16
_LONGEST_NAME = 18


class Part(NamedTuple):
    """Energies are a year's. A part that both gives and takes is a store, or a grid."""

    name: str
    colour: str
    size: str = ""
    gives_kwh: float = 0.0
    takes_kwh: float = 0.0
    route: str = ""
    """What lies between it and the bus."""

    @property
    def lines(self) -> list[str]:
        name = self.name if len(self.name) <= _LONGEST_NAME else f"{self.name[:_LONGEST_NAME]}…"
        flows = [spell.energy(self.gives_kwh + self.takes_kwh)]
        if self.gives_kwh and self.takes_kwh:
            flows = [
                f"takes {spell.energy(self.takes_kwh)}",
                f"gives {spell.energy(self.gives_kwh)}",
            ]
        return [name, *filter(None, [self.size, self.route]), *flows]


def diagram(left: Sequence[Part], right: Sequence[Part]) -> go.Figure:
    """What makes energy is on the left. An arrow's width follows its energy."""
    boxes_px = [np.array([_LINE_PX * len(p.lines) + 8 for p in side]) for side in (left, right)]
    height = int(max(_LEAST_HEIGHT_PX, *((px + _GAP_PX).sum() for px in boxes_px)))
    figure = theme.chart("", "", height, showlegend=False, margin=dict.fromkeys("lrtb", 2))
    figure.update_xaxes(range=[-0.005, 1.005], visible=False, fixedrange=True)
    figure.update_yaxes(range=[height, 0], visible=False, fixedrange=True)
    most_kwh = max(max(p.gives_kwh, p.takes_kwh, 1e-9) for p in (*left, *right))
    taps: list[float] = []
    for parts, px, start, edge in zip(
        (left, right), boxes_px, (0, 1 - _BOX), (_BOX, 1 - _BOX), strict=True
    ):
        middles = (px + (gap := (height - px.sum()) / max(len(px), 1))).cumsum() - (px + gap) / 2
        for part, own_px, y in zip(parts, px, middles, strict=True):
            apart = 9 * bool(part.gives_kwh and part.takes_kwh)
            flows = (part.takes_kwh, _BUS, edge, y - apart), (part.gives_kwh, edge, _BUS, y + apart)
            for kwh, tail, head, level in (flow for flow in flows if flow[0]):
                _arrow(figure, tail, head, level, kwh / most_kwh, part.colour)
                taps.append(level)
            _box(figure, part, start, y, own_px)
    bus = [min(taps, default=0) - 12, max(taps, default=0) + 12]
    theme.add_line(figure, [_BUS] * 2, bus, "", {"color": theme.INK, "width": 5})
    return figure.update_traces(hoverinfo="skip")


def _arrow(figure: go.Figure, tail: float, head: float, y: float, share: float, ink: str) -> None:
    half, neck = (1 + _WIDEST_FLOW_PX * share) / 2, head + 0.3 * (tail - head)
    across = [tail, neck, neck, head, neck, neck, tail]
    up = y + np.array([-half, -half, -half - 4, 0, half + 4, half, half])
    theme.add_line(figure, across, up, "", {"width": 0}, fill="toself", fillcolor=ink)


def _box(figure: go.Figure, part: Part, start: float, y: float, height_px: float) -> None:
    across, up = start + _BOX * np.array([0, 1, 1, 0, 0]), np.array([-1, -1, 1, 1, -1])
    style = {"fill": "toself", "fillcolor": theme.tint(part.colour, 0.16)}
    theme.add_line(figure, across, y + up * height_px / 2, "", {"color": part.colour}, **style)
    levels = y + _LINE_PX * (np.arange(len(part.lines)) - (len(part.lines) - 1) / 2)
    for place, (line, level) in enumerate(zip(part.lines, levels, strict=True)):
        figure.add_scatter(
            x=[start + _BOX / 2],
            y=[level],
            text=[theme.text(line)],
            mode="text",
            textposition="middle center",
            textfont={"size": 13, "color": theme.INK, "weight": "normal" if place else "bold"},
        )


def mix(parts: Sequence[Part], height: int) -> go.Figure:
    """The share of each in all that they give."""
    figure = theme.chart("", "", height, margin=dict.fromkeys("lrtb", 2), showlegend=True)
    figure.add_pie(
        labels=[theme.text(part.name) for part in parts],
        values=[part.gives_kwh for part in parts],
        marker={"colors": [part.colour for part in parts]},
        hole=0.5,
        sort=False,
        direction="clockwise",
        textposition="outside",
        automargin=True,
        texttemplate="%{percent:.0%}",
        hovertemplate="%{label}: %{value:,.0f} kWh<extra></extra>",
    )
    return figure
