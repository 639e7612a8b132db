import ctypes
import signal
import sys
import time

import pytest

from nsfd_sym.cli._interrupts import interrupts_delivered


@pytest.fixture(autouse=True)
def as_in_a_terminal(monkeypatch):
    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_an_interrupt_in_a_callback_from_c_comes_again():
    with pytest.raises(KeyboardInterrupt), interrupts_delivered():
        ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
        for _ in range(1000):
            time.sleep(0.01)
        raise SystemExit("the work went on")


def test_an_error_that_follows_an_interrupt_counts_as_it():
    with pytest.raises(KeyboardInterrupt), interrupts_delivered():
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise RuntimeError("no compiled object yet") from None
