"""The flow, load and price formats that agencies publish."""

import re
from dataclasses import replace

from hybrid_core.common.errors import counted
from hybrid_core.inputs.readers.numbers import read_numbers
from hybrid_core.inputs.readers.reading import Format, Reading, Table, folded, listed, words
from hybrid_core.inputs.readers.stated import noted_number
from hybrid_core.inputs.readers.stations import one_station, spread_variables
from hybrid_core.inputs.readers.vocabulary import mostly
from hybrid_core.inputs.readers.wide import day_columns, stack_wide

Known = tuple[Table, Format] | None


def usgs(table: Table, reading: Reading) -> Known:
    """Daily values, instantaneous values and monthly statistics in RDB form."""
    names = {words(name): name for name in table.names}
    if not {"agency cd", "site no"} <= names.keys():
        return None
    flows = [n for w, n in names.items() if re.search(r"\b00060\b(?!.*cd$)|^mean va$", w)]
    if "parameter cd" in names and set(table.samples[names["parameter cd"]]) - {"00060", "60"}:
        flows = []
    if not flows:
        raise reading.error("it has no discharge of its own. Download only parameter 00060.")
    means = [name for name in flows if name.endswith("00003")] or flows
    column = means[0]
    if len(means) > 1 and reading.options.column is None:
        reading.choose("column", means, "it has several discharge series.")
    return table, Format("USGS RDB", column, "ft3/s", three_digits="thousands")


def usgs_api(table: Table, reading: Reading) -> Known:
    """The CSV of the USGS's Water Data API: a row for each value, of any parameter."""
    names = {words(name): name for name in table.names}
    if "value" not in names or not names.keys() & {"monitoring location id", "time series id"}:
        return None
    cells = table.cells
    if "parameter code" in names:
        cells = cells[cells[names["parameter code"]].str.fullmatch(r"0*60([.,]0*)?")]
    if cells.empty:
        raise reading.error("it has no discharge. Download parameter 00060.")
    if "statistic id" in names:
        statistic = cells[names["statistic id"]].str.lstrip("0")
        if (statistic == "3").any():
            cells = cells[statistic == "3"]
        elif statistic.isin(["1", "2"]).any():
            raise reading.error("it has daily extremes and no means. Download statistic 00003.")
    form = Format("USGS Water Data API", names["value"], "ft3/s", three_digits="thousands")
    return replace(table, cells=cells), form


def hidroweb(table: Table, reading: Reading) -> Known:
    """Brazil's ANA. A month may be there twice: raw (level 1) and checked (level 2)."""
    runs = day_columns(table.names)
    if not runs or not table.named_like("estacao ?codigo|nivel ?(de )?consistencia"):
        return None
    days = next((list(run) for name, run in runs.items() if folded(name) == "vazao"), None)
    if days is None:
        raise reading.error(f"it holds {listed(runs)}, not flow. Download the file of vazões.")
    cells, dates = table.cells.copy(), table.named_like("data( ?hora)?")
    for level in table.named_like("nivel ?(de )?consistencia")[: len(dates)]:
        checked, month = cells[level].str.startswith("2"), cells[dates[0]].str.split().str[0]
        covered = cells[days].ne("").mul(checked, axis=0).groupby(month).transform("any")
        replaced = covered.mul(~checked, axis=0) & cells[days].ne("")
        cells[days] = cells[days].mask(replaced, "")
        if count := replaced.to_numpy().sum():
            reading.warn(f"checked flows (level 2) replace raw ones on {counted(count, 'day')}.")
    form = Format(unit="m3/s", three_digits="decimals", date_order="day-first")
    table, form = stack_wide(replace(table, cells=cells), form, reading)
    return table, replace(form, name="ANA HidroWeb")


def ideam(table: Table, reading: Reading) -> Known:
    """Colombia's IDEAM. Its older exports give no unit, and its flows are in m³/s."""
    values, labels = table.named_like("valor"), table.named_like("(id ?)?parametro|variable")
    if reading.kind != "flow" or not (values and labels and table.named_like("codigo ?estacion")):
        return None
    named = table.cells[labels].apply(lambda cells: cells.str.normalize("NFKC"))
    flows = named.apply(lambda cells: cells.str.contains("(?i)caudal|^q_")).any(axis=1)
    if not flows.any():
        found = listed(dict.fromkeys(table.samples[labels[0]]))
        raise reading.error(f"it holds {found}, not flow. Download the parameter CAUDAL.")
    table = spread_variables(replace(table, cells=table.cells[flows]), reading)
    column = values[0] if values[0] in table.names else None
    series = " ".join(
        cell for name in table.named_like("etiqueta|parametro") for cell in table.samples[name]
    )
    if re.search(r"q_m[xn]_|m[ai][xn]imo", folded(series)):
        reading.warn("it holds highest or lowest flows. For energy, download the mean flows.")
    return table, Format("IDEAM", column, "m3/s", date_order="day-first")


def dws(table: Table, reading: Reading) -> Known:
    """South Africa's DWS. Quality codes 170, 172 and 255 mark gaps."""
    names = " ".join(map(words, table.names))
    if "cor flow" in names and "cor level" in names:
        raise reading.error("it holds readings at uneven times. Download the daily average flow.")
    if not re.match("date d avg f ?r qual", names):
        return None
    # Saved again, its header may be cut at each space, and a gap's code may have moved left.
    date, flow, code = (table.cells.iloc[:, i] for i in range(3))
    flow = flow.mask(code.isin(["170", "172", "255"]) | ((code == "") & flow.str.isdigit()), "")
    cells = table.cells[[]].assign(**{"DATE": date, "D AVG F/R": flow})
    return replace(table, cells=cells), Format("DWS", "D AVG F/R", "m3/s", three_digits="decimals")


def grdc(table: Table, reading: Reading) -> Known:
    """The old layout has Original and Calculated columns, and the new one has Value."""
    names = {words(name): name for name in table.names}
    if "grdc" not in table.notes.lower() and not {"yyyy mm dd", "hh mm"} <= names.keys():
        return None
    form = Format(
        "GRDC",
        names.get("value"),
        "m3/s",
        three_digits="decimals",
        latitude=noted_number(r"latitude \([^)]*\)", table.notes),
        longitude=noted_number(r"longitude \([^)]*\)", table.notes),
    )
    if not {"original", "calculated"} <= names.keys():
        return (table, form) if "hh mm" in names else None
    cells, merged = table.cells, f"{names['calculated']}, else {names['original']}"
    calculated = read_numbers(table, names["calculated"], form, reading) >= 0
    values = cells[names["calculated"]].where(calculated, cells[names["original"]])
    # In monthly files the flag is a percentage, and 99 is good.
    flagged = "flag" in names and "not recommended" in table.notes.lower()
    if flagged and (doubted := cells[names["flag"]].str.fullmatch(r"99([.,]0*)?").sum()):
        reading.warn(f"its provider advises against using {counted(doubted, 'value')} (flag 99).")
    return replace(table, cells=cells.assign(**{merged: values})), replace(form, column=merged)


def camels(table: Table, reading: Reading) -> Known:
    """CAMELS-US has no header. The sets of other countries call their m³/s discharge_vol."""
    if volumes := [n for n in table.names if re.match(r"discharge vol( obs| m3 s|$)", words(n))]:
        return table, Format("CAMELS", volumes[0], "m3/s")
    shapes = (r"\d{7,15}", r"\d{4}", r"\d\d?", r"\d\d?", r"-?[\d.,\s]+", r"[A-Za-z][A-Za-z:<> ]*")
    if table.named or len(table.names) != len(shapes):
        return None
    for shape, cells in zip(shapes, table.samples.values(), strict=True):
        if not mostly([re.fullmatch(shape, cell) for cell in cells]):
            return None
    cells = table.cells.set_axis(["gauge", "year", "month", "day", "flow", "flag"], axis=1)
    table = one_station(replace(table, cells=cells, named=True), reading, ["gauge"])
    return table, Format("CAMELS-US", "flow", "ft3/s", three_digits="thousands")


def nrfa(table: Table, reading: Reading) -> Known:
    facts = dict(re.findall(r"(?m)^datatype (\w+) (.*)", table.notes.lower()))
    if "units" not in facts or len(table.names) < 2:
        return None
    if "flow" not in facts.get("parameter", "flow"):
        raise reading.error(
            f"it holds {facts['parameter'][:40]}, not flow. Download the gauged daily flow."
        )
    cells = table.cells.iloc[:, :2].set_axis(["date", "flow"], axis=1)
    return replace(table, cells=cells, named=True), Format(
        "UK NRFA", "flow", facts["units"], three_digits="decimals"
    )


def entsoe(table: Table, reading: Reading) -> Known:
    """Exports of the Transparency Platform, whose time column holds intervals."""
    intervals = [n for n in table.names if re.match(r"(mtu|time) (utc|[cew]et)", words(n))]
    if not intervals or not re.search(r"\d\)? [-–] \d", "".join(table.samples[intervals[0]][:1])):
        return None
    for name in table.names:
        if words(name) == "area":
            table = one_station(table, reading, [name])
        if words(name) == "sequence":
            later = table.cells[name].str.contains("[2-9]")
            if later.any() and not later.all():
                reading.warn("it holds several auctions. Only sequence 1 was read.")
                table = replace(table, cells=table.cells[~later])
    return table, Format(
        "ENTSO-E", three_digits="thousands", date_order="day-first", time_label="start"
    )
