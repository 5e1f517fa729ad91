"""Every number of every kind of study, at its limits and just past them.

A seeded sample of the limits is solved. Set HYBRID_PLANNER_ALL_LIMITS=1 to solve them all.
"""

import json
import os
import random
from contextlib import suppress

import pytest

from hybrid_core import InputError, load_study, optimise
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.engines.supply.retail import retail_tariff
from hybrid_core.reporting import tables, words
from hybrid_core.reporting.cascade import words as cascade_words
from hybrid_core.study.component import KINDS
from hybrid_core.study.model import to_document
from hybrid_core.study.parse import changed
from hybrid_core.study.paths import section_at

_UNLIMITED = ("missing_value", "step_minutes")  # any number; and one of a list
_QUICK = {"ensemble.members": 2, "search.algorithm": "exact", "search.grid_steps": 2}
_EVERY_KIND = {
    kind: dict(KINDS[kind].starter)
    for kind in ("pumped_hydro", "inverter", "diesel", "electrolyser", "mains")
}
_FIXED = {"wind.turbines": 1, "supercapacitor.modules": 2, "fuel_cell.rated_kw": 2}
_FIXED |= {f"{kind}.{size}": 10 for kind in _EVERY_KIND for size in KINDS[kind].size_fields()}
STUDIES = {
    "export": load_study("kabalega", _QUICK | {"grid.line_km": 9, "grid.line_kv": 33}),
    "store": load_study("kabalega", _QUICK | {"headpond": dict(KINDS["headpond"].starter)}),
    "load": load_study("onguati", _QUICK | _EVERY_KIND | _FIXED | {"dispatch.years": 1}),
    "cascade": load_study("cascade"),
}


def numbers(document, values=None, table=""):
    """The path, description and wholeness of each field that takes one number."""
    section = section_at(document, table)
    for name, value in (document if values is None else values).items():
        path = f"{table}.{name}".lstrip(".")
        types = section.types(name) if section and name in section.model_fields else ()
        if (int in types or float in types) and table and name not in _UNLIMITED:
            yield path, section.spec(name), float not in types
        elif isinstance(value, dict):
            yield from numbers(document, value, path)
        elif (
            isinstance(value, list) and value and isinstance(value[0], dict) and name != "scenario"
        ):
            yield from numbers(document, value[0], f"{path}[1]")


FIELDS = [
    (kind, *field)
    for kind, study in STUDIES.items()
    for field in numbers(to_document(study))
    if kind != "store" or field[0].startswith("headpond")
]
LIMITS = [
    (kind, path, value)
    for kind, path, spec, _ in FIELDS
    for value in (spec.least if spec.above is None else spec.above + 1e-9, spec.most)
    if value is not None
    and section_at(to_document(STUDIES[kind]), path.rpartition(".")[0]).used_by(
        STUDIES[kind].engine_name, path.rpartition(".")[2]
    )
    # These two only make the search longer.
    and (path, value) not in (("search.grid_steps", 2000), ("ensemble.members", 500))
]
if not os.environ.get("HYBRID_PLANNER_ALL_LIMITS"):
    LIMITS = random.Random(1).sample(LIMITS, 40)


@pytest.mark.parametrize("kind", STUDIES)
def test_a_value_just_past_a_limit_is_refused_by_name(kind):
    for _, path, spec, whole in (field for field in FIELDS if field[0] == kind):
        assert spec.most is not None and (spec.least, spec.above) != (None, None), path
        below, above = (1 if whole else max(abs(e or 0), 1) / 1e6 for e in (spec.least, spec.most))
        for value in (spec.above if spec.least is None else spec.least - below, spec.most + above):
            with pytest.raises(InputError, match="out of range") as fault:
                changed(STUDIES[kind], {path: value})
            assert path in str(fault.value)


@pytest.mark.parametrize(("kind", "path", "value"), LIMITS)
def test_a_value_on_a_limit_gives_a_result_or_a_message(kind, path, value):
    said = None
    with suppress(InputError):
        study = changed(STUDIES[kind], {path: value})
        result = optimise(study, preview=True) if kind == "cascade" else optimise(study)
        json.dumps(result.to_dict(), allow_nan=False)
        if kind == "cascade":
            said = cascade_words.headline(result)
        elif result.knee is None:
            said = result.message
        else:
            json.dumps(TariffAnalysis(study, result.knee).to_dict(), allow_nan=False)
            retail_tariff(study, result.knee)
            said = words.headline(study, result.knee) + str(tables.notable_designs(result).columns)
    assert said is None or (said and not {"nan", "inf"} & set(said.split()))
