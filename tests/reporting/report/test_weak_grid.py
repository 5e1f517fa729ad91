"""What a report and the comparison say of a site that is on a weak grid."""

import pytest

from hybrid_core import evaluate
from hybrid_core.common.arrays import no_progress
from hybrid_core.engines.supply.comparison import compare_systems
from hybrid_core.reporting.report import audit, content, unstated
from hybrid_core.reporting.report.blocks import Text
from hybrid_core.reporting.report.case import solve_case
from hybrid_core.reporting.supply import grid_words, tables, words
from hybrid_core.study.model import whole_document
from hybrid_core.study.origins import SUITED, marked
from hybrid_core.study.parse import parse_study
from tests.engines.supply.grid_cases import column
from tests.support import load_study_of

GRID = {"rated_kw": 50, "existing": True, "import_price_per_kwh": 0.1, "file": "x.csv"}
LOG = column(([1] * 18 + [0] * 6) * 365)
DIESEL = {"rated_kw": 10, "capex_per_kw": 100, "om_per_kw_hour": 0, "price_per_l": 0}
SITE = {"mains": GRID, "diesel": DIESEL | {"order": 4}, "ensemble.members": 2}


def site(values=None, file=LOG):
    return load_study_of(SITE | (values or {}), files={"mains": file})


def inputs(study):
    rows = (row for table in audit._inputs(study).blocks for _, row in table.frame.iterrows())
    return {row["Field"]: row["Value"] for row in rows}


def first_page(study):
    design = evaluate(study, {"diesel.rated_kw": 10})
    blocks = content.first_page(solve_case(study, design, no_progress))
    return " ".join(block.text for block in blocks if isinstance(block, Text))


def test_the_inputs_say_what_a_log_holds_and_what_it_overrules():
    found = inputs(site())
    assert found["mains.file"] == "x.csv (365 outages and 2,190 h off in a year)"
    assert found["mains.file_holds"] == "availability"
    assert found["mains.outages_per_year"] == "0 (overruled by x.csv)"
    assert found["mains.availability_by_hour"] == "always on (overruled by x.csv)"
    assert found["mains.import_price_per_kwh"] == "0.1"
    assert found["comparison.line_capex_per_km"] == "20,000 (not used)"


def test_the_inputs_say_the_same_of_a_file_of_prices():
    terms = {"file_holds": "prices", "reading": {"unit": "USD/kWh"}}
    found = inputs(site({"mains": GRID | terms}, column([0.1, 0.3] * 4380)))
    assert "from 0.100 to 0.300 USD/kWh, with a mean of 0.200" in found["mains.file"]
    assert found["mains.import_price_per_kwh"] == "0.1 (overruled by x.csv)"
    assert found["mains.outages_per_year"] == "0"


def test_random_outages_are_stated_in_hours():
    study = load_study_of({"mains": {"rated_kw": 50, "outages_per_year": 30, "outage_hours": 5}})
    assert "off for 150 h a year" in grid_words.outages(study)


def test_a_connected_site_is_compared_with_itself_and_not_with_a_new_line():
    """The diesel costs 1,000 and burns free fuel for 21,900 kWh a year, each worth 0.1."""
    study = site({"diesel.min_load": 0, "diesel.price_per_l": 1e-9, "comparison.max_lpsp": 0})
    found = compare_systems(study)
    assert found.payback(("mains", "diesel"), found.usual_base) == pytest.approx(1000 / 2190, 1e-3)
    text = words.best_system(study, found, found.usual_base)
    assert "Against the site as it is, at 0.100 with 25.0 % of the demand unmet" in text
    assert "Extending" not in text and "network" not in words.comparison_basis(study, found)
    assert not any("km" in name for name in tables.systems(study, found, found.usual_base))


def test_a_grid_that_comes_later_is_no_base():
    found = compare_systems(site({"mains.arrives_after_year": 1, "mains.existing": False}))
    assert found.usual_base == ("diesel",)


def test_the_first_page_tells_of_outages_once_and_of_no_loan_that_nobody_entered():
    text = first_page(site({"diesel.rated_kw": {"values": [0, 10]}, "limits.max_lpsp": 0.01}))
    assert text.count("outages leave 25.0 % of the demand unmet: the plant cuts that to 0 %") == 1
    assert text.count("Over its life") == 1 and "365 outages" in text
    assert not any(word in text for word in ("target", "loan", "lives", "Assumed, not entered"))


def test_terms_that_were_not_entered_are_called_defaults():
    text = first_page(site({"project_finance.target_equity_return": 0.12}))
    assert "12.0 %" in text and "Defaults are taken for the loan," in text


def test_an_existing_size_that_was_set_automatically_is_flagged():
    study = site()
    document = marked(whole_document(study), ["mains.rated_kw"], SUITED)
    assert "grid connection (50 kW)" in unstated.existing_sizes(parse_study(document, study.files))
