"""Some columns of a table at one revision, as arrays. Its rows are in the order of their keys."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fatiguedb.store.mirror.vocabulary import BLANK, Vocabulary

Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
"""Positions in a frame."""


def as_number(value: Any) -> Any:
    return value.toordinal() if isinstance(value, date) else value


@dataclass(frozen=True, eq=False)
class Frame:
    keys: tuple[str, ...]
    columns: Mapping[str, NDArray[Any]]
    """Texts are codes, and dates are counts of days. A blank number or date is NaN. Never changed."""
    vocabularies: Mapping[str, Vocabulary]
    _orders: dict[str, tuple[Rows, Rows]] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.columns[self.keys[0]])

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    @cached_property
    def everything(self) -> Mask:
        mask = np.ones(len(self), bool)
        mask.flags.writeable = False
        return mask

    def where(self, name: str, compare: Callable[[Any, Any], Mask], value: Any) -> Mask:
        """As in SQL, a blank matches nothing. Texts can only be compared for equality."""
        vocabulary = self.vocabularies.get(name)
        return compare(self[name], vocabulary.code_of(value) if vocabulary else as_number(value))

    def having(self, **values: Any) -> Mask:
        """Rows with all of these values; None stands for any."""
        mask = self.everything
        for name, value in values.items():
            if value is not None:
                mask = mask & self.where(name, np.equal, value)
        return mask

    def filled(self, name: str) -> Mask:
        found: Mask = self[name] != BLANK if name in self.vocabularies else ~np.isnan(self[name])
        return found

    def containing(self, name: str, part: str) -> Mask:
        found = self.vocabularies[name].containing(part)
        return _at(found, self[name]) if found.any() else ~self.everything

    def linked(self, name: str, other: "Frame", mask: Mask) -> Mask:
        """Rows whose ``name`` is that of a row of ``other`` in ``mask``."""
        return self._among(name, _at(other[name], np.flatnonzero(mask)))

    def _among(self, name: str, codes: Sequence[int] | Rows) -> Mask:
        if len(codes) == 0:
            return ~self.everything
        found = np.zeros(len(self.vocabularies[name].words), bool)
        found[codes] = True
        found[BLANK] = False
        return _at(found, self[name])

    def values(self, name: str, rows: Rows | Sequence[int]) -> list[Any]:
        """Texts come back as texts; a date stays a number."""
        found: list[Any] = self[name].take(rows).tolist()
        vocabulary = self.vocabularies.get(name)
        return list(map(vocabulary.words.__getitem__, found)) if vocabulary else found

    def identities(self, rows: Rows | Sequence[int]) -> list[tuple[str, ...]]:
        return list(zip(*(self.values(name, rows) for name in self.keys), strict=True))

    def groups(self, names: Sequence[str], mask: Mask) -> dict[tuple[Any, ...], Rows]:
        """The rows in ``mask``, by their values in some columns of texts or truth values."""
        rows = np.flatnonzero(mask)
        if len(rows) == 0:
            return {}
        joint = np.zeros(len(rows), np.intp)
        for name in names:
            codes = self[name].take(rows)
            joint = joint * (int(codes.max()) + 1) + codes
        order = np.argsort(_narrowed(joint), kind="stable")
        rows, starts = rows.take(order), np.flatnonzero(np.diff(joint.take(order), prepend=-1))
        labels = zip(*(self.values(name, rows[starts]) for name in names), strict=True)
        return dict(zip(labels, np.split(rows, starts[1:]), strict=True))

    def order(self, name: str) -> tuple[Rows, Rows]:
        """The rows that have a value, rising by it and then by their keys; and the blank ones."""
        if name not in self._orders:
            column, vocabulary = self[name], self.vocabularies.get(name)
            filled = self.filled(name)
            rows = np.flatnonzero(filled)
            if name != self.keys[0]:
                values = _narrowed(vocabulary.ranks()).take(column) if vocabulary else column
                rows = rows.take(np.argsort(values.take(rows), kind="stable"))
            self._orders[name] = rows, np.flatnonzero(~filled)
        return self._orders[name]

    def prepare(self) -> None:
        """Does now what the first search by words, or in the order of a number, would have to wait for."""
        for name, column in self.columns.items():
            if vocabulary := self.vocabularies.get(name):
                vocabulary.spelt()
            elif column.dtype == float and self.filled(name).any():
                self.order(name)

    def in_order_of_keys(self, rows: Rows | None = None) -> Self:
        rows = np.arange(len(self)) if rows is None else rows
        joint = np.zeros(len(rows), np.intp)
        for name in self.keys:
            ranks = self.vocabularies[name].ranks()
            joint = joint * len(ranks) + ranks.take(self[name].take(rows))
        rows = rows.take(np.argsort(joint, kind="stable"))
        return replace(self, columns={name: column.take(rows) for name, column in self.columns.items()})

    def with_replaced(self, name: str, words: Collection[str], new: "Frame") -> Self:
        """With the rows of ``new`` in place of those whose ``name`` is one of ``words``."""
        codes = [code for word in words if (code := self.vocabularies[name].code_of(word)) > BLANK]
        is_old = self._among(name, codes)
        old = np.flatnonzero(is_old)
        if not all(np.array_equal(self[key][old], new[key]) for key in self.keys):
            both = {n: np.concatenate([column, new[n]]) for n, column in self.columns.items()}
            kept = np.flatnonzero(np.concatenate([~is_old, new.everything]))
            return replace(self, columns=both).in_order_of_keys(kept)
        # An edit leaves the rows in their places, and the other columns and their orders as they are.
        edited = {}
        for each, column in self.columns.items():
            if not np.array_equal(column[old], new[each], equal_nan=True):
                edited[each] = column.astype(np.result_type(column, new[each]))
                edited[each][old] = new[each]
        frame = replace(self, columns={**self.columns, **edited})
        frame._orders.update((n, order) for n, order in self._orders.copy().items() if n not in edited)
        return frame


def _at(values: NDArray[Any], indices: NDArray[Any]) -> NDArray[Any]:
    # All are in range, and this mode checks them soonest.
    found: NDArray[Any] = values.take(indices, mode="wrap")
    return found


def _narrowed(numbers: Rows) -> NDArray[Any]:
    """Numpy sorts 16 bits or fewer in linear time."""
    return numbers.astype(np.min_scalar_type(numbers.max()))
