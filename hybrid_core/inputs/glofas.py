"""Modelled daily flow from GloFAS, through Open-Meteo. Call it only when the user asks."""

import json
import math
from typing import NamedTuple

import pandas as pd

from hybrid_core.common.errors import InputError
from hybrid_core.inputs import fetch
from hybrid_core.study.files import DataFile

TERMS = (
    "Open-Meteo's free service is for non-commercial use only, and its data are under CC BY 4.0: "
    "credit Open-Meteo and the Copernicus Emergency Management Service. It may log the position."
)
CELL_DEG = 0.05
REACH = 2
"""Cells on each side of the site's."""
# The reanalysis ends in 2022. Open-Meteo counts a cell-year as 2.6 of a minute's 600 calls.
SURVEY_YEARS, RECORD_YEARS = (2019, 2021), (2002, 2021)


class Cell(NamedTuple):
    latitude: float
    longitude: float
    mean_m3s: float
    """Over `SURVEY_YEARS`. NaN where the model has no flow, as at sea."""


def cells_around(latitude: float, longitude: float) -> list[Cell]:
    """A square with the site's cell in its middle, row by row from the north-west."""
    row, column = (math.floor(round(value / CELL_DEG, 6)) + 0.5 for value in (latitude, longitude))
    steps = range(-REACH, REACH + 1)
    places = [
        (
            round(min(max((row - down) * CELL_DEG, -89.975), 89.975), 3),
            round(((column + across) * CELL_DEG + 180) % 360 - 180, 3),
        )
        for down in steps
        for across in steps
    ]
    flows = _daily_m3s(places, SURVEY_YEARS)
    cells = [Cell(*place, float(flow.mean())) for place, flow in zip(places, flows, strict=True)]
    if not any(cell.mean_m3s > 0 for cell in cells):
        raise InputError(
            "GloFAS has no river within 10 km of this position. Check it, or type the flows."
        )
    return cells


def fetch_flow(cell: Cell) -> DataFile:
    """One cell's daily record, as a CSV file that credits its source."""
    (flow,) = _daily_m3s([cell[:2]], RECORD_YEARS)
    credit = "# Modelled flow: GloFAS (Copernicus) through Open-Meteo.com under CC BY 4.0\n"
    table = flow.rename("Flow (m3/s)").rename_axis("Date").to_csv(lineterminator="\n")
    name = f"glofas_{cell.latitude:.3f}_{cell.longitude:.3f}.csv"
    return DataFile(name, (credit + table).encode())


def _daily_m3s(places: list[tuple[float, float]], years: tuple[int, int]) -> list[pd.Series]:
    def read(text: str) -> list[pd.Series]:
        try:
            body = json.loads(text)
            days = [place["daily"] for place in (body if isinstance(body, list) else [body])]
            flows = [
                pd.Series(daily["river_discharge"], pd.to_datetime(daily["time"]), float)
                for daily in days
            ]
        except (LookupError, TypeError) as error:
            raise ValueError("not daily flows") from error
        if len(flows) != len(places):
            raise ValueError("not the cells that were asked for")
        return flows

    query = {
        "latitude": ",".join(str(place[0]) for place in places),
        "longitude": ",".join(str(place[1]) for place in places),
        "daily": "river_discharge",
        "start_date": f"{years[0]}-01-01",
        "end_date": f"{years[1]}-12-31",
    }
    return fetch.ask("open-meteo", fetch.OPEN_METEO_URL, query, read)
