"""How the search is compiled and cached. All that leans on numba's internals is here."""

from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.cpython.unsafe import numbers

Function = TypeVar("Function", bound=Callable[..., Any])

# numba is only partly annotated.
_numba: Any = numba
_FunctionCache: Any = caching.FunctionCache
trailing_zeros: Any = numbers.trailing_zeros

# Nothing is allocated and nothing divides by zero, so there is no need to count or to check.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_DIGEST = sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()


class _Cache(_FunctionCache):  # type: ignore[misc]
    """numba's cache, but stale once any file here changes, and never the cause of an error."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = _DIGEST

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            # Not through super(), which spends 0.5 s on imports that only compiling needs.
            return self._load_overload(sig, target_context)
        with suppress(OSError):
            self.flush()
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def compiled(function: Function) -> Function:
    """A function that only compiled code may call. Its signed integers all arrive as int64."""
    dispatcher = _numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
    template = dispatcher.get_call_template
    # Otherwise numba would compile it anew for each constant argument and each width.
    dispatcher.get_call_template = lambda args, kws: template(tuple(map(_widened, args)), kws)
    return cast(Function, dispatcher)


def _widened(kind: Any) -> Any:
    return _numba.int64 if isinstance(kind, _numba.types.Integer) and kind.signed else kind


def entry_point(function: Function) -> Function:
    """A function that Python calls. It frees the GIL, and is cached with all that it calls."""
    dispatcher = _numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # no folder is writable, so each process compiles
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def is_ready(function: Any) -> bool:
    """Whether an entry point is loaded, or cached for this source, numba and processor."""
    if function.signatures:
        return True
    with suppress(Exception):  # no cache, or a damaged one
        machine = function.targetctx.codegen().magic_tuple()
        return any(key[1] == machine for key in function._cache._cache_file._load_index())
    return False


def cache_folder(function: Any) -> Path | None:
    """Where an entry point is cached; None if no folder is writable."""
    return Path(function._cache.cache_path) if isinstance(function._cache, _Cache) else None
