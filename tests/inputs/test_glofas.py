"""Modelled flow, from a loopback stand-in."""

import math

import pytest

from hybrid_core.common.errors import InputError
from hybrid_core.inputs import fetch, glofas
from hybrid_core.inputs.readers import read_record
from tests.inputs.stand_in import addresses, serving


@pytest.fixture
def service(monkeypatch):
    with serving() as state:
        for name, value in (addresses(state.origin) | {"PAUSES_S": (0, 0)}).items():
            monkeypatch.setattr(fetch, name, value)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield state


def test_the_neighbours_show_the_river_one_cell_west(service):
    cells = glofas.cells_around(1.545, 31.111)
    assert (cells[0][:2], cells[12][:2]) == ((1.625, 31.025), (1.525, 31.125))
    assert [cell.mean_m3s for cell in cells[10:14]] == pytest.approx([0.5, 40, 0.5, 0.5])
    assert math.isnan(cells[14].mean_m3s) and len(service.asked) == 1


def test_the_chosen_cell_is_a_file_that_reads_and_credits_its_source(service):
    file = glofas.fetch_flow(glofas.Cell(1.525, 31.075, 40))
    record = read_record(file, "flow")
    assert (len(record.values), record.values.mean()) == (7305, pytest.approx(40, abs=0.01))
    assert b"CC BY 4.0" in file.content and not record.warnings


def test_cells_stay_on_the_globe(service):
    cells = glofas.cells_around(90, -180)
    assert all(abs(cell.latitude) < 90 and abs(cell.longitude) < 180 for cell in cells)


def test_a_busy_service_is_asked_again(service):
    service.faults = [(429, ""), (503, "")]
    assert len(glofas.cells_around(1.545, 31.111)) == 25


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        ([(429, "")] * 3, "Open-Meteo has had too many requests.*type the flows"),
        ([(400, {"error": True, "reason": "No data here"})], "refused the request: No data here"),
        ([(200, "<html>")], "not with usable flow"),
        ([(200, [])], "not with usable flow"),
        ([(200, [{"daily": 3}] * 25)], "not with usable flow"),
    ],
)
def test_failures_say_what_to_do(service, faults, message):
    service.faults = faults
    with pytest.raises(InputError, match=message):
        glofas.cells_around(1.545, 31.111)


def test_the_sea_has_no_river(service):
    with pytest.raises(InputError, match="no river within 10 km"):
        glofas.cells_around(0, 60)
