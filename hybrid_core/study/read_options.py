"""Answers to what a data file leaves unsaid."""

from typing import Annotated, Any, Literal

from pydantic import model_validator

from hybrid_core.study.fields import Section, Spec, expert

_DETECTED = "from the file"
NO_COLUMN = "no column"


def _option(label: str, text: str, unit: str = "", *limits: float) -> Spec:
    least, most = limits or (None, None)
    return expert(label, text, unit, least=least, most=most, blank=_DETECTED)


class ReadOptions(Section):
    """Options for any kind of file. Each is needed only when the reader asks for it."""

    sheet: Annotated[
        str | None, _option("Sheet", "The sheet of a workbook, or the file in a zip archive.")
    ] = None
    column: Annotated[
        str | None, _option("Column", "The name of the column that holds the values.")
    ] = None
    time_column: Annotated[
        str | None, _option("Time column", "The name of the column that holds the dates.")
    ] = None
    station: Annotated[
        str | None, _option("Station", "The code or name of one of the file's stations.")
    ] = None
    unit: Annotated[str | None, _option("Unit", "The unit of the values in the file.")] = None
    decimal: Annotated[
        Literal["point", "comma"] | None,
        _option("Decimal mark", "Whether one and a half is written 1.5 or 1,5."),
    ] = None
    missing_value: Annotated[
        float | None,
        _option("Missing-value code", "A number that marks a gap, besides −999 and its like."),
    ] = None
    date_order: Annotated[
        Literal["day-first", "month-first"] | None,
        _option("Date order", "Whether 03/04/2020 is 3 April or March 4."),
    ] = None
    step: Annotated[
        Literal["1min", "5min", "10min", "15min", "30min", "hour", "day", "month"] | None,
        _option("Time step", "The time from one value to the next. Finer rows are averaged."),
    ] = None
    time_zone: Annotated[
        str | None,
        _option(
            "Time zone",
            'The clock of the file\'s time stamps, such as "UTC", "UTC+3" or "Europe/Rome".',
        ),
    ] = None
    time_label: Annotated[
        Literal["start", "end"] | None,
        _option(
            "Time label",
            "Whether a time stamp, or the number of a water year, marks its period's start or end.",
        ),
    ] = None
    duplicates: Annotated[
        Literal["first", "last", "mean"] | None,
        _option("Repeated times", "The value to keep where rows give one time different values."),
    ] = None


class WeatherOptions(ReadOptions):
    """Options that only a weather file can need. `column` and `unit` are the irradiance's."""

    temperature_column: Annotated[
        str | None,
        _option(
            "Temperature column", f'The column that holds the air temperature, or "{NO_COLUMN}".'
        ),
    ] = None
    temperature_unit: Annotated[
        Literal["celsius", "fahrenheit", "kelvin"] | None,
        _option("Temperature unit", "The unit of the air temperature in the file."),
    ] = None
    wind_height_m: Annotated[
        float | None,
        _option("Wind height", "The height above ground of the file's wind speed.", "m", 0.5, 500),
    ] = None
    plane_tilt_deg: Annotated[
        float | None,
        _option("Plane tilt", "The tilt of the plane that the irradiance is given on.", "°", 0, 90),
    ] = None
    plane_azimuth_deg: Annotated[
        float | None,
        _option("Plane azimuth", "The way that plane faces, clockwise from north.", "°", 0, 360),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _none_is_an_answer(cls, values: Any) -> Any:
        """Except in a study, which is saved with "none" for each option that is not set."""
        given = values.get("temperature_column") if isinstance(values, dict) else None
        if cls is WeatherOptions and isinstance(given, str) and given.lower() == "none":
            return values | {"temperature_column": NO_COLUMN}
        return values
