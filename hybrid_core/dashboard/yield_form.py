"""The yield file of a plant whose output is known."""

from typing import Any

from hybrid_core.common.rounding import nearest
from hybrid_core.components.known_plant import KnownPlant
from hybrid_core.dashboard import forms, show, uploads
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.inputs.record import Record
from hybrid_core.inputs.yields import read_as_yield, year_of_yield
from hybrid_core.study.files import DataFile
from hybrid_core.study.resources import Site

_HELP = "A year of hours or finer, in kW for each kW of capacity: CSV, Excel or Renewables.ninja."


def yield_form(name: str) -> None:
    def accept(file: DataFile, answers: dict[str, Any], record: Record) -> None:
        year_of_yield(record, Site())
        values = {f"{name}.file": file.name, f"{name}.reading": answers or None}
        workspace().set(values, {name: file})

    label = "Or a yield file, in kW for each kW"
    uploads.upload_box(f"yield:{name}", label, "load", accept, _HELP, read_as_yield)
    if name in workspace().draft.files:
        forms.file_in_use(name, _remove_file, name)


def _remove_file(name: str) -> None:
    """The file's own capacity factor takes its place."""
    space, factor = workspace(), KnownPlant.starter["capacity_factor"]
    with show.quietly():
        study = space.draft.study
        if isinstance(plant := study.components[name], KnownPlant):
            factor = nearest(plant.given_yield(study, name).per_kw.mean(), 4)
    space.set({f"{name}.capacity_factor": factor, f"{name}.reading": None})
