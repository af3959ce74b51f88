"""The experiments behind the causes that the report gives, each of which should bring back the print."""

import numpy as np
import pytest

import tailcut
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.paper import published

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")

REPLICATES = range(1, 501)
CASE_4 = SCENARIOS["case4"]


def eqd_then(method, name, replicate, above=-np.inf):
    """EQD's choice, and another method's from where EQD left the stream, or None if it fails."""
    stream = tailcut.RStream(replicate)
    x = SCENARIOS[name].sample(stream)
    first = tailcut.select_threshold(x[x > above], rng=stream, as_published=True)
    try:
        return first, tailcut.select_threshold(x[x > above], method, rng=stream, as_published=True)
    except tailcut.SelectionError:
        return first, None


def printed(table, method, measure, grid="0(5)95"):
    return {
        cell.target: text
        for (name, cell), text in published.printed_cells().items()
        if (name, *cell.run, cell.measure) == (table, "case4", grid, method, measure)
    }


def test_one_near_tie_accounts_for_wadsworths_quantiles_in_case_4():
    choices = {i: eqd_then("wadsworth", "case4", i)[1] for i in REPLICATES}
    best, rival = choices[171].diagnostics.nlargest(2, "score").itertuples()
    assert (best.level, rival.level) == pytest.approx((0.3, 0.9))
    assert best.score - rival.score < 0.02

    fits = {i: choice.fit for i, choice in choices.items() if choice}
    fits[171] = tailcut.fit_gpd(choices[171].x, rival.threshold)
    chances = np.array([1e-3, 1e-4, 1e-5])
    levels = [tailcut.gpd.return_level(chances, f.threshold, f.rate, f.scale, f.shape) for f in fits.values()]
    rmse = np.sqrt(np.mean((np.array(levels) - CASE_4.true_quantile(chances)) ** 2, axis=0))
    assert rmse == pytest.approx(
        [float(text) for text in printed("3", "wadsworth", "rmse").values()], rel=2e-3
    )


def test_one_value_at_the_mode_accounts_for_eqd_in_table_s20():
    x = CASE_4.sample(tailcut.RStream(203))
    assert 0 < CASE_4.mode - x[x <= CASE_4.mode].max() < 1e-6
    cuts = {i: CASE_4.mode - 1e-6 * (i == 203) for i in REPLICATES}
    errors = np.array([eqd_then("quantile", "case4", i, cut)[0].threshold - 1 for i, cut in cuts.items()])
    assert (
        f"{np.sqrt(np.mean(errors**2)):.3f}"
        == printed("S.20", "eqd", "rmse", "0(5)95 above mode")["threshold"]
    )


def test_a_higher_cut_accounts_for_wadsworth_in_table_s20():
    choices = [eqd_then("wadsworth", "case4", i, 0.519)[1] for i in REPLICATES]
    errors = np.array([choice.threshold - 1 for choice in choices if choice])
    ours = {"rmse": np.sqrt(np.mean(errors**2)), "bias": errors.mean(), "variance": errors.var(ddof=1)}
    errata = published.read_text_table(published.DATA / "errata.csv").query("published == 'NA'")
    theirs = dict(zip(errata["measure"], map(float, errata["authors_output"]), strict=True))
    assert ours == pytest.approx(theirs, abs=0.01)


@pytest.mark.parametrize("case", [5, 6, 7])
def test_noise_in_northrops_score_accounts_for_the_shares_of_wins_and_ties(case):
    rng, signs = np.random.default_rng(case), []
    for replicate in REPLICATES:
        eqd, northrop = eqd_then("northrop", f"case{case}", replicate)
        scores = northrop.diagnostics.dropna(subset="score")
        noisy = scores["score"].to_numpy() + rng.normal(0, 0.05, (20, len(scores)))
        chosen = scores["threshold"].to_numpy()[noisy.argmax(axis=1)]
        signs.append(np.sign(abs(eqd.threshold - 1) - abs(chosen - 1)))
    text = published.running_text()
    shares = text.loc[text["quantity"].str.startswith(f"Case {case}:"), "published"].astype(float)
    # The printed shares have standard errors of about 2.
    assert [100 * np.mean(np.array(signs) == sign) for sign in (-1, 0)] == pytest.approx(list(shares), abs=3)
