"""One layer of a solid of revolution, condensed onto its outer edge and the faces by which the nugget joins it.

3D elasticity splits into independent harmonics on one mesh of the section (r, z):

    u_r = U cos nθ        u_θ = V sin nθ        u_z = W cos nθ

    ε_rr = U,r      ε_θθ = (U + nV)/r      ε_zz = W,z
    γ_rz = U,z + W,r      γ_rθ = V,r − (V + nU)/r      γ_θz = V,z − nW/r

For n = 0, V stands alone and is torsion.
"""

import numpy as np

from ...meshes.caches import kept
from ..equations.elimination import Elimination, Equations
from ..equations.fronts import Connections, Front, plan
from .section import Block, Line

# Each strain is a sum of terms (field, of r, of z, factor, factor on n). Of r: the value, the derivative, or the value
# over r. Of z: the value or the derivative.
U, V, W = range(3)
_VALUE, _DERIVATIVE, _OVER_R = range(3)
_STRAINS = (
    ((U, _DERIVATIVE, _VALUE, 1, 0),),  # rr
    ((U, _OVER_R, _VALUE, 1, 0), (V, _OVER_R, _VALUE, 0, 1)),  # θθ
    ((W, _VALUE, _DERIVATIVE, 1, 0),),  # zz
    ((U, _VALUE, _DERIVATIVE, 1, 0), (W, _DERIVATIVE, _VALUE, 1, 0)),  # rz
    ((V, _DERIVATIVE, _VALUE, 1, 0), (V, _OVER_R, _VALUE, -1, 0), (U, _OVER_R, _VALUE, 0, -1)),  # rθ
    ((V, _VALUE, _DERIVATIVE, 1, 0), (W, _OVER_R, _VALUE, 0, -1)),  # θz
)


class Slab:
    """`stiffness` (harmonic, unknown, unknown) acts on U, V and W of the (radial, axial) functions `border`."""

    def __init__(self, block: Block, harmonics: int) -> None:
        """The `harmonics`, from zero up, are the layers of one set of equations."""
        radial, axial = block.radial, block.axial
        self._shape = radial.size, axial.size
        fronts = _fronts(self._shape, radial.order, block.neck, block.is_joined, block.layer.is_sheet, harmonics)
        of_z, of_r = _factors(block, harmonics)
        side = radial.order + 1

        def matrices(elements: np.ndarray) -> np.ndarray:
            column, row = np.divmod(elements, len(of_z))
            products = (of_z[row] @ of_r[column]).reshape(len(elements), side, side, harmonics, 3 * side, 3 * side)
            return (
                products.transpose(3, 0, 1, 4, 2, 5).reshape(harmonics, len(elements), 3 * side**2, -1).swapaxes(0, 1)
            )

        unloaded = np.zeros((radial.size * axial.size, 3 * harmonics, 0))
        self._elimination = Elimination(fronts, Equations(harmonics, matrices, unloaded, ties=[]))
        self.border = np.unravel_index(fronts[-1].kept, self._shape)
        self.stiffness = self._elimination.left

    def fields(self, on_border: np.ndarray) -> np.ndarray:
        """(radial function, axial function, harmonic, field, case), from (harmonic, unknown, case)."""
        return self._elimination.motions(on_border)[0].reshape(*self._shape, len(on_border), 3, -1)


@kept(16)
def _fronts(
    shape: tuple[int, int], order: int, neck: int, is_joined: tuple[bool, bool], has_edge: bool, harmonics: int
) -> list[Front]:
    numbers = np.arange(shape[0] * shape[1]).reshape(shape)
    radial, axial = (np.arange(0, size - 1, order)[:, None] + np.arange(order + 1) for size in shape)
    elements = numbers[radial[:, None, None], axial[:, :, None]].reshape(-1, (order + 1) ** 2)  # radial runs fastest
    is_border = np.zeros(shape, bool)
    is_border[:neck, [0, -1]] = is_joined
    is_border[-1] |= has_edge
    of_a_line = np.arange(order + 1)[:, None] != [order, 0]  # whether a function goes with its first or its last vertex
    connections = Connections(
        elements,
        corners=elements[:, [0, order, -1 - order, -1]],
        between=np.kron(of_a_line, of_a_line),
        kinds=np.zeros(len(elements), int),
        is_plain=np.ones(numbers.size, bool),
        together=[],
        layers=harmonics,
        motions=3 * harmonics,
        along_a_side=order,
        kept=numbers[is_border],
    )
    return plan(connections)


def radial_terms(line: Line, r: np.ndarray) -> np.ndarray:
    """([value, derivative, value over r], point, function)."""
    value, derivative = line.tabulate(r)
    return np.array([value, derivative, value / r[:, None]])


@kept(4)
def strain_operators(harmonics: int) -> np.ndarray:
    """(harmonic, strain, field, of r, of z)."""
    operators = np.zeros((harmonics, 6, 3, 3, 2))
    for strain, terms in enumerate(_STRAINS):
        for field, of_r, of_z, factor, per_n in terms:
            operators[:, strain, field, of_r, of_z] = factor + np.arange(harmonics) * per_n
    return operators


def _line_integrals(line: Line, terms: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(element, function, function, term, term): of the products of `terms` (term, point, function) in each element."""
    count = len(line.vertices) - 1
    by_element = terms.reshape(len(terms), count, -1, line.size)
    own = np.take_along_axis(by_element, line.functions[None, :, None], axis=3)
    return np.einsum("aepi,bepj->eijab", own * weights.reshape(count, -1, 1), own)


def _factors(block: Block, harmonics: int) -> tuple[np.ndarray, np.ndarray]:
    """Of each element's matrices: (row, pair of axial functions, 4) and (column, 4, all else)."""
    r, r_weights = block.radial.quadrature
    z, z_weights = block.axial.quadrature
    of_r = _line_integrals(block.radial, radial_terms(block.radial, r), r * r_weights)
    of_z = _line_integrals(block.axial, block.axial.tabulate(z), z_weights)
    along_r = np.tensordot(of_r, _energies(block.layer.elasticity.tobytes(), harmonics), 2)
    along_r = along_r.transpose(0, 6, 7, 3, 1, 4, 2, 5).reshape(len(of_r), 4, -1)
    return of_z.reshape(len(of_z), -1, 4), along_r


@kept(8)
def _energies(elasticity: bytes, harmonics: int) -> np.ndarray:
    """(of r, of r, harmonic, field, field, of z, of z)."""
    operators = strain_operators(harmonics)
    return np.einsum(
        "nsfab,st,ntgcd->acnfgbd", operators, np.frombuffer(elasticity).reshape(6, 6), operators, optimize=True
    )
