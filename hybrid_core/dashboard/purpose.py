"""Turn a plant that exports into one that serves a village, and back; or start a cascade."""

from typing import Any

from hybrid_core.dashboard import show
from hybrid_core.dashboard.components import entered_components
from hybrid_core.dashboard.draft import built_in
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.engines import engine_for
from hybrid_core.reporting.tables import RECOMMENDED
from hybrid_core.study.component import KINDS
from hybrid_core.study.costs import costs_at
from hybrid_core.study.leaves import is_within
from hybrid_core.study.model import TABLES
from hybrid_core.study.origins import DEFAULT, STAND_IN, SUITED
from hybrid_core.study.parse import changed
from hybrid_core.study.user_presets import VILLAGE

_AFRESH = {"search.algorithm": None, "search.objectives": None}


def offer_load() -> None:
    row = show.row()
    row.markdown("This plant sells all that it makes to a grid.", width="content")
    row.button("Give it a village to serve", icon=":material/home:", on_click=_serve)


def offer_export() -> None:
    row = show.row()
    row.markdown("This plant serves a load.", width="content")
    row.button("Remove the load, and export", icon=":material/close:", on_click=_export)


def offer_cascade() -> None:
    row = show.row()
    row.markdown("It is for a chain of reservoirs.", width="content")
    row.button(
        "Start from the example cascade",
        icon=":material/waves:",
        help="This replaces the study. Undo brings the old one back.",
        on_click=lambda: workspace().open(built_in("cascade")),
    )


def _serve() -> None:
    space, kinds = workspace(), {kind.kind for kind in entered_components().values()}
    users = space.draft.put_by.get("load.users", VILLAGE)
    values: dict[str, Any] = {"load": {"users": users}, "limits.max_lpsp": 0.05} | _AFRESH
    values |= {"finance.tariff_cap_per_kwh": None, "tariff": None, "retail": {}}
    values["finance.cap_basis"] = None
    added = [k for k in ("battery", "diesel") if k not in kinds]
    values |= {kind: dict(KINDS[kind].starter) for kind in added}
    costs = costs_at(space.draft.document | {n: values[n] for n in ("load", *added)}, "typical")
    costs = {path: cost for path, cost in costs.items() if is_within(path, *added)}
    values |= {path: cost.value for path, cost in costs.items()}
    origins = dict.fromkeys(values.keys() | _unused_by("supply"), DEFAULT) | {"load": STAND_IN}
    origins |= {path: cost.origin for path, cost in costs.items()}
    values |= _unused_by("supply")
    with show.quietly():
        served = changed(space.draft.study, values)
        origins |= dict.fromkeys(ranges := engine_for(served).suited_ranges(), SUITED)
        values |= ranges | {
            key: {"min": 0, "max": size.high}
            for key, size in served.sizes.items()
            if key.endswith(".units") and size.free and not size.choices
        }
    space.set(values, origins=origins)
    space.role = RECOMMENDED
    space.notices.append(
        "The study now serves a stand-in village, with an LPSP of at most 5 %. It may have a "
        "battery and a diesel, its ranges suit the load, and it has no tariff or cap. "
        "Edit the village on the Load page, or press Undo."
    )


def _export() -> None:
    space, parts = workspace(), entered_components().items()
    idle = () if space.draft.value("grid.export_limit_kw") else ("store",)
    gone = [name for name, kind in parts if "export" not in kind.engines or kind.role in idle]
    values = dict.fromkeys(["load", "retail", *gone]) | _AFRESH | _unused_by("export")
    space.set(values, origins=dict.fromkeys(values, DEFAULT))
    space.role = RECOMMENDED


def _unused_by(engine: str) -> dict[str, Any]:
    """Defaults for the fields that would have no effect, and that no form would show."""
    return {
        f"{table}.{name}": default
        for table in ("finance", "grid", "limits", "search")
        for name, default in TABLES[table].unused_by(engine).items()
    }
