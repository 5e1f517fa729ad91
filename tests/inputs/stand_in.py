"""A loopback stand-in for PVGIS, NASA POWER and Open-Meteo."""

import json
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

HANG, DROP = "hang", "drop"


def pvgis_reply(query):
    hours = pd.date_range("2001-01-01", periods=8760, freq="h")
    rows = [
        {"time(UTC)": f"{2005 + 5 * t.month % 12}{t:%m%d:%H%M}", "T2m": 21.5, "G(h)": 50 * t.hour}
        for t in hours
    ]
    site = {"latitude": float(query["lat"]), "longitude": float(query["lon"]), "elevation": 964}
    return {
        "inputs": {"location": site | {"irradiance_time_offset": 0.25}},
        "outputs": {"months_selected": [], "tmy_hourly": rows},
        "meta": {"inputs": {}},
    }


def nasa_power_reply(query):
    hours = pd.date_range(query["start"], query["end"] + " 23:00", freq="h")
    ghi = dict(zip(hours.strftime("%Y%m%d%H"), (50.0 * hours.hour).tolist(), strict=True))
    series = {"ALLSKY_SFC_SW_DWN": ghi, "T2M": dict.fromkeys(ghi, 21.5) | {min(ghi): -999.0}}
    if "WS50M" in query["parameters"]:
        series["WS50M"] = dict.fromkeys(ghi, 6.5)
    return {
        "geometry": {"coordinates": [float(query["longitude"]), float(query["latitude"]), 964]},
        "properties": {"parameter": series},
        "header": {"fill_value": -999.0, "time_standard": query["time-standard"].upper()},
        "parameters": {
            "ALLSKY_SFC_SW_DWN": {"units": "Wh/m^2", "longname": "Irradiance"},
            "T2M": {"units": "C", "longname": "Temperature"},
            "WS50M": {"units": "m/s", "longname": "Wind Speed at 50 Meters"},
        },
        "times": {},
    }


def flood_reply(query):
    """A river of 40 m³/s runs down the cells at 31.075° E, and the sea lies east of 31.2° E."""
    days = pd.date_range(query["start_date"], query["end_date"])

    def cell(latitude, longitude):
        mean = 40 if longitude == 31.075 else 0.5
        flows = [None if longitude > 31.2 else mean * (0.5 + n % 2) for n in range(len(days))]
        daily = {"time": days.strftime("%Y-%m-%d").tolist(), "river_discharge": flows}
        return {"latitude": latitude, "longitude": longitude, "daily": daily}

    axes = (map(float, query[axis].split(",")) for axis in ("latitude", "longitude"))
    cells = list(map(cell, *axes))
    return cells if len(cells) > 1 else cells[0]


def addresses(origin):
    """What to set in `fetch`, so that it asks nobody else."""
    return {
        "PVGIS_URL": f"{origin}/pvgis/",
        "NASA_POWER_URL": f"{origin}/power",
        "OPEN_METEO_URL": f"{origin}/flood",
    }


@contextmanager
def serving():
    """Each of `faults` answers one request: HANG, DROP, or a status, a body and any headers."""
    state, over = SimpleNamespace(faults=[], asked=[]), Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            query = dict(parse_qsl(url.query))
            state.asked.append((url.path, query))
            answer = {"/pvgis/tmy": pvgis_reply, "/power": nasa_power_reply, "/flood": flood_reply}[
                url.path
            ]
            reply = state.faults.pop(0) if state.faults else (200, answer(query))
            if reply == HANG:
                over.wait(60)
            if reply in (HANG, DROP):
                return
            status, body, *headers = reply
            self.send_response(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        state.origin = f"http://127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield state
        finally:
            over.set()
            server.shutdown()
