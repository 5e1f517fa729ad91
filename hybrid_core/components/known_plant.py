"""A plant whose output is given, and not modelled: a capacity factor, or a year of yields."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import PrivateAttr, model_validator

from hybrid_core.common.arrays import HOURS, Array, Sizes
from hybrid_core.components.base import CAPEX_PER_KW, READING, WeatherDriven, size
from hybrid_core.components.losses import LossStage
from hybrid_core.inputs.weather import WeatherData
from hybrid_core.inputs.yields import Yield, read_yield
from hybrid_core.study.fields import Range, Spec, expert, price, share
from hybrid_core.study.model import Study
from hybrid_core.study.read_options import ReadOptions


class KnownPlant(WeatherDriven):
    kind = "known_plant"
    grows = "capacity_kw"
    title = "Plant with known output"
    colour = "#117733"
    resource = None
    alternatives = ("capacity_factor", "file")
    starter: ClassVar[Mapping[str, Any]] = {"capacity_kw": 1000, "capacity_factor": 0.45}

    capacity_kw: Annotated[float | Range, size("Capacity", "Rated power.", "kW")]
    capacity_factor: Annotated[
        float | None,
        share(
            "Capacity factor",
            "Its mean output over its capacity, before its own use. It gives that in every hour.",
            above=0,
            blank="from a yield file",
        ),
    ] = None
    file: Annotated[
        str | None,
        expert("Yield file", "A year of its output, in kW for each kW of capacity.", most=500),
    ] = None
    reading: Annotated[ReadOptions | None, READING] = None
    own_use_fraction: Annotated[
        float, share("Own use", "The share of its output that it consumes.", most=0.5)
    ] = 0.0
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 1500.0
    om_per_kw_year: Annotated[float, price("O&M", "Fixed, a year.", "kW a year")] = 40.0
    degradation_per_year: Annotated[
        float, share("Ageing", "The share of its output lost each year.", most=0.1, advanced=True)
    ] = 0.0
    synthetic: Annotated[bool, Spec("Synthetic", "The file's yields were made up.")] = False

    _output_per_kw: Array | None = PrivateAttr(None)

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        has_file = values.get("file") is not None
        return {"capacity_factor": not has_file, "synthetic": has_file}.get(
            name, name not in ("file", "reading")
        )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.capacity_factor is None) == (self.file is None):
            raise ValueError("needs its output. Give either capacity_factor or a yield file.")
        return self

    def given_yield(self, study: Study, name: str) -> Yield:
        if self.capacity_factor is not None:
            return Yield(np.full(HOURS, self.capacity_factor), ())
        return read_yield(study.files[name], self.reading or ReadOptions(), study.site, name)

    def fed(self, study: Study, name: str) -> Self:
        """A copy that holds its yield, as `stages_per_kw` needs."""
        copy = self.model_copy()
        copy._output_per_kw = self.given_yield(study, name).per_kw
        return copy

    def stages_per_kw(self, weather: WeatherData | None) -> dict[LossStage, Array]:
        """The same year, beside each year of any weather that other components have."""
        assert self._output_per_kw is not None
        years = 1 if weather is None else len(weather.irradiance_w_m2)
        gross = np.tile(self._output_per_kw, (years, 1))
        return {LossStage.GIVEN: gross, LossStage.OWN_USE: gross * (1 - self.own_use_fraction)}

    def ageing(self, years: int) -> Array:
        """(1 − ageing)^age. It is new again when it is replaced."""
        ages = np.floor(np.arange(years) % (self.life_years or years))
        return (1 - self.degradation_per_year) ** ages

    def physics(self) -> dict[str, Any]:
        return super().physics() | {"life_years": self.degradation_per_year and self.life_years}

    def rating_kw(self, sizes: Sizes) -> Array:
        return sizes["capacity_kw"]

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {"plant": self.capex_per_kw * sizes["capacity_kw"]}

    def om_per_year(self, sizes: Sizes) -> Array:
        return self.om_per_kw_year * sizes["capacity_kw"]

    def describe(self, sizes: Mapping[str, float]) -> str:
        factor = self.capacity_factor
        return "" if factor is None else f"a capacity factor of {100 * factor:g} %"
