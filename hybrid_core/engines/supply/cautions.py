"""How far the few simulated years are from the whole life, for one design."""

import numpy as np

from hybrid_core.common.errors import counted
from hybrid_core.engines.supply.appraisal import SupplyAppraisal
from hybrid_core.engines.supply.system import build_system
from hybrid_core.search.appraisal import Appraisal

_LCOE_GAP, _LPSP_GAP = 0.01, 0.001
_LPSP_SHARE = 0.1


def few_years_cautions(one: Appraisal) -> list[str]:
    """If the study sets `dispatch.years`, and simulating every year tells another story."""
    study, life = one.study, one.study.finance.lifetime_years
    if not isinstance(one, SupplyAppraisal) or (study.dispatch.years or life) >= life:
        return []
    from hybrid_core.engines.supply.dispatch import every_year  # numba is slow to import

    system, notes = build_system(study), []
    if (count := len(system.ages)) > (study.dispatch.years or 0):
        notes.append(
            f"{count} years are simulated, not {study.dispatch.years}: fewer cannot follow the "
            "load's growth or a replaced source."
        )
    whole = SupplyAppraisal(study, one.sizes, every_year(system, one.sizes))
    lpsp, true_lpsp = one.lpsp[0], whole.lpsp[0]
    lcoe, true_lcoe = one.lcoe_per_kwh[0], whole.lcoe_per_kwh[0]
    if not (
        np.isclose(lpsp, true_lpsp, _LPSP_SHARE, _LPSP_GAP)
        and np.isclose(lcoe, true_lcoe, _LCOE_GAP, 0)
    ):
        notes.append(
            f"With {counted(count, 'simulated year')}, LPSP is {100 * lpsp:.3g} % and LCOE "
            f"{lcoe:.4g}. With all {life}, they are {100 * true_lpsp:.3g} % and {true_lcoe:.4g}. "
            "Simulate more years."
        )
    return notes
