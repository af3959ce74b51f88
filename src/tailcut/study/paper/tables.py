"""The paper's tables of results, as data, and the tables that set its methods beside corrected ones."""

from tailcut.study.paper.layout import Line, Table, lines, nested

PAPER_BOOTSTRAPS = "200 x 200"
HEADLINE = ("2", "3", "7")

METHOD_NAMES = {
    "eqd": "EQD",
    "varty": "Varty",
    "wadsworth": "Wadsworth",
    "northrop": "Northrop",
    "danielsson2001": "Danielsson 2001",
    "danielsson2019": "Danielsson 2019",
    "danielsson2019_hill": "Danielsson 2019 (Hill)",
    "alg1": "Alg 1",
    "alg1b": "Alg 1b",
    "alg1b_drawn_rate": "Alg 1b (drawn rate)",
    "alg2": "Alg 2",
}


def data_label(scenario: str, grid: str) -> str:
    """A scenario as a reader sees it, with its grid unless that is the usual one."""
    usual = {"gaussian": "50(5)95", "gaussian_large": "50(0.5)95"}.get(scenario, "0(5)95")
    names = {"gaussian": "Gaussian n = 2000", "gaussian_large": "Gaussian n = 20000", "nidd": "Nidd"}
    name = names.get(scenario, scenario.replace("case", "Case "))
    return name if grid == usual else f"{name}, grid {grid}"


def _methods(*names: str) -> list[Line]:
    return lines("method", {name: METHOD_NAMES[name] for name in names})


def _cases(*numbers: int) -> list[Line]:
    return lines("scenario", {f"case{number}": f"Case {number}" for number in numbers})


def _grids(*labels: str) -> list[Line]:
    return lines("grid", {g: g.replace("(", " (").replace(")", ") ").replace(";", ", ") for g in labels})


_CASES = _cases(1, 2, 3, 4)
_MAIN = _methods("eqd", "wadsworth", "northrop")
_VARTY = _methods("eqd", "varty")
_DANIELSSON = _methods("danielsson2001", "danielsson2019")
_HILL = lines("method", {"danielsson2019": "As published", "danielsson2019_hill": "Hill's estimator"})
_J = lines("target", {"1/n": "0", "1/10n": "1", "1/100n": "2"})
_P = lines("target", {f"1/{k}n": f"1/{k}n" for k in ("", 3, 5, 10, 25, 50, 100, 200, 500)})
_ERRORS = lines("measure", {"rmse": "RMSE", "bias": "Bias", "variance": "Variance"})
_TIMES = lines(
    "measure",
    {"rmse": "RMSE", "relative_time": "Relative time", "published_time": "Relative time, published"},
)
_SMALL = {"scenario": "gaussian", "grid": "50(5)95"}
_LARGE = {"scenario": "gaussian_large", "grid": "50(0.5)95"}
_GAUSSIANS = [Line("n = 2000", _SMALL), Line("n = 20000", _LARGE)]
_CASE4 = {"scenario": "case4"}
_THRESHOLD = {"target": "threshold"}
_LEVEL = {"target": "level_percent", "measure": "median"}
_RMSE = {"measure": "rmse"}
_FAILED = Line("Failed (%)", _THRESHOLD | {"measure": "failure_percent"}, footnote=True)
_WADSWORTH_FAILED = Line("Wadsworth failed (%)", {**_FAILED.key, "method": "wadsworth"}, footnote=True)
_QUANTILES = "1/n, 1/10n and 1/100n quantiles (j = 0, 1, 2)"
_RATIO = "CI ratio is the mean of Algorithm 2's width over Algorithm 1's"


def _coverage_table(name: str, data: str, scenario: dict[str, str]) -> Table:
    """Tables 4 and 6. A row fixes the kind of measure, and a column its confidence level."""
    rows = [Line(METHOD_NAMES[m], {"method": m, "measure": "coverage_"}) for m in ("alg1", "alg1b", "alg2")]
    rows.append(Line("CI ratio", {"method": "alg2", "measure": "width_ratio_"}))
    columns = nested([Line(f"{c}% confidence", {"confidence": str(c)}) for c in (80, 95)], _J)
    title = f"Coverage of the {_QUANTILES}, {data}. {_RATIO}"
    return Table(name, title, ("j",), rows, columns, scenario)


def _long_coverage_table(name: str, data: str, scenario: dict[str, str]) -> Table:
    """Tables S.22 and S.23."""
    members = [Line(METHOD_NAMES[m], {"method": m, "measure": "coverage_"}) for m in ("alg1", "alg2")]
    members.append(Line("CI ratio", {"method": "alg2", "measure": "width_ratio_"}))
    rows = nested([Line(f"{c}%", {"confidence": str(c)}) for c in (50, 80, 95)], members)
    title = f"Coverage of the quantiles exceeded with probability p, {data}. {_RATIO}"
    return Table(name, title, ("Confidence", "p"), rows, _P, scenario)


def _by_case(name: str, what: str, measure: str, methods: list[Line], bold: bool = True) -> Table:
    """One measure of the quantiles in Cases 1-4, two cases to a panel."""
    title = f"{what} of the estimated {_QUANTILES}, Cases 1-4"
    columns = nested(_CASES, methods)
    return Table(name, title, ("j",), _J, columns, {"measure": measure}, groups_per_panel=2, bold=bold)


# fmt: off
_PAPER = [
    Table("2", "RMSE of the chosen threshold", ("Case",), _CASES, [*_MAIN, _WADSWORTH_FAILED],
          _THRESHOLD | _RMSE, bold=True),
    _by_case("3", "RMSE", "rmse", _MAIN),
    _coverage_table("4", "Case 4", _CASE4),
    Table("5", f"RMSE of the estimated {_QUANTILES}, Gaussian data", ("j",), [*_J, _FAILED],
          nested(_GAUSSIANS, _MAIN), _RMSE, bold=True),
    _coverage_table("6", "Gaussian data with n = 2000", _SMALL),
    Table("7", "Thresholds chosen for the River Nidd, with their levels. A grid is start (step) end",
          ("Grid (% quantile)",),
          _grids("0(1)93", "0(1)90", "0(1)80", "0(20)80", "0(30)90", "0(25)75", "0;10;40;70"),
          [line for method in _MAIN for line in (
              method,
              Line(f"{method.label} level (%)", {**method.key, **_LEVEL}, joined="{} ({}%)"))],
          _THRESHOLD | {"scenario": "nidd", "measure": "estimate"}),
    Table("S.1", "The thresholds chosen by EQD and by Varty's method", ("Case",), _CASES,
          nested(_VARTY, _ERRORS), _THRESHOLD, bold=True),
    _by_case("S.2", "RMSE", "rmse", _VARTY),
    Table("S.3", f"Bias and variance of the estimated {_QUANTILES}, Cases 1-4", ("Measure", "j"),
          nested(_ERRORS[1:], _J), nested(_CASES, _VARTY), groups_per_panel=2, bold=True,
          divisor_n=[case.key for case in _CASES[:3]]),
    Table("S.4", "EQD's threshold in Case 1, by the number of bootstraps B", ("B",), _TIMES,
          lines("method", {f"eqd_B{b}": str(b) for b in (200, 400, 1000)} | {"eqd": "100 (default)"}),
          _THRESHOLD | {"scenario": "case1"}),
    Table("S.5", "EQD's threshold in Case 1, by the number of quantiles m", ("c",), _TIMES,
          [*(Line(c, {"method": f"eqd_m{c}{size}"}, group)
             for size, group in (("n", "m = c n"), ("nu", "m = c n_u")) for c in ("0.5", "1", "2", "10")),
           Line("m = 500 (default)", {"method": "eqd"})],
          _THRESHOLD | {"scenario": "case1"}),
    Table("S.6", "EQD's threshold, calibrated on each resample (proposed) or on the sample (adjusted)",
          ("Case",), _CASES,
          nested(lines("method", {"eqd": "Proposed", "eqd_observed": "Adjusted"}), _ERRORS), _THRESHOLD),
    Table("S.7", "EQD's threshold with and without bootstraps", ("Method",),
          lines("method", {"eqd": "Original", "eqd_no_bootstrap": "No bootstraps"}),
          nested(_cases(0, 1, 2, 3, 4), _ERRORS), _THRESHOLD, groups_per_panel=3),
    Table("S.8", f"RMSE of EQD's {_QUANTILES}, with and without bootstraps, Gaussian data", ("j",), _J,
          lines("method", {"eqd": "Original", "eqd_no_bootstrap": "No bootstraps"}), _SMALL | _RMSE),
    Table("S.9", "The thresholds chosen by five methods", ("Case",), _CASES,
          [*nested(_MAIN + _DANIELSSON, _ERRORS), _WADSWORTH_FAILED], _THRESHOLD, groups_per_panel=3),
    _by_case("S.10", "Bias", "bias", _MAIN),
    _by_case("S.11", "Variance", "variance", _MAIN),
    _by_case("S.12", "RMSE", "rmse", _DANIELSSON, bold=False),
    Table("S.13", f"The estimated {_QUANTILES}, Gaussian data with n = 2000", ("j",), _J,
          nested(_MAIN + _DANIELSSON, _ERRORS), _SMALL, groups_per_panel=3, divisor_n=[_SMALL]),
    Table("S.14", f"The estimated {_QUANTILES}, Gaussian data with n = 20000", ("j",), _J,
          nested(_MAIN, _ERRORS), _LARGE, divisor_n=[_LARGE]),
    Table("S.15", "The level (%) of the chosen threshold, Gaussian data: quantiles over replicates",
          ("Quantile",), lines("measure", {"median": "50%", "lower_2.5": "2.5%", "upper_97.5": "97.5%"}),
          nested(_GAUSSIANS, _MAIN), {"target": "level_percent"}),
    Table("S.16", "The chosen threshold in Case 0", ("Measure",), [*_ERRORS, _FAILED], _MAIN,
          _THRESHOLD | {"scenario": "case0"}, bold=True),
    Table("S.17", "RMSE of the chosen threshold, Cases 5-7", ("Method",), _methods("eqd", "northrop"),
          _cases(5, 6, 7), _THRESHOLD | _RMSE, bold=True),
    Table("S.18", "RMSE of the chosen threshold in Case 8, on two grids", ("Grid (% quantile)",),
          _grids("0(5)95", "0(0.5)95"), _MAIN, _THRESHOLD | _RMSE | {"scenario": "case8"}, bold=True),
    Table("S.19", f"RMSE of the estimated {_QUANTILES} in Case 8, on two grids", ("j",), _J,
          nested(_grids("0(5)95", "0(0.5)95"), _MAIN), _RMSE | {"scenario": "case8"}, bold=True),
    Table("S.20", "The chosen threshold, with candidates across the sample or only above the mode",
          ("Case", "Grid"),
          nested(_cases(1, 4), lines("grid", {"0(5)95": "Original", "0(5)95 above mode": "Above mode"})),
          nested(_MAIN, _ERRORS), _THRESHOLD),
    Table("S.21", f"RMSE of the estimated {_QUANTILES}, Gaussian data, with candidates above the median "
          "(original) or across the sample", ("j",), _J,
          nested(_methods("eqd", "northrop"), lines("grid", {"50(5)95": "Original", "0(5)95": "Whole data"})),
          _RMSE | {"scenario": "gaussian"}),
    _long_coverage_table("S.22", "Case 4", _CASE4),
    _long_coverage_table("S.23", "Gaussian data with n = 2000", _SMALL),
]

_CORRECTED = [
    Table("C.1", "Danielsson 2019's threshold, with one term of Hill's sum (as published) and with all of it",
          ("Case",), _CASES, nested(_HILL, _ERRORS), _THRESHOLD),
    Table("C.2", f"RMSE of Danielsson 2019's {_QUANTILES}, as published and with Hill's estimator",
          ("j",), _J,
          nested([*_CASES, Line("Gaussian, n = 2000", _SMALL), Line("Gaussian, n = 20000", _LARGE)], _HILL),
          _RMSE, groups_per_panel=2),
    Table("C.3", f"Coverage of the {_QUANTILES} by Algorithm 1b, with the sample's exceedance rate "
          "(as published) and with the drawn one", ("Data", "j"),
          nested([Line("Case 4", _CASE4), Line("Gaussian", _SMALL)], [
              Line(f"{label}, {kind}", {"method": method, "measure": measure})
              for kind, measure in (("coverage", "coverage_"), ("width over Alg 1's", "width_ratio_"))
              for method, label in (("alg1b", "As published"), ("alg1b_drawn_rate", "Drawn rate"))]),
          nested([Line(f"{c}% confidence", {"confidence": str(c)}) for c in (80, 95)], _J)),
    Table("C.4", f"The estimated {_QUANTILES}, Gaussian data with n = 20000: Danielsson's methods, which "
          "Table S.14 lacks, beside EQD", ("j",), _J,
          nested(_methods("eqd", "danielsson2001", "danielsson2019", "danielsson2019_hill"), _ERRORS), _LARGE,
          groups_per_panel=2, divisor_n=[_LARGE]),
]
# fmt: on

PAPER_TABLES = {table.name: table for table in _PAPER}
CORRECTED_TABLES = {table.name: table for table in _CORRECTED}
TABLES = PAPER_TABLES | CORRECTED_TABLES


def merge_rows(whole: str, part: str) -> str:
    """A CSV whose rows begin with a table's name, with those of the part's tables replaced by the part's."""
    header, *new = part.splitlines(keepends=True)
    others = set(PAPER_TABLES) - {line.partition(",")[0] for line in new}
    kept = [line for line in whole.splitlines(keepends=True) if line.partition(",")[0] in others]
    order = list(PAPER_TABLES)
    return header + "".join(sorted(kept + new, key=lambda line: order.index(line.partition(",")[0])))
