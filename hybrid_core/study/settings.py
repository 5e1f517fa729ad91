"""The tables that say how a plant is named and priced."""

from typing import Annotated, Any, Literal, Self

from pydantic import field_validator, model_validator

from hybrid_core.study.fields import FRACTION, NO_CASCADE, SUPPLY, Section, Spec

FORMAT = 1


class Heading(Section):
    """The keys above the first table."""

    title = "Study"
    format: Annotated[int, Spec("Format", "The version of the file format.", least=1)] = FORMAT
    name: Annotated[str, Spec("Name", "What the study is called.", most=120)] = "Untitled study"


class Notes(Section):
    title = "Notes"
    summary: Annotated[str, Spec("Description", "A report opens with this.", most=500)] = ""
    author: Annotated[str, Spec("Author", "Named on a report's first page.", most=120)] = ""
    client: Annotated[str, Spec("Client", "Named on a report's first page.", most=120)] = ""
    published: Annotated[str, Spec("Published", "Inputs with a source.", most=5000)] = ""
    assumed: Annotated[str, Spec("Assumed", "Inputs with no source.", most=5000)] = ""
    synthetic: Annotated[str, Spec("Synthetic", "Series that were made up.", most=5000)] = ""


class Finance(Section):
    title = "Finance"
    currency: Annotated[str, Spec("Currency", "That of every sum in the study.", most=12)] = "USD"
    per_usd: Annotated[
        float | None,
        Spec(
            "Exchange rate",
            "What one US dollar buys of the currency. Defaults are in dollars, so every sum that "
            "was not entered is converted at this rate.",
            "for one USD",
            least=1e-4,
            most=1e6,
            blank="nothing is converted",
        ),
    ] = None
    discount_rate: Annotated[
        float,
        Spec(
            "Discount rate",
            "The real cost of capital, without inflation: 0.11 is 11 % a year.",
            FRACTION,
            least=0,
            most=0.5,
        ),
    ] = 0.08
    inflation_rate: Annotated[
        float,
        Spec(
            "Inflation",
            "It erodes a tariff that is not fully indexed, and turns real sums into "
            "nominal ones for project finance. The LCOE does not depend on it.",
            FRACTION,
            least=-0.05,
            most=0.5,
        ),
    ] = 0.0
    lifetime_years: Annotated[
        int, Spec("Lifetime", "Years of operation after construction.", "years", least=1, most=60)
    ] = 25
    tariff_cap_per_kwh: Annotated[
        float | None,
        Spec(
            "Tariff cap",
            "The highest tariff that is allowed.",
            "{currency}/kWh",
            above=0,
            most=1e6,
            blank="no cap",
            only=NO_CASCADE,
        ),
    ] = None
    cap_basis: Annotated[
        Literal["cost_plus", "contract"] | None,
        Spec(
            "The cap tests",
            "The levelised cost-plus tariff, or the price at which a design breaks even under "
            "the tariff schedule's terms, in place of the LCOE.",
            blank="the real LCOE",
            only=NO_CASCADE,
        ),
    ] = None
    fixed_capex: Annotated[
        float,
        Spec(
            "Fixed site cost",
            "Spent at year 0 whatever the size: roads, permits.",
            "{currency}",
            least=0,
            most=1e16,
        ),
    ] = 0.0
    om_growth_per_year: Annotated[
        float,
        Spec(
            "O&M growth",
            "Each year after the first, above inflation.",
            FRACTION,
            -0.1,
            None,
            0.2,
            only=NO_CASCADE,
        ),
    ] = 0.0
    fuel_growth_per_year: Annotated[
        float,
        Spec(
            "Fuel price growth",
            "Each year after the first, above inflation. Grid prices follow it too.",
            FRACTION,
            least=-0.1,
            most=0.2,
            only=SUPPLY,
        ),
    ] = 0.0

    @field_validator("cap_basis", mode="before")
    @classmethod
    def _lcoe_is_the_default(cls, value: Any) -> Any:
        return None if str(value).lower() == "lcoe" else value

    @model_validator(mode="after")
    def _a_dollar_is_one(self) -> Self:
        if is_usd(self.currency) and self.per_usd not in (None, 1):
            raise ValueError(
                f"per_usd is {self.per_usd:g}, but the currency is {self.currency}. "
                "Name the currency that the rate is for."
            )
        return self


def is_usd(currency: object) -> bool:
    return str(currency).strip().upper() in ("USD", "US$", "$")


def is_same_currency(one: str, other: str) -> bool:
    return one.strip().casefold() == other.strip().casefold() or (is_usd(one) and is_usd(other))


class Metered(Section):
    """An existing hydro plant's output, to set beside the model's. It changes no result."""

    title = "Metered output"
    capacity_kw: Annotated[
        float, Spec("Capacity", "The metered plant's rated power.", "kW", above=0, most=1e8)
    ]
    units: Annotated[int, Spec("Units", "Its number of turbines.", least=1, most=12)] = 1
    years: Annotated[
        tuple[int, ...], Spec("Years", "The calendar years metered.", least=1800, most=2200)
    ]
    energy_mwh: Annotated[
        tuple[float, ...], Spec("Energy", "Its output in each year.", "MWh", least=0, most=1e9)
    ]

    @model_validator(mode="after")
    def _one_value_a_year(self) -> Self:
        if not self.years or len(self.years) != len(self.energy_mwh):
            raise ValueError(
                f"has {len(self.years)} years and {len(self.energy_mwh)} energies. "
                "Give one energy for each year."
            )
        if len(set(self.years)) < len(self.years):
            raise ValueError("names a year twice. Give each year once.")
        return self
