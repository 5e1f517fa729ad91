"""Tables about a system that serves a load."""

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import DAYS
from hybrid_core.components.base import Generator
from hybrid_core.engines.supply import operation
from hybrid_core.engines.supply.bill import is_connected
from hybrid_core.engines.supply.comparison import Mix, Systems, break_even_km
from hybrid_core.engines.supply.customers import user_types
from hybrid_core.engines.supply.retail import RetailTariff
from hybrid_core.reporting import spell, words
from hybrid_core.reporting.supply.words import mix_name, new_plant
from hybrid_core.reporting.tables import mark_threshold
from hybrid_core.search.design import Design, project_figures
from hybrid_core.study.model import Study


def users(study: Study) -> pd.DataFrame:
    found = user_types(study)
    daily_kwh = found["annual_kwh"] / DAYS
    table = {
        "Users": found["connections"],
        "Each (kWh a day)": daily_kwh / found["connections"],
        "All (kWh a day)": daily_kwh,
        "Share of energy (%)": 100 * daily_kwh / daily_kwh.sum(),
        "In the busiest 1 % of the year (kW)": found["kw_at_peak"],
    }
    return pd.DataFrame(table).dropna(axis="columns", how="all")


def duty(study: Study, design: Design) -> pd.DataFrame:
    found = operation.duty(study, design)
    fuels = {
        name: f"{spell.figure(amount)} {part.fuel_unit} of {part.fuel_name}"
        for name, amount in found["fuel"].dropna().items()
        if isinstance(part := study.components[name], Generator)
    }
    table = {
        "Running (h a year)": found["running_h"],
        "Fuel a year": pd.Series(fuels, index=found.index, dtype="str"),
        "Lasts (years)": found["life_years"].fillna(study.finance.lifetime_years),
    }
    shown = pd.DataFrame(table).dropna(axis="columns", how="all")
    return shown.rename(index=lambda name: words.label(study, name)).rename_axis("Component")


def retail_classes(study: Study, tariff: RetailTariff) -> pd.DataFrame:
    """Columns that would only repeat another are left out."""
    currency, classes = study.finance.currency, tariff.classes
    cost, price, total = (f"{name} ({currency}/kWh)" for name in ("Cost", "Energy price", "Tariff"))
    columns = {"Connections": "connections", "Use (kWh a month)": "kwh_per_month"}
    if tariff.grant:
        columns[cost] = "cost_per_kwh"
    if classes["fixed_per_month"].any():
        columns |= {f"Fixed ({currency} a month)": "fixed_per_month", price: "energy_price_per_kwh"}
    columns |= {total: "tariff_per_kwh", f"Bill ({currency} a month)": "bill_per_month"}
    table = classes[list(columns.values())].set_axis(list(columns), axis=1).rename_axis("Class")
    if (cap := tariff.cap_per_kwh) is not None:
        over = {
            n: f"{spell.figure(spell.up(t - cap, 2), 2)} over" for n, t in tariff.over_cap.items()
        }
        table[f"Against the cap of {cap:,.10g}"] = [
            over.get(name, "within") for name in table.index
        ]
    for heading in (cost, price, total):
        if heading in table:
            mark_threshold(table, heading, up=True)
    return table


def systems(study: Study, found: Systems, base: Mix | None) -> pd.DataFrame:
    currency, designs = study.finance.currency, found.designs.values()
    capital = np.array([project_figures(design).capex for design in designs])
    divisor, unit = spell.money_scale(capital.max(), currency)
    lcoe, reach = f"LCOE ({currency}/kWh)", "Grid is cheaper within (km)"
    table = {
        "Its best design": [new_plant(design) for design in designs],
        lcoe: [design.lcoe_per_kwh for design in designs],
        f"Capital ({unit})": capital / divisor,
        "LPSP (%)": [100 * (design.lpsp or 0) for design in designs],
        "Renewable (%)": [round(100 * design.supply["renewable_share"]) for design in designs],
        "Payback (years)": [_payback(found, mix, base) for mix in found.designs],
    }
    if not is_connected(study):
        table[reach] = [break_even_km(study, design) for design in designs]
    if not all(design.feasible for design in designs):
        table["Within the limits"] = ["yes" if design.feasible else "no" for design in designs]
    shown = pd.DataFrame(table, pd.Index(map(mix_name, found.designs), name="System"))
    shown = mark_threshold(shown, lcoe, up=True)
    return mark_threshold(shown, reach, up=False) if reach in shown else shown


def other_systems(found: Systems) -> pd.DataFrame:
    reasons = {
        mix: f"Not cheaper than {words.in_sentence(mix_name(simpler))}"
        for mix, simpler in found.no_better.items()
    }
    reasons |= {
        mix: f"Leaves at least {spell.share(lpsp)} unmet within the size ranges"
        for mix, lpsp in found.unreliable.items()
    }
    names = pd.Index(map(mix_name, reasons), name="System")
    return pd.DataFrame({"Why it is not shown": list(reasons.values())}, names)


def _payback(found: Systems, mix: Mix, base: Mix | None) -> str:
    if base is None:
        return "–"
    if (years := found.payback(mix, base)) is None:
        return "base"
    return "never" if np.isnan(years) else f"{years:.1f}" if years else "at once"
