"""Findings about a plant that exports, in words."""

from hybrid_core.reporting import spell
from hybrid_core.search.design import Design, project_figures
from hybrid_core.study.model import Study


def trend_effect(study: Study, design: Design, steady: Design) -> str:
    now, calm = project_figures(design), project_figures(steady)
    if not (now.annual_energy_kwh and calm.annual_energy_kwh):
        return ""
    ratio = now.annual_energy_kwh / calm.annual_energy_kwh
    before, after = (spell.least_price(p.lcoe_per_kwh, study.finance.currency) for p in (calm, now))
    return (
        f"With this trend the selected design delivers {spell.percent(abs(ratio - 1))} "
        f"{'more' if ratio > 1 else 'less'} over its life, "
        f"and its LCOE moves from {before} to {after}."
    )
