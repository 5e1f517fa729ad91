import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybrid_core import InputError, load_study, optimise
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.reporting.reference import reference
from hybrid_core.study.component import KINDS
from hybrid_core.study.load import parse_setting
from hybrid_core.study.model import TABLES
from tests.support import ROOT

pytestmark = pytest.mark.slow


FIELDS = [f"{t}.{name}" for t, section in (TABLES | KINDS).items() for name in section.model_fields]
QUICK = {"ensemble.members": 2, "finance.lifetime_years": 3, "search.grid_steps": 3}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("hydro.net_head_m=-5", "hydro.net_head_m: -5 is out of range. Give a value at least 1"),
        ("hydro.units={min=4,max=2}", "hydro.units: min (4) is above max (2)"),
        ("hydro.units=2.5", "hydro.units: 2.5 is not a whole number"),
        ("hydro.units=true", "hydro.units: True is not a number"),
        ("hydro.units=[2,4]", "a range such as {min = 2, max = 4}"),
        ("hydro.units.mx=3", "a range such as {min = 2, max = 4}"),
        ("finance.discount_rate=11", "for 11 % write 0.11"),
        ("finance.discount_rate=11%", '"11%" is not a number'),
        ("finance.discount_rate=nan", "give a finite number"),
        ("hydro.availability=95", "for 95 % write 0.95"),
        ("pv.temp_coefficient_per_k=-0.29", "for -0.29 % write -0.0029"),
        ("hydro.net_hed_m=5", 'hydro.net_hed_m: unknown key. Did you mean "net_head_m"?'),
        ("hydro.discount_rate=0.1", "It belongs under [finance]"),
        ("river.lognormal.sigam=1", 'Did you mean "sigma"?'),
        ("finanse.currency=EUR", 'Did you mean "finance"?'),
        ("nme=x", 'Did you mean "name"?'),
        ("hydro.turbine=peltn", 'Did you mean "pelton"?'),
        ("hydro.efficiency_curve=[1,2]", "three numbers"),
        ("hydro.efficiency_curve=[1,1,1]", "peaks at an efficiency of 2.70"),
        ("hydro.efficiency_curve=[[1,0.9],[0.5,0.8]]", "rising order"),
        ("hydro.max_flow_fraction=0.05", "min_flow_fraction (0.1) is above"),
        ("weather.monthly_ghi_kwh_m2_day=[5,5]", "has 2 values. Give 12"),
        ("river=none", "river: is missing, and [hydro] needs it"),
        ("site=none", "site.latitude: is missing"),
        ("river.site_area_km2=5", "give both"),
        ("old.kind=nuclear", "old.kind"),
        ("old.kind=hydro", "old.net_head_m: is missing"),
        ("finance=3", "is not a table"),
        ("format=2", "Upgrade it"),
        ("ensemble.members=100000", "at most 500"),
        ("finance.lifetime_years=1000", "at most 60"),
        ("search.population=100000", "at most 1,000"),
        ("search.generations=100000", "at most 2,000"),
        ("search.objectives=['cost']", "search.objectives: must be"),
        ("river.file=absent.csv", "absent.csv does not exist"),
    ],
)
def test_bad_values_name_the_field_and_the_fix(setting, message):
    with pytest.raises(InputError) as fault:
        load_study("kabalega", dict([parse_setting(setting)]))
    assert message in str(fault.value)


def test_all_faults_are_reported_together():
    with pytest.raises(InputError) as fault:
        load_study("kabalega", {"hydro.net_head_m": -1, "pv.tilt_deg": 200})
    assert fault.value.fields == ("hydro.net_head_m", "pv.tilt_deg")


def test_settings_are_toml_or_else_text():
    texts = ["a.b=2", "a.b = {min = 1, max = 2}", "name=Upper valley", "name=x=1", "a=false"]
    values = [2, {"min": 1, "max": 2}, "Upper valley", "x=1", False]
    assert [parse_setting(text)[1] for text in texts] == values


def test_none_unsets_a_field_or_removes_a_table():
    study = load_study("kabalega", {"finance.tariff_cap_per_kwh": "none", "pv": "none"})
    assert study.finance.tariff_cap_per_kwh is None
    assert list(study.components) == ["hydro"]


def result_or_message(values):
    try:
        result = optimise(load_study("kabalega", QUICK | values))
        paid = result.knee and TariffAnalysis(result.study, result.knee).to_dict()
    except InputError as fault:
        return str(fault)
    figures = result.front.select_dtypes("number")
    assert figures.notna().all(axis=None)
    return result.message or json.dumps([result.to_dict()["knee"], paid], allow_nan=False)


@pytest.mark.parametrize("path", FIELDS)
def test_every_limit_gives_a_result_or_a_message_and_just_past_it_a_message(path):
    table, name = path.split(".")
    spec = (TABLES | KINDS)[table].spec(name)
    low = spec.least if spec.above is None else spec.above + 1e-9
    for limit, step in ((low, -1), (spec.most, 1)):
        if limit is not None and str not in (TABLES | KINDS)[table].types(name):
            inside, outside = (
                [v] * spec.count if spec.count else v
                for v in (limit, limit + step * max(1, abs(limit)))
            )
            assert result_or_message({path: inside})
            assert path in result_or_message({path: outside})


scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8) | st.dates()
keys = st.sampled_from(["min", "max", "kind", "mu", "file"])
junk = st.recursive(
    scalars, lambda v: st.lists(v, max_size=3) | st.dictionaries(keys, v), max_leaves=4
)


@settings(max_examples=400)
@given(
    st.dictionaries(
        st.sampled_from([*FIELDS, *TABLES, *KINDS, "name", "format", "x.kind"]),
        junk,
        min_size=1,
        max_size=2,
    )
)
def test_junk_gives_a_result_or_a_message(values):
    assert result_or_message(values)


def test_the_reference_page_is_up_to_date():
    assert (ROOT / "docs" / "study-reference.md").read_text(encoding="utf-8") == reference()
