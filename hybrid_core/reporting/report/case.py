"""Everything that is solved for a report on a design from a front, whatever its format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from hybrid_core.analysis.assumptions import Assumption, ranked
from hybrid_core.analysis.comparison import held_design
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.arrays import Progress
from hybrid_core.common.errors import InputError
from hybrid_core.engines import front_engine
from hybrid_core.reporting import tariff_words, words
from hybrid_core.search.design import Design
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study
from hybrid_core.study.scenarios import scenario_study

T = TypeVar("T")


@dataclass(frozen=True)
class Case:
    study: Study
    design: Design
    analysis: TariffAnalysis
    result: Result
    scenarios: dict[str, Result]
    scenario_faults: list[str]
    _kept: dict[object, Any] = field(default_factory=dict, repr=False, compare=False)

    def once(self, solve: Callable[["Case"], T]) -> T:
        """What one engine's report alone needs solved. Its pages and its formats share that."""
        if solve not in self._kept:
            self._kept[solve] = solve(self)
        return self._kept[solve]

    @cached_property
    def assumptions(self) -> list[Assumption]:
        return ranked(self.study, self.design.sizes)

    @property
    def sizes(self) -> Mapping[str, float]:
        return self.design.sizes

    @property
    def basis(self) -> str:
        return words.basis(self.study)

    @property
    def warnings(self) -> list[str]:
        """The study's and the design's, then any that a scenario adds."""
        own = [
            words.broken_limits(self.study, self.design),
            self.result.message,
            tariff_words.price_over_cap(self.analysis),
            *self.analysis.warnings,
            *self.result.search_warnings,
        ]
        added = [
            f'Scenario "{name}": {text}'
            for name, result in self.scenarios.items()
            for text in (result.message, *result.warnings)
            if text and text not in own
        ]
        return list(dict.fromkeys(filter(None, [*own, *self.scenario_faults, *added])))


def solve_case(study: Study, design: Design, progress: Progress) -> Case:
    def search(variant: Study, place: int) -> Result:
        searches = 1 + len(study.scenarios)
        return front_engine(variant).optimise(
            progress=lambda done: progress((place + done) / searches)
        )

    analysis, result = TariffAnalysis(study, design), search(study, 0)
    scenarios, faults = {}, []
    for place, scenario in enumerate(study.scenarios, 1):
        try:
            solved = search(scenario_study(study, scenario.name), place)
            if shown := solved.knee or held_design(solved.study, design):
                TariffAnalysis(solved.study, shown)  # its schedule may lack a price
            scenarios[scenario.name] = solved
        except InputError as fault:
            named = f'Scenario "{scenario.name}", '
            faults.append(f"{named}{str(fault).removeprefix(named)} It is left out of this report.")
    return Case(study, design, analysis, result, scenarios, faults)
