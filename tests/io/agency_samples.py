"""A small file in each agency's format, around invented values.

A writer takes whole numbers, and a state for each: fine, missing or suspect. Where a format has no flag for
suspect values, it writes them as missing.
"""

from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
import pandas as pd

FINE, MISSING, SUSPECT = range(3)


@dataclass
class Sample:
    write: object
    title: str
    unit: str
    step: str
    scale: float = 1
    flags: bool = False
    options: dict = field(default_factory=dict)
    start: str = "2001-01-01"

    def times(self, size):
        return pd.date_range(self.start, periods=size, freq=self.step)

    def text(self, numbers, states):
        states = [MISSING if state == SUSPECT and not self.flags else state for state in states]
        rows = list(zip(self.times(len(numbers)), np.asarray(numbers) / self.scale, states, strict=True))
        return "\n".join(self.write(rows)) + "\n"


SAMPLES = {}


def sample(*facts, **more):
    def register(write):
        SAMPLES[write.__name__] = Sample(write, *facts, **more)
        return write

    return register


def cell(value, state, form, code):
    return code if state == MISSING else format(value, form)


@sample("WINFAP", "m3/s", "YS-MAR", 1000, True, start="1901-03-01")
def winfap_maxima(rows):
    yield from ("[STATION NUMBER]", "99901", "[END]", "[AM Details]", "Year Type,Water Year,Oct", "[End]")
    yield from ("[AM Rejected]", *(f"{t.year - 1},{t.year - 1}" for t, _, s in rows if s == SUSPECT), "[END]")
    yield "[AM Values]"
    yield from (f"{t:%d %b %Y},{cell(v, s, '9.3f', '-9999.000')},     .950" for t, v, s in rows)
    yield "[END]"


@sample("NRFA", "m3/s", "D", 1000)
def nrfa_daily(rows):
    yield from ("file,timestamp,2025-02-03T10:11:12", 'station,name,"Alder, at Mill End"', "dataType,id,gdf")
    yield from (
        "dataType,parameter,Flow",
        "dataType,units,m3/s",
        "data,first,2001-01-01",
        "data,last,2001-10-27",
    )
    yield from (f"{t:%Y-%m-%d},{cell(v, s, '.3f', ',M')}" for t, v, s in rows)


@sample("NRFA", "m^3/s", "37D", 100, start="2001-01-13")
def nrfa_peaks(rows):
    yield from ('"NAME:","Alder at Mill End"', '"NUMBER:","99901"')
    yield '"DATE","STAGE (m)","FLOW (m^3/s)","RATING","SOURCE","COMMENT","AMAX ONLY"'
    yield from (
        f'{t:%d/%m/%Y %H:%M},1.150,{cell(v, s, ".2f", "")},"2c","Chart","a, b",""' for t, v, s in rows
    )


@sample("USGS RDB", "ft3/s", "YS-MAR", 1, True, start="1901-03-01")
def usgs_peaks(rows):
    yield from ('# Invented "peaks', "#", "agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht")
    yield "5s\t15s\t10d\t6s\t8s\t33s\t8s"
    for t, v, s in rows:
        codes = "2,7" if s == SUSPECT else "5"
        yield f"USGS\t09999999\t{t:%Y-%m-%d}\t\t{cell(v, s, '.0f', '')}\t{codes}\t11.5"


@sample("USGS RDB", "ft3/s", "D", 10)
def usgs_daily(rows):
    yield "#   12  00010  00001  Temperature, water, degrees Celsius (Maximum)"
    yield "agency_cd\tsite_no\tdatetime\t12_00010_00001\t12_00010_00001_cd\t34_00060_00003\t34_00060_00003_cd"
    yield "5s\t15s\t20d\t14n\t10s\t14n\t10s"
    yield from (f"USGS\t09999999\t{t:%Y-%m-%d}\t8.5\tA\t{cell(v, s, '.1f', 'Ice')}\tA:e" for t, v, s in rows)


@sample("NDBC", "m", "10min", 100, options={"column": "WVHT"})
def ndbc_historical(rows):
    yield from ("#YY  MM DD hh mm WDIR WSPD  WVHT   PRES", "#yr  mo dy hr mn degT m/s      m    hPa")
    yield from (f"{t:%Y %m %d %H %M}  99  3.4 {cell(v, s, '5.2f', '99.00')}  999.0" for t, v, s in rows)


@sample("NDBC", "m", "h", 100, options={"column": "WVHT"}, start="1996-01-01")
def ndbc_before_1999(rows):
    yield "YY MM DD hh WD   WSPD  WVHT    BAR"
    yield from (f"{t:%y %m %d %H} 172  8.2 {cell(v, s, '5.2f', '99.00')} 1011.4" for t, v, s in rows)


@sample("NDBC", "m/s", "10min", 100)
def ndbc_continuous_winds(rows):
    yield from ("#YY  MM DD hh mm WDIR WSPD GDR GST GTIME", "#yr  mo dy hr mn degT m/s degT m/s hhmm")
    yield from (f"{t:%Y %m %d %H %M} 150 {cell(v, s, '5.2f', 'MM')} 115 10.2 2315" for t, v, s in rows)


@sample("BODC", "m", "15min", 1000, True)
def bodc(rows):
    yield from (
        "Port:              P999",
        "Latitude:          50.00000",
        "Start Date:        01JAN2001-00.00.00",
    )
    yield "  Cycle    Date      Time      ASLVBG02    Residual"
    yield " Number yyyy mm dd hh mi ssf           f           f"
    for i, (t, v, s) in enumerate(rows):
        level = cell(v, s, "11.3f", "    -99.000") + (" T"[i % 2], "N", "M")[s]
        yield f"{i + 1:6}) {t:%Y/%m/%d %H:%M:%S} {level}     -0.056 "


@sample("GESLA", "m", "h", 1000, True)
def gesla(rows):
    yield from ("# FORMAT VERSION 5.0", "# SITE NAME Alder_Quay", "# NULL VALUE -99.9999", "#")
    yield from ("# COLUMN 1 Date yyyy/mm/dd", "# COLUMN 2 Time hh:mm:ss", "# COLUMN 3 Observed sea level (m)")
    yield "# COLUMN 4 Observed sea-level QC flag"
    yield "# COLUMN 5 Use-in-analysis flag (1 = use, 0 = do not use)"
    for i, (t, v, s) in enumerate(rows):
        flags = ("1 1", "5 0", ("4 0", "1 0", "3 1")[i % 3])[s]
        yield f"{t:%Y/%m/%d %H:%M:%S} {cell(v, s, '9.4f', ' -99.9999')} {flags}"


@sample("UHSLC", "mm", "h")
def uhslc(rows):
    yield from (f"{t.year},{t.month},{t.day},{t.hour},{cell(v, s, '.0f', '-32767')}" for t, v, s in rows)


@sample("UHSLC", "mm", "h")
def uhslc_fixed(rows):
    yield "999ALDER   2001  LAT=44 40.0N  LONG=063 35.0W  TIMEZONE=GMT "
    for i in range(0, len(rows), 12):
        fields, t = [cell(v, s, "5.0f", " 9999") for _, v, s in rows[i : i + 12]], rows[i][0]
        fields += [" 9999"] * (12 - len(fields))
        yield f"999ALDER   {t.year}{t.month:2}{t.day:2}{t.hour // 12 + 1}" + "".join(fields)


@sample("GHCN-Daily", "0.1 mm", "D", 1, True)
def ghcn(rows):
    for month, days in groupby(rows, lambda row: f"{row[0]:%Y%m}"):
        fields = [cell(v, s, "5.0f", "-9999") + ("  6", "   ", " X6")[s] for _, v, s in days]
        yield f"ZZC00999901{month}TMAX" + "  -12  6" * 28 + "-9999   " * 3
        yield f"ZZC00999901{month}PRCP" + "".join(fields) + "-9999   " * (31 - len(fields))


@sample("ECA&D", "0.1 mm", "D", 1, True)
def ecad(rows):
    yield from (
        "INVENTED SERIES, file created on: 03-02-2025",
        "",
        "FILE FORMAT (MISSING VALUE CODE IS -9999):",
    )
    yield from ("24-28 RR   : precipitation amount in 0.1 mm", "", "STAID, SOUID,    DATE,   RR, Q_RR")
    yield from (
        f"  9999, 99999,{t:%Y%m%d},{cell(v, s, '5.0f', '-9999')},{(0, 9, 1)[s]:5}" for t, v, s in rows
    )


@sample("KNMI", "0.1 mm", "D", options={"column": "RH"})
def knmi_daily(rows):
    yield from ("BRON: VERZONNEN", "", "YYYYMMDD  = Datum (YYYY=jaar, MM=maand, DD=dag)", "")
    yield from ("# STN,YYYYMMDD,  FXX,   RH,   TG", "")
    yield from (f"  999,{t:%Y%m%d},  142,{cell(v, s, '5.0f', '     ')},   -1" for t, v, s in rows)


@sample("KNMI", "0.1 m/s", "h", start="2001-01-01 01:00")
def knmi_hourly(rows):
    yield "# STN,YYYYMMDD,   HH,   FX"
    for t, v, s in rows:
        before = t - pd.Timedelta("1h")
        yield f"  999,{before:%Y%m%d},{before.hour + 1:5},{cell(v, s, '5.0f', '     ')}"


@sample("DWD", "mm", "D", 10, options={"column": "RSK"})
def dwd(rows):
    yield "STATIONS_ID;MESS_DATUM;QN_3;  FX;QN_4; RSK;eor"
    yield from (
        f"      99901;{t:%Y%m%d};   10;  10.4;    3;{cell(v, s, '6.1f', '-999')};eor" for t, v, s in rows
    )


@sample("DWD", "m/s", "10min", 10)
def dwd_ten_minutes(rows):
    yield "STATIONS_ID;MESS_DATUM;  QN;FX_10;eor"
    yield from (f"      99901;{t:%Y%m%d%H%M};    3;{cell(v, s, '6.1f', '-999.0')};eor" for t, v, s in rows)


@sample("SMHI", "millimeter", "D", 10, True)
def smhi(rows):
    yield from ("Stationsnamn;Klimatnummer", "Alvik;99901", "", "Parameternamn;Beskrivning;Enhet")
    yield from ("Nederbördsmängd;summa 1 dygn, 1 gång/dygn;millimeter", "")
    times = "Från Datum Tid (UTC);Till Datum Tid (UTC);Representativt dygn"
    yield f"{times};Nederbördsmängd;Kvalitet;;Tidsutsnitt:"
    for i, (t, v, s) in enumerate(rows):
        span = f"{t:%Y-%m-%d} 06:00:01;{t + pd.Timedelta('1D'):%Y-%m-%d} 06:00:00"
        yield f"{span};{t:%Y-%m-%d};{cell(v, s, '.1f', '')};{'GGY'[s]}" + ";;Ett ord = 12" * (i < 3)


@sample("BoM", "millimetres", "D", 10)
def bom(rows):
    yield (
        "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),"
        "Period over which rainfall was measured (days),Quality"
    )
    yield from (f"IDCJAC0009,099901,{t:%Y,%m,%d},{cell(v, s, '.1f', '')},1,N" for t, v, s in rows)


@sample("GRDC", "m3/s", "D", 1000, True)
def grdc(rows):
    yield from (
        "# Title: GRDC STATION DATA FILE",
        "# Field delimiter: ;",
        "# Unit of measure: m³/s",
        "# DATA",
    )
    yield "YYYY-MM-DD;hh:mm; Original; Calculated; Flag"
    for t, v, s in rows:
        flag = 99 if s == SUSPECT else -999
        yield f"{t:%Y-%m-%d};--:--;{cell(v, s, '11.3f', '   -999.000')};   -999.000; {flag}"


@sample("HYDAT", "m3/s", "D", 100)
def hydat(rows):
    yield from (
        "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)",
        " ID,PARAM,Date,Value,SYM",
    )
    yield from (f"09ZZ901,1,{t:%Y/%m/%d},{cell(v, s, '.2f', '')},B" for t, v, s in rows)
    yield from (f"09ZZ901,2,{t:%Y/%m/%d},1.25," for t, _, _ in rows[:3])
    yield from ("", "DISCLAIMER", '"Invented, and of no use."')


@sample("CAMELS", "ft3/s", "D", 100)
def camels_flow(rows):
    yield from (
        f"09999999 {t:%Y %m %d} {cell(v, s, '8.2f', ' -999.00')} {('A:e', 'M')[s]}" for t, v, s in rows
    )


@sample("CAMELS", "mm/day", "D", 100, options={"column": "prcp"})
def camels_forcing(rows):
    yield from ("  44.00", " 120.00", " 500000000", "Year Mnth Day Hr prcp(mm/day) tmax(C)")
    yield from (f"{t:%Y %m %d} 12\t{cell(v, s, '.2f', '-999.00')}\t7.71" for t, v, s in rows)


@sample("MEDS", "metres", "h", 100)
def meds(rows):
    yield from (
        "Station_Name,Alder Quay, B.C.",
        "Station_Number,999",
        "Datum,CD",
        "SLEV=Observed Water Level",
    )
    yield "Obs_date,SLEV(metres)"
    yield from (f"{t:%Y/%m/%d %H:%M},{cell(v, s, '.2f', '')}," for t, v, s in rows)
