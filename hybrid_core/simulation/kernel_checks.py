"""Checks at a kernel's entry. Compiled code checks no bounds: a wrong shape corrupts memory."""

from typing import Any

from hybrid_core.common.arrays import Array
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.lanes import WIDTH


def check_array(name: str, array: Array, dtype: Any, *shape: int | None) -> None:
    """It must be C-contiguous too. None stands for any length."""
    fits = array.ndim == len(shape) and all(
        wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=True)
    )
    if not (fits and array.dtype == dtype and array.flags.c_contiguous):
        raise ValueError(
            f"{name} must be a C-contiguous array of {dtype} shaped {shape}, "
            f"not {array.dtype} shaped {array.shape} with strides {array.strides}."
        )


def check_range(name: str, indices: Array, low: int, high: int) -> None:
    """Both ends are allowed."""
    if indices.size and not low <= indices.min() <= indices.max() <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {indices}.")


def check_blocks(blocks: Array, sources: int, stores: Array) -> None:
    """The table must be writable, and hold the rows of the site, the sources and the stores."""
    check_array("blocks", blocks, "float64", None, None, WIDTH)
    check_array("stores", stores, at.STORE, None)
    first, count = at.SITE_ROWS + sources, blocks.shape[1]
    if count < first or not blocks.flags.writeable:
        raise ValueError(f"blocks must be writable, with at least {first} rows.")
    check_range("stores.row", stores["row"], first, count - at.STORE_ROWS)
