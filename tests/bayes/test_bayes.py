import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from northrop_twins import grid_posterior, log_posterior, ratio_of_uniforms
from scipy import integrate, stats

import tailcut
from tailcut import SelectionError, bayes, datasets, plots
from tailcut.candidates import DEFAULT_LEVELS
from tailcut.plots.style import new_figure

PRIORS = ["mdi", "flat", "jeffreys", "cauchy"]
NIDD = datasets.nidd()
PERIODS = [100, 1000, 10_000]


@pytest.fixture(scope="module")
def average():
    return bayes.average_thresholds(NIDD, years=35, quantiles=[0, 0.3, 0.6, 0.8], n_draws=2000)


@pytest.fixture
def gulf(shared):
    return pd.read_csv(shared / "data" / "gulf_of_mexico.csv")["hs_m"]


def plain_cdf(one, level, count):
    survival = one.rate * stats.genpareto.sf(level, one.shape, one.threshold, one.scale)
    return np.mean((1 - survival) ** count)


@pytest.mark.parametrize("prior", ["mdi", "flat", "cauchy"])
def test_draws_follow_those_of_an_independent_exact_sampler(prior):
    ours = bayes.sample_posterior(NIDD, 100, prior=prior, n_draws=50_000)
    scale, shape = ratio_of_uniforms(ours.excesses, prior, 17)
    for mix in (0, 0.5, 1):
        pair = (mix * np.log(a) + (1 - mix) * b for a, b in ((ours.scale, ours.shape), (scale, shape)))
        assert stats.ks_2samp(*pair, method="asymp").statistic < 0.008


@pytest.mark.parametrize("prior", PRIORS)
@pytest.mark.parametrize("shape", [-0.7, 0.5])
def test_moments_match_a_plain_grid(prior, shape):
    y = stats.genpareto.rvs(shape, size=30, random_state=1)
    ours = bayes.sample_posterior(y, 0, prior=prior, n_draws=50_000)
    scales, shapes, weights = grid_posterior(y, prior, 300)
    for drawn, gridded in ((ours.shape, shapes), (np.log(ours.scale), np.log(scales))):
        mean = np.sum(weights * gridded)
        deviation = np.sqrt(np.sum(weights * (gridded - mean) ** 2))
        assert drawn.mean() == pytest.approx(mean, abs=0.005 * deviation)
        assert drawn.std() == pytest.approx(deviation, rel=0.005)


def test_a_large_samples_posterior_is_the_normal_law_of_its_fit():
    x = stats.genpareto.rvs(0.2, size=200_000, random_state=1)
    ours, fit = bayes.sample_posterior(x, 0.5), tailcut.fit_gpd(x, 0.5)
    assert ours.shape.mean() == pytest.approx(fit.shape, abs=0.02 * fit.shape_se)
    assert np.cov(ours.scale, ours.shape) == pytest.approx(fit.covariance, rel=0.01)
    above = fit.n_excesses
    assert stats.kstest(ours.rate, stats.beta(above + 0.5, x.size - above + 0.5).cdf).pvalue > 0.01


@given(
    shape=st.floats(-1.5, 3),
    size=st.integers(5, 300),
    prior=st.sampled_from(PRIORS),
    unit=st.sampled_from([1e-30, 1e30]),
)
def test_draws_lie_in_the_support_and_scale_with_the_unit(shape, size, prior, unit):
    y = tailcut.gpd.sample(size, 1.0, shape, size)
    one, other = (bayes.sample_posterior(x, 0, prior=prior, n_draws=300, years=10) for x in (y, y * unit))
    assert (one.scale > 0).all()
    assert (one.shape >= one.prior.lowest_shape).all()
    assert (1 + one.shape * y.max() / one.scale > -1e-12).all()
    assert other.shape == pytest.approx(one.shape, abs=1e-6, rel=1e-6)
    assert other.maximum_quantile(50) / unit == pytest.approx(one.maximum_quantile(50), rel=1e-5)


@pytest.mark.parametrize("prior", PRIORS)
def test_the_log_density_is_the_papers(prior):
    one, scale, shape = (
        bayes.sample_posterior(NIDD, 100, prior=prior),
        np.array([40.0, 60]),
        np.array([0.3, -0.1]),
    )
    expected = log_posterior(one.excesses, scale, shape, prior) - np.log(scale)
    assert np.diff(one.log_density(scale, shape)) == pytest.approx(np.diff(expected))
    assert one.log_density([-1, 10], [0.1, -0.4]).tolist() == [-np.inf, -np.inf]


@pytest.mark.parametrize(
    ("prior", "above", "chance"),
    [
        ("mdi", -1, 1),
        ("jeffreys", -0.5, 1),
        ("cauchy", -1, 1),
        ("mdi", 0.5, 0.41),
        ("cauchy", 0.229, 0.2),
        ("cauchy", 0.5, 0.1),
    ],
)
def test_priors_have_the_probabilities_of_section_3_3(prior, above, chance):
    found = integrate.quad(lambda shape: bayes.prior_density(shape, prior=prior), above, np.inf)[0]
    assert found == pytest.approx(chance, abs=1e-6 if chance == 1 else 0.005)


def test_predictions_are_equations_10_17_and_18(average):
    singles = [plain_cdf(one, 500, 440) for one in average.posteriors]
    assert [one.maximum_cdf(500, period=100) for one in average.posteriors] == pytest.approx(singles)
    assert average.maximum_cdf(500, period=100) == pytest.approx(average.weights @ singles)
    for level, count, chance in (
        (average.return_level(100), 4.4, 0.99),
        (average.return_level(2), 4.4, 0.5),
        (average.maximum_quantile(100, probability=0.9), 440, 0.9),
        (average.level_exceeded(1e-3), 1, 0.999),
    ):
        assert average.weights @ [
            plain_cdf(one, level, count) for one in average.posteriors
        ] == pytest.approx(chance, abs=1e-9)


def test_the_predictive_maximum_is_that_of_simulated_futures():
    one, rng = bayes.sample_posterior(NIDD, 80, years=35), np.random.default_rng(1)
    counts = rng.binomial(88, one.rate)
    maxima = stats.genpareto.ppf(rng.random(counts.size) ** (1 / counts), one.shape, 80, one.scale)
    assert stats.kstest(maxima[:2000], lambda z: one.maximum_cdf(z, period=20)).pvalue > 0.01


def test_below_its_threshold_a_model_follows_the_sample():
    one = bayes.sample_posterior(NIDD, 150, years=154)
    assert one.maximum_cdf([0, 80, 120], period=1) == pytest.approx(
        [0, np.mean(NIDD <= 80), np.mean(NIDD <= 120)], abs=0.005
    )
    assert one.maximum_cdf(150 - 1e-9, period=3) == pytest.approx(one.maximum_cdf(150, period=3))
    assert one.level_exceeded(0.5) == pytest.approx(np.median(NIDD), rel=0.01)
    assert np.median(one.levels(0.5)) == pytest.approx(np.median(NIDD), rel=0.01)


def test_the_average_has_the_selectors_weights(average):
    choice = tailcut.select_threshold(NIDD, "northrop", quantiles=average.levels)
    names = ["threshold", "level", "n_excesses", "score", "weight"]
    pd.testing.assert_frame_equal(average.table[names], choice.diagnostics[names])
    assert average.best.threshold == choice.threshold
    assert average.draws.groupby("threshold")["weight"].sum().to_numpy() == pytest.approx(average.weights)


def test_unscored_thresholds_are_left_out_of_the_average():
    found = bayes.average_thresholds(NIDD, candidates=[70, 70, 90, 120, 300], validation=100, n_draws=10)
    assert (found.thresholds.tolist(), found.validation) == ([70, 90], 100)


def test_a_seed_fixes_the_draws():
    first, again, other = (bayes.sample_posterior(NIDD, 80, n_draws=50, rng=seed).shape for seed in (3, 3, 4))
    assert first.tolist() == again.tolist() != other.tolist()


def test_gulf_of_mexico_medians_match_threshr(shared, gulf):
    theirs = pd.read_csv(shared / "reference" / "northrop_gulf_of_mexico.csv").query(
        "validation_percent == 95"
    )
    ours = np.array(
        [one.maximum_quantile(PERIODS) for one in bayes.average_thresholds(gulf, years=105).posteriors]
    )
    assert ours == pytest.approx(theirs[[f"median_{n}" for n in PERIODS]].to_numpy(), rel=0.03)


def test_gulf_of_mexico_averaged_medians_match_threshr(gulf):
    found = bayes.average_thresholds(gulf, years=105, quantiles=DEFAULT_LEVELS[:18])
    assert found.maximum_quantile(PERIODS) == pytest.approx([15.13, 21.82, 29.75], rel=0.03)


def test_averaged_return_levels_are_percentiles_of_the_mixed_posterior():
    options = {"years": 35, "quantiles": [0, 0.3, 0.5, 0.7], "prior": "cauchy"}
    result = tailcut.return_levels(
        NIDD, [1, 10, 100], uncertainty="averaged", confidence_level=0.9, **options
    )
    average = bayes.average_thresholds(NIDD, rng=2, **options)
    draws = average.draws
    for row in result.table[1:].itertuples():
        levels = stats.genpareto.isf(
            row.probability / draws["rate"], draws["shape"], draws["threshold"], draws["scale"]
        )
        shares = [draws["weight"][levels <= limit].sum() for limit in (row.lower, row.estimate, row.upper)]
        assert shares == pytest.approx([0.05, 0.5, 0.95], abs=0.005)
        assert row.predictive == pytest.approx(average.return_level(row.period), rel=0.005)
    assert np.isnan(result.table["predictive"][0])
    shares = result.replicates["threshold"].value_counts(normalize=True).sort_index()
    assert shares.to_numpy() == pytest.approx(average.weights, abs=1e-4)


def test_averaged_levels_without_years_predict_one_observation():
    result = tailcut.return_levels(NIDD, probabilities=[1e-3], uncertainty="averaged", n_draws=500)
    draws, level = result.replicates, result.table["predictive"][0]
    chance = draws["rate"] * stats.genpareto.sf(level, draws["shape"], draws["threshold"], draws["scale"])
    assert len(draws) == 500
    assert chance.mean() == pytest.approx(1e-3, rel=0.05)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda _: bayes.sample_posterior([], 0), ValueError, "x is empty"),
        (lambda _: bayes.sample_posterior([2.0] * 9, 0), ValueError, "x is constant"),
        (lambda _: bayes.average_thresholds([*NIDD, np.nan]), ValueError, "x must be finite"),
        (lambda _: bayes.sample_posterior(NIDD, 300), SelectionError, "at least 5 excesses"),
        (lambda _: bayes.sample_posterior([1, 2, 3, 4, 5, 5], 0, prior="flat"), SelectionError, "improper"),
        (lambda _: bayes.sample_posterior(NIDD, 70, years=-1), ValueError, "years must be positive"),
        (lambda _: bayes.average_thresholds(NIDD, n_draws=0), ValueError, "n_draws must be at least 1"),
        (lambda _: bayes.sample_posterior(NIDD, 70).return_level(100), ValueError, "give years="),
        (lambda one: one.return_level([1, 10]), ValueError, "period above 1 year"),
        (lambda one: one.maximum_quantile(-5), ValueError, "period must be positive"),
        (lambda one: one.maximum_quantile(5, probability=1), ValueError, "strictly between 0 and 1"),
        (lambda one: one.maximum_cdf("high", period=5), ValueError, "level must be numeric"),
        (lambda one: one.best.levels([2]), ValueError, "strictly between 0 and 1"),
        (
            lambda _: tailcut.return_levels(NIDD, years=35, uncertainty="averaged", n_draw=5),
            ValueError,
            "did you mean 'n_draws'",
        ),
    ],
)
def test_bad_input_is_named(average, call, error, words):
    with pytest.raises(error, match=words):
        call(average)


def test_plots_draw_the_results_own_numbers(average):
    with new_figure(2, 2) as (_, axes):
        weights = average.plot(axes[0, 0]).lines[0]
        dots = average.best.plot(axes[0, 1]).lines[0]
        medians = plots.prediction_plot(average, [50], ax=axes[1, 0]).lines[0]
        curves = plots.maximum_plot(average, 50, ax=axes[1, 1]).lines
    assert weights.get_ydata().tolist() == average.weights.tolist()
    assert dots.get_ydata().tolist() == average.best.shape.tolist()
    assert medians.get_ydata().tolist() == [one.maximum_quantile(50) for one in average.posteriors]
    assert curves[-1].get_ydata() == pytest.approx(
        average.weights @ [line.get_ydata() for line in curves[:-1]]
    )
