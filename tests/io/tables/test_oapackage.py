import struct

import pytest

import nsfd_sym as ns


def read(tmp_path, content, **options):
    (tmp_path / "t").write_bytes(content if isinstance(content, bytes) else content.encode())
    return ns.read_arrays(tmp_path / "t", **options)


@pytest.mark.parametrize(
    ("form", "records"),
    [
        (1001, "01000000 ac06000000000000 02000000 ac09000000000000"),
        (1001, "01000000 ac060000 02000000 ac090000"),
        (1002, "01000000 03000000 ac06000000000000 02000000 01000000 0900000000000000"),
        (1003, "0300 ac06000000000000 0100 0f00000000000000"),
    ],
)
def test_binary_oa_files(form, records, tmp_path):
    data = struct.pack("<8i", 65, 1, 4, 3, 2, form, 9999, 9999) + bytes.fromhex(records)
    first, second = (array.entries.T.tolist() for array in read(tmp_path, data).arrays)
    assert (first, second) == (
        [[0, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]],
        [[0, 0, 1, 1], [0, 1, 0, 1], [1, 0, 0, 1]],
    )
    with pytest.raises(ns.InputError, match="cut short"):
        read(tmp_path, data[:-1])


def test_more_rows_than_oapackage_reads_get_a_warning(nsfd):
    assert "warning" not in nsfd("build noa --levels 139 --columns 2 -o a.oa").err
    result = nsfd("build noa --levels 149 --columns 2 -o a.oa")
    assert result.status == 0 and result.err.startswith("nsfd: warning: OApackage reads at most 20,000 rows")
    assert ns.read_array("a.oa").shape == (149**2, 2)
