"""Formats that are not delimited text, rewritten as the nearest one that is."""

import json
import re
from typing import Any

import pandas as pd

from hybrid_core.inputs.readers.reading import Reading

_TMY2_SITE = re.compile(
    r" ?\d{5} .{0,30}? (-?\d\d?) ([NS]) +(\d+) +(\d+) ([EW]) +(\d+) +(\d+) +(-?\d+) *\n"
)
# Each field's place in the line, and what its whole number is divided by.
_TMY2_FIELDS = {
    "Month": (3, 5, 1),
    "Day": (5, 7, 1),
    "Hour": (7, 9, 1),
    "GHI (Wh/m2)": (17, 21, 1),
    "DNI (Wh/m2)": (23, 27, 1),
    "DHI (Wh/m2)": (29, 33, 1),
    "Dry bulb (C)": (67, 71, 10),
    "Wind speed (m/s)": (95, 98, 10),
}
_MAX_KEYS = 30


def as_delimited(text: str, reading: Reading) -> str:
    """TMY2 and JSON as CSV. Any other text is returned as it is."""
    if site := _TMY2_SITE.match(text):
        return _tmy2(text, site, reading)
    if not re.match(r'\s*(\{\s*["}]|\[\s*[{\["\d])', text[:200]):
        return text
    reading.check_shape(text.count("{"), 1)
    try:
        document = json.loads(text)
        return _pvgis(document) if "outputs" in document else _nasa_power(document)
    except json.JSONDecodeError as error:
        raise reading.error(
            f"its JSON is broken or cut short at character {error.pos:,}. Download it again."
        ) from error
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise reading.error(
            "it is JSON, but not weather from PVGIS or NASA POWER. Save the data as CSV."
        ) from error


def _pvgis(document: dict[str, Any]) -> str:
    """Rows with a time column, under the facts that PVGIS gives of a site."""
    outputs, site = document["outputs"], dict(document["inputs"]["location"])
    for mounting, plane in document["inputs"].get("mounting_system", {}).items():
        site |= {"mounting": mounting} | {k: plane[k]["value"] for k in ("slope", "azimuth")}
    hours = outputs.get("tmy_hourly") or outputs["hourly"]
    # The first row's keys only, so that stray ones cannot make the table huge.
    rows = pd.DataFrame(hours, columns=list(hours[0])[:_MAX_KEYS])
    facts = [f"{name}: {value}\n" for name, value in site.items() if value is not None]
    return "".join(facts) + rows.to_csv(index=False, lineterminator="\n")


def _nasa_power(document: dict[str, Any]) -> str:
    """Rows indexed by time, under the header of NASA POWER's own CSV files."""
    longitude, latitude, altitude = document["geometry"]["coordinates"]
    series = document["properties"]["parameter"]
    # Monthly data has the year's mean as a thirteenth month.
    times = [t for t in next(iter(series.values())) if not re.fullmatch(r"\d{4}13|ANN", t)]
    rows = pd.DataFrame({name: series[name] for name in list(series)[:_MAX_KEYS]}, index=times)
    legend = [
        f"{name} {about.get('longname', name)} ({about['units']})"
        for name, about in document["parameters"].items()
    ]
    header = [
        "-BEGIN HEADER-",
        f"NASA/POWER data in {document['header'].get('time_standard')}",
        f"Location: Latitude {latitude} Longitude {longitude}",
        f"Elevation = {altitude} meters",
        *legend,
        "-END HEADER-",
    ]
    return "\n".join([*header, rows.to_csv(index_label="time", lineterminator="\n")])


def _tmy2(text: str, site: re.Match[str], reading: Reading) -> str:
    """pvlib's reader of this format takes only a path."""
    reading.check_shape(text.count("\n"), len(_TMY2_FIELDS) * 10)
    latitude = (int(site[3]) + int(site[4]) / 60) * (1 if site[2] == "N" else -1)
    longitude = (int(site[6]) + int(site[7]) / 60) * (1 if site[5] == "E" else -1)
    lines = pd.Series(text.split("\n")[1:], dtype="str")
    lines = lines[lines.str.strip() != ""]
    rows = {}
    for name, (start, end, divisor) in _TMY2_FIELDS.items():
        cells = lines.str[start:end].str.strip()
        if (bad := ~cells.str.fullmatch("-?[0-9]+")).any():
            fault = f'the TMY2 field "{name}" is not a number. Download the file again.'
            raise reading.error(fault, bad.idxmax() + 2)
        rows[name] = (cells.astype(int) / divisor).mask(cells == "9" * (end - start))
    facts = f"TMY2 {site[1]} {latitude:.4f} {longitude:.4f} {site[8]}\n"
    return facts + pd.DataFrame(rows).to_csv(index=False, lineterminator="\n", float_format="%g")
