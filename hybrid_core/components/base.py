"""The roles that a technology can play: a source, a store or a generator."""

from abc import abstractmethod
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.losses import LossStage
from hybrid_core.inputs.weather import WeatherData
from hybrid_core.study.component import LIFE, Component, Usage
from hybrid_core.study.fields import SUPPLY, Spec, amount, expert, price, share

CAPEX_PER_KW = price("Capital cost", "Installed.", "kW")
OM_FRACTION = share("Yearly O&M", "As a share of its capital cost.", most=0.5, money=True)
RUNNING_OM = price("O&M", "For each kW of its rating, in each hour that it runs.", "kW an hour")
RUNNING_LIFE = expert(
    "Running life",
    "It is bought again after so many hours of running, if that comes before its life in years.",
    "hours",
    least=1000,
    most=1e6,
    money=True,
)
READING = expert(
    "Reading options", "Answers to what the file leaves unsaid.", blank="from the file"
)
MINIMUM_LOAD = share("Minimum load", "It never runs below this share of its rating.", most=0.9)
FLOW_LEVELS = 4096


def size(label: str, help: str, unit: str = "", blank: str = "none") -> Spec:
    return amount(label, help, unit, most=1e9, blank=blank)


class Operation(NamedTuple):
    power_kw: Array
    taken_m3s: Array


class RiverDriven(Component):
    """Its output is any function of the day's flow, and of nothing else."""

    resource = "river"

    @abstractmethod
    def operate(self, river_m3s: Array, offered_m3s: Array, sizes: Sizes) -> Operation:
        """Run on the part of the river that is left for it. Arguments broadcast."""

    def power_kw(self, river_m3s: Array, offered_m3s: Array, sizes: Sizes) -> Array:
        """Its output alone, which may be quicker to find."""
        return self.operate(river_m3s, offered_m3s, sizes).power_kw

    @abstractmethod
    def stages_kw(
        self, river_m3s: Array, usable_m3s: Array, offered_m3s: Array, sizes: Sizes
    ) -> dict[LossStage, Array]:
        """The river's power, then what is left after each loss, keyed by the loss."""

    def breaks_m3s(self) -> list[float]:
        """River flows at which its output jumps, whatever its size."""
        return []

    @property
    def flow_levels(self) -> int:
        """How many levels of flow a count of the river's days should tell apart."""
        return FLOW_LEVELS

    @property
    def head_follows_river(self) -> bool:
        """Whether its output changes smoothly with the whole river, and not only with its share."""
        return False


class WeatherDriven(Component):
    """Its output is its capacity times an hourly profile, which fades with age."""

    resource: ClassVar[str | None] = "weather"

    @abstractmethod
    def stages_per_kw(self, weather: WeatherData) -> dict[LossStage, Array]:
        """The resource, then what is left after each loss, each shaped (years, hours).

        The last stage is the output of a new plant, per kW of capacity.
        """

    def inverter_input_per_kw(self, stages: dict[LossStage, Array]) -> Array | None:
        """Of its stages, the direct current that a separate inverter would take, if any."""
        return None

    def ageing(self, years: int) -> Array:
        """Each year's output as a share of a new plant's."""
        return np.ones(years)


ORDER = expert(
    "Order of use",
    "Among the stores, and among the generators, the lowest number is used first.",
    least=0,
    most=99,
)
LEAKAGE = share("Leakage", "The share of its usable charge that it loses in a day.", advanced=True)


class StorageLimits(NamedTuple):
    """What a store can hold and move, shaped (designs,). Powers are at its terminals."""

    usable_kwh: Array
    """What it gives from full to empty, after the loss on the way out."""
    charge_kw: Array
    discharge_kw: Array
    round_trip: float
    leak_per_day: float = 0.0


class Store(Component):
    """It takes a surplus and gives it back."""

    role = "store"
    electric: ClassVar[bool] = True
    """If not, it holds fuel for the kind that it serves, and counts that instead of kWh."""
    on_river: ClassVar[bool] = False
    """It holds only the hydro's output, and gives it back through the same turbines."""
    memory_days: ClassVar[int] = 14
    """How long it takes to forget the charge that it began with."""
    order: Annotated[int, ORDER]

    @abstractmethod
    def storage_limits(self, sizes: Sizes) -> StorageLimits: ...

    @property
    def on_dc(self) -> bool:
        """Whether it sits behind the PV's inverter."""
        return False

    def state_of_charge(self, usable_share: Array) -> Array:
        return usable_share

    def rating_kw(self, sizes: Sizes) -> Array:
        return self.storage_limits(sizes).discharge_kw


class GeneratorModel(NamedTuple):
    """A generator's fuel curve and running limits. Fuel is in its `fuel_unit`.

    At a share p of its rating, it burns idle + slope·p + curve·p² an hour for each rated kW.
    """

    idle: float = 0.0
    slope: float = 0.0
    curve: float = 0.0
    min_load: float = 0.0
    budget: float | None = None
    """The fuel that it may buy in a year."""
    hours_per_day: float = 24.0
    first_hour: int = 0


class Generator(Component):
    """It runs when the sources and the stores fall short."""

    role = "generator"
    engines = SUPPLY
    fuel_name: ClassVar[str] = ""
    fuel_unit: ClassVar[str] = ""
    cycles: ClassVar[bool] = False
    """Whether it is an engine: cycle charging runs it flat out, and each is switched alone."""
    order: Annotated[int, ORDER]

    @abstractmethod
    def generator_model(self) -> GeneratorModel: ...

    def rating_kw(self, sizes: Sizes) -> Array:
        return sizes["rated_kw"]

    def fossil_kwh(self, usage: Usage) -> Array:
        """The part of its output that is not renewable."""
        return usage.output_kwh


class FuelledGenerator(Generator):
    """A generator that burns fuel, and wears out with its running hours."""

    grows = "rated_kw"
    life_years: Annotated[float, LIFE] = 20.0
    life_hours: Annotated[float, RUNNING_LIFE]
    capex_per_kw: Annotated[float, CAPEX_PER_KW]
    om_per_kw_hour: Annotated[float, RUNNING_OM]

    @abstractmethod
    def fuel_terms(self) -> tuple[float, float]:
        """The price of a unit of bought fuel, and the kg of CO₂ that it stands for."""

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {"plant": self.capex_per_kw * self.rating_kw(sizes)}

    def variable_costs(self, sizes: Sizes, usage: Usage) -> dict[str, Array]:
        return {
            "om": self.om_per_kw_hour * self.rating_kw(sizes)[:, None] * usage.running_h,
            "fuel": np.multiply(self.fuel_terms()[0], usage.bought_fuel),
        }

    def wear_per_year(self, sizes: Sizes, usage: Usage) -> Array:
        return np.divide(usage.running_h, self.life_hours)

    def co2_kg(self, usage: Usage) -> Array:
        return super().co2_kg(usage) + self.fuel_terms()[1] * usage.bought_fuel
