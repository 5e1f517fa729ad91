"""What was understood of a data file."""

from typing import Any

from hybrid_core.common.errors import counted
from hybrid_core.inputs.readers import summarise
from hybrid_core.inputs.record import DAY_S, HOUR_S, MONTH_SECONDS, Record
from hybrid_core.inputs.sun import sun_warning
from hybrid_core.reporting import spell

_MEANS = {
    "mean_flow_m3s": ("Mean flow", "m³/s"),
    "mean_ghi_w_m2": ("Mean global irradiance", "W/m²"),
    "mean_temp_c": ("Mean temperature", "°C"),
    "mean_load_kw": ("Mean load", "kW"),
    "peak_load_kw": ("Peak load", "kW"),
    "mean_price_per_mwh": ("Mean price", "per MWh"),
}


def inspection(record: Record) -> dict[str, Any]:
    """The record as JSON, with its sun checked against its own position."""
    summary = summarise(record)
    placed = record.kind == "weather" and record.longitude is not None
    if placed and (warning := sun_warning(record, record.longitude or 0.0)):
        summary["warnings"] = [*summary["warnings"], warning]
    return summary


def facts(record: Record) -> dict[str, str]:
    """The same for a reader."""
    summary = summarise(record)
    days = record.table.index.normalize().nunique() if record.layout == "profile" else 0
    period = {
        "dated": f"{summary['start']} to {summary['end']}".replace("T", " "),
        "typical": "a typical year",
        "profile": "a typical day" if days == 1 else f"{days} typical days",
        "duration": "none: a flow-duration table",
    }[record.layout]
    found = {
        "Format": record.format,
        "Columns": ", ".join(f'"{name}"' for name in record.columns.values()),
        "Unit": record.unit,
        "Period": period,
        "Step": _step(record.step_seconds),
        "Values": f"{summary['count']:,} valid, {summary['missing']:,} missing, "
        f"{len(record.suspect):,} suspect",
    }
    if record.latitude is not None and record.longitude is not None:
        found["Position"] = f"{record.latitude:g}°, {record.longitude:g}°"
    if record.utc_offset_h is not None:
        found["Clock"] = f"UTC{record.utc_offset_h:+g}"
    if record.plane_tilt_deg is not None:
        found["Plane"] = f"tilt {record.plane_tilt_deg:g}°, azimuth {record.plane_azimuth_deg:g}°"
    if "wind_m_s" in record.table:
        found["Wind height"] = (
            f"{record.wind_height_m:g} m" if record.wind_height_m else "not given"
        )
    for key, (label, unit) in _MEANS.items():
        if summary.get(key) is not None:
            found[label] = f"{spell.figure(summary[key], 4)} {unit}"
    return {label: value for label, value in found.items() if value}


def _step(seconds: int | None) -> str:
    for length, word in (
        (MONTH_SECONDS, "month"),
        (DAY_S, "day"),
        (HOUR_S, "hour"),
        (60, "minute"),
    ):
        if seconds and seconds % length == 0:
            return counted(seconds // length, word)
    return f"{seconds} seconds" if seconds else ""
