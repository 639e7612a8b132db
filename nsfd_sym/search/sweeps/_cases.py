"""A case and its result are plain JSON records, so that they can be saved and sent anywhere."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any, Protocol, TypeAlias

Record: TypeAlias = dict[str, Any]
#: A module-level function of this package, from a case to its result.
Work: TypeAlias = Callable[[Record], Record]
#: Each case's index and result, in the order in which they finish.
Finished: TypeAlias = Generator[tuple[int, Record], None, None]
#: The key of a result that a time limit has cut short, so that running the case again would give another.
CUT_SHORT = "cut_short"
RESUME = "finished cases are kept in the state folder, if there is one, so run it again"


class Workers(Protocol):
    """Where cases run. They stay ready from one list of cases to the next."""

    def run(self, work: Work, cases: dict[int, Record]) -> Finished:
        """Closing the iterator stops the cases that still run."""

    def close(self) -> None: ...
