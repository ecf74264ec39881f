"""One known table, written in random real layouts, gives the clean numbers or a refusal."""

import csv
import io
import random

import pytest
from spotweld.meshes import InputError
from spotweld.pipelines.files import loads
from spotweld.pipelines.files.tables.options import Reading

NEWTONS = [212.5, 903.25, -310.75, 800.0, -104.5, 1012.25, -399.5, 640.75, 101.5]
UNITS = {"N": 1, "kN": 1e3, "lbf": 4.4482216152605, "lb": 4.4482216152605, "kip": 4448.2216152605, "daN": 10}
TITLES = [
    ["Rig 3, run 7"],
    ["Operator", "J. Smith"],
    ["Date", "2026-03-14", "10:00:00"],
    ["Samples", "9"],
    ["Rate", "100", "Hz"],
    ["Load", "tension"],
    ["Time", "10:00:00"],
    ["# exported from the controller; do not edit"],
    ["Load cell", "25 kN"],
    [],
]
# Beside the load: (name, unit, the cell of a row).
OTHERS = [
    ("Axial Stroke", "mm", lambda row: 0.02 * row - 0.07),
    ("Axial Strain", "µm/m", lambda row: 450.0 - 110 * row),
    ("Comment", "", lambda row: ""),
    ("Remark", "", lambda row: "peak load" if row % 3 == 1 else ""),
    ("Status", "", lambda row: "ok"),
    ("", "", lambda row: ""),
]


def random_table(rng):
    """The text of a file, and whether only spaces part its cells."""
    delimiter = rng.choice(["\t", ";", ",", "|", " ", "   "])
    mark = rng.choice(".,") if delimiter != "," or rng.random() < 0.2 else "."
    unit = rng.choice(list(UNITS))
    load = (
        rng.choice(["load", "Force", "Axial Force", "Load cell", "KRAFT"]),
        unit,
        lambda row: NEWTONS[row] / UNITS[unit],
    )
    columns = [load, *rng.sample(OTHERS, rng.randrange(4))]
    rng.shuffle(columns)
    if rng.random() < 0.8:
        columns.insert(0, (rng.choice(["time", "Running Time", "t", "Time elapsed"]), "s", lambda row: 0.25 * row))

    rows = [rng.choice(TITLES) for _ in range(rng.randrange(4))]
    style = rng.choice(["{} [{}]", "{} ({})", "{}_{}", "{} in {}", "{} [{}] ch1", "row", "bracketed row", "preamble"])
    if style == "preamble":
        rows += [[rng.choice(["# all loads in {}", "Force unit: {}", "Units: s, {}"]).format(unit)]]
    rows.append([style.format(name, unit) if unit and "{" in style else name for name, unit, _ in columns])
    if style.endswith("row"):
        rows.append([f"({unit})" if unit and style != "row" else unit for _, unit, _ in columns])
    for row in range(len(NEWTONS)):
        cells = [cell(row) for _, _, cell in columns]
        rows.append([f"{cell:.9g}".replace(".", mark) if isinstance(cell, float) else cell for cell in cells])
        if rng.random() < 0.04:
            rows.append([])

    if delimiter.startswith(" "):
        return "\n".join(delimiter.join(row) for row in rows) + "\n", True
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if rng.random() < 0.2 else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"])).writerows(rows)
    return text.getvalue(), False


@pytest.mark.parametrize("seed", range(4))
def test_the_clean_numbers_or_a_refusal(tmp_path, seed):
    rng, path, refusals = random.Random(seed), tmp_path / "table.txt", []
    for _ in range(250):
        text, by_spaces = random_table(rng)
        path.write_text(text, encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="")
        try:
            values = loads.read_history(path, {"tension": loads.FORCE}, Reading()).values[0]
        except InputError as error:
            assert "line" in str(error) or "column" in str(error) or "--decimal" in str(error), text
            refusals += [] if by_spaces else [text]  # spaces cannot show an empty cell, or a name of two words
        else:
            assert values.tolist() == pytest.approx(NEWTONS, rel=1e-7), text
    assert len(refusals) <= 2, refusals[0]
