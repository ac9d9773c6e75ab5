"""The report of a fit: what every method gets, round the sections that it adds."""

from pathlib import Path

from ionopredict.contracts.backends import Backend
from ionopredict.contracts.sections import Section
from ionopredict.errors import IonopredictError
from ionopredict.files.writing import replacing
from ionopredict.maps.map import Map
from ionopredict.reporting.page import write_report
from ionopredict.stations.selection import Prepared

MAP_NAME, REPORT_NAME = "map.nc", "report.html"


def check_folder(folder: Path) -> None:
    """Refuse an output folder that cannot take both files, before any work is done."""
    if folder.exists() and not folder.is_dir():
        raise IonopredictError("It is a file, and not a folder.", "Give -o a folder.", folder)
    for name in (MAP_NAME, REPORT_NAME):
        if (folder / name).is_dir():
            raise IonopredictError("It is a folder.", "Move it, or change -o.", folder / name)


def save_with_report(fitted: Map, backend: Backend, data: Prepared, folder: Path) -> list[str]:
    """Write ``map.nc`` and ``report.html``, both or neither, and return the report's summary."""
    summary = list(fitted.notes)
    sections: list[Section] = []
    for name in fitted.quantities[:1] if backend.joint else fitted.quantities:
        sample = data.sample if backend.joint else data.sample.of(name)
        sections += backend.sections(fitted.models[name], sample)
    with replacing(folder / REPORT_NAME) as report, replacing(folder / MAP_NAME) as saved:
        fitted.save(saved)
        write_report(
            report,
            f"{fitted.title}, {fitted.period}",
            summary,
            sections,
            activity=fitted.activity,
            simulated=fitted.simulated,
        )
    return summary
