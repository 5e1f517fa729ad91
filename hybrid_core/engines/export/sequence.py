"""What a ramp limit or a store changes: the rules for which the order of the hours matters."""

from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from hybrid_core.common.arrays import DAYS, HOURS, Array, Sizes
from hybrid_core.common.cache import Cache
from hybrid_core.common.threads import THREADS
from hybrid_core.engines.export.energy import river_kw_so_far
from hybrid_core.engines.export.ramp_run import RampRun
from hybrid_core.engines.export.state_counts import StateCounts
from hybrid_core.engines.export.storage_run import StorageRun
from hybrid_core.simulation.batch import count_of, distinct_hydro, rows_of
from hybrid_core.simulation.lanes import WIDTH
from hybrid_core.simulation.plant import Plant

_BLOCK = 256
_SAMPLE_YEARS = 20
_MOST_REMEMBERED = 4000
Years = tuple[Array, Array]
"""Flow levels by year and day, and output per kW by year, source and hour."""

_samples: Cache[list[Years]] = Cache(4)
_remembered: Cache[OrderedDict[tuple[float, ...], Array]] = Cache(10)
"""Not plain dicts, which a cache would freeze. Callers get only copies of their arrays."""


def sequence_effect(plant: Plant, states: StateCounts, sizes: Sizes, rough: bool) -> Array:
    """What the rule changes, as a mean over members, shaped (sums, designs, years).

    `years_effect` and `StorageRun.effect` list the sums. `rough` looks at a sample of the years.
    """
    if rough:
        sample = _samples.get(plant.key, lambda: _sample(plant, states))
        with ThreadPoolExecutor(THREADS) as pool:
            blocks = pool.map(lambda b: _mean(_laid_out(plant, states, b), sample), _blocks(sizes))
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
    runs = [_laid_out(plant, states, block) for block in _blocks(sizes)]

    def one_member(member: int) -> Array:
        years = [_member_years(plant, states, member)]
        return np.concatenate([_mean(run, years) for run in runs], axis=1)

    with ThreadPoolExecutor(THREADS) as pool:
        total = np.asarray(sum(pool.map(one_member, range(plant.lives.members))))
    return total / plant.lives.members


def _blocks(sizes: Sizes) -> list[Sizes]:
    """Designs in blocks, padded to whole vectors by repeating the last."""
    count = count_of(sizes)
    rows = np.minimum(np.arange(-(-count // WIDTH) * WIDTH), count - 1)
    return [rows_of(sizes, rows[start : start + _BLOCK]) for start in range(0, len(rows), _BLOCK)]


def _laid_out(plant: Plant, states: StateCounts, sizes: Sizes) -> RampRun | StorageRun:
    distinct, hydro_index = distinct_hydro(plant, sizes)
    blocks = river_kw_so_far(plant, states, distinct)
    if plant.stores:
        return StorageRun(plant, sizes, np.vstack([block[-1] for block in blocks])[hydro_index].T)
    hydro_kw = np.concatenate([np.array(block, np.float32) for block in blocks], axis=1)
    return RampRun(plant, sizes, hydro_kw.transpose(0, 2, 1).take(hydro_index, axis=2))


def _mean(run: RampRun | StorageRun, lives: list[Years]) -> Array:
    return np.mean([run.effect(*life) for life in lives], axis=0, dtype=float).transpose(1, 2, 0)


def _member_years(plant: Plant, states: StateCounts, member: int) -> Years:
    years = plant.lives.years
    per_kw = np.zeros((years, len(plant.on_weather) or 1, HOURS), np.float32)
    if plant.on_weather:
        hours = plant.source_hours(member)
        for source, (name, part) in enumerate(plant.on_weather.items()):
            per_kw[:, source] = plant.profiles[name][hours] * part.ageing(years)[:, None]
    return states.day_level.reshape(-1, years, DAYS)[member], per_kw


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
