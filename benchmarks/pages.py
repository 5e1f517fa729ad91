"""Open pages in a real browser, time them, and keep pictures of each to be looked at.

`python -m benchmarks.pages DIR` opens each page first, by a deep link, on a new server.
With examples' names after DIR, it opens every page and tab of those on one server instead.
`onguati:Design,Report` opens only those pages. It runs against any checkout.
"""

import os
import re
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Locator

from benchmarks.baseline import report
from hybrid_core.study.examples import APP_DIR
from tests.browser.driver import Visitor, chromium, dashboard, served
from tests.support import missing_figures

_EXAMPLE_OF = dict.fromkeys(["load", "systems"], "onguati")
_EXAMPLE_OF |= dict.fromkeys(["reservoirs", "market", "cascade"], "cascade")
_RAW = re.compile(r"\b(NaN|undefined)\b|\d\.\d{8,}|\b[a-z]+_[a-z_]*(kwh?|m3s|year)\b")
_PATH = re.compile(r"\b[a-z_]{2,}(?:\[\d+\])?\.(?!csv|toml|zip|org|com|xlsx)[a-z_]{3,}\b")
_EMPTY_CHARTS = """() => [...document.querySelectorAll('.js-plotly-plot')]
    .filter(plot => plot.offsetParent && !plot._fullData?.some(t => t.visible === true)).length"""
_WATCH = """() => {
    const app = document.querySelector('[data-testid=stApp]');
    window.hasRun = false;
    new MutationObserver((_, observer) => { window.hasRun = true; observer.disconnect(); })
        .observe(app, {attributeFilter: ['data-test-script-state']});
}"""
# What this run has drawn so far, in the open tab or else on the page.
_DRAWN = """([title, inTab]) => {
    const main = document.querySelector('[data-testid=stMain]');
    if (!window.hasRun || main.querySelector('h1')?.innerText.trim() !== title) return [];
    const has = selector => [...main.querySelectorAll(selector)].some(found =>
        found.checkVisibility() && !found.closest('[data-stale=true]')
        && (!inTab || found.closest('[role=tabpanel]')));
    return Object.entries({
        chart: has('.js-plotly-plot .main-svg, .stImage img, .stHtml img'),
        result: has('.st-key-answer p, .stTable, .stDataFrame'),
        end: document.querySelector('[data-test-script-state=notRunning]'),
    }).filter(([, found]) => found).map(([name]) => name);
}"""
_PATIENCE_S = 180
AIM_S = 2.0


class Screen(NamedTuple):
    suffix: str
    viewport: dict[str, int]
    sidebar_button: str
    """It opens the sidebar on a laptop, and shuts it on a phone."""


_SHUT = "[aria-expanded=true] [data-testid=stSidebarCollapseButton] button"
_SCREENS = (
    Screen("", {"width": 1366, "height": 768}, "[data-testid=stExpandSidebarButton]"),
    Screen(".phone", {"width": 390, "height": 844}, _SHUT),
)


class Opened(NamedTuple):
    """The seconds are to the first chart, or to the first result where there is no chart."""

    what: str
    wall_s: float
    cpu_s: float
    whole_cpu_s: float


def cpu_s(pid: int) -> float:
    """Of every thread of a process, on Linux."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def clicked(user: Visitor, pid: int, link: Locator, title: str, tab: str = "") -> Opened:
    user.page.evaluate(_WATCH)
    start, used, marks = time.monotonic(), cpu_s(pid), dict[str, tuple[float, float]]()

    def look() -> None:
        for name in user.page.evaluate(_DRAWN, [title, bool(tab)]):
            marks.setdefault(name, (time.monotonic() - start, cpu_s(pid) - used))

    link.dispatch_event("click")
    while "end" not in marks:
        assert time.monotonic() - start < _PATIENCE_S, f"{title} {tab} did not finish"
        time.sleep(0.1)
        look()
    user.page.wait_for_function("!document.querySelector('[data-testid=stSkeleton]')")
    look()
    first = marks.get("chart") or marks.get("result") or marks["end"]
    return Opened(f"{title}: {tab}" if tab else title, *first, cpu_s(pid) - used)


def visits(user: Visitor, pid: int, only: Sequence[str] = ()) -> Iterator[Opened]:
    """Each page and tab in turn, which stays open until the next is asked for."""
    links = user.page.get_by_test_id("stSidebarNavLink")
    for place, title in enumerate(text.splitlines()[-1] for text in links.all_inner_texts()):
        if title in (only or [title]):
            yield clicked(user, pid, links.nth(place), title)
            closed = user.page.get_by_role("tab", selected=False).all_inner_texts()
            for tab in closed:
                yield clicked(user, pid, user.page.get_by_role("tab", name=tab), title, tab)


def arrival(browser: Browser, address: str, example: str) -> Visitor:
    """On a page that searches for nothing, so that the tour pays for every search."""
    user = Visitor(browser, address, f"check_file?example={example}")
    user.page.add_style_tag(content="* { transition: none !important; }")  # each frame redraws
    return user


def page_rows(user: Visitor, pid: int) -> Iterator[tuple[str, float, float | None]]:
    """For a visitor from `arrival`, and the process of their server."""
    for opened in visits(user, pid):
        yield opened.what, opened.wall_s, AIM_S


def pictures(user: Visitor, stem: Path, in_tab: bool = False) -> None:
    """On a laptop and on a phone. Resizing is slow, so the window stays at the second size."""
    page = user.page
    for size in sorted(_SCREENS, key=lambda size: size.viewport != page.viewport_size):
        if size.viewport != page.viewport_size:
            page.set_viewport_size(size.viewport)
            page.evaluate("button => document.querySelector(button)?.click()", size.sidebar_button)
            page.wait_for_timeout(700)
        if in_tab:
            page.get_by_role("tablist").first.evaluate(
                "tabs => { tabs.style.scrollMargin = '3rem'; tabs.scrollIntoView(); }"
            )
        page.screenshot(path=f"{stem}{size.suffix}.png")


def faults(user: Visitor) -> list[str]:
    text = re.sub(r'".*?"', "", user.main.inner_text())  # a file's own names are quoted
    found = [match[0] for match in _RAW.finditer(text)] + missing_figures(text)
    found += user.main.get_by_test_id("stAlertContentError").all_inner_texts()
    found += user.main.get_by_test_id("stException").all_inner_texts()
    found += _PATH.findall(text)
    found += ["an empty chart"] * user.page.evaluate(_EMPTY_CHARTS)
    found += ["a dialog"] * user.page.get_by_role("dialog").count()
    return found + ["no answer"] * (not user.answer.count())


def logged(folder: Path) -> list[str]:
    return re.findall(r".*(?:Traceback|Warning).*", (folder / "server.log").read_text())


def cold(folder: Path) -> dict[str, list[str]]:
    found = {}
    with chromium() as browser:
        for page in sorted(APP_DIR.glob("pages/*/*.py")):
            example = _EXAMPLE_OF.get(page.stem, "kabalega")
            name, start = f"cold-{example}-{page.stem}", time.monotonic()
            link = "" if page.stem == "tradeoffs" else page.stem
            with dashboard(folder) as address:
                user = Visitor(browser, address, f"{link}?example={example}")
                found[name] = faults(user)
                pictures(user, folder / name)
                user.context.close()
            found[name] += logged(folder)
            print(f"{name}: {time.monotonic() - start:.0f} s", *found[name], flush=True)
    return found


def toured(folder: Path, examples: list[str]) -> dict[str, list[str]]:
    found = {}
    with served(folder) as (address, pid), chromium() as browser:
        for example, _, only in (name.partition(":") for name in examples):
            user = arrival(browser, address, example)
            for what, wall_s, first_s, whole_s in visits(user, pid, only and only.split(",")):
                name = re.sub(r"\W+", "-", f"{example} {what}".lower())
                found[name] = faults(user)
                pictures(user, folder / name, ":" in what)
                if ":" not in what and user.page.get_by_role("tablist").count():
                    pictures(user, folder / f"{name}-first-tab", in_tab=True)
                    user.page.locator("h1").first.scroll_into_view_if_needed()
                cpu = f"CPU {first_s:.1f} s of {whole_s:.1f} s"
                notes = " ".join([cpu, *found[name]])
                report(f"{example}, {what}", f"{wall_s:.1f} s", notes, wall_s <= AIM_S)
            user.context.close()
    return found | {"log": logged(folder)}


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    target.mkdir(parents=True, exist_ok=True)
    results = toured(target, sys.argv[2:]) if sys.argv[2:] else cold(target)
    print("Faults:", {name: texts for name, texts in results.items() if texts} or "none")
    sys.exit(any(results.values()))
