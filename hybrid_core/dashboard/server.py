"""Start the dashboard's server. It listens first, and imports the rest while the browser loads."""

import gc
import os
import sys
import time
from importlib import import_module
from threading import Lock, Thread

import streamlit as st
from streamlit import delta_generator, runtime
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import cli

from hybrid_core.dashboard import scripts
from hybrid_core.study.examples import APP_DIR, FIRST_EXAMPLE, example_paths

_importing = Lock()
"""Pages wait for it, as two threads that import one library can each see half of it."""


def serve(host: str, port: int | None, *, browser: bool) -> None:
    """Run Streamlit until it is stopped."""
    displays = {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
    has_screen = sys.platform in ("win32", "darwin") or bool(displays)
    # Flags outrank any Streamlit settings of the user's, so these hold wherever it is started.
    flags = {
        "server.address": host,
        "server.headless": str(not (browser and has_screen)).lower(),
        "server.showEmailPrompt": "false",
        "browser.gatherUsageStats": "false",
    }
    if host in ("0.0.0.0", "::"):
        flags["browser.serverAddress"] = "localhost"  # else it asks a web service for its address
    if port is not None:
        flags["server.port"] = str(port)
    # Seeing a folder called pages, Streamlit would greet a first deep link with "Page not found".
    PagesManager.uses_pages_directory = False
    # Else its first element searches every module, to see whether this is an interactive prompt.
    delta_generator._use_warning_has_been_displayed = True
    _importing.acquire()
    Thread(target=_warm_up, daemon=True).start()
    cli.main(["run", str(APP_DIR / "app.py"), *(f"--{k}={v}" for k, v in flags.items())])


def wait_for_imports() -> None:
    scripts.prepare_charts()  # so that the browser is at work meanwhile
    place = st.empty()  # in every run, so that what follows keeps its position
    if _importing.locked():
        place.caption("Starting…")
        with _importing:
            place.empty()


def _warm_up() -> None:
    """Imports what the first page needs, and fills the engine's caches for it."""
    while not runtime.exists() or runtime.get_instance().state == runtime.RuntimeState.INITIAL:
        time.sleep(0.02)
    usual_s = sys.getswitchinterval()
    sys.setswitchinterval(usual_s / 25)  # or the browser's files are served in fits and starts
    gc.disable()  # importing makes many objects and little rubbish
    try:
        import_module("hybrid_core.dashboard.frame")
        import_module("pvlib")
        from hybrid_core.common.threads import use_one_blas_thread
        from hybrid_core.engines import front_engine
        from hybrid_core.study.load import load_study

        use_one_blas_thread()
    finally:
        gc.freeze()  # or every full collection walks the libraries again, in mid-slide
        gc.enable()
        sys.setswitchinterval(usual_s)
        _importing.release()
    front_engine(load_study(example_paths()[FIRST_EXAMPLE])).optimise()
