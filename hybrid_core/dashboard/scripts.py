"""Run the scripts of `assets/` in the visitor's browser."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from hybrid_core.study.examples import ASSETS_DIR


def run(name: str, data: Any, key: str = "", **callbacks: Any) -> Any:
    """Returns what the script has answered. It takes no room on the page."""
    script = st.components.v2.component(name, js=_source(name))
    return script(key=f"script-{key or name}", data=data, **callbacks)


def prepare_charts() -> None:
    run("charts", _plotly_address())


@cache
def _source(name: str) -> str:
    return (ASSETS_DIR / f"{name}.js").read_text(encoding="utf-8")


@cache
def _plotly_address() -> str | None:
    """From the page's own. Each release of Streamlit gives the file another name."""
    served = Path(st.__file__).with_name("static")
    found = served.glob("static/js/PlotlyChart.*.js")
    return next((file.relative_to(served).as_posix() for file in found), None)
