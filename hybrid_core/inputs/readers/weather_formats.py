"""The weather formats: what each lays down about its clock, its units and its site."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from hybrid_core.inputs.readers.agencies import Known
from hybrid_core.inputs.readers.numbers import read_numbers
from hybrid_core.inputs.readers.reading import Format, Reading, Table, words
from hybrid_core.inputs.readers.stated import facts_above, noted_number
from hybrid_core.inputs.readers.wide import stack_wide
from hybrid_core.inputs.record import HOUR_S

_NUMBER = r"(-?\d{1,5}(?:[.,]\d+)?)"
_PVGIS_OFFSET = r"irradiance.time.offset(?: \(h\))?"
# By position: the name, and the code that marks a gap.
_EPW_FIELDS = {
    **{i: (name, None) for i, name in enumerate(("year", "month", "day", "hour", "minute"))},
    6: ("Dry bulb (C)", r"99[.,]90*"),
    13: ("GHI (Wh/m2)", r"9999+([.,]0*)?"),
    14: ("DNI (Wh/m2)", r"9999+([.,]0*)?"),
    15: ("DHI (Wh/m2)", r"9999+([.,]0*)?"),
    21: ("Wind speed (m/s)", r"999([.,]0*)?"),
}


def pvgis(table: Table, reading: Reading) -> Known:
    """Typical years and hourly series. Both are snapshots, stamped in UTC."""
    names = {words(name): name for name in table.names}
    parts = [names[part] for part in ("gb i", "gd i", "gr i") if part in names]
    if not (parts or names.keys() & {"g h", "g i"}) or not names.keys() & {"time", "time utc"}:
        return None
    notes = table.notes
    if re.search(r"(?i)(vertical|inclined|two).axis|slope: *-(?!\d)|azimuth: *-(?!\d)", notes):
        raise reading.error("it is for a tracking plane. Download a fixed plane or a typical year.")
    azimuth_deg = noted_number("azimuth", notes)
    form = _sited(
        notes,
        name="PVGIS TMY" if "g h" in names else "PVGIS hourly",
        instant_s=(noted_number(_PVGIS_OFFSET, notes) or 0) * HOUR_S % HOUR_S,
        time_zone="UTC",
        typical="g h" in names,
        plane_tilt_deg=noted_number("slope", notes),
        plane_azimuth_deg=None if azimuth_deg is None else (azimuth_deg + 180) % 360,
    )
    cells = table.cells
    if len(parts) == 3 and "g i" not in names:
        total = sum(read_numbers(table, part, form, reading) for part in parts)
        names["g i"] = "G(i)"
        cells = cells.assign(**{"G(i)": total}).astype("str").fillna("")
    if form.plane_tilt_deg == 0 and "g i" in names and "g h" not in names:
        cells = cells.rename(columns={names["g i"]: "G(h)", names.get("gd i"): "Gd(h)"})
    return replace(table, cells=cells), form


def nasa_power(table: Table, reading: Reading) -> Known:
    """Units are in the legend. Hours start at their stamp, in UTC or in local solar time."""
    notes = table.notes
    if "nasa/power" not in notes.lower() and "allsky sfc sw dwn" not in map(words, table.names):
        return None
    table = stack_wide(table, Format(), reading)[0]
    legend = dict(re.findall(r"(?m)^(\w+) .*\(([^()\n]+)\)[ ,;]*$", notes.upper()))
    units = {name: legend.get(words(name).upper().replace(" ", "_")) for name in table.names}
    names = {name: f"{name} ({unit.lower()})" for name, unit in units.items() if unit}
    form = _sited(notes, name="NASA POWER", time_label="start")
    form = replace(form, altitude_m=noted_number(r"elevation[^\n=]*=", notes))
    if re.search(r"(?i)\bin utc\b", notes):
        form = replace(form, time_zone="UTC")
    elif re.search(r"(?i)\bin lst\b", notes) and form.longitude is not None:
        # Hourly values are shifted from UTC by whole hours, one for each 15° of longitude.
        form = replace(form, time_zone=f"UTC{round(form.longitude / 15):+d}")
    cells = table.cells.rename(columns=names)
    return replace(table, cells=cells.loc[:, ~cells.columns.duplicated()]), form


def nsrdb(table: Table, reading: Reading) -> Known:
    """NSRDB and SAM: a row of facts above the names, and snapshots if there are minutes."""
    facts = facts_above(table)
    if not facts.keys() & {"time zone", "tz"}:
        return None
    notes = "\n".join(f"{name}: {value}" for name, value in facts.items())
    zone_h = noted_number(r"(?<!local )time zone|\btz", notes)
    source = facts.get("source", "").lower()
    from_nsrdb = "nsrdb" in source
    return table, _sited(
        notes,
        name="NSRDB" if from_nsrdb else "SAM CSV",
        time_zone=None if zone_h is None else f"UTC{zone_h:+g}",
        instant_s=0 if "minute" in map(words, table.names) else None,
        # NASA POWER has wind at several heights, and does not say which it writes here.
        wind_height_m=2 if from_nsrdb else None if "nasa" in source else 10,
    )


def tmy(table: Table, reading: Reading) -> Known:
    """Hours end at their stamp, in local standard time. −9900 marks a gap."""
    if table.notes.startswith("TMY2 "):
        return table, _station("TMY2", table.notes)
    if not {"etr w m 2", "time hh mm"} <= set(map(words, table.names)):
        return None
    form = _station("TMY3", table.notes)
    cells = table.cells.replace("-9900", "")
    return replace(table, cells=cells), replace(form, date_order="month-first")


def epw(table: Table, reading: Reading) -> Known:
    """Hours end at their stamp, in local standard time, except in the files of PVGIS."""
    location = re.search(r"(?im)^location .*", table.notes)
    if not location or "data periods" not in table.notes.lower():
        return None
    fields = {}
    for position, (name, code) in _EPW_FIELDS.items():
        if (cells := table.cells.get(f"column {position + 1}")) is None:
            raise reading.error(f'its EPW rows lack the field "{name}". Download it again.')
        fields[name] = cells.mask(cells.str.fullmatch(code), "") if code else cells
    if fields["minute"].nunique() == 1:
        del fields["minute"]
    form = _station("EPW", location[0])
    offset_h = noted_number(_PVGIS_OFFSET, table.notes)
    if offset_h is not None:
        if form.time_zone != "UTC+0":
            reading.warn(f"it states {form.time_zone}, but PVGIS writes UTC. It was read as UTC.")
        # The offset counts from the end of the hour.
        form = replace(form, name="EPW (PVGIS)", time_zone="UTC", instant_s=offset_h % 1 * HOUR_S)
    return replace(table, cells=table.cells[[]].assign(**fields), named=True), form


def ninja(table: Table, reading: Reading) -> Known:
    """Renewables.ninja: hourly means that start at the stamp in the UTC column."""
    names = set(map(words, table.names))
    notes = table.notes
    if "renewables.ninja" not in notes.lower() and not {"local time", "swgdn"} <= names:
        return None
    if not names & {"swgdn", "irradiance surface", "radiation surface"} and "electricity" in names:
        raise reading.error("it holds a plant's output. Download Renewables.ninja's weather data.")
    is_local = "local" in (reading.options.time_column or "").lower()
    return table, Format(
        "Renewables.ninja",
        time_zone="UTC" if "time" in names and not is_local else None,
        time_label="start",
        latitude=noted_number(r'\blat"', notes),
        longitude=noted_number(r'\blon"', notes),
    )


def open_meteo(table: Table, reading: Reading) -> Known:
    """One offset from UTC holds all year. Radiation is the mean of the hour before its stamp."""
    sun = table.named_like("(shortwave radiation|global tilted irradiance).*")
    named = sun and table.named_like("temperature 2m.*")
    if not named and "utc offset seconds" not in facts_above(table):
        return None
    cells = table.cells
    for time in table.named_like("time"):
        if (hourly := cells[time].str.contains(":")).any():  # a daily table may follow
            cells = cells[hourly].loc[:, (cells[hourly] != "").any()]
    chosen = [reading.options.column] if reading.options.column else [n for n in sun if n in cells]
    if chosen and all("instant" in name for name in chosen):
        return replace(table, cells=cells), Format("Open-Meteo", time_label="start", instant_s=0)
    return replace(table, cells=cells), Format("Open-Meteo", time_label="end")


def era5(table: Table, reading: Reading) -> Known:
    """`ssrd` is the J/m² of the hour that ends at its stamp, in UTC. Wind is two components."""
    if not (sun := table.named_like("ssrd( .*)?|surface solar radiation downwards.*")):
        return None
    form, cells = Format("ERA5", time_label="end"), table.cells

    def numbers(name: str) -> np.ndarray:
        return read_numbers(table, name, replace(form, three_digits="decimals"), reading)

    if (numbers(sun[0]) > 10_000).any():  # else someone has converted it, and perhaps its clock
        form = replace(form, hourly_unit="J/m2", noted_zone="UTC")
        if len(cells) >= 24 and np.mean(np.diff(numbers(sun[0])) < -1000) < 0.06 < np.mean(
            numbers(sun[0]) > 6e6
        ):
            raise reading.error(
                "its irradiation adds up through each day, as in ERA5-Land. "
                "Give each hour's own value: the difference from the hour before."
            )
    if any((numbers(name) > 150).any() for name in table.named_like("t2m")):
        form = replace(form, temperature_unit="kelvin")
    for height_m in (10, 100):
        if len(parts := table.named_like(f"[uv]{height_m}")) == 2:
            speed = {f"wind speed {height_m} m": np.hypot(*map(numbers, parts))}
            cells = cells.assign(**speed).astype("str").fillna("")
    return replace(table, cells=cells), form


def solaranywhere(table: Table, reading: Reading) -> Known:
    """Its first line is as TMY3's, and goes on to say which end of a period a stamp marks."""
    if not table.named_like("observation ?time (lst|gmt)"):
        return None
    form = _station("SolarAnywhere", table.notes)
    if re.search(r"(?i)averaging method: (?!end)", table.notes):
        form = replace(form, time_label="start")
    zones: dict[str, Any] = {"time_zone": None, "noted_zone": form.time_zone}
    return table, replace(form, **zones, date_order="month-first", typical=False)


def pvwatts(table: Table, reading: Reading) -> Known:
    """Hours start at their stamp, and the array's azimuth is from north."""
    azimuth_deg = noted_number(r"array azimuth \(deg\)", table.notes)
    if azimuth_deg is None:
        return None
    if re.search(r"(?i)array type.*(axis|track)", table.notes):
        raise reading.error("it is for a tracking plane. Download the results for a fixed array.")
    if not table.named_like("hour"):
        raise reading.error("it holds monthly results. Download PVWatts' hourly results.")
    return table, Format("PVWatts", time_label="start", plane_azimuth_deg=azimuth_deg)


def _sited(notes: str, **facts: Any) -> Format:
    site: dict[str, Any] = {
        field: noted_number(rf"{label}(?: \([^)\n]*\))?", notes)
        for field, label in (
            ("latitude", r"\blat(?:itude)?"),
            ("longitude", r"\blon(?:gitude)?"),
            ("altitude_m", r"\belev(?:ation)?"),
        )
    }
    return Format(**site, **facts)


def _station(name: str, notes: str) -> Format:
    """TMY and EPW files end their first line with four numbers, in different orders."""
    form = Format(name, time_label="end", typical=True, wind_height_m=10)
    found = re.search(rf"(?m) {_NUMBER} {_NUMBER} {_NUMBER} {_NUMBER}(?:$| (?=[A-Za-z]))", notes)
    if not found:
        return form
    numbers = [float(number.replace(",", ".")) for number in found.groups()]
    zone_h = numbers.pop(2 if name == "EPW" else 0)
    latitude, longitude, altitude_m = numbers
    return replace(
        form,
        time_zone=f"UTC{zone_h:+g}",
        latitude=latitude,
        longitude=longitude,
        altitude_m=altitude_m,
    )
