"""What pages, reports and commands lead with: a design, the advice, and the limits that bind."""

from collections.abc import Sequence
from typing import NamedTuple

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.engines import front_engine
from hybrid_core.reporting import spell, term_words, words
from hybrid_core.reporting.borrowed import qualified
from hybrid_core.reporting.inputs import input_text, value_label
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.report.blocks import Block, Text
from hybrid_core.search.advice import Advice, Rule, left_out
from hybrid_core.search.design import Design, project_figures
from hybrid_core.search.objectives import ASSUMED_LPSP
from hybrid_core.search.result import Result, advice_of
from hybrid_core.study.connection import Limits
from hybrid_core.study.fields import FRACTION
from hybrid_core.study.model import Study, to_document
from hybrid_core.study.paths import spec_at, value_at

_LOOSE_LPSP = 0.15
_TOO_GOOD = 10
"""An NPV of this many times the lifetime cost."""
_SHOWN_HERE = ", and shown here,"
_RELIABILITY = f'"{Limits.spec("max_lpsp").label}"'
_LINKS = {_RELIABILITY: "limits.max_lpsp", term_words.INDEXED_SHARE: "tariff.indexed_share"}


class Limit(NamedTuple):
    """One that a design sits on."""

    path: str
    label: str
    state: str


class Lead(NamedTuple):
    sentence: str
    advice: str
    """Why the design is recommended, or else what is."""
    binding: Sequence[Limit] = ()

    @property
    def limits(self) -> str:
        return naming(self.binding)

    @property
    def beside(self) -> str:
        """What a page says under the sentence."""
        return f"{self.advice} {self.limits}".strip()

    @property
    def blocks(self) -> list[Block]:
        advice = Text(self.advice, links=_LINKS)
        limits = Text(self.limits, links={limit.label: limit.path for limit in self.binding})
        return [Text(self.sentence, "lead"), *(block for block in (advice, limits) if block.text)]

    def first_blocks(self, study: Study) -> list[Block]:
        """To open a text with."""
        return self._replace(sentence=qualified(study, self.sentence)).blocks


def lead(result: Result, design: Design) -> Lead:
    """For a design of any engine that has a front. Only the recommended one is told to be built."""
    study, advice = result.study, advice_of(result)
    limits, npv = _binding(result, design), _npv(study, design)
    if advice is not None and design.sizes == advice.design.sizes:
        return Lead(_advised(result, advice, npv), _reason(result, advice, npv), limits)
    sentence = words.headline(study, design, f"{name_of(result, design)} is")
    notes = [words.broken_limits(study, design), _loss(study, npv)]
    if advice is not None:
        notes += [_instead(result, advice), _price_basis(study, advice)]
    return Lead(sentence, " ".join(filter(None, notes)), limits)


def report_lead(result: Result, design: Design) -> list[Block]:
    """The advice comes first, whichever design the report is on."""
    study, advice = result.study, advice_of(result)
    if advice is None or design.sizes == advice.design.sizes:
        return lead(result, design).first_blocks(study)
    name = words.in_sentence(name_of(result, design))
    name += " (the best compromise)" * (name == "the knee")
    own = words.headline(study, design, f"The rest of this report is on {name}, which is")
    notes = [words.broken_limits(study, design), _loss(study, _npv(study, design))]
    advised = lead(result, advice.design)
    return [
        *advised._replace(advice=advised.advice.replace(_SHOWN_HERE, "")).first_blocks(study),
        *Lead(own, " ".join(filter(None, notes)), _binding(result, design)).blocks,
    ]


def name_of(result: Result, design: Design) -> str:
    if result.knee is not None and len(result.front) > 1 and design.sizes == result.knee.sizes:
        return "The knee"
    return "The selected design" if _has_choice(result.study) else "The design"


def _has_choice(study: Study) -> bool:
    return any(size.free for size in study.sizes.values())


def _npv(study: Study, design: Design) -> float | None:
    """Under the study's own schedule, if it has one that can be applied."""
    if study.tariff is None or not front_engine(study).can_price:
        return None
    return TariffAnalysis(study, design).npv


def _loss(study: Study, npv: float | None) -> str:
    if npv is None or npv >= 0:
        return ""
    loss = spell.money(-npv, study.finance.currency)
    return f"Under the tariff schedule it loses {loss} (NPV before tax)."


def _advised(result: Result, advice: Advice, npv: float | None) -> str:
    study, design = result.study, advice.design
    if not advice.is_worth_building:
        return _none_will_do(study, advice)
    if advice.rule is Rule.LEAST_LCOE and _has_choice(study):
        return words.headline(study, design, "The design with the least LCOE is")
    if advice.rule is Rule.LEAST_COST and _has_choice(study) and (design.lpsp or 0) > _LOOSE_LPSP:
        return words.headline(study, design, "The cheapest design that the study allows is")
    # With a schedule that cannot be applied, nobody knows whether it loses money.
    pays = study.tariff is None or (npv is not None and npv >= 0)
    if pays and advice.rule is not Rule.LEAST_LCOE:
        return words.headline(study, design, "Build")
    subject = "The recommended design is" if _has_choice(study) else "The design is"
    return words.headline(study, design, subject)


def _none_will_do(study: Study, advice: Advice) -> str:
    choice = _has_choice(study)
    if advice.rule is Rule.NONE_RELIABLE:
        subject = "No design found keeps" if choice else "The design does not keep"
        return f"{subject} the unmet demand within {spell.stated_percent(ASSUMED_LPSP)}."
    analysis = TariffAnalysis(study, advice.design)
    schedule, currency = analysis.schedule, study.finance.currency
    price = spell.least_price(analysis.break_even_per_kwh, currency)
    if schedule.periods or schedule.price_factor != 1:
        price += ", before the schedule's factors"
    subject = "No design pays" if choice else "The design does not pay"
    return f"{subject} under {_schedule(study)}: the lowest price that works is {price}."


def _schedule(study: Study) -> str:
    assert study.tariff is not None
    unnamed = study.tariff.name == type(study.tariff).model_fields["name"].default
    return "the tariff schedule" if unnamed else f'the schedule "{study.tariff.name}"'


def _reason(result: Result, advice: Advice, npv: float | None) -> str:
    """It follows the lead sentence on the advised design."""
    study, design, choice = result.study, advice.design, _has_choice(result.study)
    if not advice.is_worth_building:
        nearest = "Nearest to paying" if advice.rule is Rule.NONE_PAYS else "The most reliable"
        subject = f"{nearest}{_SHOWN_HERE} is" if choice else "It is"
        parts = [words.headline(study, design, subject), _loss(study, npv)]
    elif choice:
        parts = [f"It is recommended as {_merit(result, advice, npv)}.", _loss(study, npv)]
        parts += [_without(study, advice), *front_presenter(study).advice_notes(design)]
    elif advice.rule is Rule.BEST_NPV:
        gain = spell.money(npv or 0.0, study.finance.currency)
        parts = [f"It pays under {_schedule(study)}, with an NPV of {gain} before tax."]
    else:
        parts = [_loss(study, npv)]
    if advice.rule is Rule.BEST_NPV and (npv or 0) > _TOO_GOOD * design.lifetime_cost:
        parts.append(
            "That is too good to be true: check that the price is not in cents or for a MWh."
        )
    return " ".join(
        filter(None, [*parts, _price_basis(study, advice), _lacking(study, advice.rule)])
    )


def _price_basis(study: Study, advice: Advice) -> str:
    """Only where the advice rests on the schedule."""
    if study.tariff is None or advice.rule not in (Rule.BEST_NPV, Rule.NONE_PAYS):
        return ""
    return term_words.price_basis(study.tariff, study.finance)


def _without(study: Study, advice: Advice) -> str:
    unfair = front_presenter(study).misjudged()
    unbuilt = (name for name in left_out(study, advice.design.sizes) if name not in unfair)
    names = [words.in_sentence(words.label(study, name)) for name in unbuilt]
    if not names or advice.rule not in (Rule.BEST_NPV, Rule.LEAST_COST):
        return ""
    return f"At these costs, {spell.listed(names)} {'does' if len(names) == 1 else 'do'} not pay."


def _instead(result: Result, advice: Advice) -> str:
    """It follows the lead sentence on any other design."""
    study, design = result.study, advice.design
    if not advice.is_worth_building:
        return _none_will_do(study, advice)
    plant = words.plant(study, design) or "the existing plant alone"
    capital = spell.money(project_figures(design).capex, study.finance.currency)
    merit = _merit(result, advice, _npv(study, design))
    return f"Recommended instead: {plant}, for {capital}, as {merit}."


def _merit(result: Result, advice: Advice, npv: float | None) -> str:
    study = result.study
    if advice.rule is Rule.BEST_NPV:
        gain = spell.money(npv or 0.0, study.finance.currency)
        return f"it has the best NPV under {_schedule(study)}, {gain} before tax"
    if advice.rule is Rule.KNEE and len(result.front) > 1:
        return f"it is the knee of the designs within the cap of {words.cap(study)}"
    if advice.rule is Rule.KNEE:
        return f"it is the best design within the cap of {words.cap(study)}"
    if advice.rule is Rule.LEAST_LCOE:
        return "it pays at a lower flat price than any other"
    limit = ASSUMED_LPSP if study.limits.stated_lpsp is None else study.limits.stated_lpsp
    sought = {"cost", "lcoe"} & set(study.objectives)
    among = "" if sought else " on this front, which does not seek a low cost,"
    meets = f"leave at most {spell.stated_percent(limit)} of the demand unmet"
    meets += " in any year" if limit == study.limits.max_yearly_lpsp else ""
    meets = meets if limit else "meet the whole demand"
    meets += ", a limit far looser than most users would accept" if limit > _LOOSE_LPSP else ""
    return f"it has the least life-cycle cost of the designs{among} that {meets}"


def _lacking(study: Study, rule: Rule) -> str:
    """What to enter for better advice."""
    if rule in (Rule.LEAST_COST, Rule.NONE_RELIABLE) and study.limits.stated_lpsp is None:
        return (
            f"No reliability is stated, so {spell.stated_percent(ASSUMED_LPSP)} is assumed: set "
            f"{_RELIABILITY} to choose your own."
        )
    if rule not in (Rule.KNEE, Rule.LEAST_LCOE):
        return ""
    if study.tariff is not None:
        return (
            "The tariff schedule is not used, as it is in another currency or lacks a price for "
            "part of the plant. Mend it to see which design earns most."
        )
    if study.cost_plus is not None:
        return ""  # that tariff follows its costs, so no price is lacking
    if rule is Rule.KNEE:
        return "Enter a tariff schedule to see what it earns, and whether another earns more."
    larger = ", and a larger design may earn more" if _has_choice(study) else ""
    return f"No price is given, so whether it pays is not known{larger}. Enter one."


def _binding(result: Result, design: Design) -> list[Limit]:
    study = result.study
    reached = front_engine(study).binding_limits(result, design)
    fields = [path for path in reached if path not in study.sizes]
    filled = [key for key in reached if key in study.sizes and not key.endswith(".turbine_type")]
    at_ends = words.sizes_at_ends(study, design)
    at_ends["top"] = list(dict.fromkeys([*at_ends["top"], *filled]))  # by its phases together
    ends = [
        range_end(study, key, end)
        for end, keys in at_ends.items()
        for key in keys
        if end == "top" or not (study.sizes[key].whole and study.sizes[key].low == 1)
    ]
    return [*(stated(study, path) for path in fields), *ends]


def naming(limits: Sequence[Limit]) -> str:
    if not limits:
        return ""
    opening = "A limit that binds" if len(limits) == 1 else "Limits that bind"
    return f"{opening}: {'; '.join(f'{each.label}, {each.state}' for each in limits)}."


def stated(study: Study, path: str) -> Limit:
    """With its value as it was entered."""
    document = to_document(study)
    spec, value = spec_at(document, path), value_at(document, path)
    assert spec is not None
    text = f"{input_text(value)} {spec.unit_in(study.finance.currency)}".strip()
    shown = spell.stated_percent(value) if spec.unit == FRACTION else text
    return Limit(path, value_label(document, path), shown)


def range_end(study: Study, key: str, end: str) -> Limit:
    size = study.sizes[key]
    value = f"{input_text(size.high if end == 'top' else size.low)} {size.spec.unit}".strip()
    return Limit(key, words.size_name(study, key), f"at the {end} of its range, {value}")
