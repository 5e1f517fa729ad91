"""Demand by year, and the built-in user types."""

import numpy as np
import pytest

from hybrid_core import InputError
from hybrid_core.inputs.load import load_data
from hybrid_core.study.appliance import hourly_chances
from hybrid_core.study.load_table import UserType
from hybrid_core.study.user_presets import preset_source, user_presets
from tests.engines.supply.test_analyses import CLINIC, HOMES
from tests.support import load_study_of

TIERS_KWH_PER_DAY = {1: 0.012, 2: 0.2, 3: 1.0, 4: 3.4, 5: 8.2}
"""The least of each tier in Bhatia and Angelou (2015). Not checked against the report."""


def study_of(years=5, **load):
    values = {f"load.{name}": value for name, value in load.items()}
    return load_study_of({"finance.lifetime_years": years, "diesel.rated_kw": 10} | values)


def mean_kw(study):
    return [load_data(study).kw_in(age).mean() for age in range(study.finance.lifetime_years)]


def test_the_last_rate_of_a_table_carries_on():
    study = study_of(growth_by_year=[1, 0.5, -0.1], growth_per_year=0.07)
    assert mean_kw(study) == pytest.approx([10, 20, 30, 27, 24.3])
    assert "load.growth_per_year is not used" in load_data(study).notes[0]


def test_connections_ramp_up_while_each_ones_use_grows():
    study = study_of(connected_fraction=0.4, connected_by_year=4, growth_per_year=0.5)
    assert mean_kw(study) == pytest.approx([4, 9, 18, 33.75, 50.625])


def test_a_user_type_has_its_own_course_and_joins_in_whole_users():
    clinic = CLINIC | {"connected_fraction": 0, "connected_by_year": 4, "growth_per_year": 0}
    ramp = {"connected_fraction": 0.5, "connected_by_year": 3, "growth_per_year": 0.1}
    load = load_data(study_of(4, users=[HOMES, clinic], **ramp))
    homes = np.array([50, 75 * 1.1, 100 * 1.21, 100 * 1.331])
    assert load.yearly_kwh["Household"] == pytest.approx(0.6 * 365 * homes)
    assert load.yearly_kwh["Clinic"] == pytest.approx([0, 0, 43_800, 43_800])
    assert load.kw_in(2).max() == pytest.approx(12.1 + 5)


@pytest.mark.parametrize(
    ("load", "is_uneven"),
    [
        ({"growth_per_year": 0.2}, False),
        ({"growth_per_year": 0.3}, True),
        ({"growth_by_year": [0.1, 0]}, True),
        ({"connected_fraction": 0.9}, True),
        ({"users": [HOMES | {"growth_per_year": 0.1}, CLINIC]}, True),
    ],
)
def test_an_uneven_demand_has_every_year_simulated(load, is_uneven):
    assert study_of(**load).by_year == is_uneven


@pytest.mark.parametrize(
    ("load", "message"),
    [
        ({"growth_by_year": [0.1, 1]}, "load.growth_by_year: .* by year 60. Fast growth does not"),
        ({"users": [HOMES, CLINIC | {"growth_per_year": 0.5}]}, r"load.users\[2\].growth_per_y"),
        ({"users": [CLINIC], "connected_fraction": 0.3}, "nobody .* is connected in year 1"),
        ({"growth_by_year": [30, 5]}, "for 30 % write 0.3"),
    ],
)
def test_an_absurd_course_is_refused(load, message):
    with pytest.raises(InputError, match=message):
        load_data(study_of(60, **load))


def test_growth_of_a_fifth_is_allowed_for_the_longest_life():
    assert mean_kw(study_of(60, growth_per_year=0.2))[-1] == pytest.approx(10 * 1.2**59)


@pytest.mark.parametrize(("tier", "least_kwh"), TIERS_KWH_PER_DAY.items())
def test_each_household_tier_is_just_over_its_threshold(tier, least_kwh):
    user = UserType(**user_presets()[f"tier_{tier}"])
    kwh = sum(a.count * a.power_w * sum(hourly_chances(a.use)) for a in user.appliances) / 1000
    assert least_kwh - 1e-12 <= kwh < 1.1 * least_kwh
    load = load_data(study_of(users=[{"preset": f"tier_{tier}", "count": 1000}]))
    assert 24 * load.total_kw.mean() / 1000 == pytest.approx(kwh, rel=0.01)


def test_a_source_is_named_for_as_long_as_the_appliances_are_the_presets():
    mill = user_presets()["mill"] | {"name": "Posho mill"}
    assert "RAMP_Bolivia" in preset_source(UserType(**mill))
    # 11.7 kW for 27 % of 11 hours, on two days in seven
    assert "9.93 kWh a day" in preset_source(UserType(**mill))
    changed = [mill["appliances"][0] | {"power_w": 3000}]
    assert preset_source(UserType(**mill | {"appliances": changed})) == ""
