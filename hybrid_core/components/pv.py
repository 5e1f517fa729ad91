"""Photovoltaics, fixed or tracking, through pvlib."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import WeatherDriven
from hybrid_core.components.losses import LossStage
from hybrid_core.inputs.sun import Sun
from hybrid_core.inputs.weather import WeatherData
from hybrid_core.study.component import LIFE
from hybrid_core.study.fields import CASCADE, NO_CASCADE, Range, Spec, amount, expert, price, share
from hybrid_core.study.resources import Site

_STILL_AIR_M_S = 2.0
"""At 10 m. It is about the 1 m/s at the module that defines NOCT."""
_SHEAR_EXPONENT = 1 / 7
_PLANE_TRANSMITTANCE = 0.97
"""Tilted-plane data has no beam angle, so its reflection loss is a typical yearly one."""
_MOST_ROTATION_DEG = 60.0
_GROUND_COVER = 0.35
"""Of a tracker's rows, which turn back at low sun so as not to shade each other."""


class PV(WeatherDriven):
    kind = "pv"
    grows = "modules"
    title = "PV"
    colour = "#E69F00"
    engines: ClassVar[tuple[str, ...]] = (*NO_CASCADE, *CASCADE)
    starter: ClassVar[Mapping[str, Any]] = {"modules": {"min": 0, "max": 5000}}

    modules: Annotated[
        int | Range, Spec("Modules", "The number of PV modules.", least=0, most=20_000_000)
    ]
    module_w: Annotated[
        float, Spec("Module power", "One module's rated power.", "W", least=5, most=2000)
    ] = 440.0
    tracking: Annotated[
        Literal["fixed", "single-axis"],
        Spec("Mounting", "Single-axis rows run north to south, and turn up to 60° with the sun."),
    ] = "fixed"
    tilt_deg: Annotated[
        float | None,
        amount(
            "Tilt",
            "The modules' angle from level.",
            "°",
            most=90,
            blank="¾ of the latitude, from 10 to 40",
        ),
    ] = None
    azimuth_deg: Annotated[
        float | None,
        amount(
            "Azimuth",
            "The way they face, clockwise from north: 180 is south.",
            "°",
            most=360,
            blank="towards the equator",
        ),
    ] = None
    temp_coefficient_per_k: Annotated[
        float,
        expert(
            "Temperature coefficient",
            "The change in power for each degree of cell temperature: −0.0037 is −0.37 %/K.",
            "fraction per K",
            least=-0.01,
            most=0,
        ),
    ] = -0.0037
    noct_c: Annotated[
        float, expert("NOCT", "Nominal operating cell temperature.", "°C", least=25, most=70)
    ] = 45.0
    module_efficiency: Annotated[
        float,
        share(
            "Module efficiency",
            "Light that leaves as power does not heat the cell.",
            least=0.03,
            most=0.4,
            advanced=True,
        ),
    ] = 0.2
    albedo: Annotated[
        float, share("Albedo", "The light that the ground reflects.", advanced=True)
    ] = 0.2
    loss_fraction: Annotated[
        float,
        share(
            "System losses",
            "Dirt, shade, mismatch, wiring and outages together.",
            most=0.9,
            advanced=True,
        ),
    ] = 0.14
    dc_ac_ratio: Annotated[
        float, expert("DC/AC ratio", "Module power over inverter power.", least=1, most=3)
    ] = 1.2
    inverter_efficiency: Annotated[
        float,
        share("Inverter efficiency", "Its nominal value.", least=0.5, most=0.995, advanced=True),
    ] = 0.96
    # New modules yield more, so its life is physics as well as money.
    life_years: Annotated[float | None, replace(LIFE, money=False)] = None
    degradation_per_year: Annotated[
        float,
        share(
            "Degradation",
            "The share of output lost each year after the first. New modules start again.",
            most=0.05,
            advanced=True,
        ),
    ] = 0.005
    land_m2_per_kw: Annotated[
        float,
        expert("Land", "With the space between rows.", "m²/kWp", least=0, most=200, money=True),
    ] = 15.0
    capex_per_kw: Annotated[
        float,
        price(
            "Capital cost",
            "Per kWp of modules, installed. It includes inverters, unless the study has its own.",
            "kWp",
            most=1e10,
        ),
    ] = 1347.5
    om_per_kw_year: Annotated[
        float, price("Yearly O&M", "Operation and maintenance each year, per kWp.", "kWp", most=1e9)
    ] = 25.53

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        return name not in ("tilt_deg", "azimuth_deg") or values.get("tracking") != "single-axis"

    def defaults(self, site: Site) -> dict[str, Any]:
        latitude = site.latitude or 0.0
        usual = {
            # Under 10°, rain does not wash the glass.
            "tilt_deg": float(np.clip(round(0.75 * abs(latitude)), 10, 40)),
            "azimuth_deg": 180.0 if latitude >= 0 else 0.0,
        }
        return {name: value for name, value in usual.items() if getattr(self, name) is None}

    def stages_per_kw(self, weather: WeatherData) -> dict[LossStage, Array]:
        """kW per kWp, shaped (years, hours), by pvlib's models, which cite their sources.

        SAM's NOCT model gives the cell temperature T. Then PVWatts gives DC = G / 1000 ·
        (1 + γ·(T − 25)), for absorbed light G in W/m², and the inverter's output.
        """
        import pvlib

        plane_w_m2, absorbed_w_m2 = self._irradiance_w_m2(weather)
        wind_m_s: Array | float = _STILL_AIR_M_S
        if "wind_m_s" in weather.series:
            wind_m_s = weather.series["wind_m_s"] * (10 / weather.wind_height_m) ** _SHEAR_EXPONENT
        cell_c = pvlib.temperature.noct_sam(
            plane_w_m2, weather.series["temp_c"], wind_m_s, self.noct_c, self.module_efficiency
        )
        dc = pvlib.pvsystem.pvwatts_dc(absorbed_w_m2, cell_c, 1.0, self.temp_coefficient_per_k)
        dc = np.maximum(dc, 0.0)
        net_dc = dc * (1 - self.loss_fraction)
        inverter_dc = 1 / self.dc_ac_ratio / self.inverter_efficiency
        ac = np.minimum(
            pvlib.inverter.pvwatts(net_dc, inverter_dc, self.inverter_efficiency), net_dc
        )
        return {
            LossStage.IRRADIANCE: plane_w_m2 / 1000,
            LossStage.REFLECTION: absorbed_w_m2 / 1000,
            LossStage.CELL_TEMPERATURE: dc,
            LossStage.SYSTEM_LOSSES: net_dc,
            LossStage.CLIPPING: np.minimum(net_dc, inverter_dc),
            LossStage.INVERTER: ac,
        }

    def _irradiance_w_m2(self, weather: WeatherData) -> tuple[Array, Array]:
        """Beam + Perez sky + ground light on the modules, and the part that passes the glass."""
        from pvlib import atmosphere, iam, irradiance

        if weather.plane_deg is not None:
            plane = np.maximum(weather.irradiance_w_m2, 0.0)
            return plane, plane * _PLANE_TRANSMITTANCE
        sun, (tilt, azimuth) = weather.sun, self._plane_deg(weather.sun)
        ghi, dni, dhi = (weather.series[f"{name}_w_m2"] for name in ("ghi", "dni", "dhi"))
        # Perez takes flat arrays, and is undefined with the sun down or no diffuse light.
        slope, facing, zenith, bearing, extra = (
            np.broadcast_to(values, ghi.shape)
            for values in (tilt, azimuth, sun.zenith_deg, sun.azimuth_deg, sun.extra_w_m2)
        )
        lit = (zenith < 87.5) & (dhi > 0)
        sky = irradiance.isotropic(tilt, dhi)
        airmass = atmosphere.get_relative_airmass(zenith[lit])
        sky[lit] = irradiance.perez(
            *(values[lit] for values in (slope, facing, dhi, dni, extra, zenith, bearing)), airmass
        )
        ground = irradiance.get_ground_diffuse(tilt, ghi, self.albedo)
        angle_deg = irradiance.aoi(tilt, azimuth, sun.zenith_deg, sun.azimuth_deg)
        beam = dni * np.maximum(np.cos(np.radians(angle_deg)), 0.0) * (sun.zenith_deg < 90)
        return beam + sky + ground, beam * iam.physical(angle_deg) + sky + ground

    def _plane_deg(self, sun: Sun) -> tuple[Any, Any]:
        """The modules' tilt and azimuth; for a tracker, by hour."""
        if self.tracking == "fixed":
            return self.tilt_deg, self.azimuth_deg
        from pvlib.tracking import singleaxis

        turned = singleaxis(
            sun.zenith_deg, sun.azimuth_deg, max_angle=_MOST_ROTATION_DEG, gcr=_GROUND_COVER
        )
        return np.nan_to_num(turned["surface_tilt"]), np.nan_to_num(turned["surface_azimuth"])

    def inverter_input_per_kw(self, stages: dict[LossStage, Array]) -> Array:
        return stages[LossStage.SYSTEM_LOSSES]

    def ageing(self, years: int) -> Array:
        """(1 − d)^age by year, where age is the whole years since it was last bought.

        The year in which it is replaced takes the mean age of its months.
        """
        middles = np.arange(years)[:, None] + (np.arange(12) + 0.5) / 12
        ages = np.floor(middles % (self.life_years or years)).mean(axis=1)
        return (1 - self.degradation_per_year) ** ages

    def rating_kw(self, sizes: Sizes) -> Array:
        return sizes["modules"] * self.module_w / 1000

    def land_ha(self, sizes: Sizes) -> Array:
        return self.rating_kw(sizes) * self.land_m2_per_kw / 10_000

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {"plant": self.capex_per_kw * self.rating_kw(sizes)}

    def om_per_year(self, sizes: Sizes) -> Array:
        return self.om_per_kw_year * self.rating_kw(sizes)

    def describe(self, sizes: Mapping[str, float]) -> str:
        return f"{sizes['modules']:,.0f} modules"
