"""A joint with curved sheets beside CalculiX: python benchmarks/curved_parts.py [JOINT [SIZE ...]]

For each load case it prints the largest difference in any weld force and in any sheet's stress at 1 mm, as shares of
the largest of each. SIZE is that of CalculiX's elements at the nuggets, in nugget radii.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from reference import ccx
from spotweld.pipelines import analyse
from spotweld.pipelines.files.calculix import deck


def compared(result, folder, size):
    """Ours and CalculiX's forces (seat, xyz), and likewise the extremes of the radial stress (seat, 2)."""
    loaded = result._loaded
    solution, case = loaded.solution, loaded.case
    path = Path(folder) / "job.inp"
    path.write_text(deck(solution.geometry, case, loaded.level, size))
    theirs = ccx.forces(ccx.run_ccx(path))
    sheets = [(weld, sheet) for weld in solution.welds for sheet in weld.sheets]
    forces = [loaded.level * sheet.force[case] @ weld.nugget.frame for weld, sheet in sheets]
    their_forces = [theirs[sheet.seat.weld + 1, sheet.seat.panel.sheet + 1] for _, sheet in sheets]
    radial = [loaded.level * sheet.polar[case, sheet.reading, ..., 0] for _, sheet in sheets]
    stresses = [(each.max(), each.min()) for each in radial]
    return np.array([forces, their_forces]), np.array([stresses, ccx.radial_1mm(path, solution.geometry)])


def difference(pair):
    ours, theirs = pair
    return np.abs(ours - theirs).max() / np.abs(theirs).max()


if __name__ == "__main__":
    joint = sys.argv[1] if sys.argv[1:] else Path(__file__).parents[1] / "examples" / "stamped_bracket.toml"
    for case in analyse(joint)._loaded.joint.cases:
        for size in map(float, sys.argv[2:] or ["0.4"]):
            with tempfile.TemporaryDirectory() as folder:
                forces, stresses = compared(analyse(joint, case=case.name), folder, size)
            print(f"{case.name}, size {size:g}: forces {difference(forces):.2%}, stresses {difference(stresses):.2%}")
