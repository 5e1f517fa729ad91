"""Forms for a plant over its life: a battery's chemistry, and building in phases."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from hybrid_core.dashboard import forms, show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.reporting import words
from hybrid_core.study.batteries import chemistries, chemistry_of
from hybrid_core.study.component import Component
from hybrid_core.study.costs import of_chemistry
from hybrid_core.study.expansion import ADDED, PHASES


def chemistry_choice(name: str) -> None:
    table = {field: workspace().draft.value(f"{name}.{field}") for field in _chemistry_fields()}
    st.segmented_control(
        "Chemistry",
        list(chemistries()),
        format_func=lambda key: chemistries()[key].title,
        help="Typical limits, losses, life and price, with their sources under More options. "
        "A price that you entered is kept.",
        **synced(f"{name}:chemistry", chemistry_of(table), partial(_use, name), start="default"),
    )


def _chemistry_fields() -> list[str]:
    return list(next(iter(chemistries().values())).values)


def _use(name: str, key: str | None) -> None:
    space = workspace()
    found = of_chemistry(space.draft.document, name, key) if key else {}
    values = {path: value for path, (value, _) in found.items()}
    space.set(values, origins={path: origin for path, (_, origin) in found.items()})


def control_note(parts: Mapping[str, type[Component]]) -> None:
    """For the Dispatch fold, whose strategy an engine's own control overrules."""
    for name, kind in parts.items():
        if workspace().draft.value(f"{name}.charge_to") is not None:
            show.caption(
                f'{words.spelt_out(name)} has a control of its own, "{kind.spec("charge_to").label}'
                '" under its More options. Clear that to let the strategy here run it.'
            )


def phases_form(parts: Mapping[str, type[Component]]) -> None:
    draft = workspace().draft
    years = draft.value("expansion.years")
    years = years if isinstance(years, list | tuple) else ()
    stated = {
        name: [
            f"{name}.{ADDED}.{phase}"
            for number, phase in enumerate(PHASES)
            if number < len(years) or draft.value(f"{name}.{ADDED}.{phase}") is not None
        ]
        for name, kind in parts.items()
        if kind.grows and draft.value(f"{name}.{kind.grows}") is not None
    }
    with st.container(border=True):
        st.subheader("Phases")
        shown = ["years", "fixed_capex"] if years else ["years"]
        forms.in_columns(st.columns(3)[: len(shown)], "expansion", shown)
        if not any(stated.values()):
            return
        show.caption("A range's max holds for all phases together. A list holds for each.")
        with forms.folded("State what each phase adds", *stated):
            when = [f"phase {number} after year {year}" for number, year in enumerate(years, 2)]
            show.caption(
                f"{f'It builds {words.listed(when)}. ' if when else ''}Leave a box empty to let "
                "the search choose. What you state is built on top of the range's max."
            )
            for name, paths in stated.items():
                kind = parts[name]
                size = forms.label(kind.spec(str(kind.grows)))
                own = "" if name == kind.kind else show.plain(f"{words.spelt_out(name)}: ")
                st.markdown(f"**{own}{size}**")
                for path in paths:
                    forms.field(path)
