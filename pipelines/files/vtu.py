"""The deformed shell and its stresses, for ParaView."""

from pathlib import Path

from ...fem.fields import Surface
from ...fem.welds import FACES

_SYMMETRIC = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]  # VTK's order: xx, yy, zz, xy, yz, xz


def write_vtu(path: Path, shape: Surface) -> None:
    import meshio

    data = {"displacement_mm": shape.displacement, "normal": shape.normals, "sheet": shape.sheets}
    for face, stress, mises in zip(FACES, shape.stress, shape.von_mises):
        data |= {
            f"sx_{face}_mpa": stress[:, 0, 0],
            f"stress_{face}_mpa": stress[:, *_SYMMETRIC],
            f"von_mises_{face}_mpa": mises,
        }
    meshio.Mesh(shape.points, [("triangle", shape.triangles)], point_data=data).write(path, file_format="vtu")  # pyright: ignore[reportArgumentType]
