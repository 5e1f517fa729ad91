"""The report's first page, and the diagram on it."""

import io

import pypdf
import pytest
from PIL import Image

from hybrid_core import InputError, evaluate
from hybrid_core.reporting.charts import system
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.report import build_report, drawing
from hybrid_core.reporting.report.cover import read_logo
from hybrid_core.reporting.supply import bill
from hybrid_core.study.files import DataFile
from tests.reporting.report.cases import Page, hybrid
from tests.support import SUNNY, load_study_of

NAMES = {"notes.author": "<b>Valley & Co</b>", "notes.client": "=The Ministry"}
SITE = SUNNY | {
    "pv.modules": 100,
    "battery.capacity_kwh": 50,
    "mains": {"rated_kw": 20, "existing": True, "exports": True},
}


def picture(format="JPEG", size=(1800, 300)):
    Image.new("RGB", size, "navy").save(buffer := io.BytesIO(), format)
    return DataFile("logo.jpg", buffer.getvalue())


@pytest.mark.slow
def test_the_first_page_stands_alone_however_much_it_must_hold():
    study = hybrid(NAMES | {"notes.summary": "A long tale. " * 38, "name": "Upper valley " * 7})
    content = build_report(study, evaluate(study), "pdf", "", logo_png=read_logo(picture()))
    first, second = pypdf.PdfReader(io.BytesIO(content)).pages[:2]
    text = " ".join(first.extract_text().split())
    wanted = ("for =The Ministry, by <b>Valley & Co</b>", "LCOE", "The site", "The system")
    assert all(part in text for part in (*wanted, "The tariff", "The main risks", "synthetic"))
    assert len(first.images) == 3  # the logo, the map and the diagram
    assert second.extract_text().count("The answer") == 1 and "The answer" not in text


@pytest.mark.slow
def test_the_web_page_holds_the_logo_and_keeps_names_as_text():
    study = hybrid(NAMES)
    page = Page(build_report(study, evaluate(study), "html", "", logo_png=read_logo(picture())))
    assert [a["src"][:22] for tag, a in page.tags if tag == "img"] == ["data:image/png;base64,"]
    assert "b" not in dict(page.tags) and any("<b>Valley & Co</b>" in t for t in page.texts)


def test_a_logo_is_made_small_and_anything_else_is_refused_by_name():
    assert Image.open(io.BytesIO(read_logo(picture()))).size == (600, 100)
    for content in (b"", b"<svg/>", picture("GIF").content, picture().content[:400]):
        with pytest.raises(InputError, match=r"mark\.png is no PNG or JPEG"):
            read_logo(DataFile("mark.png", content))
    with pytest.raises(InputError, match="too large"):
        read_logo(picture("PNG", (6000, 5000)))


@pytest.mark.parametrize("make", [lambda: load_study_of(SITE), lambda: hybrid({})])
def test_what_enters_the_diagrams_bus_leaves_it(make):
    study = make()
    left, right = front_presenter(study).parts(evaluate(study))
    given, taken = (sum(part[flow] for part in (*left, *right)) for flow in (3, 4))
    assert given == pytest.approx(taken) and len(left) == 2
    words = [t.text[0] for t in system.diagram(left, right).data if t.mode == "text"]
    assert "PV" in words and ("880 kW" in words or "44.0 kW" in words)


def test_the_diagram_shows_the_inverter_that_pv_and_a_battery_share():
    study = load_study_of(SITE | {"inverter.units": 3, "battery.coupling": "dc"})
    left, right = front_presenter(study).parts(evaluate(study))
    routes = {part.name: part.route for part in (*left, *right) if part.route in part.lines}
    assert routes == {"PV": "30.0 kW inverter", "Battery": "on PV's inverter"}


def test_on_paper_the_bills_before_and_after_stand_side_by_side():
    study = load_study_of(SITE)
    months = bill.months(study, evaluate(study))
    bars = drawing.draw(bill.chart(study, months), 400, 200).axes[0].patches
    assert max(bar.get_y() + bar.get_height() for bar in bars) == pytest.approx(31 * 240 * 0.15)
