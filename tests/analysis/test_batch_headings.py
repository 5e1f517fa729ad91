import pytest

from hybrid_core import InputError
from hybrid_core.analysis.batch.sites import Batch
from hybrid_core.inputs.readers.sites_table import read_sites
from hybrid_core.study.files import DataFile
from tests.support import hydro_study


def batch(text):
    return Batch(hydro_study(), read_sites(DataFile("sites.csv", text.encode())), print)


@pytest.mark.parametrize(
    "heading", ["remarks", "Notes", "Observações", "River", "District", "Ref. no.", "note: head"]
)
@pytest.mark.parametrize("remark", ["visited 2024", '"steep, no road"', "see map"])
def test_a_remark_fails_no_site(heading, remark):
    job = batch(f"name,hydro.net_head_m,{heading}\na,60,{remark}\nb,70\n")
    assert [(row.values, row.fault) for row in job.table.rows] == [
        ({"hydro.net_head_m": head_m}, "") for head_m in (60, 70)
    ]
    assert "not used" in job.table.warnings[-1]


def test_a_remark_has_no_say_in_the_decimal_mark():
    job = batch('name,site.latitude,remarks\na,1.545,1.250.000\nb,2.125,"1,250"\nc,3,far, steep')
    assert [row.values["site.latitude"] for row in job.table.rows] == [1.545, 2.125, 3]


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("hydro.net_hed_m", "net_head_m"),
        ("hidro.net_head_m", "hydro.net_head_m"),
        ("hydro net head m", "hydro.net_head_m"),
        ("net_head_m", "hydro.net_head_m"),
        ("Latitude", "site.latitude"),
        ("hydro.units.mx", "units"),
    ],
)
def test_a_misspelt_heading_is_refused_before_any_run(heading, meant):
    with pytest.raises(InputError, match=f'sites.csv: the column .* Did you mean "{meant}"'):
        batch(f"name,{heading}\na,\nb,60\n")


def test_every_form_of_field_is_kept():
    headings = "hydro.units.max,river.lognormal.mu,tariff.rates[1].price_per_kwh,tariff.preset,pv"
    headings += ",old.kind,old.units,new,new.units"
    job = batch(f'name,{headings}\na,2,1,0.1,x,none,hydro,1,"{{kind = ""pv""}}",2\n')
    assert job.table.columns == headings.split(",")
