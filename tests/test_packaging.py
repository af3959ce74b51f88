import subprocess
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement

import tailcut

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
CONDA_NAMES = {"matplotlib-base": "matplotlib", "snakemake-minimal": "snakemake"}


def ranges(lines):
    return {CONDA_NAMES.get(r.name, r.name): r.specifier for r in map(Requirement, lines)}


def test_the_conda_environment_agrees_with_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = [line for line in conda + pip["pip"] if line != "pip" and not line.startswith("-")]
    wanted = [
        f"python{PROJECT['requires-python']}",
        *PROJECT["dependencies"],
        *PROJECT["optional-dependencies"]["workflow"],
    ]
    assert ranges(listed) == ranges(wanted)


def test_the_lock_file_pins_every_dependency_within_its_range():
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for name, allowed in ranges(PROJECT["dependencies"] + extras).items():
        versions = [next(iter(pin.specifier)).version for pin in pins if pin.name == name]
        assert versions, name
        assert all(version in allowed for version in versions), name


def test_the_version_is_the_packages():
    assert PROJECT["version"] == tailcut.__version__


def test_make_says_when_python_is_too_old(tmp_path):
    for name in ("Makefile", "pyproject.toml", "requirements.lock"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    old = tmp_path / "python"
    old.write_text('#!/bin/sh\n[ "$1" = --version ] && echo "Python 3.8.10"\n')
    old.chmod(0o755)
    done = subprocess.run(["make", "PYTHON=./python"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode != 0
    assert "needs Python 3.11 or later" in done.stderr
    assert "3.8.10" in done.stderr
    assert not (tmp_path / ".venv").exists()
