"""The small tables that describe a river with no file."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import model_validator

from hybrid_core.study.fields import FRACTION, Section, Spec

MOST_FLOW_M3S = 3e5
"""The Amazon in flood."""


class MeanAndDry(Section):
    title = "Mean and dry-season flow"
    mean_m3s: Annotated[
        float, Spec("Mean flow", "The mean of all the years.", "m³/s", above=0, most=MOST_FLOW_M3S)
    ]
    dry_m3s: Annotated[
        float,
        Spec(
            "Dry-season flow",
            "The flow that is exceeded on nine days in ten. For a river that dries up, give "
            "monthly flows instead.",
            "m³/s",
            above=0,
            most=MOST_FLOW_M3S,
        ),
    ]
    driest_month: Annotated[
        int | None,
        Spec("Driest month", "1 is January.", least=1, most=12, blank="no seasons"),
    ] = None

    @model_validator(mode="after")
    def _dry_is_lower(self) -> Self:
        if self.dry_m3s > self.mean_m3s:
            raise ValueError("the dry-season flow is above the mean. Lower it, or swap the two.")
        if self.dry_m3s < self.mean_m3s / 200:
            raise ValueError(
                "the dry-season flow is under a 200th of the mean, and two flows cannot describe "
                "such a river. Check the units, or give monthly flows."
            )
        return self


class DurationCurve(Section):
    title = "Flow-duration curve"
    exceedance: Annotated[
        tuple[float, ...],
        Spec(
            "Time exceeded",
            "For each flow, the share of the time for which the river carries more.",
            FRACTION,
            least=0,
            most=1,
        ),
    ]
    flow_m3s: Annotated[
        tuple[float, ...],
        Spec("Flows", "One for each share of the time.", "m³/s", least=0, most=MOST_FLOW_M3S),
    ]

    @model_validator(mode="after")
    def _falls(self) -> Self:
        shares, flows = self.exceedance, self.flow_m3s
        if len(shares) != len(flows):
            raise ValueError(
                f"has {len(shares)} shares and {len(flows)} flows. Give as many of each."
            )
        if not 2 <= len(set(shares)) == len(shares) <= 101:
            raise ValueError("needs 2 to 101 points, each at a different share of the time.")
        for (_, higher), (share, lower) in pairwise(sorted(zip(shares, flows, strict=True))):
            if lower > higher:
                raise ValueError(
                    f"the flow at {100 * share:g} % is out of order: a higher flow cannot be "
                    "exceeded more often than a lower one. Correct it."
                )
        if not any(flows):
            raise ValueError("has no flow above 0. Give the river's flows.")
        return self
