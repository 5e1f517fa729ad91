"""Put text, charts and tables on a page. A user's text is always shown as text."""

import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hybrid_core.common.arrays import Progress
from hybrid_core.common.errors import InputError
from hybrid_core.dashboard import field_links, unattended
from hybrid_core.dashboard.turns import up_to_date
from hybrid_core.reporting import glossary, tables
from hybrid_core.reporting.borrowed import qualified
from hybrid_core.study.model import Study
from hybrid_core.study.save import safe_file_name

T = TypeVar("T")
Early = Callable[[], go.Figure | None]

_CHART_CONFIG = {
    "displaylogo": False,
    "modeBarButtons": [["toImage", "zoom2d", "resetScale2d"]],
    "toImageButtonOptions": {"scale": 2},
}
_PATIENCE_S, _REDRAW_S = 0.4, 2.0
_LINK_OR_EMOJI = re.compile(r"(?<=:)(?=//|[\w+/-]+:)|(?<=www)(?=\.)|(?=@)", re.IGNORECASE)
# Only the marks that Markdown would act on, as a screen reader speaks a label's backslashes.
_MARKUP = re.compile(
    r"[\\`*_\[\]<>~$|#{}]|&(?=#?\w+;)|:(?! )|(?<![^\r\n])\s*(?:[-+=]|\d+[.)](?!\S))"
)


def plain(text: str) -> str:
    """Markdown that shows exactly this text."""
    # Addresses and :emoji: are found after escapes are read, so a word joiner breaks them up.
    text = _LINK_OR_EMOJI.sub("\u2060", text)
    return _MARKUP.sub(lambda m: f"{m[0][:-1]}\\{m[0][-1]}", text).replace("\n", "  \n")


def synthetic_mark(synthetic: bool) -> str:
    """For the end of a chart's title."""
    return " (synthetic)" if synthetic else ""


def answer(text: str) -> None:
    """The sentence that a page leads with. A mark beside it explains its terms."""
    text = field_links.labelled(text).text
    st.container(key="answer").markdown(plain(text), help=glossary.explained(text) or None)


def result(study: Study, text: str) -> None:
    """An answer that is a result, and so names any stand-in that it rests on."""
    answer(qualified(study, text))


def text(words: str) -> None:
    st.markdown(plain(words))


def caption(text: str) -> None:
    if text:
        st.caption(plain(field_links.labelled(text).text))


def error(text: str) -> None:
    """Here and in warnings, a field's path is shown as its label, with a link to its page."""
    found = field_links.labelled(text)
    st.error(plain(found.text), icon=":material/error:")
    field_links.links(found.paths)


def file_error(text: str) -> None:
    """A fault in a file of the visitor's that names fields, and must be mended by those names."""
    st.error(plain(text), icon=":material/error:")


def warnings(texts: Iterable[str]) -> None:
    if found := [field_links.labelled(text) for text in dict.fromkeys(texts) if text]:
        bullet = "- " if len(found) > 1 else ""
        st.warning("\n".join(bullet + plain(f.text) for f in found), icon=":material/warning:")
        field_links.links(path for each in found for path in each.paths)


@contextmanager
def faults_as_messages() -> Iterator[None]:
    """Bad input ends this block with its message, and the page goes on."""
    try:
        yield
    except InputError as found:
        fault(found)


class LongSearchError(InputError):
    """A search that waits for the visitor's word."""


def ask_first(warning: str) -> None:
    """Stop here if there is a warning of a long wait that the visitor has not yet accepted."""
    if warning and warning not in st.session_state.setdefault("accepted", set()):
        raise LongSearchError(warning)


def fault(found: InputError) -> None:
    """Once in a run, however many parts of the page it stops."""
    text, state = str(found), st.session_state
    if text in state.faults_shown:
        return
    state.faults_shown.add(text)
    if isinstance(found, LongSearchError):
        warnings([text])
        st.button("Start the search", key=f"start:{text}", on_click=state.accepted.add, args=[text])
    else:
        error(text)


def quietly() -> AbstractContextManager[None]:
    """For a block whose fault another part of the page has shown already."""
    return suppress(InputError)


def chart(title: str, figure: go.Figure, data: pd.DataFrame | None = None, **options: Any) -> None:
    """A titled chart, with its data to download."""
    if title:
        _heading(title, data)
    options.setdefault("key", f"chart:{title}")
    st.plotly_chart(
        figure, theme=None, config=_CHART_CONFIG, height=figure.layout.height, **options
    )


def table(title: str, data: pd.DataFrame) -> None:
    """A titled table, rounded to read and whole to download."""
    _heading(title, data)
    if len(data) <= 12 or data.select_dtypes("number").empty:
        cells = tables.rounded_text(data).map(plain)
        cells = cells.rename(
            index=lambda name: plain(str(name)), columns=lambda name: plain(str(name))
        )
        st.table(cells.rename_axis(None), border="horizontal", hide_index=not data.index.name)
        return
    formats = {
        str(name): st.column_config.NumberColumn(format=f"%,.{tables.decimals(values)}f")
        for name, values in data.select_dtypes("number").items()
    }
    st.dataframe(data, column_config=formats, placeholder="–", hide_index=not data.index.name)


def download(
    label: str, file_name: str, mime: str, make: Callable[[], Any], key: str, **style: Any
) -> None:
    """A button whose file is made when it is pressed, from the inputs as they are by then."""
    data, icon = up_to_date(key, make), ":material/download:"
    st.download_button(label, data, file_name, mime, key, on_click="ignore", icon=icon, **style)


def csv_button(label: str, name: str, data: Any, **style: Any) -> None:
    """`data` is a table, or a function that makes one when the button is pressed."""

    def make() -> Any:
        return tables.to_csv(data() if callable(data) else data)

    download(label, f"{safe_file_name(name.lower())}.csv", "text/csv", make, f"csv:{name}", **style)


def _heading(title: str, data: pd.DataFrame | None) -> None:
    line = row(horizontal_alignment="distribute", wrap=False)
    labels = [] if data is None else [*data.columns[:20], *data.index[:20]]
    terms = glossary.explained(" ".join([title, *(n for n in labels if isinstance(n, str))]))
    line.markdown(f"**{plain(title)}**", help=terms or None, width="content")
    if data is not None:
        with line:
            csv_button("CSV", title, data, type="tertiary")


@contextmanager
def progress(
    title: str, place: DeltaGenerator | None = None, early: Early | None = None
) -> Iterator[Progress]:
    """A bar that appears only if the work takes a while, and then hides the old results.

    Under it is the chart that `early` gives, of what is ready so far.
    """
    place, start = place or st.empty(), time.monotonic()
    due, search = start + _PATIENCE_S, unattended.begin(title)
    below, early_due, drawn = st.empty() if early else place, due, None

    def draw_early() -> None:
        nonlocal early_due, drawn
        if early and (figure := early()) is not None:
            early_due = time.monotonic() + _REDRAW_S
            if figure != drawn:
                with below:
                    chart("", drawn := figure, key=f"early:{early_due}")

    def clear() -> None:
        place.empty()
        below.empty()

    def update(done: float) -> None:
        nonlocal due
        search.report(done)
        if (now := time.monotonic()) >= due:
            due, left_s = now + 0.1, (now - start) * (1 - done) / max(done, 1e-3)
            wait = (
                f": about {left_s:.0f} s more. Any change stops it."
                if done and left_s > 3 and now - start > 2
                else ""
            )
            search.draw(lambda: place.progress(done, title + wait))
            if now >= early_due:
                search.draw(draw_early)

    try:
        yield update
    except InputError:
        clear()
        raise
    else:
        search.draw(clear)
    finally:
        search.end()


def charts_wait_for(faults: Mapping[str, str]) -> None:
    if faults:
        names = (field_links.labelled(f"{path}:").text[:-1] for path in faults)
        st.info(plain(f"Results return once you mend “{'”, “'.join(names)}”, or press Undo."))
        field_links.links(faults)


def choice(label: str, options: Mapping[T, str], key: str | None = None, **style: Any) -> T:
    """A row of buttons, of which one is always chosen. With a `key`, it outlasts the page."""
    return st.segmented_control(
        label,
        list(options),
        default=next(iter(options)),
        required=True,
        format_func=options.__getitem__,
        key=key,
        persist_state="session" if key else None,
        **style,
    )


def row(**style: Any) -> DeltaGenerator:
    """A container that sets its elements side by side."""
    return st.container(horizontal=True, vertical_alignment="center", **style)


def tabs(key: str, views: Mapping[str, Callable[..., object]], *arguments: object) -> None:
    """Only the open tab is computed. Its view is called with `arguments`."""
    if wanted := field_links.tab_among(views):
        st.session_state[key] = wanted
    for tab, view in zip(
        st.tabs(list(views), key=key, on_change="rerun"), views.values(), strict=True
    ):
        if tab.open:
            with tab, faults_as_messages():
                view(*arguments)
