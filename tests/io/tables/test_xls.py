import struct

from nsfd_sym.io.tables._xls import xls_errors


def record(kind, body):
    return struct.pack("<HH", kind, len(body)) + body


def test_errors_are_found_as_constants_and_as_results():
    start = record(0x0809, b"\x00\x06\x05\x00" + bytes(12))
    head = start + record(0x0085, struct.pack("<I", len(start) + 12)) + record(0x000A, b"")
    cells = [
        record(0x0205, struct.pack("<HHHBB", 1, 3, 0, 23, 1)),
        record(0x0205, struct.pack("<HHHBB", 2, 3, 0, 0, 0)),  # FALSE
        record(0x0006, struct.pack("<HHH", 3, 1, 0) + b"\x02\0\x07\0\0\0\xff\xff"),
        record(0x0006, struct.pack("<HHHd", 4, 1, 0, 2.0)),
    ]
    data = bytes(512) + head + b"".join(cells) + record(0x000A, b"")
    assert dict(xls_errors(data, 0)) == {(1, 3): "#REF!", (3, 1): "#DIV/0!"}
    assert not list(xls_errors(data, 1))
