"""The PDF's paragraphs, and tables that fit its page."""

import html
from itertools import pairwise
from typing import Any

import numpy as np
from reportlab import platypus
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle

from hybrid_core.common.arrays import Array
from hybrid_core.reporting import spell
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.report import shaped
from hybrid_core.reporting.report.blocks import Links, Table
from hybrid_core.reporting.report.fonts import BOLD, MONO, REGULAR, drawable, needs_shaping
from hybrid_core.reporting.report.links import pieces

_SHADE = "#F3F5F7"
_BOXED = {"borderPadding": 5, "leftIndent": 5, "rightIndent": 5, "spaceBefore": 8, "spaceAfter": 14}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"fontName": BOLD, "fontSize": 24},
    "heading": {"fontName": BOLD, "fontSize": 14, "textColor": theme.WATER, "spaceBefore": 18},
    "caption": {"fontName": BOLD, "fontSize": 9, "spaceBefore": 9, "spaceAfter": 4},
    "lead": {"fontName": BOLD, "fontSize": 11},
    "body": {},
    "note": {"fontSize": 8, "textColor": theme.DARK_GREY, "spaceBefore": 5},
    "warning": {"fontSize": 9, "backColor": "#FDF3EA", **_BOXED},
    "code": {"fontName": MONO, "fontSize": 8, "backColor": _SHADE, **_BOXED},
}
_TABLE_FONTS_PT = (8.0, 7.0, 6.3)
_PADDING_PT = 4
_LONGEST_WORD_PT = 110
"""A longer word is broken, rather than squeeze the other columns."""
_GAP_PT = 8
"""Before text that follows a number: set to the left and to the right, the two would touch."""
_MOST_LINES = 5
"""A column is widened, up to the longest word, rather than wrap a cell more often."""


def paragraph(
    text: str, style: str, links: Links | None = None, **changes: Any
) -> platypus.Flowable:
    usual = {"fontName": REGULAR, "fontSize": 9.5, "textColor": theme.INK, "spaceAfter": 6}
    chosen: dict[str, Any] = usual | _STYLES[style] | changes
    look = ParagraphStyle(style, leading=1.35 * chosen["fontSize"], **chosen)
    text = drawable(text, look.fontName)
    if needs_shaping(text, look.fontName):  # it is drawn as outlines, which have no links
        return shaped.ShapedParagraph(text, look)
    markup = "".join(_markup(*piece) for piece in pieces(text, links or {}))
    return platypus.Paragraph(markup if style == "code" else spell.unbroken(markup), look)


def _markup(text: str, path: str) -> str:
    text = html.escape(text).replace("\n", "<br/>")
    return f'<a href="#{_anchor(path)}" color="{theme.WATER}"><u>{text}</u></a>' if path else text


def _anchor(path: str) -> str:
    return f"input-{path.encode().hex()}"


def fitted_tables(table: Table, width_pt: float) -> list[platypus.Table]:
    """One table, in smaller type if need be; failing that, several with some columns each."""
    rows, numeric = table.rows, table.numeric
    if table.shares:
        return [_grid(table, rows, numeric, width_pt * np.array(table.shares), 7.5)]
    for size_pt in _TABLE_FONTS_PT:
        least, most = _column_widths_pt(rows, size_pt) + _gaps_pt(numeric)
        if least.sum() <= width_pt:
            break
    groups = [[0]]
    for column in range(1, len(numeric)):
        if least[[*groups[-1], column]].sum() > width_pt:
            groups.append([0])
        groups[-1].append(column)
    return [
        _grid(
            table,
            [[row[column] for column in group] for row in rows],
            [numeric[column] for column in group],
            _shared(width_pt, least[group], most[group]),
            size_pt,
        )
        for group in groups
    ]


def _gaps_pt(numeric: list[bool]) -> Array:
    return _GAP_PT * np.array([0, *(left and not right for left, right in pairwise(numeric))])


def _column_widths_pt(rows: list[list[str]], size_pt: float) -> Array:
    """What each column needs for its longest word, and to wrap nothing."""
    least, most = np.zeros((2, len(rows), len(rows[0])))
    for place, row in enumerate(rows):
        font = REGULAR if place else BOLD
        for column, cell in enumerate(drawable(cell, font) for cell in row):
            word_pt = max(
                (shaped.width_pt(word, font, size_pt) for word in cell.split()), default=0
            )
            most[place, column] = whole_pt = shaped.width_pt(cell, font, size_pt)
            least[place, column] = min(max(word_pt, whole_pt / _MOST_LINES), _LONGEST_WORD_PT)
    padding_pt = 2 * _PADDING_PT + 0.5
    return np.array([least.max(axis=0), most.max(axis=0)]) + padding_pt


def _shared(width_pt: float, least: Array, most: Array) -> Array:
    if most.sum() <= width_pt:
        return most + (width_pt - most.sum()) / len(most)
    # Short columns get all they want first, so that one long text does not wrap them all.
    widths, spare_pt = least.copy(), width_pt - least.sum()
    for done, column in enumerate(np.argsort(most - least)):
        extra_pt = min(most[column] - least[column], spare_pt / (len(most) - done))
        widths[column] += extra_pt
        spare_pt -= extra_pt
    return widths


def _grid(
    table: Table, rows: list[list[str]], numeric: list[bool], widths_pt: Array, size_pt: float
) -> platypus.Table:
    """Of these columns of the table, which start with its first."""
    cells: list[list[Any]] = [
        [
            paragraph(
                cell,
                "body",
                None if column else table.links,
                fontName=REGULAR if place else BOLD,
                fontSize=size_pt,
                alignment=TA_RIGHT if right else TA_LEFT,
            )
            for column, (cell, right) in enumerate(zip(row, numeric, strict=True))
        ]
        for place, row in enumerate(rows)
    ]
    for row, path in zip(cells[1:], table.fields, strict=False):
        row[0] = [platypus.flowables.AnchorFlowable(_anchor(path)), row[0]]
    whole, head = ((0, 0), (-1, -1)), ((0, 0), (-1, 0))
    style = [
        ("VALIGN", *whole, "TOP"),
        ("VALIGN", *head, "BOTTOM"),
        ("BACKGROUND", *head, _SHADE),
        ("LINEBELOW", *whole, 0.4, "#DDE2E6"),
        *((f"{side}PADDING", *whole, _PADDING_PT) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *whole, 1.8) for side in ("TOP", "BOTTOM")),
        *(
            ("LEFTPADDING", (column, 0), (column, -1), _PADDING_PT + gap_pt)
            for column, gap_pt in enumerate(_gaps_pt(numeric).tolist())
        ),
    ]
    return platypus.Table(
        cells,
        widths_pt.tolist(),
        style=style,
        repeatRows=1,
        splitInRow=1,
        spaceAfter=6,
        hAlign="LEFT",
    )
