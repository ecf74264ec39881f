"""The deformed shell: a still picture by Matplotlib, and one that turns by Plotly."""

from typing import Any

import numpy as np

from ...fem.fields import Surface
from .drawing import panels


def _magnified(shape: Surface) -> tuple[np.ndarray, str]:
    """The points, moved so that the largest displacement shows, and a title that says by how much."""
    factor = 0.05 * np.ptp(shape.points, axis=0).max() / np.linalg.norm(shape.displacement, axis=1).max()
    factor = float(f"{factor:.1g}")
    return shape.points + factor * shape.displacement, f"displacements × {factor:g}"


def deformed(shape: Surface) -> Any:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    points, title = _magnified(shape)
    figure, (ax,) = panels(1, size=(9, 4.6), projection="3d")
    faces = Poly3DCollection(points[shape.triangles], cmap="turbo", linewidths=0, antialiased=False)
    faces.set_array(shape.von_mises.max(axis=0)[shape.triangles].mean(axis=1))
    ax.add_collection3d(faces)
    low, high = points.min(axis=0) - 1, points.max(axis=0) + 1
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]), title=title)
    ax.set_box_aspect(high - low, zoom=1.0 if np.ptp(points[:, 2]) > 0.5 * np.ptp(points[:, 0]) else 1.45)
    ax.view_init(24, -68)
    ax.set_axis_off()
    faces.set_clip_on(False)
    figure.colorbar(faces, label="von Mises stress, MPa", shrink=0.8, ax=ax, pad=0.2)
    return figure


def scene(shape: Surface) -> str:
    import plotly.graph_objects as go

    points, title = _magnified(shape)
    (x, y, z), (i, j, k) = points.T.astype(np.float32), shape.triangles.T.astype(np.int32)
    mesh = go.Mesh3d(
        x=x,
        y=y,
        z=z,
        i=i,
        j=j,
        k=k,
        intensity=shape.von_mises.max(axis=0).astype(np.float32),
        colorscale="Turbo",
        colorbar={"title": {"text": "von Mises, MPa"}, "len": 0.8},
        lighting={"ambient": 0.8, "diffuse": 0.4, "specular": 0.0},
        hovertemplate="%{intensity:.0f} MPa<extra></extra>",
    )
    extent = np.ptp(points, axis=0)
    extent = 2.2 * np.maximum(extent, 0.01 * extent.max()) / np.linalg.norm(extent)
    axes = {
        f"{name}axis": {"title": {"text": f"{name}, mm"}, "nticks": 3 + int(3 * size)}
        for name, size in zip("xyz", extent)
    }
    view = {"aspectratio": dict(zip("xyz", extent.tolist())), "camera": {"eye": {"x": 0.8, "y": -1.8, "z": 1.1}}}
    layout = {"scene": axes | view, "title": {"text": title, "font": {"size": 14}}, "template": "none"}
    figure = go.Figure(mesh, layout | {"height": 520, "margin": {"l": 0, "r": 0, "t": 30, "b": 0}})
    config = {"displaylogo": False, "modeBarButtons": [["zoom3d", "pan3d", "tableRotation", "resetCameraDefault3d"]]}
    return figure.to_html(full_html=False, include_plotlyjs=True, div_id="shell", config=config, default_height="520px")
