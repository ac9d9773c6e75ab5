"""Compression by empirical orthogonal functions, after Bossy and Rawer (1990)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from pydantic import Field

from ionopredict.kit import (
    Backend,
    Exporter,
    Map,
    Model,
    Sample,
    Section,
    fit_sample,
    hookimpl,
    quantity,
)

from .model import EofMap

_PAPER_MHZ = 0.15
_SPLIT = 3


class Eof(Backend):
    """The default method's map, compressed into a few products of Fourier and cosine series."""

    name: ClassVar[str] = "eof"
    description: ClassVar[str] = "the default map, compressed by empirical orthogonal functions"
    model: ClassVar[type[Model]] = EofMap

    tolerance: float | None = Field(
        default=None,
        gt=0,
        description="The largest error allowed in a frequency, in MHz; 0.15 if unset.",
    )
    percent: float = Field(
        default=2.0,
        gt=0,
        le=100,
        description="The largest error allowed in any other quantity, as a percentage of its rms.",
    )
    step: float | None = Field(
        default=None,
        ge=0.01,
        le=45,
        description="Degrees between the nodes at which the map is sampled. By default 2.5 in "
        "latitude and 5 in longitude, or less in a region.",
    )

    def fit(self, sample: Sample) -> EofMap:
        source, name = fit_sample(sample), sample.quantities[0]
        return replace(self.compressed(source, name), inherited=source.models[name].remarks())

    def compressed(self, source: Map, name: str, units: str = "MHz") -> EofMap:
        """Compress a quantity of a map. The option ``tolerance`` holds if it is in ``units``."""
        from .compression import compress
        from .sampling import sample_map

        nodes, between = sample_map(source, name, self.step)
        about = quantity(name)
        tolerance = self.percent / 100 * nodes.rms()
        if about.units == units:
            tolerance = self.tolerance or (_PAPER_MHZ if units == "MHz" else tolerance)
        series, accuracy = compress(nodes, between, tolerance)
        near_miss = tolerance < accuracy.largest < _SPLIT * tolerance
        if near_miss and between and not self.step and nodes.is_small():
            # Cosines arrive level at a pole or an edge, and need closer nodes to follow a slope.
            finer = compress(*sample_map(source, name, None, _SPLIT), tolerance)
            series, accuracy = finer if finer[1].largest <= tolerance else (series, accuracy)
        original = source.models[name]
        cyclic = source.period.diurnal and original.steps() is None
        return EofMap(
            series, accuracy, about.units, cyclic, original.coverage(), original.suspects()
        )

    def sections(self, model: EofMap, sample: Sample) -> Sequence[Section]:
        from .report import sections

        return sections(model, sample)


class EofExporter(Exporter):
    """A map file, compressed by empirical orthogonal functions. It opens like any map.nc.

    --set tolerance=0.15  the largest error in a frequency, in MHz; in a map that has no
                          frequency, in the units of its first quantity
    --set percent=2       the largest error in any other quantity, as a percentage of its rms
    --set step=DEGREES    the spacing at which the map is sampled; a gridded file keeps its own
    """

    name = "eof"
    description = "a map file compressed by empirical orthogonal functions"
    binary = True

    def export(self, source: Map, path: Path, options: Mapping[str, str]) -> Sequence[str]:
        method = Eof().configured(options)
        units = [quantity(name).units for name in source.quantities]
        main = "MHz" if "MHz" in units else units[0]
        models = {name: method.compressed(source, name, main) for name in source.quantities}
        said = [f"{quantity(n).label}: {line}" for n, m in models.items() for line in m.remarks()]
        said.append(
            f"Only the values for {source.period} are kept: no uncertainty, no other products of "
            "the method, and no other solar level."
        )
        replace(
            source,
            title=f"{source.title}, compressed",
            method=method.name,
            options=method.model_dump(mode="json"),
            models=models,
            notes=(*source.notes, *said[:-1]),
        ).save(path)
        return said


@hookimpl
def ionopredict_backends() -> list[Backend]:
    """Offer the method."""
    return [Eof()]


@hookimpl
def ionopredict_renderers() -> list[Exporter]:
    """Offer the export format."""
    return [EofExporter()]
