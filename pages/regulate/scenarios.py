"""Scenarios: named variants of the study, side by side."""

from typing import Any

import streamlit as st

from hybrid_core.dashboard import results, show
from hybrid_core.dashboard.cascade import views as cascade
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.reporting import tariff_tables, tariff_words, words
from hybrid_core.reporting.charts.comparison import scenario_fronts
from hybrid_core.search.result import Result
from hybrid_core.study.scenario import MAX_SCENARIOS, Scenario
from hybrid_core.study.scenarios import free_name, scenario_study, snapshot

NOW = "The study now"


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
    row = st.container(horizontal=True, wrap=False, vertical_alignment="center")
    compared = row.checkbox(
        show.plain(scenario.name) + ("" if scenario.complete else " *(follows the study)*"),
        True,
        key=f"compare:{scenario.name}",
        width="stretch",
        persist_state="session",
    )
    help = "Make these the study's inputs. The present ones are kept as a scenario."
    row.button(
        "Use", key=f"use:{scenario.name}", help=help, on_click=workspace().adopt, args=(scenario,)
    )
    row.button("Delete", key=f"delete:{scenario.name}", on_click=delete, args=(scenario.name,))
    return compared


def solve(names: list[str]) -> dict[str, Result]:
    solved = {NOW if NOW not in names else f"{NOW} (unsaved)": results.solved(study)}
    for name in names:
        with show.faults_as_messages():
            solved[name] = results.solved(scenario_study(study, name))
    return solved


def compare(names: list[str]) -> None:
    with chart:
        solved = solve(names)
        if any(result.knee for result in solved.values()):
            show.chart("Fronts and knees", scenario_fronts(solved))
    with lead:
        show.answer(tariff_words.lowest_caps(solved))
        show.caption(words.lowest_cap_note(next(iter(solved.values()))))
    show.table("Each scenario's own knee", tariff_tables.scenario_figures(solved))
    if (held := results.selected(next(iter(solved.values())))) is not None:
        show.table("The selected design under each", tariff_tables.held_figures(solved, held))
    if len(differing := tariff_tables.scenario_inputs({n: r.study for n, r in solved.items()})):
        show.table("What differs in the inputs", differing)
    show.warnings(
        f"{name}: {text}"
        for name, result in solved.items()
        for text in (result.message, *result.warnings)
        if text
    )
    show.caption(words.basis(study))


is_cascade = workspace().draft.engine == "cascade"
(st.title if is_cascade else results.title_with_switch)("Scenarios")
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
if is_cascade:
    cascade.scenarios(study, NOW, names, lead, chart)
else:
    compare(names)
