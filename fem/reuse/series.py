"""Solve one joint after another, and share between them what can be shared."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ...meshes.errors import InputError, MeshError
from ...meshes.geometry.building import build
from ...meshes.geometry.symmetry import reduce
from ...meshes.joint.parts import Joint
from ..nuggets.rigid import RigidNuggets
from ..solution.solving import Solution
from .drawing import Drawing, draw
from .interpolation import Interpolant
from .stacks import Stack

MOST_SOLVED = 16  # sizes, after which an interpolation that has not settled is given up


class JointSeries:
    """Where a stack of flat sheets changes only in thickness, it is not built again."""

    def __init__(self) -> None:
        self._last: Solution | None = None
        self._stacked: tuple[Stack, Drawing] | None = None

    def solve(self, joint: Joint, nugget: str) -> Solution:
        if self._last is None or (self._last.geometry.joint, self._last.nugget) != (joint, nugget):
            self._last = None  # which frees its memory first
            self._last = self.draw(joint, nugget).solve()
        return self._last

    def draw(self, joint: Joint, nugget: str) -> Drawing:
        if self._stacked:
            stack, first = self._stacked
            if part := stack.at(joint):
                if nugget != "rigid" or first.nuggets.holes:  # a solid's hole grows with the sheets
                    return draw(part, nugget=nugget)
                moved = dict(zip(first.part.geometry.seats, part.geometry.seats))
                return replace(first, nuggets=RigidNuggets(part, first.order), seats=[moved[s] for s in first.seats])
        drawing = draw(reduce(build(joint)), nugget=nugget)
        stack = Stack.of(drawing.part)
        self._stacked = stack and (stack, drawing)
        return drawing


class Sweep:
    """A joint with rigid nuggets, at many thicknesses or diameters. Those that share a mesh are interpolated.

    Which of the `sizes` are solved depends on them alone, and not on the order in which they are asked for.
    `template_of` gives the size whose mesh another one gets. `progress` is called after each solution.
    """

    def __init__(
        self,
        joint_at: Callable[[float], Joint],
        sizes: Sequence[float],
        template_of: Callable[[float], float],
        progress: Callable[[], object],
    ) -> None:
        self._joint_at = joint_at
        self._sizes = sorted(sizes)
        self._template_of = template_of
        self._progress = progress
        self._series = JointSeries()
        self._drawings: dict[float, Drawing | None] = {}  # of each range's ends, and of what was solved between them
        self._interpolants: dict[tuple[float, float], Interpolant | None] = {}  # by those ends
        self._last: tuple[float, Solution] | None = None

    def solve(self, size: float) -> Solution:
        if self._last is None or self._last[0] != size:
            self._last = None  # which frees its memory first
            drawing = self._drawings.get(size) or self._draw(size)
            interpolant = self._interpolant(size, drawing)
            interpolated = interpolant.at(size, drawing) if interpolant else None
            self._last = size, interpolated or drawing.solve()
        return self._last[1]

    def _draw(self, size: float) -> Drawing:
        return self._series.draw(self._joint_at(size), "rigid")

    def _alike(self, size: float, drawing: Drawing) -> Drawing | None:
        """The drawing at `size`, if it can be built and has the mesh of `drawing`."""
        if size not in self._drawings:
            try:
                self._drawings[size] = self._draw(size)
            except InputError:
                self._drawings[size] = None
        other = self._drawings[size]
        return other if other and other.shares_mesh(drawing) else None

    def _interpolant(self, size: float, drawing: Drawing) -> Interpolant | None:
        """Flat sheets have one mesh for all thicknesses. Otherwise there is one for each template."""
        shared = self._sizes
        if not self._spans(shared, size, drawing):
            shared = [each for each in shared if self._template_of(each) == self._template_of(size)]
            if not self._spans(shared, size, drawing):
                return None
        ends = shared[0], shared[-1]
        if ends not in self._interpolants:
            self._interpolants[ends] = self._interpolate(shared, drawing)
        return self._interpolants[ends]

    def _spans(self, sizes: list[float], size: float, drawing: Drawing) -> bool:
        if len(sizes) < 2 or not sizes[0] <= size <= sizes[-1]:
            return False
        ends = sizes[0], sizes[-1]
        if size in ends:
            self._drawings[size] = drawing  # so that it is not drawn again
        return all(self._alike(end, drawing) for end in ends)

    def _interpolate(self, sizes: list[float], drawing: Drawing) -> Interpolant | None:
        solutions = self._solve_each(_spread(sizes, MOST_SOLVED), drawing)
        ends = dict(islice(solutions, 2))
        if len(ends) < 2:
            return None
        interpolant = Interpolant(ends)
        for size, solution in solutions:
            interpolant.add(size, solution)
            if interpolant.is_settled:
                break
        return interpolant

    def _solve_each(self, sizes: list[float], drawing: Drawing) -> Iterator[tuple[float, Solution]]:
        """Up to the first that has another mesh than `drawing`, or cannot be solved. Its own case will say why."""
        for size in sizes:
            alike = self._alike(size, drawing)
            if alike is None:
                return
            try:
                solution = alike.solve()
            except (InputError, MeshError, ArithmeticError):
                return
            self._progress()
            yield size, solution


def _spread(sizes: list[float], most: int) -> list[float]:
    """In Leja's order: the two ends, and then always the one at which a polynomial through the others is least sure."""
    places = np.log(sizes)
    chosen = [0, len(places) - 1]
    while len(chosen) < min(most, len(places)):
        distances = np.abs(places[:, None] - places[chosen]).prod(axis=1)
        chosen.append(int(distances.argmax()))
    return [sizes[k] for k in chosen]
