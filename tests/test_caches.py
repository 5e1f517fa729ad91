import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import numpy as np
import pandas as pd
import pytest

from hybrid_core import optimise
from hybrid_core.common.cache import Cache
from hybrid_core.inputs.load import load_data
from hybrid_core.inputs.sources import study_record
from hybrid_core.simulation.plant import build_plant
from tests.engines.cascade.cases import ALONE_PROFIT, one_dam
from tests.support import SUNNY, hydro_study, load_study_of


def test_editing_a_cascades_result_cannot_change_the_next():
    result = optimise(one_dam(), preview=True)
    plan = result.plan
    for values in (plan.runs[0].export_mw, plan.sizes.firm_mw, plan.problem.weights):
        with pytest.raises(ValueError, match="read-only"):
            values *= 0
    before = result.to_dict()
    for shared in (plan.sizes.built, plan.energy_mwh):
        with pytest.raises(TypeError, match="read-only"):
            shared["hydro"] = 0
    result.hourly.iloc[:, -1] = 0
    again = optimise(one_dam(), preview=True)
    assert again.to_dict() | {"seconds": 0} == before | {"seconds": 0}
    assert again.profit_per_year == pytest.approx(ALONE_PROFIT, rel=1e-4)


def test_the_inputs_of_the_other_engines_are_read_only():
    study = hydro_study(values=SUNNY)
    plant, load = build_plant(study), load_data(load_study_of({"diesel.rated_kw": 1}))
    for values in (plant.lives.flow_m3s, plant.profiles["pv"], load.total_kw):
        assert not values.flags.writeable
    table = study_record(study, "river").table
    table.iloc[0, 0] = 99
    table["flow_m3s"] *= 2
    assert (study_record(study, "river").values == 2).all()


def test_a_table_is_each_callers_own():
    cache = Cache(1)
    table = cache.get("k", lambda: pd.DataFrame({"a": [1]}))
    table.loc[0, "a"] = 5
    assert cache.get("k", pd.DataFrame).loc[0, "a"] == 1


def test_a_copy_of_a_cached_value_may_be_edited():
    value = Cache(1).get("k", lambda: {"rows": [np.ones(2)]})
    with pytest.raises(TypeError, match="read-only"):
        value["rows"].append(1)
    for twin in (copy.deepcopy(value), pickle.loads(pickle.dumps(value, protocol=4))):
        twin["rows"][0][0] = 7
        twin["rows"].append(1)
    assert value["rows"][0].tolist() == [1, 1]


@pytest.mark.parametrize("failures", [0, 2])
def test_nine_who_miss_one_key_build_it_once_and_a_failure_is_only_the_builders(failures):
    cache, builds, together = Cache(1), [], Barrier(9)

    def build():
        builds.append(1)
        Event().wait(0.05)
        # Meanwhile, another key is served.
        assert other.submit(cache.get, f"other {len(builds)}", int).result(30) == 0
        if len(builds) <= failures:
            raise KeyError
        return 42

    def visit():
        together.wait(30)
        return cache.get("k", build)

    with ThreadPoolExecutor(9) as pool, ThreadPoolExecutor(1) as other:
        visits = [pool.submit(visit) for _ in range(9)]
        assert (
            sum(each.exception(30) is None and each.result() == 42 for each in visits)
            == 9 - failures
        )
    assert len(builds) == 1 + failures
