"""The stages between a natural resource and the meter."""

from enum import Enum


class LossStage(Enum):
    """A resource, or what is left of it after one loss. The value is its label in a chart."""

    RIVER = "River"
    ENVIRONMENTAL_FLOW = "Environmental flow"
    OTHER_PLANT = "Taken by other plant"
    FLOOD_SHUTDOWN = "Flood shutdown"
    SPILL = "Spilled"
    MINIMUM_FLOW = "Too little to run"
    OUTAGES = "Outages"
    PENSTOCK = "Penstock"
    TURBINE = "Turbine"
    GENERATOR = "Generator"

    IRRADIANCE = "Sun on the modules"
    REFLECTION = "Reflection"
    CELL_TEMPERATURE = "Cell temperature"
    SYSTEM_LOSSES = "System losses"
    CLIPPING = "Clipping"
    INVERTER = "Inverter"

    POWER_CURVE = "By the power curve"
    AIR_DENSITY = "Air density"
    WAKES_AND_OUTAGES = "Wakes and outages"

    AGEING = "Ageing"
    CURTAILMENT = "Curtailed"
    LINE = "Line"
