"""Open a study: a TOML file beside its data, or one zip file that holds both."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from hybrid_core.common.errors import InputError, nearest_hint
from hybrid_core.study.examples import example_paths
from hybrid_core.study.fields import is_unset, shown
from hybrid_core.study.files import DataFile, check_size, read_local
from hybrid_core.study.model import Document, Study, file_tables, whole_document
from hybrid_core.study.origins import AUTOMATIC, overridden
from hybrid_core.study.parse import parse_study
from hybrid_core.study.paths import with_values
from hybrid_core.study.starters import with_built_in_origins
from hybrid_core.study.toml_text import parse_toml

MAX_TOML_BYTES = 500_000
Finder = Callable[[str], DataFile]
Loaded = tuple[Document, dict[str, DataFile]]


def load_study(
    source: str | os.PathLike[str] | Study, overrides: Mapping[str, Any] | None = None
) -> Study:
    """As the public `load_study`, but values that follow the site stay as they were saved."""
    overrides = overrides or {}
    if isinstance(source, Study):
        loaded = _copied(source, is_varied=bool(overrides)), dict(source.files)
        return parse_study(*_override(loaded, overrides, Path()))
    path = _locate(source)
    loaded = read_document(path, overrides)
    try:
        return parse_study(*loaded)
    except InputError as error:
        raise _in_file(str(source), error) from None


def _copied(study: Study, *, is_varied: bool) -> Document:
    """Programs rely on a copy's automatic values staying as they were."""
    document = whole_document(study)
    for row in document["origins"]["values"] if is_varied else ():
        if (row["kind"], row["source"]) == AUTOMATIC[:2]:
            row.update(kind="default", source="that of the study which was copied")
    return document


def read_document(path: Path, overrides: Mapping[str, Any] | None = None) -> Loaded:
    """A study on this machine, unchecked, with its data files."""
    overrides = overrides or {}
    file = read_local(path)
    if is_zip(file):
        return _override(unpack(file), overrides, path.parent)
    document = with_built_in_origins(path, _toml(file))
    # A file that an override replaces need not exist.
    kept = with_values(document, overrides)
    kept = {t: kept[t] for t in file_tables(kept) if t in kept and f"{t}.file" not in overrides}
    files = _data_files(kept, lambda name: read_local(_beside(path.parent, name)))
    return _override((document, files), overrides, path.parent)


def unpack(file: DataFile) -> Loaded:
    """A study from bytes alone, unchecked. No name in it is ever looked up on the disk."""
    if not is_zip(file):
        document = _toml(file)
        return document, _data_files(document, _not_uploaded)
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            return _unzip(file.name, archive)
    except InputError:
        raise
    except ZIP_FAULTS as error:
        raise InputError(f"{file.name} is a damaged or locked zip file. Save it again.") from error


def selected_sizes(selection: str, study: Study) -> dict[str, float]:
    """Those that a link or a saved study names. Raises `ValueError` if it names a role instead."""
    return dict(zip(sorted(study.sizes), map(float, selection.split("_")), strict=True))


def saved_selection(file: DataFile) -> str:
    """The selected design that was saved with a study that `unpack` has opened."""
    if not is_zip(file):
        return ""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        return archive.comment.decode(errors="replace")


def parse_setting(text: str) -> tuple[str, Any]:
    """`hydro.units=2` as a key and a value. The value is TOML, or else a plain string."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not all(key.split(".")):
        raise InputError(f"{shown(text)} sets nothing. Write FIELD=VALUE, such as hydro.units=2.")
    try:
        document = parse_toml(f"value = {value}", f"The value of {shown(key)}")
    except ValueError as error:
        if isinstance(error, InputError) and value.startswith(("[", "{")):
            raise
        return key, value
    return key, document["value"] if len(document) == 1 else value


ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def _locate(source: str | os.PathLike[str]) -> Path:
    examples, path = example_paths(), Path(source)
    if isinstance(source, str) and source.lower() in examples and not path.is_file():
        return examples[source.lower()]
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        return path / "study.toml"
    if not path.suffix and len(path.parts) == 1 and not os.path.lexists(path):
        hint = nearest_hint(path.name, examples)
        raise InputError(f"{shown(path.name)} is neither a file nor an example. {hint}")
    return path


def _override(loaded: Loaded, overrides: Mapping[str, Any], folder: Path) -> Loaded:
    def find(name: str) -> DataFile:
        # Someone who types a path at a prompt usually means the working folder.
        beside = _beside(folder, name)
        return read_local(beside if os.path.lexists(beside) else Path(name))

    document, files = overridden(loaded[0], overrides), loaded[1]
    named = {
        t: document[t] for t in file_tables(document) if t in document and f"{t}.file" in overrides
    }
    return document, files | _data_files(named, find)


def _beside(folder: Path, name: str) -> Path:
    return folder / name.replace("\\", "/")


def _data_files(document: Mapping[str, Any], find: Finder) -> dict[str, DataFile]:
    files = {}
    for table in file_tables(document):
        values = document.get(table)
        name = values.get("file") if isinstance(values, dict) else None
        if isinstance(name, str) and not is_unset(name):
            try:
                files[table] = find(name)
            except InputError as error:
                raise InputError(f"{table}.file: {error}", fields=[f"{table}.file"]) from None
    return files


def _not_uploaded(name: str) -> DataFile:
    raise InputError(
        f"{shown(name)} did not come with the study. "
        "Put the study file and its data in one zip file, and open that."
    )


def is_zip(file: DataFile) -> bool:
    return file.content.startswith(b"PK\x03\x04")


def _unzip(name: str, archive: zipfile.ZipFile) -> Loaded:
    members = {
        PurePosixPath(info.filename.replace("\\", "/")): info
        for info in archive.infolist()
        if "__MACOSX" not in info.filename
    }

    def read(path: PurePosixPath) -> DataFile:
        if path not in members:
            raise InputError(f"{shown(str(path))} is not in {name}. Add it to the zip file.")
        check_size(path.name, members[path].file_size)
        with archive.open(members[path]) as member:
            return DataFile(path.name, member.read(members[path].file_size))

    studies = [path for path in members if path.suffix.lower() == ".toml"]
    if len(studies) != 1:
        raise InputError(
            f"{name} holds {len(studies)} .toml files. A saved study holds one, with its data."
        )
    document, folder = _toml(read(studies[0])), studies[0].parent
    return document, _data_files(document, lambda data: read(folder / data.replace("\\", "/")))


def _toml(file: DataFile) -> Document:
    check_size(file.name, len(file.content), MAX_TOML_BYTES)
    text = _decode(file.content).replace("\r\n", "\n").replace("\r", "\n")
    try:
        document = parse_toml(text, file.name)
    except ValueError as error:
        raise InputError(_toml_fault(file.name, text, error)) from None
    if not document:
        raise InputError(f"{file.name} is empty. Start from an example or a saved study.")
    return document


def _decode(content: bytes) -> str:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _toml_fault(name: str, text: str, error: Exception) -> str:
    found = re.search(r"(.*) \(at line (\d+)", str(error))
    if "=" not in text or "\x00" in text:
        return f"{name} is not a study. A study is a TOML file, or the zip file that Save writes."
    if isinstance(error, InputError):
        return str(error)
    if found is None:
        return f"{name} is not valid TOML: {str(error)[:100]}. Close every quote and bracket."
    line = text.split("\n")[int(found[2]) - 1].strip()
    return (
        f"{name}, line {found[2]}: {shown(line)} is not valid TOML ({found[1][:80].lower()}). "
        'Write each key once as key = value, with a decimal point, text in straight "quotes" '
        "and / in paths."
    )


def _in_file(name: str, error: InputError) -> InputError:
    lines = [f"{name}, {line}" for line in str(error).splitlines()]
    return InputError("\n".join(lines), fields=error.fields)
