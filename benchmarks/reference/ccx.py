"""Run CalculiX on a deck and read its results."""

import os
import re
import subprocess

import numpy as np


def run_ccx(deck):
    """Returns the text of the .dat file."""
    environment = os.environ | {"OMP_NUM_THREADS": os.environ.get("CCX_THREADS", "1")}
    done = subprocess.run(["ccx", deck.stem], cwd=deck.parent, capture_output=True, text=True, env=environment)
    assert done.returncode == 0 and "*ERROR" not in done.stdout, done.stdout[-2000:]
    return deck.with_suffix(".dat").read_text()


def rotations(dat):
    """The tilt, in degrees, of each nugget whose axis is z."""
    found = re.findall(r"for set WELD(\d+)_MOTION.*\n\n.*\n(.*)", dat)
    return {int(k): np.degrees(np.hypot(*map(float, row.split()[1:3]))) for k, row in found}


def forces(dat):
    found = re.findall(r"total force .* for set WELD(\d+)_SHEET(\d+).*\n\n(.*)", dat)
    return {(int(weld), int(sheet)): np.array(row.split(), float) for weld, sheet, row in found}


def _stresses(deck):
    """The nodes of the solids that the shells become, the six stresses at each, and the centre of its element."""
    text = deck.with_suffix(".frd").read_text()

    def block(start, columns):
        begin = text.index("\n -1", text.index(start)) + 1
        lines = text[begin : text.index("\n -3", begin)].splitlines()
        return {int(row[3:13]): [float(row[13 + 12 * k : 25 + 12 * k]) for k in range(columns)] for row in lines}

    stress, nodes = block(" -4  STRESS", 6), block("    2C", 3)
    centres = {}
    for element in text[text.index("    3C") : text.index(" -4  ")].split("\n -1")[1:]:
        own = [int(word) for row in element.splitlines() if row.startswith(" -2") for word in row[3:].split()]
        centres |= dict.fromkeys(own, np.mean([nodes[k] for k in own], axis=0))
    return np.array([nodes[k] for k in stress]), np.array(list(stress.values())), np.array([centres[k] for k in stress])


def sx_1mm(deck, welds):
    """The largest σx on the faces, on the 1 mm circles of welds (centre, diameter) whose axis is z."""
    points, stresses, _ = _stresses(deck)
    on = [
        (np.abs(np.hypot(*(points - centre)[:, :2].T) - d / 2 - 1) < 2e-3) & (np.abs(points[:, 2] - centre[2]) < 10)
        for centre, d in welds
    ]
    return stresses[np.any(on, axis=0), 0].max()


def radial_1mm(deck, geometry):
    """For each weld and sheet, the largest and the least radial stress on the faces of its 1 mm circle."""
    points, stresses, centres = _stresses(deck)
    extremes = []
    for seat in geometry.seats:
        half = geometry.joint.sheets[seat.panel.sheet].thickness / 2
        near = np.flatnonzero(np.linalg.norm(points - seat.centre, axis=1) < 2 * seat.radius + half)
        feet, heights = seat.panel.in_plane(points[near])
        on = (np.abs(np.abs(feet - seat.foot) - seat.radius - 1) < 0.01) & (np.abs(np.abs(heights) - half) < 0.02)
        on &= np.abs(seat.panel.in_plane(centres[near])[1]) < half / 2  # and not on the other sheet's face
        outward = np.array([seat.panel.heading((foot - seat.foot) / (seat.radius + 1), foot) for foot in feet[on]])
        tensors = stresses[near[on]][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
        radial = np.einsum("pi,pij,pj->p", outward, tensors, outward)
        extremes.append((radial.max(), radial.min()))
    return np.array(extremes)
