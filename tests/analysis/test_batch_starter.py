"""A starter's ranges follow each row's site, as they follow `--set`."""

from hybrid_core import load_study
from hybrid_core.analysis.batch.sites import Batch
from hybrid_core.inputs.readers.sites_table import read_sites
from hybrid_core.study.examples import starter_paths
from hybrid_core.study.files import DataFile

SITES = b"""name,river.mean_and_dry.mean_m3s,river.mean_and_dry.dry_m3s,hydro.unit_flow_m3s
Large,50,15,
Stated,50,15,2
"""


def test_a_larger_river_gets_larger_turbines_unless_the_row_states_them():
    base = load_study(starter_paths()["plant"])
    job = Batch(base, read_sites(DataFile("sites.csv", SITES)), print)
    large, stated = (study for _, study, _ in job._to_run())
    own_m3s = base.sizes["hydro.unit_flow_m3s"].high
    assert large.river.environmental_flow_m3s == 5  # a tenth of the mean flow
    assert 9.5 * own_m3s < large.sizes["hydro.unit_flow_m3s"].high < 10.5 * own_m3s
    assert stated.sizes["hydro.unit_flow_m3s"].high == 2
