"""Make sure that Ctrl-C ends a command.

Python raises KeyboardInterrupt wherever it happens to be. While numba compiles, that is often a callback
from LLVM or a destructor, which cannot pass an exception on: Python prints it, and the work goes on or
fails in some other way.
"""

from __future__ import annotations

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_AGAIN_SECONDS = 0.02  # by then the callback has returned


@contextmanager
def interrupts_delivered() -> Iterator[None]:
    """An interrupt that is swallowed comes again, and any error that follows one counts as it."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    interrupted = False
    timers: list[threading.Timer] = []
    report = sys.unraisablehook

    def on_signal(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    def on_swallowed(unraisable: Any) -> None:
        if issubclass(unraisable.exc_type, KeyboardInterrupt):
            timers.append(threading.Timer(_AGAIN_SECONDS, _thread.interrupt_main))
            timers[-1].start()
        elif not interrupted:
            report(unraisable)

    signal.signal(signal.SIGINT, on_signal)
    sys.unraisablehook = on_swallowed
    try:
        yield
    except Exception:
        if not interrupted:
            raise
    finally:
        for timer in timers:
            timer.cancel()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if not interrupted:  # else what is left half-built may still complain as Python exits
            sys.unraisablehook = report
    if interrupted:
        raise KeyboardInterrupt
