"""The one way from a table's file to its record, for pages, study files and commands alike."""

from collections.abc import Iterator
from contextlib import contextmanager

from hybrid_core.common.cache import Cache, checksum
from hybrid_core.common.errors import AmbiguousFileError, InputError
from hybrid_core.inputs.readers import read_record
from hybrid_core.inputs.record import Kind, Record
from hybrid_core.study.files import DataFile
from hybrid_core.study.model import Study
from hybrid_core.study.read_options import ReadOptions, WeatherOptions

TABLE_KINDS: dict[str, Kind] = {
    "river": "flow",
    "long_river": "flow",
    "weather": "weather",
    "load": "load",
    "price": "price",
}

_records: Cache[Record] = Cache(8)


def options_type(kind: Kind) -> type[ReadOptions]:
    return WeatherOptions if kind == "weather" else ReadOptions


def cached_record(file: DataFile, kind: Kind, options: ReadOptions) -> Record:
    answers = options.model_dump(mode="json", include=set(options_type(kind).model_fields))
    key = checksum(file.name, file.sha256, kind, answers)
    return _records.get(key, lambda: read_record(file, kind, options))


def study_record(study: Study, table: str) -> Record | None:
    """The record behind one of `TABLE_KINDS`, if it has a file."""
    if table not in study.files:
        return None
    try:
        return cached_record(study.files[table], TABLE_KINDS[table], getattr(study, table))
    except AmbiguousFileError as error:
        field = f"{table}.{error.option}"
        raise InputError(error.with_remedy(field), fields=[field]) from None


@contextmanager
def asked_of(component: str, holds: str) -> Iterator[None]:
    """A question about a component's file names its option, and what the file `holds`."""
    try:
        yield
    except AmbiguousFileError as error:
        remedy = error.with_remedy(f"{component}.reading.{error.option}")
        raise InputError(
            remedy.replace("the load", f"the {holds}"), fields=[f"{component}.file"]
        ) from None


def source_key(study: Study, table: str) -> list[object]:
    """What such a table's series depends on, for cache keys."""
    section, file = getattr(study, table), study.files.get(table)
    return [section and section.physics(), file and [file.name, file.sha256]]
