"""Work that runs on a thread of its own, so that its page stays in use."""

import time
import weakref
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, field
from threading import BoundedSemaphore, Event, Thread
from typing import Generic, TypeVar

import streamlit as st

from hybrid_core.common.arrays import Progress
from hybrid_core.common.threads import THREADS
from hybrid_core.dashboard import show

T = TypeVar("T")

# One core is left for everyone's pages.
_slots = BoundedSemaphore(max(THREADS - 1, 1))


@dataclass
class _Shared:
    stop: Event = field(default_factory=Event)
    began: float | None = None
    share: float = 0.0


class Job(Generic[T]):
    """It stops when it is cancelled, or when nothing holds it, as when its work has expired."""

    def __init__(self, work: Callable[[Progress], T]) -> None:
        self._shared = _Shared()
        self.outcome: Future[T] = Future()
        self.cancel = weakref.finalize(self, self._shared.stop.set)
        Thread(target=_run, args=(work, self._shared, self.outcome), daemon=True).start()

    @property
    def share(self) -> float:
        return min(self._shared.share, 1.0)

    @property
    def seconds(self) -> float | None:
        """None while it waits for other visitors' jobs."""
        return self._shared.began and time.monotonic() - self._shared.began


@dataclass
class JobHolder(Generic[T]):
    """A visitor's one job of a kind."""

    job: Job[T] | None = None

    @property
    def running(self) -> bool:
        return (job := self.job) is not None and not job.outcome.done()

    def cancel(self) -> None:
        if self.job is not None:
            self.job.cancel()
        self.job = None

    def collect(self) -> Future[T] | None:
        """The job's outcome, once, after it has ended. A copy of the tab may have cancelled it."""
        if self.job is None or not self.job.outcome.done():
            return None
        outcome, self.job = self.job.outcome, None
        return None if outcome.cancelled() else outcome

    @st.fragment(run_every=1.0)
    def progress_row(self, text: Callable[[float | None], str]) -> None:
        """A bar and Cancel, until the job ends. `text` is given the job's `seconds`."""
        if (job := self.job) is None or job.outcome.done():
            st.rerun()
        row = show.row()
        row.progress(job.share, text(job.seconds))
        row.button("Cancel", on_click=self.cancel)


def _run(work: Callable[[Progress], T], shared: _Shared, outcome: Future[T]) -> None:
    def progress(done: float) -> None:
        if shared.stop.is_set():
            raise CancelledError
        shared.share = done

    try:
        while not _slots.acquire(timeout=0.2):
            progress(0)
        try:
            shared.began = time.monotonic()
            outcome.set_result(work(progress))
        finally:
            _slots.release()
    except CancelledError:
        outcome.cancel()
    except Exception as error:
        outcome.set_exception(error)
