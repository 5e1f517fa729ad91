"""Small files made in memory, and short ways to read them."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from hybrid_core.common.errors import AmbiguousFileError, InputError
from hybrid_core.inputs.readers import read_record
from hybrid_core.study.files import DataFile
from hybrid_core.study.read_options import WeatherOptions
from tests.support import shared

REAL_FILES = Path(__file__).resolve().parents[4] / "shared" / "data"


def read(content, kind="flow", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_record(DataFile("data.csv", data), kind, WeatherOptions(**options))


def refusal(content, kind="flow", **options):
    with pytest.raises(InputError) as caught:
        read(content, kind, **options)
    assert str(caught.value).startswith("data.csv")
    return str(caught.value)


def question(content, kind="flow", **options):
    with pytest.raises(AmbiguousFileError) as caught:
        read(content, kind, **options)
    return caught.value


def warned(record, text):
    return any(text in warning for warning in record.warnings)


def real_file(name):
    return shared(name).read_bytes()


def lines(*rows):
    return "\n".join(rows) + "\n"


def dated(header, values, start="2020-01-13", step="D", spelling="%Y-%m-%d %H:%M"):
    stamps = pd.date_range(start, periods=len(values), freq=step).strftime(spelling)
    return lines(header, *(f"{t},{v}" for t, v in zip(stamps, values, strict=True)))


def sunshine(hours):
    """A sun from 06:00 to 18:00 that peaks at 800 W/m²."""
    return np.maximum(0, 800 * np.sin((np.asarray(hours) - 6) * np.pi / 12)).round(1)


def workbook(**sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"default_date_format": "dd/mm/yyyy hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 0, row)
    return stream.getvalue()
