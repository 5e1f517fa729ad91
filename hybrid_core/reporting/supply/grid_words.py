"""What a study takes its grid supply to be, in words."""

import numpy as np

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.common.errors import counted
from hybrid_core.components.mains import OVERRULED, Mains
from hybrid_core.engines.supply.bill import is_connected
from hybrid_core.reporting import spell
from hybrid_core.study.model import Study

_EXTENSION = ("grid_price_per_kwh", "line_capex_per_km", "line_om_fraction")


def _mains(study: Study) -> Mains | None:
    return next((part for part in study.components.values() if isinstance(part, Mains)), None)


def file_summary(study: Study, name: str) -> str:
    """Of the year that is simulated."""
    mains = study.components[name]
    assert isinstance(mains, Mains)
    values = mains.from_file(study, name).values
    if mains.holds("availability"):
        return _outages(values)
    low, high, mean = map(spell.figure, (values.min(), values.max(), values.mean()))
    return f"prices from {low} to {high} {study.finance.currency}/kWh, with a mean of {mean}"


def _outages(on: Array) -> str:
    count = int(np.sum(np.diff(on < 1, prepend=False) & (on < 1)))
    return f"{counted(count, 'outage')} and {HOURS * (1 - on.mean()):,.0f} h off in a year"


def outages(study: Study) -> str:
    """Empty if there is no grid, or it never fails."""
    name, mains = str(study.grid_supply), _mains(study)
    if mains is None or not mains.fails:
        return ""
    if mains.holds("availability"):
        return f"The grid's log has {file_summary(study, name)}."
    on = 1 - mains.outages_per_year * mains.outage_hours / HOURS
    on *= float(np.mean(mains.availability_by_hour or 1))
    return f"The grid is taken to be off for {HOURS * (1 - on):,.0f} h a year."


def input_notes(study: Study) -> dict[str, str]:
    """By path: what the grid's file holds, and the fields that it or the connection makes idle."""
    name, mains, notes = str(study.grid_supply), _mains(study), {}
    if is_connected(study):
        notes = {f"comparison.{field}": "not used" for field in _EXTENSION}
    if mains is not None and mains.file:
        note = f"overruled by {study.files[name].name}"
        notes |= {f"{name}.{field}": note for field in OVERRULED[mains.file_holds]}
        notes[f"{name}.file"] = file_summary(study, name)
    return notes
