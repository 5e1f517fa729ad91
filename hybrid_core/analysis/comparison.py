"""Scenarios side by side."""

from collections.abc import Mapping

from hybrid_core.common.errors import InputError
from hybrid_core.engines import front_engine
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study
from hybrid_core.study.scenarios import input_values


def held_design(study: Study, design: Design) -> Design | None:
    """The same new plant under another study's inputs; None if that has other components."""
    new = [key for key in study.sizes if not study.components[key.partition(".")[0]].existing]
    dropped = [n for n, kw in design.capacity_kw.items() if kw and n not in study.components]
    if dropped or not set(new) <= set(design.sizes):
        return None
    try:
        return front_engine(study).evaluate({key: design.sizes[key] for key in new})
    except InputError:  # a size that these inputs do not allow
        return None


def differences(studies: Mapping[str, Study]) -> dict[str, dict[str, object]]:
    """For each input that is not the same in all of them, its value in each."""
    values = {name: input_values(study) for name, study in studies.items()}
    paths = dict.fromkeys(path for found in values.values() for path in found)
    rows = {path: {name: found.get(path) for name, found in values.items()} for path in paths}
    return {
        p: row
        for p, row in rows.items()
        if any(v != next(iter(row.values())) for v in row.values())
    }
