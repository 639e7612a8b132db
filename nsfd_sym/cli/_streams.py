"""Standard streams whose failure never passes for a verdict."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from nsfd_sym._errors import InputError, is_closed_pipe


class _Guarded:
    """A reader that has left is no error: the work goes on, its files are written, and its status stands.

    Any other failure is an error if the stream carries the ``result``, and is passed over if not.
    """

    def __init__(self, stream: TextIO | None, result: bool) -> None:
        self._stream = stream or io.StringIO()
        self._result = result
        self._closed = stream is None
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _watching(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # What is still buffered must go somewhere, or Python would complain again as it exits.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._result and not is_closed_pipe(error):
                raise InputError(f"cannot write to standard output: {error.strerror}") from None

    def write(self, text: str) -> int:
        if self._closed and self._result and text:
            raise InputError("cannot write to standard output: it is closed")
        with self._watching():
            self._stream.write(text)
        return len(text)

    def writelines(self, pieces: Iterable[str]) -> None:
        for piece in pieces:
            self.write(piece)

    def flush(self) -> None:
        with self._watching():
            self._stream.flush()


@contextmanager
def guarded_streams() -> Iterator[None]:
    before = sys.stdout, sys.stderr
    sys.stdout = _Guarded(sys.stdout, result=True)
    sys.stderr = _Guarded(sys.stderr, result=False)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = before
