import socket

import cartopy
import matplotlib
import numpy as np
import pytest
from ionopredict.plugins.renderers._map_position import Layout
from ionopredict.plugins.renderers.png import Png
from PIL import Image
from support.pictures import (
    VIEWS,
    Formula,
    atlas_of,
    lopsided,
    made_up_map,
    render,
    scattered,
    shares,
    wrong_colours,
)

import ionopredict as ip
from ionopredict.drawing import Scale, View
from ionopredict.drawing.geography import _shores
from ionopredict.kit import Period, Station


def page(folder, name):
    with Image.open(folder / "maps" / f"{name}.png") as picture:
        return np.asarray(picture.convert("RGB")).astype(int)


def pixel_places(atlas, lat, lon):
    box, (across, down) = Layout.of(View(atlas.region, atlas.projection)), shares(atlas, lat, lon)
    return box.left + across * box.width, box.top + down * box.height


def patch(pixels, atlas, lat, lon, reach):
    (x,), (y,) = (axis.astype(int) for axis in pixel_places(atlas, lat, lon))
    return pixels[y - reach : y + reach + 1, x - reach : x + reach + 1].reshape(-1, 3)


@pytest.mark.parametrize("view", VIEWS)
def test_pixels_show_the_data_in_every_projection(view, tmp_path):
    source = ip.predict("2020-03", r12=100)
    atlas = atlas_of(source, *view, quantities="foF2", hours="3,15", clocks="lmt")
    render(Png(), atlas, tmp_path)
    lat, lon = scattered(atlas, 400)
    scale = Scale("foF2", atlas.levels["foF2"])
    for hour in (3, 15):  # the second page reuses what the first drew
        values = source.evaluate(lat, lon, hour - lon / 15)["foF2"]
        pixels = page(tmp_path, f"foF2_lmt_{hour:02d}00")
        assert wrong_colours(pixels, *pixel_places(atlas, lat, lon), values, scale) == 0


@pytest.mark.parametrize("projection", ["robinson", "north-polar"])
def test_no_band_spills_past_a_curved_edge(projection, tmp_path):
    atlas = atlas_of(made_up_map(lambda at: 9.01), "world", projection, hours="0", clocks="lmt")
    render(Png(), atlas, tmp_path)
    view, pixels = View(atlas.region, projection), page(tmp_path, "foF2_lmt_0000")
    band = (pixels == np.round(255 * Scale("foF2", atlas.levels["foF2"]).colour_of(9.01))).all(2)
    box, (left, right, bottom, top) = Layout.of(view), view.extent
    down, across = np.nonzero(band[:, : box.left + box.width + 10])
    x = left + (across + 0.5 - box.left) / box.width * (right - left)
    y = top - (down + 0.5 - box.top) / box.height * (top - bottom)
    assert x.size > 0.6 * box.width * box.height
    assert view.shows(x, y).all()


@pytest.mark.parametrize("view", [("-60,-10,160,-160", None), ("world", "south-polar")])
def test_a_local_time_map_has_no_seam_at_the_date_line(view, tmp_path):
    atlas = atlas_of(made_up_map(), *view, hours="0", clocks="lmt")
    render(Png(), atlas, tmp_path)
    lat, lon = np.linspace(-58, -12, 200), np.resize([179.4, 180.6], 200)
    values = atlas.map.evaluate(lat, lon, 0, clock="lmt")["foF2"]
    pixels, scale = page(tmp_path, "foF2_lmt_0000"), Scale("foF2", atlas.levels["foF2"])
    assert wrong_colours(pixels, *pixel_places(atlas, lat, lon), values, scale) == 0


def test_a_page_is_the_same_whatever_came_before_it_or_the_user_has_set(tmp_path, monkeypatch):
    def refuse(*_):
        raise AssertionError("the network was used")

    first, second = tmp_path / "first", tmp_path / "second"
    first.mkdir(), second.mkdir()
    source = made_up_map(doubt=lambda at: (at.lat < 0) & (at.ut < 3))
    atlas = atlas_of(source, hours="0,12", clocks="ut")
    render(Png(), atlas, first)

    _shores.cache_clear()
    monkeypatch.setattr(socket, "socket", refuse)
    for setting in ("data_dir", "pre_existing_data_dir"):
        monkeypatch.setitem(cartopy.config, setting, tmp_path / "cartopy")
    monkeypatch.setitem(cartopy.config, "downloaders", {})
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "red", "font.size": 30}):
        render(Png(), atlas_of(source, hours="12", clocks="ut", formats="png"), second)
    assert not (tmp_path / "cartopy").exists()
    assert page(first, "foF2_ut_1200").shape == (860, 1560, 3)
    np.testing.assert_array_equal(page(first, "foF2_ut_1200"), page(second, "foF2_ut_1200"))
    cape = patch(page(second, "foF2_ut_1200"), atlas, -34.8, 20.0, 3)
    assert cape.sum(axis=1).min() < 150  # the coast is there


def test_the_day_night_line_is_on_universal_time_maps_only(tmp_path):
    atlas = atlas_of(made_up_map(lambda at: 9.01), hours="6")
    render(Png(), atlas, tmp_path)
    # In mid-June at 06 UT the sun is over 90 degrees east, and on the horizon at the origin.
    darkest = {
        clock: patch(page(tmp_path, f"foF2_{clock}_0600"), atlas, -5, 2.3, 3).sum(axis=1).min()
        for clock in atlas.clocks
    }
    assert darkest["ut"] < 170 < 250 < darkest["lmt"]


def test_a_fitted_map_shows_its_stations_gaps_doubt_and_simulation(tmp_path):
    source = made_up_map(
        lambda at: np.where(at.lon > -115, np.nan, 9.01),
        lambda at: at.lon < -140,
        period=Period.instant("2024-06-01T10:20:30"),
        stations=(Station("$\\x$", -37, -132),),
        simulated=True,
    )
    atlas = atlas_of(source, "-55,-30,-150,-105")
    render(Png(), atlas, tmp_path)
    pixels = page(tmp_path, "foF2_ut_102030")
    assert (patch(pixels, atlas, -42, -112, 8) == 255).all()
    assert (patch(pixels, atlas, -37, -132, 1) == 255).all()
    assert patch(pixels, atlas, -42, -132, 15).std(axis=0).max() == 0
    assert patch(pixels, atlas, -42, -147, 15).std(axis=0).max() > 10
    assert (patch(pixels, atlas, -54, -127.5, 20) == (0xC1, 0x12, 0x1F)).all(axis=1).sum() > 100
    with Image.open(tmp_path / "maps/foF2_ut_102030.png") as picture:
        assert "2024-06-01 10:20:30 UT" in picture.text["Title"]
        assert picture.text["Description"] == str(source.activity)
        assert "simulated" in picture.text["Warning"]


def test_arrows_are_drawn_over_a_quantity_that_has_them(tmp_path):
    def ink(east):
        models = {"J_east": Formula(lambda at: east), "J_north": Formula(lambda at: 0.0)}
        source = made_up_map(models={"psi": Formula(lopsided), **models})
        atlas = atlas_of(source, "-55,-30,-150,-105", quantities="psi", hours="0", clocks="lmt")
        render(Png(), atlas, tmp_path)
        return (page(tmp_path, "psi_lmt_0000").sum(axis=-1) < 150).sum()

    assert ink(300.0) > ink(0.0) + 20_000


def test_a_page_that_cannot_be_saved_is_an_error(tmp_path):
    atlas = atlas_of(made_up_map(), "50,52,0,60", hours="12", clocks="ut")
    (tmp_path / "maps/foF2_ut_1200.png").mkdir(parents=True)
    with pytest.raises(OSError, match="foF2_ut_1200"):
        render(Png(), atlas, tmp_path)
