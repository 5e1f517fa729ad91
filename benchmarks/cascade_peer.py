"""The example's cascade at fixed heads, in PyPSA. It shares only the hourly inputs with ours."""

import logging
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import numpy_financial as npf
import pypsa

from hybrid_core import Study, load_study
from hybrid_core.engines.cascade.problem import Problem
from hybrid_core.search.linear import INTERIOR_POINT

FIXED_HEADS = {
    "reservoir[1].volume_mm3": [206.4, 1375],
    "reservoir[1].level_m": [485, 485],
    "reservoir[1].area_km2": [54, 158],
    "reservoir[2].level_m": [463, 463],
    "floating_pv.reservoir": "A",
}
_MM3 = 1e6 / 3600
"""In m³/s × hours, which is the network's unit of water."""


def fixed_head_study(**values: Any) -> Study:
    return load_study("cascade", FIXED_HEADS | values)


def shortened(problem: Problem, first_day: int, days: int) -> Problem:
    hours, (year,) = slice(24 * first_day, 24 * (first_day + days)), problem.years
    part = replace(
        year,
        inflow_m3s=year.inflow_m3s[:, hours],
        evaporation_mm=year.evaporation_mm[hours],
        pv_per_mw={name: output[hours] for name, output in year.pv_per_mw.items()},
        price_per_mwh=year.price_per_mwh[hours],
    )
    return replace(problem, years=(part,))


def peer_profit_per_year(study: Study, problem: Problem, limit_s: float = 200) -> float:
    for name in ("pypsa", "linopy"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        network = _network(study, problem)
        _, condition = network.optimize(
            solver_name="highs",
            io_api="direct",
            solver_options={**INTERIOR_POINT, "output_flag": False, "time_limit": limit_s},
            extra_functionality=_tie_shade_to_floats,
            include_objective_constant=False,
        )
    assert condition == "optimal", condition
    return -float(network.objective) * 8760 / problem.hours


def _tie_shade_to_floats(network: Any, _: Any) -> None:
    size = network.model["Generator-p_nom"]
    network.model.add_constraints(size.loc["shade"] - size.loc["floats"] == 0)


def _network(study: Study, problem: Problem) -> Any:
    (year,), hours, market = problem.years, problem.hours, study.market
    pv: Any = study.components["floating_pv"]
    inverter: Any = study.components["inverter"]
    annuity = -npf.pmt(study.finance.discount_rate, study.finance.lifetime_years, 1, when="begin")
    per_kw = 1000 * hours / 8760
    network = pypsa.Network()
    network.set_snapshots(range(hours))
    add, chosen = network.add, {"p_nom_extendable": True}
    add("Bus", ["dc", "ac", "market", "sea"])
    add("Generator", "sea", bus="sea", p_nom=1e5, p_min_pu=-1, p_max_pu=0)

    evaporation = year.evaporation_mm * 1000 / 3600  # m³/s for each km²
    for dam in study.reservoirs:
        add("Bus", [dam.name, f"{dam.name} tail"])
    for dam, inflow_m3s in zip(study.reservoirs, year.inflow_m3s, strict=True):
        live, tail = np.ptp(dam.volume_mm3) * _MM3, f"{dam.name} tail"
        loss = evaporation * np.ptp(dam.area_km2) / live
        add("Store", dam.name, bus=dam.name, e_nom=live, e_cyclic=True, standing_loss=loss)
        add("Load", dam.name, bus=dam.name, p_set=evaporation * dam.area_km2[0] - inflow_m3s)
        flow = np.r_[0, dam.flow_fraction] * dam.max_discharge_m3s
        useful = flow * np.r_[0, dam.efficiency]
        head_m = dam.level_m[0] - dam.tailwater_m - dam.head_loss_m
        assert 9.81 * head_m * useful[-1] <= (dam.rated_kw or np.inf)
        for part, (width, gain) in enumerate(zip(np.diff(flow), np.diff(useful), strict=True)):
            ends = {"bus0": dam.name, "bus1": tail, "bus2": "ac"}
            add(
                "Link",
                f"{dam.name} {part}",
                **ends,
                p_nom=width,
                efficiency2=9.81e-3 * head_m * gain / width,
            )
        add("Link", f"{dam.name} spill", bus0=dam.name, bus1=tail, p_nom=1e4)
        reach = {"bus0": tail, "bus1": dam.flows_to or "sea", "delay": int(dam.travel_time_h)}
        add(
            "Link",
            f"{dam.name} river",
            **reach,
            p_nom=1e4,
            p_min_pu=dam.environmental_flow_m3s / 1e4,
        )

    cost = per_kw * (annuity * pv.capex_per_kw + pv.om_per_kw_year)
    add(
        "Generator",
        "floats",
        bus="dc",
        p_max_pu=year.pv_per_mw["floating_pv"],
        capital_cost=cost,
        **chosen,
    )
    tilt = np.radians(pv.tilt_deg)
    km2_per_mw = (np.cos(tilt) + 1.2 * np.sin(tilt)) / pv.module_efficiency / 1000
    add(
        "Generator",
        "shade",
        bus="A",
        p_max_pu=evaporation * pv.evaporation_cut * km2_per_mw,
        **chosen,
    )
    cost = per_kw * annuity * inverter.capex_per_kw
    add("Link", "inverter", bus0="dc", bus1="ac", capital_cost=cost, **chosen)
    add("Link", "line", bus0="ac", bus1="market", p_nom=(study.grid.export_limit_kw or 0) / 1000)

    # A buyer is a generator that runs backwards.
    rest = {"p_nom": 1e4, "p_min_pu": -1, "p_max_pu": 0, "marginal_cost": year.price_per_mwh}
    add("Generator", "rest", bus="market", **rest)
    hour = np.arange(hours) % 24
    peak = (hour >= market.peak_from_hour) & (hour < market.peak_to_hour)
    windows = [(peak, market.peak_price_per_mwh), (~peak, market.off_peak_price_per_mwh)]
    for place, (inside, price) in enumerate(windows if market.scheme == "contract" else ()):
        firm = {"p_min_pu": -1.0 * inside, "p_max_pu": -1.0 * inside, "marginal_cost": price}
        add("Generator", f"firm {place}", bus="market", **firm, **chosen)
    return network
