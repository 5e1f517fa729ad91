"""Properties of the dispatch over random systems, and cases worked by hand."""

import numpy as np
import pytest

from hybrid_core import evaluate
from hybrid_core.components.mains import Mains
from hybrid_core.engines.supply.dispatch_run import simulate
from hybrid_core.engines.supply.dispatch_trace import trace_year
from hybrid_core.engines.supply.system import build_system
from hybrid_core.simulation import kernel_layout as at
from tests.engines.supply import reference_dispatch as reference
from tests.engines.supply.reference_steering import Controller
from tests.support import PLAIN_HYDRO, load_study_of

SEEDS, PRICE_AWARE_FROM = range(52), 40


def random_system(seed):
    random = np.random.default_rng(seed)
    between, pick = random.uniform, lambda *options: options[random.integers(len(options))]
    parts = {
        "pv": {"modules": int(between(0, 300))},
        "wind": {"turbines": int(between(0, 5)), "rated_kw": 10},
        "hydro": PLAIN_HYDRO | {"unit_flow_m3s": between(0.005, 0.03)},
        "battery": {"capacity_kwh": between(0, 300), "c_rate": between(0.1, 2)},
        "supercapacitor": {"modules": int(between(0, 50))},
        "pumped_hydro": {"power_kw": between(0, 20), "volume_m3": between(0, 3000)},
        "diesel": {
            "rated_kw": between(0, 30),
            "min_load": pick(0, 0.3),
            "budget_l_year": pick(None, between(0, 9000)),
        },
        "gasifier": {
            "rated_kw": between(0, 20),
            "min_load": pick(0, 0.3),
            "feedstock_t_year": pick(None, between(0, 30)),
            "hours_per_day": pick(24, 6),
        },
        "fuel_cell": {
            "rated_kw": between(0, 15),
            "min_load": pick(0, 0.1),
            "hydrogen_kg_year": pick(0, 300),
        },
        "mains": {
            "rated_kw": between(0, 20),
            "outages_per_year": 60,
            "outage_hours": 30,
            "exports": pick(True, False),
            "backup": pick(True, False),
        },
    }
    values = {name: part for name, part in parts.items() if random.random() < 0.45}
    values.setdefault("pv", parts["pv"])
    for name, needs, part in (
        ("inverter", "pv", {"units": int(between(1, 8))}),
        ("headpond", "hydro", {"hours": between(0, 12)}),
        ("electrolyser", "fuel_cell", {"rated_kw": between(0, 30), "tank_kg": between(0, 80)}),
    ):
        if needs in values and random.random() < 0.6:
            values[name] = part
    values |= {
        "site": {"latitude": between(-40, 40), "longitude": 0},
        "weather": {"monthly_ghi_kwh_m2_day": [2.5] * 12, "monthly_wind_m_s": [5] * 12},
        "river": {"lognormal": {"mu": -4.5, "sigma": 1}},
        "ensemble": {"method": "seasonal", "members": 1, "seed": seed},
        "load.daily_variation": 0.2,
        "dispatch": {
            "strategy": pick("load_following", "load_following", "cycle_charging"),
            "load_reserve": pick(0, 0, 0.2),
            "weather_reserve": pick(0, 0, 0.5),
            "step_minutes": pick(60, 60, 60, 30),
            "start": pick("cyclic", "empty"),
            "years": 1,
        },
    }
    day_kw = between(0, 30, 24).tolist()
    if "diesel" in values:
        values["diesel"]["units"] = pick(1, 2, 3)
    if "battery" in values and "inverter" in values:
        values["battery"]["coupling"] = pick("ac", "dc", "dc")
    if seed >= PRICE_AWARE_FROM:
        values.setdefault("battery", parts["battery"])
        values["mains"] = parts["mains"] | {
            "rated_kw": between(15, 60),
            "backup": False,
            "net_metering": pick(True, False),
            "evening_price_per_kwh": pick(0.2, 0.6, 0.6),
            "periods": [{"from_hour": 0, "to_hour": 6, "factor": pick(0.2, 1), "days": "weekdays"}],
            "demand_charge_per_kw_month": pick(0, 15),
        }
        values["dispatch"] |= {"strategy": "price_aware", "outage_reserve": pick(0, 0.3)}
    study = load_study_of(values, day_kw)
    system, sizes = build_system(study), {key: size.low for key, size in study.sizes.items()}
    return system, sizes, trace_year(system, sizes, system.years[0])


def storage_limits(system, sizes):
    batch = {key: np.array(float(size)) for key, size in sizes.items()}
    stores = system.plant.stores.items()
    return {
        name: store.storage_limits(system.study.sizes_of(name, batch)) for name, store in stores
    }


@pytest.fixture(scope="module", params=SEEDS)
def case(request):
    return random_system(request.param)


def test_every_step_balances(case):
    _, _, steps = case
    given = sum(steps.output_kw.values()) + steps.unserved_kw
    taken = steps.demand_kw + sum(steps.intake_kw.values()) + steps.wasted_kw + steps.exported_kw
    assert (np.abs(given - taken) <= 1e-9 * steps.demand_kw).all()
    flows = [*steps.output_kw.values(), *steps.intake_kw.values(), steps.wasted_kw]
    assert np.min(flows) >= -1e-9
    assert (steps.unserved_kw <= steps.demand_kw + 1e-9).all()


def test_stores_and_budgets_stay_within_their_limits(case):
    system, sizes, steps = case
    for name, limits in storage_limits(system, sizes).items():
        assert -1e-9 <= steps.level[name].min() <= steps.level[name].max() <= 1 + 1e-9
        assert steps.output_kw[name].max() <= limits.discharge_kw + 1e-9
        assert steps.intake_kw[name].max() <= limits.charge_kw + 1e-9
        assert np.minimum(steps.output_kw[name], steps.intake_kw[name]).max() < 1e-9
    for name, model in system.generator_models.items():
        kw, rated_kw = steps.output_kw[name], sizes[f"{name}.rated_kw"]
        assert kw.max() <= rated_kw * sizes.get(f"{name}.units", 1) + 1e-9
        assert (kw[kw > 1e-9] >= model.min_load * rated_kw - 1e-9).all()
        if model.budget is not None:
            assert steps.bought_fuel[name].max() <= model.budget + 1e-9
        days = np.roll(kw > 1e-9, -model.first_hour * system.load.steps_per_hour).reshape(365, -1)
        assert days[:-1].sum(axis=1).max() * system.step_h <= model.hours_per_day


def test_no_store_makes_energy_and_the_year_balances(case):
    system, sizes, _ = case
    supply = simulate(system, {key: np.array([float(size)]) for key, size in sizes.items()})
    uses = {name: supply.usage(name) for name in system.study.named("source", "store", "generator")}
    for name, limits in storage_limits(system, sizes).items():
        given = uses[name].output_kwh
        if name == "electrolyser":
            given = uses["fuel_cell"].fuel - uses["fuel_cell"].bought_fuel
        assert given <= limits.round_trip * uses[name].intake_kwh + 1e-6
    net = sum(use.output_kwh - use.intake_kwh for use in uses.values()) - supply.wasted_kwh
    assert net == pytest.approx(supply.served_kwh, rel=1e-9, abs=1e-6)


def test_the_kernel_agrees_with_the_plain_rule(case):
    system, sizes, steps = case
    study, parts, each = system.study, system.study.components, system.load.steps_per_hour
    stores = {
        name: reference.Store(name, *map(float, limits), parts[name].electric, parts[name].on_river)
        for name, limits in storage_limits(system, sizes).items()
    }
    generators = [
        reference.Generator(
            name,
            sizes[f"{name}.rated_kw"] * sizes.get(f"{name}.units", 1),
            part.generator_model(),
            isinstance(part, Mains),
            getattr(part, "backup", part.cycles and study.dispatch.strategy == "cycle_charging"),
            stores.get("electrolyser") if name == "fuel_cell" else None,
            sizes.get(f"{name}.units", 1),
        )
        for name, part in system.generators.items()
    ]
    columns = system.years[0].steps
    made = {
        name: columns[:, at.STEP_COLUMNS + place]
        * each
        * parts[name].rating_kw(study.sizes_of(name, sizes))
        for place, name in enumerate(system.sources)
    }
    offered_kw = made["pv"]
    if "inverter" in parts:
        made["pv"] = np.minimum(made["pv"], 10 * sizes["inverter.units"])
    if "battery" in parts and parts["battery"].on_dc:
        stores["battery"].inverter = 10 * sizes["inverter.units"], 0.97
        stores["battery"].top *= 0.97
    moments = [
        reference.Moment(step / each % 24, *values, day=step // (24 * each))
        for step, values in enumerate(
            np.column_stack(
                [
                    columns[:, at.DEMAND] * each,
                    sum(made.values()),
                    steps.output_kw.get("hydro", np.zeros(len(columns))),
                    columns[:, at.GRID_UP],
                    made["pv"],
                    offered_kw - made["pv"],
                ]
            ).tolist()
        )
    ]
    hydro_kw = 9.81 * 80 * sizes.get("hydro.unit_flow_m3s", 0)
    export_kw = sizes["mains.rated_kw"] if system.mains and system.mains.exports else 0
    warm_days = max([0, *(parts[n].memory_days for n in stores)]) * (
        study.dispatch.start == "cyclic"
    )
    controller = system.steering and Controller(
        system.years[0].plan.tolist(),
        system.steering.shaves,
        system.steering.round_trip,
        [parts[name].rating_kw(study.sizes_of(name, sizes)) for name in system.sources],
        stores.values(),
        sizes["mains.rated_kw"],
        study.dispatch,
    )
    plain = reference.Dispatcher(
        list(stores.values()), generators, study.dispatch, hydro_kw, export_kw, controller
    ).year(moments, warm_days * 24 * each)

    made["pv"] = made["pv"] + plain.pop("unclipped", 0)
    ours = {name: kw - steps.intake_kw.get(name, 0) for name, kw in steps.output_kw.items()}
    ours |= {
        "unserved": steps.unserved_kw,
        "wasted": steps.wasted_kw,
        "exported": steps.exported_kw,
    }
    for name, kw in (plain | made).items():
        np.testing.assert_allclose(ours[name], kw, atol=1e-7, err_msg=name)


def test_a_design_is_the_same_alone_and_among_others():
    system, sizes, _ = random_system(3)
    random = np.random.default_rng(0)
    batch = {key: np.round(size * random.uniform(0, 2, 150), 3) for key, size in sizes.items()}
    together = simulate(system, batch, threads=2)
    for row in (0, 31, 32, 149):
        alone = simulate(system, {key: values[[row]] for key, values in batch.items()})
        for key, sums in alone.sums.items():
            np.testing.assert_array_equal(sums[0], together.sums[key][row])


def test_a_diesel_by_hand():
    # 10 kW from a 40 kW set with a 50 % minimum: it makes 20 kW, and half is wasted.
    design = evaluate(load_study_of({"diesel": {"rated_kw": 40, "min_load": 0.5}}))
    litres = (0.03 * 40 + 0.25 * 20) * 8760
    assert design.annual_fuel["diesel"] == pytest.approx(litres)
    assert design.annual_curtailed_kwh == pytest.approx(87_600)
    assert design.supply["annual_co2_kg"] == pytest.approx(2.68 * litres)
    assert (design.lpsp, design.supply["renewable_share"]) == (0, 0)


def test_a_budget_runs_out_and_the_rest_is_unserved():
    # A tonne gives 1,000 kWh, so 21.9 t last a quarter of the year.
    gasifier = {"rated_kw": 10, "feedstock_t_year": 21.9, "hours_per_day": 24}
    design = evaluate(load_study_of({"gasifier": gasifier}))
    assert design.lpsp == pytest.approx(0.75)
    assert design.supply["shortfall_hours"] == pytest.approx(6570, abs=1)


def test_cycle_charging_runs_an_engine_flat_out_for_fewer_hours():
    battery = {"capacity_kwh": 200, "charge_efficiency": 1, "discharge_efficiency": 1}
    values = {"diesel": {"rated_kw": 40, "min_load": 0}, "battery": battery | {"leak_per_day": 0}}
    following, cycling = (
        evaluate(load_study_of(values | {"dispatch.strategy": name})).annual_fuel["diesel"]
        for name in ("load_following", "cycle_charging")
    )
    assert following == pytest.approx((0.03 * 40 + 0.25 * 10) * 8760)
    assert cycling == pytest.approx((0.03 * 40 + 0.25 * 40) * 8760 / 4, rel=0.005)


def test_the_load_grows_and_the_network_loses_some():
    values = {"diesel.rated_kw": 12.5, "load.growth_per_year": 0.2, "retail.loss_fraction": 0.2}
    design = evaluate(load_study_of(values))
    # The plant must send 12.5 kW and then 15 kW.
    assert design.lpsp == pytest.approx(2.5 / 27.5)
    assert design.supply["worst_year_lpsp"] == pytest.approx(2.5 / 15)


def test_the_grid_is_paid_by_the_hour_and_fails_for_the_stated_time():
    peak = {"from_hour": 18, "to_hour": 24, "factor": 3}
    mains = {"rated_kw": 10, "import_price_per_kwh": 0.1, "periods": [peak]}
    assert evaluate(load_study_of({"mains": mains})).years["fuel"][1] == pytest.approx(
        87_600 * 0.15
    )
    failing = evaluate(
        load_study_of({"mains": mains | {"outages_per_year": 73, "outage_hours": 12}})
    )
    assert failing.lpsp == pytest.approx(0.1)
