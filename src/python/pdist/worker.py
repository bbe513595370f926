"""Runs long computations on a worker thread, so that the calling thread can handle Ctrl-C."""
from __future__ import annotations

import atexit
import importlib
import math
import sys
import threading
import time
from typing import Any, Callable, Generic, TypeVar

from .errors import LimitError

T = TypeVar("T")

# A signal that reaches another thread does not wake the caller, so the caller polls.
POLL_SECONDS = 0.1
# The timeout for a cancelled worker to exit, after which it is left running.
CANCEL_TIMEOUT_SECONDS = 2.0
PROGRESS_DELAY_SECONDS, PROGRESS_INTERVAL_SECONDS = 1.0, 0.25


class Worker(Generic[T]):
    value: T

    def __init__(self, function: Callable[[], T], cancel: Callable[[], None] | None) -> None:
        self.function = function
        self.cancel = cancel
        self.exception: BaseException | None = None
        self.is_done = threading.Event()

    def start_thread(self) -> None:
        try:
            threading.Thread(target=self.run, name="pdist", daemon=True).start()
        except RuntimeError as error:  # no memory for its stack, or too many threads
            raise LimitError(f"out of memory or threads: {error}", "out-of-memory") from None

    def run(self) -> None:
        _active_workers.add(self)
        try:
            self.value = self.function()
        except BaseException as exception:
            self.exception = exception
        finally:
            _active_workers.discard(self)
            self.is_done.set()

    def stop(self) -> None:
        if self.cancel:
            self.cancel()
            self.is_done.wait(CANCEL_TIMEOUT_SECONDS)


_active_workers: set[Worker[Any]] = set()


@atexit.register
def _stop_workers() -> None:
    """Cancels all workers, since interpreter shutdown would kill their threads within a rule."""
    for worker in _active_workers.copy():
        worker.stop()


def is_in_notebook() -> bool:
    get_ipython = getattr(sys.modules.get("IPython"), "get_ipython", None)
    return hasattr(get_ipython and get_ipython(), "kernel")


class ProgressLine:
    """A transient progress line in a terminal or a notebook, shown only for the main thread."""

    def __init__(self) -> None:
        is_main = threading.current_thread() is threading.main_thread()
        self.next_draw_time = time.monotonic() + (PROGRESS_DELAY_SECONDS if is_main else math.inf)
        self.is_shown = False
        self.output: Any = None

    def draw_line(self, line: str) -> None:
        if self.output:
            self.output.update({"text/plain": line} if line else {}, raw=True)
        elif is_in_notebook():
            display = importlib.import_module("IPython.display").display
            self.output = display({"text/plain": line}, raw=True, display_id=True)
        elif sys.stderr and sys.stderr.isatty():
            print("\r\033[K" + line, end="", file=sys.stderr, flush=True)

    def draw_if_due(self, line: str) -> None:
        if time.monotonic() >= self.next_draw_time:
            self.next_draw_time = time.monotonic() + PROGRESS_INTERVAL_SECONDS
            self.is_shown = True
            self.draw_line(line)

    def erase_line(self) -> None:
        if self.is_shown:
            self.draw_line("")


def run_in_worker(function: Callable[[], T], cancel: Callable[[], None] | None = None,
                  poll_progress: Callable[[], str] | None = None) -> T:
    """Calls `function`, which releases the GIL, on a worker thread and returns its value.

    Its exception is re-raised. `poll_progress` returns the progress line. It raises an error after
    a timeout, such as when a Python rule never returns to the library.
    """
    worker, progress = Worker(function, cancel), ProgressLine()
    try:
        worker.start_thread()
        while not worker.is_done.wait(POLL_SECONDS):
            if poll_progress:
                progress.draw_if_due(poll_progress())
    except BaseException:
        worker.stop()
        raise
    finally:
        progress.erase_line()
    if worker.exception is not None:
        raise worker.exception
    return worker.value
