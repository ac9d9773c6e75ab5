import io

import matplotlib
import numpy as np
import pytest
from support.pictures import VIEWS, atlas_of, made_up_map, scattered, shares, wrong_colours

from ionopredict.drawing import MapPanel, frames_figure, new_figure, plain
from ionopredict.errors import IonopredictWarning
from ionopredict.kit import Frame, Region, Station, unit_vectors
from ionopredict.region import WORLD

STATIONS = (Station("A$\\x$", 50, 10), Station("FAR", -40, 170))


def bare_panel(region=WORLD, projection=None):
    figure, (axes,) = new_figure(size=(6, 4))
    figure.set_layout_engine("none")
    return MapPanel(axes, region, projection, size=4, cells=10_000)


def pixels_of(panel):
    panel.axes.figure.canvas.draw()
    return np.asarray(panel.axes.figure.canvas.buffer_rgba())[..., :3].astype(int)


def colour_at(panel, lat, lon):
    pixels = pixels_of(panel)
    x, y = panel.axes.transData.transform(np.ravel(panel.view.place(lat, lon)))
    return pixels[int(len(pixels) - y), int(x)]


@pytest.mark.parametrize(("seed", "view"), list(enumerate(VIEWS)))
def test_random_fields_and_levels_get_the_right_colours(seed, view):
    atlas = atlas_of(made_up_map(), *view, hours="0", clocks="ut")
    panel, random = bare_panel(atlas.region, atlas.projection), np.random.default_rng(seed)
    lat, lon = scattered(atlas, 150)
    across, down = shares(atlas, lat, lon)
    for _ in range(4):
        waves, phases = random.normal(0, 1.5, (3, 5)), random.uniform(0, 7, 5)

        def field(lat, lon, waves=waves, phases=phases):
            return 10 + np.sin(unit_vectors(lat, lon) @ waves + phases).sum(axis=-1)

        with panel.overlay():
            panel.field(field, "foF2", np.linspace(5, 15, random.integers(3, 14)), colour_bar=False)
            pixels, box = pixels_of(panel), panel.axes.get_window_extent()
        columns, rows = box.x0 + across * box.width, len(pixels) - box.y1 + down * box.height
        assert wrong_colours(pixels, columns, rows, field(lat, lon), panel.scale) == 0


def test_gaps_are_blank_and_values_past_the_scale_take_its_ends():
    panel = bare_panel()
    panel.field(lambda lat, lon: np.where(lon < -100, np.nan, lat), "Z", [-10, 0, 10])
    assert colour_at(panel, -40, -140).tolist() == [255, 255, 255]
    assert colour_at(panel, -40, -20) == pytest.approx(255 * panel.scale.colours[0], abs=1)
    assert colour_at(panel, 40, -40) == pytest.approx(255 * panel.scale.colours[1], abs=1)


def test_contours_carry_their_numbers():
    panel = bare_panel(Region(-50, -30, -150, -110))  # open sea
    panel.size = 10
    panel.field(lambda lat, lon: lat, "Z", [-50, -42.5, -30], colour_bar=False)
    box, pixels = panel.axes.get_window_extent(), pixels_of(panel)
    row = int(len(pixels) - box.y0 - 0.375 * box.height)
    beside = pixels[row - 2, int(box.x0) + 3 : int(box.x1) - 3].sum(axis=-1)
    ink = np.abs(beside - np.median(beside)) > 100
    assert 3 < ink.sum() < 0.3 * ink.size


def test_stations_take_the_colour_of_their_value():
    panel = bare_panel()
    panel.size = 10
    panel.field(lambda lat, lon: 3.0, "foF2", [2, 4, 6], colour_bar=False)
    panel.stations(STATIONS, values=[5, np.nan], flagged=["FAR"])
    assert colour_at(panel, 50, 10) == pytest.approx(255 * panel.scale.colours[1], abs=1)
    assert colour_at(panel, -40, -190).tolist() == [255, 255, 255]
    assert list(panel.keyed) == ["Station", "Doubtful station"]


@pytest.mark.parametrize(("lon", "side"), [(-130, 1), (-111, -1)])
def test_a_name_stands_beside_its_station_and_within_the_map(lon, side):
    def ink(labels):
        panel = bare_panel(Region(-50, -30, -150, -110))  # open sea
        panel.size = 10
        panel.stations([Station("A", -41, lon)], labels)
        pixels = pixels_of(panel)
        return pixels.sum(axis=-1) < 300, panel.axes.transData.transform(panel.view.place(-41, lon))

    (bare, (x, y)), (named, _) = ink(None), ink(["$HELM$"])
    rows, columns = np.nonzero(named & ~bare)
    assert rows.size > 30
    assert (side * (columns - x) > 3).all()
    assert len(named) - np.median(rows) == pytest.approx(y, abs=2)
    np.testing.assert_array_equal(ink([" "])[0], bare)


@pytest.mark.parametrize(
    ("lon", "north", "east", "way"),
    [(0, 1, 0, 1j), (90, 1, 0, -1), (90, 0, 2, 2j), (180, 0, 1, -1)],
)
def test_arrows_follow_the_compass_round_the_pole(lon, north, east, way):
    panel = bare_panel(WORLD, "north-polar")
    panel.arrows([60, 60], [0, lon], [2, north], [0, east], "Wind", "m/s")
    first, second = (
        complex(*(path.vertices[3] - path.vertices[[0, 6]].mean(axis=0)))
        for path in panel.axes.collections[-1].get_paths()
    )
    assert 2j * second / first == pytest.approx(way, abs=1e-4)
    assert [text.get_text() for text in panel.key().get_texts()] == ["Wind, 2 m/s"]


def test_text_stays_text():
    figure, (axes,) = new_figure()
    axes.set_title(plain("$\\nonsense{$ and \\$\t$"))
    figure.canvas.draw()
    with pytest.warns(IonopredictWarning, match="font lacks"):
        assert plain("東京 1") == "\ufffd\ufffd 1"


def test_a_figure_of_frames_needs_no_global_state():
    before = dict(matplotlib.rcParams)
    source = made_up_map(doubt=lambda at: at.lat < -30, stations=STATIONS, simulated=True)
    frames = [Frame("fof2", "ut", 6), Frame("foF2", "lmt", 6), Frame("foF2", "lmt", 18)]
    figure = frames_figure(source, frames)
    figure.savefig(io.BytesIO(), format="svg")
    titles = [axes.get_title("left") for axes in figure.axes[:3]]
    assert titles == ["foF2, 06:00 UT", "foF2, 06:00 LMT", "foF2, 18:00 LMT"]
    assert all("SIMULATED" in [text.get_text() for text in a.texts] for a in figure.axes[:3])
    key = {text.get_text() for text in figure.legends[0].get_texts()}
    assert key == {"Dip equator", "Station", "Uncertain", "Day/night line"}
    assert dict(matplotlib.rcParams) == before
