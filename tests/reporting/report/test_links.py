"""A field that a report names leads to its row among the inputs."""

import io
import re

import pypdf
import pytest

from hybrid_core import evaluate
from hybrid_core.reporting.report import audit, links, pdf, web
from hybrid_core.reporting.report.blocks import Report, Section, Table, Text
from hybrid_core.reporting.report.case import solve_case
from tests.support import load_study_of

WARNING = "Raise limits.max_lpsp by 5 %, or lower diesel.rated_kw.max; load.csv is <b>odd</b>."


@pytest.fixture(scope="module")
def report():
    study = load_study_of({"diesel": {"rated_kw": 12, "charge_to": 0.5}})
    inputs = audit.sections(solve_case(study, evaluate(study), lambda done: None), "")[-1]
    blocks = [Text(WARNING, "warning"), Text("Nothing leads here.", links={"here": "absent"})]
    cover = links.linked(links.in_labels(study, blocks), [inputs])
    tables = [block for block in inputs.blocks if block.title in ("Diesel", "Limits", "Dispatch")]
    return Report("Village", "", [Section("Inputs", tables)], "", cover=cover)


def test_on_the_web_page_a_label_leads_to_its_row(report):
    page = web.render(report).decode().partition("<script>")[0]
    found = re.findall(r'<a href="#(input-.*?)">(.*?)</a>', page)
    assert [words for _, words in found] == ["“Greatest LPSP”", "“Diesel power, max”"]
    for (target, _), label in zip(found, ("Greatest LPSP", "Diesel power"), strict=True):
        assert f'<tr id="{target}"><td>{label}</td>' in page
    assert "by 5\u00a0%" in page and "&lt;b&gt;odd" in page


def test_in_the_pdf_it_leads_to_the_page_with_that_row(report):
    pages = pypdf.PdfReader(io.BytesIO(pdf.render(report))).pages
    targets = [link.get_object()["/Dest"][0] for link in pages[0]["/Annots"]]
    texts = {page.indirect_reference: page.extract_text() for page in pages[1:]}
    assert "limits.max_lpsp" in texts[targets[0]] and "diesel.rated_kw" in texts[targets[-1]]


def test_the_inputs_say_that_a_set_point_overrules_the_strategy(report):
    tables = (block for block in report.sections[0].blocks if isinstance(block, Table))
    dispatch = next(table for table in tables if table.title == "Dispatch")
    assert "overruled for Diesel" in dispatch.frame.loc["Strategy", "Value"]
