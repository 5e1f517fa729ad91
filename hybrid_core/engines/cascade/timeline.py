"""The steps on which a year is run: every hour, or one typical day for each block of days."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from hybrid_core.common.arrays import Array


@dataclass(frozen=True)
class Timeline:
    """Each hour belongs to a step, and flows are the same in all the hours of a step."""

    step_of_hour: Array
    block_of_step: Array
    days_in_block: Array

    @classmethod
    def of(cls, hours: int, block_days: int = 1, slot_of_hour: Array | None = None) -> "Timeline":
        """`slot_of_hour` numbers the parts of the day from 0; by default they are its hours."""
        slots = np.arange(24) if slot_of_hour is None else slot_of_hour
        days, per_day = hours // 24, slots[-1] + 1
        blocks = max(round(days / block_days), 1)
        block_of_day = np.arange(days) * blocks // days
        return cls(
            (block_of_day[:, None] * per_day + slots).ravel(),
            np.repeat(np.arange(blocks), per_day),
            np.bincount(block_of_day),
        )

    def by_block(self, kept: Array | None = None) -> "Timeline":
        """The same blocks with one step each, but for those that are `kept` as they are."""
        begins = np.diff(self.block_of_step, prepend=-1) != 0
        if kept is not None:
            begins |= kept[self.block_of_step]
        merged = begins.cumsum() - 1
        return Timeline(merged[self.step_of_hour], self.block_of_step[begins], self.days_in_block)

    def __len__(self) -> int:
        return len(self.block_of_step)

    @cached_property
    def hours(self) -> Array:
        """How many hours of the year each step stands for."""
        return np.bincount(self.step_of_hour)

    @cached_property
    def spread(self) -> sparse.csr_array:
        """The matrix that takes values by step to values by hour."""
        return _selection(self.step_of_hour, len(self))

    def total(self, hourly: Array) -> Array:
        return np.bincount(self.step_of_hour, hourly)

    def mean(self, hourly: Array) -> Array:
        return self.total(hourly) / self.hours

    def typical(self, hourly: Array) -> Array:
        """Like `mean`, but each block keeps its highs and lows, which clipping depends on.

        The block's values are sorted, and dealt to its steps in the order of their means.
        """
        if len(self) == len(hourly):
            return hourly
        ranked = hourly[np.lexsort((hourly, self.block_of_step[self.step_of_hour]))]
        order = np.lexsort((self.mean(hourly), self.block_of_step))
        shares = self.hours[order]
        dealt = np.empty(len(self))
        dealt[order] = np.add.reduceat(ranked, shares.cumsum() - shares) / shares
        return dealt

    def totals_of(self, flows: "Timeline", delay_h: float = 0.0) -> sparse.csr_array:
        """The matrix that sums flows on another timeline over these steps, after a delay."""
        whole, part = int(delay_h), delay_h % 1
        earlier = np.roll(flows.step_of_hour, whole)
        arriving = (1 - part) * _selection(earlier, len(flows))
        if part:
            arriving += part * _selection(np.roll(earlier, 1), len(flows))
        return sparse.csr_array(self.spread.T @ arriving)

    @cached_property
    def previous(self) -> sparse.csr_array:
        """The matrix that picks each step's previous step. The year is a cycle."""
        return _selection(np.roll(np.arange(len(self)), 1), len(self))

    @cached_property
    def _ends(self) -> tuple[Array, Array, sparse.csr_array, sparse.csr_array]:
        """By step: its block's days, whether it is the last, and the block's start and end."""
        last = np.diff(self.block_of_step, append=-1) != 0
        ends = np.flatnonzero(last)
        start, end = (
            _selection(at[self.block_of_step], len(self)) for at in (np.roll(ends, 1), ends)
        )
        return self.days_in_block[self.block_of_step].astype(float), last, start, end

    @cached_property
    def change(self) -> sparse.csr_array:
        """The matrix that takes a store's contents to what it gains over each step's hours.

        The contents are those after each step of a block's first day, but after its last step
        those at the block's end. So a block's day repeats, and the store drifts through it.
        """
        days, last, start, _ = self._ends
        return sparse.csr_array(
            sparse.diags_array(np.where(last, 1.0, days))
            - sparse.diags_array(days) @ self.previous
            + sparse.diags_array(last * (days - 1)) @ start
        )

    @cached_property
    def middle(self) -> sparse.csr_array:
        """The matrix that takes the same contents to their means over each step's hours."""
        days, last, start, end = self._ends
        drift = sparse.diags_array(~last * (days - 1) / days) @ (end - start)
        return sparse.csr_array((sparse.eye_array(len(self)) + self.previous + drift) / 2)

    @cached_property
    def on_last_day(self) -> sparse.csr_array:
        """The matrix that takes them to the same hours of each block's last day."""
        days, last, start, end = self._ends
        drift = sparse.diags_array((days - 1) / days) @ (end - start)
        return sparse.csr_array(sparse.eye_array(len(self)) + drift)[~last & (days > 1)]

    def contents(self, stored: Array, gain_by_hour: Array) -> Array:
        """A store's contents after every hour, from those at the start of each block."""
        block = self.block_of_step[self.step_of_hour]
        last = np.flatnonzero(np.diff(self.block_of_step, append=-1))
        gained = gain_by_hour.cumsum()
        before = np.r_[0.0, gained[24 * self.days_in_block.cumsum()[:-1] - 1]]
        return (np.roll(stored[last], 1) - before)[block] + gained


def _selection(columns: Array, width: int) -> sparse.csr_array:
    rows = np.arange(len(columns))
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(rows), width))
