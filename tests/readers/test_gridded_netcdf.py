import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from support.places import ccir_table, europe, medians

import ionopredict as ip

LAT, LON, HOURS = np.arange(-90.0, 91, 10), np.arange(-180.0, 181, 15), np.arange(24.0)
NOON = np.datetime64("2021-06-01T12:00", "ns")


def opened(dataset, folder, **how):
    dataset.to_netcdf(folder / "grid.nc", **how)
    return ip.predict(map=folder / "grid.nc")


def foreign(**attributes):
    """A plane, 5 + lat / 10 + lon / 100 + hours, the way that other programs write grids."""
    lat, lon, step = np.array([20.0, 10, 0]), np.array([170.0, 180, 190, 200]), np.arange(2)
    values = 5 + lat / 10 + lon[:, None, None] / 100 + step[:, None]
    return xr.Dataset(
        {"FOF2": (("x", "time", "y"), values, attributes)},
        {
            "y": ("y", lat, {"units": "degrees_north"}),
            "x": ("x", (lon + 180) % 360 - 180, {"standard_name": "longitude"}),
            "time": NOON + step * np.timedelta64(1, "h"),
        },
    )


@pytest.mark.parametrize("clock", ["ut", "lmt"])
@pytest.mark.parametrize("convention", ["iri", "itu"])
def test_a_maps_own_grid_reads_back(tmp_path, clock, convention):
    source = ip.predict("2020-03", r12=80, convention=convention)
    grid = source.grid(LAT, LON, HOURS, clock)
    found = opened(grid, tmp_path)
    assert (found.period, str(found.activity)) == (source.period, str(source.activity))
    assert_allclose(found.grid(LAT, LON, HOURS, clock).to_array(), grid.to_array(), atol=1e-9)
    assert found.coverage is None
    either_side = grid["foF2"].sel(lat=10, lon=[165, 180], hour=[23, 0]).mean()
    assert found.evaluate(10, 172.5, 23.5, clock=clock)["foF2"] == pytest.approx(either_side)


def test_an_atlas_reads_back_with_its_uncertainty(tmp_path, cli):
    lat, lon = europe(8)
    source = ip.fit(medians(lat, lon, ccir_table(lat, lon)), "kriging")
    source.save(tmp_path / "map.nc")
    arguments = "--format", "netcdf", "--hours", "0,12", "--jobs", 1, "-o", tmp_path / "atlas"
    assert cli("atlas", "--map", tmp_path / "map.nc", *arguments).status == 0
    found = ip.predict(map=tmp_path / "atlas/atlas.nc")
    assert (found.period, found.activity, found.simulated) == (source.period, source.activity, True)
    for ask in ("evaluate", "uncertainty"):
        ours, true = (getattr(one, ask)(50.1, 9.2, 12)["foF2"] for one in (found, source))
        assert ours == pytest.approx(true, abs=0.005)
    assert np.isnan(found.evaluate([50, 0], 9, [6, 12])["foF2"]).all()


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_any_order_of_axes_across_the_date_line_packed_and_in_other_units(tmp_path, form):
    dataset = foreign(units="kHz")
    dataset["FOF2"].data = 1000 * dataset["FOF2"].data
    dataset["FOF2"][0, :, 0] = np.nan
    packing = {"FOF2": {"dtype": "int16", "scale_factor": 0.5, "_FillValue": -1}}
    found = opened(dataset, tmp_path, format=form, encoding=packing)
    assert str(found.period) == "2021-06-01 12:00 to 13:00 UT"
    values = found.evaluate([4, 10, 15, 4, 25], [-175, 170, 175, 0, 180], 12.25)["foF2"]
    assert_allclose(values, [5 + 0.4 + 1.85 + 0.25, 7.95, np.nan, np.nan, np.nan])


def test_one_moment_and_none(tmp_path, cli):
    one = foreign().isel(time=1)
    assert str(opened(one, tmp_path).period) == "2021-06-01 13:00 UT"
    with pytest.warns(ip.IonopredictWarning, match="states no date"):
        undated = opened(one.drop_vars("time"), tmp_path)
    assert_allclose(undated.evaluate(0, 180, [3, 17])["foF2"], 7.8)
    cli("export", tmp_path / "grid.nc", "--format", "eof", "-o", tmp_path / "map.nc")
    assert_allclose(ip.load(tmp_path / "map.nc").evaluate(0, 180, [3, 17])["foF2"], 7.8, atol=0.15)


def test_a_grid_that_is_no_quantity_is_named(tmp_path):
    with pytest.warns(ip.IonopredictWarning, match="not read: flag"):
        opened(foreign().assign(flag=foreign()["FOF2"]), tmp_path)


@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        (foreign().rename(FOF2="wind"), r"None of its grids \(wind\)"),
        (foreign(units="furlong"), "in furlong. Convert it to MHz"),
        (foreign() * 1e6, "State its units"),
        (foreign().where(foreign() > 7, -9999), "_FillValue"),
        (foreign() * np.nan, "has no values"),
        (foreign().expand_dims(height=[200, 300]), "also runs along height"),
        (foreign().isel(y=[0]), "covers no area"),
        (foreign().isel(time=[0, 0, 1]), "repeated values"),
        (foreign().assign_coords(time=[1, 2]), "not known to be time"),
        (foreign().assign_coords(y=("y", [1, 2, 3], {"units": "km", "standard_name": "latitude"})),
         "Convert it to degrees"),
        (foreign().assign_coords(time=("time", [1, 2], {"units": "moons since then"})),
         "cannot be read"),
    ],
)  # fmt: skip
def test_what_cannot_be_read_is_explained(tmp_path, dataset, message):
    with pytest.raises(ip.IonopredictError, match=f"grid.nc: .*{message}"):
        opened(dataset, tmp_path)


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_a_file_cut_short(tmp_path, form):
    path = tmp_path / "grid.nc"
    ip.predict("2020-03").grid(LAT, LON, HOURS).to_netcdf(path, format=form)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(ip.IonopredictError, match="damaged or cut short"):
        ip.predict(map=path)


def test_it_cannot_be_saved_as_it_is(tmp_path):
    with pytest.raises(ip.IonopredictError, match="eof"):
        opened(foreign(), tmp_path).save(tmp_path / "map.nc")
    assert not (tmp_path / "map.nc").exists()


@pytest.mark.parametrize(("hours", "clock"), [(HOURS, "lmt"), ([12.0], "ut"), ([0, 6, 12], "ut")])
def test_it_is_compressed_on_its_own_nodes(tmp_path, cli, hours, clock):
    grid = ip.predict("2020-03").grid(LAT, LON, hours, clock)
    grid.to_netcdf(tmp_path / "grid.nc")
    options = "--format", "eof", "--set", "tolerance=0.2", "-o", tmp_path / "map.nc"
    done = cli("export", tmp_path / "grid.nc", *options)
    assert f"for {19 * 24 * len(hours):,} values" in done.err
    error = ip.load(tmp_path / "map.nc").grid(LAT, LON, hours, clock)["foF2"] - grid["foF2"]
    assert 0.1 < np.abs(error.to_numpy()).max() <= 0.2


def test_a_sequence_of_another_quantity_is_compressed_in_its_units(tmp_path, cli):
    (10 * foreign()).rename(FOF2="X").to_netcdf(tmp_path / "grid.nc")
    options = "--format", "eof", "--set", "tolerance=0.01", "-o", tmp_path / "map.nc"
    assert "tolerance is 0.01 nT" in cli("export", tmp_path / "grid.nc", *options).err
    assert ip.load(tmp_path / "map.nc").evaluate(10, -170, 12.5)["X"] == pytest.approx(84, abs=0.01)


def test_a_grid_of_few_hours_offers_only_those(tmp_path):
    grid = ip.predict("2020-03").grid(LAT, LON, [0, 12])
    assert list(opened(grid, tmp_path).models["foF2"].steps()) == [0, 12]
