"""Each yellow cell, changed in LibreOffice, gives the engine's figures for the same change."""

import io
import shutil
import subprocess

import openpyxl
import pytest

from hybrid_core import evaluate, load_study
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.reporting import words
from hybrid_core.reporting.report.sheet import CHANGEABLE
from hybrid_core.search.run import fixed
from hybrid_core.study.parse import changed
from tests.reporting.report.cases import FLAT, RETROFIT, TIME_OF_DAY, hybrid, report
from tests.support import hydro_study, lacking

pytestmark = pytest.mark.slow


LIVES = {"hydro.life_years": 40, "pv.life_years": 2.5, "pv.replacement_fraction": 0.7}
GROWTH = {"finance.om_growth_per_year": 0.02, "finance.fixed_capex": 50_000}
VILLAGE = {"load.daily_kw": [1900] * 24, "diesel.rated_kw": 900, "battery.capacity_kwh": 500}
STUDIES = {
    "export": lambda: hybrid(TIME_OF_DAY | LIVES | GROWTH | {"tariff.price_factor": 1.1}),
    "retrofit": lambda: hybrid(FLAT | RETROFIT | {"grid.line_km": 5, "battery.capacity_kwh": 500}),
    "village": lambda: hybrid(
        FLAT | VILLAGE | GROWTH | {"hydro.existing": True, "finance.fuel_growth_per_year": 0.03}
    ),
}
FIELDS = {
    "Discount rate": "finance.discount_rate",
    "Inflation": "finance.inflation_rate",
    "Lifetime": "finance.lifetime_years",
    "O&M growth": "finance.om_growth_per_year",
    "Price factor": "tariff.price_factor",
    "Indexed share": "tariff.indexed_share",
    "O&M share": "{}.om_fraction",
    "Replacement cost": "{}.replacement_fraction",
}
LIVE_SHEETS = {"Summary", "Inputs", "Energy", "Cash flow", "Other costs"}


def yellow_cells(content):
    rows = openpyxl.load_workbook(io.BytesIO(content))["Inputs"].iter_rows()
    colour = CHANGEABLE["bg_color"][1:]
    return {a.value: b.value for a, b, *_ in rows if str(b.fill.fgColor.rgb).endswith(colour)}


def same_change(study, label, old, new):
    """The study's fields for a cell. A cell that is not known here fails the test."""
    kind, _, subject = label.partition(": ")
    name = next((n for n in study.components if words.label(study, n) == subject), None)
    part, tariff = study.components.get(name), study.tariff.model_dump()
    if kind in FIELDS:
        return {FIELDS[kind].format(name): new}
    if kind in ("Capital", "Price when new", "O&M"):
        start = "om_per_kw_year" if kind == "O&M" else "capex_per_"
        return {f"{name}.{f}": v * new / old for f, v in part if f.startswith(start) and v}
    if kind == "Price" and part:
        others = [rate for rate in tariff["rates"] if rate["technology"] != part.kind]
        return {"tariff.rates": [*others, {"technology": part.kind, "price_per_kwh": new}]}
    if kind == "Factor":
        periods = [p | {"factor": new} if p["name"] == subject else p for p in tariff["periods"]]
        return {"tariff.periods": periods}
    after = tariff["after_term_price_per_kwh"] or 0
    return {
        "Price": {"tariff.price_per_kwh": new},
        "Site capital": {"finance.fixed_capex": study.finance.fixed_capex + new - old},
        "Contract term": {"tariff.term_years": new, "tariff.after_term_price_per_kwh": after},
        "Price after the term": {"tariff.after_term_price_per_kwh": new},
    }[kind]


def engine_totals(study):
    engine = TariffAnalysis(study, evaluate(study))
    return {
        "Lifetime cost": engine.project.lifetime_cost,
        "Discounted energy": engine.project.discounted_energy_kwh,
        "Discounted revenue": engine.discounted_revenue,
        "LCOE": engine.project.lcoe_per_kwh,
        "Blended tariff": engine.blended_per_kwh,
        "Adoption margin": engine.margin_per_kwh,
        "NPV before tax": engine.npv,
    }


def recalculated(edits, folder):
    """The live totals of each workbook with one cell changed, from one run of LibreOffice."""
    if (program := shutil.which("soffice")) is None:
        lacking("soffice")
    paths = [folder / f"{number}.xlsx" for number in range(len(edits))]
    for path, (content, label, value) in zip(paths, edits, strict=True):
        book = openpyxl.load_workbook(io.BytesIO(content))
        next(b for a, b, *_ in book["Inputs"].iter_rows() if a.value == label).value = value
        for name in set(book.sheetnames) - LIVE_SHEETS:
            del book[name]
        book.save(path)  # without stored values, so every formula is worked out afresh
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=600)
    for path in paths:
        summary = openpyxl.load_workbook(folder / "out" / path.name, data_only=True)["Summary"]
        yield {str(a.value).partition(" (")[0]: b.value for a, b, *_ in summary.iter_rows()}


def test_each_input_cell_gives_the_engines_figures(tmp_path):
    edits, expected = [], []
    for name, build in STUDIES.items():
        study = build()
        content = report(study, "xlsx")
        cells = yellow_cells(content)
        assert len(cells) > 12 and ("Lifetime" in cells or name != "export")
        for label, old in cells.items():
            whole = {"Lifetime": [1, 3, 5], "Contract term": [2]}
            for new in whole.get(label, [0.8 * old or 0.04]):
                if label == "Site capital":
                    new = old + 70_000
                edits.append((content, label, new))
                totals = engine_totals(changed(study, same_change(study, label, old, new)))
                expected.append((f"{name}, {label}", totals))
    # A 40-year plant in a 10-year project is credited three quarters of its capital.
    lasting = {"finance.lifetime_years": 20, "hydro.life_years": 40, "tariff.price_per_kwh": 0.06}
    edits.append((report(hydro_study(values=lasting), "xlsx"), "Lifetime", 10))
    cost = 1_569_600 * (1 + 0.02 * (1 - 1.1**-10) / 0.1 - 0.75 * 1.1**-10)
    expected.append(("by hand", {"Lifetime cost": cost}))

    for found, (case, totals) in zip(recalculated(edits, tmp_path), expected, strict=True):
        assert {name: found[name] for name in totals} == pytest.approx(totals, rel=1e-4), case


def test_the_lifetime_is_no_input_where_a_shorter_run_draws_other_years():
    assert "Lifetime" not in yellow_cells(report(hybrid({"ensemble.method": "seasonal"}), "xlsx"))


def test_the_lifetime_is_an_input_for_the_first_example():
    study = load_study("kabalega", {"ensemble.members": 10})
    study = fixed(study, {key: size.high for key, size in study.sizes.items()})
    assert "Lifetime" in yellow_cells(report(study, "xlsx"))
