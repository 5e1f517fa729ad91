"""A study's sizes in a linear programme, each component as a mix of the corners of its ranges.

A figure that is linear in each size alone, such as sets × rating, is the same mix of its values at
the corners. A cost that is concave in each is no less. So the components' own methods and the
ledger are simply asked at the corners.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import sparse

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import RiverDriven
from hybrid_core.components.inverter import Inverter
from hybrid_core.search.linear import Linear, LinearProgramme, Variables, total
from hybrid_core.study.expansion import ADDED, PHASES
from hybrid_core.study.model import Size, Study

MOST_CHOICES = 32
"""A size with more choices than this may take any value between them."""
_RIVER_LEVELS = 5
Box = dict[str, Size]


def box_around(study: Study, sizes: Mapping[str, float], *, free: bool) -> Box:
    """These sizes alone, or else the study's ranges, widened to hold them if need be."""
    box = {}
    for key, size in study.sizes.items():
        value = float(sizes[key])
        low, high = (min(size.low, value), max(size.high, value)) if free else (value, value)
        choices = tuple(sorted({*size.choices, value})) if size.choices and free else ()
        box[key] = Size(low, high, size.whole, size.spec, choices)
    ends = {key: np.array(size[:2], float) for key, size in box.items()}
    phases = dict(zip(study.expansion.years or (), PHASES, strict=False))
    for name, inverter in tied_inverters(study).items():
        before = np.zeros(2)
        for year, own in study.stages(name, ends):
            key = f"{name}.{ADDED}.{phases[year]}" if year else f"{name}.units"
            low, high = np.maximum(own["units"] - before[::-1], 0.0)
            box[key], before = Size(low, high, True, inverter.spec("units")), own["units"]
    return box


def tied_inverters(study: Study) -> dict[str, Inverter]:
    """Their count is rounded up from the PV's size, so the box gives it a range of its own."""
    parts = study.components.items()
    return {name: c for name, c in parts if isinstance(c, Inverter) and c.units is None}


def choices_of(size: Size) -> Array:
    """Empty if it is fixed, or has too many to count."""
    count = len(size.choices) or (size.high - size.low + 1 if size.whole else 0)
    if not size.free or not 0 < count <= MOST_CHOICES:
        return np.zeros(0)
    return np.array(size.choices or np.arange(size.low, size.high + 1), float)


def corners(study: Study, box: Box, names: list[str]) -> dict[str, Array]:
    """A batch of designs with every corner of these components' sizes, and the least of others."""
    levels = {
        key: _levels(size, on_river=isinstance(study.components[name], RiverDriven))
        for key, size in box.items()
        if (name := key.partition(".")[0]) in names
    }
    rows = np.array(list(product(*levels.values())), float)
    least = {key: np.full(len(rows), size.low, float) for key, size in box.items()}
    return least | dict(zip(levels, rows.T, strict=True))


def _levels(size: Size, *, on_river: bool) -> Array:
    """Its ends, and its least above 0, as a first kW may bring a fixed charge or a converter."""
    levels = [size.low, size.high]
    if on_river:
        between = np.linspace(size.low, size.high, _RIVER_LEVELS)
        levels += list(choices_of(size) if size.whole else between)
    if size.free and not size.low:
        levels.append(size.choices[1] if size.choices else 1 if size.whole else 1e-5 * size.high)
    return np.unique(levels)


@dataclass(frozen=True)
class Mix:
    """Components whose figures depend on each other's sizes."""

    corners: Sizes
    shares: Variables

    def of(self, at_corners: Array | float) -> Linear:
        row = np.broadcast_to(at_corners, (1, self.shares.columns.size))
        return sparse.coo_array(row) @ self.shares


class Sizing:
    """The variables that choose the sizes within a box. They can choose `design`'s."""

    def __init__(self, lp: LinearProgramme, study: Study, box: Box, design: Sizes) -> None:
        self.lp, self.study, self.box = lp, study, box
        self.mixes: dict[str, Mix] = {}
        parts = study.components.items()
        river = [n for n, c in parts if isinstance(c, RiverDriven) or c.serves == "hydro"]
        for names in filter(None, [river, *([name] for name, _ in parts if name not in river)]):
            batch = corners(study, box, names)
            shares = lp.variables(len(next(iter(batch.values()))), high=1.0)
            lp.require(shares.sum() == 1.0)
            self.mixes |= dict.fromkeys(names, Mix(batch, shares))
        listed = ((self.size(key), choices_of(size)) for key, size in box.items())
        self.choices = [(size, values) for size, values in listed if len(values)]
        self._share_ranges(design)
        self._tie_inverters()

    def size(self, key: str) -> Linear:
        mix = self.mixes[key.partition(".")[0]]
        return mix.of(mix.corners[key])

    def standing(self, name: str, age: int, figure: Callable[[Sizes], Array | float]) -> Array:
        """At the corners, a figure of the component's sizes after so many years."""
        batch = self.mixes[name].corners
        own = self.study.sizes_of(name, self.study.standing(batch, age))
        return np.asarray(figure(own)) * (age >= self.study.components[name].start_year)

    def capacity_kw(self, name: str, age: int) -> Linear:
        at_corners = self.standing(name, age, self.study.components[name].rating_kw)
        return self.mixes[name].of(at_corners)

    def start_years(self, name: str) -> list[int]:
        """When each phase's part of it is bought."""
        return [stage.year for stage in self.study.stages(name, self.mixes[name].corners)]

    def _share_ranges(self, design: Sizes) -> None:
        shared: dict[str, list[str]] = {}
        for key, addition in self.study.additions.items():
            if addition.shares_range:
                shared.setdefault(addition.size, [addition.size]).append(key)
        for first, keys in shared.items():
            most = max(self.study.sizes[first].high, sum(design[key][0] for key in keys))
            self.lp.require(total(map(self.size, keys)) <= most)

    def _tie_inverters(self) -> None:
        parts = self.study.components.items()
        for name, inverter in tied_inverters(self.study).items():
            for age in self.start_years(name):
                served = total(
                    self.capacity_kw(n, age) for n, c in parts if c.kind == inverter.serves
                )
                spare_kw = self.capacity_kw(name, age) - served * (1 / inverter.dc_ac_ratio)
                self.lp.require(spare_kw.between(-1e-6, inverter.unit_kw))
