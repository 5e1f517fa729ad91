"""Start the dashboard's server."""

import gc
import os
import sys
from importlib import import_module
from threading import Thread

from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import cli

from hybrid_core.engines import front_engine
from hybrid_core.study.examples import APP_DIR, FIRST_EXAMPLE, example_paths
from hybrid_core.study.load import load_study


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
    import_module("pvlib")  # now, as two threads that import one library can each see half of it
    Thread(target=_solve_first_example, daemon=True).start()
    cli.main(["run", str(APP_DIR / "app.py"), *(f"--{k}={v}" for k, v in flags.items())])


def _solve_first_example() -> None:
    """Fills the engine's caches while the browser is still loading."""
    front_engine(load_study(example_paths()[FIRST_EXAMPLE])).optimise()
    gc.freeze()  # or every full collection walks the libraries again, in mid-slide
