"""Every real file, with values checked against its raw text."""

import csv
import json
import re
import zipfile

import numpy as np
import pytest
from support.formats import one, rows, values_at

import ionopredict as ip
from ionopredict.errors import IonopredictError


def data_lines(path):
    return [line.split() for line in path.read_text().splitlines() if line[:2] in ("19", "20")]


def test_giro(shared):
    paths = sorted((shared / "ionosonde/giro_americas_2019").iterdir())
    assert len(paths) == 10
    for path in paths:
        table, raw = ip.read(path).table, data_lines(path)
        times, scores, values, _ = zip(*raw, strict=True)
        np.testing.assert_equal(
            table["time"].to_numpy(), np.array([t[:19] for t in times], "M8[s]")
        )
        np.testing.assert_equal(table["value"].to_numpy(), np.array(values, float))
        np.testing.assert_equal(table["confidence"].fillna(-1).to_numpy(), np.array(scores, float))
    site = ip.read(path.with_name("Jicamarca_2019_part2.txt")).table.iloc[0]
    assert (site["station"], site["lat"], site["lon"]) == ("JI91J", -12, -76.8)


def test_kc2g(shared):
    path = shared / "ionosonde/kc2g/ionosondes.json"
    found = ip.read(path)
    assert found.table["station"].nunique() == 24
    for entry in json.loads(path.read_text()):
        site = {"name": entry["station"]["name"], "lat": float(entry["station"]["latitude"])}
        expected = {"foF2": entry["fof2"], "MUF3000": entry["mufd"]}
        assert values_at(found, entry["time"], **site) == expected
    assert one(found, "foF2", station="Gakona")["lon"] == -145


def test_ukssdc(shared):
    path = shared / "ionosonde/slough/Slough_monthly_median_foF2_foF1.txt"
    found = ip.read(path, station="SL051")
    raw = [re.findall(r"\w+", " ".join(line)) for line in data_lines(path)]
    columns = {"m": "value", "c": "count", "Q": "upper_quartile", "d": "lower_decile"}
    for code, quantity, step in (("00", "foF2", 0.1), ("10", "foF1", 0.01)):
        cells = {
            kind: np.array([line[3:] for line in raw if line[1:3] == [code, kind]], float).ravel()
            for kind in columns
        }
        table = rows(found, quantity, median=True)
        for kind, column in columns.items():
            expected = cells[kind][cells["m"] > 0] * (1 if kind == "c" else step)
            np.testing.assert_allclose(table[column].fillna(0), expected)
    assert one(found, "foF2", "1993-12-01T09:00")["value"] == 5.9
    assert not any("cut off" in note for note in found.notes)


def test_sao(shared):
    found = ip.read(shared / "ionosonde/sao")
    boulder = values_at(found, "2009-12-02T00:00:05", station="BC840", lon=-105, confidence=100)
    assert [boulder[name] for name in ("foF2", "M3000F2", "hmF2")] == [3.75, 3.828, 212.8]
    # Its foE and hmE are flagged as predicted.
    assert not {"foE", "hmE"} & boulder.keys()
    kwajalein = values_at(found, "2009-01-05T00:10", station="KJ609", name="Kwajalein")
    assert [kwajalein[name] for name in ("foF2", "foE", "B0")] == [6.8, 3.46, 158.3]


def test_sao_of_two_days(shared):
    folder = shared / "ionosonde/sao_tromso"
    raw = [float(path.read_text().splitlines()[5][:8]) for path in sorted(folder.iterdir())]
    found = ip.read(folder)
    assert len(found.inputs) == len(raw)
    assert rows(found, "foF2", station="TR169")["value"].tolist() == [v for v in raw if v < 9999]
    assert found.notes == ()


def test_swpc(shared):
    path = shared / "ionosonde/noaa_swpc/dourbes_iono.txt"
    found = ip.read(path)
    for quantity, field in (("foF2", 4), ("M3000F2", 6), ("foE", 14), ("fbEs", 17)):
        raw = [float(line[field]) for line in data_lines(path)]
        assert rows(found, quantity)["value"].tolist() == [value for value in raw if value > 0]
    assert one(found, "hmF2", "2016-06-20T01:05", lat=50, lon=5)["value"] == 282
    with pytest.raises(IonopredictError, match="line 17: This NOAA list is empty"):
        ip.read(path.with_name("no_records.txt"))


def test_spidr(shared):
    for path in (shared / "ionosonde/spidr").iterdir():
        found = ip.read(path)
        raw = [float(line[1].split(",")[1]) for line in data_lines(path)]
        assert found.table["value"].tolist() == [value for value in raw if value != 9999]
        assert set(found.table["station"]) == set(re.findall("BC840|WP937", path.name))
        assert one(found, "foF2", "2007-12-25T00:15", station="BC840")["value"] == 3.45


def field(found):
    return np.array([rows(found, name)["value"] for name in "XYZ"])


def test_iaga2002_on_geographic_axes(shared):
    for name in ("esk20031029dmin.min", "bou20181024_XYZF_vmin.min"):
        path = shared / "magnetometer/iaga2002" / name
        raw = np.array([line[3:6] for line in data_lines(path)], float)
        np.testing.assert_equal(field(ip.read(path)).T, raw[raw[:, 0] != 99999])


def test_iaga2002_with_a_declination_baseline(shared):
    folder, baseline = shared / "magnetometer/iaga2002", 5527 / 600
    for name in ("bou20141101vmin.min", "BOU20200831vhor.hor"):
        h, second, z = np.array([line[3:6] for line in data_lines(folder / name)], float).T
        own = h + 1j * second if name.endswith("hor") else h * np.exp(1j * np.radians(second / 60))
        expected = own * np.exp(1j * np.radians(baseline))
        np.testing.assert_allclose(field(ip.read(folder / name)), [expected.real, expected.imag, z])


def test_iaga2002_with_no_declination(shared):
    path = shared / "magnetometer/iaga2002/example1.zip"
    found = ip.read(path)
    last = zipfile.ZipFile(path).read("example1.sec").split()[-4:-1]
    e, h, z = map(float, last)
    x, y, down = field(found)[:, -1]
    assert (np.hypot(x, y), down) == pytest.approx((np.hypot(h, e), z))
    # IGRF's declination at the Conrad Observatory in mid-2023.
    assert np.degrees(np.arctan2(y, x) - np.arctan2(e, h)) == pytest.approx(4.9, abs=0.2)
    assert "IGRF" in found.notes[0]


def test_image(shared):
    path = shared / "magnetometer/image/image_columns_first5rows.txt"
    found = ip.read(path)
    raw = np.array([line[6:] for line in data_lines(path)], float).ravel()
    np.testing.assert_equal(found.table["value"].to_numpy(), raw[raw != 99999.9])
    assert one(found, "Y", "2026-08-18T00:01", station="MAS")["value"] == 1653.7
    with pytest.raises(IonopredictError, match="is an index file"):
        ip.read(path.with_name("index_not_station_data.txt"))


@pytest.mark.parametrize("name", ["north110_080301", "event-1997-11-05", "example_magnetometer"])
def test_supermag_csv(shared, name):
    path = shared / "magnetometer/supermag" / f"{name}.csv"
    raw = list(csv.DictReader(path.read_text().splitlines()))

    def column(name):
        return np.array([row[name] for row in raw], float)

    if "N" in raw[0]:
        turned = (column("N") + 1j * column("E")) * np.exp(1j * np.radians(column("IGRF_DECL")))
        expected = [turned.real, turned.imag, column("Z")]
    else:
        expected = [column(f"db{axis}_geo") for axis in "nez"]
    found = ip.read(path)
    np.testing.assert_allclose(field(found), expected, atol=1e-9)
    assert rows(found, "Z")["station"].tolist() == [row["IAGA"] for row in raw]
    assert rows(found, "Z")["time"].iloc[-1] == np.datetime64(raw[-1]["Date_UTC"])


def test_supermag_ascii(shared):
    path = shared / "magnetometer/supermag/example_v5.txt"
    raw = [line.split() for line in path.read_text("utf-8").splitlines() if line.count("\t") == 14]
    found = ip.read(path)
    np.testing.assert_equal(field(found).T, np.array([line[-3:] for line in raw], float))
    assert one(found, "X", "2001-01-01T00:01", station="ALE", lat=82.5, lon=-62.5)["value"] == 2


def test_a_station_list_is_not_station_data(shared):
    with pytest.raises(IonopredictError, match="station_coords"):
        ip.read(shared / "magnetometer/supermag/station_coords.csv")
