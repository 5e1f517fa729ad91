"""The presenter of a plant that exports."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from hybrid_core.engines.export import cap_map, operation
from hybrid_core.engines.spread import Spread
from hybrid_core.inputs.ensemble import draw_lives
from hybrid_core.reporting import overview, spell, tables, words
from hybrid_core.reporting.charts.front import Measure, Plane
from hybrid_core.reporting.charts.system import Part
from hybrid_core.reporting.charts.uncertainty import energy_fan
from hybrid_core.reporting.export import charts
from hybrid_core.reporting.front import DEVELOPER, FrontPresenter
from hybrid_core.reporting.report import content
from hybrid_core.reporting.report.blocks import Block, Charts, Section, Text
from hybrid_core.reporting.report.case import Case
from hybrid_core.search.design import Design
from hybrid_core.search.result import Result


class ExportPresenter(FrontPresenter):
    verb, energy_is, energy_mix_is = "delivers", "delivered", "delivered"
    total_label, best_label = "Whole plant", "Least LCOE"
    knee_meaning = "Its knee is the compromise past which more energy comes dearly."
    hovered = ("yearly_energy", "lcoe")
    other_choices = (DEVELOPER,)
    risk_notes = (
        "P99 rests on the few worst lives, so it is rough. Costs do not vary here.",
        "the sun is the same in each.",
    )

    @property
    def columns(self) -> list[str]:
        capacities = [f"{name}.capacity_kw" for name in self.study.components]
        return [*capacities, "annual_energy_kwh", "lifetime_cost", "lcoe_per_kwh"]

    @property
    def measures(self) -> dict[str, Measure]:
        study, judged = self.study, words.judged_prefix(self.study)
        added, added_column = ("added ", "added_") if study.is_retrofit else ("", "")
        basis = f"P90 {added}" if study.search.energy_basis == "p90" else added
        energy = words.spelt_out(f"{basis}discounted lifetime energy")
        return {
            "cost": Measure(f"{added_column}lifetime_cost", f"{added}lifetime cost".capitalize()),
            "lcoe": Measure(f"{judged}lcoe_per_kwh", words.spelt_out(f"{basis}LCOE")),
            "energy": Measure(f"{judged}discounted_energy_kwh", energy),
            "yearly_energy": Measure("annual_energy_kwh", "Energy a year"),
        }

    def usual_axes(self, objectives: Sequence[str] = ()) -> tuple[str, str]:
        return "cost" if "cost" in (objectives or self.study.objectives) else "lcoe", "energy"

    def shading(self, result: Result) -> tuple[str, pd.Series]:
        lcoe = result.front[self.measures["lcoe"].column]
        return f"LCOE ({self.study.finance.currency}/kWh)", lcoe

    def add_guides(self, figure: go.Figure, plane: Plane, result: Result) -> None:
        if len(result.front) > 1 and not result.knee_is_weak:
            charts.add_near_knee(figure, plane, result)
        charts.add_cap(figure, plane, self.study, pd.concat([result.front, result.over_cap]))

    def simulated(self) -> str:
        lives = draw_lives(self.study)
        kind = "" if self.study.ensemble.method == "historical" else "synthetic "
        noun = "life" if lives.members == 1 else "lives"
        return f": {lives.members} {kind}{noun} of {lives.years} years"

    def parts(self, design: Design) -> tuple[list[Part], list[Part]]:
        """A source gives what it delivers, and a store what it adds at the meter."""
        study, kwh = self.study, design.annual_energy_kwh
        built = [name for name in study.components if design.capacity_kw[name]]
        parts = [overview.part(study, design, n, max(kwh[n], 0), max(-kwh[n], 0)) for n in built]
        return parts, overview.uses({"The grid": sum(kwh.values())})

    def monthly_mix_kwh(self, design: Design) -> tuple[str, pd.DataFrame]:
        return "the mean year", operation.monthly_mix_kwh(self.study, design)

    def risk_headline(self, spread: Spread) -> str:
        study, levels = self.study, spread.exceedance
        plant = "the added plant" if study.is_retrofit else "it"
        middling, cautious = map(spell.energy, levels.loc[["P50", "P90"], "one_year_kwh"])
        if study.ensemble.method == "independent":
            return (
                f"{plant.capitalize()} delivers {middling} in a middling year. "
                "This ensemble cannot say how bad a dry one is."
            )
        text = (
            f"Nine years in ten {plant} delivers at least {cautious} (P90), against {middling} in "
            "a middling year."
        )
        if spread.cap_per_kwh is None or spread.chance_over_cap is None:
            lcoe = spell.least_price(levels.loc["P90", "lcoe_per_kwh"], study.finance.currency)
            return f"{text} In nine lives out of ten its LCOE is at most {lcoe}."
        members = len(spread.lcoe_per_kwh)
        return (
            f"{text} Its LCOE exceeds the cap of {words.cap(study)} in "
            f"{round(spread.chance_over_cap * members)} of {members} possible lives "
            f"({spell.percent(spread.chance_over_cap, 0)})."
        )

    def exceedance(self, spread: Spread) -> pd.DataFrame:
        levels = spread.exceedance
        per_year, year_unit = spell.energy_scale(levels["one_year_kwh"].max())
        per_life, life_unit = spell.energy_scale(levels["life_total_kwh"].max() / 10)
        lcoe = f"LCOE ({self.study.finance.currency}/kWh)"
        table = {
            f"In any one year ({year_unit})": levels["one_year_kwh"] / per_year,
            f"A year, over the life ({year_unit})": levels["life_mean_kwh"] / per_year,
            f"The whole life ({life_unit})": levels["life_total_kwh"] / per_life,
            lcoe: levels["lcoe_per_kwh"],
        }
        return tables.mark_threshold(pd.DataFrame(table).rename_axis("Level"), lcoe, up=True)

    def yearly_fan(self, spread: Spread) -> dict[str, go.Figure]:
        return {"Energy by year": energy_fan(spread.fan_by_year)}

    def loss_notes(self, design: Design) -> list[Block]:
        losses = [
            (design.annual_curtailed_kwh, "curtailed"),
            (design.annual_line_loss_kwh, "lost on the line"),
        ]
        return [
            Text(f"A further {spell.energy(kwh)} a year is {fate}.", "note")
            for kwh, fate in losses
            if kwh >= 1
        ]

    def own_sections(self, case: Case) -> list[Section]:
        return [content.tariff(case), _cap_and_rate(case)]


def _cap_and_rate(case: Case) -> Section:
    study = case.study
    rate = words.in_sentence(cap_map.varied_rate(study).label)
    rates, caps = cap_map.usual_axes(study)
    cells = cap_map.cap_rate_map(study, rates, caps)
    blocks: list[Block] = []
    if cells["annual_energy_kwh"].notna().any():
        curve = charts.supply_curve(study, cap_map.supply_curve(study, caps))
        blocks = [
            Text(
                f"Each cell shows the most energy that can be built with its {words.capped(study)} "
                f"within that cap, at that {rate}. Below the dashed edge nothing within the "
                f"ranges is viable. {words.lowest_cap_note(case.result)}"
            ),
            Charts({f"Cap × {rate}": charts.cap_map(study, cells), "Supply curve": curve}),
        ]
    return Section("What each cap allows", blocks)
