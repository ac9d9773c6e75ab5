import json
from dataclasses import dataclass, replace
from typing import Literal

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import ionopredict as ip
from ionopredict.kit import Array, Backend, Model, Region, Station, hookimpl


@dataclass(frozen=True)
class Everything(Model):
    numbers: Array
    words: np.ndarray
    arrays: dict[str, np.ndarray]
    where: Region | None
    pair: tuple[int, str]
    some: tuple[Station, ...]
    mode: Literal["a", "b"]
    when: np.datetime64
    size: float | str = 1.0

    def predict(self, points, quantity):
        return self.numbers.sum() + 0 * points.lat


class Anything(Backend):
    name = "anything"
    model = Everything

    def fit(self, sample):
        raise NotImplementedError


class Plugin:
    @hookimpl
    def ionopredict_backends(self):
        return [Anything()]


ARRAYS = {
    "flags": np.array([True, False]),
    "a b": np.array(["2020-01-01T00:00:01"], "datetime64[s]"),
    "a/b": np.array([[np.nan, np.inf]], np.float32),
    "none": np.empty((0, 3)),
    "one": np.array(7),
}
MODEL = Everything(
    np.arange(6.0).reshape(2, 3),
    np.array(["Tromsø", ""]),
    ARRAYS,
    Region(1, 2, 3, 4),
    (1, "x"),
    (Station("A", 1.0, 2.0),),
    "b",
    np.datetime64("2020-03"),
    "auto",
)


@pytest.fixture
def saved(tmp_path):
    ip.predict("2020-03", ssn=80).save(tmp_path / "map.nc")
    return tmp_path / "map.nc"


@pytest.fixture
def foreign():
    return replace(ip.predict("2020-03"), method="anything", models=dict.fromkeys("XY", MODEL))


def test_a_saved_map_is_the_same_map(saved):
    before, after = ip.predict("2020-03", ssn=80), ip.load(saved)
    assert (after.period, after.activity) == (before.period, before.activity)
    xr.testing.assert_identical(after.grid([1, 50], [2], [3]), before.grid([1, 50], [2], [3]))
    with xr.open_dataset(saved) as file:
        assert file.attrs["ionopredict_format"] == 1
        assert "version 2 sunspot number 80" in file.attrs["solar_activity"]


def test_a_saved_two_level_map_serves_at_other_activity(saved):
    found, expected = (ip.predict("2024-03", name, r12=120) for name in (saved, "ccir"))
    assert found.evaluate(1, 2, 3) == expected.evaluate(1, 2, 3)


def test_every_kind_of_field_survives(tmp_path, registry, foreign):
    registry.add("anything", "test", Plugin)
    foreign.save(tmp_path / "map.nc")
    models = ip.load(tmp_path / "map.nc").models
    assert models["X"] is models["Y"]
    found = models["X"]
    for name in ("where", "pair", "some", "mode", "when", "size"):
        assert getattr(found, name) == getattr(MODEL, name)
    assert_array_equal(found.words, MODEL.words)
    for name, array in ARRAYS.items():
        assert_array_equal(found.arrays[name], array, strict=True)


def test_a_map_whose_plugin_is_absent(tmp_path, registry, foreign):
    with pytest.raises(ip.IonopredictError, match="could not be opened again"):
        foreign.save(tmp_path / "map.nc")
    registry.add("anything", "test", Plugin)
    foreign.save(tmp_path / "map.nc")
    registry.plugins.pop()
    with pytest.raises(ip.IonopredictError, match=r"map\.nc: .*'anything', whose plugin is not"):
        ip.load(tmp_path / "map.nc")


def test_a_name_in_the_file_loads_no_code(saved, tmp_path, monkeypatch):
    (tmp_path / "planted.py").write_text("raise SystemExit('imported')")
    monkeypatch.syspath_prepend(tmp_path)
    with netCDF4.Dataset(saved, "a") as file:
        record = json.loads(file.ionopredict_map)
        record["method"], record["models"][0]["type"] = "planted", "method"
        file.ionopredict_map = json.dumps(record)
    with pytest.raises(ip.IonopredictError, match="not installed"):
        ip.load(saved)


def test_a_newer_format_is_refused(saved):
    with netCDF4.Dataset(saved, "a") as file:
        file.ionopredict_format = 99
    with pytest.raises(ip.IonopredictError, match=r"format version 99.*Upgrade"):
        ip.load(saved)


@pytest.mark.parametrize("share", [0, 0.01, 0.3, 0.6, 0.99])
def test_a_truncated_map_is_named(saved, share):
    data = saved.read_bytes()
    saved.write_bytes(data[: int(share * len(data))])
    with pytest.raises(ip.IonopredictError, match=r"map\.nc"):
        ip.load(saved)


def test_any_changed_byte_is_noticed(saved):
    data, random = saved.read_bytes(), np.random.default_rng(0)
    for place in random.integers(len(data) - 100, size=100):
        saved.write_bytes(data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :])
        with pytest.raises(ip.IonopredictError, match=r"map\.nc: .*Restore it"):
            ip.load(saved)


def test_a_map_that_another_tool_has_annotated_still_opens(saved):
    with netCDF4.Dataset(saved, "a") as file:
        file.method = "CCIR"
    assert ip.load(saved).method == "ccir"
