"""The fields of `[hydro]` that give its cost."""

from typing import Annotated, Any, Literal

from hybrid_core.study.component import LIFE
from hybrid_core.study.fields import Section, Spec, amount, expert, price, share

SCALE_LAW = ("reference_kw", "reference_head_m", "power_exponent", "head_exponent", "unit_exponent")
ITEMISED = (
    "price_level",
    "dollar_rate",
    "road_km",
    "line_km",
    "penstock_per_kg",
    "development_fraction",
    "contingency_fraction",
    "quotes",
    "lives",
)
ITEM_LABELS = {
    "equipment": "Turbines and generators",
    "intake": "Weir and intake",
    "canal": "Canal",
    "tunnel": "Tunnel",
    "penstock": "Penstock",
    "powerhouse": "Powerhouse",
    "road": "Road",
    "line": "Line",
    "development": "Development",
    "contingency": "Contingency",
}


def _scale_law(label: str, help: str, unit: str = "", **limits: Any) -> Spec:
    return Spec(label, f"For the scale law: {help}", unit, money=True, **limits)


def _quote(item: str) -> Spec:
    help = "A whole sum, installed, whatever the sizes. It replaces the estimate."
    label = f"{ITEM_LABELS[item]}, quoted"
    return amount(label, help, "{currency}", most=1e16, blank="estimated", money=True)


def _life(item: str) -> Spec:
    return Spec(f"{ITEM_LABELS[item]}, life", LIFE.help, "years", least=1, most=200, money=True)


class Quotes(Section):
    title = "Quotations"
    equipment: Annotated[float | None, _quote("equipment")] = None
    intake: Annotated[float | None, _quote("intake")] = None
    canal: Annotated[float | None, _quote("canal")] = None
    tunnel: Annotated[float | None, _quote("tunnel")] = None
    penstock: Annotated[float | None, _quote("penstock")] = None
    powerhouse: Annotated[float | None, _quote("powerhouse")] = None
    road: Annotated[float | None, _quote("road")] = None
    line: Annotated[float | None, _quote("line")] = None
    development: Annotated[float | None, _quote("development")] = None
    contingency: Annotated[float | None, _quote("contingency")] = None


class ItemLives(Section):
    title = "Lives"
    equipment: Annotated[float, _life("equipment")] = 25.0
    intake: Annotated[float, _life("intake")] = 50.0
    canal: Annotated[float, _life("canal")] = 50.0
    tunnel: Annotated[float, _life("tunnel")] = 80.0
    penstock: Annotated[float, _life("penstock")] = 40.0
    powerhouse: Annotated[float, _life("powerhouse")] = 50.0
    road: Annotated[float, _life("road")] = 30.0
    line: Annotated[float, _life("line")] = 40.0


class HydroCostFields(Section):
    capex_per_kw: Annotated[
        float,
        price(
            "Capital cost",
            "Per kW of rated power; under the scale law, for the reference plant.",
            "kW",
            most=1e10,
        ),
    ] = 3563.0
    om_fraction: Annotated[
        float,
        share(
            "Yearly O&M",
            "Operation and maintenance each year, as a share of the capital cost.",
            most=0.5,
            money=True,
        ),
    ] = 0.05
    cost_model: Annotated[
        Literal["per_kw", "scale_law", "itemised"],
        Spec(
            "Cost model",
            "The same cost for every kW; a cost per kW that scales with power, head and the "
            "number of units; or an estimate of each item, from the weir to the line.",
            money=True,
        ),
    ] = "per_kw"
    reference_kw: Annotated[
        float,
        _scale_law("Reference power", "the one-unit plant's power.", "kW", least=0.1, most=1e7),
    ] = 1000.0
    reference_head_m: Annotated[
        float, _scale_law("Reference head", "that plant's head.", "m", least=1, most=2000)
    ] = 100.0
    power_exponent: Annotated[
        float,
        _scale_law("Power exponent", "below 0, a larger plant costs less a kW.", above=-1, most=1),
    ] = -0.2
    head_exponent: Annotated[
        float,
        _scale_law("Head exponent", "below 0, a higher head costs less a kW.", least=-1, most=1),
    ] = -0.15
    unit_exponent: Annotated[
        float, _scale_law("Unit exponent", "above 0, more units cost more a kW.", least=-1, most=1)
    ] = 0.1
    price_level: Annotated[
        float,
        Spec(
            "Price level",
            "Local prices over those of the published formulas, which are brought to 2024. "
            "It scales every item that is estimated.",
            "×",
            least=0.05,
            most=20,
            money=True,
        ),
    ] = 1.0
    road_km: Annotated[
        float, amount("Access road", "New road to build.", "km", most=500, money=True)
    ] = 0.0
    line_km: Annotated[
        float,
        amount(
            "Plant's own line",
            "New line to build. Leave it at 0 if the grid connection's line counts it.",
            "km",
            most=1000,
            money=True,
        ),
    ] = 0.0
    penstock_per_kg: Annotated[
        float | None,
        price("Pipe price", "Installed.", "kg", blank="by formula", advanced=True),
    ] = None
    development_fraction: Annotated[
        float,
        share(
            "Development",
            "Studies, permits, design and supervision, as a share of the works.",
            money=True,
            advanced=True,
        ),
    ] = 0.15
    contingency_fraction: Annotated[
        float,
        share("Contingency", "As a share of the works.", money=True, advanced=True),
    ] = 0.1
    dollar_rate: Annotated[
        float,
        expert(
            "Dollar rate",
            "It turns the published cost formulas, which are in US dollars, into your currency.",
            "{currency}/USD",
            above=0,
            most=1e9,
            money=True,
        ),
    ] = 1.0
    quotes: Annotated[
        Quotes | None, expert("Quotations", "Sums that replace items' estimates.", money=True)
    ] = None
    lives: Annotated[
        ItemLives | None,
        expert(
            "Items' lives",
            "A life that is given for the whole plant replaces them all.",
            blank="the usual",
            money=True,
        ),
    ] = None

    @property
    def quoted(self) -> dict[str, float]:
        return self.quotes.model_dump(exclude_none=True) if self.quotes else {}

    @property
    def markup_shares(self) -> dict[str, float]:
        return {"development": self.development_fraction, "contingency": self.contingency_fraction}
