"""Numbers the texts of a column, so that arrays can stand for them."""

import threading
from bisect import bisect
from collections.abc import Collection
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

BLANK = 0
Codes = NDArray[np.intp]


class _Spelling(NamedTuple):
    letters: NDArray[np.uint8]
    """Every word, with A to Z lowered. NUL, which no text holds, ends each."""
    ends: Codes
    frequencies: Codes


class Vocabulary:
    """It only grows, so a code means the same in every table and at every revision."""

    def __init__(self) -> None:
        self.words: list[Any] = [None]
        self._codes: dict[str | None, int] = {None: BLANK}
        self._lock = threading.Lock()
        self._ranks: Codes = np.zeros(1, np.intp)
        self._spelling = _Spelling(np.zeros(1, np.uint8), np.zeros(1, np.intp), np.zeros(256, np.intp))

    def code_of(self, word: str) -> int:
        """−1 for a word that it has never seen."""
        return self._codes.get(word, -1)

    def encode(self, words: Collection[str | None]) -> NDArray[Any]:
        with self._lock:
            new = [word for word in dict.fromkeys(words) if word not in self._codes]
            first = len(self.words)
            self.words += new
            self._codes.update(zip(new, count(first)))
        # Bytes keep more of a frame in the processor's cache; many codes serve as indices, and are best wide.
        kind = np.uint8 if first + len(new) <= 256 else np.intp
        return np.fromiter(map(self._codes.__getitem__, words), kind, len(words))

    def ranks(self) -> Codes:
        """Each code's place in the order of Unicode, which is that of the databases' UTF-8 bytes."""
        with self._lock:
            known, word_of = len(self._ranks), self.words.__getitem__
            if known < len(self.words):
                order = _inverse(self._ranks)
                new = sorted(range(known, len(self.words)), key=word_of)
                places = [bisect(order, word_of(code), lo=1, key=word_of) for code in new]
                self._ranks = _inverse(np.insert(order, places, new))
            return self._ranks

    def containing(self, part: str) -> NDArray[np.bool_]:
        """For each code, whether its word holds ``part``, ignoring the case of A to Z."""
        letters, ends, frequencies = self.spelt()
        found = np.zeros(len(ends), bool)
        if not part:
            found[1:] = True
            return found
        wanted = np.frombuffer(part.encode().lower(), np.uint8)
        rarest, *others = np.argsort(frequencies[wanted]).tolist()
        starts = np.flatnonzero(letters == wanted[rarest]) - rarest
        for offset in others:
            # Clipping ends on a NUL, which matches nothing.
            starts = starts[letters.take(starts + offset, mode="clip") == wanted[offset]]
        found[np.searchsorted(ends, starts)] = True
        return found

    def spelt(self) -> _Spelling:
        with self._lock:
            letters, ends, frequencies = self._spelling
            if new := self.words[len(ends) :]:
                added = np.frombuffer("\0".join([*new, ""]).encode().lower(), np.uint8)
                self._spelling = _Spelling(
                    np.concatenate([letters, added]),
                    np.concatenate([ends, len(letters) + np.flatnonzero(added == 0)]),
                    frequencies + np.bincount(added, minlength=256),
                )
            return self._spelling


def _inverse(order: Codes) -> Codes:
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places
