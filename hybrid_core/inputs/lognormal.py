"""The three-parameter lognormal distribution of daily flow."""

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.study.river import Lognormal


def lognormal_flow_m3s(law: Lognormal, score: Array) -> Array:
    """Q = threshold + exp(μ + σ·z), at least 0, shaped as the standard normal score z."""
    return np.maximum(law.threshold + np.exp(law.mu + law.sigma * score), 0.0)


def fit_lognormal(flow_m3s: Array) -> Lognormal:
    """Fit by maximum likelihood, profiled over the threshold.

    The likelihood grows without bound as the threshold nears the least flow (Hill 1963,
    unchecked), so the threshold is kept a thousandth of the mean excess below it.
    """
    from scipy.optimize import minimize_scalar

    flows = np.ravel(flow_m3s)
    least, excess = float(flows.min()), float(flows.mean() - flows.min())
    if excess <= 1e-9 * least:
        return Lognormal.model_construct(mu=-50.0, sigma=0.0, threshold=least)

    def logs(log_gap: float) -> Array:
        return np.log(flows - least + excess * np.exp(log_gap))

    def deviance(log_gap: float) -> float:
        values = logs(log_gap)
        return float(np.log(values.std()) + values.mean())

    best = minimize_scalar(deviance, bounds=(np.log(1e-3), np.log(20)), method="bounded").x
    return Lognormal.model_construct(
        mu=float(logs(best).mean()),
        sigma=float(logs(best).std()),
        threshold=least - excess * float(np.exp(best)),
    )
