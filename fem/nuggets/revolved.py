"""The stack round a weld as a solid of revolution, condensed onto the shell's motions at its outer radius."""

import numpy as np

from ...meshes.caches import kept
from .section import Block, Section, blocks_of
from .slabs import Slab, U, V, W, radial_terms, strain_operators

MOTIONS = 5  # of a sheet at the outer radius: u_r, u_θ, w, and the slopes β_r and β_θ by which a fibre moves z·β
_MIRRORED_FIELDS, _MIRRORED_MOTIONS = (1, 1, -1), (1, 1, -1, -1, -1)  # their signs, when z changes its own


class Revolved:
    """`stiffness[n]` acts on harmonic n of each sheet's five motions, and is per unit of ∫cos²(nθ) dθ."""

    def __init__(self, section: Section) -> None:
        self.section = section
        self.blocks = blocks_of(section)
        self.sheets = [block for block in self.blocks if block.layer.is_sheet]
        is_symmetric = section.layers == section.layers[::-1]
        mirrored = self.blocks[::-1][: len(self.blocks) // 2] if is_symmetric else []  # from the top down
        slabs = {block: Slab(block, section.harmonics + 1) for block in self.blocks if block not in mirrored}
        borders = {block: _border(block, slab) for block, slab in slabs.items()}
        borders |= {block: _mirrored_border(block, slab) for block, slab in zip(mirrored, slabs.values())}

        unknowns = np.unique(np.concatenate([own for own, _ in borders.values()]))
        places = {block: np.searchsorted(unknowns, own) for block, (own, _) in borders.items()}
        matrix = np.zeros((section.harmonics + 1, len(unknowns), len(unknowns)))
        for block, (_, stiffness) in borders.items():
            matrix[:, places[block][:, None], places[block]] += stiffness
        self.stiffness, on_borders = _constrained(matrix, _averages(self.sheets, unknowns))

        # By block, (radial function, axial function, harmonic, field, motion): the field of each unit motion.
        self._shapes = {block: slab.fields(on_borders[:, places[block]]) for block, slab in slabs.items()}
        for block, image in zip(mirrored, slabs):
            self._shapes[block] = _mirrored_shapes(block, self._shapes[image])

    def displacements(self, block: Block, r: np.ndarray, z: np.ndarray) -> np.ndarray:
        """(harmonic, motion, r, z, [U, V, W])."""
        return self._derivatives(block, r, z)[..., 0, 0]

    def strains(self, block: Block, r: np.ndarray, z: np.ndarray) -> np.ndarray:
        """(harmonic, motion, r, z, strain). The first four go as cos nθ, and the last two as sin nθ."""
        derivatives = self._derivatives(block, r, z)
        operators = strain_operators(len(derivatives)).reshape(len(derivatives), 6, -1)
        strains = derivatives.reshape(len(derivatives), -1, operators.shape[2]) @ operators.swapaxes(1, 2)
        return strains.reshape(*derivatives.shape[:4], 6)

    def _derivatives(self, block: Block, r: np.ndarray, z: np.ndarray) -> np.ndarray:
        """(harmonic, motion, r, z, field, of r, of z)."""
        of_r = radial_terms(block.radial, r)
        own = np.flatnonzero(of_r.any(axis=(0, 1)))
        along_r = np.tensordot(of_r[..., own], self._shapes[block][own], 1)
        return np.tensordot(block.axial.tabulate(z), along_r, (2, 2)).transpose(4, 6, 3, 1, 5, 2, 0)


@kept(32)
def revolve(section: Section) -> Revolved:
    return Revolved(section)


def _border(block: Block, slab: Slab) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of its unknowns in the whole solid, and their stiffness."""
    return _unknowns(block.numbers[slab.border]), slab.stiffness


def _mirrored_border(block: Block, slab: Slab) -> tuple[np.ndarray, np.ndarray]:
    """The same, for a block that is the slab's mirror image."""
    images, signs = block.axial.reflection()
    radial, axial = slab.border[0], images[slab.border[1]]
    turned = np.outer(signs[axial], _MIRRORED_FIELDS).ravel()
    return _unknowns(block.numbers[radial, axial]), slab.stiffness * np.outer(turned, turned)


def _mirrored_shapes(block: Block, of_image: np.ndarray) -> np.ndarray:
    """In a symmetric stack, a motion does to a block what its mirror image does to the block's."""
    images, signs = block.axial.reflection()
    by_sheet = of_image.reshape(*of_image.shape[:-1], -1, MOTIONS)[..., ::-1, :]
    turned = signs[:, None, None, None, None] * np.outer(_MIRRORED_FIELDS, _MIRRORED_MOTIONS)[:, None]
    return (by_sheet[:, images] * turned).reshape(of_image.shape)


def _unknowns(functions: np.ndarray) -> np.ndarray:
    return (3 * functions[:, None] + np.arange(3)).ravel()


def _averages(sheets: list[Block], unknowns: np.ndarray) -> np.ndarray:
    """(motion, unknown): the motions as averages through the thickness.

    The weights are the shell's own stresses, so a sheet may still thin and warp where the shell meets it.
    """
    rows = []
    for block in sheets:
        t = block.layer.thickness
        z, weights = block.axial.quadrature
        values = block.axial.tabulate(z)[0]
        uniform, linear, parabolic = 1 / t + 0 * z, 12 * z / t**3, 1.5 * (1 - 4 * z**2 / t**2) / t
        for field, shape in ((U, uniform), (V, uniform), (W, parabolic), (U, linear), (V, linear)):
            rows.append(np.zeros(len(unknowns)))
            rows[-1][np.searchsorted(unknowns, 3 * block.numbers[-1] + field)] = (weights * shape) @ values
    return np.array(rows)


def _constrained(matrix: np.ndarray, averages: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The stiffness on the averages, and (harmonic, unknown, motion) for a unit of each. Its forces are Lagrange's."""
    count = len(averages)
    bordered = np.pad(matrix, ((0, 0), (0, count), (0, count)))
    bordered[:, -count:, :-count], bordered[:, :-count, -count:] = averages, averages.T
    units = np.eye(bordered.shape[1])[None, :, -count:]
    motions, multipliers = np.split(np.linalg.solve(bordered, units), [-count], axis=1)
    return -(multipliers + multipliers.swapaxes(1, 2)) / 2, motions
