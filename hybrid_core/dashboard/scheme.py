"""The Design page's tab for a hydro scheme."""

from hybrid_core.analysis.scheme import schemes
from hybrid_core.dashboard import show
from hybrid_core.reporting import scheme as told
from hybrid_core.reporting import words
from hybrid_core.reporting.charts.long_section import long_section
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study


def scheme_view(study: Study, design: Design) -> None:
    found = schemes(design)
    for scheme in found:
        whose = f"{words.label(study, scheme.name)}: " if len(found) > 1 else ""
        show.text(told.head_finding(scheme))
        show.chart(whose + told.DRAWING, long_section(scheme))
        show.table(whose + told.LOSSES, told.losses(scheme))
        show.text(told.cost_finding(scheme))
        show.table(whose + told.COSTS, told.costs(scheme))
        if scheme.hydro.cost_model == "itemised":
            show.caption(told.COST_NOTE)
