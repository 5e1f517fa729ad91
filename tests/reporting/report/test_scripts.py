"""Amharic, Devanagari, Chinese and Arabic in the PDF, judged from its rendered page."""

import io
import shutil
import subprocess

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pypdf
import pytest
from PIL import Image

from hybrid_core.reporting.report import drawing, fonts, pdf, report_warnings, shaped
from hybrid_core.reporting.report.blocks import Report, Section, Table, Text
from tests.reporting.report.cases import text_of
from tests.support import hydro_study, lacking

NAMES = ["ጋይታ ሥላሴ", "त्रिशूली नदी", "سد مروي", "三峡水电站"]


@pytest.fixture
def installed():
    if fonts.font_warnings("".join(NAMES)) or not shutil.which("pdftoppm"):
        lacking("pdftoppm, or a font of fonts-noto-core and fonts-wqy-microhei,")


def ink(title):
    """The title as it is printed, cut to its dark pixels."""
    command = ["pdftoppm", "-gray", "-r", "144", "-y", "125", "-H", "85"]
    page = subprocess.run(command, input=pdf.render(Report(title, "", [], "")), capture_output=True)
    dark = np.asarray(Image.open(io.BytesIO(page.stdout))) < 128
    rows, columns = dark.nonzero()
    return dark[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def test_arabic_joins_and_starts_at_the_right(installed):
    assert ink("سسس").any(axis=0).all()
    # Alef, the first letter here, is the only tall one.
    word = ink("اسس")
    assert word[0].nonzero()[0].min() > 0.8 * word.shape[1]


def test_devanagari_reorders_and_joins(installed):
    # The vowel sign i is typed after its consonant, and its hook rises before it.
    word = ink("ककि")
    assert word[:4].nonzero()[1].mean() < 0.75 * word.shape[1]
    # Ka, virama and ssa are one conjunct.
    assert ink("क्ष").shape[1] < 0.7 * ink("कष").shape[1]


def test_a_figure_stays_after_an_arabic_name():
    assert shaped.directed("سد مروي: 3 MW left", False) == "\u200eسد مروي\u200e: 3 MW left"


def test_paragraphs_and_tables_keep_every_script_over_pages(installed):
    long = "\n".join(NAMES * 20) + " the end"
    table = Table("Sites", pd.DataFrame({"Note": [*NAMES[1:], long]}, index=NAMES))
    content = pdf.render(Report(NAMES[0], "", [Section("All", [Text(long), table])], ""))
    text = text_of(content, "pdf")
    assert ("U+" in text, text.count("end")) == (False, 2)
    pages = pypdf.PdfReader(io.BytesIO(content)).pages
    drawn = b"".join(page.get_contents().get_data() for page in pages).decode("latin-1")
    assert drawn.count("峡".encode("utf-16-be").hex()) >= 42


@pytest.mark.filterwarnings("error")  # matplotlib warns of each character that it cannot draw
def test_chart_labels_keep_every_script(installed):
    figure = go.Figure([go.Bar(x=NAMES, y=[1, 2, 3, 4], name=name) for name in NAMES])
    drawn = drawing.draw(figure.update_layout(yaxis_title=NAMES[1]), 400, 200)
    drawn.savefig(io.BytesIO())
    assert [text.get_text().strip("\u200f") for text in drawn.legends[0].get_texts()] == NAMES


def test_a_missing_font_is_named_with_its_fix(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", lambda bold: [])
    monkeypatch.setattr(fonts, "_suppliers", {False: {}, True: {}})
    (warning,) = report_warnings(hydro_study(values={"name": "ጋ"}), "pdf")
    assert "(ETHIOPIC)" in warning
    assert "Install a Noto font" in warning
    assert f"[U+130B] {warning}" in text_of(pdf.render(Report("ጋ", "", [], "")), "pdf")
