"""One design and its figures."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.economics.lifetime import RUNNING, discount_factors
from hybrid_core.engines.cautions import line_cautions, study_cautions
from hybrid_core.engines.supply.cautions import few_years_cautions
from hybrid_core.search.appraisal import TOLERANCE, Appraisal


@dataclass(frozen=True)
class Design:
    """Energies are means over the ensemble. Money is in the study's currency.

    An exporting plant's energies are delivered. With a load, a component's is what it gives,
    used or not, and the system's is what is served.
    """

    sizes: dict[str, float]
    capacity_kw: dict[str, float]
    annual_energy_kwh: dict[str, float]
    capacity_factor: dict[str, float]
    annual_curtailed_kwh: float
    annual_line_loss_kwh: float
    capex: dict[str, float]
    om_per_year: dict[str, float]
    lifetime_cost: float
    discounted_energy_kwh: float
    lcoe_per_kwh: float
    feasible: bool
    broken_limits: tuple[str, ...]
    risk: dict[str, float]
    """P90 figures and the chance of exceeding the cap, if the search weighs risk."""
    retrofit: dict[str, float]
    """Added cost, added energy and their ratio, if new plant joins an existing one."""
    firm_reliability: float | None
    """The share of hours in which it meets the firm capacity, if one is set."""
    lpsp: float | None
    """With a load: unserved energy over demand."""
    supply: dict[str, float]
    """With a load: demand, shortfalls, exports, CO₂ and the renewable share."""
    annual_fuel: dict[str, float]
    """With a load: litres of diesel, tonnes of feedstock or kg of hydrogen, by component."""
    _appraisal: Appraisal = field(repr=False, compare=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is doubtful about the data or about this design."""
        study = self._appraisal.study
        parts = study.components.items()
        own = [
            text for name, part in parts for text in part.cautions(study.sizes_of(name, self.sizes))
        ]
        own += few_years_cautions(self._appraisal)
        return (*own, *line_cautions(study, self.capacity_kw), *study_cautions(study))

    @property
    def components(self) -> pd.DataFrame:
        """A row for each component."""
        columns = ("capacity_kw", "annual_energy_kwh", "capacity_factor", "capex", "om_per_year")
        return pd.DataFrame({name: getattr(self, name) for name in columns}).rename_axis(
            "component"
        )

    @property
    def years(self) -> pd.DataFrame:
        """A row for each year from 0: costs, energy by component and the discount factor."""
        one, study = self._appraisal, self._appraisal.study
        running = _running(one, study.components)
        columns = {
            "capex": np.r_[study.site_capex + sum(self.capex.values()), 0 * running["om"]],
            **{kind: np.r_[0, values] for kind, values in running.items()},
            **{f"{n}.energy_kwh": np.r_[0, one.output_kwh(n)[0]] for n in self.capacity_kw},
            "energy_kwh": np.r_[0, one.yearly_kwh[0]],
            "discount_factor": np.r_[1, discount_factors(study.finance)],
        }
        return pd.DataFrame(columns).rename_axis("year")

    def to_dict(self) -> dict[str, Any]:
        """The design as JSON. A design that yields nothing has a null LCOE."""
        return design_dicts(self._appraisal)[0]


class ProjectFigures(NamedTuple):
    """What a design is judged on: the added plant of a retrofit, and otherwise all of it."""

    lifetime_cost: float
    discounted_energy_kwh: float
    lcoe_per_kwh: float
    annual_energy_kwh: float
    capex: float
    running: dict[str, Array]
    """Each kind of cost, for each year of the life."""


def project_figures(design: Design) -> ProjectFigures:
    study = design._appraisal.study
    judged = {
        n: design.retrofit.get(f"added_{n}", getattr(design, n)) for n in ProjectFigures._fields[:3]
    }
    delivered_kwh = sum(design.annual_energy_kwh[name] for name in study.project)
    return ProjectFigures(
        **judged,
        annual_energy_kwh=design.supply.get("annual_served_kwh", delivered_kwh),
        capex=study.site_capex + sum(design.capex.values()),
        running=_running(design._appraisal, study.project),
    )


def _running(one: Appraisal, names: Iterable[str]) -> dict[str, Array]:
    by_year, nothing = one.costs_by_year(), np.zeros(one.study.finance.lifetime_years)
    return {
        kind: sum((by_year[name][kind][0] for name in names if kind in by_year[name]), nothing)
        for kind in RUNNING
    }


def design_at(appraisal: Appraisal, row: int) -> Design:
    one = appraisal.take(np.array([row]))
    values = design_dicts(one, infinite=math.inf)[0]
    values["broken_limits"] = tuple(values["broken_limits"])
    values = {"risk": {}, "retrofit": {}, "firm_reliability": None} | values
    values = {"lpsp": None, "supply": {}, "annual_fuel": {}} | values
    return Design(**values, _appraisal=one)


def design_dicts(appraisal: Appraisal, infinite: float | None = None) -> list[dict[str, Any]]:
    """Every design of a batch as plain values."""

    def plain(values: Array) -> list[Any]:
        return [infinite if value == math.inf else value for value in values.tolist()]

    columns = {
        name: [
            dict(zip(group, row, strict=True))
            for row in zip(*map(plain, group.values()), strict=True)
        ]
        or [{} for _ in range(len(appraisal))]
        if isinstance(group, dict)
        else plain(group)
        for name, group in _figures(appraisal).items()
    }
    over = {key: share > TOLERANCE for key, share in appraisal.excess.items()}
    columns["broken_limits"] = [
        [key for key, broken in over.items() if broken[row]] for row in range(len(appraisal))
    ]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def appraisal_of(design: Design) -> Appraisal:
    """The design as a batch of one."""
    return design._appraisal


def design_row(design: Design) -> pd.DataFrame:
    return design_table(design._appraisal)


def design_table(appraisal: Appraisal) -> pd.DataFrame:
    """A row for each design, with columns such as `hydro.units` and `pv.capacity_factor`."""
    columns = {}
    for name, group in _figures(appraisal).items():
        if not isinstance(group, dict):
            columns[name] = group
        elif name in ("sizes", "risk", "retrofit", "supply"):
            columns |= group
        else:
            columns |= {f"{component}.{name}": values for component, values in group.items()}
            if name not in ("capacity_factor", "annual_fuel"):
                columns[name] = np.sum(list(group.values()), axis=0)
    columns["capex"] = columns["capex"] + appraisal.study.site_capex
    columns["annual_energy_kwh"] = columns.get("annual_served_kwh", columns["annual_energy_kwh"])
    return pd.DataFrame(columns)


def _figures(appraisal: Appraisal) -> dict[str, Any]:
    study, capacity = appraisal.study, appraisal.capacity_kw
    annual = {name: appraisal.output_kwh(name).mean(axis=1) for name in capacity}
    return {
        "sizes": {
            key: values.astype(int) if study.sizes[key].whole else values
            for key, values in appraisal.sizes.items()
        },
        "capacity_kw": capacity,
        "annual_energy_kwh": annual,
        "capacity_factor": {
            name: annual[name] / np.where(kw > 0, kw * HOURS, np.inf)
            for name, kw in capacity.items()
        },
        "capex": appraisal.costs.capex,
        "om_per_year": {n: kinds["om"][:, 0] for n, kinds in appraisal.costs_by_year(1).items()},
        "lifetime_cost": appraisal.costs.lifetime,
        "discounted_energy_kwh": appraisal.discounted_kwh,
        "lcoe_per_kwh": appraisal.lcoe_per_kwh,
        "feasible": appraisal.feasible,
    } | appraisal.own_figures()
