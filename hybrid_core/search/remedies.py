"""Why a search found no design, and what to change."""

from hybrid_core.search.appraisal import CAP, Appraisal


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
    if remedy := found.remedy(always_broken):
        return remedy
    limits = always_broken or [key for key in found.excess if key not in (CAP, "energy")]
    if len(limits) > 1 and not always_broken:
        return f"No design is within {' and '.join(limits)} at once. Ease one, or widen the sizes."
    return f"No design is within {' and '.join(limits)}. Ease that limit, or widen the sizes."
