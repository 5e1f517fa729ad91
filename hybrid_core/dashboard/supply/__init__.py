"""What the pages show for a system that serves a load."""

from hybrid_core.dashboard import components, front
from hybrid_core.dashboard.supply import design, tariffs, tradeoffs, uncertainty

VIEWS = front.views(
    after_site=("load", "Next: the load"),
    shows_sun_by_hour=True,
    offer_sizes=components.ranges_button,
    front=tradeoffs.findings,
    main_settings=tradeoffs.search_settings,
    design=design.findings,
    uncertainty=uncertainty.findings,
    tariffs=tariffs.findings,
    finance=tariffs.accounts,
)
