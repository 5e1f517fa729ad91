"""A comparison of algorithms as tables and as JSON."""

import json
from typing import Any

import pandas as pd

from hybrid_core.analysis.lab.contest import HYPERVOLUME, LCOE, Contest
from hybrid_core.engines import front_engine
from hybrid_core.reporting import spell
from hybrid_core.study.search import EVOLUTIONARY

MEASURES = {HYPERVOLUME: "Hypervolume", "front_size": "Front size", LCOE: "Best LCOE"}


def fronts(contest: Contest) -> pd.DataFrame:
    summary = contest.summary.loc[contest.front_seekers]
    of = "exact" if contest.is_exact else "best known"
    table = {
        f"Hypervolume (% of {of})": (100 * summary[HYPERVOLUME]).map("{:.2f}".format),
        "IGD+": summary["igd_plus"],
        "Front size": summary["front_size"].round(),
        "95 % of its own best by generation": summary["generation_95"].round(),
        "Size settled by generation": summary["generation_settled"].round(),
        "Time a run (s)": summary["seconds"],
    }
    return _named(pd.DataFrame(table).replace("nan", "–"))


def least_lcoe(contest: Contest) -> pd.DataFrame:
    summary, unit = contest.summary, f"{contest.study.finance.currency}/kWh"
    columns = {"Mean": LCOE, "Least": "best_lcoe_min", "Greatest": "best_lcoe_max"}
    table = {
        f"{heading} ({unit})": summary[column].map(lambda value: spell.figure(value, 5))
        for heading, column in columns.items()
    }
    table["Standard deviation"] = summary["best_lcoe_std"].map(lambda v: spell.figure(v, 2))
    of = "exact" if contest.is_exact else "best known"
    table[f"Above {of} (%)"] = (100 * summary["lcoe_excess"]).round(4)
    if (summary["feasible_runs"] < contest.repeats).any():
        table["Runs that met the limits"] = summary["feasible_runs"]
    return _named(pd.DataFrame(table | {"Time a run (s)": summary["seconds"]}))


def tests(contest: Contest) -> pd.DataFrame:
    rows = [
        (
            MEASURES[measure],
            EVOLUTIONARY[better],
            EVOLUTIONARY[worse],
            "under 0.001" if p_value < 0.001 else f"{p_value:.3f}",
            "Real" if real else "May be luck",
        )
        for measure, table in contest.tests.items()
        for better, worse, p_value, real in table.itertuples(index=False)
    ]
    return pd.DataFrame(
        rows, columns=["In", "Its runs rank higher", "Than those of", "p", "Lead"]
    ).set_index("In")


def to_dict(contest: Contest) -> dict[str, Any]:
    names, point = front_engine(contest.study).objective_columns, contest.yardstick.reference_point
    summary, runs = contest.summary, contest.table.groupby("algorithm")
    return {
        "over": "members" if contest.over_members else "seeds",
        "repeats": contest.repeats,
        "benchmark": "exact" if contest.is_exact else "best known",
        "reference_point": {
            name: float(-value if name == "energy" else value)
            for name, value in zip(names, point, strict=True)
        },
        "algorithms": {
            name: _plain(summary.loc[[name]])[0]
            | {"runs": _plain(runs.get_group(name).drop(columns="algorithm"))}
            for name in contest.runs
        },
        "rank_tests": {measure: _plain(table) for measure, table in contest.tests.items()},
    }


def _plain(table: pd.DataFrame) -> list[dict[str, Any]]:
    return list(json.loads(table.to_json(orient="records", double_precision=15)))


def _named(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(index=EVOLUTIONARY).rename_axis("Algorithm")
