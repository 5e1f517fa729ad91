"""Size ranges on the scale of a cascade's dams."""

from hybrid_core.common.rounding import nearest
from hybrid_core.components.battery import Battery
from hybrid_core.components.dam import capacity_mw
from hybrid_core.components.pv import PV
from hybrid_core.study.model import Study

_TIMES_HYDRO = 4
"""PV up to this many times the dams' power, and a battery for as many hours of it."""


def suited_to_dams(study: Study) -> dict[str, dict[str, int]]:
    most_kw, ranges = _TIMES_HYDRO * 1000 * sum(map(capacity_mw, study.reservoirs)), {}
    for name, part in study.components.items():
        if isinstance(part, PV):
            field, most = "modules", most_kw * 1000 / part.module_w
        elif isinstance(part, Battery):
            field, most = "capacity_kwh", most_kw
        else:
            continue
        most = min(nearest(most, 2), part.spec(field).most or most)
        ranges[f"{name}.{field}"] = {"min": 0, "max": round(most)}
    return ranges
