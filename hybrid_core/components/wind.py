"""Wind turbines: the speed at the hub, the density of the air, and a power curve."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.common.errors import InputError
from hybrid_core.components.base import CAPEX_PER_KW, OM_FRACTION, WeatherDriven, size
from hybrid_core.components.losses import LossStage
from hybrid_core.inputs.weather import LOWEST_USEFUL_WIND_M, WeatherData
from hybrid_core.study.fields import Range, Spec, amount, expert, share

STANDARD_AIR_KG_M3 = 1.225
_DRY_AIR_J_KG_K = 287.058
_SPEEDS = ("cut_in_m_s", "rated_m_s")
_TABLE = ("table_m_s", "table_kw")


def justus_exponent(speed_m_s: Array, height_m: float) -> Array:
    """The power law's exponent, α = (0.37 − 0.088·ln v) / (1 − 0.088·ln(z / 10)). Shaped as v.

    Justus and Mikhail (1976), checked against equation 6 of Agajie and others (2024).
    """
    return (0.37 - 0.088 * np.log(np.maximum(speed_m_s, 0.1))) / (1 - 0.088 * np.log(height_m / 10))


def air_density_kg_m3(altitude_m: float, temp_c: Array) -> Array:
    """ρ = p / (R·T) for dry air, with p from the standard atmosphere. Shaped as `temp_c`."""
    pressure_pa = 101_325 * (1 - 2.25577e-5 * altitude_m) ** 5.25588
    return pressure_pa / (_DRY_AIR_J_KG_K * (temp_c + 273.15))


def standard_speed_m_s(speed_m_s: Array, density_kg_m3: Array) -> Array:
    """The speed in standard air that gives the same power, v·(ρ / 1.225)^n. Arrays broadcast.

    n rises from ⅓ at 7.5 m/s to ⅔ at 12.5 m/s: Svenningsen (2010), checked against windpowerlib.
    It depends on the answer, which a few rounds settle.
    """
    standard = speed_m_s
    for _ in range(8):
        exponent = np.interp(standard, (7.5, 12.5), (1 / 3, 2 / 3))
        standard = speed_m_s * (density_kg_m3 / STANDARD_AIR_KG_M3) ** exponent
    return standard


def _speed(label: str, help: str, **more: Any) -> Spec:
    return Spec(label, help, "m/s", least=0, most=60, **more)


class Wind(WeatherDriven):
    kind = "wind"
    grows = "turbines"
    title = "Wind"
    colour = "#56B4E9"
    starter: ClassVar[Mapping[str, Any]] = {"turbines": {"min": 0, "max": 10}}

    turbines: Annotated[int | Range, size("Wind turbines", "The number of them.")]
    rated_kw: Annotated[
        float, Spec("Turbine rating", "One turbine's power.", "kW", least=0.1, most=30_000)
    ] = 100.0
    hub_height_m: Annotated[
        float, Spec("Hub height", "Above the ground.", "m", least=3, most=300)
    ] = 40.0
    curve: Annotated[
        Literal["cubic", "linear", "table"],
        Spec("Power curve", "How power rises from cut-in to the rated speed, or a maker's table."),
    ] = "cubic"
    cut_in_m_s: Annotated[float, _speed("Cut-in speed", "It gives nothing below this.")] = 3.0
    rated_m_s: Annotated[float, _speed("Rated speed", "It gives full power from here.")] = 11.0
    cut_out_m_s: Annotated[float, _speed("Cut-out speed", "It stops above this.")] = 25.0
    table_m_s: Annotated[
        tuple[float, ...] | None,
        _speed(
            "Table speeds", "Rising, in air of 1.225 kg/m³. The last power holds to the cut-out."
        ),
    ] = None
    table_kw: Annotated[
        tuple[float, ...] | None,
        amount("Table powers", "One turbine's, at each of those speeds.", "kW", most=33_000),
    ] = None
    shear: Annotated[
        Literal["power_law", "justus"],
        expert(
            "Wind shear",
            "Speed rises with height by a fixed exponent, or by Justus's, which follows the speed.",
        ),
    ] = "power_law"
    shear_exponent: Annotated[
        float, expert("Shear exponent", "1/7 suits open land.", least=0, most=0.6)
    ] = 0.143
    correct_density: Annotated[
        bool, expert("Correct for air density", "From the altitude and the temperature.")
    ] = True
    loss_fraction: Annotated[
        float, share("Losses", "Wakes, outages and wiring together.", most=0.9, advanced=True)
    ] = 0.08
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 2500.0
    om_fraction: Annotated[float, OM_FRACTION] = 0.03

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        if name == "shear_exponent":
            return values.get("shear") == "power_law"
        return name not in (_SPEEDS if values.get("curve") == "table" else _TABLE)

    @model_validator(mode="after")
    def _has_a_curve(self) -> Self:
        speeds, powers = self.table_m_s or (), self.table_kw or ()
        if self.curve != "table":
            if not self.cut_in_m_s < self.rated_m_s <= self.cut_out_m_s:
                raise ValueError("cut_in_m_s, rated_m_s and cut_out_m_s must rise. Check them.")
        elif len(speeds) < 2 or len(speeds) != len(powers) or (np.diff(speeds) <= 0).any():
            raise ValueError("needs rising speeds in table_m_s, and a power in table_kw for each.")
        elif not 0.5 <= max(powers) / self.rated_kw <= 1.1:
            raise ValueError(
                f"table_kw reaches {max(powers):g} kW, but rated_kw is {self.rated_kw:g}. "
                "Give both in kW, for one turbine."
            )
        return self

    def power_per_kw(self, standard_m_s: Array) -> Array:
        """The table, or (vⁿ − v_inⁿ) / (v_ratedⁿ − v_inⁿ) within 0 to 1, for n = 3 or 1."""
        if self.curve == "table":
            return (
                np.interp(standard_m_s, self.table_m_s or (), self.table_kw or (), 0)
                / self.rated_kw
            )
        power = 3 if self.curve == "cubic" else 1
        low, high = self.cut_in_m_s**power, self.rated_m_s**power
        return np.clip((standard_m_s**power - low) / (high - low), 0.0, 1.0)

    def hub_speed_m_s(self, weather: WeatherData) -> Array:
        """The power law, v·(hub height / measured height)^α, shaped (years, hours)."""
        if "wind_m_s" not in weather.series:
            raise InputError(
                "weather.monthly_wind_m_s: wind turbines need a wind speed, and the weather has "
                "none. Give twelve monthly means, or a weather file with wind.",
                fields=["weather.monthly_wind_m_s"],
            )
        speed, height_m = np.maximum(weather.series["wind_m_s"], 0.0), weather.wind_height_m
        fixed = self.shear == "power_law"
        exponent = self.shear_exponent if fixed else justus_exponent(speed, height_m)
        return speed * (self.hub_height_m / height_m) ** exponent

    def stages_per_kw(self, weather: WeatherData) -> dict[LossStage, Array]:
        speed = standard = self.hub_speed_m_s(weather)
        if self.correct_density:
            altitude_m = weather.altitude_m + self.hub_height_m
            density = air_density_kg_m3(altitude_m, weather.series["temp_c"])
            standard = standard_speed_m_s(speed, density)
        running = speed <= self.cut_out_m_s
        power = self.power_per_kw(standard) * running
        return {
            LossStage.POWER_CURVE: self.power_per_kw(speed) * running,
            LossStage.AIR_DENSITY: power,
            LossStage.WAKES_AND_OUTAGES: power * (1 - self.loss_fraction),
        }

    def weather_cautions(self, weather: WeatherData) -> list[str]:
        """What was assumed to get from this wind to the turbine's output, and what it is worth."""
        made = self._output_per_kw(weather)
        cautions, factor = [], f"a capacity factor of {made.mean():.2f}"
        if not weather.wind_height_stated:
            other_m = max(self.hub_height_m, 50)
            other = self._output_per_kw(replace(weather, wind_height_m=other_m)).mean()
            cautions.append(
                f"The weather file does not give the height of its wind speed. It is taken as "
                f"{weather.wind_height_m:g} m, which gives the turbines {factor}; at {other_m:g} m "
                f"it would give {other:.2f}. Set weather.wind_height_m."
            )
        elif weather.wind_height_m < LOWEST_USEFUL_WIND_M:
            cautions.append(
                f"The wind speed is for {weather.wind_height_m:g} m above the ground, where it "
                f"averages {weather.series['wind_m_s'].mean():.1f} m/s and gives the turbines "
                f"{factor}. So low a wind is sheltered, and may understate them many times over. "
                "Give weather.monthly_wind_m_s from a mast or a wind atlas, with its height."
            )
        if self.curve == "table" and self.table_m_s:
            last_m_s = self.table_m_s[-1]
            held = made[self.hub_speed_m_s(weather) > last_m_s].sum()
            if held > 0.005 * made.sum():
                cautions.append(
                    f"The turbine's power table ends at {last_m_s:g} m/s. Its last power is held "
                    f"up to the cut-out at {self.cut_out_m_s:g} m/s, which gives "
                    f"{100 * held / made.sum():.0f} % of the energy. If it stops at "
                    f"{last_m_s:g} m/s, set cut_out_m_s to that."
                )
        return cautions

    def _output_per_kw(self, weather: WeatherData) -> Array:
        return [*self.stages_per_kw(weather).values()][-1]

    def rating_kw(self, sizes: Sizes) -> Array:
        return sizes["turbines"] * self.rated_kw

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {"plant": self.capex_per_kw * self.rating_kw(sizes)}

    def describe(self, sizes: Mapping[str, float]) -> str:
        return f"{sizes['turbines']:,.0f} × {self.rated_kw:g} kW"
