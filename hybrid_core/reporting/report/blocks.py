"""What a report is made of. All text here is plain: each format escapes it in its own way."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

import pandas as pd
import plotly.graph_objects as go

from hybrid_core.reporting import spell
from hybrid_core.reporting.tables import rounded_text
from hybrid_core.study.model import Study

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

Links = Mapping[str, str]
"""The path of each field that is named, by the words that name it."""


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["lead", "body", "note", "warning", "code", "caption"] = "body"
    links: Links = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Table:
    """The frame's index is the first column."""

    title: str
    frame: pd.DataFrame
    shares: tuple[float, ...] = ()
    """Of the width, for each column, where a run of tables should line up."""
    places: int | None = None
    """Decimal places for every number, where columns are to be read against each other."""
    is_wide: bool = False
    """A terminal then prints its columns as rows."""
    fields: Sequence[str] = ()
    """For a table of inputs, the path of each row. Links lead to these."""
    links: Links = field(default_factory=dict)
    """For its first column."""

    @property
    def rows(self) -> list[list[str]]:
        """The headings, then each row, as rounded text."""
        frame = self.frame.reset_index(drop=True)
        if self.places is not None:
            frame = frame.map(spell.fixed, na_action="ignore", places=self.places).astype(object)
        cells = rounded_text(frame).to_numpy().tolist()
        labels = [x if isinstance(x, str) else str(x).replace("-", "−") for x in self.frame.index]
        body = [[label, *row] for label, row in zip(labels, cells, strict=True)]
        return [[str(self.frame.index.name or ""), *map(str, self.frame.columns)], *body]

    @property
    def numeric(self) -> list[bool]:
        return [False, *map(pd.api.types.is_numeric_dtype, self.frame.dtypes)]


@dataclass(frozen=True)
class Charts:
    """One figure, or two side by side, by title."""

    figures: dict[str, go.Figure]


@dataclass(frozen=True)
class Figures:
    """A few that stand out, each as text by its label."""

    values: dict[str, str]


Block = Text | Table | Charts | Figures


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    is_audit: bool = False
    """A workbook keeps it on its Audit sheet."""


class Reportable(Protocol):
    """What is solved for a report. Its study's presenter knows the rest of it."""

    @property
    def study(self) -> Study: ...
    @property
    def sizes(self) -> Mapping[str, float]: ...
    @property
    def basis(self) -> str: ...
    @property
    def warnings(self) -> list[str]: ...


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    sections: Sequence[Section]
    study_toml: str
    credit: str = "Hybrid Planner report"
    logo_png: bytes | None = None
    cover: Sequence[Block] = ()


def printable(text: str) -> str:
    """Control characters spelt out, as no format can hold them all."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n"))
