"""pymoo's populations, made and read a batch at a time.

Its own `get` and `set` cost more for each design than a year of dispatch does.
"""

from typing import Any

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from hybrid_core.common.arrays import Array


def population_of(x: Array) -> Population:
    config = Individual.default_config()
    population = np.empty(len(x), object)
    for place, row in enumerate(x):
        population[place] = one = Individual(config)
        one.X = row
    return population.view(Population)


def variables(population: Population) -> Array:
    return np.array([one.X for one in population], float)


def objectives(population: Population) -> Array:
    return np.array([one.F for one in population], float)


def violations(population: Population) -> Array:
    return np.array([one.CV[0] for one in population], float)


class BatchEvaluator(Evaluator):
    def __init__(self) -> None:
        super().__init__(skip_already_evaluated=False)  # it is given new designs only

    def _eval(self, problem: Problem, pop: Population, wanted: list[str], **kwargs: Any) -> None:
        values, limits = problem.evaluate(variables(pop), return_values_of=["F", "G"])
        passed = np.maximum(limits, 0).sum(axis=1, keepdims=True)
        for one, *rows in zip(pop, values, limits, passed, strict=True):
            one.F, one.G, one.CV = rows
            one.evaluated.update(wanted)
