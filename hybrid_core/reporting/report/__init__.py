"""A study and one of its designs as a file to hand over: a web page, a PDF or a workbook."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hybrid_core.common.arrays import Progress, no_progress, within
from hybrid_core.common.errors import InputError
from hybrid_core.reporting.presenter import presenter_for
from hybrid_core.reporting.report import audit
from hybrid_core.reporting.report.blocks import Block, Report, Reportable, Text
from hybrid_core.reporting.report.cover import credit
from hybrid_core.reporting.report.links import in_labels, linked
from hybrid_core.study.model import Study
from hybrid_core.study.save import study_toml

__all__ = ["FORMATS", "build_report", "render_case", "report_warnings"]

FORMATS = {
    "html": "text/html",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def build_report(
    study: Study,
    design: Any,
    format: str,
    command: str,
    progress: Progress = no_progress,
    *,
    logo_png: bytes | None = None,
) -> bytes:
    """The report in one of `FORMATS`. `command` is quoted in it as the way to repeat the run."""
    if format not in FORMATS:
        raise InputError(f'"{format[:60]}" is not a report format. Give {", ".join(FORMATS)}.')
    case = presenter_for(study).solve_case(design, within(progress, 0, 0.8))
    content = render_case(case, format, command, logo_png=logo_png)
    progress(1.0)
    return content


def render_case(
    case: Reportable, format: str, command: str, *, logo_png: bytes | None = None
) -> bytes:
    """The report on what is solved already."""
    study, trail = case.study, audit.sections(case, command)
    # Each format's libraries load only when it is asked for.
    if format == "xlsx":
        from hybrid_core.reporting.report.workbook import workbook

        return workbook(case, trail)
    if format == "pdf":
        from hybrid_core.reporting.report.pdf import render
    else:
        from hybrid_core.reporting.report.web import render

    def shown(blocks: Sequence[Block]) -> list[Block]:
        return linked(in_labels(study, blocks), trail)

    presenter = presenter_for(study)
    first = presenter.cover(case)
    answer, *rest = presenter.sections(case)
    said = [block for block in first if isinstance(block, Text)]
    unsaid = [b for b in answer.blocks if not (isinstance(b, Text) and b in said)]
    own = [replace(s, blocks=shown(s.blocks)) for s in (replace(answer, blocks=unsaid), *rest)]
    sections = [section for section in (*own, *trail) if section.blocks]
    body = study.name, study.notes.summary, sections, study_toml(study)
    return render(Report(*body, credit(study), logo_png, shown(first)))


def report_warnings(study: Study, format: str) -> list[str]:
    """What this computer cannot print of the study. The report says so too."""
    if format != "pdf":
        return []
    from hybrid_core.reporting.report.fonts import font_warnings

    return font_warnings(study_toml(study) + "".join(file.name for file in study.files.values()))
