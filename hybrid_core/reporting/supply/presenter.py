"""The presenter of a system that serves a load, with the report sections that it alone has."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import cast

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import InputError, counted
from hybrid_core.components.base import Store
from hybrid_core.engines.front import FrontEngine
from hybrid_core.engines.spread import P_LEVELS, Spread
from hybrid_core.engines.supply import operation
from hybrid_core.engines.supply.cautions import ignores_prices
from hybrid_core.engines.supply.comparison import compare_systems
from hybrid_core.engines.supply.engine import SupplyEngine
from hybrid_core.engines.supply.retail import RetailTariff, retail_tariff
from hybrid_core.inputs.load import load_data
from hybrid_core.reporting import overview, spell
from hybrid_core.reporting.charts.front import Measure
from hybrid_core.reporting.charts.system import Part
from hybrid_core.reporting.front import FrontPresenter
from hybrid_core.reporting.report import content
from hybrid_core.reporting.report.blocks import Block, Charts, Section, Table, Text
from hybrid_core.reporting.report.case import Case
from hybrid_core.reporting.supply import (
    bill,
    charts,
    grid_words,
    life,
    outages,
    outlook,
    price_charts,
    retail_words,
    tables,
    words,
)
from hybrid_core.reporting.tables import WEIGHTED, mark_threshold
from hybrid_core.reporting.words import CONTROL, label, listed
from hybrid_core.search.design import Design
from hybrid_core.search.objectives import objective_names
from hybrid_core.search.result import Result

_MEASURES = {
    "cost": Measure("lifetime_cost", "Life-cycle cost"),
    "lcoe": Measure("lcoe_per_kwh", "LCOE"),
    "lpsp": Measure("lpsp", "LPSP", " unmet"),
    "wasted": Measure("annual_curtailed_kwh", "Wasted energy", " a year"),
    "co2": Measure("annual_co2_kg", "CO₂", " a year"),
    "energy": Measure("discounted_energy_kwh", "Energy served", ", discounted"),
}
_NO_RETAIL = "There is none, as the study sells no energy to customers on a network."
LABELS = {name: measure.label for name, measure in _MEASURES.items()}


class SupplyPresenter(FrontPresenter):
    verb, energy_is, energy_mix_is = "serves", "served", "made"
    total_label, best_label = "All generation", "Best"
    measures = _MEASURES
    columns = ("lifetime_cost", "lcoe_per_kwh", "lpsp", "annual_curtailed_kwh", "annual_co2_kg")
    passing_roles = ("converter", "store")
    lists_unbuilt = has_benchmarks = False
    fewest_near_knee = 2
    risk_notes = (
        "Weather, river and grid outages vary here; the load, costs and breakdowns do not.",
        "each has the same monthly means.",
    )

    @property
    def roles(self) -> dict[str, str]:
        ranked = {WEIGHTED: "Best by weights"} if len(self.study.objectives) > 1 else {}
        return super().roles | {"largest": "Most reliable"} | ranked

    @property
    def hovered(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*objective_names(self.study), "lcoe", "lpsp"]))

    @property
    def knee_meaning(self) -> str:
        return words.knee_meaning(self.study)

    def usual_axes(self, objectives: Sequence[str] = ()) -> tuple[str, str]:
        """Reliability across and money up, where they are among the objectives."""
        names = objectives or objective_names(self.study)
        across = "lpsp" if "lpsp" in names or len(names) == 1 else names[-1]
        others = [name for name in names if name != across]
        return across, "lcoe" if "lcoe" in others or not others else others[0]

    def watch(self, engine: FrontEngine) -> Callable[[], go.Figure | None]:
        tried: list[Array] = []
        cast("SupplyEngine", engine).tried = tried
        return partial(charts.curve_so_far, self.study, tried)

    def shading(self, result: Result) -> tuple[str, pd.Series]:
        return "Score by the weights", result.scores

    def simulated(self) -> str:
        study, years = self.study, operation.simulated_years(self.study)
        which = f"{'years' if len(years) > 1 else 'year'} {listed(list(map(str, years)))}"
        minutes = 60 // load_data(study).steps_per_hour
        steps = "hourly" if minutes == 60 else f"{minutes}-minute"
        life_years = study.finance.lifetime_years
        which = "every year" if len(years) == life_years > 2 else f"{which} of {life_years}"
        return f", with {which} simulated in {steps} steps"

    def shortfall(self, design: Design) -> str:
        if not design.lpsp:
            return ", which is the whole demand,"
        return f", leaves {spell.share(design.lpsp)} of the demand unmet"

    def reliability(self, design: Design) -> dict[str, str]:
        return {"Demand unserved (LPSP)": spell.share(design.lpsp or 0)}

    def parts(self, design: Design) -> tuple[list[Part], list[Part]]:
        study, stores = self.study, self.study.named("store")
        flows = operation.energy_flows_kwh(study, design).itertuples()
        parts = {name: overview.part(study, design, name, *kwh) for name, *kwh in flows}
        for name, route in self._routes(design).items():
            if name in parts:
                parts[name] = parts[name]._replace(route=route)
        served, wasted = design.supply["annual_served_kwh"], design.annual_curtailed_kwh
        uses = overview.uses({"The load": served, "Wasted": wasted})
        makers = [part for name, part in parts.items() if name not in stores]
        return makers, [uses[0], *(parts[name] for name in stores if name in parts), *uses[1:]]

    def _routes(self, design: Design) -> dict[str, str]:
        """By component, the inverter that its energy passes on its way to the load."""
        study, built = self.study, operation.built(design)
        inverter = next((name for name in study.named("converter") if name in built), None)
        if inverter is None:
            return {}
        size, routes = overview.part(study, design, inverter, 0).size, {}
        for name, part in study.components.items():
            if part.kind == study.components[inverter].serves:
                routes[name] = f"{size} inverter"
            elif isinstance(part, Store) and part.on_dc:
                routes[name] = "on PV's inverter"
        return routes

    def tariff_lead(self, analysis: TariffAnalysis) -> tuple[str, overview.Figures]:
        study, design = self.study, analysis.design
        if tariff := retail_tariff(study, design):
            return retail_words.headline(study, tariff), retail_words.key_figures(study, tariff)
        if study.grid_supply:
            return bill.headline(study, design), bill.key_figures(study, design)
        return super().tariff_lead(analysis)

    def monthly_mix_kwh(self, design: Design) -> tuple[str, pd.DataFrame]:
        last = operation.simulated_years(self.study)[-1]
        steps = operation.year_steps(self.study, design, last)
        return f"year {last}", operation.monthly_mix_kwh(self.study, steps)

    def risk_headline(self, spread: Spread) -> str:
        middling, cautious = map(spell.share, np.percentile(spread.yearly_lpsp, [50, 90]))
        text = (
            f"A middling year leaves {middling} of the demand unmet, and nine years in ten at "
            f"most {cautious}."
        )
        if (limit := self.study.limits.max_yearly_lpsp) is not None:
            share = spell.percent(float(np.mean(spread.yearly_lpsp > limit + 1e-9)), 0)
            text += f" Of all years, {share} break the limit of {spell.stated_percent(limit)}."
        if (limit := self.study.limits.max_lpsp) is None:
            return text
        over, runs = int((spread.life_lpsp > limit + 1e-9).sum()), len(spread.life_lpsp)
        verb, count = ("is over", over) if over else ("keeps within", runs)
        return (
            f"{text} Across the project's whole life, the unmet demand {verb} its limit of "
            f"{spell.stated_percent(limit)} in {count} of {counted(runs, 'simulation')}."
        )

    def exceedance(self, spread: Spread) -> pd.DataFrame:
        lcoe = f"LCOE ({self.study.finance.currency}/kWh)"
        table = {
            "LPSP in any one year (%)": 100 * np.percentile(spread.yearly_lpsp, P_LEVELS),
            "LPSP over the life (%)": 100 * np.percentile(spread.life_lpsp, P_LEVELS),
            lcoe: spread.exceedance["lcoe_per_kwh"],
        }
        return mark_threshold(pd.DataFrame(table).rename_axis("Level"), lcoe, up=True)

    def yearly_fan(self, spread: Spread) -> dict[str, go.Figure]:
        return {"Demand unmet by year": charts.lpsp_fan(self.study, spread.lpsp_fan)}

    def service_text(self, design: Design) -> list[Block]:
        return [Text(words.service(self.study, design))]

    def retail_text(self, design: Design) -> list[Block]:
        if (tariff := retail_tariff(self.study, design)) is None:
            return []
        classes = Table("Cost-reflective tariffs", tables.retail_classes(self.study, tariff))
        return [*self._retail_findings(tariff), classes, Text(retail_words.PLANT_ALONE)]

    def advice_notes(self, design: Design) -> list[str]:
        notes = life.later, bill.against_grid, words.at_the_meters
        idle = ["Storage is undervalued here: choose the price-aware dispatch strategy."]
        return [note(self.study, design) for note in notes] + idle * bool(self.misjudged())

    def misjudged(self) -> list[str]:
        return self.study.named("store") if ignores_prices(self.study) else []

    def overruled(self) -> dict[str, str]:
        study = self.study
        own = [label(study, name) for name in study.components if name + CONTROL in study.sizes]
        notes = grid_words.input_notes(study)
        if not own:
            return notes
        note = f"overruled for {listed(own)}, by a set point of its own"
        return notes | dict.fromkeys(("dispatch.strategy", "dispatch.setpoint"), note)

    def first_page_notes(self, case: Case) -> tuple[list[str], list[str]]:
        study, business, risks = self.study, [], [grid_words.outages(self.study)]
        if tariff := retail_tariff(study, case.design):
            business.append(retail_words.capital(study, tariff))
            business += [
                retail_words.household(study, tariff),
                *retail_words.cautions(study, tariff),
            ]
        with suppress(InputError):  # its own section says why
            risks.append(outlook.risk(study, case.once(outlook.case_outcomes)))
        return business, risks

    def answer_notes(self, design: Design) -> list[Block]:
        blocks = self.service_text(design)
        if tariff := retail_tariff(self.study, design):
            blocks += self._retail_findings(tariff)
        return [*blocks, Text(f"{words.LPSP} {retail_words.PLANT_ALONE}", "note")]

    def _retail_findings(self, tariff: RetailTariff) -> list[Block]:
        study = self.study
        texts = [retail_words.retail(study, tariff), *retail_words.cautions(study, tariff)]
        return [*map(Text, texts), Text(retail_words.accounts(study, tariff))]

    def own_sections(self, case: Case) -> list[Section]:
        return [*_supply_sections(case), content.tariff(case)]

    def own_sheets(self, case: Case) -> dict[str, list[Section]]:
        return {"Supply": _supply_sections(case)}


def _supply_sections(case: Case) -> list[Section]:
    optional = (part for module in (life, outlook, bill, outages) for part in module.sections(case))
    return [_service(case), *optional, _retail(case), _systems(case)]


def _service(case: Case) -> Section:
    study = case.study
    blocks: list[Block] = [
        Text(words.demand(study)),
        Table("The load, with everybody connected, before growth", tables.users(study)),
        Text(words.service(study, case.design)),
    ]
    if len(duty := tables.duty(study, case.design)):
        blocks.append(Table("Duty and wear", duty))
    return Section("The load and its supply", blocks)


def _retail(case: Case) -> Section:
    study, tariff = case.study, retail_tariff(case.study, case.design)
    if tariff is None:
        return Section("The retail tariff", [Text(_NO_RETAIL)])
    blocks: list[Block] = [
        Text(retail_words.retail(study, tariff)),
        *(Text(caution, "warning") for caution in retail_words.cautions(study, tariff)),
        Charts({"From the plant to the meter": price_charts.retail_parts(study, tariff)}),
        Table("Cost-reflective tariffs (real)", tables.retail_classes(study, tariff)),
        Text(retail_words.method(tariff), "note"),
    ]
    return Section("The retail tariff", blocks)


def _systems(case: Case) -> Section:
    study, found = case.study, compare_systems(case.study)
    blocks: list[Block] = [Text(words.best_system(study, found, found.usual_base))]
    if found.designs:
        table = tables.systems(study, found, found.usual_base)
        blocks += [
            Charts({"What each part adds to the LCOE": price_charts.cost_shares(study, found)}),
            Table("The best design of each", table.iloc[:, :1]),
            Table("How they compare (real)", table.iloc[:, 1:]),
            Text(words.comparison_basis(study, found), "note"),
        ]
    return Section("Other systems", blocks)
