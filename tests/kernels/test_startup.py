"""Importing, compiling and caching, each in processes of their own."""

import json
import os
import subprocess
import sys

import numba
import pytest

import tailcut
from tailcut.kernels import cache

DRAW = "import tailcut; print(tailcut.RStream(1).uniform(1)[0])"


def start(code, **environment):
    settings = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | environment
    return subprocess.Popen(
        [sys.executable, "-c", code], env=settings, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def finish(process):
    out, err = process.communicate()
    assert process.returncode == 0, err
    return out, err


def test_importing_loads_no_compiler_and_no_plotting_library():
    loaded = finish(start("import sys, tailcut; print(*sys.modules)"))[0].split()
    assert not {"numba", "matplotlib", "pandas"} & set(loaded)
    loaded = finish(start("import sys; from tailcut import *; print(*sys.modules)"))[0].split()
    assert "matplotlib" not in loaded


def test_two_processes_compile_at_once_and_a_third_loads_the_cache(tmp_path):
    first = [finish(process) for process in [start(DRAW, XDG_CACHE_HOME=str(tmp_path)) for _ in range(2)]]
    assert all(out.startswith("0.2655086631") for out, _ in first)
    assert any("compiling" in err for _, err in first)
    assert finish(start(DRAW, XDG_CACHE_HOME=str(tmp_path))) == (first[0][0], "")


def test_without_a_writable_home_the_cache_goes_to_a_private_temporary_folder(tmp_path):
    (tmp_path / "file").touch()
    out, _ = finish(start(DRAW, XDG_CACHE_HOME=str(tmp_path / "file"), TMPDIR=str(tmp_path)))
    assert out.startswith("0.2655086631")
    assert list(tmp_path.glob("tailcut-*/*/twister-*/*/*.nbc"))


def test_an_edit_to_a_callee_or_another_cpu_gets_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "__file__", str(tmp_path / "cache.py"))
    (tmp_path / "caller.py").write_text("from tailcut.kernels.callee import f\n")
    folders = set()
    for body in ("1", "2"):
        (tmp_path / "callee.py").write_text(f"f = {body}\n")
        folders.add(cache.folder_for.__wrapped__(str(tmp_path / "caller.py")))
    assert len(folders) == 2
    here = cache.machine_key()
    monkeypatch.setattr(numba.config, "CPU_NAME", "another")
    assert cache.machine_key.__wrapped__() != here


def test_code_for_a_generic_cpu_chooses_the_same_thresholds():
    code = (
        "import tailcut\n"
        "samples = [tailcut.gpd.sample(400, 1, 0.1, seed) for seed in range(12)]\n"
        "choices = [tailcut.select_threshold(x, quantiles=[0, 0.1, 0.2, 0.9]) for x in samples]\n"
        "found = [[choice.threshold, choice.fit.shape] for choice in choices]\n"
        "scores = [choice.diagnostics['score'].tolist() for choice in choices]\n"
    )
    theirs, scores = json.loads(finish(start(code + "print([found, scores])", NUMBA_CPU_NAME="generic"))[0])
    ours = {"tailcut": tailcut}
    exec(code, ours)
    assert theirs == [pytest.approx(pair, abs=1e-8) for pair in ours["found"]]
    assert scores == [pytest.approx(row, rel=1e-4) for row in ours["scores"]]
