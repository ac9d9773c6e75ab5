"""GIRO, kc2g, SWPC and SPIDR, on invented files."""

import json

import numpy as np
import pytest
from support.formats import example, one, read_text, refusal, rows, values_at

GIRO, KC2G, SWPC, SPIDR = map(example, ("giro", "kc2g", "swpc", "spidr"))
FASTCHAR = """\
# Location: GEO ( 45.5 S   20.0 W ), URSI-Code XX045, NORTH FIELD
# Requested from IP:192.0.2.7
# Distance D for MUF calculations: {distance} km
# Time                    CS   foF2 QD  MUF(D) QD  M(D) QD   h`F QD  foF2p QD   QF QD
2021-02-14T10:00:00.000Z  70  6.125 //  19.600 //  3.20 //  230.0 //  5.50 //  5.0 //
"""


def test_giro_gives_station_scores_and_letters():
    found = read_text(GIRO)
    first = one(found, "foF2", "2021-02-14T10:00")
    assert [first[name] for name in ("station", "name", "lat", "lon", "value", "confidence")] == [
        *("XX045", "NORTHFIELD", -45, -20, 6.125, 90)
    ]
    assert np.isnan(one(found, "foF2", "2021-02-14T10:15")["confidence"])
    manual = one(found, "foF2", "2021-02-14T10:30:07")
    assert (manual["confidence"], manual["qualifier"], manual["descriptor"]) == (999, "U", "F")
    reason = one(found, "foF2", "2021-02-14T10:45")
    assert np.isnan(reason["value"])
    assert reason["descriptor"] == "G"
    assert rows(found, "MUF3000")["value"].tolist() == [19.6, 20.4]


def test_fastchar_names_are_understood_and_model_values_are_not_measurements():
    found = read_text(FASTCHAR.format(distance=3000))
    assert values_at(found, None) == {"foF2": 6.125, "MUF3000": 19.6, "M3000F2": 3.2, "hF": 230}
    assert found.table[["lat", "lon", "name"]].iloc[0].tolist() == [-45.5, -20, "NORTH FIELD"]
    assert found.dropped == {"model value": 1, "characteristic that is no known quantity": 1}
    assert found.notes == ()


def test_muf_for_another_distance_is_not_muf3000():
    found = read_text(FASTCHAR.format(distance=1500))
    assert set(found.quantities) == {"foF2", "hF"}
    assert found.dropped["MUF or M factor for a distance other than 3000 km"] == 2


def test_an_assumed_distance_is_stated():
    assert "3000 km" in read_text(GIRO.replace("Distance D", "")).notes[0]


def test_downloads_joined_without_a_line_end_keep_their_own_stations():
    found = read_text(GIRO.rstrip() + FASTCHAR.format(distance=3000).replace("XX045", "XY03K"))
    assert rows(found, "foF2")["station"].value_counts().to_dict() == {"XX045": 4, "XY03K": 1}


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("6.250", "6.2x0", 8, "'6.2x0' cannot be read"),
        (" 6.375 UF", "", 9, "4 fields, where 6"),
        ("02-14T10:15", "02-30T10:15", 8, "no such date"),
        ("-45.0N", "-95.0N", 2, "95"),
        ("GEO -45.0N", "GEO", 2, "location cannot be read"),
    ],
)
def test_damaged_giro_is_named_with_its_line(old, new, line, cause):
    error = refusal(GIRO.replace(old, new), cause)
    assert (error.file, error.line) == ("file.txt", line)


def test_giro_without_data_says_so():
    refusal(GIRO[: GIRO.index("2021-02-14T")], "no soundings")
    refusal("# STATUS: ERROR (nothing found)\n", "error in place of data")


@pytest.mark.parametrize(
    "respell",
    [
        lambda row: ";".join(row.split()).replace("6.", "6,"),
        lambda row: ",".join(row.split()),
        lambda row: row.replace("6.", "6,"),
        lambda row: row.replace("2021-02-14T", "2021/02/14T").replace(".000Z", ""),
        lambda row: row.replace("2021-02-14T", "14.02.2021 ").replace(".000Z", ""),
    ],
)
def test_giro_rows_may_be_respelt(respell):
    lines = [line if line[0] == "#" else respell(line) for line in GIRO.splitlines()]
    assert read_text("\n".join(lines)).table.equals(read_text(GIRO).table)


def test_giro_dashes_in_place_of_letters_are_no_letters():
    lines = "2021-02-14T10:00:00Z 90 5.1 --\n2021-02-14T10:15:00Z 90 --- --\n"
    found = read_text(f"# Time CS foF2 QD\n{lines}", station="XX045")
    assert found.table[["value", "qualifier", "descriptor"]].to_numpy().tolist() == [[5.1, "", ""]]


def test_kc2g_reads_numbers_in_quotes_and_times_as_ut():
    found = read_text(KC2G)
    assert values_at(found, "2021-02-14T10:00") == {"foF2": 6.125, "MUF3000": 19.6, "M3000F2": 3.2}
    assert values_at(found, "2021-02-14T10:05") == {"foF2": 7.5, "hmF2": 281.5}
    north, south = (one(found, "foF2", station=code) for code in ("XX045", "XY03K"))
    assert (north["lon"], north["confidence"], south["lat"]) == (-20, 85, -30.5)
    assert np.isnan(south["confidence"])


def test_kc2g_stations_without_codes_stay_apart():
    names = ["Newtown, North", "Newtown, South", "Oldtown, East", "Oldtown, East XX045"]
    entries = [{"time": "2021-02-14T10:00", "fof2": 5, "station": {"name": n}} for n in names]
    stations = read_text(json.dumps(entries)).table["station"].tolist()
    assert stations == ["Newtown North", "Newtown South", "Oldtown", "XX045"]


def test_damaged_kc2g_names_the_line_and_entry():
    assert refusal(KC2G.replace("7.5", '"high"'), "Entry 2 has 'high' for fof2").line == 4
    assert refusal(KC2G[:-30], "cut off").line == 5
    refusal(KC2G.replace("7.5", "[" * 100_000), "nested too deeply")


def test_kc2g_counts_values_with_no_time():
    assert read_text(KC2G.replace('"2021-02-14T10:05:00"', "null")).dropped == {"no valid time": 2}


def test_swpc_column_headed_muf_is_the_factor():
    found = read_text(SWPC)
    expected = {"foF2": 6.1, "hmF2": 281, "M3000F2": 3.21, "hF": 230}
    assert values_at(found, "2021-02-14T00:05", station="North Field", lat=-45, lon=-20) == expected
    assert values_at(found, "2021-02-14T10:30") == {"foF2": 6.4, "hF": 225, "foE": 2.9}
    assert one(read_text(SWPC.replace(" 3.21", "19.60")), "MUF3000")["value"] == 19.6


def test_swpc_takes_a_code_unless_it_is_known_to_lie_elsewhere():
    assert set(read_text(SWPC, station="XX045").table["station"]) == {"XX045"}
    assert set(read_text(SWPC, station="AT138").table["station"]) == {"North Field"}


def test_spidr_blocks_have_their_own_stations_and_elements():
    found = read_text(SPIDR, utc_offset=9)
    fof2 = rows(found, "foF2", station="XX045", name="Northfield")
    np.testing.assert_equal(fof2["value"].to_numpy(), [6.125, 6.4, np.nan])
    assert (fof2["qualifier"].tolist(), fof2["descriptor"].tolist()) == (
        ["", "U", ""],
        ["", "F", "G"],
    )
    assert one(found, "hmF2", "2021-02-14T10:00", station="XY03K")["value"] == 281.5
    assert found.table["lat"].isna().all()


def test_spidr_honours_units_and_semicolons():
    text = SPIDR.replace(",", ";").replace("MHz", "kHz").replace("6.125", "6125,0")
    assert one(read_text(text), "foF2", "2021-02-14T10:00")["value"] == pytest.approx(6.125)


def test_spidr_asks_for_a_zone_that_it_does_not_state():
    text = SPIDR.replace("#GMT time is used\n", "")
    refusal(text, "--utc-offset")
    assert len(rows(read_text(text, utc_offset=9), "hmF2", "2021-02-14T01:00")) == 1


def test_damaged_spidr_is_named_with_its_line():
    assert refusal(SPIDR.replace("281.5", "28x.5"), "28x.5").line == 23


def test_spidr_columns_are_found_by_name():
    lines = [",".join(line.split(",")[::-1]) for line in SPIDR.splitlines()]
    assert read_text("\n".join([*lines, ""])).table.equals(read_text(SPIDR).table)


def test_a_curly_apostrophe_is_a_prime():
    assert "hF" in read_text(SWPC.replace("'", "\N{RIGHT SINGLE QUOTATION MARK}")).quantities
