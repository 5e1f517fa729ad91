"""Designs side by side, in the blocks that a kernel works on. Each design is a lane of a vector."""

import numpy as np

from hybrid_core.common.arrays import Array

WIDTH = 16
"""Four registers' worth, so that one is worked on while another's result is awaited."""


def in_blocks(by_row: Array) -> Array:
    """Rows × designs as blocks × rows × lanes, each row on whole cache lines. Spare lanes are 0."""
    rows, count = by_row.shape
    blocks = -(-count // WIDTH)
    memory = np.zeros(blocks * rows * WIDTH + 8)
    start = -memory.ctypes.data % 64 // 8
    table = memory[start : start + blocks * rows * WIDTH].reshape(blocks, rows, WIDTH)
    padded = np.zeros((rows, blocks * WIDTH))
    padded[:, :count] = by_row
    table[:] = padded.reshape(rows, blocks, WIDTH).transpose(1, 0, 2)
    return table


def by_row(table: Array, count: int) -> Array:
    """The reverse of `in_blocks`."""
    return table.transpose(1, 0, 2).reshape(table.shape[1], -1)[:, :count]
