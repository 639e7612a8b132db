"""Save a matplotlib figure."""

from __future__ import annotations

import io
from pathlib import Path
from typing import TYPE_CHECKING

from nsfd_sym._errors import InputError
from nsfd_sym.io._atomic import PathLike, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure_format(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()[1:]
    if suffix not in ("png", "svg", "pdf"):
        raise InputError(f"a picture is saved as .png, .svg or .pdf, and {path} is none of these")
    return suffix


def save_figure(figure: Figure, path: PathLike) -> None:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=figure_format(path), dpi=130)
    write_atomically(path, buffer.getvalue())
