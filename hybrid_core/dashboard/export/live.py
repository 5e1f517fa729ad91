"""The lead and the chart follow a slider while it is dragged. `assets/live.js` is the other half.

Streamlit reports a slider only when it is let go, and a run, even of a fragment, takes too long
and redraws the page. So the browser fetches frames from an address of their own, which Streamlit
has no setting for: it is added to the server that the visitor is connected to.
"""

import asyncio
import secrets
from concurrent.futures import ThreadPoolExecutor
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from hybrid_core.dashboard import scripts
from hybrid_core.dashboard.export.preview import Preview

_FOLDER = "_frames"
_previews: WeakValueDictionary[str, Preview] = WeakValueDictionary()
"""By a secret that only its visitor's page holds. Each lives as long as its session shows it."""
_worker = ThreadPoolExecutor(1)  # so that however many drag, pages still get their turn
_adding = Lock()


def follow(preview: Preview) -> None:
    """It works nothing out: the browser asks for frames once the page is drawn."""
    secret, held = st.session_state.get("preview", ("", None))
    if held != preview:
        secret = secrets.token_hex(16)
        st.session_state.preview, _previews[secret] = (secret, preview), preview
    _serve_frames()
    sliders = [{"key": s.key, "stops": s.stops, "shown": s.shown} for s in preview.scales]
    scripts.run("live", {"address": f"{_FOLDER}/{secret}", "sliders": sliders})


def _serve_frames() -> None:
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return
    client: Any = runtime.get_instance().get_client(context.session_id)
    routes = getattr(getattr(getattr(client, "_websocket", None), "app", None), "routes", None)
    base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    route = Route(f"{base}/{_FOLDER}/{{secret}}/{{slider:int}}/{{stop:int}}", _frame)
    with _adding:
        if isinstance(routes, list) and route not in routes:
            routes.insert(0, route)  # the last one takes every address


async def _frame(request: Request) -> Response:
    asked = request.path_params
    try:
        frame = _previews[asked["secret"]].frame
        body = await asyncio.wrap_future(_worker.submit(frame, asked["slider"], asked["stop"]))
    except LookupError:  # as when the page has just been drawn again
        return Response(status_code=204)
    return Response(body, headers={"Cache-Control": "no-store"}, media_type="application/json")
