"""The atlas as a web page that works from disk."""

from pathlib import Path

from ionopredict.kit import Atlas, Renderer, hookimpl


class Html(Renderer):
    """``index.html``, from the template ``atlas/index.html``, and the numbers in ``values/``."""

    name = "html"
    description = "index.html, a page to browse the maps on"
    needs = ("png",)

    def render(self, atlas: Atlas, folder: Path, part: None) -> None:
        from .page import write_page

        write_page(atlas, folder)


@hookimpl
def ionopredict_renderers() -> list[Renderer]:
    """Offer the renderer."""
    return [Html()]
