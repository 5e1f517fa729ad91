"""The one path from a file's bytes to a record."""

from collections.abc import Callable
from dataclasses import replace

from hybrid_core.inputs.readers import agencies, weather_formats
from hybrid_core.inputs.readers.agencies import Known
from hybrid_core.inputs.readers.duration import read_duration, share_column
from hybrid_core.inputs.readers.header import find_table
from hybrid_core.inputs.readers.reading import Format, Reading, Table
from hybrid_core.inputs.readers.rewritten import as_delimited
from hybrid_core.inputs.readers.series import read_series
from hybrid_core.inputs.readers.stated import stated_format
from hybrid_core.inputs.readers.stations import one_station
from hybrid_core.inputs.readers.time_columns import find_time_columns
from hybrid_core.inputs.readers.unpack import file_text
from hybrid_core.inputs.readers.weather import read_weather
from hybrid_core.inputs.readers.wide import stack_wide
from hybrid_core.inputs.record import Kind, Record
from hybrid_core.study.files import DataFile
from hybrid_core.study.read_options import ReadOptions

# Each returns None for a table that is not in its format.
_FORMATS: dict[Callable[[Table, Reading], Known], tuple[Kind, ...]] = {
    agencies.usgs: ("flow",),
    agencies.usgs_api: ("flow",),
    agencies.hidroweb: ("flow",),
    agencies.ideam: ("flow",),
    agencies.dws: ("flow",),
    agencies.grdc: ("flow",),
    agencies.camels: ("flow",),
    agencies.nrfa: ("flow",),
    agencies.entsoe: ("load", "price"),
    weather_formats.epw: ("weather",),
    weather_formats.tmy: ("weather",),
    weather_formats.pvgis: ("weather",),
    weather_formats.nsrdb: ("weather",),
    weather_formats.nasa_power: ("weather",),
    weather_formats.open_meteo: ("weather",),
    weather_formats.era5: ("weather",),
    weather_formats.solaranywhere: ("weather",),
    weather_formats.pvwatts: ("weather",),
    weather_formats.ninja: ("weather",),
}


def read_record(file: DataFile, kind: Kind, options: ReadOptions | None = None) -> Record:
    """Read a data file, whatever its format.

    Raises `AmbiguousFileError` where an option must settle something, else `InputError`.
    """
    reading = Reading(file.name, kind, options or ReadOptions())
    text, is_workbook = file_text(file.content, reading)
    table = find_table(as_delimited(text, reading), reading, "\t" if is_workbook else None)
    del text
    table = one_station(table, reading)
    stated = stated_format(table)
    table, form = _recognised(table, reading)
    form = replace(form, **{k: v for k, v in vars(stated).items() if getattr(form, k) is None})
    if is_workbook:
        form = replace(form, name=f"{form.name} (Excel)")
        table = replace(table, separator=",")  # as between commas, a point is a decimal point
    times = find_time_columns(table, reading)
    if kind == "weather":
        return read_weather(table, times, form, reading)
    if kind == "flow" and not (times.date or times.parts) and (shares := share_column(table)):
        return read_duration(table, shares, form, reading)
    return read_series(table, times, form, reading)


def _recognised(table: Table, reading: Reading) -> tuple[Table, Format]:
    for recognise, kinds in _FORMATS.items():
        if known := recognise(table, reading):
            if reading.kind in kinds:
                return known
            if reading.options.column is None:
                raise reading.error(
                    f"it is a {' or '.join(kinds)} file ({known[1].name}), not a {reading.kind} "
                    "file. Check that it is the right one."
                )
    return stack_wide(table, Format(), reading)
