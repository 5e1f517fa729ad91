"""The tables that say where the plant is, and what river and sun it has."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from hybrid_core.study.fields import Section, Spec, amount, expert, share
from hybrid_core.study.position import read_position
from hybrid_core.study.read_options import ReadOptions, WeatherOptions
from hybrid_core.study.typed_flows import MOST_FLOW_M3S, DurationCurve, MeanAndDry
from hybrid_core.study.zones import Zone, zone_at

CLIMATE = "merra2"
"""The built-in climate."""
TYPED_FLOWS = ("monthly_flow_m3s", "mean_and_dry", "duration_curve")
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
        if not isinstance(value, str) or value.lower() == "none":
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


class Lognormal(Section):
    title = "Lognormal flow"
    mu: Annotated[
        float, Spec("Location μ", "Mean of ln(flow − threshold), flow in m³/s.", least=-10, most=12)
    ]
    sigma: Annotated[
        float, Spec("Scale σ", "Standard deviation of ln(flow − threshold).", least=0, most=4)
    ]
    threshold: Annotated[
        float, Spec("Threshold", "The flow that is always exceeded.", "m³/s", least=-1e4, most=1e5)
    ] = 0.0

    @property
    def mean_m3s(self) -> float:
        return self.threshold + math.exp(self.mu + self.sigma**2 / 2)


class River(Source, ReadOptions):
    title = "River"
    stand_ins = (*TYPED_FLOWS, "lognormal")
    file: Annotated[str | None, Spec("Flow file", FILE_HELP, most=1000)] = None
    monthly_flow_m3s: Annotated[
        tuple[float, ...] | None,
        Spec(
            "Monthly flows",
            "Each month's mean flow, January first, for a river with no file.",
            "m³/s",
            least=0,
            most=MOST_FLOW_M3S,
            count=12,
        ),
    ] = None
    daily_spread: Annotated[
        float,
        Spec(
            "Daily spread",
            "With monthly flows: how far days stray from their month's mean, as the standard "
            "deviation of log flow. An assumption. It is about 0.4 on a large or snow-fed river, "
            "and 0.9 on one that floods after rain.",
            least=0,
            most=2,
        ),
    ] = 0.6
    mean_and_dry: Annotated[
        MeanAndDry | None,
        Spec("Mean and dry-season flow", "Two flows, for a river with no file."),
    ] = None
    duration_curve: Annotated[
        DurationCurve | None,
        Spec("Flow-duration curve", "A few of its points, for a river with no file."),
    ] = None
    lognormal: Annotated[
        Lognormal | None,
        Spec("Lognormal flow", "The distribution of daily flow, for a river with no file."),
    ] = None
    environmental_flow_m3s: Annotated[
        float,
        amount(
            "Environmental flow",
            "Water that must stay in the river before any is turbined.",
            "m³/s",
            most=1e5,
        ),
    ] = 0.0
    monthly_environmental_flow_m3s: Annotated[
        tuple[float, ...] | None,
        expert(
            "Environmental flow by month",
            "January first. Of the three environmental rules, the strictest holds each day.",
            "m³/s",
            least=0,
            most=1e5,
            count=12,
        ),
    ] = None
    environmental_flow_fraction: Annotated[
        float,
        share(
            "Environmental share",
            "The share of each day's flow that must stay in the river.",
            most=0.99,
            advanced=True,
        ),
    ] = 0.0
    flow_factor: Annotated[
        float,
        expert(
            "Flow factor",
            "It multiplies every flow, to test an error in the record.",
            least=0.01,
            most=100,
        ),
    ] = 1.0
    gauge_area_km2: Annotated[
        float | None,
        expert(
            "Catchment area at the gauge",
            "With the area at the intake, this scales a nearby gauge's flow to the site.",
            "km²",
            above=0,
            most=1e7,
        ),
    ] = None
    site_area_km2: Annotated[
        float | None,
        expert(
            "Catchment area at the intake",
            "Flows are multiplied by this area over the gauge's.",
            "km²",
            above=0,
            most=1e7,
        ),
    ] = None
    monthly_pattern: Annotated[
        tuple[float, ...] | None,
        expert(
            "Monthly pattern",
            "For a river with no dated record: how wet each month is against the others, "
            "January first. It moves flows between months and leaves their distribution as it is.",
            above=0,
            most=1e6,
            count=12,
            blank="no seasons",
        ),
    ] = None
    year_share: Annotated[
        float,
        share(
            "Share of variation between years",
            "For a seasonal ensemble with no dated record: the share of the variance of "
            "log flow, seasons apart, that lasts a whole year. An assumption.",
            most=0.9,
            advanced=True,
        ),
    ] = 0.15
    daily_persistence: Annotated[
        float,
        expert(
            "Day-to-day persistence",
            "For a seasonal ensemble with no dated record: the correlation of one day's "
            "log flow with the next. An assumption.",
            least=0,
            most=0.999,
        ),
    ] = 0.9
    synthetic: Annotated[bool, SYNTHETIC] = False

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        by_month = values.get("monthly_flow_m3s") is not None
        return {"daily_spread": by_month, "monthly_pattern": not by_month}.get(name, True)

    @field_validator("monthly_flow_m3s")
    @classmethod
    def _some_water(cls, flows: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if flows is not None and not any(flows):
            raise ValueError("has no flow above 0. Give the river's flows.")
        return flows

    @property
    def area_ratio(self) -> float:
        if self.site_area_km2 is None or self.gauge_area_km2 is None:
            return 1.0
        return self.site_area_km2 / self.gauge_area_km2

    @property
    def scale(self) -> float:
        return self.area_ratio * self.flow_factor

    @model_validator(mode="after")
    def _both_areas(self) -> Self:
        if (self.site_area_km2 is None) != (self.gauge_area_km2 is None):
            raise ValueError("give both gauge_area_km2 and site_area_km2, or neither.")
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
            given = (str(values.get(name)).lower() for name in ("file", *cls.stand_ins))
            return {**values, "climate": CLIMATE} if set(given) == {"none"} else values
        return values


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

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        return name != "members" or values.get("method") != "historical"
