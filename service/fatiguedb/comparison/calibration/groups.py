"""The calibration of one model under one kind of load, as the store stood at one revision.

Heats are dealt into blocks by their keys. An edit rebuilds one block; the others, and their sums, are shared
with the previous revision. Nothing here changes once built, but for values that are worked out on demand.
"""

import math
import threading
import zlib
from collections import defaultdict
from collections.abc import Mapping, Set
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fatiguedb.comparison.calibration.terms import STORED_TERMS, TERMS, Rows
from fatiguedb.comparison.views import CalibrationStatus
from steelfatigue.calibration import FEWEST_HEATS, fit_correction
from steelfatigue.calibration_sums import ResultSums, sums_without_each
from steelfatigue.core import FloatArray

BLOCKS = 64
MOST_HEATS_LEFT_OUT_SINGLY = 1_000
"""With more, a heat's whole block is left out: the last 1.6 % adds nothing, and a fit serves many heats."""

_TERM_BITS = 1 << np.arange(len(TERMS))


class Outcome(NamedTuple):
    calibration_status: CalibrationStatus
    calibration_note: str
    calibrated_mpa: float | None = None
    interval_low_mpa: float | None = None
    interval_high_mpa: float | None = None


def block_of(steel: str) -> int:
    return zlib.crc32(steel.encode()) % BLOCKS


class Block:
    def __init__(self, rows: Rows) -> None:
        # In a fixed order, so that the sums are the same to the last bit however the block came about.
        self.rows = rows[np.argsort(rows.series)]
        self.position: dict[str, int] = {key: index for index, key in enumerate(self.rows.series.tolist())}
        self.known_terms = ~np.isnan(self.rows.values) @ _TERM_BITS
        self.sums = self.rows.sums()


@dataclass(frozen=True)
class _Fit:
    """What it takes to word the outcomes of the rows that one correction serves."""

    note: str
    ranges: tuple[FloatArray, FloatArray] | None = None
    """None if there were too few results for a correction."""


class _Worked:
    """What has been worked out so far for the rows of a block."""

    def __init__(self, rows: int) -> None:
        self.limits_mpa = np.full((rows, 3), np.nan)
        self.fits = np.full(rows, None, object)


class Group:
    def __init__(self, blocks: Mapping[int, Block]) -> None:
        self.blocks = dict(sorted(blocks.items()))
        self.heats = sum(block.sums.heats for block in blocks.values())
        self._worked = {number: _Worked(len(block.position)) for number, block in blocks.items()}
        self._lock = threading.Lock()

    def updated(self, dropped: Set[str], added: Mapping[int, Rows]) -> "Group":
        """Without the series ``dropped``, and with new rows by block; itself if neither touches it."""
        touched = {n for n, block in self.blocks.items() if not block.position.keys().isdisjoint(dropped)}
        if not (touched or added):
            return self
        blocks = dict(self.blocks)
        for number in touched | added.keys():
            parts = [added[number]] if number in added else []
            if old := blocks.get(number):
                parts.append(old.rows[[key not in dropped for key in old.position]])
            blocks[number] = Block(Rows.joined(*parts))
        return Group({number: block for number, block in blocks.items() if block.position})

    @cached_property
    def _without_block(self) -> dict[int, ResultSums]:
        others = sums_without_each([block.sums for block in self.blocks.values()])
        return dict(zip(self.blocks, others, strict=True))

    def sums(self) -> ResultSums:
        number, block = next(iter(self.blocks.items()))
        return self._without_block[number] + block.sums

    def outcome(self, series: str, steel: str) -> Outcome | None:
        number = block_of(steel)
        index = self.blocks[number].position.get(series) if number in self.blocks else None
        if index is None:
            return None
        worked = self._worked[number]
        fit: _Fit = worked.fits[index] or self._work_out(number, index)
        if fit.ranges is None:
            return Outcome("too-few-results", fit.note)
        calibrated, low, high = worked.limits_mpa[index].tolist()
        if math.isnan(calibrated):
            return Outcome("outside-range", _outside(self.blocks[number].rows.values[index], *fit.ranges))
        return Outcome("calibrated", fit.note, calibrated, low, high)

    def limits_mpa(self, number: int) -> FloatArray:
        """The calibrated value and its interval for each row of a block; NaN where there is none."""
        worked = self._worked[number]
        while len(waiting := np.flatnonzero(~worked.fits.astype(bool))):
            self._work_out(number, waiting[0])
        return worked.limits_mpa

    def _work_out(self, number: int, index: int) -> _Fit:
        """With that row, all that the same fit serves: the same heats left out, and the same terms known."""
        block, worked = self.blocks[number], self._worked[number]
        with self._lock:  # Readers that arrive together wait for one fit.
            if worked.fits[index] is None:
                sums, served = self._without_block[number], block.known_terms == block.known_terms[index]
                if self.heats <= MOST_HEATS_LEFT_OUT_SINGLY:
                    own = block.rows.steel == block.rows.steel[index]
                    sums, served = sums + block.rows[~own].sums(), served & own
                # The fit comes last, since it tells other threads that the limits are there.
                worked.limits_mpa[served], worked.fits[served] = _calibrated(sums, block.rows[served])
        fit: _Fit = worked.fits[index]
        return fit


def by_group_and_block(rows: Rows) -> dict[tuple[str, str], dict[int, Rows]]:
    positions = defaultdict(list)
    for index, (model, loading, _, steel) in enumerate(rows.labels.tolist()):
        positions[model, loading, block_of(steel)].append(index)
    dealt: defaultdict[tuple[str, str], dict[int, Rows]] = defaultdict(dict)
    for (model, loading, number), indices in positions.items():
        dealt[model, loading][number] = rows[indices]
    return dealt


def too_few_results(heats: int) -> str:
    return f"Needs counted results of this model and loading on {FEWEST_HEATS} other heats, and has {heats}."


def _calibrated(sums: ResultSums, rows: Rows) -> tuple[FloatArray, _Fit]:
    if sums.heats < FEWEST_HEATS:
        return np.full((len(rows.series), 3), np.nan), _Fit(too_few_results(sums.heats))
    correction = fit_correction(sums, TERMS, known=~np.isnan(rows.values[0]))
    with np.errstate(over="ignore", invalid="ignore"):
        result = correction.apply(rows.values, rows.predicted_mpa)
    limits = np.column_stack([result.calibrated_mpa, result.interval_low_mpa, result.interval_high_mpa])
    limits[~np.isfinite(limits).all(axis=1)] = np.nan
    note = f"From {sums.results} results of {sums.heats} other heats."
    return limits, _Fit(note, (correction.range_low, correction.range_high))


def _outside(values: FloatArray, lowest: FloatArray, highest: FloatArray) -> str:
    beyond = []
    for index in ((values < lowest) | (values > highest)).nonzero()[0].tolist():
        each, value = STORED_TERMS[index], values[index]
        side, end = ("below", lowest[index]) if value < lowest[index] else ("above", highest[index])
        beyond.append(f"{each.term.name} is {each.shown(value):.4g}, {side} {each.shown(end):.4g}")
    cause = "; ".join(beyond) or "they scatter too widely for any interval here"
    return f"Outside what the other heats' results cover: {cause}."
