"""Columns parted by spaces, where only its place tells which cell of a row is blank."""

import re
from collections import Counter

import numpy as np

from hybrid_core.inputs.readers.reading import Reading

# Spaces part columns, except before a unit in brackets or a time of day.
SPACES = re.compile(r"(?i)(?<![\s])(?!(?<=date) time\b)\s++(?![(\[]|\d\d?:\d\d|[ap]m\b)")
_WIDE_SPACES = re.compile(r"\s{2,}")
_ZEROS = str.maketrans("123456789", "0" * 9)
Span = tuple[int, int]


def tabbed(lines: list[str], reading: Reading) -> list[str]:
    """The lines with a tab between cells. If they are aligned, blank cells keep their place."""
    parted = [SPACES.sub("\t", line.strip()) for line in lines]
    shapes = [line.translate(_ZEROS) for line in lines]
    data = _data_shapes(Counter(shapes))
    first = next((i for i, shape in enumerate(shapes) if shape in data), 0)
    above = [i for i in range(first) if parted[i]][-3:]
    counts = {parted[i].count("\t") + 1 for i, shape in enumerate(shapes) if shape in data}
    if not data or len(counts | {parted[i].count("\t") + 1 for i in above[-1:]}) == 1:
        return parted
    spans = {shape: _spans(shape, SPACES) for shape in data}
    fields = _merged([span for row in spans.values() for span in row])
    names = _spans(lines[above[-1]], _WIDE_SPACES) if above else []
    if len(names) > len(fields) and len(with_empty := _merged(fields + names)) == len(names):
        fields = with_empty
    starts = np.array([start for start, _ in fields])
    places = {
        shape: (np.searchsorted(starts, [start for start, _ in row], "right") - 1).tolist()
        for shape, row in spans.items()
    }
    widths = (max(counts), len(names), *(parted[i].count("\t") + 1 for i in above[-1:]))
    aligned = len(fields) in widths and all(len(set(row)) == len(row) for row in places.values())
    if doubtful := _doubtful(spans, aligned=aligned):
        number = next(i for i, shape in enumerate(shapes, 1) if shape in doubtful)
        reading.warn(
            f"some rows, such as row {number}, have fewer cells, and their places do not show "
            "which is blank. Write NA for each blank that is not last in its row."
        )
    if not aligned:
        return parted
    for i, shape in enumerate(shapes):
        if shape in places and len(places[shape]) < len(fields):
            cells = dict(zip(places[shape], parted[i].split("\t"), strict=False))
            parted[i] = "\t".join(cells.get(place, "") for place in range(len(fields)))
    for i in above:  # a name may have a space in it
        cells_above = _WIDE_SPACES.split(lines[i].strip())
        if len(cells_above) == len(fields):
            parted[i] = "\t".join(cells_above)
    return parted


def _data_shapes(shapes: Counter[str]) -> set[str]:
    """Those that are mostly digits, and start as most of them do."""
    starts = {
        shape: re.sub(r"0+", "0", re.sub(r"[^\W\d]+", "a", shape.split()[0]))
        for shape in shapes
        if shape.count("0") > sum(map(str.isalpha, shape)) and len(shape.split()) > 1
    }
    votes = Counter[str]()
    for shape, start in starts.items():
        votes[start] += shapes[shape]
    usual = max(votes, key=votes.__getitem__, default="")
    return {shape for shape, start in starts.items() if start == usual}


def _doubtful(spans: dict[str, list[Span]], *, aligned: bool) -> set[str]:
    """Short rows in which a code may pass for the value. A flag in letters does no harm."""
    most = max(map(len, spans.values()))
    full = {shape: row for shape, row in spans.items() if len(row) == most}
    if not all(shape.rstrip().endswith("0") for shape in full):
        return set()
    edges = {edge for row in full.values() for span in row for edge in enumerate(span)}
    return {
        shape
        for shape, row in spans.items()
        if len(row) < most and not (aligned and all(edges & set(enumerate(s)) for s in row))
    }


def _spans(line: str, gap: re.Pattern[str]) -> list[Span]:
    indent, text = len(line) - len(line.lstrip()), line.strip()
    edges = [0, *(edge for found in gap.finditer(text) for edge in found.span()), len(text)]
    return [(indent + a, indent + b) for a, b in zip(edges[::2], edges[1::2], strict=True)]


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(set(spans)):
        if merged and start < merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged
