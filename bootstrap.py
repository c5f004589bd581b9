"""Set up the pinned environment in .venv, and run a check, the workflow, tests or the notebook.

python bootstrap.py verify [OPTIONS OF LSMOEA REPLAY]
python bootstrap.py run [SNAKEMAKE OPTIONS]
python bootstrap.py test [PYTEST OPTIONS]
python bootstrap.py notebook [JUPYTERLAB OPTIONS]
"""

import contextlib
import hashlib
import importlib.util
import os
import platform
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
ACTIONS = {  # what to install, and the module to run
    "verify": (".", ["lsmoea", "replay", "--paper"]),
    "run": (".", ["snakemake", "--cores", "all"]),
    "test": (".[test]", ["pytest"]),
    "notebook": (".[notebook]", ["jupyterlab", "notebooks/tour.ipynb"]),
}


def obstacle() -> str:
    """Why the installation would fail here, and what to do; "" if nothing is known."""
    version = "{}.{}".format(*sys.version_info)
    if sys.version_info < (3, 15):
        return f"lsmoea needs Python 3.15, and this is {version}."
    if sys.version_info >= (3, 16):
        return f"The pinned libraries have no wheels for Python {version}. Use Python 3.15."
    if sys.platform == "darwin" and platform.machine() == "x86_64":
        return (
            "Numba, which lsmoea needs, has no wheel for Intel Macs. On Apple silicon, use a "
            "Python built for arm64. On an Intel Mac, work in a Linux container or virtual machine."
        )
    if not any(map(shutil.which, ("cc", "cl"))):
        return (
            f"Snakemake needs the package `immutables`, which has no wheel for Python {version}. "
            "Install a C compiler, so that pip can build it."
        )
    if not all(map(importlib.util.find_spec, ("venv", "ensurepip"))):
        return (
            "This Python cannot make a virtual environment, as it lacks `ensurepip`. "
            f"On Debian or Ubuntu, run: sudo apt install python{version}-venv"
        )
    return ""


def keep_caches_writable() -> None:
    """Snakemake stops if it cannot write under the home folder."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    with contextlib.suppress(OSError):
        cache.mkdir(parents=True, exist_ok=True)
    if not (cache.is_dir() and os.access(cache, os.W_OK)):
        os.environ["XDG_CACHE_HOME"] = str(ENVIRONMENT / "cache")


def has_other_python() -> bool:
    """Whether .venv was made by another Python than this one, which may be gone."""
    if not any(map(os.path.lexists, (PYTHON, ENVIRONMENT / "pyvenv.cfg"))):
        return False
    try:
        command = [PYTHON, "-I", "-c", "import sys; print(sys.version)"]
        answer = subprocess.run(command, capture_output=True, text=True)
    except OSError:
        return True
    return answer.stdout.split() != sys.version.split()


def remove_environment() -> None:
    """`venv` would keep the old links to the interpreter, and the packages built for it."""
    if ENVIRONMENT.is_symlink() or not (ENVIRONMENT / "pyvenv.cfg").exists():
        sys.exit(f"{ENVIRONMENT} is no environment of this Python. Move it away, and try again.")
    print(f"Replacing {ENVIRONMENT}, which another Python made", flush=True)
    shutil.rmtree(ENVIRONMENT)


def install(target: str) -> None:
    """Skipped if the same requirements were installed for this folder before."""
    if has_other_python() or (ENVIRONMENT.is_symlink() and not ENVIRONMENT.exists()):
        remove_environment()
    inputs = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    key = hashlib.sha256(repr([inputs, target, ROOT, sys.version]).encode()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{key[:12]}"
    if not stamp.exists():
        print(f"Installing into {ENVIRONMENT}", flush=True)
        subprocess.run([sys.executable, "-m", "venv", str(ENVIRONMENT)], check=True)
        pip = [PYTHON, "-m", "pip", "install", "--quiet", "--constraint", "constraints.txt"]
        subprocess.run([*pip, "--editable", target], cwd=ROOT, check=True)
        stamp.touch()


def main(action: str = "", *options: str) -> None:
    if action not in ACTIONS:
        sys.exit(__doc__)
    if obstacle():
        sys.exit(obstacle())
    target, module = ACTIONS[action]
    keep_caches_writable()
    try:
        install(target)
    except subprocess.CalledProcessError:
        sys.exit("The installation failed; the cause is above.")
    except OSError as error:
        sys.exit(f"The installation failed: {error}")
    os.chdir(ROOT)
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    command = [PYTHON, "-m", *module, *options]
    if os.name == "nt":
        signal.signal(signal.SIGINT, lambda *_: None)  # The program gets Ctrl-C too; wait for it.
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)  # so that Ctrl-C and kill reach the program itself


if __name__ == "__main__":
    main(*sys.argv[1:])
