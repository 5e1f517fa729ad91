"""The uncertainty budget, and how it widens the ensemble.

The members differ only in their run of wet and dry years. Each life is also given one error of
the data and the model, which lasts all its years. Lines are independent, so they add as squares.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from hybrid_core.common.arrays import Array
from hybrid_core.common.cache import Cache
from hybrid_core.components.hydro import Hydro
from hybrid_core.components.pv import PV
from hybrid_core.components.unit_sets import Units
from hybrid_core.components.wind import Wind
from hybrid_core.engines.budget_lines import Line, hydro_lines, pv_lines, wind_lines
from hybrid_core.inputs.ensemble import draw_lives, lives_key
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study, own_sizes

SOURCES: dict[str, type] = {"hydro": Hydro, "pv": PV, "wind": Wind}
_LIVES = 100
"""A small ensemble's members are each met with several errors, to make about this many lives."""
_LEAST_FACTOR = 0.05
_STRIDES = {"hydro": (5**0.5 - 1) / 2, "pv": 2**0.5 - 1, "wind": 3**0.5 - 1}
"""Irrational steps deal errors evenly among wet and dry members, and among each other."""
_wetness_ranks: Cache[Array] = Cache(16)


@dataclass(frozen=True)
class Entry:
    """One line, for one design."""

    source: str
    name: str
    of_source: float
    of_plant: float
    """One standard deviation, as a share of its source's energy and of the project's."""
    basis: str


@dataclass(frozen=True)
class Budget:
    entries: tuple[Entry, ...]

    @property
    def total(self) -> float:
        return float(np.sqrt(sum(entry.of_plant**2 for entry in self.entries)))

    def to_dict(self) -> dict[str, Any]:
        return {"total": self.total, "lines": [vars(entry) for entry in self.entries]}


def counts(study: Study) -> bool:
    """One member alone stands for a future that is known."""
    settings = study.ensemble
    return settings.uncertainty_budget and settings.member is None and bool(_parts(study))


def design_budget(study: Study, design: Design) -> Budget:
    shares = _shares(study, design.annual_energy_kwh)
    return Budget(
        tuple(
            Entry(source, line.name, float(line.size), float(line.size * share), line.basis)
            for source, share in shares.items()
            if counts(study) and share > 0
            for line in _lines(study, source, design.sizes)
        )
    )


def life_factors(
    study: Study, sizes: Mapping[str, Any], annual_kwh: Mapping[str, Any]
) -> tuple[Array, Array]:
    """Each life's member, and by design and life the factor on the project's energy: 1 + σ·z.

    `annual_kwh` is each component's mean year. σ is the budget's total, and z standard normal.
    """
    members = draw_lives(study).members
    member = np.repeat(np.arange(members), max(round(_LIVES / members), 1))
    shares = _shares(study, annual_kwh).items()
    total = np.sqrt(sum((share * _error(study, source, sizes)) ** 2 for source, share in shares))
    return member, _factors(total, _scores(study, member, _STRIDES["hydro"]))


def widened_kwh(
    study: Study, sizes: Mapping[str, Array], yearly_kwh: Mapping[str, Array], member_kwh: Array
) -> Array:
    """Energy by design and life, from that by design and member."""
    if not counts(study):
        return member_kwh
    annual_kwh = {name: kwh.mean(axis=1) for name, kwh in yearly_kwh.items()}
    member, factors = life_factors(study, sizes, annual_kwh)
    factors *= member_kwh if len(member) == member_kwh.shape[1] else member_kwh[:, member]
    return factors


def output_factors(
    study: Study, sizes: Mapping[str, float], most: int
) -> list[tuple[int, dict[str, float]]]:
    """For lives that must be simulated: each one's member, and a factor on each source's output."""
    members = draw_lives(study).members
    if not counts(study):
        return [(member, {}) for member in range(min(members, most))]
    member = np.arange(most // members * members or most) % members
    by_name = {
        name: _factors(_error(study, source, sizes), _scores(study, member, _STRIDES[source]))
        for source, names in _parts(study).items()
        for name in names
    }
    return [
        (int(own), {name: float(factors[life]) for name, factors in by_name.items()})
        for life, own in enumerate(member)
    ]


def _parts(study: Study) -> dict[str, list[str]]:
    """The project's components that the budget has lines for."""
    found = {
        source: [name for name in study.project if isinstance(study.components[name], kind)]
        for source, kind in SOURCES.items()
    }
    return {source: names for source, names in found.items() if names}


def _shares(study: Study, annual_kwh: Mapping[str, Any]) -> dict[str, Array]:
    """Of what the project makes. A store only passes on its sources' energy, and their errors."""
    makers = set(study.named("source", "generator"))
    total = np.maximum(sum(annual_kwh[name] for name in study.project if name in makers), 1e-300)
    return {s: sum(annual_kwh[n] for n in names) / total for s, names in _parts(study).items()}


def _lines(study: Study, source: str, sizes: Mapping[str, Any]) -> list[Line]:
    if (given := getattr(study.ensemble, f"{source}_error")) is not None:
        return [Line("Your own figure", given, "Given in the study.")]
    if source == "hydro":
        full_m3s = {
            name: Units.of(part, own_sizes(name, sizes)).total_m3s
            for name, part in study.components.items()
            if isinstance(part, Hydro)
        }
        new_m3s = np.asarray(sum(full_m3s.pop(name) for name in _parts(study)[source]))
        return hydro_lines(study, new_m3s, float(np.max(sum(full_m3s.values()), initial=0.0)))
    weather = draw_lives(study).weather
    assert weather is not None
    return pv_lines(weather, study) if source == "pv" else wind_lines(weather)


def _error(study: Study, source: str, sizes: Mapping[str, Any]) -> Array:
    return np.sqrt(sum(np.square(line.size) for line in _lines(study, source, sizes)))


def _factors(error: Array, scores: Array) -> Array:
    factors = np.multiply.outer(error, scores)
    factors += 1
    return np.maximum(factors, _LEAST_FACTOR, out=factors)


def _scores(study: Study, member: Array, stride: float) -> Array:
    """Evenly spaced standard normal scores, one for each life, unrelated to how wet it is."""

    def ranks() -> Array:
        lives = draw_lives(study)
        if (flow := lives.flow_m3s) is None:
            return np.arange(lives.members)
        return _ranks(np.minimum(flow, flow.mean()).mean(axis=(1, 2)))

    place = _ranks(_wetness_ranks.get(lives_key(study), ranks)[member])
    return ndtri((_ranks((place + 0.5) * stride % 1) + 0.5) / len(member))


def _ranks(values: Array) -> Array:
    return np.argsort(np.argsort(values, kind="stable"))
