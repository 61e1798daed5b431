"""The one decorator that compiles a hot loop."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache

from crossparse.runtime.cache import cache_folder
from crossparse.runtime.sources import source_digest

Function = TypeVar("Function", bound=Callable[..., Any])


class _ForgivingCache(FunctionCache):
    """numba's cache, except that a broken entry or a full disk costs only a compilation."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything.
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that save at once can leave the index pointing at each other's code.
        is_right = found is not None and tuple(found.signature.args) == tuple(signature)
        return found if is_right else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile with numba, without the interpreter's lock, and keep the machine code on disk.

    numba's own cache misses an edit to a function that is called from another file, and then runs
    the old code. So each module gets a cache folder named after all the source that it imports.
    """

    def compile_function(function: Function) -> Function:
        config: Any = numba.config
        name = source_digest(function.__module__) + ("-checked" if config.BOUNDSCHECK else "")
        folder = cache_folder("kernels", name)
        usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            jit: Any = numba.njit
            settings = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
            compiled = jit(**settings, **options)(function)
            if folder is not None and not config.DISABLE_JIT:
                compiled._cache = _ForgivingCache(function)
            return compiled
        finally:
            config.CACHE_DIR = usual

    return compile_function
