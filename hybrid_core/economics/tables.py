"""One design's ledger as tables: part by part, and year by year."""

import pandas as pd

from hybrid_core.economics.ledger import Cost, Ledger

_COLUMNS = {
    "capital": (Cost.CAPITAL,),
    "om": (Cost.OM,),
    "fuel": (Cost.FUEL,),
    "renewals": (Cost.REPLACEMENTS, Cost.SALVAGE),
}
_ALWAYS_SHOWN = ["capital", "om", "revenue"]


def cost_breakdown(ledger: Ledger) -> pd.DataFrame:
    """Present values by component and kind, without the rows and columns that cost nothing.

    What belongs to no component is named by its item. Renewals are net of salvage.
    """
    components = {cost.component for cost in ledger.costs}
    rows: dict[str, dict[str, float]] = {}
    for column, kinds in _COLUMNS.items():
        for cost in ledger.items(*kinds):
            name = cost.component or (f"{cost.item} " if cost.item in components else cost.item)
            row = rows.setdefault(name, dict.fromkeys(_COLUMNS, 0.0))
            row[column] += float(cost.stream.weighted(ledger.discount_factors)[0])
    order = dict.fromkeys([*(cost.component for cost in ledger.costs if cost.component), *rows])
    table = pd.DataFrame([rows[name] for name in order], list(order))
    return _without_empty_columns(table[table.any(axis=1)] if table.any(axis=None) else table)


def cash_flow(ledger: Ledger, tariff_per_kwh: float) -> pd.DataFrame:
    """By year in real terms, if every kWh earns one tariff. Costs are negative."""
    columns = {column: -ledger.cost_by_year(*kinds)[0] for column, kinds in _COLUMNS.items()}
    columns["revenue"] = ledger.energy_by_year_kwh[0] * tariff_per_kwh
    table = _without_empty_columns(pd.DataFrame(columns))
    table["net"] = table.sum(axis=1)
    table["cumulative_present_value"] = (table["net"] * ledger.discount_factors).cumsum()
    return table.rename_axis("year") + 0.0  # no negative zeros


def _without_empty_columns(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[:, table.any() | table.columns.isin(_ALWAYS_SHOWN)].copy()
