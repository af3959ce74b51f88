"""A researcher's own selector or distribution, and the worked examples of each."""

import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest
import yaml
from bench_tools import SMALL, rows, run, small_bench
from study_tools import ROOT, build, merged

from tailcut.study.beyond.plugin_warnings import plugin_failures, plugin_warnings
from tailcut.study.engine.plan import Plan
from tailcut.study.engine.plugins import PluginError

EXAMPLES = yaml.safe_load((ROOT / "examples" / "plugins.yaml").read_text())["beyond"]
SAMPLE = "def sample(n, rng): return rng.exponential(size=n)\n"
QUANTILE = "import numpy as np\ndef upper_quantile(p): return -np.log(p)\n"


def plugged(folder, kind, source, name="mine", **change):
    (folder / "mine.py").write_text(source)
    return small_bench(plugins={kind: {name: str(folder / "mine.py")}}, **change)


def test_the_examples_reach_every_table_and_an_edit_reruns_only_its_own_jobs(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    change = merged(SMALL, {**EXAMPLES, "distributions": [], "targets": ["1/n"]})
    change["designs"] = [{"n": 300, "grids": ["50(5)95", "0(5)95"]}]
    build(tmp_path, {"beyond": change}, "beyond")
    results = tmp_path / "results" / "beyond"
    for name in ("errors", "grids", "choices", "coverage"):
        table = pd.read_csv(results / f"{name}.csv")
        assert ((table["method"] == "square_root") & (table["distribution"] == "frechet")).any(), name
    assert {"square_root", "weissman"} <= set(pd.read_csv(results / "ranking.csv")["method"])
    assert "| square_root, Algorithm 2 |" in (results / "report.md").read_text()
    assert (tmp_path / "figures" / "beyond" / "summary.png").read_bytes().startswith(b"\x89PNG")

    rule = tmp_path / "examples" / "square_root_rule.py"
    rule.write_text(rule.read_text().replace("< 10", "< 20"))
    before = set(tmp_path.glob("results/chunks/rows/*"))
    build(tmp_path, {"beyond": change}, "beyond_tables")
    again = set(tmp_path.glob("results/chunks/rows/*")) - before
    assert len(again) == 2 and all(".square_root-" in path.name for path in again)


def test_a_file_where_the_command_was_given_comes_before_the_shipped_one(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "examples" / "frechet.py").write_text("raise ValueError('my own copy')")
    command = [sys.executable, "-m", "snakemake", "beyond", "-s", ROOT / "Snakefile", "--dry-run"]
    command += ["--directory", "elsewhere", "--configfile", "examples/plugins.yaml"]
    shell = {**os.environ, "PWD": str(tmp_path)}
    done = subprocess.run(command, cwd=tmp_path, env=shell, capture_output=True, text=True)
    assert "my own copy" in done.stdout + done.stderr


def test_a_plugin_sees_the_same_samples_as_our_methods_and_cannot_change_them(tmp_path):
    source = (
        "import numpy as np\ndef select(x, candidates, rng):\n u = np.quantile(x, 0.9); x[:] = 0; return u"
    )
    tables = run(plugged(tmp_path, "selectors", source, applications={"series": ["nidd"]}))
    for name, column in {"errors": "value", "applications": "return_level"}.items():
        mine, ours = (
            tables[name].query(f"method == '{m}'")[column].tolist() for m in ("mine", "quantile_90")
        )
        assert mine and mine == pytest.approx(ours), name


@pytest.mark.parametrize(
    ("kind", "source"),
    [
        ("selectors", "def select(x, candidates, rng): return candidates[0]\n"),
        ("distributions", SAMPLE + QUANTILE),
    ],
)
def test_adding_or_editing_a_plugin_leaves_every_other_job_as_it_was(tmp_path, kind, source):
    change = {"methods": ["eqd"], "intervals": {"methods": ["eqd"], "distributions": ["gamma"]}}

    def chunks(bench):
        return {path for needs in bench.needs.values() for cells in needs for path in Plan([]).chunks(cells)}

    without = chunks(small_bench(**change))
    first, edited = (chunks(plugged(tmp_path, kind, text, **change)) for text in (source, source + "a = 1"))
    assert first & edited == without
    assert len(first) == len(edited) > len(without)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return 1 / 0", "'mine' raised ZeroDivisionError"),
        ("raise SystemExit(3)", "'mine' raised RuntimeError: it called exit(3)"),
        ("return None", "'mine' must return a finite threshold, not None"),
        ("return float('nan')", "'mine' must return a finite threshold, not nan"),
        ("return candidates", "'mine' must return a finite threshold, not array"),
        ("return x.max()", "which leaves fewer than 2 excesses"),
    ],
)
def test_a_selector_that_raises_or_returns_nonsense_is_counted_under_its_name(tmp_path, body, message):
    bench = plugged(tmp_path, "selectors", f"def select(x, candidates, rng): {body}")
    mine = rows(bench).query("method == 'mine'")
    assert set(mine["status"]) == {"failed"} and message in mine["reason"].iloc[0]


def test_a_selector_with_no_answer_at_all_is_reported_and_not_ranked(tmp_path):
    source = "def select(x, candidates, rng): return 1 / 0"
    tables = run(plugged(tmp_path, "selectors", source, intervals={"distributions": ["gamma"]}))
    mine = tables["ranking"].query("method == 'mine'")
    assert mine["mean_rank"].isna().all() and (mine["failure_percent"] == 100).all()
    assert set(tables["errors"]["best"]) == {"quantile_90"}
    assert (tables["coverage"]["failure_percent"] == 100).all()
    first, second = plugin_failures(tables["failures"], ["mine"])
    assert first.startswith("Plug-in 'mine' failed in 6 of 6 selections") and "2 of 2 intervals" in second


@pytest.mark.parametrize(
    ("kind", "source", "message"),
    [
        ("selectors", "def select(:", "loading it failed with SyntaxError"),
        ("selectors", "import no_such_package", "loading it failed with ModuleNotFoundError"),
        ("selectors", "def choose(x, candidates, rng): pass", "must define a function select"),
        ("selectors", "def select(x): pass", "must take .x, candidates, rng."),
        ("distributions", SAMPLE, "must define a function upper_quantile"),
        ("distributions", QUANTILE + "def sample(n, rng): return 1 / 0", "ZeroDivisionError"),
        ("distributions", QUANTILE + "def sample(n, rng): return rng.random(7)", "has 7 values, not 300"),
        ("distributions", QUANTILE + "def sample(n, rng): return [np.nan] * n", "must be finite"),
        ("distributions", QUANTILE + "def sample(n, rng): return np.ones(n)", "is constant"),
        ("distributions", QUANTILE + "def sample(n, rng): return np.random.rand(n)", "Draw from rng alone"),
        ("distributions", SAMPLE + "def upper_quantile(p): return p", "the level EXCEEDED"),
        ("distributions", SAMPLE + "def upper_quantile(p): return 'high'", "must be a finite number"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_by_name_before_any_job(tmp_path, kind, source, message):
    with pytest.raises(ValueError, match=rf"mine.*{message}"):
        plugged(tmp_path, kind, source)


def test_a_distribution_that_fails_later_stops_its_job_by_name(tmp_path):
    source = QUANTILE + "def sample(n, rng): return rng.exponential(size=min(n, 300))"
    designs = [{"n": n, "grids": ["50(5)95"]} for n in (300, 400)]
    with pytest.raises(PluginError, match=r"'mine'.*sample\(400, rng\) failed"):
        run(plugged(tmp_path, "distributions", source, designs=designs))


def test_a_missing_file_and_a_taken_name_are_refused(tmp_path):
    with pytest.raises(ValueError, match=r"plug-in 'mine': there is no file .*absent\.py"):
        small_bench(plugins={"selectors": {"mine": "absent.py"}})
    with pytest.raises(ValueError, match="plug-in 'eqd' has the name of one of ours"):
        plugged(tmp_path, "selectors", "", name="eqd")
    with pytest.raises(ValueError, match="plug-in 'all' has the name of one of ours"):
        plugged(tmp_path, "distributions", SAMPLE + QUANTILE, name="all")


def test_an_option_that_the_workflow_sets_is_refused_by_name():
    rule = {"file": "examples/square_root_rule.py", "options": {"method": "mle"}}
    with pytest.raises(ValueError, match=r"beyond.plugins.mine: 'method' cannot be among the options"):
        small_bench(plugins={"selectors": {"mine": rule}})


def test_a_selector_that_fails_only_on_resamples_is_reported(tmp_path):
    source = (
        "import itertools\nresamples = itertools.count()\n"
        "def select(x, candidates, rng):\n"
        " assert len(set(x)) == len(x) or next(resamples) % 4 == 0\n"
        " return candidates[0]"
    )
    bench = plugged(tmp_path, "selectors", source, intervals={"distributions": ["gamma"]})
    (line,) = plugin_warnings(run(bench), bench.settings["settings"])
    assert line.startswith("Plug-in 'mine' failed in 6 of 8 resamples of Algorithm 2")


@pytest.mark.parametrize(("scale", "warned"), [(1, False), (1.1, True), (0.9, True), (0.1, True)])
def test_a_distribution_whose_two_functions_disagree_is_reported(tmp_path, scale, warned):
    source = QUANTILE + f"def sample(n, rng): return rng.exponential({scale}, n)"
    bench = plugged(tmp_path, "distributions", source)
    lines = plugin_warnings(run(bench), bench.settings["settings"])
    assert [line.startswith("Plug-in 'mine'") and "upper_quantile(0.01)" in line for line in lines] == [
        True
    ] * warned


def test_an_estimator_is_ranked_and_its_intervals_are_counted(tmp_path):
    source = (
        "import numpy as np\nfrom scipy import stats\n"
        "def estimate(x, probabilities, confidence_level, rng):\n"
        " truth = stats.lognorm(1).isf(probabilities)\n"
        " return truth + 0.01, truth - 1, truth + confidence_level"
    )
    tables = run(plugged(tmp_path, "estimators", source))
    assert tables["ranking"]["method"][0] == "mine"
    assert tables["errors"].query("method == 'mine'")["value"].tolist() == pytest.approx([0.01] * 6)
    found = tables["coverage"][["method", "coverage_percent", "median_width"]].to_numpy().tolist()
    assert found == [["mine", 100, 1.95]] * 3


@pytest.mark.parametrize("answer", ["1 / 0", "[1, 2]", "p * float('nan')", "p, p + 1, p", "'high'"])
def test_an_estimator_that_raises_or_returns_nonsense_is_counted(tmp_path, answer):
    tables = run(
        plugged(tmp_path, "estimators", f"def estimate(x, p, confidence_level, rng): return {answer}")
    )
    assert plugin_failures(tables["failures"], ["mine"])[0].startswith("Plug-in 'mine' failed in 6 of 6")
