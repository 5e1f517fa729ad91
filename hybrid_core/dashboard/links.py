"""The page's address carries the example and the changed fields.

A link sets values and nothing else: it can name a built-in example, never a file or a URL.
"""

import base64
import json
import zlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hybrid_core.common.arrays import monthly_mean
from hybrid_core.common.errors import InputError
from hybrid_core.dashboard.draft import BLANK, Draft, built_in, built_in_names, usual_stand_in
from hybrid_core.inputs.sun import sun_path
from hybrid_core.reporting.tables import RECOMMENDED, roles
from hybrid_core.study.examples import FIRST_EXAMPLE
from hybrid_core.study.leaves import is_within
from hybrid_core.study.load import parse_setting, selected_sizes
from hybrid_core.study.model import ROW_TABLES, TABLES, Document, Study
from hybrid_core.study.origin_table import Origins
from hybrid_core.study.origins import ORIGINS, origins_of, settled, stated_rate
from hybrid_core.study.parse import editable, parse_section
from hybrid_core.study.paths import value_at, with_values
from hybrid_core.study.save import toml_value
from hybrid_core.study.scenario import flattened, names_data

EXAMPLE, DESIGN, UPLOADS, BULK = "example", "design", "uploads", "more"
STAND_IN = " (stand-in data)"
PICKED = "picked"
_MOST_BULK_BYTES = 200_000


def to_link(draft: Draft) -> dict[str, str]:
    """The parameters that rebuild the draft, apart from its uploaded files."""
    origin = draft.origin or BLANK
    base, now = built_in(origin), editable(draft.document, draft.files)
    uploads = uploaded(draft)
    changes: dict[str, Any] = {name: None for name in base.document if name not in now}
    for path, value in flattened(now | {ORIGINS: {}}).items():
        table = path.partition(".")[0]
        stands_in = table in uploads and value is None  # an upload unsets its stand-in
        differs = value != value_at(base.document, path) or (
            table not in base.document and value is not None
        )
        if differs and not names_data(path) and not stands_in:
            changes[path] = value
    origins = _origins_beyond(base, now)
    for table in (table for table in uploads if table not in (*base.document, "long_river")):
        changes |= (stand_in := usual_stand_in(origin, table))
        origins["values"].append({"kind": "stand-in", "fields": list(stand_in)})
    for table in (table for table in uploads if table in base.document):
        typed = [path for path in draft.put_by if is_within(path, table) and ":" not in path]
        changes |= {path: draft.put_by[path] for path in typed[-1:]}  # what the upload replaced
    if uploads and changes.get("ensemble.method") == "historical":
        changes["ensemble.method"] = "seasonal"
    # Scenarios, notes and users are long, and nobody edits them in an address bar.
    bulk = {
        path: changes.pop(path)
        for path in list(changes)
        if path.partition(".")[0] in ("scenario", "notes") or path == "load.users"
    }
    bulk |= {ORIGINS: origins} if origins != {"per_usd": 1, "values": []} else {}
    link = {EXAMPLE: origin} if changes or bulk or uploads or origin != FIRST_EXAMPLE else {}
    link |= {path: toml_value(value) for path, value in changes.items()}
    link |= {UPLOADS: ",".join(uploads)} if uploads else {}
    return link | ({BULK: _packed(bulk)} if bulk else {})


def _origins_beyond(base: Draft, now: Document) -> dict[str, Any]:
    """Those that the base's own marks would not give."""
    implied, rows = origins_of(settled(now | {ORIGINS: base.document[ORIGINS]})), defaultdict(list)
    for path, origin in origins_of(now).items():
        if origin != implied.get(path) and not names_data(path):
            rows[origin].append(path)
    values = [origin._asdict() | {"fields": paths} for origin, paths in rows.items()]
    return {"per_usd": stated_rate(now), "values": values}


def from_link(link: Mapping[str, str]) -> tuple[Draft, list[str]]:
    """The draft that a link describes, and what could not be taken from it."""
    origin, notices = link.get(EXAMPLE, FIRST_EXAMPLE), []
    if origin not in built_in_names():
        return built_in(FIRST_EXAMPLE), [
            "The link names an example that does not exist, so it was not used."
        ]
    base = built_in(origin)
    if UPLOADS in link:
        notices.append(
            "This link was made with uploaded data, which a link cannot carry. These results use "
            "stand-in data instead: open the saved study, or upload the files again."
        )
    try:
        fields = (
            key
            for key in link
            if "." in key or key in (*base.document, *TABLES, *ROW_TABLES, "scenario")
        )
        values = dict(parse_setting(f"{key}={link[key]}") for key in fields)
        values |= _unpacked(link[BULK]) if BULK in link else {}
        if UPLOADS in link:  # so that a saved study or a report says so too
            name = str(values.get("name", base.value("name"))).removesuffix(STAND_IN)
            values["name"] = name[:100] + STAND_IN
        if not values:
            return base, notices
        marks = _checked_origins(values.pop(ORIGINS, {}))
        document = with_values(base.document, values)
        marks["values"] = [*base.document[ORIGINS]["values"], *marks["values"]]
        document[ORIGINS] = marks
        if _data_fields(document) - _data_fields(base.document):
            raise InputError("A link can set values only, not a file.")
        uploads = set(link.get(UPLOADS, "").split(","))
        document = editable(document, base.files)
        document = settled(document, elsewhere=bool(uploads & {"river", "load"}))
        if "weather" in uploads:
            document = _within_the_sun(document)
        return replace(base, document=document, edited=True), notices
    except InputError as fault:
        return base, [*notices, f"The link's changes were not applied.\n{fault}"]


def _checked_origins(table: Any) -> dict[str, Any]:
    if not isinstance(table, Mapping):
        raise InputError("The link is damaged. Ask for it again.")
    return parse_section(Origins, table).model_dump(mode="json")


def _within_the_sun(document: Document) -> Document:
    """A weather file moves the site, and its stand-in may be too bright for the new latitude."""
    path = "weather.monthly_ghi_kwh_m2_day"
    latitude, means = value_at(document, "site.latitude"), value_at(document, path)
    if latitude is None or means is None:
        return document
    plausible = 0.6 * monthly_mean(sun_path(latitude, 0, 0, 0.5).daily_extra_wh_m2) / 1000
    return with_values(document, {path: np.minimum(means, plausible.round(1)).tolist()})


def opening_role(draft: Draft) -> str:
    """A paper's example opens on the knee that the paper reports."""
    return "knee" if draft.is_example else RECOMMENDED


def selection_link(role: str, picked: Mapping[str, float] | None) -> dict[str, str]:
    if role == PICKED and picked:
        return {DESIGN: "_".join(f"{size:.15g}" for _, size in sorted(picked.items()))}
    return {DESIGN: role}


def selection(
    text: str, study: Study, opening: str = RECOMMENDED
) -> tuple[str, dict[str, float] | None]:
    """The role and the picked sizes that a link names; `opening` if it names none."""
    try:
        sizes = selected_sizes(text, study)
        return PICKED, {
            key: size.spec.number(sizes[key], whole=size.whole) for key, size in study.sizes.items()
        }
    except ValueError:
        return text if text in roles(study) else opening, None


def uploaded(draft: Draft) -> list[str]:
    """The tables whose data did not come with the example, or is read in another way."""
    base = built_in(draft.origin or BLANK)
    reread = {
        path.partition(".")[0]
        for path, _ in _data_fields(draft.document) - _data_fields(base.document)
    }
    return [t for t, file in draft.files.items() if base.files.get(t) != file or t in reread]


def _data_fields(document: Mapping[str, Any]) -> set[tuple[str, str]]:
    return {(path, str(v)) for path, v in flattened(document).items() if names_data(path) and v}


def _packed(values: Mapping[str, Any]) -> str:
    return base64.urlsafe_b64encode(zlib.compress(json.dumps(values).encode(), 9)).decode()


def _unpacked(text: str) -> dict[str, Any]:
    try:
        content = zlib.decompressobj().decompress(base64.urlsafe_b64decode(text), _MOST_BULK_BYTES)
        return dict(json.loads(content).items())
    except (ValueError, zlib.error, AttributeError, RecursionError):
        raise InputError("The link is damaged or cut short. Ask for it again.") from None
