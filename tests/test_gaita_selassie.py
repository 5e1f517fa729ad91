"""The three designs of Agajie and others (2024). docs/validation.md explains the differences."""

import pytest

from hybrid_core import evaluate, load_study
from hybrid_core.economics.tables import cost_breakdown

ANNUITY = (1 - (1.03 / 1.07) ** 20) / (0.04 / 1.03)


@pytest.mark.parametrize(
    ("sizes", "papers_cost"),
    [
        ((2141, 5, 1520, 40_502), 6_897_300),
        ((13_889, 0, 1843, 52_529), 7_338_100),
        ((0, 15, 1650, 45_800), 15_838_000),
    ],
)
def test_the_papers_designs(sizes, papers_cost):
    study = load_study("gaita-selassie", {"retail": None})
    design = evaluate(study, dict(zip(study.sizes, sizes, strict=True)))
    parts = cost_breakdown(design.ledger).sum(axis=1)
    print(f"\n{parts.round().to_dict()}, {design.lcoe_per_kwh:.4f} €/kWh, LPSP {design.lpsp:.2%}")
    assert design.lifetime_cost == pytest.approx(papers_cost, rel=0.05)
    by_hand = sizes[1] * 500 * 1325 * (1 + 0.03 * ANNUITY)
    assert parts.get("wind", 0) == pytest.approx(by_hand, rel=1e-5)
