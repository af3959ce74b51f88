import hashlib
import re
import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pandas as pd
import pytest
import rdata
from scipy import stats
from study_tools import build

from tailcut.study.engine.findings import judge
from tailcut.study.northrop import wave_data, waves
from tailcut.study.northrop.study import WAVES

NO_PATHS = dict.fromkeys(wave_data.SITES)


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A server of `tmp_path` on the loopback interface, with its `url`."""
    monkeypatch.setenv("no_proxy", "*")
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as running:
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        running.url = f"http://127.0.0.1:{running.server_port}"
        yield running
        running.shutdown()


@pytest.fixture
def served(tmp_path, monkeypatch):
    """Made-up heights as R files, whose sums stand in for the pinned ones."""
    heights = {}
    for site, (name, size, _) in wave_data.SITES.items():
        heights[site], path = np.random.default_rng(size).gamma(2, 1.5, size), tmp_path / f"{name}.rda"
        rdata.write_rda(path, {name: heights[site]})
        monkeypatch.setitem(
            wave_data.SITES, site, (name, size, hashlib.sha256(path.read_bytes()).hexdigest())
        )
    return heights


def test_the_files_are_downloaded_and_read(server, served):
    assert wave_data.obstacle(NO_PATHS, server.url) == ""
    for site, x in served.items():
        assert wave_data.heights(site, None, server.url + "/").tolist() == x.tolist()


def test_a_file_that_is_altered_or_missing_is_an_obstacle(server, served, tmp_path):
    rdata.write_rda(tmp_path / "gom.rda", {"gom": served["gulf_of_mexico"] + 1})
    assert "gom.rda: the SHA-256 sum differs" in wave_data.obstacle(NO_PATHS, server.url)
    (tmp_path / "ns.rda").unlink()
    assert "could not download ns.rda" in wave_data.obstacle(NO_PATHS, server.url)
    assert "neither a path nor a url" in wave_data.obstacle(NO_PATHS, None)


def test_a_server_that_never_answers_is_an_obstacle(server, monkeypatch):
    monkeypatch.setattr(wave_data, "_TIMEOUT_SECONDS", 0.05)
    server.shutdown()
    assert "timed out" in wave_data.obstacle(NO_PATHS, server.url)


def test_paths_need_no_network(served, tmp_path):
    pd.DataFrame({"height": served["gulf_of_mexico"]}).to_csv(tmp_path / "gulf.csv", index=False)
    for site, name in {"north_sea": "ns.rda", "gulf_of_mexico": "gulf.csv"}.items():
        assert wave_data.heights(site, tmp_path / name, None) == pytest.approx(served[site])
    with pytest.raises(ValueError, match="has 315 values, but this site has 628"):
        wave_data.heights("north_sea", tmp_path / "gulf.csv", None)


def test_the_real_files_pass_their_sums_and_bear_out_the_paper(server, shared, tmp_path):
    sites = {}
    for site, (name, _, _) in wave_data.SITES.items():
        (tmp_path / f"{name}.rda").symlink_to(shared / "data" / f"{name}.rda")
        x = wave_data.heights(site, None, server.url)
        assert x == pytest.approx(pd.read_csv(shared / "data" / f"{site}.csv").iloc[:, 0].to_numpy())
        sites[site] = waves.analyse_site(site, x, 3000, 0)
    assert set(judge(WAVES.claims, sites)[0]["verdict"]) == {"holds"}


@pytest.fixture(scope="module")
def unlike_the_sea():
    """Heights whose tail is heavy, and starts late."""
    rng = np.random.default_rng(0)
    x = np.append(rng.uniform(9, 10, 270), 10 + 5 * rng.pareto(1, 45))
    return {site: waves.analyse_site(site, x, 200, 0) for site in wave_data.SITES}


def test_each_claim_can_fail(unlike_the_sea):
    assert set(judge(WAVES.claims, unlike_the_sea)[0]["verdict"]) <= {"does not hold", "partly holds"}


def test_predictions_solve_the_papers_equations(unlike_the_sea):
    site = unlike_the_sea["gulf_of_mexico"]
    row = (
        waves.prediction_table(site)
        .query("prior == 'mdi' and strategy == 'single' and percent == 90")
        .iloc[0]
    )
    draws = site.posterior(90)

    def chance(level, years):
        passes = draws.rate * stats.genpareto.sf(level, draws.shape, draws.threshold, draws.scale)
        return np.mean((1 - passes) ** (3 * years))

    assert chance(row["median_1000"], 1000) == pytest.approx(0.5, rel=1e-4)
    assert 1 - chance(row["return_level_1000"], 1) == pytest.approx(1 / 1000, rel=1e-3)


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
def test_the_heights_are_downloaded_or_else_carried_over(server, served, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda _, path, **__: path.write_text("drawn"))
    monkeypatch.setattr("tailcut.study.engine.measures._RESAMPLES", 50)
    change = {"replicates": 2, "minkah": {"laws": ["burr"], "sizes": [300], "percents": [40, 70]}}
    change["northrop"] = {"waves": {"url": server.url, "draws": 100}, "strategies": {"periods": [100, 200]}}
    run = tmp_path / "run"
    build(run, change, "companions")
    report, files = run / "results/companions/REPORT.md", [run / path for path in WAVES.files()]
    made = [path.stat().st_mtime_ns for path in files]
    assert "carried over" not in report.read_text().lower()
    assert all((report.parent / link).is_file() for link in re.findall(r"\]\((.*?)\)", report.read_text()))

    shutil.rmtree(next(run.glob("results/chunks/outputs/northrop_waves-*")))
    (tmp_path / "ns.rda").unlink()
    build(run, change, "companions")
    assert "Warning: the wave study is skipped" in capsys.readouterr().err
    assert [path.stat().st_mtime_ns for path in files] == made
    assert "wave heights (carried over)" in report.read_text()
