"""The report as one web page that needs no other file and no network."""

import base64
import html

from plotly.offline import get_plotlyjs

from hybrid_core.reporting import spell
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.report.blocks import (
    Block,
    Charts,
    Figures,
    Links,
    Report,
    Table,
    Text,
    printable,
)
from hybrid_core.reporting.report.links import pieces

# The browser itself then refuses any request, whatever a chart or a name might ask for.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
# The column is as wide as a printed page, so that charts need no redrawing for paper.
_STYLE = f"""
body {{ font: 15px/1.5 "Helvetica Neue", Arial, sans-serif; color: {theme.INK}; background: white;
  max-width: 880px; margin: 2em auto; padding: 0 16px; overflow-wrap: break-word; }}
h1 {{ font-size: 2.2em; line-height: 1.2; margin: 0; }}
h2 {{ margin-top: 1.8em; border-bottom: 2px solid {theme.WATER}; break-after: avoid; }}
h3, figcaption, .caption {{ font-size: 1em; font-weight: bold; margin: 1.2em 0 .3em;
  break-after: avoid; }}
a {{ color: {theme.WATER}; }}
tr:target {{ background: #FFF7D6; scroll-margin-top: 30vh; }}
nav a {{ margin-right: 1em; display: inline-block; font-size: .9em; }}
p {{ white-space: pre-line; }}
h2 + p {{ break-after: avoid; }}
.lead {{ font-size: 1.25em; font-weight: bold; line-height: 1.35; }}
.note {{ color: {theme.DARK_GREY}; font-size: .9em; }}
.warning {{ border-left: 4px solid {theme.ALERT}; background: #FDF3EA; padding: .5em .8em; }}
.code, pre {{ font: .9em monospace; white-space: pre-wrap; background: #F3F5F7; padding: .8em; }}
.charts {{ display: flex; flex-wrap: wrap; gap: 0 16px; }}
figure {{ flex: 1 1 320px; min-width: 0; margin: 0; break-inside: avoid; }}
.table {{ overflow-x: auto; }}
table {{ border-collapse: collapse; width: 100%; font-size: .88em; }}
table:has(col) {{ table-layout: fixed; }}
th, td {{ text-align: left; vertical-align: top; padding: .25em .5em;
  border-bottom: 1px solid #E8ECEF; }}
th {{ background: #F3F5F7; vertical-align: bottom; }}
tr {{ break-inside: avoid; }}
.number {{ text-align: right; font-variant-numeric: tabular-nums; }}
.logo {{ float: right; max-height: 64px; max-width: 30%; margin-left: 1em; }}
.figures {{ display: flex; flex-wrap: wrap; gap: .8em 2em; }}
.figures div {{ border-left: 3px solid {theme.WATER}; padding-left: .6em; }}
dt {{ color: {theme.DARK_GREY}; font-size: .85em; }}
dd {{ margin: 0; font-size: 1.3em; font-weight: bold; }}
header {{ break-after: page; margin-bottom: 2em; }}
details {{ margin: 2em 0; }}
@media print {{ body {{ width: 880px; zoom: .76; margin: 0 auto; }} .table {{ overflow: visible; }}
  nav, .modebar, details:not([open]) {{ display: none; }} }}
@page {{ margin: 14mm; }}
"""
_DRAW = """
for (const source of document.querySelectorAll("figure script")) {
  const {data, layout} = JSON.parse(source.textContent);
  const config = {responsive: true, displaylogo: false, modeBarButtons: [["toImage"]]};
  Plotly.newPlot(source.previousElementSibling, data, layout, config);
}
"""


def render(report: Report) -> bytes:
    sections = list(enumerate(report.sections, 1))
    links = "".join(f'<a href="#part-{n}">{_escaped(s.title)}</a>' for n, s in sections)
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<link rel="icon" href="data:,">{_tag("title", report.title)}',
        f"<style>{_STYLE}</style></head><body>",
        f"<header>{_logo(report.logo_png)}",
        _tag("p", report.credit, "note"),
        _tag("h1", report.title),
        _tag("p", report.subtitle),
        *map(_block, report.cover),
        f"</header><nav>{links}</nav>",
    ]
    for number, section in sections:
        parts += [f'<section id="part-{number}">', _tag("h2", section.title)]
        parts += [*map(_block, section.blocks), "</section>"]
    parts += [
        f"<details><summary>The study file</summary>{_tag('pre', report.study_toml)}</details>",
        f"<script>{get_plotlyjs()}</script><script>{_DRAW}</script></body></html>",
    ]
    return "\n".join(parts).encode()


def _logo(png: bytes | None) -> str:
    source = base64.b64encode(png or b"").decode()
    return f'<img class="logo" alt="Logo" src="data:image/png;base64,{source}">' if png else ""


def _block(block: Block) -> str:
    if isinstance(block, Figures):
        cells = (f"<div>{_tag('dt', k)}{_tag('dd', v)}</div>" for k, v in block.values.items())
        return f'<dl class="figures">{"".join(cells)}</dl>'
    if isinstance(block, Text):
        text = block.text if block.style == "code" else spell.unbroken(block.text)
        return _tag("p", text, block.style, block.links)
    return _table(block) if isinstance(block, Table) else _charts(block)


def _table(table: Table) -> str:
    styles = [("number" if numeric else "") for numeric in table.numeric]

    def row(tag: str, cells: list[str], path: str = "") -> str:
        first = _tag(tag, cells[0], links=table.links)
        rest = (_tag(tag, *pair) for pair in zip(cells[1:], styles[1:], strict=True))
        name = f' id="input-{_escaped(path)}"' if path else ""
        return f"<tr{name}>{first}{''.join(rest)}</tr>"

    head, *body = table.rows
    rows = (row("td", *pair) for pair in zip(body, table.fields or [""] * len(body), strict=True))
    columns = "".join(f'<col style="width: {share:.0%}">' for share in table.shares)
    return (
        f'{_tag("h3", table.title)}<div class="table"><table>{columns}'
        f"<thead>{row('th', head)}</thead>"
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )


def _charts(charts: Charts) -> str:
    parts = []
    for title, figure in charts.figures.items():
        data = figure.to_json().replace("<", "\\u003c")  # so that no text can end the script
        parts.append(
            f"<figure>{_tag('figcaption', title)}"
            f'<div style="height: {figure.layout.height}px"></div>'
            f'<script type="application/json">{data}</script></figure>'
        )
    return f'<div class="charts">{"".join(parts)}</div>'


def _tag(name: str, text: str, style: str = "", links: Links | None = None) -> str:
    attribute = f' class="{style}"' if style else ""
    parts = (
        f'<a href="#input-{_escaped(path)}">{_escaped(words)}</a>' if path else _escaped(words)
        for words, path in pieces(text, links or {})
    )
    return f"<{name}{attribute}>{''.join(parts)}</{name}>"


def _escaped(text: str) -> str:
    return html.escape(printable(text))
