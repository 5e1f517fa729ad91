import numpy as np
import pandas as pd
import pytest

from hybrid_core import InputError
from hybrid_core.inputs.load import load_data
from hybrid_core.study.appliance import hourly_chances
from hybrid_core.study.files import DataFile
from tests.support import load_study_of, shared

LIGHTS = {"count": 2.5, "power_w": 10, "use": "18-22: 0.8, 22-2: 10 %"}
MILL = {"power_w": 1000, "use": "8-9: 1", "days": [6, 7]}


def built(values=None, appliances=(LIGHTS,)):
    users = [{"name": "Homes", "count": 400, "appliances": list(appliances)}]
    users.append({"name": "Mill", "appliances": [MILL]})
    return load_data(load_study_of({"diesel.rated_kw": 1, "load.users": users} | (values or {})))


def from_file(content, values=None):
    values = {"diesel.rated_kw": 1, "load.file": "load.csv"} | (values or {})
    return load_data(load_study_of(values, files={"load": DataFile("load.csv", content)}))


def test_a_built_load_has_the_binomial_mean_and_spread():
    homes_kw = built().by_user_kw["Homes"].reshape(365, 24)
    assert homes_kw[:, 18:22].mean() == pytest.approx(8, rel=0.002)
    assert homes_kw[:, 18:22].std() == pytest.approx(0.01 * np.sqrt(1000 * 0.8 * 0.2), rel=0.06)
    assert homes_kw[:, [22, 23, 0, 1]].mean() == pytest.approx(1, rel=0.01)
    assert not homes_kw[:, 2:18].any()
    assert built().by_user_kw["Mill"].sum() == 104  # the weekend days of a year from a Monday


def test_it_repeats_from_its_seed_and_an_edit_leaves_the_rest_alone():
    first = built().by_user_kw["Homes"]
    assert (built({"load.seed": 2}).by_user_kw["Homes"] != first).any()
    added = built(appliances=(LIGHTS, MILL)).by_user_kw["Homes"] - first
    assert set(added.round(9)) == {0, 400}


@pytest.mark.parametrize(
    ("use", "message"),
    [
        ("evening", "not understood"),
        ("18-30: 1", "no span"),
        ("1-2: 80", "no chance"),
        ("", "empty"),
    ],
)
def test_hours_of_use_that_make_no_sense_name_their_row(use, message):
    with pytest.raises(InputError, match=rf"load.users\[1\].appliances\[1\].use: .*{message}"):
        built(appliances=[LIGHTS | {"use": use}])


def test_hours_may_be_written_loosely():
    assert hourly_chances("0–24: 0,5; 3-4:100%")[2:5] == [0.5, 1, 0.5]


def test_a_measured_year_keeps_its_energy():
    path = shared("load/ouessant-2016.csv")
    load = from_file(path.read_bytes(), {"load.column": "Load", "load.unit": "kW"})
    assert load.total_kw.mean() == pytest.approx(
        pd.read_csv(path, skiprows=1)["Load"].mean(), rel=1e-3
    )
    assert not load.synthetic


def test_a_finer_step_shows_the_peaks_that_an_hour_hides():
    times = pd.date_range("2019", periods=8760 * 4, freq="15min")
    content = pd.DataFrame({"time": times, "load_kw": np.tile([1, 1, 1, 9], 8760)}).to_csv(
        index=False
    )
    hourly, fine = (from_file(content.encode(), {"dispatch.step_minutes": m}) for m in (60, 15))
    assert (hourly.total_kw.max(), fine.total_kw.max()) == pytest.approx((3, 9))


def test_no_name_and_no_order_of_users_changes_the_load():
    def total_kw(*users):
        return built({"load.users": list(users)}).total_kw

    homes = {"name": "Homes", "count": 40, "appliances": [LIGHTS]}
    mill = {"name": "Mill", "appliances": [MILL | {"use": "8-17: 0.5"}]}
    renamed = homes | {"name": "Casas", "appliances": [LIGHTS | {"name": "Luz"}]}
    assert (total_kw(homes, mill) == total_kw(mill, renamed)).all()
    # Two types with the same habits do not switch on in step.
    twins = built({"load.users": [homes, renamed]}).by_user_kw
    evenings = [kw.reshape(365, 24)[:, 18:22].ravel() for kw in twins.values()]
    assert abs(np.corrcoef(evenings)[0, 1]) < 0.1
