"""Results go to stdout; progress, warnings and errors go to stderr."""

import codecs
import errno
import io
import json
import os
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

import pandas as pd
from rich import box
from rich.console import Console
from rich.progress import Progress as ProgressBar
from rich.table import Table

from hybrid_core.common.arrays import Progress
from hybrid_core.common.errors import InputError
from hybrid_core.reporting.tables import rounded_text

_SPELT = dict(
    zip("−–—‘’“”×·⁄", "---''\"\"x*/", strict=True),
    **{"±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "√": "sqrt", "°": "deg"},
    **{"€": "EUR", "£": "GBP", "¢": "c", "Ω": "ohm", "μ": "mu", "σ": "sigma", "⁶": "^6"},
)
_STREAM_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF, errno.EIO, errno.EPIPE)


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Signs keep their meaning in any encoding, and output that cannot go is an `InputError`."""
    codecs.register_error("spelt", _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt")
    try:
        try:
            yield
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except OSError as error:
        if error.errno not in _STREAM_FAULTS:
            raise
        _abandon(sys.stdout)
        if error.errno == errno.EPIPE:  # the reader, such as head, has all that it wants
            sys.exit(1)
        raise InputError(
            f"The output cannot be written: {error.strerror}. Free space, or send it elsewhere."
        ) from error


def _spelt(error: UnicodeError) -> tuple[str, int]:
    """The nearest ASCII for a sign that the encoding lacks, or else its code."""
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    parts = sign if sign in _SPELT else unicodedata.normalize("NFKD", sign)
    plain = "".join(_SPELT.get(part, part) for part in parts if not unicodedata.combining(part))
    return plain if plain.isascii() else ascii(sign)[1:-1], error.start + 1


def _abandon(stream: TextIO) -> None:
    """Python would otherwise try what is left in the buffer again as it exits, and complain."""
    with suppress(OSError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(text: str = "") -> None:
    if sys.stdout is None:
        raise InputError("The output cannot be written: stdout is closed. Send it to a file.")
    print(text)


def tell(text: object) -> None:
    """To stderr. If that is full or closed, the results still go out."""
    try:
        if sys.stderr is not None:
            print(text, file=sys.stderr)
    except OSError:
        _abandon(sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}")


def print_json(value: dict[str, Any]) -> None:
    say(json.dumps(value, allow_nan=False))


def print_table(table: pd.DataFrame, *, turned: bool = False) -> None:
    """`turned` prints columns as rows, so that a wide table fits a terminal."""
    cells = rounded_text(table).T if turned else rounded_text(table)
    drawn = Table(box=box.SIMPLE_HEAD)
    columns = [(cells.index.name or "", cells.index), *cells.items()]
    # A narrow terminal may wrap a line, but must not cut a word or a number short.
    widths = [
        max(map(len, " ".join(map(str, [top, *rest])).split()), default=0) for top, rest in columns
    ]
    for place, ((heading, _), width) in enumerate(zip(columns, widths, strict=True)):
        drawn.add_column(str(heading), justify="right" if place else "left", min_width=width)
    for name, row in cells.iterrows():
        drawn.add_row(str(name), *row)
    Console(markup=False, highlight=False, emoji=False).print(drawn, crop=False)


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    console = Console(stderr=True)
    with ProgressBar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(title, total=1.0)
        yield lambda done: bar.update(task, completed=done)
