"""Why a search found no design, and what to change."""

import numpy as np

from hybrid_core.common.rounding import down, up
from hybrid_core.engines.supply.appraisal import LPSP, SupplyAppraisal
from hybrid_core.engines.supply.system import build_system
from hybrid_core.search.appraisal import CAP, Appraisal

_RENEWABLE = "limits.min_renewable_share"


def why_none(found: Appraisal, always_broken: list[str]) -> str:
    """For when the limits rule everything out, whatever the cap."""
    if "energy" in always_broken:
        checks = ["the sizes are above zero"]
        if found.study.river is not None:
            checks.append(
                "the river, less its environmental flow, reaches a turbine's minimum flow"
            )
        if found.study.named("generator"):
            checks.append("each generator has fuel")
        return f"No design yields any energy. Check that {', and that '.join(checks)}."
    if isinstance(found, SupplyAppraisal) and LPSP in always_broken:
        return _too_unreliable(found)
    if isinstance(found, SupplyAppraisal) and _RENEWABLE in always_broken:
        wanted, best = found.study.limits.min_renewable_share, found.renewable_share.max()
        return (
            f"No design reaches a renewable share of {_percent(wanted)}: the highest found is "
            f"{_percent(down(float(best)))}. Lower {_RENEWABLE}, or allow more PV, wind or storage."
        )
    limits = always_broken or [key for key in found.excess if key not in (CAP, "energy")]
    if len(limits) > 1 and not always_broken:
        return f"No design is within {' and '.join(limits)} at once. Ease one, or widen the sizes."
    return f"No design is within {' and '.join(limits)}. Ease that limit, or widen the sizes."


def _too_unreliable(found: SupplyAppraisal) -> str:
    study, best = found.study, int(np.argmin(found.lpsp))
    system, supply = build_system(study), found.energy.take(np.array([best]))
    remedies = []
    for name, burner in system.burners.items():
        if (
            burner.budget is not None
            and np.max(supply.use(name).bought_fuel) >= 0.98 * burner.budget
        ):
            part = system.generators[name]
            remedies.append(f"give {name} more {part.fuel_name}, which runs out")
        elif burner.hours_per_day < 24:
            remedies.append(f"raise {name}.hours_per_day")
    if keys := [k for k in study.sizes if not study.components[k.partition(".")[0]].existing]:
        remedies.append(f"allow more of {', '.join(keys)}")
    if not study.named("generator"):
        remedies.append(f"add {'' if study.named('store') else 'a battery or '}a diesel generator")
    peak_kw = system.peak_kw
    firm_kw = sum(found.capacity_kw[name][best] for name in study.named("store", "generator"))
    peak = (
        f"The load peaks at {peak_kw:,.0f} kW, and stores and generators give {firm_kw:,.0f} kW. "
    )
    otherwise = "; or ".join(remedies) or "add a source"
    return (
        f"No design keeps the LPSP within {_percent(study.limits.max_lpsp)}: the most reliable "
        f"leaves {_percent(up(float(found.lpsp[best])))} of the demand unserved. "
        f"{peak * bool(firm_kw < peak_kw)}Raise {LPSP}; or {otherwise}."
    )


def _percent(share: float | None) -> str:
    return f"{100 * (share or 0):.3g} %"
