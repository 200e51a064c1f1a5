"""The one way to compile a hot loop. numba is slow to load, so it loads at the first call."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_loading = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile on first call and cache on disk. Kernels release the GIL, so threads share cores.

    A kernel may call those of its own file only: numba's cache does not notice edits elsewhere.
    """
    return cast(Function, _Kernel(function))


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._compiled: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        return (self._compiled or self._load())(*arguments)

    def _load(self) -> Callable[..., Any]:
        import numba

        with _loading:
            if self._compiled is None:
                # numba finds the kernels that this one calls by their global names.
                namespace = self._function.__globals__
                for name in self._function.__code__.co_names:
                    if isinstance(namespace.get(name), _Kernel):
                        namespace[name] = namespace[name]._load()
                try:
                    self._compiled = numba.njit(cache=True, nogil=True)(self._function)
                except RuntimeError:  # A read-only install, and no writable cache folder either.
                    self._compiled = numba.njit(nogil=True)(self._function)
            return self._compiled
