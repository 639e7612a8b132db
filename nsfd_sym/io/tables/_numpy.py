"""NumPy's ``.npy`` and ``.npz`` files. Pickled objects are never loaded."""

from __future__ import annotations

import io
from math import prod

import numpy as np

from nsfd_sym import _limits as limits
from nsfd_sym._errors import InputError, quoted
from nsfd_sym.io.tables._grid import Grid, grid_of_numbers


def is_npy(data: bytes) -> bool:
    return data.startswith(b"\x93NUMPY")


def npy_tables(data: bytes, form: str = "NumPy file") -> list[Grid]:
    """A table for a matrix, and several for a stack of them."""
    stream = io.BytesIO(data)
    try:
        if np.lib.format.read_magic(stream) == (1, 0):
            shape, _, kind = np.lib.format.read_array_header_1_0(stream)
        else:
            shape, _, kind = np.lib.format.read_array_header_2_0(stream)
        if kind.hasobject:
            raise InputError("it holds Python objects, which are never loaded; save plain numbers")
        if kind.kind not in "biufU":
            raise InputError(f"it holds {kind}; save plain numbers")
        if len(shape) not in (2, 3) or 0 in shape:
            raise InputError(f"it holds an array of the shape {shape}, and no table")
        limits.CELLS.enforce(prod(shape))
        limits.FILE_BYTES.enforce(prod(shape) * kind.itemsize)
        limits.FILE_ARRAYS.enforce(prod(shape[:-2]))
        values = np.load(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except Exception as error:  # NumPy has no error class of its own for a damaged header
        raise InputError(f"the NumPy file is damaged: {quoted(error, 80)}") from None
    return [grid_of_numbers(form, table) for table in values.reshape(-1, *shape[-2:])]
