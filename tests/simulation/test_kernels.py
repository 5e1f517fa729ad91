"""What keeps the compiled kernels safe: their entry checks, and the code that tracing writes."""

import sys

import numpy as np
import pytest

from hybrid_core.engines.export.ramp_rules import years_effect
from hybrid_core.engines.export.storage_rules import storage_year
from hybrid_core.engines.supply.dispatch_kernel import dispatch_year
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation import lanes
from hybrid_core.simulation.compiler import Kernel
from hybrid_core.simulation.lanes import WIDTH
from hybrid_core.simulation.tracing import (
    Variable,
    choose,
    loop,
    maximum,
    minimum,
    only_if,
    when,
    whole,
)

STORE_ROW = at.SITE_ROWS + 1
GENERATOR_ROW = STORE_ROW + at.STORE_ROWS
HEIGHT = GENERATOR_ROW + at.GENERATOR_ROWS
STEERED = {"periods": 1, "meter_row": 1, "steering_row": HEIGHT - at.STEERING_ROWS}


def record(dtype, **fields):
    one = np.zeros(1, dtype)
    for name, value in fields.items():
        one[name] = value
    return one


def rules(**changes):
    return record(
        at.RULES, **{"steps_a_day": 24, "sources": 1, "has_river": True} | STEERED | changes
    )


def arguments(kernel):
    """Valid ones, for one source, one store and one generator."""
    table = {"blocks": np.zeros((2, HEIGHT, WIDTH)), "stores": record(at.STORE, row=STORE_ROW)}
    if kernel is dispatch_year:
        return table | {
            "steps": np.frombuffer(bytes(8760 * 5 * 8)).reshape(8760, 5),  # read-only, as in use
            "hydro_by_day": np.zeros((2, 365, WIDTH)),
            "rules": rules(),
            "generators": record(at.GENERATOR, row=GENERATOR_ROW, tank_row=STORE_ROW),
            "plan": np.zeros((8760, at.PRICE_COLUMNS + 3 * at.FORECASTS)),
            "meter": np.zeros((2, 36, WIDTH)),
            "trace": np.zeros((8760, HEIGHT)),
        }
    if kernel is storage_year:
        return table | {
            "hydro": np.zeros((2, 5, WIDTH)),
            "levels": np.arange(365) % 5,
            "per_kw": np.zeros((1, 8760)),
            "hours": np.zeros((8760, 3)),
            "limits": np.zeros(1, at.LIMITS),
            "flows": np.zeros((1, 8760)),
        }
    return {
        "river_kw": np.zeros((2, 5, 2 * WIDTH), np.float32),
        "levels": np.tile(np.arange(365, dtype=np.int16) % 5, (2, 1)),
        "capacity_kw": np.zeros((2, 2, 2 * WIDTH), np.float32),
        "per_kw": np.zeros((2, 2, 8760), np.float32),
        "counted": np.ones(8760, bool),
        "limits": np.zeros(1, at.LIMITS),
    }


@pytest.fixture(autouse=True)
def entered(monkeypatch):
    """The calls that got past the checks. A check that is missing must not crash the tests."""
    calls = []

    def kernel(*given):
        calls.append(given)

    for entry, name in (
        (dispatch_year, "dispatch_kernel"),
        (storage_year, "storage_kernel"),
        (years_effect, "ramp_kernel"),
    ):
        monkeypatch.setattr(sys.modules[entry.__module__], name, kernel)
    return calls


@pytest.mark.parametrize("kernel", [dispatch_year, storage_year, years_effect])
def test_a_kernel_refuses_any_array_of_another_shape_type_or_layout(kernel, entered):
    valid = arguments(kernel)
    kernel(**valid)
    for name, array in valid.items():
        wrong = [array[None], np.zeros(array.shape, np.int8)]
        if array.size > 1:
            wrong.append(np.repeat(array, 2, axis=-1)[..., ::2])
            wrong += [np.delete(array, 0, axis) for axis, n in enumerate(array.shape) if n > 1]
        for bad in wrong:
            if (kernel, name, bad.shape) == (storage_year, "blocks", (2, HEIGHT - 1, WIDTH)):
                continue  # it has no generator, so those rows are spare
            with pytest.raises(ValueError, match="must"):
                kernel(**valid | {name: bad})
    assert len(entered) == 1


@pytest.mark.parametrize(
    ("kernel", "name", "bad"),
    [
        (dispatch_year, "stores", record(at.STORE, row=HEIGHT - at.STORE_ROWS + 1)),
        (dispatch_year, "stores", record(at.STORE, row=-1)),
        (dispatch_year, "generators", record(at.GENERATOR, row=GENERATOR_ROW + 1)),
        (dispatch_year, "generators", record(at.GENERATOR, row=GENERATOR_ROW, tank_row=HEIGHT)),
        (dispatch_year, "rules", rules(inverted_sources=2)),
        (dispatch_year, "rules", rules(meter_row=HEIGHT - 1)),
        (dispatch_year, "rules", rules(steering_row=HEIGHT - at.STEERING_ROWS + 1)),
        (dispatch_year, "rules", rules(warm_up_days=366)),
        (dispatch_year, "steps", np.ones((8760, 5))),
        (dispatch_year, "blocks", np.zeros((2, at.SITE_ROWS, WIDTH))),
        (storage_year, "blocks", np.frombuffer(bytes(16 * HEIGHT * WIDTH)).reshape(2, -1, WIDTH)),
        (storage_year, "stores", record(at.STORE, row=HEIGHT)),
        (storage_year, "levels", np.full(365, 5)),
        (storage_year, "levels", np.full(365, -1)),
        (storage_year, "flows", np.zeros((2, 8760))),
        (years_effect, "levels", np.full((2, 365), 5, np.int16)),
        (years_effect, "levels", np.full((2, 365), -1, np.int16)),
        (years_effect, "capacity_kw", np.zeros((2, 0, 2 * WIDTH), np.float32)),
    ],
)
def test_a_kernel_refuses_to_reach_outside_its_arrays(kernel, name, bad):
    with pytest.raises(ValueError, match=name):
        kernel(**arguments(kernel) | {name: bad})


def test_lanes_do_numpys_arithmetic():
    @Kernel
    def every_operation(table):
        for block in loop(0, table.shape[0]):
            row = table.block(block).rows(1)
            x, y = row[0], row[1]
            row[2], row[3] = (x * y - 2) / 2 - (1 - y), minimum(x, y) + maximum(0.25, x)
            row[4], row[5] = 7, only_if((x > y) & (y > 0), x)
            row[6] = choose(~(x < 0) | (y == 0), 1 / x, 3)

    given = np.random.default_rng(0).normal(size=(8, 2 * WIDTH + 5))
    every_operation(table := lanes.in_blocks(given))
    x, y = given[1:3]
    wanted = [*given[:3], (x * y - 2) / 2 - (1 - y), np.minimum(x, y) + np.maximum(x, 0.25)]
    wanted += [np.full(len(x), 7), np.where((x > y) & (y > 0), x, 0), np.where(x >= 0, 1 / x, 3)]
    assert (lanes.by_row(table, len(x)) == wanted).all()


def test_loops_and_branches_follow_what_is_known_only_as_the_kernel_runs():
    @Kernel
    def odd_days(given, found):
        total = Variable(0.0)
        for day in loop(-2, given.shape[0] - 2, lambda: found[0, 0, 0] < 20):
            with when((day + 2) % 2 != 0):
                total.value += whole(given[day + 2, 1]) // 2
            found.block(0)[0] = total.value

    given = np.arange(20.0).reshape(10, 2)  # the odd rows end in 3, 7, 11, 15 and 19
    for rows, wanted in ((0, 0), (4, 1 + 3), (10, 1 + 3 + 5 + 7 + 9)):
        odd_days(given[:rows], found := np.zeros((1, 1, WIDTH)))
        assert (found == wanted).all()
    odd_days(5 * given, found := np.zeros((1, 1, WIDTH)))
    assert (found == 7 + 17).all()


def test_only_a_new_make_up_is_compiled_again():
    traced = []

    @Kernel
    def scaled(found, records):
        traced.append(spec := records[0])
        found[0] = spec.factor * spec.count if spec.factor else -1.0

    kind, found = np.dtype([("count", "i8"), ("factor", "f8")]), np.zeros(1)
    for count, factor, wanted, compiled in (
        (2, 0.5, 1, 1),
        (2, 4, 8, 1),
        (3, 4, 12, 2),
        (3, 0, -1, 3),
    ):
        scaled(found, np.array([(count, factor)], kind))
        assert (found[0], len(traced)) == (wanted, compiled)


def test_a_plain_if_on_a_running_value_is_refused():
    with pytest.raises(TypeError, match="Use `when`"):
        Kernel(lambda table: table[0] > 0 and None)(np.zeros(1))
