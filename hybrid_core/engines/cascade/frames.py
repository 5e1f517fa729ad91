"""A plan as labelled tables."""

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import DAYS, MONTH_OF_DAY, MONTH_START_DAY, Array
from hybrid_core.components.dam import level_m
from hybrid_core.economics.annuity import payments
from hybrid_core.economics.ledger import Cost
from hybrid_core.engines.cascade.accounts import asset_ledger
from hybrid_core.engines.cascade.plan import Plan
from hybrid_core.engines.cascade.problem import Problem


def calendar(problem: Problem) -> dict[str, Array]:
    """The month and day, from 1, and the hour of the day, for each hour of the water year."""
    day, hour = np.divmod(np.arange(problem.hours), 24)
    day = (day + problem.first_day) % DAYS
    month = MONTH_OF_DAY[day]
    return {"month": month + 1, "day": day - MONTH_START_DAY[month] + 1, "hour": hour}


def hourly(plan: Plan) -> pd.DataFrame:
    problem, tables = plan.problem, []
    for place, (year, run) in enumerate(zip(problem.years, plan.runs, strict=True)):
        columns = {"period": year.stage + 1, "year": year.name, **calendar(problem)}
        columns |= {
            "export_kw": 1000 * run.export_mw,
            "firm_kw": 1000 * plan.firm_by_hour_mw(place),
            "surplus_price_per_mwh" if problem.contract else "price_per_mwh": run.price_per_mwh,
            "revenue": np.add(*plan.revenue_by_hour(place)),
        }
        columns |= {f"{name}_kw": 1000 * mw for name, mw in run.pv_mw.items()}
        columns["unused_sun_kw"] = 1000 * run.pv_unused_mw
        if problem.with_role("battery"):
            columns |= {"batteries_kw": 1000 * run.battery_mw, "stored_kwh": 1000 * run.stored_mwh}
        for k, dam in enumerate(problem.dams):
            own = {
                "hydro_kw": 1000 * run.hydro_mw[k],
                "inflow_m3s": run.inflow_m3s[k],
                "discharge_m3s": run.discharge_m3s[k],
                "spill_m3s": run.spill_m3s[k],
                "evaporation_m3s": run.evaporation_m3s[k],
                "volume_mm3": run.volume_mm3[k],
                "level_m": level_m(dam, run.volume_mm3[k]),
                "water_value_per_m3": run.water_value_per_m3[k],
            }
            columns |= {f"{dam.name}.{name}": values for name, values in own.items()}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def investments(plan: Plan) -> pd.DataFrame:
    problem, rows = plan.problem, []
    for place, stage in enumerate(problem.stages):
        for asset in problem.assets:
            built, standing = plan.sizes.built[asset.name], plan.sizes.standing[asset.name]
            by_site = asset_ledger(problem, asset, built.T)
            for at, site in enumerate(asset.sites):
                if standing[place, at]:
                    row = {
                        "start_year": stage.start_year,
                        "component": asset.component,
                        "reservoir": "" if site is None else problem.dams[site].name,
                        "unit": "kWh" if asset.role == "cells" else "kW",
                        "built": 1000 * built[place, at],
                        "standing": 1000 * standing[place, at],
                        "capex": by_site.cost_in_year(stage.start_year, Cost.CAPITAL)[at],
                        "cost_per_year": payments(by_site)[at, stage.start_year],
                    }
                    rows.append(row)
    names = "start_year component reservoir unit built standing capex cost_per_year"
    return pd.DataFrame(rows, columns=names.split())
