import io
import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

from tailcut.cli import main
from tailcut.covariates import fit_regression, shape_path


@pytest.fixture(scope="module")
def waves():
    rng = np.random.default_rng(0)
    year, wind = rng.integers(1980, 2021, 1500), rng.gamma(4, 2, 1500)
    height = 2 + 0.2 * wind + np.exp(0.02 * (year - 2000)) * rng.exponential(size=1500)
    return pd.DataFrame({"year": year, "wind": wind, "height": height}).round(4)


@pytest.fixture
def regress(waves):
    def run(arguments, *more, table=waves):
        command = ["regress", "-", "--column", "height", *arguments.split(), *more]
        return CliRunner().invoke(main, command, input=table.to_csv(index=False))

    return run


def test_json_holds_the_librarys_numbers(regress, waves):
    options = "--method expectile -k 300 --shape-covariate none --at 2010,8 --at 1990,5 --probabilities 0.005"
    answer = json.loads(regress(f"--covariate year --covariate 2 {options} --json").stdout)
    fit = fit_regression(
        waves["height"], waves[["year", "wind"]], "expectile", n_excesses=300, shape_covariates=[]
    )
    pd.testing.assert_frame_equal(pd.DataFrame(answer["coefficients"]), fit.coefficients)
    pd.testing.assert_frame_equal(
        pd.DataFrame(answer["quantiles"]), fit.quantiles([[2010, 8], [1990, 5]], 0.005)
    )
    assert answer["threshold"]["coefficients"] == pytest.approx(fit.threshold.coefficients.to_dict())
    assert (answer["n"], answer["n_excesses"], answer["warnings"]) == (1500, 300, [])


def test_text_and_plot_with_a_missing_value(regress, waves, tmp_path):
    holed = waves.assign(wind=waves["wind"].mask(waves.index == 3))
    result = regress("--covariate wind --threshold 5 --plot", str(tmp_path / "fit.svg"), table=holed)
    above = (holed.dropna()["height"] > 5).sum()
    assert f"{above} of 1,499 values exceed the constant threshold" in result.stdout
    assert "Dropped 1 row" in result.stderr
    assert "<svg" in (tmp_path / "fit.svg").read_text()


def test_along_k_as_csv(regress, waves):
    table = pd.read_csv(
        io.StringIO(regress("--covariate wind --along-k --method quantile --at 8 --csv").stdout)
    )
    assert table["k"].tolist() == list(range(75, 1500, 75))
    expected = shape_path(waves["height"], waves["wind"], 8, methods="quantile").table
    np.testing.assert_allclose(table["shape"], expected["shape"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Missing option '--covariate'"),
        ("--covariate depth", "depth"),
        ("--covariate wind -k 50 --level 0.9", "give --n-excesses or --level, not both"),
        ("--covariate wind --threshold 5 --method quantile", "give --threshold or --method, not both"),
        ("--covariate wind --threshold 500", "too few excesses"),
        ("--covariate wind --covariate year --at 3", "each --at needs 2 numbers"),
        ("--covariate wind --shape-covariate year", "unknown covariate in shape_covariates 'year'"),
        ("--covariate wind --probabilities 99", "strictly between 0 and 1"),
        ("--covariate wind --plot fit.doc", "must end in one of"),
    ],
)
def test_mistakes_get_a_message(regress, arguments, message):
    result = regress(arguments)
    assert isinstance(result.exception, SystemExit) and message in result.stderr


def test_plots_draw_the_fitted_numbers(waves):
    fit = fit_regression(waves["height"], waves[["year", "wind"]])
    threshold, level = fit.plot(Figure().subplots(), covariate="wind", probabilities=0.01).lines
    at = {"year": waves["year"].median(), "wind": threshold.get_xdata()}
    np.testing.assert_allclose(threshold.get_ydata(), fit.threshold(at))
    np.testing.assert_allclose(level.get_ydata(), fit.quantiles(at, 0.01)["estimate"])

    path = shape_path(waves["height"], waves["wind"], [5, 9], n_excesses=[200, 400])
    drawn = {line.get_label(): line.get_ydata() for line in path.plot(Figure().subplots(), point=1).lines}
    np.testing.assert_allclose(
        drawn["expectile"], path.table.query("wind == 9 and method == 'expectile'")["shape"]
    )
