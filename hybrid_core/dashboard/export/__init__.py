"""What the pages show for a plant that exports."""

from hybrid_core.dashboard import components, front, purpose, schedule
from hybrid_core.dashboard.export import design, tariffs, tradeoffs, uncertainty

VIEWS = front.views(
    after_site=("plant", "Next: plant and costs"),
    price_box=schedule.price_box,
    offer_sizes=components.suggestion,
    offer_load=purpose.offer_load,
    front=tradeoffs.findings,
    expert_settings=tradeoffs.search_settings,
    design=design.findings,
    uncertainty=uncertainty.findings,
    tariffs=tariffs.findings,
    finance=front.finance,
)
