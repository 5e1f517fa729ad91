"""The report's table of what is not confirmed."""

from collections.abc import Sequence

import pandas as pd

from hybrid_core.analysis.assumptions import Assumption
from hybrid_core.reporting import assumptions as words
from hybrid_core.reporting.report.blocks import Block, Section, Table, Text
from hybrid_core.study.model import Study, to_document


def section(study: Study, found: Sequence[Assumption]) -> Section:
    """The audit trail gives the origin of every other value."""
    document, measured = to_document(study), any(a.figure for a in found)
    shown = (
        words.weighty(found)
        if measured
        else [a for a in found if a.origin.source or a.origin.is_borrowed]
    )
    rows = [
        (
            words.label(document, a),
            words.value_text(a),
            words.origin_text(a.origin),
            words.effect(a),
        )
        for a in shown
    ]
    frame = pd.DataFrame(rows, columns=["Input", "Value", "Origin", "Effect"]).set_index("Input")
    links = words.links(document, shown)
    blocks: list[Block] = [Text(words.summary(study, found), links=links)]
    if rows:
        title = "Values that the user has not confirmed"
        blocks.append(Table(title, frame, (0.25, 0.2, 0.32, 0.23), links=links))
    return Section("Assumptions", blocks + [Text(words.METHOD, "note")] * measured)
