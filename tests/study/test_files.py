import io
import tomllib
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybrid_core import InputError, evaluate, load_study, save_study
from hybrid_core.study.examples import example_paths
from hybrid_core.study.files import DataFile
from hybrid_core.study.load import unpack
from hybrid_core.study.parse import parse_study
from hybrid_core.study.save import pack, safe_file_name
from tests.support import PAPER_KNEE, flow_csv

HYDRO = "[hydro]\nnet_head_m = 100\nunit_flow_m3s = 1\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return DataFile("study.zip", buffer.getvalue())


@pytest.mark.parametrize("target", ["saved", "saved.zip"])
@pytest.mark.parametrize("name", example_paths())
def test_a_saved_study_opens_as_it_was(name, target, tmp_path):
    save_study(load_study(name), tmp_path / target)
    assert load_study(tmp_path / target) == load_study(name)


def test_a_saved_study_states_its_defaults(tmp_path):
    save_study(load_study("kabalega"), tmp_path)
    saved = tomllib.loads((tmp_path / "study.toml").read_text(encoding="utf-8"))
    assert saved["format"] == 1
    assert saved["hydro"]["min_flow_fraction"] == 0.1
    assert saved["hydro"]["availability"] == 1
    assert (saved["pv"]["tilt_deg"], saved["pv"]["azimuth_deg"]) == (10, 180)


def test_saving_overwrites_nothing(tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        save_study(load_study("yeripao"), tmp_path)
    assert [(f.name, f.read_text()) for f in tmp_path.iterdir()] == [("study.toml", "mine")]


@given(st.text(max_size=40))
def test_any_name_survives(name):
    study = load_study("kabalega", {"name": name})
    assert parse_study(*unpack(DataFile("s.zip", pack(study)))).name == name


def test_a_second_component_and_a_table_curve_survive():
    values = {
        "old": {
            "kind": "hydro",
            "net_head_m": 9,
            "unit_flow_m3s": 1,
            "efficiency_curve": [[0, 0], [1, 0.8]],
        }
    }
    study = load_study("kabalega", values)
    assert parse_study(*unpack(DataFile("s.zip", pack(study)))) == study


def test_data_paths_are_relative_to_the_study_file(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "q.csv").write_bytes(flow_csv(np.ones(365)))
    (tmp_path / "s.toml").write_text(f"[river]\nfile = 'data\\q.csv'\n{HYDRO}")
    assert evaluate(load_study(tmp_path / "s.toml")).capacity_factor["hydro"] == pytest.approx(1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_windows_encodings_and_line_ends(encoding, tmp_path):
    text = f'name = "Rhône"\n[river]\nlognormal = {{mu = 1, sigma = 1}}\n{HYDRO}'
    (tmp_path / "s.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_study(tmp_path / "s.toml").name == "Rhône"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"date,flow\n2001-01-01,1\n", "is not a study"),
        (b"\x89PNG\x00=", "is not a study"),
        (b"[finance]\ndiscount_rate = 0,11\n", 'line 2: "discount_rate = 0,11"'),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"a = " + b"[" * 5000, "nested over 16"),
        (zipped({"flow.csv": "x"}).content, "holds 0 .toml files"),
        (b"format = 1", "has no plant"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_file_says_what_is_wrong(content, message, tmp_path):
    (tmp_path / "s.toml").write_bytes(content)
    with pytest.raises(InputError, match=r"s\.toml") as fault:
        load_study(tmp_path / "s.toml")
    assert message in str(fault.value)


@pytest.mark.parametrize("form", ["{path}", "../{name}", "{name}", "file://{path}"])
def test_an_uploaded_study_never_reads_the_disk(form, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "q.csv").write_bytes(flow_csv(np.ones(365)))
    text = f"[river]\nfile = '{form.format(path=tmp_path / 'q.csv', name='q.csv')}'\n{HYDRO}"
    for upload in (DataFile("s.toml", text.encode()), zipped({"sub/study.toml": text})):
        with pytest.raises(InputError, match=r"river\.file"):
            unpack(upload)


def test_a_zip_that_unpacks_too_large_is_refused():
    upload = zipped(
        {"study.toml": f"[river]\nfile = 'q.csv'\n{HYDRO}", "q.csv": bytes(151_000_000)}
    )
    with pytest.raises(InputError, match="the limit is 150 MB"):
        unpack(upload)


@pytest.mark.parametrize("as_zip", [False, True])
def test_damaged_studies_give_a_result_or_a_message(as_zip):
    study = load_study("kabalega", PAPER_KNEE | {"ensemble.members": 1, "notes": None})
    whole = pack(study) if as_zip else zipfile.ZipFile(io.BytesIO(pack(study))).read("study.toml")
    random, refused = np.random.default_rng(1), 0
    for _ in range(300):
        content, at = bytearray(whole), random.integers(len(whole))
        content[at : at + random.integers(4)] = random.bytes(random.integers(3))
        try:
            assert evaluate(parse_study(*unpack(DataFile("s", bytes(content))))).lifetime_cost > 0
        except InputError:
            refused += 1
    assert 100 < refused < 300


@pytest.mark.parametrize(
    ("text", "name"),
    [("नदी परियोजना", "नदी-परियोजना"), ("น้ำตก/๑", "น้ำตก-๑"), ("../Rho\u0302ne", "Rho\u0302ne")],
)
def test_a_file_name_keeps_its_combining_marks(text, name):
    assert safe_file_name(text) == name
