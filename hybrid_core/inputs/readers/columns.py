"""Which column holds the values, and whether the file is of the kind that was asked for."""

import re

from hybrid_core.inputs.readers.reading import Format, Reading, Table, listed, words
from hybrid_core.inputs.readers.units import find_unit
from hybrid_core.inputs.readers.vocabulary import NUMBER, mostly
from hybrid_core.inputs.record import Kind

# In this order, as a price names energy and a "solar load" is hardly a load.
_KIND_WORDS: dict[Kind, str] = {
    "price": r"price|tarif|precio|preco|prix|preis|prezzo|\b(lmp|rrp|spot|eur|usd|gbp)\b|\$",
    "weather": r"\b(ghi|dni|dhi|poa|g [hi]|t2m|swgdn|allsky|temp|tamb|wind)\b|radia|temperat",
    "flow": r"flow|dischar|runoff|caudal|vazao|debit|abfluss|portata|\bq(obs|mean)?\b",
    "load": r"load|demand|consum|verbrauch|carga|\b(charge|last)\b",
}
_NOT_VALUES = re.compile(
    r"\b(flags?|quality|qc|code|cd|id|status|station|site|gauge|index|unnamed|source|uncert"
    r"|symbol|grade|lat|lon|latitude|longitude|weekday|week)\b"
)
_OTHER_QUANTITY = re.compile(
    r"\b(mm|spec|level|stage|height|precip\w*|rain\w*|p?pv\w*|solar|humidity|pressure|kvarh?)\b"
)


def numeric_columns(table: Table, time_names: frozenset[str]) -> list[str]:
    """The columns with numbers in them, other than times."""

    def is_numeric(name: str, cells: list[str]) -> bool:
        # Under a telling name, numbers with something beside them earn a message of their own.
        test = NUMBER.search if kind_of(name) else NUMBER.fullmatch
        return mostly([test(cell) for cell in cells], 0.1)

    return [n for n, cells in table.samples.items() if n not in time_names and is_numeric(n, cells)]


def kind_of(name: str) -> Kind | None:
    """What a column's name says it holds."""
    text = words(name) + (" $" if re.search(r"(?i)[$€£]|(/|per)[ _]?[km]wh", name) else "")
    named = (kind for kind, pattern in _KIND_WORDS.items() if re.search(pattern, text))
    kinds: tuple[Kind, ...] = ("weather", "flow", "load")
    return next(named, None) or next((kind for kind in kinds if find_unit(name, kind)), None)


def check_kind(names: list[str], reading: Reading) -> None:
    """Refuse a table whose columns are named for another kind of data, and none for this."""
    kinds = {name: kind_of(name) for name in names}
    others = [name for name, kind in kinds.items() if kind and kind != reading.kind]
    if others and reading.kind not in kinds.values() and len(others) >= len(names) / 2:
        raise reading.error(
            f"it seems to hold {kinds[others[0]]} data ({listed(others)}), not {reading.kind} "
            "data. Check that it is the right file. If it is, set column."
        )


def require_numbers(table: Table, names: list[str], reading: Reading) -> None:
    if not names:
        raise reading.error(
            f"no numbers were found beside the times in its columns ({listed(table.names)}). "
            "Give the values in a column of their own, with the unit in its name."
        )


def value_column(table: Table, time_names: frozenset[str], form: Format, reading: Reading) -> str:
    """The column of flows, loads or prices."""
    if form.column and reading.options.column is None:
        return form.column
    names = numeric_columns(table, time_names)
    require_numbers(table, names, reading)
    if reading.options.column is not None:
        return names[reading.choose("column", names, "")]
    names = [
        name for name in names if kind_of(name) or not _NOT_VALUES.search(words(name))
    ] or names
    empty = [n for n in table.names if kind_of(n) == reading.kind and not table.samples[n]]
    check_kind(names, reading)
    likely = [
        name
        for name in names
        if kind_of(name) in (None, reading.kind) and not _OTHER_QUANTITY.search(words(name))
    ]
    named = [name for name in likely if kind_of(name)]
    named = [name for name in named if not _NOT_VALUES.search(words(name))] or named
    if len(named) == 1:
        if unread := [name for name in likely if name not in named]:
            reading.warn(f'column "{named[0]}" was read, and not {listed(unread)}.')
        return named[0]
    if len(names) == 1 and not empty:
        return names[0]
    choices = named + [name for name in names if name not in named]
    cause = f"it is not clear which column holds the {reading.kind}."
    return choices[reading.choose("column", choices, cause)]
