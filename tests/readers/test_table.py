import warnings

import numpy as np
import pandas as pd
import pytest
from support.tables import observed, values, workbook

import ionopredict as ip
from ionopredict.errors import IonopredictError, IonopredictWarning
from ionopredict.kit import declination, main_field

T = "2019-03-14T06:00"


def test_a_wide_table():
    found = observed(f"Time,CS,f0F2,M(3000)F2,h`F,TEC,foF2p,foE_IRI,Kp\n{T},-1,5,3,250,12,6,2,1\n")
    assert values(found) == [("foF2", 5), ("M3000F2", 3), ("hF", 250), ("TEC", 1.2e17)]
    assert found.table["confidence"].isna().all()
    assert found.notes == (
        "Columns of model values, which are no measurements: foF2p, foE_IRI.",
        "Unused columns: Kp.",
    )


def test_a_long_table():
    rows = [("foF2", 5100, "kHz"), ("hmF2", 300, "km"), ("foF2p", 6, ""), ("Kp", 2, "")]
    text = "".join(f"QA,{T},{name},{value},{unit}\n" for name, value, unit in rows)
    found = observed("site,time,parameter,value,unit\n" + text)
    assert values(found, "station") == [("foF2", 5.1, "QA"), ("hmF2", 300, "QA")]
    assert found.dropped == {"model value": 1, "unknown quantity": 1}


def test_an_export_of_sao_explorer():
    found = observed(
        "yyyy.MM.dd (DDD) HH:mm:ss C-score foF2 MUF(D) D\n\n"
        "2019.03.14 (073) 06:00:00   75  5.100  16.2 3000\n"
        "2019.03.14 (073) 06:15:00  999    ---  11.0 1500\n"
    )
    assert values(found, "confidence") == [("foF2", 5.1, 75), ("MUF3000", 16.2, 75)]
    assert list(found.dropped.values()) == [1]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("foF2,QD,foE,QD", "5,UF,2,//", ",/G,,"),
        ("foF2_qualifier,foF2_descriptor,foF2,foE", "U,F,5,2", ",G,,"),
        ("foF2,foE", "5UF,2", "G,"),
    ],
)
def test_letters(header, first, second):
    found = observed(f"time,{header}\n{T},{first}\n{T},{second}\n")
    rows = values(found, "qualifier", "descriptor")
    assert rows[:2] == [("foF2", 5, "U", "F"), ("foE", 2, "", "")]
    assert [(name, *letters) for name, _, *letters in rows[2:]] == [("foF2", "", "G")]


def column(heading, *cells):
    return observed(f"time,{heading}\n" + "".join(f"{T},{cell}\n" for cell in cells))


@pytest.mark.parametrize(
    ("heading", "kept", "fills"),
    [
        ("foF2", [5, 9.99], [0, -1, 99.9, 999.9, 9999]),
        ("hF", [250], [999, 9999]),
        ("X", [0, -1, -99, 20], [99999.9, 88888, 9999.9, -999, 1e31]),
        ("X", [9999.9, 10003], [99999]),
    ],
)
def test_fill_values(heading, kept, fills):
    found = column(heading, *kept, *fills)
    assert found.table["value"].tolist() == kept
    assert found.dropped == {"fill value": len(fills)}


def test_a_column_in_unstated_units_is_not_believed():
    with pytest.raises(IonopredictError, match=r"line 3: .*foF2 \(0.1 MHz\)"):
        column("foF2", 28, 45, 52, 61, 70)
    found = column("foF2,foE", "5,250", "6,270")
    assert found.quantities == ("foF2",)
    assert "foE is left out" in found.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "month,ut,quantity,value,count,lower_quartile\n2019-03,6,foF2,5,28,4.5\n",
        "year,month,hour,foF2,N,LQ\n2019,3,6,5,28,4.5\n",
        "month,hour,foF2 (median),foF2 (count),foF2 (LQ)\n2019-03,6,5,28,4.5\n",
        "date,UT,foF2 median,foF2 count,foF2 Q1\n2019-03-15,6,5,28,4.5\n",
    ],
)
def test_medians(text):
    assert values(observed(text), "median", "time", "count", "lower_quartile") == [
        ("foF2", 5, True, pd.Timestamp("2019-03-01T06"), 28, 4.5)
    ]


@pytest.mark.parametrize("start", ["Hourly foF2\ndate,{}\n", "quantity,date,{}\nfoF2,"])
def test_a_column_for_each_hour(start):
    header = start.format(",".join(f"{hour:02d}" for hour in range(24)))
    table = observed(header + "2019-03-14," + ",".join(str(2 + h) for h in range(24)) + "\n").table
    assert table["value"].tolist() == (2 + table["time"].dt.hour).tolist() == list(range(2, 26))
    assert set(table["quantity"]) == {"foF2"}


@pytest.mark.parametrize(
    ("text", "stations"),
    [
        (f"time,foF2_QA111,QB222 foF2\n{T},5,6\n", ["QA111", "QB222"]),
        (f"time,QAA_X,QABX\n{T},5,6\n", ["QAA", "QAB"]),
        (f"Station: QA111\ntime,foF2\n{T},5\n", ["QA111"]),
        (f"station,URSI code,time,foF2\nFar Hill,QA111,{T},5\n", ["QA111"]),
        (f"lat,lon,time,foF2\n1,2,{T},5\n3,4,{T},5\n", ["1N 2E", "3N 4E"]),
        (f"id,time,foF2\n1,{T},5\n2,{T},5\n", ["XA111"] * 2),
    ],
)
def test_stations(text, stations):
    assert observed(text).table["station"].tolist() == stations


def test_simulated_data_stay_marked():
    assert observed(f"time,foF2,simulated\n{T},5,yes\n").simulated
    assert observed(f"# Simulated\ntime,foF2\n{T},5\n").simulated
    assert not observed(f"time,foF2,simulated\n{T},5,no\n").simulated


@pytest.mark.parametrize(("heading", "angle"), [("D (deg)", 30), ("D [arcmin]", 1800)])
def test_h_and_d(heading, angle):
    found = observed(f"time,H,{heading},Z,F\n{T},20000,{angle},-4e4,1\n").table
    assert found["quantity"].tolist() == ["X", "Y", "Z"]
    np.testing.assert_allclose(found["value"], [10000 * np.sqrt(3), 10000, -4e4])


@pytest.mark.parametrize("size", [1, 60])
def test_igrf_tells_the_unit_of_d(size):
    # Abisko's declination was about 9.5 degrees in 2019.
    found = observed(f"time,H,D\n{T},11000,{9.5 * size}\n", station="ABK")
    assert found.table["value"][1] == pytest.approx(11000 * np.sin(np.radians(9.5)))
    assert "agrees with IGRF" in found.notes[0]


def test_variations_on_magnetic_axes_are_turned_by_igrf():
    found = observed(f"time,lat,lon,dH,dD (nT)\n{T},65,-147,100,0\n")
    north, east = found.table["value"]
    expected = declination(main_field(65, -147, 2019.2, height=0))
    assert np.degrees(np.arctan2(east, north)) == pytest.approx(expected, abs=0.01)
    assert "IGRF" in found.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("code,name,lat,lon\nQA,Far Hill,1,2\n", "station list.*--stations"),
        (f"time,Kp,Dst\n{T},1,2\n", "index file"),
        (f"time,wind\n{T},1\n", "no known quantity.*wind"),
        ("2019 3 14 6 5.0 NaN\n", "--columns"),
        ("time,foF2\n", "no rows"),
        (f"time,foF2,FOF2\n{T},1,2\n", "both hold foF2"),
        (f"time,foF2,CS\n{T},5,0.9\n", "line 2: .*no confidence score"),
        (f"time,foF2,QD\n{T},5,good\n", "line 2: .*no URSI letter"),
        (f"station,time,foF2\nQA,{T},5\n,{T},6\n", "line 3: The station is blank"),
        (f"time,H,D\n{T},11000,9\n", r"D \(deg\)"),
        (f"time,H,D (deg)\n{T},-40,0.1\n", "H is a variation"),
        (f"time,H,E\n{T},11000,9\n", "without a position"),
        (f"time,N,E,Z\n{T},1,2,3\n", "geographic or magnetic"),
        ("Aika;f\n14.03.2019 06:00;5,0\n", "--columns"),
        ("month,ut,X\n2019-03,1,5\n", "no days"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(IonopredictError, match=message):
        observed(text)


SOUNDINGS = (
    "station,lat,lon,time,quantity,value,confidence,qualifier,descriptor,simulated\n"
    "'=QA,-1.5,-2,2019-03-14T06:00:00Z,foF2,5.125,999,U,F,yes\n"
    "'=QA,-1.5,-2,2019-03-14T06:00:00Z,TEC,1.2e+17,,,,yes\n"
    "QB,,,2019-03-14T07:00:10Z,foF2,,0,,G,yes\n"
)
MEDIANS = (
    "station,lat,lon,month,ut,quantity,value,count,lower_quartile,upper_quartile,lower_decile,"
    "upper_decile\nQA,1,2,2019-03,0.5,foF2,5,28,4.5,5.5,4,6\nQA,1,2,2019-04,23,foF2,5,,,,,\n"
)


@pytest.mark.parametrize("texts", [[SOUNDINGS], [MEDIANS], [MEDIANS, SOUNDINGS]], ids=len)
def test_the_output_of_read_reads_back(cli, tmp_path, texts):
    for number, text in enumerate(texts):
        (tmp_path / f"{number}.csv").write_text(text)
    printed = cli("read", tmp_path).out
    assert printed == texts[0] or len(texts) > 1
    assert printed.count("\n") == 1 + sum(text.count("\n") - 1 for text in texts)
    (tmp_path / "again").write_text(printed)
    assert cli("read", tmp_path / "again").out == printed


SAMPLES = {
    "soundings": SOUNDINGS.encode(),
    "medians": MEDIANS.encode(),
    "blanks": b"y m d h min H D(deg) Z\n2019 3 14 6 0 11000 9.5 5e4\n2019 3 14 6 1 11001 9.5 5e4\n",
    "european": 'Titel\nDate;LT (UT+1);foF2;QD\n14.03.2019;6,5;"5,2";UF\n'.encode("utf-16"),
    "workbook": workbook(data=[["time", "foF2"], [T, 5]]),
}


@pytest.mark.parametrize("sample", SAMPLES)
def test_damage_gives_our_error_or_a_result(sample):
    data, random, refused = SAMPLES[sample], np.random.default_rng(7), 0
    assert len(observed(data))
    insertions = [
        b"",
        b"\n",
        b'"',
        b",",
        b" ",
        b"-",
        b"9e99",
        b"99999999999999999999",
        b"\xff",
        b"(",
    ]
    for place in random.integers(len(data), size=30 if sample == "workbook" else 120):
        rest = random.choice(insertions) + data[place + random.integers(3) :]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", IonopredictWarning)
            try:
                found = observed(data[:place] + rest * (random.random() < 0.8))
            except IonopredictError as error:
                refused += 1
                message = str(error)
            else:
                message = "own.csv"
                assert found.table["time"].notna().all()
        assert message.startswith("own.csv")
        assert "failed on it" not in message
    assert refused


def at(observations, time):
    table = observations.table[observations.table["time"] == time]
    return dict(zip(table["quantity"], table["value"], strict=True))


@pytest.mark.parametrize("month", range(1, 13))
def test_athens(shared, month):
    path = shared / f"ionosonde/athens_2019/2019_{month:02d}.csv.gz"
    table, plain = ip.read(path, station="AT138").table, pd.read_csv(path)
    for name, heading in (("foF2", "foF2"), ("M3000F2", "MD"), ("hmF2", "hmF2")):
        own, expected = table[table["quantity"] == name], plain[plain[heading] > 0]
        np.testing.assert_allclose(
            own[["value", "confidence"]], expected[[heading, "CS"]].mask(lambda t: t < 0)
        )
        np.testing.assert_array_equal(own["time"], expected["Time"].str[:19].astype("M8[s]"))
    assert (table["lat"] == 38).all()


def test_brazil(shared):
    found = ip.read(shared / "ionosonde/brazil", station="SJC")
    assert at(found, "2017-08-07T22:34:59") == {"foF2": 2.7, "hF": 238, "hpF2": 271}
    plain = np.loadtxt(shared / "ionosonde/brazil/sjc_2017-08.txt", skiprows=1, usecols=(3, 4, 5))
    assert found.table["value"].tolist() == plain[plain > 0].tolist()


def test_slough(shared):
    path = shared / "ionosonde/slough/Slough_foE_foF1_foF2.zip"
    found = ip.read(path, station="SL051", columns="y,m,d,h,min,s,foE,foF1,foF2")
    assert at(found, "1957-10-25T08:00") == {"foE": 2.75, "foF2": 13.3}
    assert found.table["value"].min() > 0
    assert found.dropped["fill value"] > 0
    assert (found.table["lon"] == -0.6).all()


def test_a_short_row_is_refused_if_its_values_may_have_moved():
    text = "time,foF2,hmF2\n2020-03-01T00:00,4.1,250\n2020-03-01T01:00,{}\n2020-03-01T02:00,5,280\n"
    with pytest.raises(IonopredictError, match=r"line 3.*wrong columns"):
        observed(text.format("260"))
    with pytest.warns(IonopredictWarning, match="taken to be blank"):
        assert values(observed(text.format("4.4")))[2:4] == [("foF2", 4.4), ("foF2", 5)]


def test_a_position_above_the_header_places_a_lone_station():
    title = "Latitude: 33.3 S\nLongitude: 26,5\nGeomagnetic latitude: -41\n"
    lone = observed(f"{title}time,foF2\n2020-03-01T00:00,4\n")
    assert values(lone, "lat", "lon") == [("foF2", 4, -33.3, 26.5)]
    two = observed(f"{title}time,foF2_XA111,foF2_XA112\n2020-03-01T00:00,4,5\n")
    assert two.table["lat"].isna().all()


def test_tenths_of_a_megahertz_are_refused_unless_the_title_names_them():
    table = "time,foF2\n" + "".join(f"{T},{tenths}\n" for tenths in (21, 25, 28, 45, 65))
    with pytest.raises(IonopredictError, match="impossible for foF2"):
        observed(f"foF2, swept in steps of 0.1 MHz\n{table}")
    for title in ("foF2 in 0.1 MHz", "Hourly foF2 (0.1 MHz)"):
        assert observed(f"{title}\n{table}").table["value"].iloc[0] == pytest.approx(2.1)
