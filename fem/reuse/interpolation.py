"""The solution at a size t, a thickness or a diameter, between others that were solved on the same mesh.

Each kind of result, such as the welds' forces along x' in one load case, goes roughly as a power tᵖ. What is left of it
is smooth in x = log t, and follows Newton's polynomial through the solved sizes:

    y(t) = tᵖ · Σₖ cₖ·ωₖ(x),        ωₖ(x) = (x − x₀)·…·(x − xₖ₋₁)

The term k is also the amount by which the earlier solutions alone miss solution k. So each one tests those before it.
"""

import math

import numpy as np

from ..nuggets.rigid import rings_by_seat, twins_of
from ..nuggets.welds import SolvedSheet, SolvedWeld
from ..shell.statics import Displacements
from ..solution.solving import Solution
from .drawing import Drawing

TOLERANCE = 2e-4  # of the largest result of each kind
TESTS = 2  # solutions in a row that must have been foreseen within that
NEGLIGIBLE = 1e-6  # of the largest motion, or of the largest force: a smaller kind of result is mostly round-off
MOST_POWER = 3

_OF_A_SHEET = ("force", "moment", "membrane", "bending")  # in the order of `SolvedSheet`
_MOTIONS = ("nodes", "bodies", "rotation")
_BY_COMPONENT = ("rotation", "force", "moment")  # each component is a kind. Of the others, each vector or tensor is


class Interpolant:
    """Through solutions with rigid nuggets. It starts from those at the two ends of its range."""

    def __init__(self, ends: dict[float, Solution]) -> None:
        (smallest, first), (greatest, last) = ends.items()
        self._form = _Form(first)
        at_first, at_last = self._form.values(first), self._form.values(last)
        self._scales = self._form.scales(at_first)  # (kind,): the largest so far, without tᵖ
        powers = np.log(self._form.scales(at_last) / self._scales) / math.log(greatest / smallest)
        self._powers = powers.round().clip(-MOST_POWER, MOST_POWER)
        self._solved = [smallest]
        self._terms = at_first[None]  # cₖ, as (solution, value)
        self._imbalance = first.displacements.imbalance
        self._passed = -1  # tests in a row. The second end is none, since it has set the powers
        self.add(greatest, last)

    @property
    def is_settled(self) -> bool:
        return self._passed >= TESTS

    def add(self, size: float, solution: Solution) -> None:
        values = self._form.values(solution)
        growth = self._growth(size)
        products = self._products(size)
        miss = values / growth[self._form.kinds] - products[:-1] @ self._terms
        misses = self._form.largest(miss)
        self._solved.append(size)
        self._terms = np.vstack([self._terms, miss / products[-1]])
        self._last_term = misses / abs(products[-1])  # (kind,): the largest of the last cₖ
        self._scales = np.maximum(self._scales, self._form.scales(values) / growth)
        self._imbalance = max(self._imbalance, solution.displacements.imbalance)
        self._passed = self._passed + 1 if (misses <= TOLERANCE * self._scales).all() else 0

    def at(self, size: float, drawing: Drawing) -> Solution | None:
        """None unless the last term is small beside this very solution, in which a result may pass through zero."""
        is_solved = size in self._solved
        if not is_solved and not self.is_settled:
            return None
        products = self._products(size)[:-1]
        growth = self._growth(size)
        values = (products @ self._terms) * growth.take(self._form.kinds)
        doubt = abs(products[-1]) * self._last_term * growth
        if not is_solved and not (doubt <= TOLERANCE * self._form.scales(values)).all():
            return None
        return self._form.solution(values, drawing, self._imbalance)

    def _growth(self, size: float) -> np.ndarray:
        """(kind,): tᵖ, with t in units of the first size."""
        return (size / self._solved[0]) ** self._powers

    def _products(self, size: float) -> np.ndarray:
        """ωₖ for each solution so far, and for the next."""
        return np.cumprod([1.0, *(math.log(size / solved) for solved in self._solved)])


class _Form:
    """How a solution's results lie in one array of values, and of what kind each value is."""

    def __init__(self, solution: Solution) -> None:
        self._first = solution
        self._rings = rings_by_seat(twins_of(solution.part, solution.seats))
        cases = len(solution.displacements.nodes)
        kinds = []  # for each array, in its shape
        is_motion = []  # for each kind
        for name, arrays in _quantities(solution).items():
            components = np.arange(arrays[0].shape[-1]) // (1 if name in _BY_COMPONENT else 3)
            count = components[-1] + 1
            own = len(is_motion) + count * np.arange(cases)[:, None] + components
            kinds += [np.broadcast_to(np.expand_dims(own, tuple(range(1, a.ndim - 1))), a.shape) for a in arrays]
            is_motion += [name in _MOTIONS] * (cases * count)
        self.kinds = np.concatenate([each.ravel() for each in kinds])  # (value,)
        self._is_motion = np.array(is_motion)
        self._order = np.argsort(self.kinds, kind="stable")
        self._starts = np.searchsorted(self.kinds[self._order], np.arange(len(is_motion)))
        ends = np.cumsum([each.size for each in kinds]).tolist()
        self._arrays = [(slice(end - each.size, end), each.shape) for end, each in zip(ends, kinds)]

    def values(self, solution: Solution) -> np.ndarray:
        return np.concatenate([array.ravel() for arrays in _quantities(solution).values() for array in arrays])

    def largest(self, values: np.ndarray) -> np.ndarray:
        """(kind,)"""
        return np.maximum.reduceat(np.abs(values).take(self._order), self._starts)

    def scales(self, values: np.ndarray) -> np.ndarray:
        """(kind,): what an error is held against."""
        largest = self.largest(values)
        least = NEGLIGIBLE * np.where(self._is_motion, largest[self._is_motion].max(), largest[~self._is_motion].max())
        return np.maximum(largest, least)

    def solution(self, values: np.ndarray, drawing: Drawing, imbalance: float) -> Solution:
        """The reverse of `values`, for the joint of `drawing`."""
        first, geometry = self._first, drawing.part.geometry
        nodes, bodies, forces, *of_welds = (values[place].reshape(shape) for place, shape in self._arrays)
        rotations, of_sheets = of_welds[: len(first.welds)], of_welds[len(first.welds) :]
        count = len(of_sheets) // len(_OF_A_SHEET)
        by_sheet = (of_sheets[k::count] for k in range(count))
        shell = drawing.shell()
        patches = (shell.mesh.rings[number] for number in self._rings)
        welds = []
        for weld, nugget, rotation in zip(geometry.joint.welds, geometry.nuggets, rotations):
            sheets = [
                SolvedSheet(geometry.joint.sheets[seat.panel.sheet], seat, patch.radii, patch.reading, *next(by_sheet))
                for seat, patch in zip(nugget.seats, patches)
            ]
            welds.append(SolvedWeld(weld, nugget, rotation, tuple(sheets)))
        moved = Displacements(nodes, forces, bodies, first.displacements.unknowns, imbalance)
        return Solution(drawing.part, shell, drawing.seats, displacements=moved, welds=welds)


def _quantities(solution: Solution) -> dict[str, list[np.ndarray]]:
    """Each has one or more arrays (case, ..., component)."""
    moved = solution.displacements
    sheets = [sheet for weld in solution.welds for sheet in weld.sheets]
    return {
        "nodes": [moved.nodes],
        "bodies": [moved.bodies],
        "nodal forces": [moved.forces],
        "rotation": [weld.rotation for weld in solution.welds],
    } | {name: [getattr(sheet, name) for sheet in sheets] for name in _OF_A_SHEET}
