"""How every kernel is compiled. The cache on disk only saves time, so its faults stop nothing."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

_SHARED_SOURCES = (
    "jit.py",
    "lanes.py",
    "kernel_layout.py",
    "store_rules.py",
    "../common/arrays.py",
)


def jit(function: Callable[..., Any], **options: Any) -> Any:
    # Visitors are threads, and numba's own parallel mode aborts when two threads enter it.
    kernel = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with suppress(Exception):  # there is no writable folder, or numba's cache works another way
        kernel._cache = _KernelCache(function)
    return kernel


def _sources_digest(folder: Path) -> bytes:
    """Of every file that a kernel is built from. numba itself watches only the kernel's own."""
    shared = (Path(__file__).parent / name for name in _SHARED_SOURCES)
    paths = [*sorted(folder.glob("*_rules.py")), *shared]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths if path.exists())).digest()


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
        stamp = _sources_digest(Path(function.__code__.co_filename).parent)
        self._cache_file = _SealedFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # the disk is full or read-only
            super().save_overload(sig, data)
