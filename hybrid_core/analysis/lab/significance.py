"""Whether one algorithm really beats another, or was only lucky."""

import math
from itertools import combinations

import numpy as np
import pandas as pd

from hybrid_core.common.rounding import nearest

LEVEL = 0.05
_COLUMNS = ["better", "worse", "p_value", "real"]


def rank_tests(losses: pd.DataFrame, *, paired: bool) -> pd.DataFrame:
    """A row for each pair of columns. Less is better, and a missing value is the worst.

    Seeds are independent, so they get the Mann–Whitney test. Members are the same for every
    algorithm, so they get Wilcoxon's signed-rank test. Holm's rule allows for the many pairs.
    """
    from scipy import stats  # it would add half a second to every start

    # Results that differ only by rounding are ties.
    values = losses.map(lambda value: nearest(value, 9))
    values = values.fillna(2 * np.nan_to_num(values.abs().max(axis=None)) + 1)
    rows = []
    for first, second in combinations(values, 2):
        a, b = values[first].to_numpy(), values[second].to_numpy()
        if paired:
            apart = (a - b)[a != b]
            lead = -(np.sign(apart) * stats.rankdata(np.abs(apart))).sum()
            p_value = stats.wilcoxon(apart).pvalue if len(apart) > 1 else 1.0
        else:
            test = stats.mannwhitneyu(a, b)
            lead, p_value = len(a) * len(b) / 2 - test.statistic, np.nan_to_num(test.pvalue, nan=1)
        rows.append((*((first, second) if lead >= 0 else (second, first)), float(p_value), False))
    table = pd.DataFrame(rows, columns=_COLUMNS).sort_values("p_value", kind="stable")
    holm = (table["p_value"] * np.arange(len(table), 0, -1)).astype(float).cummax().clip(upper=1)
    return table.assign(p_value=holm, real=holm < LEVEL).sort_index()


def repeats_needed(algorithms: int, *, paired: bool) -> int:
    """With fewer, not even a clean sweep would count as real."""
    pairs, repeats = max(math.comb(algorithms, 2), 1), 2
    while 2 * pairs / (2**repeats if paired else math.comb(2 * repeats, repeats)) >= LEVEL:
        repeats += 1
    return repeats
