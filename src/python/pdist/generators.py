"""Detects rules that draw from the global random generators of `random` and NumPy."""
from __future__ import annotations

import importlib
import pickle
import random
import sys
import threading
import time
import traceback
from types import FrameType
from typing import Callable

THREAD_START_SECONDS = 0.001  # time for a new thread to reach its first blocking call


def _get_states() -> dict[str, object]:
    """Returns the state of each global generator by the name of its module."""
    states: dict[str, object] = {"random": random.getstate()}
    if sys.modules.get("numpy"):  # NumPy 2 imports numpy.random on first use
        state = importlib.import_module("numpy.random").get_state(legacy=False)
        states["numpy.random"] = pickle.dumps(state)
    return states


def _find_changed_generators(initial_states: dict[str, object]) -> list[str]:
    return [name for name, state in _get_states().items() if state != initial_states.get(name)]


def find_unseeded_generator(execute: Callable[[], None]) -> str | None:
    """Calls `execute`, and returns the name of a module from whose unseeded generator it draws.

    If a state changes, `execute` is called again from another state. It has seeded the generator
    if it reaches the same state, and a cached import caused the change if none occurs.
    """
    initial_states = _get_states()
    execute()
    names, first_states = _find_changed_generators(initial_states), _get_states()
    if not names:
        return None
    for name in names:
        sys.modules[name].seed()
    initial_states = _get_states()
    execute()
    unseeded_names = _find_changed_generators(first_states)
    return next((name for name in _find_changed_generators(initial_states)
                 if name in names and name in unseeded_names), None)


def _is_user_thread(thread: threading.Thread) -> bool:
    """Returns False for the threads of pdist and of IPython, which draw no random numbers."""
    origin = getattr(thread, "_target", None) or type(thread)
    package = str(getattr(origin, "__module__", "")).partition(".")[0]
    return (package not in ("pdist", "IPython", "ipykernel")
            and type(thread).__name__ != "_DummyThread")


def _get_blocking_frame(frame: FrameType | None) -> FrameType | None:
    """Returns the top `frame` of a thread if it waits for a lock or a file outside pdist."""
    if not frame or frame.f_globals.get("__name__") not in ("threading", "selectors"):
        return None
    is_in_pdist = any(caller.f_globals.get("__package__") == "pdist"
                      for caller, _ in traceback.walk_stack(frame))
    return None if is_in_pdist else frame


def _get_blocking_frames() -> dict[threading.Thread, FrameType | None]:
    """Returns the blocking frame of each user thread. Each blocking call has a new frame."""
    frames = sys._current_frames()
    return {thread: _get_blocking_frame(frames.get(thread.ident or 0))
            for thread in threading.enumerate() if _is_user_thread(thread)}


class GeneratorMonitor:
    """Compares the global generators with their states at the time of its creation."""

    def __init__(self) -> None:
        if len(_get_blocking_frames()) > 1:
            time.sleep(THREAD_START_SECONDS)
        self._frames = _get_blocking_frames()
        self._states = _get_states()

    def _has_concurrent_threads(self) -> bool:
        """Returns whether a user thread besides the caller of the analysis may have run."""
        frames = _get_blocking_frames()
        return sum(not frames.get(thread) or frames[thread] is not self._frames.get(thread)
                   for thread in {*frames, *self._frames}) > 1

    def find_used_generator(self) -> str | None:
        """Returns the name of a module whose generator a rule has used, or None.

        A change is not attributed to a rule if another thread may have caused it.
        """
        names = [name for name in _find_changed_generators(self._states) if name in self._states]
        return names[0] if names and not self._has_concurrent_threads() else None
