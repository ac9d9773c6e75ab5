"""One month of a publication, as pieces of work for an executor."""

import gc
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ionopredict.contracts.atlas import Atlas
from ionopredict.contracts.renderers import Renderer
from ionopredict.hosting import registry
from ionopredict.maps.map import Map
from ionopredict.publishing.executors import Work
from ionopredict.publishing.manifest import Link, Summary
from ionopredict.publishing.settings import Settings, Transmitter
from ionopredict.publishing.sitemap import INDEX, Sitemap
from ionopredict.publishing.subject_page import SubjectPage
from ionopredict.publishing.transmitters import atlas_of_volume
from ionopredict.radio.transmitter import PATH_QUANTITIES
from ionopredict.solar.curve import IndexCurve

# Grids are a thousand times the size of their map, so each process computes its own, and keeps
# the latest for the next part.
_latest: dict[tuple[str, str, Settings], Atlas] = {}


@dataclass(frozen=True)
class Edition:
    """A map and the sitemap of its pages. ``fingerprint`` tells it from any other."""

    map: Map
    sitemap: Sitemap
    fingerprint: str
    indices: IndexCurve | None = None

    def atlas(self, settings: Settings, volume: str = "") -> Atlas:
        """Return the atlas of one region or transmitter, named by its subfolder."""
        key = (self.fingerprint, volume, settings)
        if (atlas := _latest.get(key)) is None:  # another thread may empty it at any moment
            if _latest:
                forget_grids()
                gc.collect()  # figures are cycles of references, and would pile up
            atlas = atlas_of_volume(self.map, settings, self.sitemap.volumes[volume])
            links = self.sitemap.links(volume + INDEX)
            atlas = _latest[key] = replace(atlas, links=links, indices=self.indices)
        return atlas

    def summary(self, settings: Settings) -> Summary:
        """Describe it, by its first atlas."""
        atlas, volumes = self.atlas(settings), self.sitemap.volumes.values()
        paths = sum(isinstance(one, Transmitter) for one in volumes)
        return Summary(
            title=atlas.title,
            map=self.map.title,
            method=self.map.method,
            period=str(self.map.period),
            simulated=self.map.simulated,
            quantities=atlas.quantities,
            clocks=atlas.clocks,
            hours=atlas.hours,
            maps=len(atlas.frames) * (len(volumes) - paths)
            + len(PATH_QUANTITIES) * len(atlas.hours) * paths,
            notes=atlas.notes,
            pages=tuple(Link(text=text, path=path) for path, text in self.sitemap.pages.items()),
            downloads=tuple(Link(text=text, path=path) for text, path in atlas.downloads),
        )

    def pieces(self, settings: Settings) -> Iterator[tuple[Work, float]]:
        """Yield each piece of work, with roughly its share of the whole."""
        for path in self.sitemap.subjects:
            yield SubjectPage(self.map, self.sitemap, path), 0.0
        for volume in self.sitemap.volumes:
            parts = self._parts(settings, volume)
            for name, part in parts:
                share = 1 / len(parts) / len(self.sitemap.volumes)
                yield _Rendering(self, volume, name, part), share

    def _parts(self, settings: Settings, volume: str) -> list[tuple[str, Any]]:
        atlas = self.atlas(settings, volume)
        parts = {name: registry().get(Renderer, name).parts(atlas) for name in atlas.formats}
        # A format that cannot be split starts first, or one worker would finish it alone.
        names = sorted(parts, key=lambda name: len(parts[name]))
        return [(name, part) for name in names for part in parts[name]]

    def write(self, settings: Settings, folder: Path) -> None:
        """Do all the pieces."""
        for work, _ in self.pieces(settings):
            work.write(settings, folder)


@dataclass(frozen=True)
class _Rendering:
    edition: Edition
    volume: str
    format: str
    part: Any

    def write(self, settings: Settings, folder: Path) -> None:
        atlas = self.edition.atlas(settings, self.volume)
        (folder / self.volume).mkdir(parents=True, exist_ok=True)
        registry().get(Renderer, self.format).render(atlas, folder / self.volume, self.part)


def forget_grids() -> None:
    """Let go of the latest atlas."""
    _latest.clear()
