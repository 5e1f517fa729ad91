"""Set up Hybrid Planner in .venv and run it. Needs nothing but Python.

python run.py            open the dashboard
python run.py test       run the tests; further arguments go to pytest
python run.py test quick run those that are not marked slow
python run.py ARGS...    run `hybrid-planner ARGS...`
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("HYBRID_PLANNER_VENV", ROOT / ".venv"))
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SIDE_BY_SIDE = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]


def install(extras: str) -> None:
    """Install the project, unless this very pyproject.toml has been installed already."""
    stamp = VENV / f"installed{extras}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up {VENV}. This takes a minute or two, once.", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}{extras}"]
    if subprocess.call(pip, stdout=sys.stderr):
        sys.exit(f"Set-up failed: see pip's message above. Delete {VENV} to start afresh.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by whatever Python is there)
        sys.exit("Hybrid Planner needs Python 3.11 or later.")
    testing = arguments[:1] == ["test"]
    install("[test]" if testing else "")
    command = [str(PYTHON), "-m", "hybrid_core", *arguments]
    if testing:
        chosen = [*SIDE_BY_SIDE, "-m", "not slow"] if arguments[1:] == ["quick"] else arguments[1:]
        command = [str(PYTHON), "-m", "pytest", *(chosen or SIDE_BY_SIDE)]
        os.chdir(ROOT)
    if os.name != "nt":
        os.execv(command[0], command)  # so that stopping this process stops the server
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
