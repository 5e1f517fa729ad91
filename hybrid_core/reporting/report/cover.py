"""The report's first page, which a client can read alone."""

import io
import textwrap
from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from hybrid_core.analysis.assumptions import Assumption
from hybrid_core.common.errors import InputError, counted
from hybrid_core.reporting import assumptions, spell
from hybrid_core.reporting.charts.map import still_map
from hybrid_core.reporting.report import unstated
from hybrid_core.reporting.report.blocks import (
    Block,
    Charts,
    Figures,
    Report,
    Reportable,
    Table,
    Text,
)
from hybrid_core.study.files import DataFile
from hybrid_core.study.model import Study, to_document

_MOST_DOUBTS, _LONGEST_VALUE = 3, 40
_LOGO_PX, _MOST_PIXELS = (600, 200), 25e6


def cover(
    case: Reportable,
    *,
    advice: Sequence[Block],
    figures: dict[str, str],
    diagram: go.Figure,
    tariff: Sequence[str],
    risks: Sequence[str],
    doubts: Sequence[Assumption],
    tariff_title: str = "The tariff",
) -> list[Block]:
    """`doubts` are the values that are not confirmed, from the weightiest."""
    study, site = case.study, case.study.site
    charts = {"The system, and its energy in a year": diagram}
    if site.latitude is not None and site.longitude is not None:
        where = f"The site, at {_degrees(site.latitude, 'NS')}, {_degrees(site.longitude, 'EW')}"
        charts = {where: still_map(site.latitude, site.longitude, diagram.layout.height)} | charts
    warned = f"The report goes on to give {counted(len(case.warnings), 'warning')}."
    basis = f"{case.basis} {warned}" if case.warnings else case.basis
    terms = (
        f"The LCOE is the flat price of a kWh that just pays for the plant, its upkeep and its "
        f"replacements over {counted(study.finance.lifetime_years, 'year')}, at a real "
        f"{spell.stated_percent(study.finance.discount_rate)} before tax."
    )
    return [
        *advice,
        Figures(figures),
        Charts(charts),
        Text(tariff_title, "caption"),
        Text(" ".join(filter(None, tariff))),
        Text("The main risks", "caption"),
        *(Text(risk) for risk in (*risks, unstated.existing_sizes(study)) if risk),
        _doubts(study, doubts),
        Text(f"{terms} {basis}" if "LCOE" in figures else basis, "note"),
    ]


def _degrees(angle: float, sides: str) -> str:
    return f"{abs(angle):.4g}° {sides[angle < 0]}"


def _doubts(study: Study, found: Sequence[Assumption]) -> Block:
    document = to_document(study)
    moving = [a for a in found if abs(a.change) >= assumptions.NOTICEABLE][:_MOST_DOUBTS]
    if not moving:
        return Text(assumptions.summary(study, found))
    rows = {
        assumptions.label(document, a): (
            textwrap.shorten(assumptions.value_text(a), _LONGEST_VALUE, placeholder=" …"),
            assumptions.effect(a),
        )
        for a in moving
    }
    table = pd.DataFrame.from_dict(rows, "index", columns=["Taken as", "If it were otherwise"])
    title, links = "The unconfirmed values that weigh most", assumptions.links(document, moving)
    return Table(title, table.rename_axis("Input"), (0.38, 0.25, 0.37), links=links)


def credit(study: Study) -> str:
    names = {"for": study.notes.client.strip(), "by": study.notes.author.strip()}
    said = [f"{word} {name}" for word, name in names.items() if name]
    return f"Prepared {', '.join(said)}, with Hybrid Planner" if said else Report.credit


def read_logo(file: DataFile) -> bytes:
    """A small PNG, drawn afresh so that nothing but its pixels reaches a report."""
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(file.content), formats=("PNG", "JPEG")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            small = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(f"{file.name} is too large for a logo. Save it smaller.") from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(f"{file.name} is no PNG or JPEG picture. Save the logo as one.") from None
    small.thumbnail(_LOGO_PX)
    buffer = io.BytesIO()
    Image.frombytes("RGBA", small.size, small.tobytes()).save(buffer, "PNG")
    return buffer.getvalue()
