"""The tables that say where the plant is, what weather it has, and how its lives are drawn."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from hybrid_core.study.fields import NO_CASCADE, Section, Spec, amount, expert, is_unset, share
from hybrid_core.study.position import read_position
from hybrid_core.study.read_options import WeatherOptions
from hybrid_core.study.zones import Zone, zone_at

CLIMATE = "merra2"
"""The built-in climate."""
FILE_HELP = "The data file's path, relative to the study file."
SYNTHETIC = expert(
    "The file is synthetic", "Set this if the file was made up or modelled, so that charts say so."
)


class Site(Section):
    title = "Position"
    latitude: Annotated[
        float | None,
        Spec(
            "Latitude",
            "North is positive. 9.5 S and 9°30' S are read too.",
            "°",
            least=-90,
            most=90,
        ),
    ] = None
    longitude: Annotated[
        float | None,
        Spec(
            "Longitude",
            "East is positive. 70.5 W and 70°30' W are read too.",
            "°",
            least=-180,
            most=180,
        ),
    ] = None
    altitude_m: Annotated[
        float, Spec("Altitude", "Height above sea level.", "m", least=-500, most=6000)
    ] = 0.0
    utc_offset_h: Annotated[
        float | None,
        Spec(
            "Time zone",
            "Standard time at the site, for hours on charts and in tariffs.",
            "hours from UTC",
            least=-12,
            most=14,
            blank="the country's",
        ),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _pasted_pair(cls, values: Any) -> Any:
        if isinstance(values, Mapping) and values.get("longitude") is None:
            with suppress(ValueError):  # the field's own check reports it
                if isinstance(text := values.get("latitude"), str):
                    return {**values, **read_position(text, "latitude")}
        return values

    @field_validator("latitude", "longitude", mode="before")
    @classmethod
    def _as_written(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str) or is_unset(value):
            return value
        found = read_position(value, "latitude" if info.field_name == "latitude" else "longitude")
        if len(found) > 1:
            raise ValueError("holds a pair. Give it as the latitude, and leave the longitude out.")
        return found.popitem()[1]

    @property
    def country_zone(self) -> Zone | None:
        if self.latitude is None or self.longitude is None:
            return None
        return zone_at(self.latitude, self.longitude)

    def zone_h(self) -> float:
        """The site's standard time: as stated, else its country's, else its longitude's."""
        if self.utc_offset_h is not None:
            return self.utc_offset_h
        zone = self.country_zone
        return zone.standard_h if zone else round((self.longitude or 0.0) / 15)


class Source(Section):
    """A table whose series comes from a `file`, or else from one of the fields `stand_ins`."""

    stand_ins: ClassVar[tuple[str, ...]]

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = sum(getattr(self, name) is not None for name in ("file", *self.stand_ins))
        if given != 1:
            fix = "Keep only one" if given else "Add one"
            raise ValueError(f"needs either file or {' or '.join(self.stand_ins)}. {fix}.")
        return self


WIND_SHAPE = (
    "monthly_wind_height_m",
    "wind_weibull_k",
    "wind_daily_share",
    "wind_peak_hour",
    "wind_persistence",
)


class Weather(Source, WeatherOptions):
    title = "Sun and weather"
    stand_ins = ("monthly_ghi_kwh_m2_day", "climate")
    file: Annotated[str | None, Spec("Weather file", FILE_HELP, most=1000)] = None
    monthly_ghi_kwh_m2_day: Annotated[
        tuple[float, ...] | None,
        amount(
            "Monthly irradiation",
            "Mean daily global irradiation on level ground, January first.",
            "kWh/m² a day",
            most=12,
            count=12,
        ),
    ] = None
    climate: Annotated[
        Literal["merra2"] | None,
        Spec(
            "Built-in climate",
            "Coarse monthly irradiation that follows the site's position.",
            blank="merra2, if there is no file and no monthly irradiation",
        ),
    ] = None
    monthly_temp_c: Annotated[
        tuple[float, ...],
        Spec(
            "Monthly air temperature",
            "Mean air temperature, January first. Used where no file gives it.",
            "°C",
            least=-60,
            most=50,
            count=12,
        ),
    ] = (20.0,) * 12
    daily_temp_range_c: Annotated[
        float,
        expert(
            "Daily temperature range",
            "Afternoon high less dawn low. Used where no file gives it by the hour.",
            "°C",
            least=0,
            most=30,
        ),
    ] = 10.0
    monthly_wind_m_s: Annotated[
        tuple[float, ...] | None,
        amount(
            "Monthly wind speed",
            "Mean speed, January first. Synthetic wind is made from it where no file gives any.",
            "m/s",
            most=25,
            count=12,
        ),
    ] = None
    monthly_wind_height_m: Annotated[
        float, expert("Its height", "Above the ground.", "m", least=2, most=300)
    ] = 10.0
    wind_weibull_k: Annotated[
        float, expert("Weibull shape", "2 is usual. Higher is steadier.", least=1, most=5)
    ] = 2.0
    wind_daily_share: Annotated[
        float,
        share(
            "Daily wind pattern",
            "The share of the wind's variance that follows the time of day.",
            most=0.6,
            advanced=True,
        ),
    ] = 0.1
    wind_peak_hour: Annotated[
        int, expert("Windiest hour", "In the site's standard time.", least=0, most=23)
    ] = 15
    wind_persistence: Annotated[
        float,
        expert(
            "Wind persistence",
            "The correlation of one hour with the next. Higher makes calm spells last longer.",
            least=0,
            most=0.99,
        ),
    ] = 0.92
    synthetic: Annotated[bool, SYNTHETIC] = False

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        return name not in WIND_SHAPE or values.get("monthly_wind_m_s") is not None

    @model_validator(mode="before")
    @classmethod
    def _else_the_climate(cls, values: Any) -> Any:
        if isinstance(values, Mapping):
            has_none = all(is_unset(values.get(name)) for name in ("file", *cls.stand_ins))
            return {**values, "climate": CLIMATE} if has_none else values
        return values


def _own_error(source: str) -> Spec:
    return share(
        f"{source} energy error",
        "Your own figure for one standard deviation of this source's long-term energy. It takes "
        "the place of its lines in the uncertainty budget.",
        most=0.5,
        advanced=True,
        blank="the budget's lines",
        only=NO_CASCADE,
    )


class Ensemble(Section):
    title = "Ensemble"
    method: Annotated[
        Literal["seasonal", "historical", "independent"] | None,
        Spec(
            "Method",
            "How the plant's possible lives are drawn. Seasonal keeps seasons, spells and dry "
            "years. Historical replays the record from each of its years. Independent draws "
            "every day alone from a lognormal, and so averages dry years away.",
            blank="independent with a lognormal, else seasonal",
        ),
    ] = None
    members: Annotated[
        int,
        Spec(
            "Members",
            "The number of lives drawn. Historical has one for each year of the record instead.",
            least=1,
            most=500,
        ),
    ] = 100
    member: Annotated[
        int | None,
        expert(
            "Only this member",
            "Judge designs on one of the lives, as if the future were known.",
            least=1,
            most=500,
            blank="all of them",
        ),
    ] = None
    seed: Annotated[
        int, Spec("Seed", "The same seed gives the same draws.", least=0, most=2**32 - 1)
    ] = 1
    flow_trend_per_decade: Annotated[
        float,
        Spec(
            "Flow trend",
            "A stress test: −0.05 dries the river by 5 % every ten years of the plant's life.",
            "fraction a decade",
            least=-0.5,
            most=0.5,
        ),
    ] = 0.0

    uncertainty_budget: Annotated[
        bool,
        Spec(
            "Count what is not known",
            "P90 and the other levels then include the errors of the data and of the model, "
            "besides the run of wet and dry years. Means do not change.",
            only=NO_CASCADE,
        ),
    ] = True
    hydro_error: Annotated[float | None, _own_error("Hydro")] = None
    pv_error: Annotated[float | None, _own_error("PV")] = None
    wind_error: Annotated[float | None, _own_error("Wind")] = None

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        if name.endswith("_error"):
            return values.get("uncertainty_budget") is not False
        return name != "members" or values.get("method") != "historical"
