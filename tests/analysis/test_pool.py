import sys
from itertools import count

import psutil
import pytest

from hybrid_core import InputError
from hybrid_core.analysis import cluster
from hybrid_core.analysis.pool import run_each
from tests.analysis.pool_work import hang, square
from tests.clusters import wait_until

pytestmark = pytest.mark.slow


def test_one_process_is_this_one_and_draws_an_item_at_a_time():
    numbers = count(2)
    runs = run_each(lambda number: -number, numbers, processes=1)
    assert [next(runs), next(runs), next(numbers)] == [(0, -2), (1, -3), 4]


def test_an_item_that_kills_its_process_spoils_no_other():
    found = dict(run_each(square, [2, 13, 3, 4], processes=2, if_lost=str))
    assert found == {0: 4, 1: "13", 2: 9, 3: 16}


def test_closing_stops_the_work_in_hand_and_draws_no_more(tmp_path):
    note = tmp_path / "pid"
    items = iter([note, None, tmp_path / "next", "never drawn"])
    runs = run_each(hang, items, processes=2)
    assert next(runs) == (1, None)
    wait_until(lambda: note.exists() and note.read_text())
    runs.close()
    assert not psutil.pid_exists(int(note.read_text()))
    assert list(items) == ["never drawn"]


def test_a_missing_dask_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install .hybrid-planner\[cluster\]"):
        list(run_each(square, [1], scheduler="unused"))


def test_a_worker_of_another_version_refuses_the_work():
    with pytest.raises(InputError, match="another version"):
        cluster._work("the checksum of other source", b"")


@pytest.mark.parametrize("address", ["", "http://127.0.0.1:1", "127.0.0.1", "127.0.0.1:99999"])
def test_what_is_no_address_is_refused_before_dask_sees_it(address, monkeypatch):
    monkeypatch.setattr("distributed.Client", None)
    with pytest.raises(InputError, match="such as tcp://"):
        list(run_each(square, [1], scheduler=address))
