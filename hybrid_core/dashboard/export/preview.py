"""What Trade-offs would show if a slider were let go at another of its stops."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import plotly.graph_objects as go

from hybrid_core.common.cache import Cache, checksum
from hybrid_core.common.errors import InputError
from hybrid_core.dashboard.draft import Draft
from hybrid_core.dashboard.results import design_of
from hybrid_core.dashboard.sliders import Scale, lowest_cap_text
from hybrid_core.engines import front_engine
from hybrid_core.reporting import advice
from hybrid_core.reporting.borrowed import qualified
from hybrid_core.reporting.charts.front import pareto_front
from hybrid_core.study.model import Study

_frames: Cache[bytes] = Cache(10e6, len)


def is_quick(study: Study) -> bool:
    """Whether a new rate or cap only re-prices a grid that is kept."""
    exact = study.search.algorithm == "exact"
    return exact and not study.weighs_risk and not front_engine(study).rough_differs


@dataclass(frozen=True)
class Preview:
    """All that the lead and the chart depend on. It reads no session, so any thread may use it."""

    draft: Draft
    role: str
    picked: dict[str, float] | None
    colour_by: str | None
    scales: tuple[Scale, ...]

    def frame(self, slider: int, stop: int) -> bytes:
        """As JSON. Raises IndexError for a slider or a stop that is not there."""
        path, value = self.scales[slider].path, self.scales[slider].value_at(stop)
        key = checksum(self._keys[slider], value, self.role, self.picked, self.colour_by)
        return _frames.get(key, lambda: json.dumps(self._shown(path, value)).encode())

    @cached_property
    def _keys(self) -> list[str]:
        """Each slider's frames are the same wherever that slider was left."""
        files = {table: file.sha256 for table, file in self.draft.files.items()}
        at_end = (self.draft.changed({s.path: s.stored(s.high)}) for s in self.scales)
        return [
            checksum(scale.path, repr(draft.document), files)
            for scale, draft in zip(self.scales, at_end, strict=True)
        ]

    def _shown(self, path: str, value: float) -> dict[str, Any]:
        try:
            study = self.draft.changed({path: value}).study
            result = front_engine(study).optimise()
            design = design_of(result, self.role, self.picked)
            texts = {"error": result.message}
            if design is not None:
                lead = advice.lead(result, design)
                texts |= {"answer": qualified(study, lead.sentence), "beside": lead.beside}
        except InputError as fault:
            return {"texts": {"error": str(fault)}, "figure": None, "lowest_cap": ""}
        has_chart = result.knee is not None or len(result.over_cap)
        figure = _bare(pareto_front(result, design, self.colour_by)) if has_chart else None
        return {
            "texts": {kind: text for kind, text in texts.items() if text},
            "figure": figure,
            "lowest_cap": lowest_cap_text(result.lowest_cap_per_kwh),
        }


def _bare(figure: go.Figure) -> dict[str, Any]:
    """Nobody hovers over a point during a drag, and that data is half of a chart."""
    found = json.loads(figure.to_json())
    for trace in found["data"]:
        for name in ("customdata", "hovertemplate", "unselected"):
            trace.pop(name, None)
    return found
