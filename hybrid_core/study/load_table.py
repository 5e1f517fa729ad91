"""The `[load]` table: the demand that a system serves, from a file, a day, or its users."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import model_validator

from hybrid_core.study.appliance import Appliance
from hybrid_core.study.fields import Section, Spec, expert, share
from hybrid_core.study.read_options import ReadOptions
from hybrid_core.study.resources import FILE_HELP, SYNTHETIC, Source

STEADY_GROWTH = 0.2
"""Up to this yearly rate, a few simulated years can stand for the life."""
OUTLOOK = ("low_scale", "high_scale", "growth_spread_per_year")
"""The fields that describe other demands, and so change no result of the expected one."""
_RATES: dict[str, Any] = {"least": -0.5, "most": 1.0}
_AS_ALL: dict[str, Any] = {"blank": "as for all"}


class UserType(Section):
    name: Annotated[str, Spec("User type", "What these users are called.", most=40)]
    count: Annotated[int, Spec("Users", "Each is one connection.", least=0, most=1_000_000)] = 1
    appliances: Annotated[
        tuple[Appliance, ...], Spec("Appliances", "What each user has, and when it is on.", most=20)
    ]
    connected_fraction: Annotated[
        float | None, share("Connected in year 1", "The share of these users.", **_AS_ALL)
    ] = None
    connected_by_year: Annotated[
        int | None,
        Spec("All connected by year", "The rest join evenly.", least=2, most=100, **_AS_ALL),
    ] = None
    growth_per_year: Annotated[
        float | None, share("Yearly growth", "Of what each one uses.", **_RATES, **_AS_ALL)
    ] = None

    @property
    def daily_kwh(self) -> float:
        return sum(appliance.daily_kwh for appliance in self.appliances)


class Load(Source, ReadOptions):
    title = "Load"
    stand_ins = ("users", "daily_kw")
    file: Annotated[str | None, Spec("Load file", FILE_HELP, most=1000)] = None
    users: Annotated[
        tuple[UserType, ...] | None,
        Spec(
            "User types",
            'Who draws power. {preset = "household", count = 200} starts from a built-in type: '
            "household, shop, clinic, school, church, mill, pump, cold_storage, workshop, or "
            "tier_1 to tier_5. Those are homes at the tiers of ESMAP's multi-tier framework, of "
            "about 0.012, 0.2, 1, 3.4 and 8.2 kWh a day.",
            most=12,
        ),
    ] = None
    daily_kw: Annotated[
        tuple[float, ...] | None,
        Spec("Typical day", "Mean load in each hour from midnight.", "kW", 0, None, 1e8, 24),
    ] = None
    each_year: Annotated[
        bool,
        expert(
            "Follow the file year by year",
            "A file of several years gives the project's first years in turn, and growth starts "
            "after its last. Otherwise its last year is the project's first.",
        ),
    ] = False
    scale: Annotated[
        float, Spec("Load multiplier", "It multiplies the whole load.", above=0, most=1e6)
    ] = 1.0
    growth_per_year: Annotated[
        float,
        share(
            "Yearly growth",
            "Each connection's use rises by this share in each year after the first.",
            **_RATES,
        ),
    ] = 0.0
    growth_by_year: Annotated[
        tuple[float, ...] | None,
        share(
            "Growth year by year",
            "In place of one yearly growth: the rise into year 2, year 3 and so on, such as "
            "0.4, 0.2, 0.05. The last rate carries on.",
            blank="the same in every year",
            **_RATES,
        ),
    ] = None
    connected_fraction: Annotated[
        float,
        share(
            "Connected in year 1",
            "The share of the users. The load is described as it is with all of them connected.",
            above=0,
        ),
    ] = 1.0
    connected_by_year: Annotated[
        int, Spec("All connected by year", "The rest join evenly until then.", least=2, most=100)
    ] = 5
    low_scale: Annotated[
        float,
        Spec(
            "Low demand",
            "It changes no design. The default is assumed, and mild: at eight Kenyan mini-grids, "
            "surveys foretold about four times the real use (Power for All, 2017).",
            "× expected",
            least=0.01,
            most=1,
            money=True,
        ),
    ] = 0.5
    high_scale: Annotated[
        float,
        Spec(
            "High demand",
            "It changes no design. The default is assumed.",
            "× expected",
            least=1,
            most=10,
            money=True,
        ),
    ] = 1.5
    growth_spread_per_year: Annotated[
        float,
        share(
            "Spread of growth",
            "Each year, low demand grows by this much less and high demand by this much more. "
            "The default is assumed.",
            most=0.1,
            money=True,
        ),
    ] = 0.01
    daily_variation: Annotated[
        float,
        share(
            "Day-to-day variation",
            "The spread of each day's use around the mean day's. Not applied to a file.",
            most=0.5,
        ),
    ] = 0.0
    seed: Annotated[
        int, Spec("Seed", "The same seed gives the same load.", least=0, most=2**32 - 1)
    ] = 1
    synthetic: Annotated[bool, SYNTHETIC] = False

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        if name == "each_year":
            return bool(values.get("file"))
        if name == "growth_per_year":
            return not values.get("growth_by_year")
        if name.startswith("connected_"):
            ramps = name == "connected_fraction" or values.get("connected_fraction") != 1
            return ramps and not (values.get("file") and values.get("each_year"))
        return name not in ("daily_variation", "seed") or not values.get("file")

    @property
    def follows_file(self) -> bool:
        return self.each_year and self.file is not None

    @property
    def is_uneven(self) -> bool:
        """Whether demand changes so unevenly that every year must be simulated."""
        ramps = self.connected_fraction < 1 and not self.follows_file
        own = any(
            user.connected_fraction not in (None, 1) or user.growth_per_year is not None
            for user in self.users or ()
        )
        return ramps or own or bool(self.growth_by_year) or self.growth_per_year > STEADY_GROWTH

    @model_validator(mode="after")
    def _named_users(self) -> Self:
        if self.users is not None and not self.users:
            raise ValueError("has no users, so there is nothing to serve. Add a user type.")
        if len({user.name.strip() for user in self.users or ()} - {""}) < len(self.users or ()):
            raise ValueError("two user types have the same name, or one has none. Name each.")
        return self
