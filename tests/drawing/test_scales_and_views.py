import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionopredict.drawing import Scale, View, axis_label, contour_levels, frame_time
from ionopredict.drawing.geography import coastlines, dip_equator, terminator
from ionopredict.drawing.views import choose_projection
from ionopredict.kit import Frame, IonopredictError, Period, Region, distance_km, main_field
from ionopredict.physics.sun import zenith_angle
from ionopredict.region import NAMED_REGIONS, WORLD, parse_region


@given(st.floats(1e-3, 1e13), st.floats(0, 50), st.sampled_from(["foF2", "MUF3000", "Z"]))
def test_levels_rise_and_enclose_the_values(low, spread, name):
    values = np.array([low, np.nan, low * (1 + spread), np.inf])
    levels = contour_levels(values, name)
    assert 2 <= levels.size <= 19
    assert (np.diff(levels) > 0).all()
    assert levels[0] <= low * (1 + 1e-12)
    assert levels[-1] >= values[2] * (1 - 1e-12)
    assert len(set(Scale(name, levels).labels)) == levels.size


@pytest.mark.parametrize("values", [[], [np.nan], [0.0], [7, 7]])
@pytest.mark.parametrize("name", ["foF2", "Z"])
def test_a_flat_or_empty_field_still_has_a_band(values, name):
    assert (np.diff(contour_levels(values, name)) > 0).all()


def test_a_signed_scale_is_centred_on_zero_and_diverges():
    scale = Scale("Z", contour_levels([-120, 380], "Z"))
    assert scale.levels.tolist() == list(range(-400, 401, 50))
    (red_low, _, blue_low), (red_high, _, blue_high) = scale.colour_of([-300, 300])
    assert blue_low > red_low
    assert red_high > blue_high


def test_band_edges_apply_to_usable_frequencies_only():
    expected = [6, 7, 10.1, 14, 18, 21, 24.8, 28, 34]
    assert contour_levels([6.2, 33.5], "MUF3000", band_edges=True).tolist() == expected
    assert contour_levels([6.2, 8.9], "foF2", True).tolist()[:2] == [6.2, 6.4]


@pytest.mark.parametrize("name", ["foF2", "M3000F2", "MUF3000"])
def test_lightness_rises_in_even_steps(name):
    colours = Scale(name, np.arange(1, 14)).colours
    luminance = ((colours + 0.055) / 1.055) ** 2.4 @ [0.2126, 0.7152, 0.0722]
    steps = np.diff(116 * np.cbrt(luminance) - 16)  # CIE L*
    assert steps.min() > 0.95 * steps.max()


def test_large_numbers_and_powers_are_set_for_print():
    scale = Scale("NmF2", [0, 5e11, 1e12])
    assert (scale.title, scale.labels) == ("NmF2 (10¹² m⁻³)", ["0.0", "0.5", "1.0"])
    assert (axis_label("foF2"), axis_label("M3000F2")) == ("foF2 (MHz)", "M(3000)F2")


def test_levels_that_do_not_rise_are_refused():
    with pytest.raises(IonopredictError, match="do not rise"):
        Scale("foF2", [3, 2])


def test_polar_regions_get_polar_views():
    chosen = {name: choose_projection(region) for name, region in NAMED_REGIONS.items()}
    assert (chosen.pop("arctic"), chosen.pop("antarctic")) == ("north-polar", "south-polar")
    assert set(chosen.values()) == {"plate-carree"}
    assert choose_projection(WORLD, "Plate Carrée") == "plate-carree"


@pytest.mark.parametrize(
    ("region", "name", "message"),
    [
        ("world", "robinsen", "Did you mean robinson"),
        ("antarctic", "north-polar", "ends at the equator"),
        ("africa", "south-polar", "ends at the equator"),
    ],
)
def test_a_wrong_projection_is_refused(region, name, message):
    with pytest.raises(IonopredictError, match=message):
        choose_projection(parse_region(region), name)


def test_projections_match_their_published_forms():
    # Robinson's table gives the parallel at 60 degrees 0.7986 of the equator's length.
    x, _ = View(WORLD, "robinson").forward([0, 60], 180)
    assert x[1] / x[0] == pytest.approx(0.7986, abs=1e-3)
    radius = np.hypot(*View(WORLD, "south-polar").forward([0, -30, -60], 10))
    assert radius / radius[0] == pytest.approx(np.tan(np.radians([45, 30, 15])), rel=1e-6)


@pytest.mark.parametrize("scale", [1, 10])
def test_coastlines_have_no_false_edges(scale):
    lat, lon = coastlines(scale)
    steps = distance_km(lat[1:], lon[1:], lat[:-1], lon[:-1])
    on_date_line = np.abs(lon) > 179.99
    assert np.nanmax(steps) < 600
    assert not (on_date_line[1:] & on_date_line[:-1]).any()
    assert np.nanmin(lat) > -86
    assert np.nanmin(distance_km(lat, lon, -34.83, 20.0)) < 20  # Cape Agulhas


def test_a_line_is_cut_at_the_edge_of_the_world_and_whole_across_the_date_line():
    lat, lon = np.zeros(4), np.array([170.0, 178, -178, -170])
    cut = View(WORLD).trace(lat, lon)[:, 0]
    np.testing.assert_array_equal(cut, [170, 178, 182, np.nan, -182, -178, -170, np.nan])
    whole = View(Region(-10, 10, 160, 200)).trace(lat, lon)[:, 0]
    np.testing.assert_array_equal(whole, [-10, -2, 2, 10, np.nan])


@pytest.mark.parametrize("day", ["2024-03-20", "2024-06-15", "2024-12-15"])
def test_the_day_night_line_has_the_sun_on_the_horizon(day):
    lat, lon = terminator(np.datetime64(day), 7.5)
    assert zenith_angle(lat, lon, np.datetime64(day), 7.5) == pytest.approx(90, abs=1e-6)


def test_the_dip_equator_has_a_level_field_and_passes_jicamarca():
    lat, lon = dip_equator(2015.0)
    assert np.abs(main_field(lat, lon, 2015.0)[2]).max() < 10
    assert np.interp(-76.9, lon, lat) == pytest.approx(-12, abs=1)


def test_a_frame_of_a_window_has_its_own_date():
    window = Period(
        "day", np.datetime64("2020-03-09T10:00:00"), np.datetime64("2020-03-10T10:00:00")
    )
    frames = Frame("foF2", "ut", 10), Frame("foF2", "ut", 11), Frame("foF2", "lmt", 11)
    times = [frame_time(window, frame) for frame in frames]
    assert times == ["2020-03-10 10:00 UT", "2020-03-09 11:00 UT", "11:00 LMT"]


def test_an_area_that_is_exactly_zero_gets_a_neutral_band_and_no_line():
    wave = np.sin(np.linspace(0.1, 7, 500))
    assert 0 in contour_levels(wave, "Z")
    scale = Scale("Z", contour_levels(np.append(wave, np.zeros(30)), "Z"))
    assert scale.labels[3:7] == ["−0.4", "−0.2", "0.2", "0.4"]
    assert scale.labels[-1] == "1.0"
    assert np.ptp(scale.colour_of(0)) < 0.01
