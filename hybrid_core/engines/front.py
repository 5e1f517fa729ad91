"""What the engines that search a front of designs have in common."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from hybrid_core.common.arrays import Array, Progress, no_progress
from hybrid_core.common.errors import InputError
from hybrid_core.economics import revenue
from hybrid_core.economics.ledger import Ledger
from hybrid_core.economics.project_finance import Project
from hybrid_core.engines import duration
from hybrid_core.engines.base import Engine, Outcome
from hybrid_core.engines.spread import Spread
from hybrid_core.inputs.ensemble import draw_lives
from hybrid_core.inputs.river import river_data
from hybrid_core.search.advice import Advice, Rule, excess_of
from hybrid_core.search.appraisal import CAP, TOLERANCE
from hybrid_core.search.appraiser import Appraiser
from hybrid_core.search.design import Design, design_at, filing_of, project_figures
from hybrid_core.search.objectives import objective_columns
from hybrid_core.search.result import Result, advice_of, found_designs, nearest_design
from hybrid_core.search.run import fixed, search
from hybrid_core.search.steps import generating, steps_text, supply_steps
from hybrid_core.simulation.batch import one_design
from hybrid_core.study.tariff import Tariff

NEAR_LIMIT = 0.02
"""Sizes come in steps, so a design within this share of a limit sits on it."""
_NEAR_SHARE = 0.005


class FrontEngine(Engine, Appraiser):
    roles: ClassVar[tuple[str, ...]]
    """The attributes of `Result` that hold its notable designs."""
    after_money: ClassVar[str]
    """The objective that breaks ties when money is the only one."""
    grid_is_exact: ClassVar[bool]
    """Whether its grid is fine enough to grade other searches by."""

    @property
    @abstractmethod
    def workload(self) -> duration.Workload: ...

    @abstractmethod
    def spread(self, design: Design) -> Spread:
        """The design in every year of each member's life."""

    @abstractmethod
    def prices_per_kwh(self, schedule: Tariff, capacity_kw: Mapping[str, Any]) -> dict[str, Array]:
        """For each meter of the project's ledger, the year-0 price of each design."""

    def evaluate(self, sizes: Mapping[str, float] | None = None) -> Design:
        study = fixed(self.study, sizes)
        batch = one_design({key: size.low for key, size in study.sizes.items()})
        return design_at(type(self)(study).appraise(batch), 0)

    def optimise(self, progress: Progress = no_progress, *, preview: bool = False) -> Result:
        return search(self, type(self).advise_on, progress)

    def repriced(self, earlier: Result) -> Result | None:
        """Another search's designs at this study's prices, to show until its own search ends.

        None if they would have to be simulated again, or if the search is as quick.
        """
        return None

    @classmethod
    def advise_on(cls, result: Result) -> Advice:
        """A kept result holds this, and so no engine with its grid."""
        return cls(result.study).advise(result)

    @abstractmethod
    def advise(self, result: Result) -> Advice:
        """For a result that has a feasible design."""

    def binding_limits(self, result: Result, design: Design) -> list[str]:
        """The fields of the limits that a design sits on, or that decided its choice."""
        limits, advice = self.study.limits, advice_of(result)
        # These are passed by a difference of shares, and the others by a ratio.
        slack = {
            "limits.max_lpsp": 0.1 * (limits.max_lpsp or 0),
            "limits.max_yearly_lpsp": 0.1 * (limits.max_yearly_lpsp or 0),
            "limits.max_curtailment_fraction": 0.1 * (limits.max_curtailment_fraction or 0),
            "limits.min_renewable_share": _NEAR_SHARE,
            "limits.firm_kw": _NEAR_SHARE,
        }
        found = [
            key
            for key, share in excess_of(design).items()
            if key != "energy" and -slack.get(key, NEAR_LIMIT) <= share <= TOLERANCE
        ]
        if advice is not None and design.sizes == advice.design.sizes:
            found += advice.held_by
        if self.is_chosen_as_knee(result, design) and len(found_designs(result)[1]):
            found.append(CAP)
        return list(dict.fromkeys(found))

    def is_chosen_as_knee(self, result: Result, design: Design) -> bool:
        """The knee moves with the ends of the front, so any limit that trims those binds on it."""
        advice = advice_of(result)
        if advice is None or result.knee is None or design.sizes != result.knee.sizes:
            return False
        return advice.rule in (Rule.KNEE, Rule.LEAST_LCOE) or design.sizes != advice.design.sizes

    def key_figures(self, sizes: Mapping[str, float] | None) -> dict[str, float]:
        if sizes:
            design = self.evaluate(sizes)
        elif advice := advice_of(self.optimise()):
            design = advice.design
        else:
            return {}
        project = project_figures(design)
        figures = {"lcoe": project.lcoe_per_kwh, "energy": project.annual_energy_kwh}
        if not sizes:
            figures["capacity"] = sum(design.capacity_kw.values())
        schedule = self.schedule if self.study.tariff and self.can_price else None
        if schedule and project.discounted_energy_kwh:
            ledger = self.metered(design, schedule)
            prices = self.prices_per_kwh(schedule, design.capacity_kw)
            earned = revenue.earnings(ledger, schedule, self.study.finance, prices).revenue[0]
            figures["price"] = earned @ ledger.discount_factors / project.discounted_energy_kwh
        if filing := filing_of(self.study, design):
            figures["cost_plus"] = filing.levelised_per_kwh
        if retail := self.tariff_figures(design).get("retail"):
            figures["retail"] = retail["tariff_per_kwh"]
        return figures

    def long_search_warning(self, searches: float = 1, designs: int | None = None) -> str:
        return duration.warning(self, self.workload, searches, designs)

    @property
    def objective_columns(self) -> list[str]:
        return objective_columns(self.study, self.after_money)

    @property
    def series(self) -> dict[str, Any]:
        """By table, the data that it runs on. Each says whether it is `synthetic`."""
        found = {"river": river_data(self.study), "weather": draw_lives(self.study).weather}
        return {table: data for table, data in found.items() if data is not None}

    @property
    def schedule(self) -> Tariff | None:
        """The study's schedule as this engine applies it, or else a flat tariff at the cap."""
        tariff, cap = self.study.tariff, self.study.finance.tariff_cap_per_kwh
        if tariff is not None or cap is None:
            return tariff
        if self.study.finance.cap_basis == "cost_plus":
            name = "A flat tariff at the cap, fixed in money"
            return Tariff(name=name, price_per_kwh=cap, indexed_share=0.0)
        return Tariff(name="A flat tariff at the cap", price_per_kwh=cap)

    @property
    def can_price(self) -> bool:
        """Whether the schedule has a price, in the study's currency, for all that is sold."""
        schedule = self.schedule
        if schedule is None or revenue.is_foreign(schedule, self.study.finance):
            return False
        try:
            self.prices_per_kwh(schedule, dict.fromkeys(self.study.components, 0.0))
        except InputError:
            return False
        return True

    def paid_as(self, schedule: Tariff, meter: str) -> str:
        """The meter whose price this one earns."""
        return meter

    def metered(self, design: Design, schedule: Tariff) -> Ledger:
        """The project's ledger, with its energy split by the schedule's price periods."""
        return project_figures(design).ledger

    def business(self, design: Design, ledger: Ledger, earnings: revenue.Earnings) -> Project:
        """What the accounts are kept for, given the plant's metered ledger and what it earns."""
        if (schedule := self.schedule) is None:
            return Project(ledger, earnings, is_at_cost=True)
        is_foreign = revenue.is_foreign(schedule, self.study.finance)
        return Project(ledger, earnings, price_currency=schedule.currency if is_foreign else None)

    def tariff_figures(self, design: Design) -> dict[str, Any]:
        """What the JSON of `tariff` has in this engine alone."""
        return {}

    def developers_choice(self, progress: Progress = no_progress) -> Design | None:
        """The feasible design with the greatest NPV under the schedule, if one can be named."""
        return None

    def outcome(self, progress: Progress = no_progress, *, preview: bool = False) -> Outcome:
        result, weather = self.optimise(progress), self.series.get("weather")
        made_up = [table for table, data in self.series.items() if data.synthetic]
        if weather and weather.synthetic_wind and not weather.synthetic:
            made_up.append("wind")
        figures: dict[str, Any] = {
            "synthetic": ", ".join("flow" if table == "river" else table for table in made_up),
            "warnings": " ".join(result.warnings),
            "supply_steps": steps_text(supply_steps(result)),
        }
        if design := result.knee or nearest_design(result):
            project, kw = project_figures(design), design.capacity_kw
            figures |= design.sizes | {
                "project_lcoe_per_kwh": project.lcoe_per_kwh,
                "cap_needed_per_kwh": project.cap_needed_per_kwh,
                "project_annual_energy_kwh": project.annual_energy_kwh,
                "project_capacity_kw": sum(kw[name] for name in generating(self.study)),
                "project_capex": project.capex,
            }
            if filing := filing_of(self.study, design):
                figures["cost_plus_per_kwh"] = filing.levelised_per_kwh
            figures |= {} if design.lpsp is None else {"lpsp": design.lpsp}
        if (knee := result.knee) is None:
            return Outcome("infeasible", result.message, figures)
        whole = {"lcoe_per_kwh": knee.lcoe_per_kwh, "lifetime_cost": knee.lifetime_cost}
        return Outcome("ok", "", whole | figures)
