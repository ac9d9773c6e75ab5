"""Contract tests for plugins. Inherit one in a pytest module, and name your component.

.. code-block:: python

    class TestMyMethod(BackendContract):
        name = "my-method"

The component is looked up among the installed plugins, so its registration is tested too.
"""

import contextlib
import pickle
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from ionopredict.contracts.backends import Backend
from ionopredict.contracts.readers import FileFormat, MapReader, Reader
from ionopredict.contracts.renderers import Exporter, Renderer
from ionopredict.contracts.sections import Section
from ionopredict.errors import IonopredictError, IonopredictWarning
from ionopredict.files.source import ReadOptions, Source, open_source
from ionopredict.hosting import Component, registry
from ionopredict.maps.map import Map
from ionopredict.period import Period
from ionopredict.physics.quantities import find_quantity
from ionopredict.stations.observations import Observations
from ionopredict.stations.sample import Sample
from ionopredict.stations.station import Station
from ionopredict.work.fitting import fit_sample
from ionopredict.work.formats import recognise
from ionopredict.work.open_map import load
from ionopredict.work.predict import predict
from ionopredict.work.publish.assemble import make_atlas
from ionopredict.work.publish.settings import Settings

__all__ = ["BackendContract", "ExporterContract", "ReaderContract", "RendererContract"]

C = TypeVar("C", bound=Component)
_FITS: dict[tuple[type, str], list[tuple[Sample, Map]]] = {}


def _installed(kind: type[C], name: str) -> C:
    component = registry().get(kind, name)
    assert component.description, f"give the {component.kind} {name} a description"
    return component


@contextlib.contextmanager
def _scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", IonopredictWarning)
        yield


class ReaderContract:
    """What every `Reader` and `MapReader` must do.

    Attributes
    ----------
    name
        The reader's name.
    files
        Small, valid files in its format.
    options
        Any `ReadOptions` that they need.
    """

    name: ClassVar[str]
    files: ClassVar[Sequence[str | Path]]
    options: ClassVar[Mapping[str, Any]] = {}

    def _sources(self) -> list[Source]:
        assert self.files, "list at least one example in `files`"
        return [open_source(path, ReadOptions(**self.options)) for path in self.files]

    def _read(self, source: Source) -> Any:
        reader = _installed(FileFormat, self.name)
        assert isinstance(reader, Reader | MapReader)
        with _quietly():
            return reader.read(source)

    def test_alone_claims_its_files(self) -> None:
        for source in self._sources():
            assert recognise(source, FileFormat) is _installed(FileFormat, self.name), source.name

    def test_claims_no_foreign_file(self) -> None:
        reader = _installed(FileFormat, self.name)
        for data in (b"", b"\n\n", b"Dear colleague.\n", bytes(range(256)) * 4):
            with contextlib.suppress(IonopredictError):
                assert not reader.sniff(Source("foreign", data)), data[:20]

    def test_reads_sound_values(self) -> None:
        for source in self._sources():
            found = self._read(source)
            if not isinstance(found, Observations):
                assert found.models, f"{source.name} gave no map"
                continue
            assert found.table["value"].notna().any(), f"{source.name} gave no values"
            assert found.table["time"].notna().all(), "every value needs a time"
            assert not (found.table["lat"].abs() > 90).any(), "lat and lon may be swapped"
            for name in found.quantities:
                assert find_quantity(name), f"offer {name} through ionopredict_quantities"

    def test_reads_any_encoding_and_line_end(self) -> None:
        for source in self._sources():
            if b"\0" in source.data or "<?xml" in source.head[:100]:
                continue  # binary, or it declares its own encoding
            expected = self._read(source)
            for end, encoding in (("\r\n", "utf-8-sig"), ("\r", "utf-16")):
                resaved = replace(source, data=source.text.replace("\n", end).encode(encoding))
                assert _installed(FileFormat, self.name).sniff(resaved), "use source.head"
                found = self._read(resaved)
                if isinstance(found, Observations):
                    pd.testing.assert_frame_equal(found.table, expected.table)

    def test_names_the_file_when_it_is_damaged(self) -> None:
        random = np.random.default_rng(0)
        for source in self._sources():
            for place in random.integers(len(source.data), size=12):
                before, after = source.data[:place], source.data[place + 3 :]
                for data in (before, before + after, before + b"?x;" + after):
                    try:
                        self._read(replace(source, data=data))
                    except IonopredictError as error:
                        message = f"raise source.error(cause, cure, line), not {error!r}"
                        assert error.file and error.cure, message  # noqa: PT017, PT018


class BackendContract:
    """What every `Backend` must do, tried on simulated stations.

    Attributes
    ----------
    name, options
        The method's name, and the options to try it with.
    """

    name: ClassVar[str]
    options: ClassVar[Mapping[str, Any]] = {}

    def _backend(self) -> Backend:
        return _installed(Backend, self.name).configured(self.options)

    def _fits(self) -> list[tuple[Sample, Map]]:
        """Fit a sample of each kind that the method suits, once for all the tests."""
        backend = self._backend()
        key = (type(backend), backend.model_dump_json())
        if key not in _FITS:
            samples = [sample for sample in _simulated_samples() if backend.suits(sample)]
            assert samples, "its `families` and `periods` suit no kind of data"
            _FITS[key] = [(sample, fit_sample(sample, backend)) for sample in samples]
        return _FITS[key]

    def test_describes_and_checks_its_options(self) -> None:
        for name, field in type(self._backend()).model_fields.items():
            assert field.description, f"give the option {name} a Field(description=...)"
        try:
            self._backend().configured({"no_such_option": "1"})
        except IonopredictError:
            return
        raise AssertionError("an unknown option was accepted")

    def test_follows_the_stations_better_than_their_mean(self) -> None:
        for sample, fitted in self._fits():
            first = sample.of(sample.quantities[0])
            error = _at_stations(fitted, first) - first.value
            assert np.isfinite(error).mean() > 0.5, "most stations got no value"
            assert np.sqrt(np.nanmean(error**2)) < first.value.std()

    def test_gives_one_value_for_one_place_and_time(self) -> None:
        for sample, fitted in self._fits():
            name, hours = sample.quantities[0], np.unique(sample.ut)[:3]
            lat, lon = sample.lat[:4] + 0.1, sample.lon[:3] + 0.1
            grid = fitted.grid(lat, lon, hours)[name].to_numpy()
            hour, north, east = np.meshgrid(hours, lat, lon, indexing="ij")
            assert_allclose(fitted.evaluate(north, east, hour)[name], grid, atol=1e-6)
            assert_allclose(fitted.evaluate(north, east + 360, hour)[name], grid, atol=1e-6)
            if sample.period.diurnal:
                local = fitted.evaluate(north, east, hour + east / 15 + 24, clock="lmt")
                assert_allclose(local[name], grid, atol=1e-6)

    def test_is_never_infinite_and_its_uncertainty_never_negative(self) -> None:
        for sample, fitted in self._fits():
            lat, lon = [-90, 90, 0, 0, sample.lat[0]], [0, 0, -180, 180, sample.lon[0]]
            with _quietly():
                values = fitted.evaluate(lat, lon, sample.ut[0])
            assert not np.isinf(list(values.values())).any()
            for sigma in fitted.uncertainty(lat, lon, sample.ut[0]).values():
                assert not (sigma < 0).any()

    def test_ignores_the_order_of_the_stations(self) -> None:
        for sample, fitted in self._fits():
            place = len(sample.stations) - 1 - sample.station
            rows = np.lexsort((sample.ut, place, sample.quantity))
            stations = [
                replace(station, code=other.code)
                for station, other in zip(sample.stations[::-1], sample.stations, strict=True)
            ]
            columns = {name: getattr(sample, name)[rows] for name in ("quantity", "ut", "value")}
            turned = replace(sample, stations=tuple(stations), station=place[rows], **columns)
            found = _at_stations(fit_sample(turned, self._backend()), sample)
            assert_allclose(found, _at_stations(fitted, sample), atol=1e-3 * sample.value.std())

    def test_survives_saving_and_the_trip_to_a_worker(self) -> None:
        for sample, fitted in self._fits():
            with _scratch() as folder:
                fitted.save(folder / "map.nc")
                copies = [load(folder / "map.nc"), pickle.loads(pickle.dumps(fitted))]
            for copy in copies:
                assert_allclose(_at_stations(copy, sample), _at_stations(fitted, sample), 1e-12)

    def test_fits_or_explains_a_lone_station(self) -> None:
        for sample, _ in self._fits():
            try:
                fit_sample(sample.subset(sample.station == 0), self._backend())
            except IonopredictError as error:
                assert error.cure, "say what would work"  # noqa: PT017

    def test_reports_in_sections(self) -> None:
        sample, fitted = self._fits()[0]
        backend, name = self._backend(), sample.quantities[0]
        with _quietly():
            sections = backend.sections(fitted.models[name], sample)
        assert all(isinstance(section, Section) and section.blocks for section in sections)


class RendererContract:
    """What every `Renderer` must do. Set ``name``."""

    name: ClassVar[str]

    def test_writes_the_files_that_it_offers(self) -> None:
        renderer = _installed(Renderer, self.name)
        settings = Settings.model_validate(
            {"quantities": "foF2", "hours": "6", "formats": self.name}
        )
        atlas = make_atlas(predict("2020-03"), settings)
        parts = pickle.loads(pickle.dumps(list(renderer.parts(atlas))))
        with _scratch() as folder:
            for part in parts:
                renderer.render(pickle.loads(pickle.dumps(atlas)), folder, part)
            written = {
                p.relative_to(folder).as_posix(): p for p in folder.rglob("*") if p.is_file()
            }
            assert written, "it wrote nothing"
            assert all(path.stat().st_size for path in written.values()), "a file is empty"
            assert set(renderer.downloads(atlas)) <= set(written)


class ExporterContract:
    """What every `Exporter` must do. Set ``name``."""

    name: ClassVar[str]

    def test_writes_a_file_and_says_what_was_lost(self) -> None:
        with _scratch() as folder:
            said = _installed(Exporter, self.name).export(predict("2020-03"), folder / "out", {})
            assert (folder / "out").stat().st_size
        assert not isinstance(said, str), "return a list of sentences"

    def test_refuses_an_unknown_option(self) -> None:
        with _scratch() as folder, contextlib.suppress(IonopredictError):
            exporter = _installed(Exporter, self.name)
            exporter.export(predict("2020-03"), folder / "out", {"no_such_option": "1"})
            raise AssertionError("an unknown option was accepted")


def _at_stations(fitted: Map, sample: Sample) -> Any:
    points = sample.points
    with _quietly():
        return fitted.evaluate(points.lat, points.lon, sample.ut)[sample.quantities[0]]


def _simulated_samples() -> Iterator[Sample]:
    """Yield CCIR's foF2 over Europe, and a magnetic bay over Scandinavia, with a little noise."""
    truth, random = predict("2020-03"), np.random.default_rng(0)

    def sample(period: Period, hours: Any, corners: Any, names: tuple[str, ...]) -> Sample:
        lat, lon = random.uniform(corners[0], corners[1], size=(24, 2)).T
        stations = tuple(Station(f"S{i:02d}", lat[i], lon[i]) for i in range(lat.size))
        axes = np.meshgrid(np.arange(len(names)), np.arange(lat.size), hours, indexing="ij")
        which, station, ut = (axis.ravel() for axis in axes)
        if names == ("foF2",):
            value = truth.evaluate(lat[station], lon[station], ut)["foF2"]
        else:
            across = (lat[station] - 68) / 3  # a westward current along 68 N
            shape = np.choose(which, [-np.ones_like(across), 0.2 * across, across])
            value = 100 * (1.5 + np.sin(9 * ut)) * shape / (1 + across**2)
        value = value + random.normal(0, 0.02 * value.std(), value.size)
        count, year = np.full(value.size, 25.0), truth.field_year
        return Sample(
            period, stations, names, station, which, ut, value, count, year, truth.activity, True
        )

    europe, scandinavia = ((35, -10), (65, 35)), ((63, 12), (73, 30))
    noon = Period.instant("2020-03-15T12:00")
    yield sample(truth.period, np.arange(24.0), europe, ("foF2",))
    yield sample(noon, [12.0], europe, ("foF2",))
    evening = Period.interval("2020-03-15T20:00", "2020-03-15T20:19")
    yield sample(evening, 20 + np.arange(20) / 60, scandinavia, ("X", "Y", "Z"))
    yield sample(noon, [12.0], scandinavia, ("X", "Y", "Z"))
