"""Set up the pinned environment in .venv, then run the workflow or the tests. Needs only Python.

python bootstrap.py run [SNAKEMAKE OPTIONS]
python bootstrap.py test [PYTEST OPTIONS]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
COMMANDS = {"run": ["snakemake", "--cores", "all"], "test": ["pytest"]}


def install(target: str) -> None:
    """Skipped if the same requirements were installed for this folder before."""
    inputs = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    key = hashlib.sha256(repr([inputs, target, ROOT, sys.version]).encode()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{key[:12]}"
    if not stamp.exists():
        print(f"Installing into {ENVIRONMENT}", flush=True)
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        pip = [PYTHON, "-m", "pip", "install", "--quiet", "--constraint", "constraints.txt"]
        subprocess.run([*pip, "--editable", target], cwd=ROOT, check=True)
        stamp.touch()


def main(action: str = "", *options: str) -> None:
    if action not in COMMANDS:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036 (this script may meet any Python)
        sys.exit("lsmoea needs Python 3.11 or later.")
    try:
        install(".[test]" if action == "test" else ".")
    except subprocess.CalledProcessError:
        sys.exit("The installation failed; the cause is above.")
    os.chdir(ROOT)
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    command = [PYTHON, "-m", *COMMANDS[action], *options]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)  # so that Ctrl-C and kill reach the program itself


if __name__ == "__main__":
    main(*sys.argv[1:])
