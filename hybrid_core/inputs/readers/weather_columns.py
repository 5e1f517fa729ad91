"""Which columns of a weather table hold irradiance, air temperature and wind speed."""

import re

from hybrid_core.inputs.readers.columns import check_kind, numeric_columns, require_numbers
from hybrid_core.inputs.readers.reading import Reading, Table, listed, words
from hybrid_core.inputs.readers.units import find_unit
from hybrid_core.study.read_options import NO_COLUMN, WeatherOptions

_IGNORED = re.compile(
    r"\b(clear|clearsky|clrsky|cs|toa|etrn?|swtdn|extra\w*|source|uncert\w*|flag|qc|illum\w*|net"
    r"|dew\w*|wet\w*|soil|cell|module|mod|panel|water|sea|max\w*|min|minimum|std|gusts?|dir"
    r"|direction|lw|longwave|infrared|uv\w*|par|reflected|apparent|range"
    r"|batter\w*|inverter|degradation|skin|terrestrial|thermal"
    r"|wind (deg|power|[km]wh?))\b"
)
_AIR = r"\b(air|aire|ambient\w*|dry ?bulb|t?2 ?m)\b"
# The first that fits decides, so the general words for sunshine come last.
_ROLES = (
    ("poa_w_m2", r"\b(poa|gti|g i|tilted|inclined|plane|incident|h i opt|h i m)\b"),
    ("dni_w_m2", r"\b(dni|bni|dn|gb n|direct normal|beam normal)\b|^beam$"),
    ("dhi_w_m2", r"\b(dhi|df|dif|diff|gd h|diffuse)\b"),
    ("", r"\b(direct|beam|bhi|g[bdr] [ih]|ir h)\b"),
    (
        "ghi_w_m2",
        r"\b(ghi|gh|g h|h h m|swgdn|ssrd|sw dwn|global\w*|glob\w*|shortwave|insolation)\b|radia",
    ),
    (
        "temp_c",
        r"\b(t2m?|tamb|tair|tdry|ta|tmean|tavg|temp|dry ?bulb|airt\w*)\b|temperat|^t( [cfk])?$",
    ),
    ("wind_m_s", r"\b(ws ?(\d+m?)?|wspd|wind(speed)?|viento|vent|vento|windgeschw\w*)\b"),
)


def weather_columns(
    table: Table, time_names: frozenset[str], options: WeatherOptions, reading: Reading
) -> dict[str, str]:
    """The file's column for each of the record's, with the main one first."""
    names = numeric_columns(table, time_names)
    require_numbers(table, names, reading)
    found: dict[str, list[str]] = {role: [] for role, _ in _ROLES}
    for name in names:
        found[_role(name)].append(name)
    main, column = _main(names, found, options, reading)
    columns = {main: column}
    if main == "ghi_w_m2":
        parts = {role: found[role][0] for role in ("dni_w_m2", "dhi_w_m2") if found[role]}
        # A bare "diffuse" beside no normal beam is often on a tilted plane, in another unit.
        columns |= {
            role: name
            for role, name in parts.items()
            if name != column and (words(name) != "diffuse" or len(parts) == 2)
        }
    # A surface, a room or a tank has a temperature too.
    in_air = [name for name in found["temp_c"] if re.search(_AIR, words(name))]
    temperatures = in_air or found["temp_c"]
    if options.temperature_column is not None or len(temperatures) > 1:
        cause = "several columns could hold the air temperature."
        choices = [*(names if options.temperature_column else temperatures), NO_COLUMN]
        if (chosen := choices[reading.choose("temperature_column", choices, cause)]) != NO_COLUMN:
            columns["temp_c"] = chosen
    elif temperatures:
        columns["temp_c"] = temperatures[0]
    else:
        reading.warn("no air temperature was found. If it has one, set temperature_column.")
    if winds := found["wind_m_s"]:
        columns["wind_m_s"] = _wind(winds, options, reading)
    return columns


def height_in(name: str) -> float | None:
    """The height in a name such as WS10M or "wind speed at 50 m"."""
    height = re.search(
        r"(?<!\d)([1-9]\d{0,2}) ?(m|meters?|metres?)\b(?! s\b)|^ws ?(\d\d)\b", words(name)
    )
    return float(height[1] or height[3]) or None if height else None


def _role(name: str) -> str:
    text = words(name)
    if _IGNORED.search(text):
        return ""
    role = next((role for role, pattern in _ROLES if re.search(pattern, text)), None)
    if role == "poa_w_m2" and re.search(r"\b(direct|diffuse|beam)\b", text):
        return ""
    if role is None and find_unit(name, "weather"):
        return "ghi_w_m2"
    return role or ""


def _main(
    names: list[str], found: dict[str, list[str]], options: WeatherOptions, reading: Reading
) -> tuple[str, str]:
    likely = found["ghi_w_m2"] or found["poa_w_m2"] or (names if names == ["value"] else [])
    if options.column is None and len(likely) == 1:
        column = likely[0]
    else:
        if options.column is None:
            check_kind(names, reading)
        others = found["poa_w_m2"] + found[""] if options.column is None else names
        choices = list(dict.fromkeys(likely + others))
        if not choices:
            raise reading.error(
                f"it has no global irradiance, only {listed(names)}. Add a column named GHI."
            )
        cause = "it is not clear which column holds the global irradiance."
        column = choices[reading.choose("column", choices, cause)]
    role = _role(column)
    tilted = role == "poa_w_m2" or (options.plane_tilt_deg and "ghi" not in words(column).split())
    return "poa_w_m2" if tilted else "ghi_w_m2", column


def _wind(names: list[str], options: WeatherOptions, reading: Reading) -> str:
    """The one at the height that is set, else the highest, which is nearest to a hub."""
    heights = {name: height_in(name) or 0 for name in names}
    name = max(names, key=lambda n: (heights[n] == options.wind_height_m, heights[n]))
    if len(names) > 1:
        reading.warn(f'of its wind speeds, "{name}" was read. Set wind_height_m for another.')
    return name
