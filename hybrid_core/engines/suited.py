"""Keep the values that follow the site in step with it."""

import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from hybrid_core.common.errors import InputError
from hybrid_core.common.rounding import nearest
from hybrid_core.components.mains import Mains
from hybrid_core.engines import engine_for
from hybrid_core.engines.supply.demand import connection_kw
from hybrid_core.inputs.river import river_data
from hybrid_core.study import load
from hybrid_core.study.files import DataFile
from hybrid_core.study.model import Document, Study, whole_document
from hybrid_core.study.origins import SUITED, origins_of, with_origins
from hybrid_core.study.parse import parse_study
from hybrid_core.study.paths import value_at, with_values

ENVIRONMENTAL_FLOW = "river.environmental_flow_m3s"
_SHARE_OF_MEAN_FLOW = 0.1
"""The least that Tennant (1976) allows a river to keep. Unchecked against that paper."""


def load_study(
    source: str | os.PathLike[str] | Study, overrides: Mapping[str, Any] | None = None
) -> Study:
    """Open a study file (TOML or zip) or a built-in example, or copy a study.

    `overrides` sets fields as `--set` does: `{"hydro.units": 2}`.
    Bad input raises `InputError`.
    """
    return following_site(load.load_study(source, overrides))


def following_site(study: Study) -> Study:
    """The study, with the values that are marked as suited to its site worked out again."""
    if not any(row.source == SUITED.source for row in study.origins.values):
        return study
    return parse_study(suited(whole_document(study), study.files), study.files)


def suited(document: Document, files: Mapping[str, DataFile]) -> Document:
    """The document, with each value that is marked as suited to the site worked out again."""
    origins = origins_of(document)
    following = [path for path, origin in origins.items() if origin == SUITED]
    # Sizes depend on the water that is left, so they come second.
    for rule in (_environmental_flow, _sizes) if following else ():
        with suppress(InputError):  # whoever asks for a result is told
            found = rule(parse_study(document, files))
            values = {
                p: found[p] for p in following if found.get(p) not in (None, value_at(document, p))
            }
            document = with_origins(with_values(document, values), origins) if values else document
    return document


def _environmental_flow(study: Study) -> dict[str, Any]:
    if (river := river_data(study)) is None:
        return {}
    mean_m3s = river.exceeded_m3s(np.arange(0.5, 1000) / 1000).mean()
    return {ENVIRONMENTAL_FLOW: nearest(_SHARE_OF_MEAN_FLOW * mean_m3s, 2)}


def _sizes(study: Study) -> dict[str, Any]:
    found = engine_for(study).suited_ranges()
    for name, part in study.components.items():
        if isinstance(part, Mains) and part.existing:
            found[f"{name}.rated_kw"] = connection_kw(study)
    return found
