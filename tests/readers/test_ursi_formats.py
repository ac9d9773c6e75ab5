"""IIWG, the URSI cards, UKSSDC and SWS, on invented files."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.formats import example, iiwg, one, read_text, refusal, rows

IIWG, CARDS, UKSSDC, SWS = map(example, ("iiwg", "ursi-cards", "ukssdc", "sws"))
SUMMARY = ("value", "count", "upper_quartile", "lower_quartile", "upper_decile", "lower_decile")
MIDNIGHT = [[("000000", " 50  ")]]


def letters(row):
    return row["qualifier"], row["descriptor"]


def test_iiwg_gives_soundings_with_letters_and_medians():
    found = read_text(IIWG)
    assert len(rows(found, median=False)) == 24 + 3 + 24
    lettered = one(found, "foF2", "2021-02-01T02:00", median=False)
    assert (lettered["value"], *letters(lettered), lettered["confidence"]) == (4.2, "U", "F", 999)
    assert letters(one(found, "foF2", "2021-02-01T03:00", median=False)) == ("", "G")
    assert one(found, "foF2", "2021-02-04T23:00", station="XX045", lat=45, lon=20)["value"] == 8.3
    median = one(found, "foF2", "2021-02-01T01:00", median=True)
    assert [median[name] for name in SUMMARY] == [5.1, 12, 5.6, 4.6, 5.9, 4.2]
    assert not found.simulated
    assert found.notes == ()


@given(st.lists(st.integers(0, 50), min_size=1, max_size=5).filter(any), st.booleans())
def test_iiwg_reads_both_line_layouts_with_any_sampling(per_day, run_on):
    days = [
        [(f"{n // 4:2d}{n % 4 * 15:2d} 0", f"{100 * day + n + 1:3d}  ") for n in range(count)]
        for day, count in enumerate(per_day)
    ]
    table = read_text(iiwg(days, run_on=run_on)).table
    minutes = (table["time"] - np.datetime64("2021-02-01")) // np.timedelta64(1, "m")
    assert len(table) == sum(per_day)
    np.testing.assert_allclose(10 * table["value"], minutes // 1440 * 100 + minutes % 1440 / 15 + 1)


def test_iiwg_day_without_soundings_may_take_a_blank_line():
    text = iiwg([[("000000", " 50  ")], [], [("000000", " 70  ")]], summary=("",) * (25 + 6))
    assert one(read_text(text.replace(" 50  \n", " 50  \n\n")), "foF2", "2021-02-03")["value"] == 7


def test_iiwg_cut_in_one_layout_does_not_pass_for_the_other():
    days = [[(f"{hour:02d}0000", " 50  ") for hour in range(12)]] * 28
    lines = iiwg(days).splitlines(keepends=True)
    refusal("".join(lines[: len(iiwg(days, run_on=True).splitlines())]), "ends before")


@pytest.mark.parametrize(
    ("meridian", "lon", "ut"),
    [
        ("135", 139.5, "2021-01-31T15:00"),
        ("285", 288.5, "2021-02-01T05:00"),
        ("-75", 288.5, "2021-02-01T05:00"),
        ("75", 288.5, "2021-02-01T05:00"),
        ("180", 172.0, "2021-01-31T12:00"),
        ("180", 186.0, "2021-02-01T12:00"),
    ],
)
def test_iiwg_zone_times_become_ut_and_medians_stay_in_their_month(meridian, lon, ut):
    found = read_text(iiwg(MIDNIGHT, meridian=meridian, lon=lon, summary=(" 60", *[""] * 5)))
    assert one(found, "foF2", ut, median=False)["value"] == 5
    assert one(found, "foF2", "2021-02-01" + ut[10:], median=True)["value"] == 6
    assert "--utc-offset 0" in found.notes[0]


def test_iiwg_zone_option_settles_only_what_is_in_doubt():
    def hour(meridian, offset):
        text = iiwg(MIDNIGHT, meridian=meridian, lon=139.5)
        return one(read_text(text, utc_offset=offset), "foF2")["time"].hour

    assert [hour("135", 0), hour("135", -3), hour("0", -3), hour("9", 9)] == [0, 15, 0, 15]
    for doubtful in ("", "9", "45"):
        assert refusal(iiwg(MIDNIGHT, meridian=doubtful, lon=139.5), "--utc-offset").line == 1


@pytest.mark.parametrize(
    ("code", "units", "quantity", "value"),
    [
        ("00", "0.01 MHz", "foF2", 0.5),
        ("00", "100 kHz", "foF2", 5),
        ("00", "MHz", "foF2", 5),
        ("03", "", "M3000F2", 0.5),
        ("16", "km", "hF", 50),
        ("D1", "0.1", "B1", 5),
    ],
)
def test_iiwg_honours_units(code, units, quantity, value):
    assert one(read_text(iiwg(MIDNIGHT, code=code, units=units)), quantity)["value"] == value


def test_iiwg_does_not_guess_units():
    found = read_text(iiwg(MIDNIGHT, code="D1", units=""))
    assert (len(found), found.dropped) == (0, {"characteristic whose units are not stated": 1})


def test_iiwg_holds_several_stations_and_says_when_simulated():
    found = read_text(IIWG + IIWG.replace("XX045", "XY03K").replace("Made-up 1", "SIMULATED"))
    assert found.table["station"].value_counts().to_dict() == {"XX045": 75, "XY03K": 75}
    assert found.simulated


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("  51  24", "  52  24", 2, "add up to 51"),
        ("210000", "290000", 8, "no such day or time"),
        (" 42UF", " 4?UF", 10, "'4\\?UF' is not three digits"),
    ],
)
def test_damaged_iiwg_is_named_with_its_line(old, new, line, cause):
    assert refusal(IIWG.replace(old, new, 1), cause).line == line


def test_cards_give_hourly_values_and_summaries():
    found = read_text(CARDS)
    assert one(found, "foF2", "2021-02-14T13:00", station="XX045", lat=45, lon=-20)["value"] == 5.3
    lettered = one(found, "M3000F2", "2021-02-14T01:00")
    assert (lettered["value"], *letters(lettered)) == (3.15, "U", "F")
    median = one(found, "foF2", "2021-02-01T13:00")
    assert [median[name] for name in SUMMARY] == [6.3, 18, 6.8, 5.8, 7.1, 5.4]
    assert read_text(CARDS.replace("\n", "")).table.equals(found.table)


def test_cards_honour_their_zone_and_ask_when_it_is_blank():
    found = read_text(CARDS.replace("0000W", "0150W"))
    assert one(found, "foF2", "2021-02-15T00:00")["value"] == 6.3
    assert one(found, "foF2", "2021-02-01T00:00")["value"] == 7.3
    refusal(CARDS.replace("0000W", "     "), "--utc-offset")


def test_two_digit_years_start_in_1930():
    assert rows(read_text(CARDS.replace("2102", "5802")))["time"].min().year == 1958


def test_damaged_cards_are_named_with_their_line():
    assert refusal(CARDS.replace("21021403", "21023003"), "no date 2021-02-30").line == 4


def test_the_spread_of_tec_is_in_the_units_of_its_median():
    summary = ("200  ", "10 40", "220  ", "180  ", "250  ", "150  ")
    found = read_text(iiwg(MIDNIGHT, code="71", units="0.1 TECU", summary=summary))
    median = one(found, "TEC", median=True)
    assert [median[name] for name in SUMMARY] == [20e16, 10, 22e16, 18e16, 25e16, 15e16]


def test_ukssdc_gives_medians_and_asks_for_the_station():
    median = one(read_text(UKSSDC, station="XX045"), "foF2", "2021-02-01T01:00", median=True)
    assert [median[name] for name in SUMMARY] == [5.1, 6, 5.6, 4.6, 5.9, 4.2]
    refusal(UKSSDC, "--station")


def test_ukssdc_zone_may_change_by_month():
    later = UKSSDC.replace("202102", "202103").replace("UT+00", "UT+09")
    last = UKSSDC.replace("202102", "202104").replace("UT+00", "UT-03:30")
    found = read_text(UKSSDC + later + last, station="XX045")
    times = rows(found, value=5.0)["time"].astype(str).tolist()
    assert times == ["2021-02-01 00:00:00", "2021-03-01 15:00:00", "2021-04-01 03:30:00"]


def test_ukssdc_asks_for_a_zone_that_it_does_not_state():
    text = UKSSDC.partition("\n")[2]
    assert refusal(text, "--utc-offset", station="XX045").line == 2
    assert one(read_text(text, station="XX045", utc_offset=1), "foF2", value=5.0)["time"].hour == 23


def test_a_month_that_is_given_twice_is_noted_if_it_differs():
    assert read_text(UKSSDC + UKSSDC, station="XX045").notes == ()
    found = read_text(UKSSDC + UKSSDC.replace("m  50", "m 111"), station="XX045")
    assert one(found, "foF2", "2021-02-01T00:00")["value"] == 11.1
    assert "two different summaries of foF2 for 2021-02;" in found.notes[0]


def test_the_medians_of_each_unknown_characteristic_are_counted():
    others = "".join(UKSSDC.replace("202102 00", f"202102 {code}") for code in ("60", "61"))
    assert sum(read_text(UKSSDC + others, station="XX045").dropped.values()) == 48


def test_ukssdc_refuses_a_shifted_row():
    assert refusal(UKSSDC.replace("m  50", "m 50"), "columns", station="XX045").line == 3


def test_sws_puts_the_qualifier_first_and_knows_its_stations():
    found = read_text(SWS)
    assert len(found) == 47
    lettered = one(found, "foF2", "2021-02-15T01:00", station="CB53N", lat=-35.32, lon=149)
    assert (lettered["value"], *letters(lettered)) == (4.2, "U", "F")
    assert letters(one(found, "foF2", "2021-02-15T02:00")) == ("", "G")
    assert set(read_text(SWS.replace("3763", "9999")).table["station"]) == {"9999"}


def test_sws_early_macquarie_island_is_in_zone_time():
    for year, first in (("55", "1955-02-13T13:30"), ("59", "1959-02-14T00:00")):
        found = read_text(SWS.replace("37630021", f"407200{year}"))
        assert found.table["time"].min() == np.datetime64(first)


def test_iiwg_may_end_without_its_medians_but_not_sooner():
    lines = IIWG.splitlines(keepends=True)
    found = read_text("".join(lines[:-6]))
    assert (len(found), "without its medians" in found.notes[0]) == (51, True)
    assert refusal("".join(lines[:-7]), "ends before").line == len(lines) - 7
