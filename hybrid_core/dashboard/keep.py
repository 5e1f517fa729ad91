"""A tab finds its work again after a reload, a sleep or a lost connection.

A cookie names the browser, and arrives with the connection, so the first run can already look up
its work. Of that work, a tab gets only what has the tab's address: another link always wins.
Only if the address leaves a doubt is the tab asked which one it is, which costs a round trip.
"""

import re
import secrets
import time
from collections.abc import Callable
from functools import cache
from threading import Thread
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from hybrid_core.dashboard import links, scripts, show, unattended
from hybrid_core.dashboard.store import KEPT_HOURS, Store, Work
from hybrid_core.dashboard.workspace import Workspace, workspace

COOKIE = "hybrid_planner"
LOST = (
    "This tab's uploads, entries in error, Undo steps and solves are gone: the server has been "
    f"restarted, has run out of room, or last saw the tab over {KEPT_HOURS} hours ago. This is "
    "what its link holds. If you saved the study, open that."
)
# The session state that is a visitor's work. The rest belongs to widgets, or is worked out again.
_KEPT = re.compile(
    "workspace|cascade_solves|bounds|portfolio|lab|accepted|checked|mirrored_day|exchange"
    f"|{unattended.KEY}|(inbox|waiting):.*"
)
_SECRET = re.compile("[0-9a-f]{32}")
_SWEEP_S = 30


def _connected(session: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(session) is True


store = Store(_connected)


def resume(navigate: Callable[[str], object]) -> None:
    """Before anything reads the workspace. `navigate` sets up the pages of an engine."""
    state, address = st.session_state, st.query_params.to_dict()
    if "work" not in state:
        _start_sweeping()
        browser = _cookie() or secrets.token_hex(16)
        alike = [work for work in store.of(browser) if work.address == address]
        if len(alike) > 1 or any(map(store.is_open, alike)):
            tab = _ask_tab(lambda: navigate(alike[0].state["workspace"].draft.engine))
            # A new tab with a link gets a copy of that link's work. A bare address is no link.
            alike = [work for work in alike if work.tab == tab] or (alike if address else [])
        if alike:
            _take(alike[0])
        else:
            state.work = Work(browser)
    remember()


def remember() -> None:
    """Note the tab's address, and any new entry of its state."""
    state, context = st.session_state, get_script_run_ctx()
    state.setdefault(unattended.KEY, unattended.Searches())
    work: Work = state.work
    work.own = _is_own(workspace())
    work.state = {str(name): state[name] for name in state if _KEPT.fullmatch(str(name))}
    work.address, work.session = st.query_params.to_dict(), context.session_id if context else ""
    store.put(work)


def mark_tab() -> None:
    """Give the browser its cookie and the tab its name. It answers if its work is missing."""
    work: Work = st.session_state.work
    data = {
        "cookie": f"{COOKIE}={work.browser}",
        "tab": work.tab,
        "own": work.own,
        "known": sorted(other.tab for other in store.of(work.browser)),
    }
    answer = _script("keep_mark", data)
    for old in store.of(work.browser):
        # A connection may fail before the new address gets through. The tab is still the same.
        if old is not work and old.tab == answer.get("back") and not store.is_open(old):
            _take(old)
            st.rerun()
    if answer.get("lost") and LOST not in workspace().notices:
        workspace().notices.insert(0, LOST)


def offer() -> None:
    """Say that there is other work, as when a link was opened over it."""
    # Chosen once, or a tab that is closed later would push this one's page down.
    offered = st.session_state.setdefault("offered_work", [work.tab for work in _left()[:1]])
    for work in (work for work in _left() if work.tab in offered and not work.hidden):
        text, back, dismiss = st.columns([6.5, 1.5, 1], vertical_alignment="center")
        text.info(
            show.plain(f"Your earlier work is still kept, under Open study: {_title(work)}."),
            icon=":material/history:",
        )
        back.button("Bring it back", on_click=_bring_back, args=(work.tab,), width="stretch")
        dismiss.button("Hide", key="hide_offer", on_click=_hide)


def earlier_work() -> None:
    """A list of this browser's work that no tab has open."""
    if left := _left():
        st.caption(f"Or your earlier work, which is kept for {KEPT_HOURS} hours:")
    for work in left:
        row, tab = show.row(), (work.tab,)
        title = show.plain(_title(work))
        row.button(title, key=f"back:{work.tab}", on_click=_bring_back, args=tab, width="stretch")
        row.button("Discard", f"discard:{work.tab}", on_click=_discard, args=tab, type="tertiary")


def _cookie() -> str | None:
    secret = st.context.cookies.get(COOKIE)
    return secret if isinstance(secret, str) and _SECRET.fullmatch(secret) else None


def _script(key: str, data: dict[str, Any]) -> Any:
    answers: dict[str, Any] = {f"on_{a}_change": lambda: None for a in ("tab", "lost", "back")}
    return scripts.run("keep", data, key, **answers)


def _ask_tab(navigate: Callable[[], object]) -> object:
    """The first call ends the run, with nothing drawn but the navigation."""
    asked, st.session_state.asked_tab = "asked_tab" in st.session_state, True
    if not asked:
        navigate()  # or the browser would forget which page it is on
    tab = _script("keep_ask", {"ask": True}).get("tab")
    if not asked:
        st.stop()
    return tab


def _take(old: Work) -> None:
    """A copy, as the old session may still be open in another tab, or come back."""
    state, work = st.session_state, Work(old.browser)
    if "work" in state:
        state.work.session = ""  # it is now the one that was left
        state.pop("offered_work", None)
    for name in [name for name in state if _KEPT.fullmatch(str(name))]:
        del state[name]
    state.update(old.copied_state())
    if not store.is_open(old):
        store.remove(old)
        work.tab = old.tab
    state.work = work


def _is_own(space: Workspace) -> bool:
    state = st.session_state
    holders = [state[name] for name in ("cascade_solves", "portfolio") if name in state]
    return bool(space.history or links.uploaded(space.draft) or any(h.in_use for h in holders))


def _left() -> list[Work]:
    here: Work = st.session_state.work
    return [w for w in store.of(here.browser) if w.own and w is not here and not store.is_open(w)]


def _title(work: Work) -> str:
    minutes = max(round((time.time() - work.seen) / 60), 1)
    age = f"{minutes} min" if minutes < 90 else f"{minutes / 60:.0f} h"
    return f"{work.state['workspace'].draft.value('name')}, left {age} ago"


# Buttons hold a tab's name and not its work, which must be free to expire.
def _bring_back(tab: str) -> None:
    for work in (work for work in _left() if work.tab == tab):
        _take(work)


def _hide() -> None:
    for work in _left():
        work.hidden = True


def _discard(tab: str) -> None:
    for work in (work for work in _left() if work.tab == tab):
        store.remove(work)


@cache
def _start_sweeping() -> None:
    def sweep() -> None:
        while True:
            time.sleep(_SWEEP_S)
            store.sweep()

    Thread(target=sweep, daemon=True).start()
