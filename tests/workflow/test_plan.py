"""What a config asks for, what it refuses, and which chunks a change makes stale. No job runs here."""

import re
import shutil

import pandas as pd
import pytest
import yaml
from workflow_tools import ROOT, load_config

from tailcut import _fingerprint
from tailcut.study.config import runs
from tailcut.study.plan import Plan


@pytest.fixture(scope="module")
def plan():
    return Plan(load_config())


def stale(before, after):
    """The methods, or "samples", of which `after` needs a chunk that `before` has not made."""
    return {after.jobs[path].task.get("method", "samples") for path in after.jobs.keys() - before.jobs.keys()}


def everything(plan):
    return {job.task.get("method", "samples") for job in plan.jobs.values()}


def test_the_default_computes_every_published_cell_once(plan):
    published = pd.read_csv(next((ROOT / "src").rglob("published.csv")), dtype=str)
    cells = [tuple(cell) for task in plan.batches.values() for cell in task["cells"]]
    assert len(cells) == len(set(cells))
    assert set(published[["scenario", "grid", "method"]].itertuples(index=False, name=None)) <= set(cells)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"replicate": 3}, "unknown key 'replicate' (did you mean 'replicates'?)"),
        ({"replicates": 0}, "replicates: 0 is less than"),
        ({"replicates": 20.0}, "replicates: 20.0 is not of type"),
        ({"stream": "frsh"}, "stream: 'frsh' is not one of"),
        ({"targets": ["1/0n"]}, "targets.0"),
        ({"selections": {"headline": {"method": ["eqd"]}}}, "selections.headline: unknown key 'method'"),
        ({"selections": {"headline": {"methods": ["wadswort"]}}}, "did you mean 'wadsworth'"),
        ({"selections": {"headline": {"scenarios": ["case9"]}}}, "unknown scenario 'case9'"),
        ({"selections": {"headline": {"grids": ["0:95:5"]}}}, "cannot read the grid '0:95:5'"),
        ({"selections": {"nidd": {"grids": ["0(5)95 above mode"]}}}, "nidd has no known mode"),
        ({"methods": {"eqd": {"options": {"n_bootstrap": 5}}}}, "did you mean 'n_bootstraps'"),
        ({"methods": {"eqd": {"n_bootstraps": 5}}}, "methods.eqd: unknown key 'n_bootstraps'"),
        ({"methods": {"eqd": {"options": {"as_published": False}}}}, "methods.eqd: 'as_published' cannot be"),
        ({"beyond": {"intervals": {"confidence": 0.95}}}, "beyond.intervals.confidence: 0.95 is less than"),
        ({"methods": {"eqdd": {}}}, "unknown selector 'eqdd'"),
        ({"methods": {"eqd": {"exceptions": {"nid": {}}}}}, "unknown scenario 'nid'"),
        ({"methods": {"eqd": {"after": "wadsworth"}}}, "circle"),
        ({"intervals": {"coverage": {"algorithms": ["alg3"]}}}, "unknown algorithm 'alg3'"),
        ({"intervals": {"coverage": {"methods": ["eqd_observed"]}}}, "draws its own samples"),
        ({"intervals": {"more": {"scenarios": ["case4"], "algorithms": ["alg1"]}}}, "is in coverage too"),
    ],
)
def test_a_slip_is_refused_by_name(change, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        Plan(load_config(**change))


def test_nested_values_of_a_command_line_are_read_as_numbers():
    config = load_config(methods={"eqd": {"options": {"n_bootstraps": "50"}, "as_published": "false"}})
    assert config["methods"]["eqd"]["options"] == {"n_bootstraps": 50}
    assert config["methods"]["eqd"]["as_published"] is False


def test_other_studies_shrink_only_with_a_small_run():
    assert [runs({"replicates": asked}, 1000) for asked in (20, 500, 600)] == [20, 1000, 1000]


def test_a_setting_reruns_its_method_and_what_follows_from_it(plan):
    def after(**change):
        return stale(plan, Plan(load_config(**change)))

    assert after(methods={"eqd_B200": {"options": {"n_bootstraps": 201}}}) == {"eqd_B200"}
    assert after(algorithms={"alg2": {"n_resamples": 100}}) == {"alg2"}
    assert after(targets=["1/n"]) == set()
    assert after(selections={"mine": {"scenarios": ["case1"], "methods": ["eqd", "quantile"]}}) == {
        "quantile"
    }
    followers = {"wadsworth", "alg1", "alg1b", "alg1b_drawn_rate", "alg2"}
    assert after(methods={"eqd": {"options": {"n_quantiles": 400}}}) == {"eqd", *followers}
    assert after(seed=1) == after(stream="fresh") == everything(plan)


def test_raising_the_replicates_keeps_the_full_chunks_and_their_inputs():
    before, after = (Plan(load_config(replicates=n, chunk_size=50)) for n in (110, 160))
    lost = before.jobs.keys() - after.jobs.keys()
    assert {path.rsplit("/")[-1] for path in lost} == {"101-110.parquet", "1-110.parquet"}
    assert all(after.jobs[path] == job for path, job in before.jobs.items() if path not in lost)


def test_the_intervals_may_have_fewer_replicates():
    batches = Plan(load_config(stream="fresh", interval_replicates=100)).batches
    counts = {name: {part["replicates"] for part in batches[name]["parts"]} for name in batches}
    assert (counts["coverage"], counts["headline"], counts["nidd"]) == ({100}, {500}, {1})


@pytest.fixture
def plan_after_edit(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "src", tmp_path / "src", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(_fingerprint, "_SOURCE_ROOT", tmp_path / "src")

    def edited(additions):
        for name, text in additions.items():
            path = tmp_path / "src" / "tailcut" / name
            path.write_text(f"{path.read_text()}\n{text}\n")
        _fingerprint._parsed.cache_clear()
        return Plan(load_config())

    yield edited
    _fingerprint._parsed.cache_clear()


def test_an_edit_reruns_what_it_can_change(plan, plan_after_edit):
    harmless = {"plots/style.py": "X = 1", "study/measures.py": "X = 1", "selectors/eqd.py": "# A remark."}
    edited = plan_after_edit(harmless)
    assert stale(plan, edited) == set()
    assert edited.batches["headline"] != plan.batches["headline"]
    assert stale(plan, plan_after_edit({"selectors/northrop.py": "X = 1"})) == {"northrop"}
    assert stale(plan, plan_after_edit({"kernels/twister.py": "X = 1"})) == everything(plan)


def test_the_slurm_profile_names_real_rules_and_makes_a_few_hundred_jobs():
    profile = yaml.safe_load((ROOT / "profiles" / "slurm" / "config.yaml").read_text())
    text = "".join(path.read_text() for path in (ROOT / "workflow" / "rules").glob("*.smk"))
    assert set(profile["set-resources"]) <= set(re.findall(r"^rule (\w+):", text, flags=re.MULTILINE))
    sizes = dict(entry.split("=") for entry in profile["config"])
    assert 200 < len(Plan(load_config(**sizes)).jobs) < 500
