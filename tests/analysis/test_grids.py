"""`estimate_grid`, and `tailcut estimate` on a NetCDF file."""

import json
import sys

import numpy as np
import pytest
from click.testing import CliRunner

import tailcut
from tailcut.analysis.grid_summary import GridSummary
from tailcut.cli import main
from tailcut.plots.grid import grid_map
from tailcut.plots.style import new_figure

xr = pytest.importorskip("xarray")
dask = pytest.importorskip("dask")
pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")

LEVELS = ["estimate", "lower", "upper", "predictive"]


def rain(calendar="standard", shape=(2, 3), years=6):
    days = xr.date_range("2001", str(2001 + years), inclusive="left", calendar=calendar)
    values = np.random.default_rng(1).gamma(0.8, 6, (days.size, *shape)).astype(np.float32)
    coords = {"time": days, "lat": 50.0 + np.arange(shape[0]), "lon": np.arange(float(shape[1])), "height": 2}
    about = {"units": "mm", "standard_name": "precipitation_amount", "valid_max": 500}
    data = xr.DataArray(values, coords, ("time", "lat", "lon"), "pr", about)
    data["lat"].attrs["units"] = "degrees_north"
    return data


def meaning(variable):
    return [variable.attrs["flag_meanings"].split()[code] for code in variable.values.ravel()]


def run(*arguments):
    return CliRunner().invoke(main, ["estimate", *map(str, arguments)], catch_exceptions=False)


def test_each_cell_is_fit_tail_on_it_alone_and_the_description_carries_over():
    data = rain()
    levels = tailcut.estimate_grid(data, [10, 50], rng=3, confidence_level=0.9)
    alone = tailcut.fit_tail(data[:, 1, 2].values, rng=3)
    expected = alone.return_levels([10, 50], years=data.sizes["time"] / 365.25, confidence_level=0.9)
    for name in LEVELS:
        assert levels[name].dims == ("period", "lat", "lon")
        assert levels[name][:, 1, 2].values == pytest.approx(expected[name], rel=1e-12)
        assert levels[name].attrs.keys() == {"units", "standard_name", "long_name"}
    assert levels["lat"].identical(data["lat"]) and levels["height"] == 2 and "time" not in levels.coords


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap", "julian"])
def test_the_length_comes_from_the_calendar_less_each_cells_gaps(calendar):
    data = rain(calendar, (1, 2), years=8)
    data[data["time"].dt.year == 2003, 0, 1] = np.nan
    assert tailcut.estimate_grid(data, 10)["years"].values.ravel() == pytest.approx([8, 7], abs=1e-3)


def test_the_options_are_those_of_analyse():
    data = -rain(shape=(1, 2))
    data[100:200, 0, 1] = -999
    options = {"aep": 0.02, "value": [-50, 0], "decluster": "2d", "lower_tail": True, "missing": -999}
    cell = tailcut.estimate_grid(data.rename(time="t"), dim="t", trend=True, **options).isel(lat=0, lon=1)
    options["value"] = -50
    alone = tailcut.analyse(data[:, 0, 1].to_series(), estimate=True, trend=True, **options)
    for name in (*LEVELS, "change", "change_lower", "period"):
        assert cell[name].values == pytest.approx(alone.table[name], rel=1e-12)
    assert cell["value_period_before"][0] == alone.values["period_before"][0]
    assert np.isnan(cell["value_period"][1]) and cell["n"] == alone.events.size


def test_a_covariate_is_shared_by_the_cells():
    data, warmth = rain(shape=(1, 2)), np.linspace(0, 1, 2191)
    levels = tailcut.estimate_grid(data.chunk(lon=1), probabilities=1e-3, covariate=warmth, at=0.5)
    alone = tailcut.fit_tail(data[:, 0, 1].values, covariate=warmth).return_levels(probabilities=1e-3, at=0.5)
    assert levels["upper"].sel(probability=1e-3)[0, 1].values == pytest.approx(alone["upper"][0])


def test_a_hopeless_cell_has_a_status_and_stops_nothing():
    data = rain()
    data[:, 0, 0], data[:, 0, 1], data[10:, 0, 2], data[5, 1, 0], data[7, 1, 1] = (
        np.nan,
        0,
        np.nan,
        np.inf,
        -999,
    )
    levels = tailcut.estimate_grid(data, 10)
    assert meaning(levels["status"]) == ["empty", "constant", "too_few_values", "infinite_values", "ok", "ok"]
    assert (np.isnan(levels["estimate"][0]) == (levels["status"] > 0)).all()
    assert (levels["warnings"][1, 1:] & 1).values.tolist() == [1, 0]
    assert meaning(tailcut.estimate_grid(data[:, 1, 2:], 1e-3)["status"]) == ["level_not_in_tail"]


def test_dask_stays_lazy_and_the_chunks_make_no_difference():
    data, rng = rain(), np.random.default_rng(4)
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("it computed")):
        lazy = tailcut.estimate_grid(data.chunk(time=500, lon=2), 10, rng=rng)
    assert all(variable.chunks for variable in lazy.data_vars.values())
    xr.testing.assert_identical(lazy.compute(), tailcut.estimate_grid(data, 10, rng=rng))


def test_a_cluster_of_two_workers_runs_it():
    distributed = pytest.importorskip("distributed")
    data = rain("noleap")
    local = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://", "processes": False}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local)
    with cluster, distributed.Client(cluster):
        found = tailcut.estimate_grid(data.chunk(lat=1, lon=1), 10).compute()
    xr.testing.assert_identical(found, tailcut.estimate_grid(data, 10))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dim": "day"}, "no dimension 'day'"),
        ({"periods": -1}, "positive"),
        ({"decluster": 2}, "needs a unit"),
        ({"at": 2005}, "needs trend"),
        ({"covariate": np.arange(2191)}, "needs at="),
        ({"covariate": [1, 2], "at": 1}, "one for each time"),
        ({"rng": "one"}, "rng must be"),
        ({"dim": "lon", "periods": 10}, "record's length"),
    ],
)
def test_a_mistake_in_the_options_is_an_error_and_not_an_empty_map(options, message):
    with pytest.raises(ValueError, match=message):
        tailcut.estimate_grid(rain().chunk(), **options)


def test_the_command_writes_netcdf_and_a_map(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = rain("360_day")
    data[:, 0, 0] = np.nan
    file = data.to_dataset().assign(
        tas=data + 1, crs=0, lat_bnds=(("lat", "nv"), [[49.5, 50.5], [50.5, 51.5]])
    )
    file["pr"].attrs["grid_mapping"], file["lat"].attrs["bounds"] = "crs", "lat_bnds"
    file.assign_attrs(institution="Nowhere").to_netcdf("model.nc")
    assert "--column pr" in run("model.nc").stderr and "no use" in run("model.nc", "--by", "lat").stderr
    assert "replace the data" in run("model.nc", "--column", "pr", "--output", "model.nc").stderr

    printed = json.loads(run("model.nc", "--column", "pr", "--periods", 50, "--json").stdout)
    assert printed["status"] == {"ok": 5, "empty": 1}
    assert (tmp_path / "model_levels.png").read_bytes().startswith(b"\x89PNG")
    with xr.open_dataset(printed["output"]) as written:
        np.testing.assert_array_equal(written["upper"], tailcut.estimate_grid(data, 50)["upper"])
        assert written["upper"].attrs["grid_mapping"] == "crs" and {"crs", "lat_bnds"} <= set(
            written.variables
        )
        assert written.attrs["institution"] == "Nowhere" and "--periods 50" in written.attrs["history"]


def test_two_processes_give_the_answer_of_one(tmp_path, monkeypatch):
    monkeypatch.setattr("tailcut.cli.grid._CELLS_FOR_A_PROCESS", 1)
    monkeypatch.setattr("tailcut.io.netcdf._BLOCK_BYTES", 20_000)
    rain().to_netcdf(tmp_path / "model.nc")
    run(
        tmp_path / "model.nc", "--jobs", 2, "--output", tmp_path / "out.nc", "--report", tmp_path / "out.html"
    )
    with xr.open_dataset(tmp_path / "out.nc") as written:
        np.testing.assert_array_equal(written["predictive"], tailcut.estimate_grid(rain())["predictive"])
    assert (tmp_path / "out.html").read_text("utf-8").count("<img") == 2


@pytest.mark.parametrize(("n_rows", "edges"), [(2, (357.5, 361.5)), (1, (358, 361))])
def test_the_map_colours_each_cell_and_crosses_the_meridian(n_rows, edges):
    field = rain(shape=(n_rows, 4))[0].assign_coords(lon=[358.0, 359, 0, 1])
    with new_figure() as (_, axes):
        ax = grid_map(field, ax=axes[0, 0])
    assert ax.collections[0].get_array().ravel().tolist() == field.values.ravel().tolist()
    assert tuple(ax.dataLim.intervalx) == edges


def test_a_file_of_one_series_gets_the_usual_answer(tmp_path):
    series = rain()[:, 0, 0]
    series.to_netcdf(tmp_path / "gauge.nc")
    expected = tailcut.analyse(series.to_series(), estimate=True).to_dict()["levels"]
    assert json.loads(run(tmp_path / "gauge.nc", "--json").stdout)["levels"] == expected


def test_without_the_extra_the_error_names_the_install_command(tmp_path, monkeypatch):
    (tmp_path / "model.nc").write_bytes(b"CDF\x01")
    monkeypatch.setitem(sys.modules, "xarray", None)
    assert "pip install 'tailcut[grid]'" in run(tmp_path / "model.nc").stderr
    with pytest.raises(ImportError, match=r"pip install 'tailcut\[grid\]'"):
        tailcut.estimate_grid(None)


def test_the_summary_counts_the_cells_whose_change_is_clear():
    days = xr.date_range("2001-01-01", "2020-12-31")
    noise = np.random.default_rng(1).exponential(size=(days.size, 1))
    data = xr.DataArray(
        noise + np.outer(np.linspace(0, 1, days.size), [0, 9, -9]), {"time": days, "x": [1, 2, 3]}
    )
    summary = GridSummary(tailcut.estimate_grid(data, periods=[50], trend=True), "pr", 1)
    assert "excludes zero in 2 of 3 cells" in str(summary)
    assert "excludes zero in 2 of 3 cells" in summary.figure().get_suptitle()
