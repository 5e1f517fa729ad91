import html
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from streamlit.testing.v1 import AppTest

from hybrid_core import load_study
from hybrid_core.analysis.lab.contest import compare_algorithms
from hybrid_core.dashboard.show import plain
from hybrid_core.engines.supply.comparison import compare_systems
from hybrid_core.reporting.supply.charts import curve_so_far
from tests.support import SUNNY, load_study_of


@given(st.text("a1 \n\\`*_[]()<>!#&;~|+-=.:/", max_size=12).map(str.strip))
def test_markdown_shows_any_text_as_it_was_typed(text):
    page = MarkdownIt().enable(["table", "strikethrough"]).disable("code").render(plain(text))
    shown = html.unescape(re.sub(r"</?p>|<br />|\u2060", "", page))
    assert shown.split() == text.split()


def test_an_ordinary_label_has_no_backslash_for_a_screen_reader_to_speak():
    label = "PV: the owner's O&M, in 1.5 years (USD/kW-year, %)"
    assert plain(label) == label


def test_slow_work_shows_what_is_ready_and_then_clears_it():
    def page():
        import time

        import streamlit as st

        from hybrid_core.dashboard import show
        from hybrid_core.reporting.charts.comparison import leaders

        with show.progress("Working", early=lambda: leaders({"First": 1.0}, "So far")) as progress:
            time.sleep(0.45)
            progress(0.5)
            if "finish" not in st.session_state:
                st.stop()

    app = AppTest.from_function(page, default_timeout=60).run()
    assert "So far" in app.get("plotly_chart")[0].proto.spec
    app.session_state.finish = True
    assert not app.run().get("plotly_chart")


def test_the_least_lcoe_so_far_ends_as_that_of_the_answer():
    sizes = {"diesel.rated_kw": {"min": 0, "max": 40}, "ensemble.members": 1}
    so_far = {}
    found = compare_systems(load_study_of(SUNNY | sizes), so_far=so_far)
    assert found.designs
    for mix, design in found.designs.items():
        assert so_far[mix] == pytest.approx(design.lcoe_per_kwh, rel=1e-4)


def test_the_curve_so_far_holds_only_designs_that_none_beats():
    study = load_study_of(SUNNY | {"diesel.rated_kw": 20})
    tried = [np.array([[100.0, 0.2], [150, 0.3]]), np.zeros((0, 2)), np.array([[200, 0.1]])]
    assert sorted(curve_so_far(study, tried).data[0].x) == [10, 20]
    assert curve_so_far(study, tried[1:2]) is None


def test_each_algorithm_is_told_of_after_its_first_run():
    small = {"ensemble.members": 2, "search.population": 8, "search.generations": 2}
    study = load_study("kabalega", small)
    so_far, watched = [], []
    found = compare_algorithms(study, ["nsga2", "gde3"], 2, so_far=so_far, watch=watched.append)
    assert [engine.study.sizes for engine in watched] == [study.sizes]
    assert [list(contest.runs) for contest in so_far] == [["nsga2"], ["nsga2", "gde3"]]
    assert so_far[-1].runs["gde3"][0] is found.runs["gde3"][0]
