"""Text in scripts that join, reorder or run from the right.

reportlab sets one font's characters in a row. matplotlib shapes and orders them (with HarfBuzz,
through libraqm), across fonts, so such text is drawn from its outlines.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Any

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font, LoadFlags
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from reportlab import platypus
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import FILL_NON_ZERO

from hybrid_core.reporting.report.fonts import (
    font_files,
    is_right_to_left,
    load_fonts,
    needs_shaping,
)

_EM = 100
_LEFT_MARK, _RIGHT_MARK = "\u200e", "\u200f"
# Chinese and Japanese may break after any character, except before their stops.
_WORD = re.compile(r"[\u3040-\u9fff][、。，]? *|[^ \u3040-\u9fff]+ *| +")


def width_pt(text: str, font: str, size_pt: float) -> float:
    if needs_shaping(text, font):
        return _width_em(text.replace("\n", " "), font) * size_pt
    return stringWidth(text, font, size_pt)


def runs_from_right(text: str) -> bool:
    return 2 * sum(map(is_right_to_left, text)) > sum(map(str.isalpha, text))


def directed(line: str, from_right: bool) -> str:
    """With marks that fix the line's direction, and keep a figure out of the name before it."""
    if from_right:
        return _RIGHT_MARK + line
    kinds = "".join("R" if is_right_to_left(s) else "L" if s.isalpha() else " " for s in line)
    for run in reversed(list(re.finditer("R[R ]*R|R", kinds))):
        end = run.end()
        while end < len(line) and unicodedata.combining(line[end]):
            end += 1
        line = line[:end] + _LEFT_MARK + line[end:]
    return _LEFT_MARK + line if "R" in kinds else line


class ShapedParagraph(platypus.Flowable):
    """A paragraph of plain text, in a style of reportlab's."""

    def __init__(self, text: str, style: ParagraphStyle, from_right: bool | None = None) -> None:
        super().__init__()
        self.text, self.style = text, style
        self.from_right = runs_from_right(text) if from_right is None else from_right
        self.lines: list[str] = []

    def wrap(self, available_pt: float, _height_pt: float) -> tuple[float, float]:
        style = self.style
        room_pt = available_pt - style.leftIndent - style.rightIndent
        self.lines = [
            line
            for part in self.text.split("\n")
            for line in broken(part, style.fontName, style.fontSize, room_pt)
        ]
        self.width, self.height = available_pt, len(self.lines) * style.leading
        return self.width, self.height

    def split(self, available_pt: float, height_pt: float) -> list[platypus.Flowable]:
        self.wrap(available_pt, height_pt)
        fit = max(int(height_pt // self.style.leading), 0)
        parts = (self.lines[:fit], self.lines[fit:]) if fit else ()
        return [ShapedParagraph("\n".join(p), self.style, self.from_right) for p in parts if p]

    def draw(self) -> None:
        style, canvas = self.style, self.canv
        left, right, pad = style.leftIndent, self.width - style.rightIndent, style.borderPadding
        if style.backColor:
            canvas.setFillColor(style.backColor)
            canvas.rect(left - pad, -pad, right - left + 2 * pad, self.height + 2 * pad, 0, 1)
        canvas.setFillColor(style.textColor)
        flush_right = style.alignment == TA_RIGHT or (self.from_right and len(self.lines) > 1)
        for row, line in enumerate(self.lines):
            x = right - width_pt(line, style.fontName, style.fontSize) if flush_right else left
            y = self.height - style.fontSize - row * style.leading
            draw_line(canvas, x, y, line, style.fontName, style.fontSize, self.from_right)


def broken(text: str, font: str, size_pt: float, room_pt: float) -> list[str]:
    """The text as lines that fit. A word is cut only if it is longer than a line."""

    def fits(line: str) -> bool:
        return width_pt(line.rstrip(), font, size_pt) <= room_pt

    lines = [""]
    for word in _WORD.findall(text):
        for piece in [word] if fits(word) else word:
            is_mark = unicodedata.category(piece[0]).startswith("M")
            if lines[-1] and not is_mark and not fits(lines[-1] + piece):
                lines.append("")
            lines[-1] += piece
    return [line.rstrip() for line in lines]


def draw_line(
    canvas: Any, x: float, y: float, line: str, font: str, size_pt: float, from_right: bool
) -> None:
    """Outlines, over unseen text that lets a reader search and copy them."""
    shaped = needs_shaping(line, font)
    if not shaped and not from_right:
        canvas.setFont(font, size_pt)
        canvas.drawString(x, y, line)
        return
    marked = directed(line, from_right)
    placed, outlines, _ = text_to_path.get_glyphs_with_font(_face(marked, font), marked)
    for glyph, across, up, _ in placed:
        if len(outlines[glyph][0]):
            canvas.saveState()
            canvas.translate(x + across * size_pt / _EM, y + up * size_pt / _EM)
            canvas.scale(size_pt / _EM, size_pt / _EM)
            canvas.doForm(_form(canvas, glyph, Path(*outlines[glyph])))
            canvas.restoreState()
    known = "".join(sign if ord(sign) in load_fonts()[font] else "?" for sign in line)
    canvas.saveState()
    canvas.addLiteral(f"/Span <</ActualText <FEFF{line.encode('utf-16-be').hex()}>>> BDC")
    canvas.setFont(font, size_pt)
    canvas.drawString(x, y, known, mode=3)
    canvas.addLiteral("EMC")
    canvas.restoreState()


def _form(canvas: Any, glyph: str, outline: Any) -> str:
    """The name under which the PDF holds a glyph, once for all its uses."""
    name = "g" + glyph.encode().hex()
    if canvas.hasForm(name):
        return name
    canvas.beginForm(name, *outline.vertices.min(axis=0) - 1, *outline.vertices.max(axis=0) + 1)
    path = canvas.beginPath()
    for curve, code in outline.iter_bezier():
        points = curve.control_points
        if code == Path.MOVETO:
            path.moveTo(*points[0])
        elif code == Path.CURVE3:  # PDF has cubic curves only
            path.curveTo(*((points[::2] + 2 * points[1]) / 3).flat, *points[2])
        elif code == Path.CURVE4:
            path.curveTo(*points[1:].flat)
        else:
            path.lineTo(*points[-1])
    canvas.drawPath(path, stroke=0, fill=1, fillMode=FILL_NON_ZERO)
    canvas.endForm()
    return name


def _face(text: str, font: str) -> FT2Font:
    face = font_manager.get_font(font_files(text, font))
    face.set_size(_EM, 72)
    return face


@lru_cache(4096)
def _width_em(text: str, font: str) -> float:
    face = _face(text, font)
    face.set_text(text, flags=LoadFlags.NO_HINTING)
    return face.get_width_height()[0] / 64 / _EM
