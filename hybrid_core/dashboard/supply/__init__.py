"""What the pages show for a system that serves a load."""

from functools import partial

from hybrid_core.dashboard import components, front, results
from hybrid_core.dashboard.draft import fitted_to_load
from hybrid_core.dashboard.supply import design, tariffs, tradeoffs, uncertainty
from hybrid_core.dashboard.views import LeftOver, Views
from hybrid_core.reporting.supply.words import PLANT_ALONE

VIEWS = Views(
    after_site=("load", "Next: the load"),
    left_over={
        "river": front.RIVER_LEFT_OVER,
        "load": LeftOver(
            {"site.latitude": "position", "limits.max_lpsp": "LPSP limit"},
            "costs and fuel supply, and on Tariffs its network, connections and household income,",
        ),
    },
    refit=fitted_to_load,
    river_fields=front.river_fields,
    river_notes=front.river_notes,
    shows_sun_by_hour=True,
    offer_sizes=components.ranges_button,
    front=tradeoffs.findings,
    main_settings=tradeoffs.search_settings,
    design=design.findings,
    uncertainty=uncertainty.findings,
    title=results.title_with_switch,
    tariffs=tariffs.findings,
    finance=partial(front.finance, scope=PLANT_ALONE),
    scenarios=front.scenarios,
    report=front.report,
)
