"""The pdist command, which also accepts a rule as ./mine.py or ./mine.py:NAME."""
from __future__ import annotations

import functools
import os
import signal
import sys
import traceback
import types
from pathlib import Path

from . import _core
from .errors import InputError
from .generators import find_unseeded_generator
from .rule import Rule


def print_traceback(error: BaseException) -> None:
    """Prints the traceback of `error` without the leading frames of this module."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames)


@functools.lru_cache(maxsize=None)
def load_module(path: Path) -> types.ModuleType:
    """Executes the file `path` as a module, with its directory on sys.path."""
    code = path.read_bytes()
    name = path.stem if path.stem not in sys.modules else str(path)
    initial_names = set(sys.modules)
    sys.path.insert(0, str(path.parent))

    def execute_module() -> None:
        for sibling in set(sys.modules) - initial_names:  # a repetition imports these again
            if getattr(sys.modules[sibling], "__file__", None) == f"{path.parent / sibling}.py":
                del sys.modules[sibling]
        module = sys.modules[name] = types.ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(code, path, "exec", dont_inherit=True), vars(module))
        except BaseException as error:
            print_traceback(error)
            raise ImportError(f"the module raised {type(error).__name__}") from None

    if generator := find_unseeded_generator(execute_module):
        raise ImportError(f"the module is nondeterministic: it uses the global generator of "
                          f"{generator} on import; make random choices with run.choose, or set a "
                          "constant seed")
    return sys.modules[name]


def describe_script(text: bytes) -> tuple[object, ...]:
    """Returns the _core._Rule for `text`, which has the form PATH or PATH:NAME."""
    path, _, name = os.fsdecode(text).partition(":")
    try:
        attribute = getattr(load_module(Path(path).resolve()), name or "rule", None)
    except (OSError, ImportError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot load the rule: {reason}") from None
    if not callable(attribute) and not isinstance(attribute, Rule):
        raise InputError(f"{path} has no function or Rule named {name or 'rule'!r}"
                         + (f"; select another with {path}:NAME" if not name else ""))
    rule = attribute if isinstance(attribute, Rule) else Rule(attribute)
    return rule._describe(None, text, name if name not in ("", "rule") else Path(path).stem)


def main() -> int:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.stdout = sys.stderr  # keeps a rule's output out of the command's output
    try:
        return _core.run_cli((b"pdist", *map(os.fsencode, sys.argv[1:])), describe_script)
    except BaseException as error:
        print_traceback(error)
        return 2


if __name__ == "__main__":
    sys.exit(main())
