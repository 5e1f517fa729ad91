"""What a comparison of algorithms shows, and what moving a bound did."""

import math

from hybrid_core.analysis.lab.contest import HYPERVOLUME, LCOE, Contest
from hybrid_core.analysis.lab.significance import repeats_needed
from hybrid_core.common.errors import counted
from hybrid_core.reporting import spell, words
from hybrid_core.search.design import project_figures
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study
from hybrid_core.study.search import EVOLUTIONARY


def truth(contest: Contest) -> str:
    return "exact front" if contest.is_exact else "best known front"


def repeat(contest: Contest) -> str:
    return "member" if contest.over_members else "seed"


def verdict(contest: Contest) -> str:
    """On hypervolume where fronts compete, and otherwise on the least LCOE."""
    summary, seekers = contest.summary, contest.front_seekers
    if not summary["feasible_runs"].any():
        return "No run found a design within the limits. Raise the population or the generations."
    if len(seekers) >= min(2, len(summary)):
        measure, best = HYPERVOLUME, str(summary[HYPERVOLUME].fillna(0).idxmax())
        share = spell.percent(summary[HYPERVOLUME].fillna(0)[best])
        did = f"reaches {share} of the {truth(contest)}'s hypervolume"
    else:
        ranked = summary.sort_values(["feasible_runs", LCOE], ascending=[False, True])
        measure, best = LCOE, str(ranked.index[0])
        known = "exact search's" if contest.is_exact else "best known"
        excess = ranked["lcoe_excess"].iloc[0]
        gap = f"{spell.share(abs(excess))} {'above' if excess > 0 else 'below'}"
        lcoe = spell.price(ranked[LCOE].iloc[0], contest.study.finance.currency)
        did = (
            f"finds a least LCOE of {lcoe}, {'equal to' if abs(excess) < 1e-9 else gap} the {known}"
        )
    leads = "does best: it " if len(summary) > 1 else ""
    mean = f", as a mean over {contest.repeats} {repeat(contest)}s" if contest.repeats > 1 else ""
    return f"{EVOLUTIONARY[best]} {leads}{did}{mean}. {_luck(contest, measure, best)}".strip()


def _luck(contest: Contest, measure: str, best: str) -> str:
    tests = contest.tests[measure]
    rivals = [name for name in dict.fromkeys([*tests["better"], *tests["worse"]]) if name != best]
    if not rivals:
        return ""
    needed = repeats_needed(len(rivals) + 1, paired=contest.over_members)
    if contest.repeats < needed:
        return f"To tell a real lead from luck takes at least {counted(needed, repeat(contest))}."
    beaten = set(tests["worse"][(tests["better"] == best) & tests["real"]])
    parts = [
        f"over {words.listed(names)} {finding}"
        for real, finding in ((True, "is real"), (False, "may be luck"))
        if (names := [EVOLUTIONARY[name] for name in rivals if (name in beaten) == real])
    ]
    return f"Its lead {'; that '.join(parts)}."


def method(contest: Contest) -> str:
    search = contest.study.search
    budget = search.population * (search.generations or 1)
    test = "Wilcoxon's signed-rank test" if contest.over_members else "the Mann–Whitney test"
    benchmark = (
        "The exact front is that of a fine grid, so a search may beat it by a hair."
        if contest.is_exact
        else "This study has no exact front. The best known is the best of the zoom search and "
        "of every run here."
    )
    lengths = {name: len(runs[0].front_size) for name, runs in contest.runs.items()}
    longer = (
        " MOEA/D has fewer designs in each generation here, and so more generations."
        if lengths.get("moead", 0) > (search.generations or 1)
        else ""
    )
    return (
        f"Each run may evaluate {budget:,} designs.{longer} A difference counts as real if "
        f"{test} gives p below 0.05, after Holm's correction for the number of pairs. "
        f"It goes by ranks, so in a close race it may not follow the means. {benchmark}"
    )


def bounds(study: Study) -> str:
    return "; ".join(
        f"{words.size_label(study, key)} {size.low:,.10g}–{size.high:,.10g}"
        for key, size in study.sizes.items()
        if size.free
    )


def movement(pinned: Result, now: Result) -> str:
    """How the front's notable designs differ from the pinned front's."""
    if pinned.study == now.study:
        return "The front is pinned. Now drag a bound, and watch the new front leave it."
    currency, changes = now.study.finance.currency, []
    for text, role, field, spelt in (
        ("the least LCOE", "least_lcoe", "lcoe_per_kwh", lambda v: spell.least_price(v, currency)),
        ("the most energy a year", "largest", "annual_energy_kwh", spell.energy),
        ("the knee's cost", "knee", "lifetime_cost", lambda v: spell.money(v, currency)),
    ):
        old, new = (getattr(project_figures(getattr(r, role)), field) for r in (pinned, now))
        if spelt(old) != spelt(new) and not math.isclose(old, new, rel_tol=1e-4):
            way = "rose" if new > old else "fell"
            changes.append(f"{text} {way} from {spelt(old)} to {spelt(new)}")
    if not changes:
        return "The front's ends and its knee have not moved, so that bound was not holding them."
    return f"Since the pin, {words.listed(changes)}."
