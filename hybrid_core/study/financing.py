"""The `[project_finance]` table. It is a layer on top: no LCOE or front depends on it."""

from typing import Annotated, Literal

from hybrid_core.study.fields import FRACTION, Section, Spec


class Replacement(Section):
    name: Annotated[str, Spec("Part", "What is replaced.", most=60)] = "Replacement"
    year: Annotated[int, Spec("Year", "The year of operation that pays for it.", least=1, most=60)]
    capex_fraction: Annotated[
        float,
        Spec(
            "Cost",
            "In real terms, as a share of the whole capital cost.",
            FRACTION,
            least=0,
            most=1,
        ),
    ]


class ProjectFinance(Section):
    title = "Project finance"
    debt_share: Annotated[
        float,
        Spec("Debt share", "Of the capital cost, after any grant.", FRACTION, least=0, most=1),
    ] = 0.7
    debt_rate: Annotated[
        float, Spec("Interest rate", "Nominal, a year.", FRACTION, least=0, most=0.6)
    ] = 0.08
    debt_tenor_years: Annotated[
        int | None,
        Spec(
            "Debt tenor",
            "The loan is repaid in equal yearly payments over this time.",
            "years",
            least=1,
            most=60,
            blank="15, or the life if shorter",
        ),
    ] = None
    construction_years: Annotated[
        int,
        Spec(
            "Construction period",
            "Capital is spent in equal parts at the start of each of these years; with 0, at "
            "once. Interest in that time is added to the loan.",
            "years",
            least=0,
            most=10,
        ),
    ] = 0
    grant_fraction: Annotated[
        float,
        Spec(
            "Grant",
            "The share of the capital cost that is given, untaxed.",
            FRACTION,
            least=0,
            most=1,
        ),
    ] = 0.0
    tax_rate: Annotated[
        float,
        Spec("Tax rate", "On profit after interest and depreciation.", FRACTION, least=0, most=0.8),
    ] = 0.3
    depreciation_years: Annotated[
        int | None,
        Spec(
            "Depreciation",
            "Capital, less the grant, is written off in equal parts over this time.",
            "years",
            least=1,
            most=60,
            blank="20, or the life if shorter",
        ),
    ] = None
    tax_losses: Annotated[
        Literal["carried_forward", "offset"],
        Spec(
            "Tax losses",
            "Carried forward against later profit, or offset at once against other profit.",
        ),
    ] = "carried_forward"
    salvage_fraction: Annotated[
        float,
        Spec(
            "Salvage",
            "What the plant fetches at the end, in real terms, as a share of its capital cost. "
            "With 0, it fetches the unused life of its components.",
            FRACTION,
            least=0,
            most=1,
        ),
    ] = 0.0
    target_equity_return: Annotated[
        float,
        Spec(
            "Target equity return",
            "Nominal, after tax: what the owner needs to earn.",
            FRACTION,
            least=0,
            most=1,
        ),
    ] = 0.15
    replacements: Annotated[
        tuple[Replacement, ...],
        Spec("Replacements", "Large parts that wear out. Each is an expense of its year.", most=30),
    ] = ()

    def defaults(self, lifetime_years: int) -> dict[str, int]:
        usual = {"debt_tenor_years": 15, "depreciation_years": 20}
        return {
            n: min(years, lifetime_years) for n, years in usual.items() if getattr(self, n) is None
        }
