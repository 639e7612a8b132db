"""Time limits, with progress."""

from __future__ import annotations

import math
import time
from numbers import Real

from nsfd_sym._errors import InputError, UndecidedError
from nsfd_sym._types import Progress


class OutOfSteps(Exception):
    """One method has used its share. Shares are counted in steps, so that a seed fixes the answer."""


class Clock:
    def __init__(self, timeout: float | None = None, progress: Progress | None = None) -> None:
        if timeout is not None and not (isinstance(timeout, Real) and float(timeout) > 0):
            raise InputError(f"the time limit must be a positive number of seconds, not {timeout}")
        self.limit = math.inf if timeout is None else float(timeout)
        self._start, self._progress, self._reported = time.monotonic(), progress, 0

    def left(self) -> float:
        return self.limit - (time.monotonic() - self._start)

    def tick(self) -> None:
        spent = time.monotonic() - self._start
        if spent > self.limit:
            raise UndecidedError(f"the time limit of {self.limit:g} s ran out")
        if self._progress and int(spent) > self._reported:
            self._reported = int(spent)
            self._progress(int(spent), 0 if self.limit == math.inf else math.ceil(self.limit))


class Steps:
    """A share of work within a clock."""

    def __init__(self, clock: Clock, most: float = math.inf) -> None:
        self._clock, self._left = clock, most

    def take(self, count: int = 1) -> None:
        self._clock.tick()
        self._left -= count
        if self._left < 0:
            raise OutOfSteps
