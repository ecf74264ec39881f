"""Condense the fronts one after another, and then expand them again from the last.

With the unknowns u₁ that a front eliminates and the others u₂, and with K₁₁ = LLᵀ,

    W = L⁻¹K₁₂        its parent gets  K₂₂ − WᵀW  and  f₂ − WᵀL⁻¹f₁        u₁ = L⁻ᵀ(L⁻¹f₁ − W·u₂)

The matrix of the whole mesh is never formed, and of each front only L, W and L⁻¹f₁ are kept.
"""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import blas, block_diag, lapack
from threadpoolctl import ThreadpoolController

from .fronts import COUPLED, Front

_LOCK = threading.RLock()
_blas: Any = blas
_lapack: Any = lapack


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Without BLAS threads: on matrices of this size they cost more than they gain.

    The setting belongs to the whole process, so callers take turns, and each puts back what it found.
    """
    with _LOCK:
        is_single = all(library.num_threads == 1 for library in _threads().lib_controllers)
        with nullcontext() if is_single else _threads().limit(limits=1):
            yield


@dataclass(frozen=True, eq=False)
class Tie:
    """One of the sets of nodes that are eliminated together. They move by `modes` of unknowns that have a stiffness."""

    modes: np.ndarray  # (unknown of its nodes, own unknown)
    stiffness: np.ndarray


@dataclass(frozen=True, eq=False)
class Equations:
    layers: int
    matrices: Callable[[np.ndarray], np.ndarray]  # of some elements of one kind: (element, layer, unknown, unknown)
    loads: np.ndarray  # (node, motion, case)
    ties: Sequence[Tie]
    # For a kind and some nodes, (node, motion, motion): from their own motions to those of that kind's layers.
    axes: Callable[[int, np.ndarray], np.ndarray] | None = None  # None if they are the same


@dataclass(frozen=True, eq=False, slots=True)
class _Condensed:
    """Layer by layer. With ties, u₁ holds their unknowns in place of their nodes'."""

    factors: list[np.ndarray]  # L
    w: np.ndarray
    loaded: np.ndarray | float  # L⁻¹f₁


class Elimination:
    """`left` (layer, unknown, unknown) is the stiffness on the nodes that the last front keeps, if it keeps any."""

    def __init__(self, fronts: Sequence[Front], equations: Equations) -> None:
        self._fronts, self._equations = fronts, equations
        self._condensed: list[_Condensed | None] = []
        is_loaded: Any = equations.loads.any(axis=(1, 2))
        handed_on: dict[Front, tuple[np.ndarray, np.ndarray | None]] = {}
        for front in fronts:
            matrix, loads = _gathered(front, equations, handed_on)
            count = front.eliminated * (matrix.shape[1] // len(front.nodes))
            if is_loaded[front.nodes[: front.eliminated]].any():
                loads = _loaded(front, equations, matrix.shape[1], loads)
            if front.held is not None:
                layer, held = front.held
                matrix[layer, held] = matrix[layer, :, held] = 0.0
                matrix[layer, held, held] = 1.0
                if loads is not None:
                    loads[layer, held] = 0.0
            if front.sets:
                matrix, loads, count = _tied(front, equations, matrix, loads, count)
            own, handed_on[front] = _condense(matrix, loads, count)
            self._condensed.append(own)
        self.left = handed_on[fronts[-1]][0]

    def motions(self, kept: np.ndarray | None = None) -> tuple[np.ndarray, list[np.ndarray]]:
        """(node, motion, case), and each tie's own unknowns. Those and the `kept` ones are (layer, unknown, case)."""
        return _expanded(self._fronts, self._condensed, self._equations, kept)


def _layers(front: Front, equations: Equations) -> int:
    return 1 if front.kind == COUPLED else equations.layers


def _by_layer(values: np.ndarray, layers: int) -> np.ndarray:
    """From (node, motion, case) to (layer, unknown, case)."""
    nodes, motions, cases = values.shape
    return values.reshape(nodes, layers, motions // layers, cases).swapaxes(0, 1).reshape(layers, -1, cases)


def _by_node(values: np.ndarray, nodes: int) -> np.ndarray:
    layers, _, cases = values.shape
    return values.reshape(layers, nodes, -1, cases).swapaxes(0, 1).reshape(nodes, -1, cases)


def _gathered(front: Front, equations: Equations, handed_on: dict) -> tuple[np.ndarray, np.ndarray | None]:
    """The sum of its elements' and its children's matrices, (layer, unknown, unknown), and of their loads if any."""
    layers = _layers(front, equations)
    _, motions, cases = equations.loads.shape
    size = len(front.nodes) * motions // layers
    matrix, loads = np.zeros((layers, size * size)), None

    def add(places: np.ndarray, values: np.ndarray) -> None:
        entries = (size * places[..., :, None] + places[..., None, :]).ravel()
        for total, each in zip(matrix, values):
            np.add.at(total, entries, each.ravel())

    if len(front.elements):
        add(front.places, equations.matrices(front.elements).swapaxes(0, 1))
    for child, places in front.children:
        its_matrix, its_loads = handed_on.pop(child)
        if equations.axes and child.kind != front.kind:
            axes = equations.axes(child.kind, child.kept)
            its_matrix = _coupled(its_matrix, axes)
            its_loads = (
                None if its_loads is None else _by_layer(axes.swapaxes(1, 2) @ _by_node(its_loads, len(axes)), 1)
            )
        add(places, its_matrix)
        if its_loads is not None:
            loads = np.zeros((layers, size, cases)) if loads is None else loads
            loads[:, places] += its_loads
    return matrix.reshape(layers, size, size), loads


def _coupled(matrix: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """AᵀKA: a matrix with layers, as one matrix on its nodes' own motions."""
    layers, size, _ = matrix.shape
    nodes, motions, _ = axes.shape
    by_layer = axes.reshape(nodes, layers, -1, motions).transpose(1, 0, 3, 2)
    half = (by_layer @ matrix.reshape(layers, nodes, -1, size)).reshape(layers, nodes * motions, size)
    return (axes.swapaxes(1, 2) @ _by_node(half.swapaxes(1, 2), nodes)).reshape(1, nodes * motions, -1)


def _loaded(front: Front, equations: Equations, size: int, loads: np.ndarray | None) -> np.ndarray:
    """With those on the nodes that it eliminates."""
    nodes = front.nodes[: front.eliminated]
    own = equations.loads[nodes]
    if equations.axes and front.kind != COUPLED:
        own = equations.axes(front.kind, nodes) @ own
    own = _by_layer(own, _layers(front, equations))
    loads = np.zeros((len(own), size, own.shape[-1])) if loads is None else loads
    loads[:, : len(own[0])] += own
    return loads


def _ties_of(front: Front, equations: Equations, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The places of the unknowns that are tied, those of the others among the first `count`, and the ties' modes."""
    tied = np.concatenate([places for _, places in front.sets])
    modes = np.asarray(block_diag(*(equations.ties[k].modes for k, _ in front.sets)))
    return tied, np.delete(np.arange(count), tied), modes


def _tied(
    front: Front, equations: Equations, matrix: np.ndarray, loads: np.ndarray | None, count: int
) -> tuple[np.ndarray, np.ndarray | None, int]:
    """With the ties' own unknowns first, in place of their nodes'."""
    tied, others, modes = _ties_of(front, equations, count)

    def rows(values: np.ndarray) -> np.ndarray:
        return np.concatenate([modes.T @ values[:, tied], values[:, others], values[:, count:]], axis=1)

    matrix = rows(rows(matrix).swapaxes(1, 2))
    own = modes.shape[1]
    matrix[:, :own, :own] += block_diag(*(equations.ties[k].stiffness for k, _ in front.sets))
    return matrix, None if loads is None else rows(loads), own + len(others)


def _condense(
    matrix: np.ndarray, loads: np.ndarray | None, count: int
) -> tuple[_Condensed | None, tuple[np.ndarray, np.ndarray | None]]:
    """Eliminate the first `count` unknowns. Returns how they follow the others, and what is left on those."""
    if not count:
        return None, (matrix, loads)
    factors = []
    w = matrix[:, :count, count:].copy()
    for whole, own in zip(matrix, w):
        factor, failure = _lapack.dpotrf(whole[:count, :count].T, lower=True, clean=False)
        if failure:
            raise ArithmeticError("the stiffness matrix is not positive definite")
        factors.append(factor)
        _divide(own, factor)
    left = w.swapaxes(1, 2) @ w
    np.subtract(matrix[:, count:, count:], left, out=left)
    if loads is None:
        return _Condensed(factors, w, 0.0), (left, None)
    loaded = loads[:, :count].copy()
    for own, factor in zip(loaded, factors):
        _divide(own, factor)
    return _Condensed(factors, w, loaded), (left, loads[:, count:] - w.swapaxes(1, 2) @ loaded)


def _divide(columns: np.ndarray, factor: np.ndarray, by_transpose: bool = False) -> None:
    """Multiply by L⁻¹, or by L⁻ᵀ, in place. BLAS sees an array of ours as its transpose."""
    if columns.shape[1] == 1:
        columns[:, 0] = _blas.dtrsv(factor, columns[:, 0], lower=1, trans=by_transpose)
    elif columns.size:
        columns[:] = _blas.dtrsm(1.0, factor, columns.T, side=1, lower=1, trans_a=not by_transpose, overwrite_b=1).T


def _expanded(
    fronts: Sequence[Front], condensed: Sequence[_Condensed | None], equations: Equations, kept: np.ndarray | None
) -> tuple[np.ndarray, list[np.ndarray]]:
    cases = (equations.loads if kept is None else kept).shape[-1]
    motions = np.zeros((*equations.loads.shape[:2], cases))  # at first in the axes of each node's own front
    of_ties = [np.zeros(0)] * len(equations.ties)
    by_kind = defaultdict(list)
    known: dict[Front, np.ndarray] = {}  # u₂
    if kept is not None:
        known[fronts[-1]] = kept
        motions[fronts[-1].kept] = _by_node(kept, len(fronts[-1].kept))
    for front, own in zip(fronts[::-1], condensed[::-1]):
        if own is None and not front.children:
            continue
        whole = known.pop(front, np.zeros((_layers(front, equations), 0, cases)))
        if own is not None:
            inner = own.loaded - own.w @ whole
            for layer, factor in zip(inner, own.factors):
                _divide(layer, factor, by_transpose=True)
            if front.sets:
                inner = _untied(front, equations, inner, of_ties)
            nodes = front.nodes[: front.eliminated]
            motions[nodes] = _by_node(inner, len(nodes))
            by_kind[front.kind].append(nodes)
            whole = np.concatenate([inner, whole], axis=1)
        for child, places in front.children:
            if child.eliminated or child.children:
                known[child] = whole[:, places]
                if equations.axes and child.kind != front.kind:
                    axes = equations.axes(child.kind, child.kept)
                    known[child] = _by_layer(axes @ _by_node(known[child], len(axes)), equations.layers)
    for kind, own_nodes in by_kind.items():
        if equations.axes and kind != COUPLED:
            nodes = np.concatenate(own_nodes)
            motions[nodes] = equations.axes(kind, nodes).swapaxes(1, 2) @ motions[nodes]
    return motions, of_ties


def _untied(front: Front, equations: Equations, inner: np.ndarray, of_ties: list[np.ndarray]) -> np.ndarray:
    """The motions of the nodes that it eliminates. `of_ties` gains its ties' own unknowns."""
    layers, _, cases = inner.shape
    count = front.eliminated * equations.loads.shape[1] // layers
    tied, others, modes = _ties_of(front, equations, count)
    motions = np.empty((layers, count, cases))
    motions[:, tied], motions[:, others] = modes @ inner[:, : modes.shape[1]], inner[:, modes.shape[1] :]
    for k, _ in front.sets:
        of_ties[k], inner = np.split(inner, [len(equations.ties[k].stiffness)], axis=1)
    return motions
