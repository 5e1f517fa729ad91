"""A design at a glance: the parts of its diagram, and its key figures."""

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.economics.project_finance import rates_of_return
from hybrid_core.reporting import spell, words
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.charts.system import Part
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.search.design import Design, project_figures
from hybrid_core.simulation.batch import one_design
from hybrid_core.study.model import Study

Figures = dict[str, str]
"""Each as text, by its label."""


def part(study: Study, design: Design, name: str, gives_kwh: float, takes_kwh: float = 0) -> Part:
    """A component. If it grows, its size is given from the first phase to the last."""
    component, stages = study.components[name], study.stages(name, one_design(design.sizes))
    ends = [stages[0].sizes, stages[-1].sizes]
    if component.kind == "battery":
        sizes = [spell.energy(own["capacity_kwh"][0]) for own in ends]
    else:
        sizes = [spell.power(component.rating_kw(own)[0]) for own in ends]
    size = " to ".join(dict.fromkeys(sizes))
    return Part(words.label(study, name), theme.colour(study, name), size, gives_kwh, takes_kwh)


def uses(kwh: dict[str, float]) -> list[Part]:
    """The first is what the plant is for. Of the rest, which are losses, a trifle is left out."""
    (name, useful), *losses = kwh.items()
    lost = [Part(n, theme.GREY, takes_kwh=own) for n, own in losses if own > 1e-4 * useful]
    return [Part(name, theme.INK, takes_kwh=useful), *lost]


def design_figures(study: Study, design: Design) -> Figures:
    project, currency = project_figures(design), study.finance.currency
    presenter, added = front_presenter(study), "Added" if study.is_retrofit else ""
    capital = "Plant's capital" if study.retail else "Capital"
    figures = {
        f"{capital} at the start" if study.additions else capital: spell.money(
            project.capex, currency
        ),
        f"{added or 'Energy'} a year": spell.energy(project.annual_energy_kwh),
    }
    if project.discounted_energy_kwh:
        figures["LCOE"] = spell.least_price(project.lcoe_per_kwh, currency)
    return figures | presenter.reliability(design)


def price_figures(analysis: TariffAnalysis) -> Figures:
    """What the plant is paid, and what that leaves. Empty if it has no price."""
    currency, figures = analysis.study.finance.currency, {}
    if analysis.cost_plus:
        figures["Cost-plus tariff"] = spell.price(analysis.cost_plus.levelised_per_kwh, currency)
    if analysis.is_at_cost or analysis.currencies_differ or not analysis.project.annual_energy_kwh:
        return figures
    figures["Blended tariff"] = spell.price(analysis.blended_per_kwh, currency)
    figures["LCOE"] = spell.least_price(analysis.project.lcoe_per_kwh, currency)
    figures["Margin"] = spell.price(analysis.margin_per_kwh, currency)
    if len(rates := rates_of_return(analysis.statement.table["equity_flow"].to_numpy())) == 1:
        figures["Equity IRR (nominal)"] = spell.percent(rates[0])
    return figures
