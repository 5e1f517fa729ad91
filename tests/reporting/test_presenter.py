from pytest import approx

import hybrid_core
from hybrid_core.reporting.cascade.tables import account


def test_a_cascades_lines_add_up_to_its_profit():
    table = account(hybrid_core.optimise(hybrid_core.load_study("cascade"), preview=True))
    *lines, profit = table.iloc[:, -1]
    assert min(lines) < 0
    assert sum(lines) == approx(profit)
