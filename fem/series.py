"""Solve one joint after another, and share between them what can be shared."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ..meshes.errors import InputError, MeshError
from ..meshes.geometry import build
from ..meshes.joint import Joint
from ..meshes.stacks import Stack
from ..meshes.stretching import template_thickness
from .interpolation import Interpolant
from .rigid_nugget import RigidNuggets
from .solution import Model, Solution, draw, solve_model

MOST_SOLVED = 16  # thicknesses, after which an interpolation that has not settled is given up


class Series:
    """Where a stack of flat sheets changes only in thickness, it is not drawn again."""

    def __init__(self) -> None:
        self._last: Solution | None = None
        self._stacked: tuple[Stack, Model] | None = None

    def solve(self, joint: Joint, nugget: str) -> Solution:
        if self._last is None or (self._last.geometry.joint, self._last.nugget) != (joint, nugget):
            self._last = None  # which frees its memory first
            self._last = solve_model(self.draw(joint, nugget))
        return self._last

    def draw(self, joint: Joint, nugget: str) -> Model:
        if nugget != "rigid":  # a solid's hole grows with the sheets
            return draw(build(joint), nugget=nugget)
        if self._stacked:
            stack, first = self._stacked
            if part := stack.at(joint):
                moved = dict(zip(first.part.geometry.seats, part.geometry.seats))
                return replace(first, nuggets=RigidNuggets(part, first.order), seats=[moved[s] for s in first.seats])
        model = draw(build(joint))
        stack = Stack.of(model.part)
        self._stacked = stack and (stack, model)
        return model


class Sweep:
    """A joint with rigid nuggets, at many values of one thickness. Those that share a mesh are interpolated.

    Which of the `thicknesses` are solved depends on them alone, and not on the order in which they are asked for.
    `progress` is called after each of those solutions.
    """

    def __init__(
        self, joint_at: Callable[[float], Joint], thicknesses: Sequence[float], progress: Callable[[], object]
    ) -> None:
        self._joint_at = joint_at
        self._thicknesses = sorted(thicknesses)
        self._progress = progress
        self._series = Series()
        self._models: dict[float, Model | None] = {}  # of the ends of each range, and of what was solved between them
        self._interpolants: dict[tuple[float, float], Interpolant | None] = {}  # by those ends
        self._last: tuple[float, Solution] | None = None

    def solve(self, thickness: float) -> Solution:
        if self._last is None or self._last[0] != thickness:
            self._last = None  # which frees its memory first
            model = self._models.get(thickness) or self._draw(thickness)
            interpolant = self._interpolant(thickness, model)
            self._last = thickness, (interpolant and interpolant.at(thickness, model)) or solve_model(model)
        return self._last[1]

    def _draw(self, thickness: float) -> Model:
        return self._series.draw(self._joint_at(thickness), "rigid")

    def _alike(self, thickness: float, model: Model) -> Model | None:
        """The model at `thickness`, if it can be built and has the mesh of `model`."""
        if thickness not in self._models:
            try:
                self._models[thickness] = self._draw(thickness)
            except InputError:
                self._models[thickness] = None
        other = self._models[thickness]
        return other if other and other.shares_mesh(model) else None

    def _interpolant(self, thickness: float, model: Model) -> Interpolant | None:
        """Flat sheets have one mesh for all thicknesses, and folded ones have one for each template."""
        shared = self._thicknesses
        if not self._spans(shared, thickness, model):
            shared = [each for each in shared if template_thickness(each) == template_thickness(thickness)]
            if not self._spans(shared, thickness, model):
                return None
        ends = shared[0], shared[-1]
        if ends not in self._interpolants:
            self._interpolants[ends] = self._interpolate(shared, model)
        return self._interpolants[ends]

    def _spans(self, thicknesses: list[float], thickness: float, model: Model) -> bool:
        if len(thicknesses) < 2 or not thicknesses[0] <= thickness <= thicknesses[-1]:
            return False
        ends = thicknesses[0], thicknesses[-1]
        if thickness in ends:
            self._models[thickness] = model  # so that it is not drawn again
        return all(self._alike(end, model) for end in ends)

    def _interpolate(self, thicknesses: list[float], model: Model) -> Interpolant | None:
        solutions = self._solve_each(_spread(thicknesses, MOST_SOLVED), model)
        ends = dict(islice(solutions, 2))
        if len(ends) < 2:
            return None
        interpolant = Interpolant(ends)
        for thickness, solution in solutions:
            interpolant.add(thickness, solution)
            if interpolant.is_settled:
                break
        return interpolant

    def _solve_each(self, thicknesses: list[float], model: Model) -> Iterator[tuple[float, Solution]]:
        """Up to the first that has another mesh than `model`, or cannot be solved. Its own case will say why."""
        for thickness in thicknesses:
            alike = self._alike(thickness, model)
            if alike is None:
                return
            try:
                solution = solve_model(alike)
            except (InputError, MeshError, ArithmeticError):
                return
            self._progress()
            yield thickness, solution


def _spread(thicknesses: list[float], most: int) -> list[float]:
    """In Leja's order: the two ends, and then always the one at which a polynomial through the others is least sure."""
    places = np.log(thicknesses)
    chosen = [0, len(places) - 1]
    while len(chosen) < min(most, len(places)):
        distances = np.abs(places[:, None] - places[chosen]).prod(axis=1)
        chosen.append(int(distances.argmax()))
    return [thicknesses[k] for k in chosen]
