"""Displays results and writes them in the output formats, which the library renders."""
from __future__ import annotations

import json
import threading
import zlib
from abc import ABC, abstractmethod
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Callable, Iterable, NamedTuple

from . import _core
from .errors import InputError, Remark, create_remark
from .worker import run_in_worker

if TYPE_CHECKING:
    from .invocation import Recomputation

PAGE_TITLE = "pdist"

Outputs = dict[str, tuple[bool, str]]
"""Maps a format to (True, the output), or to (False, the reason why there is none)."""


class Page(NamedTuple):
    """The text and the HTML of a result. Stored pickles refer to this class by name."""
    text: str
    html: str


def create_page(text: str, html: str) -> Page:
    # The CSS classes prevent MathJax from interpreting dollar signs in names.
    return Page(text.rstrip("\n"), f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>')


def create_remarks(notes: list[tuple[str, str | None]]) -> tuple[Remark, ...]:
    return tuple(dict.fromkeys(create_remark(text, cause) for text, cause in notes))


class Renderer(ABC):
    """The immutable source of the page of a result, and of its output in each of `formats`."""
    formats: tuple[str, ...]
    recomputation: Recomputation | None = None

    @abstractmethod
    def get_page(self) -> Page:
        """Returns the text and the HTML that display the result."""

    @abstractmethod
    def render_report(self, format: str) -> str:
        """Returns the report in `format`. Raises InputError if it has no such output."""

    def render_output(self, format: str) -> str:
        if format not in self.formats:
            raise InputError(f"invalid format {format!r}: expected one of "
                             + ", ".join(self.formats))
        output = self.recomputation.render_output(format) if self.recomputation else None
        return self.render_report(format) if output is None else output

    def __eq__(self, other: object) -> bool:
        """Compares the pages, since the equality of Reports includes their renderers."""
        return self.get_page() == (other.get_page() if isinstance(other, Renderer) else other)

    def __deepcopy__(self, memo: object) -> Renderer:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # The outputs repeat the fields of the result several times, so they are compressed.
        outputs = json.dumps(_render_formats(self.formats, self.render_report)).encode()
        return _load_renderer, (self.get_page(), zlib.compress(outputs, 1), self.recomputation)


def _render_formats(formats: Iterable[str], render: Callable[[str], str]) -> Outputs:
    outputs = {}
    for format in formats:
        try:
            outputs[format] = True, render(format)
        except InputError as error:
            outputs[format] = False, error.reason
    return outputs


class StoredRenderer(Renderer):
    """Holds outputs that are already rendered, so that the result need not keep its task."""

    def __init__(self, page: Page, outputs: Outputs,
                 recomputation: Recomputation | None = None) -> None:
        self._page = page
        self._outputs = outputs
        self.formats = tuple(outputs)
        self.recomputation = recomputation

    def get_page(self) -> Page:
        return self._page

    def render_report(self, format: str) -> str:
        is_available, text = self._outputs[format]
        if not is_available:
            raise InputError(text)
        return text


def _load_renderer(page: Page, outputs: bytes, recomputation: Recomputation | None) -> Renderer:
    """Unpickles a Renderer. Stored pickles refer to this function by name."""
    return StoredRenderer(page, json.loads(zlib.decompress(outputs)), recomputation)


class TaskRenderer(Renderer):
    """Renders the report of `task` on demand, or that of its compared rule `rule_index`.

    All renderers of one task must share `lock`.
    """

    def __init__(self, task: _core.Task, lock: threading.Lock, rule_index: int = -1,
                 recomputation: Recomputation | None = None) -> None:
        self._task = task
        self._lock = lock
        self._rule_index = rule_index
        self._page: Page | None = None
        self.formats = tuple(task.get_formats())
        self.recomputation = recomputation

    def _render(self, format: str, title: str | None = None) -> str:
        with self._lock:
            return self._task.render(format, title, self._rule_index)

    def _render_page(self) -> Page:
        return create_page(self._render("text"), self._render("html"))

    def get_page(self) -> Page:
        self._page = self._page or run_in_worker(self._render_page)
        return self._page

    def render_report(self, format: str) -> str:
        return run_in_worker(lambda: self._render(format, PAGE_TITLE))

    def detach_from_task(self) -> Renderer:
        """Renders all outputs on the calling thread, so the report must be small."""
        outputs = _render_formats(self.formats, lambda format: self._render(format, PAGE_TITLE))
        return StoredRenderer(self._render_page(), outputs, self.recomputation)


class Displayed:
    """The base of objects whose repr and HTML form are a Page."""
    _page: Page | Renderer | None = None

    def _get_page(self) -> Page | None:
        return self._page.get_page() if isinstance(self._page, Renderer) else self._page

    def render_output(self, format: str) -> str:
        """Returns the output of the command for --format `format`, such as "latex" or "svg"."""
        if not isinstance(self._page, Renderer):
            raise InputError(f"cannot render {format!r}: this {type(self).__name__} does not "
                             "contain the report of a command")
        return self._page.render_output(format)

    def __repr__(self) -> str:
        page = self._get_page()
        return page.text if page else f"{type(self).__name__}({vars(self)})"

    def _repr_html_(self) -> str | None:
        page = self._get_page()
        return page.html if page else None


class Report(Displayed, SimpleNamespace):
    """The result of a command. Its fields are the keys of the command's JSON; vars() lists them.

    An exact number is a Fraction or an int, and a rounded or sampled one a Decimal.
    """
    notes: tuple[Remark, ...]
