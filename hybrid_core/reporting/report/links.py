"""Name a report's fields by their labels, and link each name to its row among the inputs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hybrid_core.reporting.field_names import labelled, path_label
from hybrid_core.reporting.report.blocks import Block, Links, Section, Table, Text
from hybrid_core.study.leaves import is_within
from hybrid_core.study.model import Study, to_document

_LAST_STEP = re.compile(r"(\[\d+\]|\.?[^.\[]*)$")


def in_labels(study: Study, blocks: Sequence[Block]) -> list[Block]:
    """Each path in a text becomes its label, and one of the text's `links`."""
    document = to_document(study)

    def named(block: Text) -> Text:
        text, paths = labelled(document, block.text)
        found = {path_label(document, path) or path: path for path in paths}
        found = {f"“{name}”" if f"“{name}”" in text else name: p for name, p in found.items()}
        return replace(block, text=text, links={**block.links, **found})

    return [named(block) if isinstance(block, Text) else block for block in blocks]


def linked(blocks: Sequence[Block], targets: Sequence[Section]) -> list[Block]:
    """Each link leads to a row that `targets` have, or else is dropped."""
    tables = (block for section in targets for block in section.blocks if isinstance(block, Table))
    rows = [path for table in tables for path in table.fields]

    def led(block: Text | Table) -> Block:
        found = ((words, _row_of(path, rows)) for words, path in block.links.items())
        return replace(block, links={words: row for words, row in found if row})

    return [led(block) if isinstance(block, Text | Table) else block for block in blocks]


def _row_of(path: str, rows: Sequence[str]) -> str:
    """Its own row, or the first under it, or else that of what holds it."""
    while path:
        if row := next((row for row in rows if is_within(row, path)), ""):
            return row
        path = _LAST_STEP.sub("", path, count=1)
    return ""


def pieces(text: str, links: Links) -> Iterator[tuple[str, str]]:
    """The whole text in order, each piece with the path that it leads to, if any."""
    names = "|".join(map(re.escape, sorted(links, key=len, reverse=True)))
    waiting = dict(links)
    for piece in re.split(rf"(?<!\w)({names})(?!\w)", text) if links else [text]:
        yield piece, waiting.pop(piece, "")
