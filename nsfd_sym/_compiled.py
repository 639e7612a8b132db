"""Compile a hot loop with numba. Import this only from modules that load when such a loop is needed.

Our loops are compiled even where NUMBA_DISABLE_JIT is set, which still holds for the caller's own. They
count on machine arithmetic, where small integers widen and hashes wrap round, and on operations that
exist only as LLVM code. Run as Python they would take hours, and could give wrong verdicts.
"""

from __future__ import annotations

import logging
import multiprocessing
import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba import extending
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])


@contextmanager
def _setting(name: str, value: object) -> Iterator[None]:
    """Change one of numba's settings for our own function, and not for the caller's."""
    before = getattr(numba.config, name)
    setattr(numba.config, name, value)
    try:
        yield
    finally:
        setattr(numba.config, name, before)


def _is_ours(event: Any) -> bool:
    return bool(event.data["dispatcher"].py_func.__module__.startswith("nsfd_sym."))


class _Announcer(event.Listener):
    """Explains the pause, once. numba sends no event for code that it finds in its cache."""

    said = False

    def on_start(self, event: Any) -> None:
        if _is_ours(event) and not self.said and multiprocessing.parent_process() is None:
            self.said = True
            logging.getLogger("nsfd_sym").warning(
                "compiling for this machine: some seconds, on first use only"
            )

    def on_end(self, event: Any) -> None:
        pass


class _Enabler(event.Listener):
    """While one of our loops is compiled, so must be the parts of numba's library that it calls."""

    def __init__(self) -> None:
        self._open: list[ExitStack] = []

    def on_start(self, event: Any) -> None:
        if _is_ours(event):
            self._open.append(ExitStack())
            self._open[-1].enter_context(_setting("DISABLE_JIT", False))

    def on_end(self, event: Any) -> None:
        if _is_ours(event):
            self._open.pop().close()


event.register("numba:compile", _Announcer())
event.register("numba:compile", _Enabler())


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """An operation that is given as LLVM code. Its callers leave out the first argument."""
    return extending.intrinsic(definition)


def _private_folder() -> str | None:
    """One in the temporary folder that only this user can write. A cache holds code, so no other will do."""
    if not hasattr(os, "getuid"):  # on Windows each user has a temporary folder
        return os.path.join(tempfile.gettempdir(), "nsfd-sym-cache")
    with suppress(OSError):
        folder = os.path.join(tempfile.gettempdir(), f"nsfd-sym-cache-{os.getuid()}")
        os.makedirs(folder, mode=0o700, exist_ok=True)
        status = os.lstat(folder)
        if stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o022:
            return folder
    return None


def compiled(function: F, **options: Any) -> F:
    """The cache watches one file, so a compiled function may call only those of its own module.

    numba keeps it beside the module; for a read-only install, in the user's cache; and for a user
    without a home, as in many containers, we name a temporary folder.
    """
    with _setting("DISABLE_JIT", False):
        with suppress(RuntimeError):  # no folder for the cache can be written
            return cast(F, numba.njit(cache=True, nogil=True, **options)(function))
        if folder := _private_folder():
            with suppress(RuntimeError), _setting("CACHE_DIR", folder):
                return cast(F, numba.njit(cache=True, nogil=True, **options)(function))
        return cast(F, numba.njit(nogil=True, **options)(function))
