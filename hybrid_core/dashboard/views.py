"""What the pages show for one engine. A page asks these, and never which engine a study has."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from streamlit.delta_generator import DeltaGenerator

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.dashboard.draft import Draft
from hybrid_core.economics.filing import Filing
from hybrid_core.economics.project_finance import Statement
from hybrid_core.search.design import Design
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study


class Layout(NamedTuple):
    """The parts of a page that has one main chart."""

    lead: DeltaGenerator
    chart: DeltaGenerator
    side: DeltaGenerator
    below: DeltaGenerator


def _nothing(*_: object) -> None:
    """For a part that an engine does not have."""


@dataclass(frozen=True, kw_only=True)
class Views:
    """Each function draws its part of a page. `app.py` says which pages an engine has."""

    # 1. Describe
    after_site: tuple[str, str]
    """The name of the next page, and the label of the link to it."""
    river_fields: Callable[[], None]
    river_notes: Callable[[Study], tuple[str, ...]]
    shows_sun_by_hour: bool = False
    fewest_components: int = 1
    price_box: Callable[[], None] = _nothing
    offer_sizes: Callable[[], None] = _nothing
    offer_load: Callable[[], None] = _nothing
    held_sizes: Callable[[Study], Mapping[str, float] | None] = _nothing
    """Those of the design on which assumptions are tried."""

    # 2. Decide
    front: Callable[[Result, Design | None, Layout], None] = _nothing
    main_settings: Callable[[], None] = _nothing
    expert_settings: Callable[[], None] = _nothing
    design: Callable[[Study, Design], None] = _nothing
    uncertainty: Callable[[], None] = _nothing

    # 3. Regulate
    title: Callable[[str], object]
    """A page's title, with the choice of design if there is one."""
    tariffs: Callable[[], None] = _nothing
    cost_plus: Callable[[Study], tuple[Filing | None, TariffAnalysis | None]]
    """Leads with the cost-plus tariff, and returns it with any contract to set beside it."""
    finance: Callable[[Study, DeltaGenerator], Statement | None]
    """Leads with the answer, writes its notes in the given place, and returns the accounts."""
    scenarios: Callable[[Study, list[str], Layout], None]
    """Compares the study with the scenarios of these names."""
    report: Callable[[Study], None]

    # Tools
    batch_note: str = ""


def views_for(draft: Draft) -> Views:
    from hybrid_core.dashboard import cascade, export, supply  # each imports this module

    return {"export": export.VIEWS, "supply": supply.VIEWS, "cascade": cascade.VIEWS}[draft.engine]


def own_label(scenario_names: list[str]) -> str:
    """What the open study is called among its scenarios."""
    label = "The study now"
    return f"{label} (unsaved)" if label in scenario_names else label
