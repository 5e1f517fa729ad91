"""Writes that fail, and streams that are full, closed or of a narrow encoding."""

import io
import os
import stat
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from hybrid_core import load_study, save_study
from hybrid_core.cli import output
from hybrid_core.common.errors import InputError
from hybrid_core.common.writing import write_files
from tests.cli.batches import results, write_base
from tests.support import hydro_study, river_flows

pytestmark = pytest.mark.slow


resource = pytest.importorskip("resource")


@contextmanager
def files_limited_to(size_bytes):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def tree(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("name", ["report.html", "report.xlsx"])
def test_a_failed_report_leaves_the_old_one(run, tmp_path, name):
    study = write_base(tmp_path)
    Path(name).write_text("the old report")
    before = tree(tmp_path)
    with files_limited_to(4000):
        status, _, errors = run("report", study, "-o", name)
    assert (status, tree(tmp_path)) == (2, before)
    assert f"{name} cannot be written: File too large" in errors


@pytest.mark.parametrize("name", ["new/folder", "new/study.zip"])
def test_a_failed_save_leaves_nothing_and_a_retry_works(tmp_path, name):
    study = hydro_study(river_flows(3))
    # The study file fits, and its data do not.
    with files_limited_to(4000), pytest.raises(InputError, match="File too large"):
        save_study(study, tmp_path / name)
    assert not tree(tmp_path)
    save_study(study, tmp_path / name)
    assert load_study(tmp_path / name).files == study.files


def test_a_save_killed_before_its_study_file_can_be_repeated(tmp_path):
    write_base(tmp_path).unlink()
    with pytest.raises(InputError, match=r"flow\.csv already exists"):
        save_study(hydro_study(3.0), tmp_path / "base")
    assert load_study(write_base(tmp_path)).files == hydro_study().files


def test_a_failed_rename_takes_back_the_earlier_ones(tmp_path, monkeypatch):
    def replace(draft, place):
        if place.name == "second":
            raise PermissionError(13, "In use")
        draft.rename(place)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(InputError, match="second cannot be written: In use"):
        write_files({tmp_path / "first": b"1", tmp_path / "second": b"2"})
    assert not tree(tmp_path)


def test_links_modes_and_pipes_stay_what_they_are(tmp_path):
    real, link, pipe, new, usual = (tmp_path / name for name in "abcde")
    real.touch(0o640)
    usual.touch()
    link.symlink_to(real)
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_files({link: b"linked", pipe: b"piped", new: b"new"})
        assert reader.read() == b"piped"
    assert (link.is_symlink(), pipe.is_fifo(), real.read_bytes()) == (True, True, b"linked")
    assert stat.S_IMODE(real.stat().st_mode) == 0o640
    assert new.stat().st_mode == usual.stat().st_mode


def test_redirected_stdout_is_written_through(capfd):
    write_files({Path("/dev/stdout"): b"through"})
    assert capfd.readouterr().out == "through"


@pytest.mark.parametrize("table", ["name,hydro.net_hed_m\na,60\n", "name,hydro.net_head_m\na,x\n"])
def test_a_batch_with_no_result_leaves_good_results(run, tmp_path, table):
    command = ("batch", write_base(tmp_path), "sites.csv", "-o", "out", "--processes", 1)
    Path("sites.csv").write_text("name,hydro.net_head_m\na,60\n")
    assert run(*command)[0] == 0
    before = tree(Path("out"))
    Path("sites.csv").write_text(table)
    status, printed, _ = run(*command)
    assert (status, printed, tree(Path("out"))) == (2, "", before)


def test_errors_replace_errors(run, tmp_path):
    study = write_base(tmp_path)
    for name in "ab":
        Path("sites.csv").write_text(f"name,hydro.net_head_m\n{name},x\n")
        assert run("batch", study, "sites.csv", "-o", "out", "--processes", 1)[0] == 2
        assert [(row["name"], row["status"]) for row in results(Path("out"))] == [(name, "error")]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(("redirect", "cause"), [(">/dev/full", "No space"), (">&-", "closed")])
def test_a_full_or_closed_stdout_gets_one_line(redirect, cause):
    command = ["sh", "-c", f'"$0" -m hybrid_core examples {redirect}', sys.executable]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    (line,) = ended.stderr.splitlines()
    assert (ended.returncode, cause in line) == (2, True)


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp1252", r"-5 m³/s <= 2×3 ±1 CO2 18–22 €4 Sông \u6c34"),
        ("ascii", r"-5 m3/s <= 2x3 +/-1 CO2 18-22 EUR4 Song \u6c34"),
    ],
)
def test_signs_keep_their_meaning_in_a_narrow_encoding(monkeypatch, encoding, expected):
    piped = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(piped, encoding))
    with output.guarded_streams():
        output.say("−5 m³/s ≤ 2×3 ±1 CO₂ 18–22 €4 Sông 水")
    assert piped.getvalue().decode(encoding).strip() == expected
