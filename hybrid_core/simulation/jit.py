"""How every kernel is compiled. The cache on disk only saves time, so its faults stop nothing."""

import ast
import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile


def jit(function: Callable[..., Any], **options: Any) -> Any:
    # Visitors are threads, and numba's own parallel mode aborts when two threads enter it.
    kernel = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with suppress(Exception):  # there is no writable folder, or numba's cache works another way
        kernel._cache = _KernelCache(function)
    return kernel


@cache
def source_files(module_name: str) -> tuple[Path, ...]:
    """A module's file, and all that it imports from this package or its own folder, at any depth.

    numba watches only a kernel's own file, though functions and constants from others are built in.
    """
    modules, files = [sys.modules[module_name]], set()
    ours = {Path(__file__).parents[1], Path(str(modules[0].__file__)).parent}
    while modules:
        module = modules.pop()
        path = Path(getattr(module, "__file__", None) or "")
        if path in files or ours.isdisjoint(path.parents):
            continue
        files.add(path)
        names = []
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):  # what it takes may be modules too
                base = resolve_name("." * node.level + (node.module or ""), module.__package__)
                names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
        modules += [sys.modules[name] for name in names if name in sys.modules]
    return tuple(sorted(files))


class _SealedFiles(IndexDataCacheFile):
    """Each file ends in a checksum, as damaged or stale machine code would crash the process."""

    def _seal(self, content: bytes) -> bytes:
        return hashlib.sha256(self._source_stamp + content).digest()

    def _dump(self, obj: Any) -> bytes:
        content = super()._dump(obj)
        return content + self._seal(content)

    def _load_data(self, name: str) -> Any:
        sealed = Path(self._data_path(name)).read_bytes()
        return pickle.loads(sealed) if sealed[-32:] == self._seal(sealed[:-32]) else None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return super()._load_index()
        return {}  # so a damaged one is written anew


class _KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        sources = b"".join(path.read_bytes() for path in source_files(function.__module__))
        stamp = hashlib.sha256(sources).digest()
        self._cache_file = _SealedFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # the disk is full or read-only
            super().save_overload(sig, data)
