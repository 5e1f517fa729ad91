"""Fetching weather, against a loopback stand-in for the two services."""

import socket
import time
from email.utils import formatdate
from types import SimpleNamespace

import pytest

from hybrid_core.common.errors import InputError
from hybrid_core.inputs import fetch
from hybrid_core.inputs.readers import read_record
from tests.inputs.stand_in import DROP, HANG, addresses, serving

SERVICES = ["pvgis", "nasa-power"]


def aim_at(origin, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name, url in addresses(origin).items():
        monkeypatch.setattr(fetch, name, url)


@pytest.fixture(autouse=True)
def stand_in(monkeypatch):
    with serving() as state:
        aim_at(state.origin, monkeypatch)
        state.pauses = []
        clock = SimpleNamespace(**vars(time) | {"sleep": state.pauses.append})
        monkeypatch.setattr(fetch, "time", clock)
        yield state


@pytest.mark.parametrize(
    ("service", "form", "sun_offset_s", "years"),
    [("pvgis", "PVGIS TMY", 900, 1), ("nasa-power", "NASA POWER", None, 5)],
)
def test_fetched_file_reads_with_its_position(service, form, sun_offset_s, years):
    record = read_record(fetch.fetch_weather(service, -1.545, 31.111), "weather")
    assert (record.format, record.utc_offset_h, record.sun_offset_s) == (form, 0, sun_offset_s)
    assert (record.latitude, record.longitude, record.altitude_m) == (-1.545, 31.111, 964)
    assert len(record.table) // 8760 == years
    assert list(record.values) == list(50 * record.table.index.hour)
    assert record.table.temp_c.mean() == 21.5
    if service == "nasa-power":
        assert (record.wind_height_m, record.table.wind_m_s.mean()) == (50, 6.5)


@pytest.mark.parametrize(
    ("service", "reply", "cause", "tries"),
    [
        ("pvgis", (400, {"message": "That is at sea."}), "request: That is at sea. Check the", 1),
        ("pvgis", (429, {"message": "Slow down"}), "too many requests .*429", 3),
        ("pvgis", (529, "Overloaded"), "down or overloaded .*529", 3),
        ("pvgis", (403, "<html>No</html>"), "blocked .*403", 1),
        ("pvgis", (200, {"outputs": {}}), "not with usable weather", 1),
        ("pvgis", (200, "<html>Sign in</html>"), "not with usable weather", 1),
        ("pvgis", DROP, "broke off", 1),
        ("pvgis", (200, "{", ("Content-Length", "9")), "broke off", 1),
        ("nasa-power", (422, {"header": "Failed", "messages": ["Bad period."]}), "Bad period.", 1),
        ("nasa-power", (422, {"detail": [{"msg": "Out of range"}]}), "Out of range", 1),
        ("nasa-power", (503, "<html>Down</html>", ("Retry-After", "?")), "down .*again later", 3),
        ("nasa-power", (429, "", ("Retry-After", "600")), "again in 10 minutes", 1),
    ],
)
def test_each_refusal_gets_its_cause(stand_in, service, reply, cause, tries):
    stand_in.faults = [reply] * 9
    with pytest.raises(InputError, match=cause) as fault:
        fetch.fetch_weather(service, 0, 0)
    assert len(stand_in.asked) == tries
    assert ("position" in str(fault.value)) == (reply[0] in (400, 422))


def test_a_retry_waits_as_long_as_it_is_asked_to(stand_in):
    fetch.time.time = lambda: 1e9
    in_nine_seconds = formatdate(1e9 + 9, usegmt=True)
    stand_in.faults = [(429, "", ("Retry-After", "7")), (503, "", ("Retry-After", in_nine_seconds))]
    assert fetch.fetch_weather("pvgis", 0, 0).name == "pvgis_0.000_0.000.csv"
    assert stand_in.pauses == [7, 9]


def test_silent_service_times_out(stand_in, monkeypatch):
    stand_in.faults = [HANG]
    monkeypatch.setattr(fetch, "TIMEOUT_S", 0.2)
    with pytest.raises(InputError, match="did not answer within"):
        fetch.fetch_weather("nasa-power", 0, 0)


def test_a_tls_failure_is_not_called_offline(stand_in, monkeypatch):
    aim_at(stand_in.origin.replace("http:", "https:"), monkeypatch)
    with pytest.raises(InputError, match="TLS failed"):
        fetch.fetch_weather("pvgis", 0, 0)


@pytest.mark.parametrize("service", SERVICES)
def test_offline(service, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        aim_at(f"http://127.0.0.1:{deaf.getsockname()[1]}", monkeypatch)
        with pytest.raises(InputError, match="may be offline"):
            fetch.fetch_weather(service, 0, 0)


def test_position_off_the_globe():
    with pytest.raises(InputError, match="not a position"):
        fetch.fetch_weather("pvgis", 95, float("nan"))
