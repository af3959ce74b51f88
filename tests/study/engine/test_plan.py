"""What a config asks for, what it refuses, and which chunks a change makes stale. No job runs here."""

import re
import shutil

import pandas as pd
import pytest
import yaml
from study_tools import ROOT, context_of, load_config, plan_of

from tailcut.study.engine import hashing
from tailcut.study.paper.design import Design


@pytest.fixture(scope="module")
def chunks():
    return chunks_of()


def chunks_of(**change):
    """The main study's chunks, each with what it computes."""
    plan = plan_of(**change)
    return {
        path: set(cells.settings.get("algorithms", cells.settings["methods"]))
        for name, output in plan.outputs.items()
        if name.startswith("summary_of_")
        for cells in output.needs["rows"]
        for path in plan.chunks(cells)
    }


def stale(before, after):
    """What `after` has to compute that `before` has not."""
    return set().union(*(after[path] for path in after.keys() - before.keys()))


def test_the_default_computes_every_published_cell_once():
    published, design = (
        pd.read_csv(next((ROOT / "src").rglob("published.csv")), dtype=str),
        Design(context_of()),
    )
    runs = [run for batch in (*design.selections, *design.intervals) for run in design.labelled(batch)]
    assert len(runs) == len(set(runs))
    assert set(published[["scenario", "grid", "method"]].itertuples(index=False, name=None)) <= set(runs)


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
        (
            {"methods": {"eqd": {"options": {"n_bootstraps": -5}}}},
            "methods.eqd.options: n_bootstraps must be",
        ),
        ({"methods": {"northrop": {"options": {"prior": "flt"}}}}, "methods.northrop.options: unknown prior"),
        (
            {"beyond": {"variants": {"v": {"selector": "tails", "options": {"baseline": 2}}}}},
            "beyond.variants.v: baseline must",
        ),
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
        plan_of(**change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"selections": {"headlin": None}},
            "selections.headlin: null drops no batch.*Did you mean 'headline'",
        ),
        (
            {"selections": {"large": {"grids": ["0.5(0.05)0.95"]}}},
            "ends at 0.95 percent. Grids are in percent",
        ),
        ({"selections": {"large": None}}, "^$"),
    ],
)
def test_what_ran_before_and_looks_like_a_slip_gets_a_warning(capsys, change, message):
    plan_of(**change)
    assert re.search(message, capsys.readouterr().err)


def test_nested_values_of_a_command_line_are_read_as_numbers():
    config = load_config(methods={"eqd": {"options": {"n_bootstraps": "50"}, "as_published": "false"}})
    assert config["methods"]["eqd"]["options"] == {"n_bootstraps": 50}
    assert config["methods"]["eqd"]["as_published"] is False


def test_other_studies_shrink_only_with_a_small_run():
    assert [context_of(replicates=asked).runs(1000) for asked in (20, 500, 600)] == [20, 1000, 1000]


def test_a_setting_reruns_its_method_and_what_follows_from_it(chunks):
    def after(**change):
        return stale(chunks, chunks_of(**change))

    assert after(methods={"eqd_B200": {"options": {"n_bootstraps": 201}}}) == {"eqd_B200"}
    assert after(algorithms={"alg2": {"n_resamples": 100}}) == {"alg2"}
    assert after(targets=["1/n"]) == set()
    assert after(selections={"mine": {"scenarios": ["case1"], "methods": ["eqd", "quantile"]}}) == {
        "quantile"
    }
    followers = {"wadsworth", "alg1", "alg1b", "alg1b_drawn_rate", "alg2"}
    assert after(methods={"eqd": {"options": {"n_quantiles": 400}}}) == {"eqd", *followers}
    assert after(seed=1) == after(stream="fresh") == stale({}, chunks)


def test_the_intervals_may_have_fewer_replicates():
    outputs = plan_of(interval_replicates=100).outputs
    for batch, count in {"coverage": 100, "headline": 500, "nidd": 1}.items():
        assert {cells.replicates for cells in outputs[f"summary_of_{batch}"].needs["rows"]} == {count}


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Adds text to files in a copy of the package, which is then the one that is hashed."""
    shutil.copytree(hashing.PACKAGE, tmp_path / "tailcut", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(hashing, "PACKAGE", tmp_path / "tailcut")

    def edited(additions):
        for name, text in additions.items():
            path = tmp_path / "tailcut" / name
            path.write_text(f"{path.read_text()}\n{text}\n")
        hashing._parsed.cache_clear()
        hashing._files.cache_clear()

    yield edited
    edited({})


def test_an_edit_reruns_what_it_can_change(chunks, edit):
    edit({"plots/style.py": "X = 1", "study/engine/measures.py": "X = 1", "selectors/eqd.py": "# A remark."})
    assert stale(chunks, chunks_of()) == set()
    edit({"selectors/danielsson2001.py": "X = 1"})
    assert stale(chunks, chunks_of()) == {"danielsson2001"}
    edit({"kernels/twister.py": "X = 1"})
    assert stale(chunks, chunks_of()) == stale({}, chunks)


def test_an_edit_to_a_data_file_reruns_what_reads_it(edit):
    def state():
        plan = plan_of()
        paths = {cells.name: list(plan.chunks(cells)) for cells in plan.cells if "answers" in cells.name}
        return paths | {name: plan.publication(name).inputs for name in ("results/tables/table_S.4.csv",)}

    def changed_by(name):
        before = state()
        edit({name: "1"})
        return {key for key, paths in state().items() if paths != before[key]} - {
            "results/tables/table_S.4.csv"
        }

    edit({})
    before = state()["results/tables/table_S.4.csv"]
    assert changed_by("study/paper/data/relative_times.csv") == set()
    assert state()["results/tables/table_S.4.csv"] != before
    assert changed_by("data/anderson_darling.csv") == {"beyond.answers.forward_stop"}
    chunks = chunks_of()
    edit({"data/nidd.csv": "70"})
    assert not any("/nidd." in path for path in chunks.keys() & chunks_of().keys())


def test_another_version_of_scipy_reruns_every_chunk(chunks, monkeypatch):
    upgraded = hashing.versions() | {"scipy": "99"}
    monkeypatch.setattr(hashing, "versions", lambda: upgraded)
    assert not chunks.keys() & chunks_of().keys()


def test_the_slurm_profile_names_real_rules_and_makes_a_few_hundred_jobs():
    profile = yaml.safe_load((ROOT / "profiles" / "slurm" / "config.yaml").read_text())
    text = "".join(path.read_text() for path in (ROOT / "workflow" / "rules").glob("*.smk"))
    assert set(profile.get("set-resources", {})) <= set(re.findall(r"^rule (\w+):", text, flags=re.MULTILINE))
    assert 200 < len(chunks_of(**dict(entry.split("=") for entry in profile["config"]))) < 500
