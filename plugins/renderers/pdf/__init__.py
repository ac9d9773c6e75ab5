"""The atlas as one PDF file for print."""

from pathlib import Path

from ionopredict.kit import Atlas, Renderer, hookimpl


class Pdf(Renderer):
    """``atlas.pdf``: a title page, then vector maps several to an A4 page, with bookmarks."""

    name = "pdf"
    description = "atlas.pdf, vector maps for print"

    def render(self, atlas: Atlas, folder: Path, part: None) -> None:
        from .book import write_book

        write_book(atlas, folder / "atlas.pdf")

    def downloads(self, atlas: Atlas) -> dict[str, str]:
        return {"atlas.pdf": "Atlas for print (PDF)"}


@hookimpl
def ionopredict_renderers() -> list[Renderer]:
    """Offer the renderer."""
    return [Pdf()]
