"""How an engine's answers are shown. Other code asks the presenter, and never which it is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, cast

from hybrid_core.common.arrays import Progress
from hybrid_core.study.model import Study

if TYPE_CHECKING:
    from xlsxwriter import Workbook

    from hybrid_core.reporting.front import FrontPresenter
    from hybrid_core.reporting.report.blocks import Block, Section


class Presenter(ABC):
    """A `result` is what the engine's `optimise` returns, and a `design` what `evaluate` does."""

    report_notice: ClassVar[str] = ""
    """Said before a report that is slow to solve."""
    infeasible_keys: ClassVar[tuple[str, ...]] = ()
    """The JSON's figures, printed as null, for an engine that raises when nothing is feasible."""

    def __init__(self, study: Study) -> None:
        self.study = study

    @abstractmethod
    def choose(self, which: str, optimise: Callable[[], Any]) -> tuple[Any, str]:
        """The design that `--design` names; if none is feasible, the nearest and the reason."""

    @abstractmethod
    def tariff(self, design: Any) -> Any:
        """What the design earns, with its `statement`, `warnings` and `to_dict()`."""

    def failure(self, result: Any) -> str:
        """Why the result holds no feasible design; empty if it holds one."""
        return ""

    @abstractmethod
    def design_text(self, design: Any) -> Iterator["Block"]:
        """What `evaluate` prints."""

    @abstractmethod
    def result_text(self, result: Any) -> Iterator["Block"]:
        """What `optimise` prints."""

    @abstractmethod
    def tariff_text(self, tariff: Any) -> Iterator["Block"]:
        """What `tariff` prints."""

    @abstractmethod
    def solve_case(self, design: Any, progress: Progress) -> Any:
        """All that a report on the design needs solved: a `report.blocks.Reportable`."""

    @abstractmethod
    def cover(self, case: Any) -> list["Block"]:
        """The report's first page. Its texts are not repeated in the first of the `sections`."""

    @abstractmethod
    def sections(self, case: Any) -> list["Section"]:
        """The report's sections, in order, up to the audit trail that every report ends with."""

    @abstractmethod
    def write_sheets(self, book: "Workbook", case: Any) -> list["Section"]:
        """Write the workbook's own sheets. Returns the sections that its Audit sheet opens with."""

    def overruled(self) -> dict[str, str]:
        """By path, how another field takes the place of this one."""
        return {}

    @property
    def roles(self) -> dict[str, str]:
        """The notable designs that can be selected, with their labels. A plan has none."""
        return {}


def presenter_for(study: Study) -> Presenter:
    # Imported here, as each is built from shared words and charts that in turn ask it.
    from hybrid_core.reporting.cascade.presenter import CascadePresenter
    from hybrid_core.reporting.export.presenter import ExportPresenter
    from hybrid_core.reporting.supply.presenter import SupplyPresenter

    presenters: dict[str, Callable[[Study], Presenter]] = {
        "export": ExportPresenter,
        "supply": SupplyPresenter,
        "cascade": CascadePresenter,
    }
    return presenters[study.engine_name](study)


def front_presenter(study: Study) -> "FrontPresenter":
    """For a study that `front_engine` accepts."""
    return cast("FrontPresenter", presenter_for(study))
