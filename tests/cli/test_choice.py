"""`tariff` names the design that it took, and says how to ask for another."""

import re

import numpy as np
import pytest

from hybrid_core.study.save import pack
from tests.support import hydro_study

RANGE = {"hydro.unit_flow_m3s": {"min": 0.5, "max": 4}, "tariff.price_per_kwh": 0.5}


@pytest.fixture
def first_line(run, tmp_path):
    def printed(selection, *arguments, values=RANGE):
        study = hydro_study(np.linspace(0, 4, 365), values)
        (tmp_path / "study.zip").write_bytes(pack(study, selection))
        return run("tariff", "study.zip", *arguments)[1].splitlines()[0]

    return printed


def test_the_knee_is_named_and_so_are_the_designs_that_differ(first_line):
    assert first_line("cheapest") == (
        "The figures are for the knee. For the recommended design, use --design recommended. "
        "For the saved design, use --design cheapest."
    )
    asked = first_line("recommended", "--design", "recommended")
    assert asked == "The figures are for the recommended design."
    assert first_line("", values={}).startswith("The design is")


def test_saved_sizes_can_be_typed_back(first_line):
    sizes = re.search(r"saved design, use --design (\S+)\.$", first_line("1.25_1"))[1]
    assert "hydro.unit_flow_m3s=1.25" in sizes
    assert first_line("1.25_1", "--design", sizes) == "The figures are for the sizes given."
