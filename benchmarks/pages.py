"""Open pages in a real browser at 1366 × 768, and keep a picture of each to be looked at.

`python -m benchmarks.pages DIR` opens each page first, by a deep link, on a new server.
With examples' names after DIR, it opens every page and tab of those on one server instead.
"""

import re
import sys
import time
from pathlib import Path

from hybrid_core.study.examples import APP_DIR
from tests.browser.driver import Visitor, chromium, dashboard
from tests.support import missing_figures

_EXAMPLE_OF = dict.fromkeys(["load", "systems"], "onguati")
_EXAMPLE_OF |= dict.fromkeys(["reservoirs", "market", "cascade"], "cascade")
_RAW = re.compile(r"\b(NaN|undefined)\b|\d\.\d{8,}|\b[a-z]+_[a-z_]*(kwh?|m3s|year)\b")
_EMPTY_CHARTS = """() => [...document.querySelectorAll('.js-plotly-plot')]
    .filter(plot => plot.offsetParent && !plot._fullData?.some(t => t.visible === true)).length"""


def faults(user: Visitor, picture: Path) -> list[str]:
    user.page.screenshot(path=picture)
    text = re.sub(r'".*?"', "", user.main.inner_text())  # a file's own names are quoted
    found = [match[0] for match in _RAW.finditer(text)] + missing_figures(text)
    found += user.main.get_by_test_id("stAlertContentError").all_inner_texts()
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
                found[name] = faults(user, folder / f"{name}.png")
                user.context.close()
            found[name] += logged(folder)
            print(f"{name}: {time.monotonic() - start:.0f} s", *found[name], flush=True)
    return found


def toured(folder: Path, examples: list[str]) -> dict[str, list[str]]:
    found = {}
    with dashboard(folder) as address, chromium() as browser:
        for example in examples:
            user = Visitor(browser, address, f"site?example={example}")
            user.page.set_default_timeout(180_000)
            links = user.page.get_by_test_id("stSidebarNavLink").all_inner_texts()
            for title in (text.splitlines()[-1] for text in links):
                start = time.monotonic()
                user.go(title)
                for tab in user.page.get_by_role("tab").all_inner_texts() or [""]:
                    if tab:
                        user.tab(tab)
                    name = re.sub(r"\W+", "-", f"{example} {title} {tab}".strip().lower())
                    found[name] = faults(user, folder / f"{name}.png")
                    print(f"{name}: {time.monotonic() - start:.0f} s", *found[name], flush=True)
                    start = time.monotonic()
            user.context.close()
    return found | {"log": logged(folder)}


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    target.mkdir(parents=True, exist_ok=True)
    results = toured(target, sys.argv[2:]) if sys.argv[2:] else cold(target)
    print("Faults:", {name: texts for name, texts in results.items() if texts} or "none")
    sys.exit(any(results.values()))
