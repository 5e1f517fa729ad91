"""Ask a public service for weather or flow. Call it only when the user asks.

pvlib's own calls hide a reply's status and headers, which a retry needs.
"""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from datetime import date, timedelta
from email.utils import parsedate_to_datetime
from threading import Thread
from typing import Any, Literal, TypeAlias, TypeVar

import requests

from hybrid_core.common.errors import InputError, counted
from hybrid_core.inputs.readers import read_record
from hybrid_core.inputs.readers.reading import Reading
from hybrid_core.inputs.readers.rewritten import as_delimited
from hybrid_core.study.files import DataFile
from hybrid_core.study.read_options import WeatherOptions

Service: TypeAlias = Literal["pvgis", "nasa-power"]
T = TypeVar("T")

PVGIS_URL = "https://re.jrc.ec.europa.eu/api/v5_3/"
NASA_POWER_URL = "https://power.larc.nasa.gov/api/temporal/hourly/point"
OPEN_METEO_URL = "https://flood-api.open-meteo.com/v1/flood"
TIMEOUT_S = 60.0
"""For all tries together."""
PAUSES_S = (1.0, 3.0)
"""Before each retry, unless the service asks for longer."""

_LONGEST_PAUSE_S = 15
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504, 529)
_NASA_POWER_YEARS = 5
"""Its users report that a longer span of hourly JSON is refused."""
_NASA_POWER_DELAY = timedelta(days=270)
"""Its hourly irradiance is published some months late."""
_SERVICES = {
    "pvgis": ("PVGIS", "weather"),
    "nasa-power": ("NASA POWER", "weather"),
    "open-meteo": ("Open-Meteo", "flow"),
}
"""Each one's title, and what it gives."""


def fetch_weather(service: Service, latitude: float, longitude: float) -> DataFile:
    """A typical year from PVGIS, or five recent years from NASA POWER, as a CSV file."""
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError(
            f"Latitude {latitude:g}, longitude {longitude:g} is not a position. "
            "Give a latitude within ±90° and a longitude within ±180°."
        )
    name = f"{service}_{latitude:.3f}_{longitude:.3f}.csv"

    def read(reply: str) -> DataFile:
        text = as_delimited(reply, Reading(name, "weather", WeatherOptions()))
        source = "Source: PVGIS 5.3 typical year, European Commission Joint Research Centre\n"
        file = DataFile(name, (source + text if service == "pvgis" else text).encode())
        read_record(file, "weather")
        return file

    return ask(service, *_request(service, latitude, longitude), read)


def ask(service: str, url: str, query: dict[str, Any], read: Callable[[str], T]) -> T:
    """The reply as `read` makes it out. Any failure, or its ValueError, becomes an InputError."""
    title, kind = _SERVICES[service]
    try:
        reply = _in_time(lambda: _get(url, query))
        reply.raise_for_status()
        return read(reply.content.decode())
    except (OSError, ValueError) as error:
        raise InputError(
            f"{title} {_fault(error, kind)}, or download a {kind} file yourself and upload it."
        ) from error


def _request(service: Service, latitude: float, longitude: float) -> tuple[str, dict[str, Any]]:
    if service == "pvgis":
        return PVGIS_URL + "tmy", {"lat": latitude, "lon": longitude, "outputformat": "json"}
    last_year = (date.today() - _NASA_POWER_DELAY).year - 1
    return NASA_POWER_URL, {
        "latitude": latitude,
        "longitude": longitude,
        "start": f"{last_year - _NASA_POWER_YEARS + 1}0101",
        "end": f"{last_year}1231",
        "parameters": "ALLSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DNI,ALLSKY_SFC_SW_DIFF,T2M,WS50M",
        "community": "re",
        "format": "json",
        "time-standard": "utc",
    }


def _get(url: str, query: dict[str, Any]) -> requests.Response:
    """The last reply, after a few tries if the service is busy."""
    deadline = time.monotonic() + TIMEOUT_S
    reply = requests.get(url, query, timeout=TIMEOUT_S)
    for usual_s in PAUSES_S:
        pause_s = max(usual_s, _asked_wait_s(reply))
        too_long = pause_s > min(_LONGEST_PAUSE_S, deadline - time.monotonic())
        if reply.status_code not in _PASSING_STATUSES or too_long:
            break
        time.sleep(pause_s)
        reply = requests.get(url, query, timeout=TIMEOUT_S)
    return reply


def _asked_wait_s(reply: requests.Response) -> float:
    """Retry-After holds seconds or a date."""
    asked = reply.headers.get("Retry-After", "").strip()
    with suppress(ValueError, OverflowError):
        if asked.isdecimal():
            return float(int(asked))
        return parsedate_to_datetime(asked).timestamp() - time.time()
    return 0


def _in_time(download: Callable[[], requests.Response]) -> requests.Response:
    """A socket's own timeout does not bound a slow reply."""
    result: Future[requests.Response] = Future()

    def run() -> None:
        try:
            result.set_result(download())
        except Exception as error:
            result.set_exception(error)

    # A daemon, so that a request that hangs cannot keep the program from ending.
    Thread(target=run, daemon=True).start()
    return result.result(TIMEOUT_S)


def _fault(error: Exception, kind: str) -> str:
    """What happened and what to do, to follow the service's name."""
    kinds = requests.exceptions
    if isinstance(error, kinds.HTTPError) and error.response is not None:
        return _refusal(
            error.response, "try the other service" if kind == "weather" else "type the flows"
        )
    if isinstance(error, TimeoutError | kinds.Timeout):
        return f"did not answer within {TIMEOUT_S:g} seconds. Try again later"
    if isinstance(error, kinds.SSLError):
        return (
            "could not be reached securely (TLS failed). Check this computer's clock. If your "
            "network inspects traffic, set REQUESTS_CA_BUNDLE to its certificate file"
        )
    if isinstance(error, kinds.ProxyError):
        return "could not be reached through this computer's proxy. Check the proxy's settings"
    # urllib3 gives a `reason` only if it never connected.
    if isinstance(error, kinds.ConnectionError) and any(hasattr(a, "reason") for a in error.args):
        return "could not be reached, so this computer may be offline. Check the connection"
    if isinstance(error, kinds.ConnectionError | kinds.ChunkedEncodingError):
        return "broke off before its answer was complete. Try again"
    return f"answered, but not with usable {kind}. Try again later"


def _refusal(reply: requests.Response, instead: str) -> str:
    status, minutes = f"HTTP status {reply.status_code}", math.ceil(_asked_wait_s(reply) / 60)
    when = f"in {counted(minutes, 'minute')}" if minutes > 0 else "later"
    retry = f"Try again {when}, {instead}"
    if reply.status_code == 429:
        return f"has had too many requests from this network ({status}). {retry}"
    if reply.status_code >= 500 or reply.status_code in _PASSING_STATUSES:
        return f"is down or overloaded ({status}). {retry}"
    if reply.status_code in (400, 422):
        reason = _reason(reply) or status
        return f"refused the request: {reason}. Check the position, {instead}"
    return f"is blocked from this network, or has moved ({status}). {instead.capitalize()}"


def _reason(reply: requests.Response) -> str:
    """The service's own words, if it gave any."""
    try:
        body = reply.json()
        said = next(
            filter(None, map(body.get, ("message", "messages", "reason", "detail", "header"))), ""
        )
    except (ValueError, AttributeError):
        return ""
    parts = said if isinstance(said, list) else [said]
    text = " ".join(str(p.get("msg", p) if isinstance(p, dict) else p) for p in parts)
    return text[:300].rstrip(". ")
