"""What a report is made of. All text is plain text, and is escaped when the page is written."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Chart:
    """A matplotlib figure, and the caption that says how to read it."""

    figure: "Figure"
    caption: str


@dataclass(frozen=True)
class Listing:
    """A table whose cells are already formatted."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""


@dataclass(frozen=True)
class Section:
    """A heading over paragraphs (strings), charts and listings."""

    title: str
    blocks: Sequence[str | Chart | Listing]

    def __post_init__(self) -> None:
        blocks: object = self.blocks
        if not isinstance(blocks, list | tuple) or not all(
            isinstance(block, str | Chart | Listing) for block in blocks
        ):
            raise TypeError("a Section's blocks are a list of strings, Chart and Listing")
