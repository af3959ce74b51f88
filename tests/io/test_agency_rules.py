"""What each format says beyond its values: periods, rejected years, codes, and files that hold more."""

import csv
import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import tailcut

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")


def read(*lines, **options):
    return tailcut.read_data(io.StringIO("\n".join(lines) + "\n"), **options)


def years(series, **options):
    return tailcut.analyse(series, threshold=float(series.min()), levels=False, **options).years


def peaks_file(*sections):
    days = pd.date_range("1971-01-19", "2010-07-17", periods=150).floor("D")
    flows = 20 + np.random.default_rng(1).exponential(10, 150)
    return (
        *("[STATION NUMBER]", "99901", "[END]", "[POT Details]", "Record Period,01 Jan 1971,31 Dec 2010"),
        *("Threshold,   20.000", "[End]", *sections, "[POT Values]"),
        *(f"{day:%d %b %Y},{flow:9.3f},    1.607" for day, flow in zip(days, flows, strict=True)),
        "[End]",
    )


def test_peaks_take_the_stated_period_less_its_gaps():
    assert years(read(*peaks_file())) == pytest.approx(40)
    gaps = (
        "[POT Gaps]",
        "10 Sep 1984,09 Sep 1986",
        "01 Jan 1985,01 Feb 1985",
        "01 Jan 1960,10 Jan 1971",
        "[End]",
    )
    series = read(*peaks_file(*gaps))
    assert (series.count(), years(series)) == (150, pytest.approx(40 - 740 / 365.25))
    assert years(series, years=12) == 12


def test_rejected_periods_lose_their_peaks_and_their_time_unless_kept():
    lines = peaks_file("[POT Rejected]", "01 Jan 1971,31 Dec 1974", "[End]")
    series, kept = read(*lines), read(*lines, keep_flagged=True)
    assert (series.dropna().index.min().year, years(series)) == (1975, pytest.approx(36))
    assert (kept.count(), years(kept)) == (150, pytest.approx(40))


def test_a_series_that_was_cut_no_longer_has_the_stated_period():
    series = read(*peaks_file())
    assert years(series["1991":]) == pytest.approx(20, abs=0.4)


def test_a_file_of_peaks_that_was_cut_short_is_refused():
    with pytest.raises(ValueError, match=r"line 8 has no \[END\]"):
        read(*peaks_file()[:-20])


@pytest.mark.parametrize(
    ("kind", "rejected", "rows", "kept"),
    [
        ("Water Year,Oct", "1971,1972", ["30 Sep 1971", "02 Oct 1971", "03 Feb 1973", "02 Oct 1973"], [0, 3]),
        ("Water Year,Oct", "1971,1971", ["01 Oct 1971", "03 Feb 1972", "03 Feb 1973"], [0, 2]),
        ("Water Year,Oct", "1970,1970", ["1971-10-01 08:00:00Z", "1972-10-01 10:00:00Z"], [1]),
        ("Calendar Year,Jan", "1971,1971", ["03 Feb 1971", "03 Feb 1972"], [1]),
    ],
)
def test_rejected_years_are_water_years(kind, rejected, rows, kept):
    series = read(
        *("[AM Details]", f"Year Type,{kind}", "[End]", "[AM Rejected]", rejected, "[END]", "[AM Values]"),
        *(f"{day},{i}.5" for i, day in enumerate(rows)),
        "[END]",
    )
    assert series.dropna().tolist() == [i + 0.5 for i in kept]


PEAKS = ("agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht", "5s\t15s\t10d\t6s\t8s\t33s\t8s")


def test_annual_peaks_count_their_years_with_partial_dates_and_without_historic_floods():
    dates = ["1862-00-00", "1894-00-00", "1900-03-00", "1901", "1902-05"]
    dates += [f"{year}-03-11" for year in range(1950, 1990)]
    rows = [f"USGS\t01\t{day}\t\t{900 - 7 * i}\t{'Bd' if i else '7,Bm'}\t3.5" for i, day in enumerate(dates)]
    series = read(*PEAKS, *rows)
    assert [str(day.date()) for day in series.index[1:5]] == [
        "1894-01-01",
        "1900-03-01",
        "1901-01-01",
        "1902-05-01",
    ]
    assert (series.max(), years(series), years(series, decluster="3d")) == (893, 44, 44)
    assert read(*PEAKS, *rows, column="gage_ht").attrs["unit"] == "ft"


def test_a_peak_that_is_only_a_bound_is_kept_with_a_warning():
    with pytest.warns(tailcut.TailcutWarning, match=r"below the true discharge \(code 8\), first in line 3"):
        assert read(*PEAKS, "USGS\t01\t2002-04-29\t\t1510\t2,5,8\t").tolist() == [1510]


def test_the_hour_that_autumn_repeats_is_two_hours():
    rows = [("00:30", "EDT"), ("01:30", "EDT"), ("01:30", "EST"), ("02:30", "EST")]
    series = read(
        "agency_cd\tsite_no\tdatetime\ttz_cd\t01_00060\t01_00060_cd",
        *(f"USGS\t01\t2015-11-01 {clock}\t{zone}\t5\tP" for clock, zone in rows),
    )
    assert (np.diff(series.index) == pd.Timedelta("1h")).all()


def test_sites_that_follow_one_another_share_their_discharge():
    lines = (
        *("agency_cd\tsite_no\tdatetime\t11_00060_00003\t11_00060_00003_cd", "5s\t15s\t20d\t14n\t10s"),
        *("USGS\t01\t2001-01-01\t5\tA", "# Data provided for site 02"),
        "agency_cd\tsite_no\tdatetime\t21_00065_00003\t21_00065_00003_cd\t22_00060_00003\t22_00060_00003_cd",
        *(
            "5s\t15s\t20d\t14n\t10s\t14n\t10s",
            "USGS\t02\t2001-01-01\t1.5\tA\tZFl\tA",
            "USGS\t02\t2001-01-02\t2\tA\t7\tA",
        ),
    )
    assert read(*lines, by="site_no").groupby(level=0).agg(list).to_dict() == {"01": [5], "02": [0, 7]}
    assert read(*lines, column="22_00060_00003", where="site_no=02").dropna().tolist() == [0, 7]
    with pytest.warns(tailcut.TailcutWarning, match="2 stations.*by='site_no'"):
        read(*lines)


def test_buoy_years_of_different_layouts_join_and_nines_depend_on_the_column():
    lines = (
        *("YY MM DD hh WD  WSPD   BAR", "98 12 31 23  99  99.0  999.0"),
        *("YYYY MM DD hh WD  WSPD   BAR TIDE", "2000 01 01 00 999 4.0 9999.0"),
        *(
            "#YY  MM DD hh mm WSPD WDIR PRES",
            "#yr  mo dy hr mn m/s degT hPa",
            "2007 01 01 00 50 5.0 120 1001.5",
        ),
    )
    for name, values in {
        "WDIR": [99, 120],
        "WSPD": [4, 5],
        "PRES": [999, 1001.5],
        "BAR": [999, 1001.5],
    }.items():
        assert read(*lines, column=name).dropna().tolist() == values
    times = read(*lines, column="WSPD").index.strftime("%Y %H:%M").tolist()
    assert times == ["1998 23:00", "2000 00:00", "2007 00:50"]


def test_older_continuous_winds_and_a_buoy_file_that_pandas_saved():
    old = read("YYYY MM DD hh mm DIR SPD GDR GSP GMN", "2003 03 31 23 00 999 6.0 999 99.0 99")
    saved = read(
        ",YY,MM,DD,hh,mm,WSPD,WVHT", "0,2003,3,31,23,0,,1.5", "1,2003,3,31,23,10,4.0,", column="WVHT"
    )
    assert (old.name, old.tolist(), saved.dropna().tolist()) == ("SPD", [6], [1.5])


def test_tide_gauge_years_join_though_the_sensor_changes():
    def year(number, sensor):
        header = (
            "Port: P999",
            "Datum information: The data refer to ACD",
            f"Cycle Date Time {sensor} Residual",
        )
        return (*header, "Number yyyy mm dd hh mi ssf f f", f"1) {number}/01/01 00:00:00 2.5 -0.25M")

    lines = (*year(1990, "ASLVZZ01"), *year(1991, "ASLVBG02"))
    assert read(*lines).tolist() == read(*lines, column="ASLVBG02").tolist() == [2.5, 2.5]
    with pytest.raises(ValueError, match=r"nothing is left.*keep_flagged=True"):
        read(*lines, column="Residual")


def test_a_null_value_is_the_one_that_the_header_states():
    header = ("# FORMAT VERSION 5.0", "# SITE NAME Alder", "# NULL VALUE 301.0001")
    assert read(*header, "2020/01/01 00:00:00 1.5 1 1", "2020/01/01 01:00:00 301.0001 1 1").count() == 1


def test_daily_sea_levels_are_known_by_their_null_and_bare_rain_is_not_taken_for_them():
    assert read("2001,1,1,1393", "2001,1,2,-32767").count() == 1
    rain = read(*(f"2001,1,1,{hour},{hour % 3}" for hour in range(24)), column=5)
    assert rain.attrs["unit"] == ""


def test_an_element_is_named_and_days_that_do_not_exist_are_not_missing():
    lines = [
        f"ZZC00999901200102{name}" + f"{value:5}  6" * 28 + "-9999   " * 3
        for name, value in (("TMAX", -12), ("SNOW", 4))
    ]
    series = read(*lines, column="tmax")
    assert (series.tolist(), series.attrs["unit"]) == ([-12] * 28, "0.1 °C")
    with pytest.raises(ValueError, match=r"no element 'PRCP'.*column='TMAX'"):
        read(*lines)


def test_a_trace_is_zero_in_rain_but_not_in_temperature():
    lines = ("# STN,YYYYMMDD,   RH,   TG", "  999,20010101,   -1,   -1", "  999,20010102,    5,    5")
    assert (read(*lines, column="RH").tolist(), read(*lines, column="TG").tolist()) == ([0, 5], [-1, 5])


def test_totals_over_several_days_get_a_warning_whose_advice_drops_them():
    lines = (
        "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),"
        "Period over which rainfall was measured (days),Quality",
        *(
            f"IDCJAC0009,099901,2001,01,0{day},{row},Y"
            for day, row in enumerate(["0.0,", "88.0,3", "2.5,1"], 1)
        ),
    )
    with pytest.warns(tailcut.TailcutWarning, match="several days .where='7=1,'"):
        assert read(*lines).count() == 3
    assert read(*lines, where="7=1,").dropna().tolist() == [0, 2.5]


def test_a_monthly_flag_of_99_is_a_percentage():
    rows = [f"1951-{month:02}-00;--:--;   -999.000;      2.030;  99" for month in (1, 2)]
    series = read("YYYY-MM-DD;hh:mm; Original; Calculated; Flag", *rows)
    assert (series.name, series.tolist()) == ("Calculated", [2.03, 2.03])


def test_flow_and_level_in_one_file_are_never_pooled():
    lines = (" ID,PARAM,Date,Value,SYM", "09ZZ901,1,2001/01/01,40,", "09ZZ901,2,2001/01/01,1.5,")
    level = read(*lines, column="level")
    assert (read(*lines).tolist(), level.tolist(), level.attrs["unit"]) == ([40], [1.5], "m")
    assert read(*lines, where="PARAM=2").tolist() == [1.5]


def test_forcing_without_the_names_of_the_time():
    series = read(
        "44.0", "120", "5000", "dayl(s) prcp(mm/day) srad(W/m2)", "2001 01 02 12\t3\t3.25\t7", column="prcp"
    )
    assert series.to_dict() == {pd.Timestamp("2001-01-02"): 3.25}


def test_the_outside_cases_give_their_right_results(shared):
    folder = shared / "agency_files"
    with open(folder / "cases.csv", encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    for case in cases:
        words = shlex.split(case["command"].replace("--column Oct", ""))
        flags = dict(zip(words[3::2], words[4::2], strict=True))
        series = tailcut.read_data(
            folder / "invented" / case["file"], flags.get("--column"), by=flags.get("--by")
        )
        if "--by" in flags:
            series, length = (
                series["W"],
                tailcut.analyse_groups(series, threshold=1, levels=False).results["W"].years,
            )
        else:
            length = years(series)
        right = re.search(
            r"(\d+) values; sum (\S+); max (\S+); (\S+).* to (\S+?)[ ;].*?(\S+) years", case["right_result"]
        )
        days = series.dropna().index.strftime("%Y-%m-%d")
        assert (days.min(), days.max()) == (right[4], right[5]), case["file"]
        found = [series.count(), series.max(), float(f"{length:.4g}")]
        assert found == [float(right[i]) for i in (1, 3, 6)], case["file"]
        assert series.sum() == pytest.approx(float(right[2]), abs=0.00051), case["file"]  # as it is printed


@pytest.mark.parametrize(
    "lines",
    [
        ("Q_RR,RR,DATE", "0,5,20010101", "1,900,20010102"),
        ("RSK;MESS_DATUM;note", "mm;-;-", "5;20010101;a", "  ", "-999;20010102;b", "Checked by us"),
        ("peak_cd,peak_va,peak_dt", ",5,1901-03-01", "7,900,1862-00-00"),
    ],
)
def test_codes_and_flags_hold_after_columns_are_moved_or_deleted(lines):
    assert read(*lines).dropna().tolist() == [5]
