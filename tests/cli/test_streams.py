"""Only a verdict exits with 1, whatever becomes of the standard streams."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


@pytest.fixture
def shell(tmp_path):
    (tmp_path / "good.csv").write_text("0,0\n0,1\n1,0\n1,1\n")
    (tmp_path / "bad.csv").write_text("0,0\n0,1\n1,0\n1,0\n")

    def run(line, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        return subprocess.run(
            f'"{sys.executable}" -m nsfd_sym {line}', shell=True, cwd=tmp_path, text=True, **streams
        )

    return run


@posix
@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("verify bad.csv", 1),
        ("verify missing.csv", 2),
        ("--help", 0),
        ("verify good.csv -o /dev/stdout", 0),
        pytest.param("design --factors 2 --runs 16,4 --plot p.png", 0, marks=pytest.mark.slow),
    ],
)
def test_a_reader_that_has_left_changes_nothing(shell, tmp_path, line, status):
    reader, writer = os.pipe()
    os.close(reader)
    assert shell(line, stdout=writer, stderr=writer).returncode == status
    os.close(writer)
    assert (tmp_path / "p.png").exists() == ("--plot" in line)


@posix
@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("verify good.csv >&-", 2, "standard output: it is closed"),
        ("--help >&-", 2, "standard output: it is closed"),
        ("verify - <&-", 2, "standard input: cannot be read: it is closed"),
        ("verify good.csv -o out.txt >&- 2>&-", 0, ""),
        *[("verify good.csv >/dev/full", 2, "No space left"), ("verify good.csv 2>/dev/full", 0, "")]
        * Path("/dev/full").exists(),
    ],
)
def test_a_closed_or_full_stream(shell, line, status, message):
    done = shell(line)
    assert done.returncode == status and message in done.stderr and "Traceback" not in done.stderr


@posix
@pytest.mark.parametrize("line", ["-o /dev/stdout >> log", "-o /dev/fd/3 3>> log", "-o link >> log"])
def test_an_open_descriptor_is_appended_to(shell, tmp_path, line):
    (tmp_path / "log").write_text("before\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    assert shell(f"verify good.csv {line}").returncode == 0
    assert (tmp_path / "log").read_text() == "before\nvalid orthogonal array OA(4,2,2), strength 2\n"


def test_a_fault_of_ours_is_no_verdict(nsfd, monkeypatch):
    monkeypatch.setattr("nsfd_sym.paper._audit.paper_item", lambda *_: 1 / 0)
    result = nsfd("paper")
    assert result.status == 4 and "ZeroDivisionError" in result.err


def test_an_output_may_not_be_a_hard_link_of_the_input(nsfd):
    Path("a.csv").write_text("0,0\n0,1\n1,0\n1,1\n")
    os.link("a.csv", "b.csv")
    assert "different files" in nsfd("verify a.csv -o b.csv").err


@pytest.mark.parametrize(("platform", "status"), [("win32", 0), ("linux", 2)])
def test_on_windows_a_closed_pipe_is_an_invalid_argument(nsfd, monkeypatch, platform, status):
    class Pipe(io.StringIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr("nsfd_sym._errors.sys", type("sys", (), {"platform": platform}))
    monkeypatch.setattr(sys, "stdout", Pipe())
    assert nsfd("--help").status == status
