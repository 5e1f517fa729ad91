"""Energy for a batch of designs, from the state counts instead of the hours.

Components are served in order, and each loses what it adds to the curtailment and the line loss
of those before it. So every sum is taken for the first component, the first two, and so on.
With P the power of those components in an hour, the sums over the hours are `made` = Σ P,
`excess` = Σ max(P − limit, 0), `square` = Σ min(P, limit)² and `short` = Σ [P < firm kW].
"""

from collections import defaultdict
from typing import Self

import numpy as np

from hybrid_core.common.arrays import Array, Progress, Sizes, no_progress
from hybrid_core.common.cache import Cache
from hybrid_core.engines.export.energy import Energy, river_kw_so_far, stacked
from hybrid_core.engines.export.groups import Groups
from hybrid_core.engines.export.sequence import sequence_effect
from hybrid_core.simulation.batch import count_of, distinct_hydro, rows_of
from hybrid_core.simulation.plant import Plant

_BLOCK = 2048
Sums = dict[str, Array]


class Totals:
    def __init__(self, plant: Plant, groups: Groups) -> None:
        self._plant, self._groups = plant, groups

    @classmethod
    def by_year(cls, plant: Plant) -> "Totals":
        """The mean over members, for each year of the life."""
        years, share = np.arange(plant.lives.years), np.array(1 / plant.lives.members)
        return _by_year.get(plant.key, lambda: cls(plant, Groups(plant, years, share)))

    @classmethod
    def by_member(cls, plant: Plant, year_weights: Array) -> Self:
        """Each member's weighted sum over its years."""
        return cls(plant, Groups(plant, np.arange(plant.lives.members)[:, None], year_weights))

    def energy(
        self, sizes: Sizes, progress: Progress = no_progress, *, rough: bool = False
    ) -> Energy:
        """With `rough`, what a ramp limit or a store does is taken from a sample of the years."""
        count, blocks = count_of(sizes), []
        for start in range(0, count, _BLOCK):
            blocks.append(self._block(rows_of(sizes, slice(start, start + _BLOCK)), rough))
            progress(min((start + _BLOCK) / count, 1.0))
        return blocks[0] if len(blocks) == 1 else Energy.combine(blocks, stacked)

    def _block(self, sizes: Sizes, rough: bool) -> Energy:
        plant, groups = self._plant, self._groups
        distinct, hydro_index = distinct_hydro(plant, sizes)
        capacity_kw, served, stages = plant.weather_capacity_kw(sizes), {}, []
        for name, river in zip(plant.order, self._river(distinct), strict=True):
            sums = {key: values[hydro_index] for key, values in river.items()}
            if name in capacity_kw:
                served[name] = capacity_kw[name]
            for source, kw in served.items():
                sums["made"] += kw[:, None] * groups.yield_h[source]
            if served and groups.states.joint is not None:
                self._add_weather(sums, served)
            stages.append(sums)

        nothing = np.zeros_like(stages[0]["made"])
        made, excess, square = (
            np.array([nothing, *(sums.get(key, nothing) for sums in stages)])
            for key in ("made", "excess", "square")
        )
        short_hours = stages[-1].get("short", nothing)
        if plant.ramp_kw is not None:
            effect = self._sequence_effect(sizes, rough)
            excess[1:] += effect[0:-1:2]
            square[1:] -= effect[1:-1:2]
            short_hours = short_hours + effect[-1]
        own_kwh = np.maximum(np.diff(made, axis=0), 0.0)
        curtailed = np.clip(np.diff(excess, axis=0), 0.0, own_kwh)
        # Single-precision sums leave a trace of a component that is curtailed altogether.
        curtailed = np.where(curtailed > own_kwh * (1 - 1e-6), own_kwh, curtailed)
        lost = np.clip(np.diff(square, axis=0) * plant.loss_per_kw, 0.0, own_kwh - curtailed)
        delivered = dict(zip(plant.order, own_kwh - curtailed - lost, strict=True))
        energy = Energy(delivered, curtailed.sum(0), lost.sum(0), np.maximum(short_hours, 0))
        return self._with_stores(energy, sizes, rough) if plant.stores else energy

    def _sequence_effect(self, sizes: Sizes, rough: bool) -> Array:
        groups = self._groups
        return sequence_effect(self._plant, groups.states, sizes, rough) @ groups.year_weights

    def _with_stores(self, energy: Energy, sizes: Sizes, rough: bool) -> Energy:
        effect = self._sequence_effect(sizes, rough)
        charged, discharged, added = (
            dict(zip(self._plant.stores, effect[3 + place :: 3], strict=True)) for place in range(3)
        )
        before = (energy.curtailed_kwh, energy.line_loss_kwh, energy.short_hours)
        curtailed, lost, short = np.maximum(before + effect[:3], 0.0)
        return Energy(energy.delivered_kwh | added, curtailed, lost, short, charged, discharged)

    def _river(self, sizes: Sizes) -> list[Sums]:
        """For each stage, the sums that the hydro alone would give."""
        stages: list[dict[str, list[Array]]] = [defaultdict(list) for _ in self._plant.order]
        for so_far in river_kw_so_far(self._plant, self._groups.states, sizes):
            sums: Sums = {}
            for place, power_kw in enumerate(so_far):
                if not place or power_kw is not so_far[place - 1]:
                    sums = self._hydro_sums(power_kw)
                for key, values in sums.items():
                    stages[place][key].append(values)
        for stage in stages[:-1]:
            stage.pop("short", None)  # firmness is asked of the whole plant only
        return [{key: np.vstack(rows) for key, rows in stage.items()} for stage in stages]

    def _hydro_sums(self, power_kw: Array) -> Sums:
        plant, groups, hours = self._plant, self._groups, self._groups.level_hours
        sums: Sums = {"made": power_kw @ hours}
        if plant.export_limit_kw < np.inf:
            sums["excess"] = np.maximum(power_kw - plant.export_limit_kw, 0.0) @ hours
            power_kw = np.minimum(power_kw, plant.export_limit_kw)
        if plant.loss_per_kw:
            sums["square"] = power_kw**2 @ hours
        if groups.states.joint is not None:
            sums["band_kw"] = groups.by_band(power_kw)
        if plant.firm_kw is not None:
            short: Array = power_kw < plant.firm_kw
            sums["short"] = short @ hours
            if groups.states.joint is not None:
                share = sums["short_share"] = groups.by_band(short)
                sums["short_kw"] = groups.by_band(power_kw * short) / np.maximum(share, 1e-9)
        return sums

    def _add_weather(self, sums: Sums, capacity_kw: dict[str, Array]) -> None:
        """Add what weather-driven output changes in each sum."""
        limit_kw, firm_kw = (
            np.float32(kw or 0) for kw in (self._plant.export_limit_kw, self._plant.firm_kw)
        )
        band_kw = sums["band_kw"]
        room_kw = limit_kw - band_kw

        def excess(rows: slice, weather_kw: Array) -> Array:
            over = weather_kw - room_kw[rows]
            return np.maximum(over, 0, out=over)

        def square(rows: slice, weather_kw: Array) -> Array:
            added = np.minimum(weather_kw, room_kw[rows])
            return added * (added + 2 * band_kw[rows])

        def short(rows: slice, weather_kw: Array) -> Array:
            return -sums["short_share"][rows] * (weather_kw >= firm_kw - sums["short_kw"][rows])

        for key, value in {"excess": excess, "square": square, "short": short}.items():
            if key in sums:
                sums[key] += self._groups.sum_over_states(capacity_kw, value)


_by_year: Cache[Totals] = Cache(10)
