"""Which design a command took, and how to ask for the one that the dashboard shows."""

from collections.abc import Mapping
from pathlib import Path

from hybrid_core.cli.options import Chosen
from hybrid_core.reporting import spell, tables
from hybrid_core.reporting.front import DEVELOPER
from hybrid_core.study.files import read_local
from hybrid_core.study.load import saved_selection, selected_sizes
from hybrid_core.study.model import Study

_NAMES = {"knee": "the knee", "least_lcoe": "the least LCOE", DEVELOPER: "the developer's choice"}


def choice_note(source: str, study: Study, which: str, chosen: Chosen) -> str:
    """Empty if there was nothing to choose from."""
    if chosen.status or not tables.roles(study) or not any(s.free for s in study.sizes.values()):
        return ""
    name = "the sizes given" if "=" in which else _NAMES.get(which, f"the {which} design")
    wanted = {"recommended": tables.RECOMMENDED, "saved": _saved(source, study)}
    notes = [f"The figures are for {name}."]
    for other in dict.fromkeys(filter(None, wanted.values())):
        if other != which and _differs(other, chosen):
            kinds = spell.listed([kind for kind, each in wanted.items() if each == other])
            notes.append(f"For the {kinds} design, use --design {other}.")
    return " ".join(notes)


def _saved(source: str, study: Study) -> str:
    """The selection in a study's zip, as `--design` takes it."""
    text = saved_selection(read_local(Path(source))) if Path(source).is_file() else ""
    try:
        return _as_option(selected_sizes(text, study))
    except ValueError:
        return text if text in tables.roles(study) else ""


def _as_option(sizes: Mapping[str, float]) -> str:
    return ",".join(f"{key}={size:.15g}" for key, size in sorted(sizes.items()))


def _differs(other: str, chosen: Chosen) -> bool:
    if "=" in other:
        return other != _as_option(chosen.design.sizes)
    if chosen.result is None:
        return False
    design = getattr(chosen.result, other)
    return design is not None and design.sizes != chosen.design.sizes
