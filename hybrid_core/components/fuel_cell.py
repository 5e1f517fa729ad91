"""A PEM fuel cell, whose use of hydrogen follows from its polarisation curve."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from hybrid_core.common.arrays import Array
from hybrid_core.components.base import (
    CAPEX_PER_KW,
    MINIMUM_LOAD,
    ORDER,
    RUNNING_LIFE,
    RUNNING_OM,
    FuelledGenerator,
    GeneratorModel,
    size,
)
from hybrid_core.study.component import Usage
from hybrid_core.study.fields import Range, Spec, amount, emission, expert, price, share

_FARADAY_C_MOL = 96_485.332
_HYDROGEN_KG_MOL = 2.01588e-3
_OXYGEN_IN_AIR = 0.21


def nernst_v(temp_c: float, hydrogen_atm: float, oxygen_atm: float) -> float:
    """One cell's reversible voltage, E = 1.229 − 0.00085·(T − 298.15) + RT/2F · ln(p_H₂·√p_O₂).

    Nernst's equation, with T in kelvin. The constants are the usual ones; no paper was checked.
    """
    kelvin = temp_c + 273.15
    pressures = float(np.log(hydrogen_atm * np.sqrt(oxygen_atm)))
    return 1.229 - 0.85e-3 * (kelvin - 298.15) + 4.3085e-5 * kelvin * pressures


def hydrogen_kg_per_kwh(cell_v: Array) -> Array:
    """Faraday's law, 3.6·10⁶·M / (2·F·V): two electrons for each molecule. Shaped as V."""
    return 3.6e6 / (2 * _FARADAY_C_MOL * cell_v) * _HYDROGEN_KG_MOL


def _cell(label: str, help: str, unit: str, least: float, most: float) -> Spec:
    return expert(label, help, unit, least=least, most=most)


class FuelCell(FuelledGenerator):
    kind = "fuel_cell"
    title = "Fuel cell"
    colour = "#882255"
    fuel_name, fuel_unit = "hydrogen", "kg"
    starter: ClassVar[Mapping[str, Any]] = {"rated_kw": {"min": 0, "max": 50}}

    rated_kw: Annotated[float | Range, size("Fuel cell power", "Its net rating.", "kW")]
    hydrogen_kg_year: Annotated[
        float,
        amount(
            "Hydrogen budget",
            "What may be bought in a year. An electrolyser's is used first; 0 relies on it alone.",
            "kg a year",
            most=1e9,
        ),
    ] = 1000.0
    min_load: Annotated[float, MINIMUM_LOAD] = 0.1
    cell_temp_c: Annotated[float, _cell("Cell temperature", "In use.", "°C", 20, 100)] = 70.0
    pressure_atm: Annotated[
        float, _cell("Pressure", "Of both the hydrogen and the air.", "atm", 0.5, 5)
    ] = 1.0
    tafel_v: Annotated[
        float, _cell("Tafel slope", "A, in the activation loss A·ln(1 + i/i₀).", "V", 0.01, 0.1)
    ] = 0.035
    exchange_a_cm2: Annotated[
        float, _cell("Exchange current", "i₀, in that loss.", "A/cm²", 1e-9, 0.01)
    ] = 3e-5
    resistance_ohm_cm2: Annotated[
        float, _cell("Cell resistance", "r, in the ohmic loss r·i.", "Ω·cm²", 0, 2)
    ] = 0.15
    concentration_v: Annotated[
        float, _cell("Concentration loss", "B, in the loss −B·ln(1 − i/i_L).", "V", 0, 0.5)
    ] = 0.05
    limiting_a_cm2: Annotated[
        float, _cell("Limiting current", "i_L, in that loss.", "A/cm²", 0.1, 5)
    ] = 1.6
    rated_a_cm2: Annotated[
        float, _cell("Rated current", "The current density at full power.", "A/cm²", 0.05, 4)
    ] = 0.8
    net_fraction: Annotated[
        float,
        share(
            "Net output",
            "What its pumps, purges and converter leave of the stack's power.",
            least=0.5,
            advanced=True,
        ),
    ] = 0.88
    co2_kg_per_kg: Annotated[
        float,
        emission(
            "CO₂ of bought hydrogen",
            "The default suits hydrogen from natural gas. With 0 it counts as renewable.",
            "kg",
            most=50,
        ),
    ] = 10.0
    life_hours: Annotated[float, RUNNING_LIFE] = 30_000.0
    order: Annotated[int, ORDER] = 3
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 3000.0
    om_per_kw_hour: Annotated[float, RUNNING_OM] = 0.02
    price_per_kg: Annotated[float, price("Hydrogen price", "Delivered.", "kg")] = 8.0

    @model_validator(mode="after")
    def _short_of_its_peak(self) -> Self:
        currents = self.rated_a_cm2 * np.array([1, 1.05])
        if currents[1] >= self.limiting_a_cm2 or not (
            0 < (power := currents * self.cell_v(currents))[0] < power[1]
        ):
            raise ValueError("rated_a_cm2 is at or past the cell's peak power. Lower it.")
        return self

    def cell_v(self, current_a_cm2: Array) -> Array:
        """The polarisation curve, V = E − A·ln(1 + i/i₀) − r·i + B·ln(1 − i/i_L). Shaped as i.

        The losses are as in Nghuumbwa and others (2026), equation 8. Their forms are unchecked.
        """
        return (
            nernst_v(self.cell_temp_c, self.pressure_atm, _OXYGEN_IN_AIR * self.pressure_atm)
            - self.tafel_v * np.log1p(current_a_cm2 / self.exchange_a_cm2)
            - self.resistance_ohm_cm2 * current_a_cm2
            + self.concentration_v * np.log1p(-current_a_cm2 / self.limiting_a_cm2)
        )

    def generator_model(self) -> GeneratorModel:
        """A parabola through the polarisation curve, over the loads at which it runs."""
        from scipy.optimize import nnls

        current = self.rated_a_cm2 * np.linspace(0.01, 1, 200)
        volts = self.cell_v(current)
        load = current * volts / (current[-1] * volts[-1])
        kg_per_h = load * hydrogen_kg_per_kwh(volts) / self.net_fraction
        used = load >= max(self.min_load, 0.05)
        terms = (load[:, None] ** np.arange(3) / kg_per_h[:, None])[used]
        idle, slope, curve = nnls(terms, np.ones(len(terms)))[0]
        return GeneratorModel(idle, slope, curve, self.min_load, self.hydrogen_kg_year)

    def fuel_terms(self) -> tuple[float, float]:
        return self.price_per_kg, self.co2_kg_per_kg

    def fossil_kwh(self, usage: Usage) -> Array:
        bought = usage.bought_fuel / np.maximum(usage.fuel, 1e-300)
        return usage.output_kwh * bought * (self.co2_kg_per_kg > 0)
