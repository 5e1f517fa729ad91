"""How one design serves its load: step by step, by month, and from source to use."""

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import DAYS, MONTH_NAMES, TYPICAL_YEAR, monthly_sum
from hybrid_core.components.losses import loss_steps
from hybrid_core.economics.ledger import Cost
from hybrid_core.engines.supply.appraisal import SupplyAppraisal
from hybrid_core.engines.supply.dispatch_trace import trace_year
from hybrid_core.engines.supply.system import build_system
from hybrid_core.search.advice import last_capacity_kw
from hybrid_core.search.design import Design
from hybrid_core.simulation.batch import one_design
from hybrid_core.study.model import Study


def simulated_years(study: Study) -> list[int]:
    """The years of the life that the figures rest on, from 1."""
    return [int(age) + 1 for age in build_system(study).ages]


def built(design: Design) -> list[str]:
    """The components that it has in any year."""
    study = design.study
    return [name for name in study.components if last_capacity_kw(study, name, design.sizes) > 0]


def year_steps(study: Study, design: Design, year: int) -> pd.DataFrame:
    """Every step of one of `simulated_years`, for the components that are built."""
    system, names = build_system(study), built(design)
    steps = trace_year(system, design.sizes, system.years[simulated_years(study).index(year)])
    stores, models = system.plant.stores, system.generator_models
    groups = {
        "power_kw": steps.output_kw,
        "intake_kw": steps.intake_kw,
        "state_of_charge": {n: stores[n].state_of_charge(v) for n, v in steps.level.items()},
        "fuel_left": {n: models[n].budget - fuel for n, fuel in steps.bought_fuel.items()},
    }
    columns = {n: getattr(steps, n) for n in ("demand_kw", "unserved_kw", "wasted_kw")}
    columns |= {"exported_kw": steps.exported_kw} if steps.exported_kw.any() else {}
    for figure, values in groups.items():
        columns |= {f"{name}.{figure}": v for name, v in values.items() if name in names}
    step = pd.Timedelta(minutes=60 // system.load.steps_per_hour)
    times = pd.date_range(str(TYPICAL_YEAR), periods=len(steps.demand_kw), freq=step, name="time")
    return pd.DataFrame(columns, index=times)


def by_component(steps: pd.DataFrame, figure: str) -> pd.DataFrame:
    """The columns of one figure, named by component."""
    found = steps.loc[:, steps.columns.str.endswith(f".{figure}")]
    return found.rename(columns=lambda column: column.removesuffix(f".{figure}"))


def week_of(steps: pd.DataFrame, week: int) -> pd.DataFrame:
    """Counted from 1. The last takes the year's odd day too."""
    return steps[_weeks(steps) == week]


def hardest_week(steps: pd.DataFrame) -> int:
    """The week with the most unserved energy, or with none the least to spare."""
    weekly = steps.groupby(_weeks(steps)).mean()
    return int(weekly.sort_values(["unserved_kw", "wasted_kw"], ascending=[False, True]).index[0])


def _weeks(steps: pd.DataFrame) -> pd.Index:
    return np.minimum((steps.index.day_of_year - 1) // 7 + 1, 52)


def by_hour_and_day(values: pd.Series) -> pd.DataFrame:
    """Means, with a row for each hour and a column for each day."""
    means = values.to_numpy().reshape(DAYS, 24, -1).mean(axis=-1).T
    return pd.DataFrame(means, index=pd.RangeIndex(24, name="hour"), columns=range(1, DAYS + 1))


def monthly_mix_kwh(study: Study, steps: pd.DataFrame) -> pd.DataFrame:
    """What the sources and generators make in each month, used or not."""
    made = by_component(steps, "power_kw").drop(columns=study.named("store"), errors="ignore")
    months = {name: monthly_sum(by_hour_and_day(kw).to_numpy().sum(0)) for name, kw in made.items()}
    return pd.DataFrame(months, index=pd.Index(MONTH_NAMES, name="Month"))


def energy_flows_kwh(study: Study, design: Design) -> pd.DataFrame:
    """For the mean year, what each component gives to the bus and takes from it."""
    supply = appraisal_of(design).energy
    flows = {
        name: [float(np.sum(supply.mean_year(kwh))) for kwh in supply.usage(name)[:2]]
        for name in built(design)
        if study.components[name].role != "converter"
    }
    table = pd.DataFrame.from_dict(flows, orient="index", columns=["gives_kwh", "takes_kwh"])
    return table.rename_axis("component")


def hydro_losses_kwh(study: Study, design: Design, name: str) -> pd.Series:
    """For the mean year: the river's energy, each loss as a negative, and what the plant makes."""
    system, sizes = build_system(study), one_design(design.sizes)
    flows = (year.flow_m3s for year in system.years if year.flow_m3s is not None)
    years = pd.DataFrame([system.plant.river_stages_kwh(flow, sizes)[name] for flow in flows])
    return loss_steps(dict(zip(years, system.year_weights.mean(axis=1) @ years, strict=True)))


def duty(study: Study, design: Design) -> pd.DataFrame:
    """By component, in the mean year: its running hours and fuel; and how long it lasts."""
    supply, rows = appraisal_of(design).energy, {}
    for name in built(design):
        bought = design.ledger.items(Cost.CAPITAL, Cost.SUNK, component=name)
        life = next((item for item in bought if item.stream.amounts.any()), bought[0]).life_years
        hours = float(np.sum(supply.mean_year(supply.usage(name).running_h)))
        fuel = design.annual_fuel.get(name, np.nan)
        rows[name] = [hours or np.nan, fuel, np.nan if life is None else life[0]]
    return pd.DataFrame.from_dict(rows, orient="index", columns=["running_h", "fuel", "life_years"])


def appraisal_of(design: Design) -> SupplyAppraisal:
    """The batch of one that the design's figures were read from."""
    assert isinstance(design._appraisal, SupplyAppraisal)
    return design._appraisal
