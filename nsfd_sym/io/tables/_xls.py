"""The error cells of a workbook in Excel's old binary format, which calamine gives as empty.

The workbook is a stream of records, each after its type and its length ([MS-XLS], BIFF8). Writers keep
that stream in one piece inside the file, so it is followed from its first record. If it is not in one
piece, the walk ends early and finds no more.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator

_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"  # the record that begins a workbook
_END = 0x000A
_SHEET = 0x0085
_CONSTANT = 0x0205  # a truth value or an error
_FORMULA = 0x0006
_LONGEST = 8224  # bytes in a record
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def _records(data: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Up to the end of the workbook's head, or of a sheet."""
    while position + 4 <= len(data):
        kind, length = struct.unpack_from("<HH", data, position)
        if kind in (0, _END) or length > _LONGEST:
            return
        position += 4 + length
        yield kind, data[position - length : position]


def _error_code(kind: int, record: bytes) -> int | None:
    """A cell's record starts with its row, its column and its format, in six bytes."""
    if kind == _CONSTANT and record[7:8] == b"\x01":
        return record[6]
    if kind == _FORMULA and record[6:7] == b"\x02" and record[12:14] == b"\xff\xff":
        return record[8]
    return None


def xls_errors(data: bytes, sheet: int) -> Iterator[tuple[tuple[int, int], str]]:
    """Each error of a sheet, counted from 0, with its row and column."""
    start = data.find(_START)
    if start < 0:
        return
    offsets = [
        int.from_bytes(record[:4], "little") for kind, record in _records(data, start) if kind == _SHEET
    ]
    for offset in offsets[sheet : sheet + 1]:
        for kind, record in _records(data, start + offset):
            code = _error_code(kind, record)
            if code is not None and code in _ERRORS:
                row, column = struct.unpack_from("<HH", record)
                if column < 256:
                    yield (row, column), _ERRORS[code]
