"""Algorithms: grade searches against the true front, replay them, and move the bounds."""

import streamlit as st

from hybrid_core.dashboard import show, sliders
from hybrid_core.dashboard.lab import bounds, contest, exercises, state
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.workspace import current_study
from hybrid_core.reporting import words

heading = show.row(horizontal_alignment="distribute")
with heading:
    st.title("Algorithms")
    exercises.menu()
exercises.steps()
study = current_study()
views = {
    state.COMPARE: lambda: contest.compare_view(study),
    state.REPLAY: lambda: contest.replay_view(study),
    state.BOUNDS: lambda: bounds.bounds_view(study),
}
if any(size.free for size in study.sizes.values()):
    show.tabs(state.VIEW, views)
else:
    show.answer("Every size is fixed, so there is nothing to search. Give one a range.")
    sliders.bound_sliders(study)  # those that were dragged shut
    link_to("plant", "Set the ranges on Plant and costs")
show.caption(words.basis(study))
