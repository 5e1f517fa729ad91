"""Scenarios: named variants of the study, side by side."""

from typing import Any

import streamlit as st

from hybrid_core.dashboard import show
from hybrid_core.dashboard.views import Layout
from hybrid_core.dashboard.workspace import current_study, current_views, workspace
from hybrid_core.study.scenario import MAX_SCENARIOS, Scenario
from hybrid_core.study.scenarios import free_name, snapshot


def entries() -> list[dict[str, Any]]:
    return list(workspace().draft.value("scenario") or ())


def keep() -> None:
    space, typed, held = workspace(), st.session_state.scenario_name.strip(), entries()
    kept = snapshot(space.draft.sound.study, typed or free_name(f"Scenario {len(held) + 1}", held))
    if not typed and any(entry.get("set") == kept["set"] for entry in held):
        return  # Enter has already kept it, and Keep was then pressed with the box empty
    if any(entry["name"] == typed for entry in held):
        space.set({"scenario": [kept if entry["name"] == typed else entry for entry in held]})
    elif len(held) < MAX_SCENARIOS:
        space.set({"scenario": [*held, kept]})
    else:
        space.notices.append(
            f"It was not kept, as a study holds at most {MAX_SCENARIOS} scenarios. "
            "Delete one, or give one's name to replace it."
        )
        return
    st.session_state.scenario_name = ""


def delete(name: str) -> None:
    workspace().set({"scenario": [entry for entry in entries() if entry["name"] != name]})


def scenario_row(scenario: Scenario) -> bool:
    """Returns whether it is to be compared."""
    row = show.row(wrap=False)
    compared = row.checkbox(
        show.plain(scenario.name) + ("" if scenario.complete else " *(follows the study)*"),
        True,
        key=f"compare:{scenario.name}",
        width="stretch",
        wrap=True,
        persist_state="session",
    )
    help = "Make these the study's inputs. The present ones are kept as a scenario."
    row.button(
        "Use", key=f"use:{scenario.name}", help=help, on_click=workspace().adopt, args=(scenario,)
    )
    row.button("Delete", key=f"delete:{scenario.name}", on_click=delete, args=(scenario.name,))
    return compared


views = current_views()
views.title("Scenarios")
study = current_study()
lead = st.container()
chart, controls = st.columns([3, 2], gap="medium")
with controls:
    with st.form("keep", border=False):
        row = st.container(horizontal=True, vertical_alignment="bottom")
        row.text_input("Scenario name", key="scenario_name", max_chars=60)
        row.form_submit_button("Keep", type="primary", on_click=keep)
    names = [scenario.name for scenario in study.scenarios if scenario_row(scenario)]
    st.caption(
        "Keep the study under a name, change any input on any page, and compare the two here. "
        "Scenarios are saved with the study, and use its present data files. "
        "Keeping a name again replaces that scenario."
    )
views.scenarios(study, names, Layout(lead, chart, controls, st.container()))
