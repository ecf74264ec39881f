"""The order in which a mesh is condensed: a tree of substructures, or fronts (Duff and Reid, 1983).

A front gathers a few elements and what its children have left. It eliminates the nodes that nothing else touches, and
hands the stiffness on the others to its parent. The order is that of minimum degree on the elements' corners alone.

In a plane sheet, stretching and bending are separate problems on the same nodes. A front of one such `kind` keeps them
as two layers of half the size, which is a quarter of the work. It is `COUPLED` from where it meets a fold or a weld.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

COUPLED = -1
# What a front costs, in seconds: to handle at all, for each entry of its matrices, and for each multiplication.
TO_HANDLE, AN_ENTRY, A_PRODUCT = 120e-6, 1.2e-9, 7e-11


@dataclass(frozen=True, eq=False)
class Connections:
    elements: np.ndarray  # (element, node of element)
    corners: np.ndarray  # (element, corner): those of its nodes that decide the order
    between: np.ndarray  # (node of element, corner): whether every element with that node has that corner too
    kinds: np.ndarray  # (element,)
    is_plain: np.ndarray  # (node,): whether a front with layers can eliminate it
    together: Sequence[np.ndarray]  # sets of nodes that must each be eliminated in one front
    layers: int
    motions: int  # of a node, in all layers
    along_a_side: int  # nodes, with one of its two corners
    last: Sequence[int] = ()  # corners that wait until all others are eliminated
    kept: np.ndarray | None = None  # nodes that are not eliminated at all. The mesh must then be one piece


@dataclass(eq=False, slots=True)
class Front:
    kind: int
    nodes: np.ndarray  # with those that it eliminates first
    eliminated: int
    elements: np.ndarray
    places: np.ndarray  # (element, unknown of element), among its unknowns
    children: list[tuple["Front", np.ndarray]] = field(default_factory=list)  # with the places of what they leave
    sets: list[tuple[int, np.ndarray]] = field(default_factory=list)  # of `together`, each with its places
    held: tuple[np.ndarray, np.ndarray] | None = None  # the layer and the place of each unknown that is fixed

    @property
    def kept(self) -> np.ndarray:
        return self.nodes[self.eliminated :]

    def hold(self, fixed: np.ndarray, layers: int) -> None:
        """`fixed` is (node, motion) for the nodes that it eliminates, in the order of its layers' motions."""
        layer, places = np.nonzero(fixed.reshape(len(fixed), layers, -1).swapaxes(0, 1).reshape(layers, -1))
        self.held = layer, places


def plan(mesh: Connections) -> list[Front]:
    """Each front comes straight after the last of its children, so that few wait for their parents at a time."""
    ranks, later = _ranks(mesh)
    element_ranks = ranks[mesh.elements].min(axis=1)
    used = np.flatnonzero(ranks >= 0)
    counts = np.bincount(ranks[used], minlength=len(later))
    kinds: list[int | None] = [None] * len(later)
    for rank, kind in zip(element_ranks.tolist(), mesh.kinds.tolist()):
        kinds[rank] = kind if kinds[rank] in (None, kind) else COUPLED
    for rank in np.unique(ranks[used[~mesh.is_plain[used]]]).tolist():
        kinds[rank] = COUPLED
    tops, children = _amalgamated(mesh, later, counts.tolist(), kinds)

    order = _children_first(children)
    numbers = np.zeros(len(later), int)
    numbers[order] = np.arange(len(order))
    numbers = numbers[tops]  # of each rank's front
    of_nodes = numbers[ranks]
    if mesh.kept is not None:
        of_nodes[mesh.kept] = len(order)
    by_turn = used[np.argsort(of_nodes[used], kind="stable")]
    builder = _Builder(mesh, by_turn)
    ends = np.cumsum(np.bincount(of_nodes[used], minlength=len(order))).tolist()
    by_front = np.argsort(numbers[element_ranks], kind="stable")
    cuts = np.searchsorted(numbers[element_ranks][by_front], np.arange(len(order) + 1)).tolist()
    made: dict[int, Front] = {}
    for k, top in enumerate(order):
        own = [made[child] for child in children[top]]
        made[top] = builder.add(kinds[top] or 0, by_front[cuts[k] : cuts[k + 1]], own, ends[k])
    for number, nodes in enumerate(mesh.together):
        front = made[int(tops[ranks[nodes[0]]])]
        places = np.searchsorted(builder.turns[front.nodes], builder.turns[nodes])
        front.sets.append((number, builder.unknowns(front.kind, places)))
    return builder.fronts


def _ranks(mesh: Connections) -> tuple[np.ndarray, list[list[int]]]:
    """The turn of each node, which is that of a corner, and for each turn the later ones that it touches."""
    corners, numbers = np.unique(mesh.corners, return_inverse=True)
    numbers = numbers.reshape(mesh.corners.shape)
    pairs = [numbers[:, pair] for pair in combinations(range(len(mesh.corners[0])), 2)]
    kept = [] if mesh.kept is None else [mesh.kept]
    sets = [*mesh.together, *kept]
    of_sets = [np.flatnonzero(np.isin(corners, nodes)) for nodes in sets]
    pairs += [np.column_stack([np.repeat(own, len(own)), np.tile(own, len(own))]) for own in of_sets]
    first, second = np.concatenate(pairs).T
    size = len(corners)
    is_last = np.isin(corners, mesh.last)
    is_early = ~is_last[first] & ~is_last[second]
    turns = _minimum_degree(first[is_early], second[is_early], size)
    turns = np.argsort(np.argsort(turns + size * np.isin(corners, np.concatenate([mesh.last, *kept]))))

    ranks = np.full(len(mesh.is_plain), -1)
    for nodes, is_between in zip(mesh.elements.T, mesh.between):
        ranks[nodes] = turns[numbers[:, is_between]].min(axis=1)
    ranks[corners] = turns
    for nodes, own in zip(sets, of_sets):
        ranks[nodes] = turns[own].max()
    early, late = np.sort(turns[[first, second]], axis=0).astype(np.int64)
    early, late = np.divmod(np.unique((early * size + late)[early < late]), size)
    cuts, listed = np.searchsorted(early, np.arange(size + 1)).tolist(), late.tolist()
    return ranks, [listed[start:end] for start, end in pairwise(cuts)]


def _minimum_degree(first: np.ndarray, second: np.ndarray, size: int) -> np.ndarray:
    """The turn of each point of a graph with these edges."""
    # SciPy offers SuperLU's ordering only with a factorisation, so it gets a matrix that is quick to factorise.
    diagonal = np.arange(size)
    values = np.r_[np.full(2 * len(first), -1.0), np.full(size, 4.0 * len(first) + 1)]
    graph = sparse.csc_array((values, (np.r_[first, second, diagonal], np.r_[second, first, diagonal])), (size, size))
    return splu(graph, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, options={"SymmetricMode": True}).perm_c


def _amalgamated(
    mesh: Connections, later: list[list[int]], counts: list[int], kinds: list[int | None]
) -> tuple[np.ndarray, dict[int, list[int]]]:
    """Join each turn to its parent's wherever one front costs less than two. `counts` and `kinds` are kept up.

    Returns the last turn of each one's front, and the children of each such front.
    """

    def cost(eliminated: int, left: int, kind: int | None) -> float:
        layers = 1 if kind == COUPLED else mesh.layers
        e, b = eliminated * mesh.motions / layers, left * mesh.motions / layers
        return TO_HANDLE + layers * (
            AN_ENTRY * (e * e + 6 * e * b + 5 * b * b) + A_PRODUCT * e * (e * e + 2 * e * b + b * b / 2)
        )

    tops = list(range(len(later)))
    waiting: dict[
        int, list[tuple[int, set[int], float]]
    ] = {}  # for each turn: its children, what they leave, their cost
    children: dict[int, list[int]] = {}
    for turn, neighbours in enumerate(later):
        own = waiting.pop(turn, ())
        touched = set(neighbours)
        for child, left, _ in own:
            touched |= left
            kinds[turn] = kinds[child] if kinds[turn] in (None, kinds[child]) else COUPLED
        touched.discard(turn)
        border = len(touched) * mesh.along_a_side
        alone = cost(counts[turn], border, kinds[turn])
        children[turn] = []
        for child, _, its_cost in own:
            joined = cost(counts[turn] + counts[child], border, kinds[turn])
            if joined < alone + its_cost:
                tops[child], alone = turn, joined
                counts[turn] += counts[child]
                children[turn] += children.pop(child)
            else:
                children[turn].append(child)
        if touched:
            waiting.setdefault(min(touched), []).append((turn, touched, alone))
    for turn in reversed(range(len(tops))):
        tops[turn] = tops[tops[turn]]
    return np.array(tops), children


def _children_first(children: dict[int, list[int]]) -> list[int]:
    waiting = sorted(children.keys() - {child for own in children.values() for child in own})
    order = []
    while waiting:
        order.append(waiting.pop())
        waiting += children[order[-1]]
    return order[::-1]


class _Builder:
    """Makes the fronts in their order. Inside it, a node goes by its place in the order of elimination."""

    def __init__(self, mesh: Connections, by_turn: np.ndarray) -> None:
        self.mesh = mesh
        self.by_turn = by_turn
        self.turns = np.zeros(len(mesh.is_plain), int)
        self.turns[by_turn] = np.arange(len(by_turn))
        self.elements = self.turns[mesh.elements]
        self.fronts: list[Front] = []
        self._left: dict[Front, np.ndarray] = {}
        self._steps = np.arange(mesh.motions), np.arange(mesh.motions // mesh.layers)

    def unknowns(self, kind: int, places: np.ndarray) -> np.ndarray:
        steps = self._steps[kind != COUPLED]
        return (len(steps) * places[..., None] + steps).reshape(*places.shape[:-1], len(steps) * places.shape[-1])

    def add(self, kind: int, elements: np.ndarray, children: list[Front], end: int) -> Front:
        """It eliminates its nodes before `end`. Its elements of other kinds get fronts that eliminate nothing."""
        if kind == COUPLED:
            kinds = self.mesh.kinds[elements]
            others = sorted(set(kinds.tolist()) - {COUPLED})
            children = children + [self.add(other, elements[kinds == other], [], 0) for other in others]
            elements = elements[kinds == COUPLED]
        own, left = self.elements[elements], [self._left.pop(child) for child in children]
        nodes = np.sort(np.concatenate([own.ravel(), *left]))
        nodes = nodes[np.concatenate([[True], nodes[1:] != nodes[:-1]])]
        count = int(nodes.searchsorted(end))
        front = Front(kind, self.by_turn[nodes], count, elements, self.unknowns(kind, nodes.searchsorted(own)))
        for child, its_nodes in zip(children, left):
            front.children.append((child, self.unknowns(kind, nodes.searchsorted(its_nodes))))
        self._left[front] = nodes[count:]
        self.fronts.append(front)
        return front
