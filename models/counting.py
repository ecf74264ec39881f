"""Rainflow counting to ASTM E1049, by pyLife's compiled four-point counter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .errors import DataError

RESIDUES = ("half", "repeat")
MANY = 50_000  # cycles, beyond which single precision halves the time, for an error near 1e-6 in damage


@dataclass(frozen=True, eq=False)
class Cycles:
    """Cycles by their two ends, in either order."""

    first: np.ndarray
    second: np.ndarray
    counts: np.ndarray

    @cached_property
    def total(self) -> float:
        return float(self.counts.sum())

    @cached_property
    def halves(self) -> np.ndarray:
        """(4, cycle): the change of the signal's part above zero and of its part below, then the mean of each."""
        above = np.maximum(self.first, 0.0), np.maximum(self.second, 0.0)
        below = above[0] - self.first, above[1] - self.second
        rows = [a - b for a, b in (above, below)] + [(a + b) * 0.5 for a, b in (above, below)]
        return np.array(rows, np.float32 if len(self.counts) > MANY else float)


def count_cycles(signal: np.ndarray, residue: str = "half") -> Cycles:
    """What is left unclosed counts as half cycles (E1049 5.4.4), or is closed by repeating the signal (5.4.5)."""
    signal = np.asarray(signal, float)
    if signal.ndim != 1 or not len(signal) or not np.isfinite(signal).all():
        raise DataError("a signal must be a list of finite numbers")
    first, second, unclosed = _closed(signal)
    if residue == "repeat":
        top = int(unclosed.argmax())
        repeat_first, repeat_second, unclosed = _closed(np.concatenate([unclosed[top:], unclosed[: top + 1]]))
        first, second = np.concatenate([first, repeat_first]), np.concatenate([second, repeat_second])
    moves = np.flatnonzero(np.diff(unclosed))
    counts = np.concatenate([np.ones(len(first)), np.full(len(moves), 0.5)])
    return Cycles(np.concatenate([first, unclosed[moves]]), np.concatenate([second, unclosed[moves + 1]]), counts)


def _closed(signal: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    recorder = LoopValueRecorder()
    unclosed = FourPointDetector(recorder).process(signal).residuals
    return np.asarray(recorder.values_from), np.asarray(recorder.values_to), np.asarray(unclosed)
