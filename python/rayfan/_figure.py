"""A figure that shows in a notebook."""
import os
from dataclasses import dataclass, field

from ._connection import connection


@dataclass(frozen=True)
class Figure:
    svg: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes SVG or PNG, as the name ends."""
        connection.call({"call": "saveFigure", "svg": self.svg, "path": os.path.abspath(os.path.expanduser(path))})

    def _repr_svg_(self) -> str:
        return self.svg
