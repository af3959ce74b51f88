"""A user's program, written for commit 9b1057d. `answers.json` is what it printed there."""

import json
import warnings

from click.testing import CliRunner

import tailcut
from tailcut.cli import main


def answers():
    x = tailcut.datasets.nidd()
    choice = tailcut.select_threshold(x, quantiles=[0, 0.2, 0.4, 0.6], rng=tailcut.RStream(3))
    levels = tailcut.return_levels(x, periods=[10, 100], years=35, n_resamples=10, n_bootstraps=10, rng=2)
    flags = ["--years", "35", "--periods", "50", "--resamples", "10", "--bootstraps", "10", "--json"]
    printed = CliRunner().invoke(main, ["levels", str(tailcut.datasets.NIDD_FILE), *flags]).stdout
    return {
        "choice": [choice.threshold, choice.fit.scale, choice.fit.shape, choice.fit.n_excesses],
        "scores": choice.diagnostics["score"].round(3).tolist(),
        "fit": tailcut.fit_gpd(x, 70).shape,
        "levels": levels.table.to_dict("list"),
        "command": {key: json.loads(printed)[key] for key in ("n", "years", "levels")},
        "read": tailcut.read_data(tailcut.datasets.NIDD_FILE).sum(),
    }


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        print(json.dumps(answers(), indent=1))
