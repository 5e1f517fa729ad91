from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from scipy import stats

from hybrid_core import InputError, evaluate
from hybrid_core.common.arrays import by_day, monthly_mean
from hybrid_core.components.wind import air_density_kg_m3, justus_exponent
from hybrid_core.inputs.weather import weather_data
from hybrid_core.study.parse import changed
from tests.support import clear_sky, load_study_of, pv_study, shared

SPEEDS = [0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 25]
KW = [0, 2, 14, 38, 77, 141, 228, 336, 480, 645, 744, 780, 800, 800]
TURBINE = {"turbines": 1, "rated_kw": 800, "hub_height_m": 60, "loss_fraction": 0}
MONTHS = [3, 4, 5, 6, 7, 8, 8, 7, 6, 5, 4, 3]


def wind_study(speeds, values, temp_c=15.0):
    table = clear_sky().assign(wind_speed_10m=speeds, temp_air=temp_c)
    return pv_study(table.to_csv().encode(), {"pv": None, "wind": TURBINE} | values)


@pytest.mark.parametrize(("altitude_m", "corrected"), [(0, False), (0, True), (2137, True)])
def test_a_measured_year_agrees_with_windpowerlib(altitude_m, corrected):
    from windpowerlib import density, power_output, wind_speed

    year = pd.read_csv(shared("load/ouessant-2016.csv"), skiprows=1)[:8760]
    values = {"wind.curve": "table", "wind.table_m_s": SPEEDS, "wind.table_kw": KW}
    values |= {"wind.correct_density": corrected, "site.altitude_m": altitude_m}
    ours = evaluate(wind_study(year["Wind"].to_numpy(), values, year["Temp"].to_numpy()))

    at_hub = wind_speed.hellman(year["Wind"], 10, 60, hellman_exponent=0.143)
    pressure_pa = 101_325 * (1 - 0.0065 * altitude_m / 288.15) ** 5.2559
    air = density.ideal_gas(pressure_pa, 0, 60, year["Temp"] + 273.15)
    theirs = power_output.power_curve(at_hub, pd.Series(SPEEDS), pd.Series(KW), air, corrected)
    # Its correction moves the cut-out speed too, which a turbine's controller does not.
    expected = theirs[at_hub <= 25].sum()
    assert ours.annual_energy_kwh["wind"] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("curve", "speed", "share"),
    [
        ("cubic", 7, (343 - 27) / (1331 - 27)),
        ("linear", 7, 0.5),
        ("cubic", 12, 1),
        ("linear", 26, 0),
    ],
)
def test_the_papers_curves_by_hand(curve, speed, share):
    values = {"wind.curve": curve, "wind.hub_height_m": 10, "wind.correct_density": False}
    design = evaluate(wind_study(speed + 1e-9 * (np.arange(8760) % 2), values))
    assert design.capacity_factor["wind"] == pytest.approx(share)


def test_shear_and_density_match_their_tables():
    assert justus_exponent(np.array(np.e), 10) == pytest.approx(0.282)
    # The standard atmosphere at sea level and at 2,000 m.
    assert air_density_kg_m3(0, np.array(15.0)) == pytest.approx(1.225, rel=1e-3)
    assert air_density_kg_m3(2000, np.array(2.0)) == pytest.approx(1.0066, rel=1e-3)


def test_synthetic_wind_has_its_means_its_spread_its_daily_pattern_and_lasting_calms():
    site = {"site": {"latitude": 10, "longitude": 0}, "wind": TURBINE}
    weather = {"monthly_ghi_kwh_m2_day": [5] * 12, "monthly_wind_m_s": MONTHS, "wind_peak_hour": 4}
    study = load_study_of(site | {"weather": weather})
    speeds = weather_data(study).series["wind_m_s"]
    assert monthly_mean(by_day(speeds).mean(axis=(0, -1))) == pytest.approx(MONTHS)
    assert by_day(speeds).mean(axis=(0, 1)).argmax() in (3, 4, 5)

    steady = weather_data(changed(study, {"weather.monthly_wind_m_s": [6] * 12}))
    speeds = steady.series["wind_m_s"].ravel()
    assert stats.weibull_min.fit(speeds[::7], floc=0)[0] == pytest.approx(2, abs=0.1)
    calm = speeds < 3
    # Drawn alone, a calm hour would follow a calm one as often as any hour does: one in six.
    assert calm[1:][calm[:-1]].mean() > 0.7


def test_turbines_without_any_wind_say_what_to_give():
    study = pv_study(clear_sky().to_csv().encode(), {"wind": TURBINE})
    with pytest.raises(InputError, match="monthly_wind_m_s: wind turbines need a wind speed"):
        evaluate(study)


STEADY = {"wind.hub_height_m": 10, "wind.correct_density": False}


@pytest.mark.parametrize(("cut_out_m_s", "kwh"), [(25, 547_500), (14, 328_500)])
def test_a_table_holds_its_last_power_up_to_the_cut_out(cut_out_m_s, kwh):
    """Six hours a day at 100 kW, and eighteen at 50."""
    table = {"wind.curve": "table", "wind.table_m_s": [3, 12, 14], "wind.table_kw": [0, 100, 100]}
    values = STEADY | table | {"wind.rated_kw": 100, "wind.cut_out_m_s": cut_out_m_s}
    design = evaluate(wind_study(np.tile([16] * 6 + [7.5] * 18, 365), values))
    assert design.annual_energy_kwh["wind"] == pytest.approx(kwh)
    assert any("40 % of the energy" in w for w in design.warnings) == (cut_out_m_s == 25)


def test_wind_of_no_stated_height_says_what_was_assumed_and_what_it_is_worth():
    data = clear_sky().assign(windspeed=np.tile([6.9, 7.1], 4380)).to_csv().encode()
    values = {"pv": None, "wind": TURBINE, "wind.curve": "linear", "wind.correct_density": False}
    (warning,) = evaluate(pv_study(data, values)).warnings
    # (7 × 6^0.143 − 3) / 8, and (7 − 3) / 8.
    assert all(text in warning for text in ("10 m", "0.76", "0.50", "weather.wind_height_m"))
    assert not evaluate(pv_study(data, values | {"weather.wind_height_m": 10})).warnings
    assert not evaluate(pv_study(data)).warnings


def test_wind_near_the_ground_gets_a_warning_whose_remedy_works():
    data = clear_sky().assign(wind_speed_2m=np.tile([0.8, 1.0], 4380)).to_csv().encode()
    study = pv_study(data, {"pv": None, "wind": TURBINE})
    assert any("2 m above" in w and "monthly_wind_m_s" in w for w in evaluate(study).warnings)
    typed = weather_data(changed(study, {"weather.monthly_wind_m_s": [6] * 12}))
    assert (typed.series["wind_m_s"].mean(), typed.wind_height_m) == pytest.approx((6, 10))


def test_daily_wind_keeps_its_means_and_yields_as_its_hours_do():
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    hours = pvlib.iotools.read_tmy3(path)[0]["wind_speed"].to_numpy()
    days = pd.DataFrame(
        {"ghi (W/m2)": 60.0, "wind_speed_10m": by_day(hours).mean(axis=1), "temp_air": 15.0},
        pd.date_range("2019", periods=365, name="date"),
    )
    study = pv_study(days.to_csv().encode(), {"pv": None, "wind": TURBINE})
    made = weather_data(study).series["wind_m_s"][0]
    assert by_day(made).mean(axis=1) == pytest.approx(days["wind_speed_10m"].to_numpy())
    real_kwh = evaluate(wind_study(hours, {})).annual_energy_kwh["wind"]
    assert evaluate(study).annual_energy_kwh["wind"] == pytest.approx(real_kwh, rel=0.08)
