"""What surrounds every page: the style, and the sidebar that saves and opens the study."""

from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from hybrid_core.common.errors import InputError
from hybrid_core.common.threads import use_one_blas_thread
from hybrid_core.dashboard import (
    field_links,
    keep,
    links,
    saved,
    show,
    turns,
    unattended,
    unfinished,
)
from hybrid_core.dashboard.cascade.solving import Solves, own_solves
from hybrid_core.dashboard.draft import Draft
from hybrid_core.dashboard.navigation import Entry, pages_for
from hybrid_core.dashboard.workspace import Workspace, update_address, workspace
from hybrid_core.reporting.words import listed
from hybrid_core.study.examples import ASSETS_DIR
from hybrid_core.study.extras import with_extras
from hybrid_core.study.files import DataFile
from hybrid_core.study.load import saved_selection, unpack
from hybrid_core.study.origins import ORIGINS
from hybrid_core.study.parse import editable
from hybrid_core.study.paths import spec_at
from hybrid_core.study.save import pack, safe_file_name

# An emoji or a named icon would be fetched from the internet.
_ICON = str(ASSETS_DIR / "icon.svg")


def run_pages(groups: Mapping[str, Sequence[Entry]]) -> None:
    turns.install()
    turns.begin_run()
    use_one_blas_thread()
    st.set_page_config(page_icon=_ICON, layout="wide", initial_sidebar_state=230)
    field_links.arrive()
    keep.resume(lambda engine: st.navigation(pages_for(groups, engine), expanded=True))
    page = st.navigation(pages_for(groups, workspace().draft.engine), expanded=True)
    st.set_page_config(page_title=f"{page.title} · Hybrid Planner")
    workspace().page, st.session_state.faults_shown = page.url_path, set()
    st.logo(str(ASSETS_DIR / "logo.svg"), size="large")
    st.html(ASSETS_DIR / "style.css")
    keep.mark_tab()
    with st.sidebar:
        _study_controls()
    _notices()
    try:
        unattended.rejoin(workspace().draft, page.url_path)
        page.run()
    except InputError as fault:
        show.fault(fault)
        if not isinstance(fault, show.LongSearchError):
            st.caption("Mend that input, or press Undo.")
    field_links.reveal()
    update_address()  # last, as a new address makes the browser draw the whole page again
    keep.remember()


def _study_controls() -> None:
    space = workspace()
    draft = space.draft
    st.markdown(
        f"**{show.plain(str(draft.value('name')))}**" + (" (changed)" if draft.edited else "")
    )
    st.button(
        "Undo",
        on_click=space.undo,
        disabled=not space.history,
        icon=":material/undo:",
        width="stretch",
    )
    name = f"{safe_file_name(str(draft.value('name')))}.zip"
    packed = partial(_packed, space, own_solves())
    show.download("Save study", name, "application/zip", packed, "save_study", width="stretch")
    with st.popover("Open study", icon=":material/folder_open:", width="stretch"):
        key = _open_key()
        st.file_uploader("A saved study (.zip or .toml)", key=key, on_change=_open, args=(key,))
        keep.earlier_work()
    if left_out := unfinished.changes(draft):
        labels = listed(list(dict.fromkeys(_label(draft, path) for path in left_out)))
        if left_out == unfinished.typed(draft):
            show.caption(f"Until it is mended, the link leaves out {labels}. Save study keeps it.")
        else:
            show.caption(f"Until it is mended, the link and Save study leave out {labels}.")
    if links.uploaded(draft):
        st.caption("Save the study: a link cannot carry uploads.")
    elif not left_out:
        st.caption("This page's link holds every change.")


def _label(draft: Draft, path: str) -> str:
    spec = spec_at(draft.document, path) or spec_at(draft.document, path.rpartition(".")[0])
    return f"the change to {spec.label if spec else path}"


def _packed(space: Workspace, solves: Solves) -> bytes:
    selection = links.selection_link(space.role, space.picked)
    packed = pack(space.draft.sound.study, selection.get(links.DESIGN, ""))
    return with_extras(packed, saved.extras(space.draft, solves))


def _notices() -> None:
    space, place = workspace(), st.container()
    with place:
        keep.offer()
    if fault := st.session_state.pop("open_fault", None):
        with place:
            show.file_error(fault)
    if space.notices:
        text, button = place.columns([8, 1], vertical_alignment="center")
        with text:
            show.warnings(n if isinstance(n, str) else n(space.draft) for n in space.notices)
        button.button("Dismiss", key="dismiss_notices", on_click=space.notices.clear)


def _open_key() -> str:
    return f"open:{st.session_state.get('opened', 0)}"


def _open(key: str) -> None:
    upload = st.session_state.get(key)
    if upload is None or key != _open_key():  # a browser may report a box that has been emptied
        return
    st.session_state.opened = st.session_state.get("opened", 0) + 1  # a new key empties the box
    try:
        file, space = DataFile(upload.name, upload.getvalue()), workspace()
        document, files = unpack(file)
        space.open(Draft(editable(document, files), files))
        # The first release saved no origins, and named no design if it was the knee.
        is_old = ORIGINS not in document and file.name.lower().endswith(".zip")
        opening = "knee" if is_old else links.opening_role(space.draft)
        space.role, space.picked = links.selection(
            saved_selection(file), space.draft.study, opening
        )
        saved.take_extras(file, space, own_solves())
    except InputError as fault:
        st.session_state.open_fault = f"{upload.name} was not opened.\n{fault}"
