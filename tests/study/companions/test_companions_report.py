from pathlib import Path

import pandas as pd
import pytest
import yaml

from tailcut.study.companions import study
from tailcut.study.engine import writers
from tailcut.study.engine.declaration import Context
from tailcut.study.engine.findings import Check, Claim, judge
from tailcut.study.northrop.study import WAVES
from tailcut.study.words import CAPTIONS, FINDINGS, NOTES

SHIPPED = (Path(__file__).parents[3] / "config.yaml").read_text(encoding="utf-8")


def declared(key="seed", value=0):
    config = place = yaml.safe_load(SHIPPED)
    config["northrop"]["waves"]["url"] = None
    *parents, last = key.split(".")
    for parent in parents:
        place = place[parent]
    place[last] = value
    return next(study.declare(Context(config, yaml.safe_load(SHIPPED), [Path(__file__).parent]))).outputs[0]


def test_only_the_papers_designs_are_full_size():
    assert declared().settings["size"].startswith("Full size:")
    assert declared("minkah.chunk_size", 7).settings["size"].startswith("Full size:")
    assert "altered run of top_k:" in declared("top_k.runs", 20).settings["size"]
    assert (
        "altered run of northrop_coleman, northrop, minkah, top_k"
        in declared("replicates", 20).settings["size"]
    )


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("northrop_coleman.power.grids", ["50;60", "70;80"], "power.grids: they must differ"),
        ("northrop_coleman.power.grids", ["50;99.9"], "power.grids: 50;99.9 leaves under 5 of 500"),
        ("northrop_coleman.nidd.steps", [60], "nidd: each step must leave two thresholds"),
        ("northrop.strategies.laws.normal", [52, 90], "northrop.strategies: each fixed threshold"),
        ("northrop.waves.north_sea", "absent.csv", "northrop.waves.north_sea: there is no file"),
    ],
)
def test_a_design_that_cannot_run_is_refused_by_its_key(key, value, message):
    with pytest.raises(ValueError, match=message):
        declared(key, value)


def test_a_wave_file_without_numbers_is_refused_by_its_key(tmp_path):
    (tmp_path / "words.csv").write_text("height\nhigh\nlow\n")
    with pytest.raises(ValueError, match=r"northrop\.waves\.north_sea: "):
        declared("northrop.waves.north_sea", str(tmp_path / "words.csv"))


@pytest.mark.parametrize("part", study._PARTS)
def test_every_claim_cites_its_section_and_has_a_criterion_or_a_reason(part):
    for entry in part.words["claims"]:
        assert "Section" in entry["section"]
        assert ("check" in entry and "criterion" in entry) != ("lacking" in entry)


def test_the_report_counts_links_and_marks_what_is_carried_over(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    claims = [
        Claim("1", "k* is 65.", "it is.", lambda k: [Check("k", (k, 0), low=65)]),
        Claim("2", "Private."),
    ]
    captions = pd.DataFrame({"figure": ["spread", "figure_10", "figure_2"], "caption": "Shown."})
    files = {}
    for part in study._PARTS:
        for name, content in {FINDINGS: judge(claims, 65)[0], CAPTIONS: captions, NOTES: "Noted."}.items():
            files[part.table(name)] = Path("" if part is WAVES else "store", part.table(name))
            writers.write(content, files[part.table(name)])
    text = study.report(files, "Full size.")[study.REPORT]
    assert "| Top-k by change points | 1 | 0 | 0 | 0 | 0 | 0 | 1 |" in text
    assert "wave heights (carried over) | 1 |" in text
    assert text.count("**Carried over**") == 1
    assert r"**Holds.** k\* is 65. (1)" in text
    assert "[Figure 2](../../figures/companions/top_k/figure_2.png): Shown.\n- [Figure 10]" in text
    assert "[wave_weights.csv](northrop/wave_weights.csv)" in text
    del files[WAVES.table(FINDINGS)]
    assert "wave heights\n\n**Not run**" in study.report(files, "")[study.REPORT]
