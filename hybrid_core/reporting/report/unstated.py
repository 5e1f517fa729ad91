"""What a report's first page speaks of although its user never entered it."""

from hybrid_core.reporting import spell, words
from hybrid_core.reporting.inputs import input_text
from hybrid_core.study.leaves import is_within
from hybrid_core.study.model import Study, whole_document
from hybrid_core.study.origins import origins_of

_MADE_UP = ("default", "automatic", "stand-in")
_TERMS = {"the target return": ("target_equity_return",), "the loan": ("debt_", "target_dscr")}


def _stated(study: Study) -> list[str]:
    origins = origins_of(whole_document(study))
    return [path for path, origin in origins.items() if origin.kind not in _MADE_UP]


def has_no_deal(study: Study) -> bool:
    """Whether it states no price to be paid, and nothing of how the plant is financed."""
    if study.tariff or study.cost_plus or study.finance.tariff_cap_per_kwh is not None:
        return False
    return not any(is_within(path, "project_finance") for path in _stated(study))


def finance_terms(study: Study) -> str:
    """It follows a sentence on the owner's return."""
    stated = [path.removeprefix("project_finance.") for path in _stated(study)]
    names = [n for n, fields in _TERMS.items() if not any(p.startswith(fields) for p in stated)]
    if not names:
        return ""
    return f"Defaults are taken for {spell.listed(names)}, as the study gives none."


def existing_sizes(study: Study) -> str:
    """The lead calls them existing, which reads as a fact."""
    stated = _stated(study)
    sizes = [
        f"{words.in_sentence(words.size_name(study, key))} "
        f"({f'{input_text(size.low)} {size.spec.unit}'.strip()})"
        for key, size in study.sizes.items()
        if study.components[key.partition(".")[0]].existing
        and not (size.free or size.spec.advanced or key in study.additions)
        and not any(is_within(path, key) for path in stated)
    ]
    if not sizes:
        return ""
    return f"Assumed, not entered: the existing {spell.listed(sizes)}. Check against the site."
