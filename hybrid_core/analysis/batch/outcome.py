"""One site's search, boiled down to a row of results."""

from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import Literal

from hybrid_core.common.arrays import Progress, no_progress
from hybrid_core.common.errors import InfeasibleError, InputError
from hybrid_core.engines.cascade import run as cascade
from hybrid_core.inputs.ensemble import draw_lives
from hybrid_core.inputs.load import load_data
from hybrid_core.inputs.river import river_data
from hybrid_core.search import run
from hybrid_core.search.design import Design, appraisal_of, project_figures
from hybrid_core.search.steps import generating, steps_text, supply_steps
from hybrid_core.study.model import Study

Status = Literal["ok", "infeasible", "error"]


@dataclass(frozen=True)
class Outcome:
    status: Status
    message: str = ""
    figures: dict[str, float | str | None] = field(default_factory=dict)
    """By their columns in results.csv."""


def outcome_of(study: Study, *, preview: bool = False, progress: Progress = no_progress) -> Outcome:
    """Whatever goes wrong is this site's outcome, so that the others go on."""
    try:
        if study.engine == "cascade":
            return _cascade(study, preview, progress)
        return _front(study, progress)
    except InfeasibleError as fault:
        return Outcome("infeasible", str(fault), _terms(study))
    except InputError as fault:
        return Outcome("error", str(fault))
    except CancelledError:
        raise
    except MemoryError:
        return Outcome("error", "It ran out of memory. Use a smaller ensemble or search.")
    except Exception as bug:
        return Outcome("error", f"A fault in Hybrid Planner stopped it: {bug!r}. Please report it.")


def _front(study: Study, progress: Progress) -> Outcome:
    result = run.optimise(study, progress=progress)
    lives = draw_lives(study)
    series = {
        "flow": river_data(study),
        "weather": lives.weather,
        "load": load_data(study) if study.load else None,
    }
    synthetic = [word for word, data in series.items() if data is not None and data.synthetic]
    if lives.weather and lives.weather.synthetic_wind and not lives.weather.synthetic:
        synthetic.append("wind")
    notes = {"synthetic": ", ".join(synthetic), "warnings": " ".join(result.warnings)}
    notes["supply_steps"] = steps_text(supply_steps(result))
    if (knee := result.knee) is None:
        nearest = run.nearest_design(result)
        figures = _project(study, nearest) if nearest else {}
        return Outcome("infeasible", result.message, {**_terms(study), **figures, **notes})
    whole = {"lcoe_per_kwh": knee.lcoe_per_kwh, "lifetime_cost": knee.lifetime_cost}
    return Outcome("ok", "", {**_terms(study), **whole, **_project(study, knee), **notes})


def _project(study: Study, design: Design) -> dict[str, float | None]:
    project = project_figures(design)
    return {
        "project_lcoe_per_kwh": project.lcoe_per_kwh,
        "cap_needed_per_kwh": float(appraisal_of(design).cap_needed_per_kwh[0]),
        "project_annual_energy_kwh": project.annual_energy_kwh,
        "project_capacity_kw": sum(design.capacity_kw[name] for name in generating(study)),
        "project_capex": project.capex,
        **({} if design.lpsp is None else {"lpsp": design.lpsp}),
        **design.sizes,
    }


def _cascade(study: Study, preview: bool, progress: Progress) -> Outcome:
    result = (cascade.preview if preview else cascade.solve_hourly)(study, progress)
    if result.timed_out:  # a faster machine would give another answer, so this is none
        return Outcome(
            "error",
            f"The hourly solve did not finish within {study.cascade.time_limit_s:g} s. "
            "Raise cascade.time_limit_s, or use --preview.",
        )
    found, alone = result.to_dict(), result.alone
    kept = ("lcoe_per_kwh", "lifetime_cost", "profit_per_year", "hydro_only_profit_per_year")
    added_kwh = None if alone is None else 1000 * (result.plan.export_mwh - alone.export_mwh)
    new = [name for name in generating(study) if not study.components[name].existing]
    rough = ["These figures are a preview, on typical days."] * preview
    figures = {
        **_terms(study),
        **{name: found[name] for name in kept},
        "project_lcoe_per_kwh": result.added_lcoe_per_kwh,
        "project_annual_energy_kwh": added_kwh,
        "project_capacity_kw": sum(result.capacity_kw[name] for name in new),
        **result.sizes,
        "synthetic": ", ".join(result.plan.problem.synthetic),
        "warnings": " ".join([*rough, *result.warnings]),
    }
    return Outcome("ok", "", figures)


def _terms(study: Study) -> dict[str, float | str | None]:
    finance = study.finance
    return {"currency": finance.currency, "tariff_cap_per_kwh": finance.tariff_cap_per_kwh}
