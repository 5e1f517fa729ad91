"""Faults that lie between tables, each of which is sound alone."""

from collections.abc import Iterator, Mapping
from typing import Any

from hybrid_core.common.errors import nearest_hint
from hybrid_core.study.component import KINDS, Component
from hybrid_core.study.expansion import ADDED, PHASES, Added
from hybrid_core.study.fields import Range, shown
from hybrid_core.study.files import DataFile
from hybrid_core.study.model import Size, engine_of
from hybrid_core.study.reservoir import river_faults
from hybrid_core.study.search import OBJECTIVE_SETS

MAX_COMPONENTS = 12
Tables = Mapping[str, Any]
Parts = Mapping[str, Component]
Found = Iterator[tuple[str, str]]


def cross_faults(tables: Tables, parts: Parts, files: Mapping[str, DataFile]) -> dict[str, str]:
    by_engine = {"export": _exporting, "supply": _serving, "cascade": _cascading}[engine_of(tables)]
    return dict(
        [
            *_plant(tables, parts),
            *_data(tables, parts, files),
            *by_engine(tables, parts),
            *_coupling(tables, parts),
            *_terms(tables),
        ]
    )


def _plant(tables: Tables, parts: Parts) -> Found:
    if len(parts) > MAX_COMPONENTS:
        yield "study", f"has {len(parts)} components. Keep to {MAX_COMPONENTS}."
    kinds = [part.kind for part in parts.values()]
    for place, (name, part) in enumerate(parts.items()):
        if engine_of(tables) not in part.engines:
            yield name, _out_of_place(part, engine_of(tables))
        elif part.serves and not any(isinstance(p, KINDS[part.serves]) for p in parts.values()):
            yield name, f"is no use without a [{part.serves}]. Add one, or remove this."
        elif part.single and part.kind in kinds[:place]:
            yield name, f"is a second {part.kind}. A study may hold one: remove the other."
        if part.resource is not None and tables[part.resource] is None:
            yield part.resource, f"is missing, and [{name}] needs it. Add the table."
        ranges = [f for f, size in part.stated_sizes().items() if isinstance(size.value, Range)]
        if part.existing and ranges:
            yield f"{name}.{ranges[0]}", "is a range, but this plant is already built. Fix it."


def _out_of_place(part: Component, engine: str) -> str:
    if engine == "cascade":
        fitting = ", ".join(f"[{name}]" for name, kind in KINDS.items() if engine in kind.engines)
        return f"cannot join a cascade, whose dams are its hydro. Remove it, or use {fitting}."
    if "supply" in part.engines:
        return "only serves a load, and this study has none. Add a [load], or remove it."
    return "belongs to a cascade, and this study has none. Add a [[reservoir]], or remove it."


def _data(tables: Tables, parts: Parts, files: Mapping[str, DataFile]) -> Found:
    if tables["weather"] is not None:
        for field in ("latitude", "longitude"):
            if getattr(tables["site"], field) is None:
                yield f"site.{field}", "is missing, and the sun's path needs it. Add it."
    if tables["price"] is not None and not tables["reservoir"]:
        yield "price", "is a cascade's spot price. Add a [[reservoir]], or remove it."
    for name, table in {**tables, **parts}.items():
        if (file := getattr(table, "file", None)) is not None and name not in files:
            yield f"{name}.file", f"{shown(file)} is not with the study. Add it."


def _exporting(tables: Tables, parts: Parts) -> Found:
    search, grid, roles = tables["search"], tables["grid"], {p.role for p in parts.values()}
    if not roles & {"source", "generator"}:
        yield "study", "has no plant. Add [hydro], [pv], [wind] or [known_plant]."
    firm_kw, limit_kw = tables["limits"].firm_kw, grid.export_limit_kw
    if firm_kw and limit_kw and firm_kw > limit_kw:
        yield "limits.firm_kw", "is above grid.export_limit_kw. Lower it, or raise the limit."
    if search.max_chance_over_cap is not None and not tables["finance"].tariff_cap_per_kwh:
        yield (
            "search.max_chance_over_cap",
            "needs a cap. Set finance.tariff_cap_per_kwh, or leave this out.",
        )
    if search.objectives and set(search.objectives) not in map(set, OBJECTIVE_SETS):
        yield (
            "search.objectives",
            'must be ["cost", "energy"], ["lcoe", "energy"] or ["lcoe"], as this study has no '
            "load. For LPSP, wasted energy or CO₂, add a [load].",
        )
    if "store" in roles and grid.ramp_limit_kw_per_h is not None:
        yield (
            "grid.ramp_limit_kw_per_h",
            "cannot be modelled together with a store. Leave it out, or remove the store.",
        )


def _serving(tables: Tables, parts: Parts) -> Found:
    if not {part.role for part in parts.values()} & {"source", "generator"}:
        yield (
            "study",
            "has a load, but no source of energy. Add [pv], [wind], [hydro], [diesel], "
            "[gasifier], [fuel_cell] or [mains].",
        )
    names = [user.name for user in tables["load"].users or ()]
    household = tables["retail"] and tables["retail"].household
    if household and names and household not in names:
        hint = nearest_hint(household, names)
        yield "retail.household", f"{shown(household)} is not a user type. {hint}"
    if tables["retail"]:
        yield from _retailing(tables)
    yield from _phasing(tables, parts)


def _phasing(tables: Tables, parts: Parts) -> Found:
    years, life = tables["expansion"].years or (), tables["finance"].lifetime_years
    if years and years[-1] >= life:
        yield "expansion.years", f"year {years[-1]} leaves none of the {life} to run. Remove it."
    for name, part in parts.items():
        first = part.stated_sizes().get(str(part.grows))
        for number, phase in enumerate(PHASES, 1):
            if (added := getattr(part.added, phase, None)) is None:
                continue
            path, size = f"{name}.{ADDED}.{phase}", Size.stated(added, False, Added.spec(phase))
            if first is None:
                yield path, "has no size that a later phase can add to. Leave it out."
            elif number > len(years) and size.high:
                yield path, "has no year. Give it one in expansion.years, or leave this out."
            elif first.whole and any(value % 1 for value in (size.low, size.high, *size.choices)):
                yield path, "is not a whole number. Round it."


def _coupling(tables: Tables, parts: Parts) -> Found:
    coupled = [name for name, part in parts.items() if getattr(part, "coupling", "") == "dc"]
    if len(coupled) > 1:
        yield f"{coupled[1]}.coupling", "makes a second battery on the DC side. Choose AC for one."
    kinds = {part.kind for part in parts.values()}
    if not coupled or (tables["load"] and "inverter" in kinds):
        return
    if not tables["load"]:
        fault = "is DC, which is modelled only where a load is served. Choose AC."
    elif "pv" not in kinds:
        fault = "is DC, so it shares the PV's inverter, but there is no PV. Choose AC."
    else:
        fault = (
            "is DC, so it shares the PV's inverter, which must then be a component of its own. "
            'Press "Add PV inverter" under Plant and costs, or put an empty [inverter] table in '
            "the study file, and take the inverter out of the PV's capital cost. Or choose AC."
        )
    yield f"{coupled[0]}.coupling", fault


def _retailing(tables: Tables) -> Found:
    terms, owners_grant = tables["retail"], tables["project_finance"].grant_fraction
    for name in ("grant_per_connection", "grant_fraction"):
        if owners_grant and getattr(terms, name):
            yield (
                f"retail.{name}",
                "lowers the tariff, while the owner keeps project_finance.grant_fraction, and both "
                "pay for the same capital. Set one of them to 0.",
            )


def _cascading(tables: Tables, parts: Parts) -> Found:
    dams, river, limit_kw = tables["reservoir"], tables["river"], tables["grid"].export_limit_kw
    yield from river_faults(dams).items()
    for name in ("load", "tariff", "retail", "metered"):
        if tables[name] is not None:
            yield name, "does not apply to a cascade, which sells as [market] says. Remove it."
    if river is None:
        yield "river", "is missing, and the reservoirs need their inflow. Add the table."
    for row, dam in enumerate(dams, 1):
        if dam.inflow_column is not None and river is not None and river.file is None:
            yield f"reservoir[{row}].inflow_column", "needs a flow file. Give one, or clear this."
    if tables["market"].scheme == "spot" and tables["price"] is None:
        yield "price", "is missing, and the spot market needs it. Give a file or a typical day."
    periods, years = tables["cascade"].later_periods, tables["finance"].lifetime_years
    if periods and periods[-1].start_year >= years:
        yield (
            f"cascade.later_periods[{len(periods)}].start_year",
            f"is not within the {years} years of finance.lifetime_years. Make it earlier.",
        )
    names = [dam.name for dam in dams]
    for name, part in parts.items():
        if (site := getattr(part, "reservoir", None)) not in (None, *names):
            hint = nearest_hint(str(site), names)
            yield f"{name}.reservoir", f"{shown(site)} is not a reservoir. {hint}"
        if part.kind == "grid_upgrade" and limit_kw is None:
            yield name, "has no limit to raise. Set grid.export_limit_kw, or remove this."


def _terms(tables: Tables) -> Found:
    finance, terms = tables["finance"], tables["cost_plus"]
    needed = {"cost_plus": "cost_plus", "contract": "tariff"}.get(finance.cap_basis)
    if needed and tables[needed] is None:
        yield "finance.cap_basis", f"needs a [{needed}]. Add one, or let the cap test the LCOE."
    if terms and terms.true_up and terms.true_up.year > finance.lifetime_years:
        yield (
            "cost_plus.true_up.year",
            f"is past the plant's life of {finance.lifetime_years} years. Make it earlier.",
        )
