"""The report as an A4 PDF."""

import io
import threading
from typing import Any

from reportlab import platypus
from reportlab.lib.pagesizes import A4

from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.report import drawing, shaped
from hybrid_core.reporting.report.blocks import (
    Block,
    Charts,
    Figures,
    Report,
    Section,
    Table,
    Text,
    printable,
)
from hybrid_core.reporting.report.fonts import BOLD, REGULAR, drawable, font_warnings, load_fonts
from hybrid_core.reporting.report.pdf_text import fitted_tables, paragraph

_MARGIN_PT = 48
_GUTTER_PT = 10
_WIDTH_PT, _HEIGHT_PT = (side - 2 * _MARGIN_PT for side in A4)
_LONGEST_UNBROKEN_PT = 0.6 * _HEIGHT_PT
_START_OF_LONG_BLOCK_PT = 130
_LOGO_PT = (125, 44)
_UNPADDED = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")]

# reportlab's documents share each font's reader, which keeps a position in its file.
_one_at_a_time = threading.Lock()


def render(report: Report) -> bytes:
    def footer(canvas: Any, document: Any) -> None:
        name, *more = shaped.broken(drawable(" ".join(report.title.split())), REGULAR, 7.5, 400)
        canvas.setFillColor(theme.DARK_GREY)
        name += "…" if more else ""
        shaped.draw_line(canvas, _MARGIN_PT, 26, name, REGULAR, 7.5, shaped.runs_from_right(name))
        canvas.setFont(REGULAR, 7.5)
        canvas.drawRightString(A4[0] - _MARGIN_PT, 26, f"Page {document.page}")

    buffer = io.BytesIO()
    frame = platypus.Frame(_MARGIN_PT, _MARGIN_PT, _WIDTH_PT, _HEIGHT_PT, 0, 0, 0, 0)
    with _one_at_a_time:
        load_fonts()
        story = [_cover(report), platypus.PageBreak()]
        for section in report.sections:
            story += _section(section)
        platypus.BaseDocTemplate(
            buffer,
            pagesize=A4,
            pageTemplates=[platypus.PageTemplate(frames=[frame], onPage=footer)],
            title=printable(report.title),
            author=printable(report.credit),
            subject=printable(report.subtitle),
            initialFontName=REGULAR,
            lang="en",
        ).build(story)
    return buffer.getvalue()


def _cover(report: Report) -> platypus.Flowable:
    """In smaller type, if it would not otherwise fit one page."""
    story: list[Any] = [paragraph(report.credit, "note"), paragraph(report.title, "title")]
    if report.logo_png:
        logo = platypus.Image(io.BytesIO(report.logo_png), *_LOGO_PT, kind="proportional")
        style = [
            *_UNPADDED,
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("ALIGN", (1, 0), (1, 0), "RIGHT"),
        ]
        story = [platypus.Table([[story, logo]], ["73%", "27%"], style=style, spaceAfter=6)]
    story.append(paragraph(report.subtitle, "body"))
    story += [paragraph(text, "warning") for text in font_warnings(_all_text(report))]
    story += [part for block in report.cover for part in _block(block)]
    return platypus.KeepInFrame(_WIDTH_PT, _HEIGHT_PT, story, mode="shrink")


def _all_text(report: Report) -> str:
    """A chart's labels come from the study, so they are in its file."""
    texts = [report.title, report.study_toml]
    for block in (block for section in report.sections for block in section.blocks):
        if isinstance(block, Table):
            texts += map("".join, block.rows)
        elif isinstance(block, Text):
            texts.append(block.text)
    return "".join(texts)


def _section(section: Section) -> list[platypus.Flowable]:
    groups = [_block(block) for block in section.blocks]
    # The heading stays with the first block and, if that only introduces it, with the second.
    opening = [paragraph(section.title, "heading"), *groups.pop(0)]
    if groups and _height_pt(opening) < _START_OF_LONG_BLOCK_PT:
        opening += groups.pop(0)
    story = []
    for group in (opening, *groups):
        if _height_pt(group) <= _LONGEST_UNBROKEN_PT:
            story.append(platypus.KeepTogether(group))
        else:
            story += [platypus.CondPageBreak(2 * _START_OF_LONG_BLOCK_PT), *group]
    return story


def _block(block: Block) -> list[platypus.Flowable]:
    if isinstance(block, Table):
        return [paragraph(block.title, "caption"), *fitted_tables(block, _WIDTH_PT)]
    if isinstance(block, Charts):
        return [_charts(block)]
    if isinstance(block, Figures):
        return [_figures(block)]
    return [paragraph(block.text, block.style, block.links)]


def _figures(figures: Figures) -> platypus.Table:
    cells = [
        [paragraph(label, "note", spaceAfter=0), paragraph(value, "lead", spaceAfter=0)]
        for label, value in figures.values.items()
    ]
    style = [("LINEBEFORE", (0, 0), (-1, -1), 2, theme.WATER), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    needs_pt = [
        max(shaped.width_pt(label, REGULAR, 8), shaped.width_pt(value, BOLD, 11)) + 12
        for label, value in figures.values.items()
    ]
    shares = [f"{need_pt / sum(needs_pt):.2%}" for need_pt in needs_pt]
    return platypus.Table([cells], shares, style=style, spaceBefore=6, spaceAfter=4)


def _charts(charts: Charts) -> platypus.Table:
    width_pt, cells = _WIDTH_PT / len(charts.figures), []
    for title, figure in charts.figures.items():
        size_pt = (width_pt - _GUTTER_PT, figure.layout.height * drawing.PT_PER_PX)
        image = platypus.Image(io.BytesIO(drawing.png(figure, *size_pt)), *size_pt, mask=None)
        cells.append([paragraph(title, "caption"), image])
    return platypus.Table([cells], width_pt, style=_UNPADDED, spaceBefore=6, hAlign="LEFT")


def _height_pt(group: list[platypus.Flowable]) -> float:
    return sum(part.wrap(_WIDTH_PT, _HEIGHT_PT)[1] for part in group)
