"""Places where installing or compiling goes wrong get a clear message, or work."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def bootstrap():
    spec = importlib.util.spec_from_file_location("bootstrap", ROOT / "bootstrap.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.mark.parametrize(
    ("version", "system", "lacks", "advice"),
    [
        ((3, 15), "linux x86_64", "", None),
        ((3, 15), "darwin arm64", "", None),
        ((3, 14), "linux x86_64", "", "needs Python 3.15, and this is 3.14"),
        ((3, 16), "linux x86_64", "", "no wheels for Python 3.16"),
        ((3, 15), "linux x86_64", "cc", "Install a C compiler"),
        ((3, 15), "darwin x86_64", "", "no wheel for Intel Macs"),
        ((3, 15), "linux x86_64", "ensurepip", "apt install python3.15-venv"),
    ],
)
def test_bootstrap_says_what_to_do(bootstrap, version, system, lacks, advice):
    name, machine = system.split()
    bootstrap.sys = SimpleNamespace(version_info=version, platform=name)
    bootstrap.platform = SimpleNamespace(machine=lambda: machine)
    bootstrap.shutil = SimpleNamespace(which=lambda _: lacks != "cc")
    bootstrap.importlib = SimpleNamespace(util=SimpleNamespace(find_spec=lacks.__ne__))
    assert advice in bootstrap.obstacle() if advice else bootstrap.obstacle() == ""


@pytest.fixture
def installer(bootstrap, tmp_path):
    """The script, with a .venv of its own that has no pip, and with nothing to install."""

    def run(command, **options):
        if "pip" not in command:
            return subprocess.run(command + ["--without-pip"] * ("venv" in command), **options)

    bootstrap.subprocess = SimpleNamespace(run=run)
    bootstrap.ENVIRONMENT = tmp_path / ".venv"
    bootstrap.PYTHON = str(tmp_path / ".venv" / "bin" / "python")
    return bootstrap


@pytest.mark.skipif(os.name == "nt", reason="The other Python is a shell script.")
@pytest.mark.parametrize("is_gone", [False, True])
def test_bootstrap_replaces_the_environment_of_another_python(installer, tmp_path, is_gone):
    installer.install(".")
    (kept := installer.ENVIRONMENT / "package").touch()
    installer.install(".")
    assert kept.exists()
    if not is_gone:
        (tmp_path / "other").write_text("#!/bin/sh\necho 3.9.2\n")
        (tmp_path / "other").chmod(0o755)
    for link in installer.ENVIRONMENT.glob("bin/python*"):
        link.unlink()
        link.symlink_to(tmp_path / "other")
    installer.install(".")
    version = subprocess.check_output([installer.PYTHON, "-c", "import sys; print(sys.version)"])
    assert (version.decode().strip(), kept.exists()) == (sys.version, False)


def test_bootstrap_deletes_no_folder_that_is_not_a_virtual_environment(installer):
    Path(installer.PYTHON).parent.mkdir(parents=True)
    Path(installer.PYTHON).touch()
    with pytest.raises(SystemExit, match="Move it away"):
        installer.install(".")
    assert Path(installer.PYTHON).exists()


@pytest.fixture
def homeless(tmp_path, monkeypatch):
    """A home that not even root can write under, as it is a file."""
    (home := tmp_path / "home").touch()
    for name in ("LSMOEA_CACHE", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    for name, value in {"HOME": home, "USERPROFILE": home, "XDG_CACHE_HOME": ""}.items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.setenv("TMPDIR", str(tmp_path))


def test_bootstrap_moves_the_caches_out_of_an_unwritable_home(bootstrap, homeless):
    bootstrap.keep_caches_writable()
    assert Path(os.environ["XDG_CACHE_HOME"]) == ROOT / ".venv" / "cache"


def test_kernels_compile_once_without_a_home(homeless):
    script = "from lsmoea.core.random import Random; print(Random(1).integers(1, 2))"
    first, second = (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
        for _ in range(2)
    )
    assert first.stdout == second.stdout == "[0 0]\n"
    assert ["compiling" in done.stderr for done in (first, second)] == [True, False]


def test_a_disabled_compiler_is_named(tmp_path):
    command = [sys.executable, "-m", "lsmoea", "run", "DTLZ2", "-D", "30", "-e", "200"]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode
    assert "NUMBA_DISABLE_JIT is set" in done.stderr
    assert "Traceback" not in done.stderr


def test_the_rules_leave_quoting_to_snakemake():
    """`shlex.quote` makes single quotes, which Windows's shell does not understand."""
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    assert rules.count("shell:") == rules.count("{params.job:q}") == rules.count("{log:q}") > 0
