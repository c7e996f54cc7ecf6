"""A picture for the report's page."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    caption: str
    image: bytes
    """An SVG or a PNG."""

    @property
    def data_uri(self) -> str:
        """As the source of an `img`, where an SVG can neither run a script nor fetch anything."""
        kind = "png" if self.image.startswith(b"\x89PNG") else "svg+xml"
        return f"data:image/{kind};base64,{b64encode(self.image).decode()}"


Figures = Mapping[tuple[str, str], Sequence[Figure]]
"""By (claim id, part name). A claim's own go under (claim id, ""), and a paper's under (paper id, "")."""
