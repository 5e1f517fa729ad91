"""A study and one of its designs as a file to hand over: a web page, a PDF or a workbook."""

from hybrid_core.common.arrays import Progress, no_progress, within
from hybrid_core.common.errors import InputError
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study
from hybrid_core.study.save import study_toml

__all__ = ["FORMATS", "build_report", "report_warnings"]

FORMATS = {
    "html": "text/html",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def build_report(
    study: Study, design: Design, format: str, command: str, progress: Progress = no_progress
) -> bytes:
    """The report in one of `FORMATS`. `command` is quoted in it as the way to repeat the run."""
    if format not in FORMATS:
        raise InputError(f'"{format[:60]}" is not a report format. Give {", ".join(FORMATS)}.')
    # Each format's libraries load only when it is asked for.
    from hybrid_core.reporting.report.case import solve_case
    from hybrid_core.reporting.report.content import describe

    case = solve_case(study, design, command, within(progress, 0, 0.7))
    if format == "xlsx":
        from hybrid_core.reporting.report.workbook import workbook

        content = workbook(case)
    else:
        report = describe(case)
        progress(0.8)
        if format == "pdf":
            from hybrid_core.reporting.report.pdf import render
        else:
            from hybrid_core.reporting.report.web import render
        content = render(report)
    progress(1.0)
    return content


def report_warnings(study: Study, format: str) -> list[str]:
    """What this computer cannot print of the study. The report says so too."""
    if format != "pdf":
        return []
    from hybrid_core.reporting.report.fonts import font_warnings

    return font_warnings(study_toml(study) + "".join(file.name for file in study.files.values()))
