"""What a ramp limit or a store changes: the rules for which the order of the hours matters."""

from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType
from typing import Any

import numpy as np

from hybrid_core.common.arrays import DAYS, HOURS, Array, Sizes
from hybrid_core.common.cache import Cache
from hybrid_core.common.frozen import frozen
from hybrid_core.common.threads import THREADS
from hybrid_core.engines.export import ramp_run, storage_run
from hybrid_core.engines.export.state_counts import StateCounts
from hybrid_core.simulation.batch import count_of, rows_of
from hybrid_core.simulation.plant import Plant

_LANES = 256
_SAMPLE_YEARS = 20
_MOST_REMEMBERED = 4000
Years = tuple[Array, Array]
"""Flow levels by year and day, and output per kW by year, source and hour."""

_samples: Cache[list[Years]] = Cache(4)
_remembered: Cache[OrderedDict[tuple[float, ...], Array]] = Cache(10)
"""Not plain dicts, which a cache would freeze. Callers get only copies of their arrays."""


def sequence_effect(plant: Plant, states: StateCounts, sizes: Sizes, rough: bool) -> Array:
    """By sum, design and year, the mean over members of what the rule changes.

    `ramp_run.effect` and `storage_run.effect` say what the sums are.
    `rough` looks at a sample of years.
    """
    if rough:
        sample = _samples.get(plant.key, lambda: _sample(plant, states))
        with ThreadPoolExecutor(THREADS) as pool:
            blocks = pool.map(
                lambda block: _mean(plant, _inputs(plant, states, block), sample), _blocks(sizes)
            )
            return np.concatenate(list(blocks), axis=1)[:, : count_of(sizes)]

    # A new price changes few of the designs on the front, so each design's answer is kept.
    kept = _remembered.get(plant.key, OrderedDict)
    keys = list(zip(*(sizes[key].tolist() for key in sorted(sizes)), strict=True))
    found = {key: effect for key in keys if (effect := kept.get(key)) is not None}
    if new := [row for row, key in enumerate(keys) if key not in found]:
        effects = _every_year(plant, states, rows_of(sizes, np.array(new)))
        found |= {keys[row]: effects[:, place].copy() for place, row in enumerate(new)}
        if len(kept) > _MOST_REMEMBERED:
            kept.clear()
        kept.update(found)
    return np.stack([found[key] for key in keys], axis=1)


def _every_year(plant: Plant, states: StateCounts, sizes: Sizes) -> Array:
    inputs = [_inputs(plant, states, block) for block in _blocks(sizes)]

    def one_member(member: int) -> Array:
        years = [_member_years(plant, states, member)]
        return np.concatenate([_mean(plant, block, years) for block in inputs], axis=1)

    with ThreadPoolExecutor(THREADS) as pool:
        return (
            np.asarray(sum(pool.map(one_member, range(plant.lives.members)))) / plant.lives.members
        )


def _blocks(sizes: Sizes) -> list[Sizes]:
    """Designs in blocks, padded to whole vectors by repeating the last."""
    count = count_of(sizes)
    rows = np.minimum(np.arange(-(-count // 32) * 32), count - 1)
    return [rows_of(sizes, rows[start : start + _LANES]) for start in range(0, len(rows), _LANES)]


def _mean(plant: Plant, inputs: Any, lives: list[Years]) -> Array:
    effects = [_rule(plant).effect(plant, inputs, levels, suns) for levels, suns in lives]
    return np.mean(effects, axis=0, dtype=float).transpose(1, 2, 0)


def _inputs(plant: Plant, states: StateCounts, sizes: Sizes) -> Any:
    return _rule(plant).inputs(plant, states, sizes)


def _rule(plant: Plant) -> ModuleType:
    return storage_run if plant.stores else ramp_run


def _member_years(plant: Plant, states: StateCounts, member: int) -> Years:
    years = plant.lives.years
    suns = np.zeros((years, len(plant.on_weather) or 1, HOURS), np.float32)
    if plant.on_weather:
        hours = plant.lives.weather_hours(member)
        for source, (name, part) in enumerate(plant.on_weather.items()):
            suns[:, source] = plant.profiles[name][hours] * part.ageing(years)[:, None]
    # Read-only as the cached sample is, or the kernel would be compiled for each.
    return states.day_level.reshape(-1, years, DAYS)[member], frozen(suns)


def _sample(plant: Plant, states: StateCounts) -> list[Years]:
    """Lives made of a different member for each year, enough to hold twenty years in all."""
    members, years = plant.lives.members, plant.lives.years
    count = min(-(-_SAMPLE_YEARS // years), members)
    chosen = (np.arange(count * years) * members // (count * years)).reshape(count, years)
    lives = []
    for row in chosen:
        picked = [
            [part[year].copy() for part in _member_years(plant, states, m)]
            for year, m in enumerate(row)
        ]
        lives.append((np.array([p[0] for p in picked]), np.array([p[1] for p in picked])))
    return lives
