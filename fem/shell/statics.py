"""Linear statics of a shell with rigid bodies and elastic cores. All load cases share one factorisation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...meshes.caches import kept
from ...meshes.errors import InputError
from ...meshes.geometry.rigid_motion import free_motion
from ...meshes.surfaces.topology import groups
from ..equations.elimination import Elimination, Equations, Tie
from ..equations.fronts import Front
from .links import Links
from .matrices import Stiffness
from .nodes import Shell
from .order import fronts_of

BALANCE = 1e-4  # the largest out-of-balance force that a solution may have, as a share of its load


@dataclass(frozen=True, eq=False)
class Body:
    """Nodes that move as one with `centre`, where its restraints and loads act."""

    nodes: np.ndarray
    centre: np.ndarray
    fixed: np.ndarray  # (6,) bool
    loads: np.ndarray  # (case, 6)


@dataclass(frozen=True, eq=False)
class Core:
    """An elastic body that has been condensed onto a few unknowns of its own. Its nodes move by `modes` of those."""

    nodes: np.ndarray
    centre: np.ndarray
    fixed: np.ndarray  # (6,) bool: the rigid motions at `centre` that the modes leave out
    modes: np.ndarray  # (node, 6, unknown)
    stiffness: np.ndarray  # (unknown, unknown)


@dataclass(frozen=True, eq=False)
class Displacements:
    nodes: np.ndarray  # (case, node, 6)
    forces: np.ndarray  # (case, node, 6): those on the shell that hold it so
    bodies: np.ndarray  # (case, body, 6)
    unknowns: int
    imbalance: float
    cores: tuple[np.ndarray, ...] = ()  # each (case, unknown)


def solve_statics(
    stiffness: Stiffness,
    points: np.ndarray,
    fixed: np.ndarray,
    loads: np.ndarray,
    bodies: Sequence[Body] = (),
    cores: Sequence[Core] = (),
) -> Displacements:
    """Solve for nodal `loads` (case, node, 6), with `fixed` (node, 6) held."""
    shell, count, cases = stiffness.shell, len(points), len(loads)
    links = Links(stiffness, points, [body.nodes for body in bodies], [body.centre for body in bodies])
    held = np.vstack([fixed, *(body.fixed for body in bodies)])
    following = np.concatenate([links.tied, *(core.nodes for core in cores)])  # the nodes that have no unknowns
    held[following] = False
    of_cores = tuple(core.nodes.astype(int).tobytes() for core in cores)
    system = _system(shell.template, links.stand_ins.tobytes(), held.tobytes(), of_cores)
    if not system.is_restrained:  # once is enough for all the sizes that share these equations
        _check_restrained(shell, points, fixed, [*bodies, *cores])
        system.is_restrained = True

    applied = links.gathered(loads.transpose(1, 2, 0))
    for own, body in zip(applied[count:], bodies):
        own += body.loads.T
    ties = [Tie(core.modes.reshape(-1, len(core.stiffness)), core.stiffness) for core in cores]
    motions, in_cores = Elimination(system.fronts, Equations(2, links.matrices, applied, ties, links.axes)).motions()
    links.spread(motions)

    forces = stiffness.summed(motions, np.arange(len(shell.elements)), shell.elements, count)
    unbalanced = np.where(held[..., None], 0.0, links.gathered(forces) - applied)
    on_cores = [
        tie.modes.T @ unbalanced[core.nodes].reshape(-1, cases) + core.stiffness @ own
        for core, tie, (own,) in zip(cores, ties, in_cores)
    ]
    unbalanced[following] = 0.0
    imbalance = _imbalance(points, forces.reshape(-1, cases), np.vstack([unbalanced.reshape(-1, cases), *on_cores]))
    if not imbalance < BALANCE:
        raise ArithmeticError(f"the solution is out of balance by {imbalance:.1e} of its load")
    by_case = np.ascontiguousarray(motions.transpose(2, 0, 1))
    return Displacements(
        nodes=by_case[:, :count],
        forces=np.ascontiguousarray(forces.transpose(2, 0, 1)),
        bodies=by_case[:, count:],
        unknowns=int(np.count_nonzero(~held)) - 6 * len(following) + sum(len(core.stiffness) for core in cores),
        imbalance=imbalance,
        cores=tuple(own.T for (own,) in in_cores),
    )


@dataclass(eq=False)
class _System:
    fronts: list[Front]
    is_restrained: bool = False


@kept(1)
def _system(shell: Shell, stand_ins: bytes, held: bytes, cores: tuple[bytes, ...]) -> _System:
    """The arrays come as bytes, which the cache can hash."""
    fixed = np.frombuffer(held, bool).reshape(-1, 6)
    return _System(
        fronts_of(shell, np.frombuffer(stand_ins, int), fixed, [np.frombuffer(nodes, int) for nodes in cores])
    )


def _imbalance(points: np.ndarray, forces: np.ndarray, residual: np.ndarray) -> float:
    """The larger of the equations' residual and the resultant of all loads and reactions, over their size."""
    arms = points - points.mean(axis=0)
    reach = np.abs(arms).max()
    force, moment = np.split(forces.T.reshape(forces.shape[1], -1, 6), 2, axis=2)
    size = np.abs(force).sum(axis=(1, 2)) + np.abs(moment).sum(axis=(1, 2)) / reach
    levers = arms.T @ force  # (case, arm's axis, force's axis)
    turning = moment.sum(axis=1) + (levers - levers.swapaxes(1, 2))[:, (1, 2, 0), (2, 0, 1)]
    errors = np.vstack([force.sum(axis=1).T, turning.T / reach, residual])
    return float((np.abs(errors).max(axis=0) / np.maximum(size, 1e-300)).max())


@kept(2)
def _pieces(shell: Shell) -> np.ndarray:
    """The connected piece of shell that each node lies in."""
    first = np.repeat(shell.elements[:, 0], shell.elements.shape[1])
    return groups(len(shell.facets), first, shell.elements.ravel())


def _check_restrained(shell: Shell, points: np.ndarray, fixed: np.ndarray, bodies: Sequence[Body | Core]) -> None:
    piece = _pieces(shell.template).copy()
    for body in bodies:
        for other in set(piece[body.nodes].tolist()):
            piece[piece == other] = piece[body.nodes[0]]
    held = fixed.any(axis=1)
    for label in set(piece.tolist()):
        nodes = held & (piece == label)
        attached = [body for body in bodies if piece[body.nodes[0]] == label]
        places = np.vstack([points[nodes], *(body.centre for body in attached)])
        if free_motion(places, np.vstack([fixed[nodes], *(body.fixed for body in attached)])) is not None:
            raise InputError("the model is unrestrained: a part of it can move as a rigid body")
