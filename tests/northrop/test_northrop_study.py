from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats

from tailcut.study.companions import laws
from tailcut.study.companions.findings import CANNOT, HOLDS, VERDICTS
from tailcut.study.companions.northrop import outputs, study_findings, tables, waves
from tailcut.study.companions.northrop.simulate import cell_of, simulate_study, values_of
from tailcut.study.companions.northrop.wave_findings import wave_findings

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def settings():
    files = [ROOT / "config.yaml", *ROOT.glob("workflow/*/northrop.yaml")]
    return next(
        found["northrop"] for found in (yaml.safe_load(f.read_text()) for f in files) if "northrop" in found
    )


@pytest.fixture(scope="module")
def rows(settings):
    return {
        study: simulate_study(study, range(1, 9), settings[study], 0) for study in ("priors", "strategies")
    }


@pytest.mark.parametrize("study", ["priors", "strategies"])
def test_a_replicate_does_not_depend_on_its_chunk(settings, rows, study):
    alone = simulate_study(study, [5], settings[study], 0)
    assert values_of(alone, replicate=5).tolist() == values_of(rows[study], replicate=5).tolist()
    assert not np.array_equal(
        values_of(simulate_study(study, [5], settings[study], 1), replicate=5), values_of(alone, replicate=5)
    )


def test_with_plenty_of_data_every_method_agrees_with_the_control(settings):
    design = settings["priors"] | {"size": 200_000, "periods": [100, 200], "shapes": [0.1], "rates": [0.5]}
    found = values_of(simulate_study("priors", [1], design, 0), replicate=1)
    assert found.shape == (6, 2)
    assert abs(found - found[0]).max() < 0.04


def hybrid_cdf(x):
    return 0.75 * np.clip(x, 0, 1) + 0.25 * stats.genpareto.cdf(x, 0.1, 1, 1 / 3)


@pytest.mark.parametrize(
    ("law", "cdf"), [("exponential", stats.expon.cdf), ("normal", stats.norm.cdf), ("hybrid", hybrid_cdf)]
)
def test_samples_and_true_medians_belong_to_the_law(law, cdf):
    assert stats.kstest(laws.draw(law, 20_000, np.random.default_rng(1)), cdf).pvalue > 0.01
    medians = tables.true_medians(law, {"per_year": 10, "periods": [100, 10_000]})
    assert cdf(medians) ** np.array([1000, 100_000]) == pytest.approx(0.5)


def test_the_best_strategy_is_the_single_threshold_of_greatest_weight(rows):
    best, lowest = (
        values_of(rows["strategies"], law="exponential", strategy=name) for name in ("best", "50%")
    )
    chosen = tables.weights_of(rows["strategies"], "exponential").argmax(axis=1) == 0
    assert 0 < chosen.sum() < chosen.size
    assert (best == lowest).all(axis=1).tolist() == chosen.tolist()


def test_failed_fits_are_counted_and_left_out_of_the_shares(settings):
    design = settings["priors"] | {"size": 100, "rates": [0.05], "shapes": [0.1]}
    found = simulate_study("priors", range(1, 21), design, 0)
    failed = (cell_of(found, method="flat")["status"] == "failed").sum()
    table = tables.deciles(found, design).query("method == 'flat' and period == 100")
    assert 0 < failed < 20
    assert set(table["failed"]) == {failed}
    assert table["share"].sum() == pytest.approx(1)


def test_a_verdict_follows_the_numbers(settings):
    def first_verdict(plug_in):
        rng, design = np.random.default_rng(1), settings["priors"] | {"periods": [100]}
        rows = pd.DataFrame(
            {"shape": shape, "rate": rate, "method": method, "replicate": i, "status": "ok", "values": value}
            for shape in design["shapes"]
            for rate in design["rates"]
            for method in ("plug_in", "flat", "jeffreys", "mdi", "mdi_0.6")
            for i, value in enumerate(rng.beta(plug_in, plug_in, (200, 1)))
        )
        return next(study_findings.prior_findings(rows, design)).verdict

    assert (first_verdict(0.3), first_verdict(3)) == ("holds", "does not hold")


@pytest.mark.parametrize("given", [(), ("gulf_of_mexico",)])
def test_outputs_say_what_they_skip(settings, rows, tmp_path, monkeypatch, given):
    path, drawn = tmp_path / "heights.csv", []
    pd.DataFrame({"height": np.random.default_rng(1).gamma(2, 1.5, 315)}).to_csv(path, index=False)
    monkeypatch.setattr(outputs, "save_figure", lambda _, png, *__, **___: drawn.append(png.stem))
    monkeypatch.setattr(study_findings, "_RESAMPLES", 5)
    monkeypatch.setattr("tailcut.study.measures._RESAMPLES", 50)
    rows = {study: found[found["replicate"] <= 1 + len(given)] for study, found in rows.items()}
    small = settings | {"waves": {"draws": 200}}
    outputs.write_outputs(
        rows["priors"], rows["strategies"], dict.fromkeys(given, path), small, 0, tmp_path, tmp_path
    )

    numbers = range(1, 16) if given else [3, 4, 5, 6, 9, 10, 11, 12]
    assert sorted(drawn) == sorted(f"figure_{number}" for number in numbers)
    findings, notes = pd.read_csv(tmp_path / "findings.csv"), (tmp_path / "notes.md").read_text()
    undone = findings["finding"][findings["verdict"] == CANNOT].str.partition(":")[0]
    assert set(findings["verdict"]) <= set(VERDICTS)
    assert set(undone) == ({"North Sea"} if given else {"North Sea", "Gulf of Mexico"})
    assert ("no data for the North Sea." if given else "Figures 1, 2, 7, 8, 13, 14, 15 were skipped") in notes


def test_a_file_of_the_wrong_length_is_refused(tmp_path):
    (tmp_path / "short.csv").write_text("height\n" + "\n".join(map(str, range(50))))
    with pytest.raises(ValueError, match="has 50 values, but the North Sea data have 628"):
        waves.analyse_site("north_sea", str(tmp_path / "short.csv"), 100, 0)


def test_the_papers_figures_for_the_gulf_are_matched(shared):
    site = waves.analyse_site(waves.GULF, str(shared / "data" / "gulf_of_mexico.csv"), 3000, 0)
    quoted = [f for f in wave_findings({waves.GULF: site}) if "56.7" in f.finding or "0.20" in f.finding]
    assert [finding.verdict for finding in quoted] == [HOLDS, HOLDS]
