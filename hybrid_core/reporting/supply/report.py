"""The sections that only a report on a system with a load has."""

from hybrid_core.engines.supply.comparison import compare_systems
from hybrid_core.engines.supply.retail import retail_tariff
from hybrid_core.reporting.report.blocks import Block, Charts, Section, Table, Text
from hybrid_core.reporting.report.case import Case
from hybrid_core.reporting.supply import price_charts as charts
from hybrid_core.reporting.supply import tables as supply_tables
from hybrid_core.reporting.supply import words as supply_words


def answer(case: Case) -> list[Block]:
    texts = [supply_words.service(case.study, case.design)]
    if tariff := retail_tariff(case.study, case.design):
        texts.append(supply_words.retail(case.study, tariff))
    return [*map(Text, texts), Text(f"{supply_words.LPSP} {supply_words.PLANT_ALONE}", "note")]


def service(case: Case) -> Section:
    study = case.study
    blocks: list[Block] = [
        Text(supply_words.demand(study)),
        Table("The load, in the first year", supply_tables.users(study)),
        Text(supply_words.service(study, case.design)),
    ]
    if len(duty := supply_tables.duty(study, case.design)):
        blocks.append(Table("Duty and wear", duty))
    return Section("The load and its supply", blocks)


def retail(case: Case) -> Section:
    study, tariff = case.study, retail_tariff(case.study, case.design)
    if tariff is None:
        return Section("The retail tariff", [Text("None is given, for want of a network.")])
    blocks: list[Block] = [
        Text(supply_words.retail(study, tariff)),
        Charts({"From the plant to the meter": charts.retail_parts(study, tariff)}),
        Table("Cost-reflective tariffs (real)", supply_tables.retail_classes(study, tariff)),
        Text(supply_words.RETAIL_METHOD, "note"),
    ]
    return Section("The retail tariff", blocks)


def systems(case: Case) -> Section:
    study, found = case.study, compare_systems(case.study)
    blocks: list[Block] = [Text(supply_words.best_system(study, found, found.usual_base))]
    if found.designs:
        blocks += [
            Charts({"What each part adds to the LCOE": charts.cost_shares(study, found)}),
            Table("The best of each (real)", supply_tables.systems(study, found, found.usual_base)),
            Text(supply_words.comparison_basis(found), "note"),
        ]
    return Section("Other systems", blocks)
