"""Whether a file is to be checked as a design or as an array."""

from __future__ import annotations

from nsfd_sym.io import Source, find_array, holds_ranks, naming
from nsfd_sym.verification._designs import is_design


def holds_design(source: Source) -> bool:
    """A Latin hypercube may be given as ranks, which are whole numbers as an array's symbols are."""
    if source.frames and source.shape.order is None:
        frame = source.frames[0]
        with naming(source.path):
            if holds_ranks(frame if source.shape.columns is None else find_array(frame, source.shape)):
                return True
    return is_design(source)
