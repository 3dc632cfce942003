"""The domains, and their triangles or tetrahedra."""
from dataclasses import dataclass
from typing import Any

import dolfin as df
import gmsh
import numpy as np

from .memo import Memo

# Gmsh's codes for the linear simplices.
SIMPLEX = {2: 2, 3: 4}


@dataclass(frozen=True)
class Domain:
    """A box with a corner at the origin, perhaps with a piece removed."""
    name: str
    extent: tuple[float, ...]
    # The OpenCASCADE call that makes the piece, and its arguments.
    hole: str = ""
    hole_arguments: tuple[float, ...] = ()
    # The local edge over the longest, in Gmsh's syntax.
    grading: str = ""


SQUARE = Domain("square", (1, 1))
CUBE = Domain("cube", (1, 1, 1))
BEAM = Domain("beam", (5, 1, 1))
FICHERA = Domain("fichera", (1, 1, 1), "addBox", (0.5, 0.5, 0.5, 1, 1, 1))
# The channel of Schäfer and Turek's benchmark.
CYLINDER = Domain("cylinder", (2.2, 0.41), "addDisk", (0.2, 0.2, 0, 0.05, 0.05),
                  "0.1+2*Sqrt((x-0.2)^2+(y-0.2)^2)")
SPHERE = Domain("sphere", (3, 1, 1), "addSphere", (1, 0.5, 0.5, 0.2), "0.2+Sqrt((x-1)^2+(y-0.5)^2+(z-0.5)^2)")


def describe_to_gmsh(domain: Domain, edge: float) -> None:
    dimension, kernel = len(domain.extent), gmsh.model.occ
    body = (kernel.addRectangle if dimension == 2 else kernel.addBox)(0, 0, 0, *domain.extent)
    if domain.hole:
        kernel.cut([(dimension, body)], [(dimension, getattr(kernel, domain.hole)(*domain.hole_arguments))])
    kernel.synchronize()
    gmsh.option.setNumber("Mesh.CharacteristicLengthMax", edge)
    if domain.grading:
        sizes = gmsh.model.mesh.field.add("MathEval")
        gmsh.model.mesh.field.setString(sizes, "F", f"{edge!r}*({domain.grading})")
        gmsh.model.mesh.field.setAsBackgroundMesh(sizes)
        gmsh.option.setNumber("Mesh.CharacteristicLengthExtendFromBoundary", 0)


def triangulate(domain: Domain, edge: float) -> list[Any]:
    """The vertices, in the order of Gmsh's tags, and the cells."""
    dimension = len(domain.extent)
    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        describe_to_gmsh(domain, edge)
        gmsh.model.mesh.generate(dimension)
        node_tags, positions = gmsh.model.mesh.getNodes()[:2]
        corner_tags = gmsh.model.mesh.getElementsByType(SIMPLEX[dimension])[1]
    finally:
        gmsh.finalize()
    vertex_tags, corners = np.unique(corner_tags, return_inverse=True)
    by_tag = np.argsort(node_tags)
    nodes = by_tag[np.searchsorted(node_tags, vertex_tags, sorter=by_tag)]
    return [positions.reshape(-1, 3)[nodes, :dimension], corners.reshape(-1, dimension + 1)]


def unstructured(domain: Domain, edge: float, memo: Memo) -> Any:
    vertices, cells = memo.arrays(f"{domain.name}-{edge!r}", lambda: triangulate(domain, edge))
    dimension = len(domain.extent)
    mesh = df.Mesh()
    editor = df.MeshEditor()
    editor.open(mesh, "triangle" if dimension == 2 else "tetrahedron", dimension, dimension)
    editor.init_vertices(len(vertices))
    editor.init_cells(len(cells))
    # The editor takes one item in each call, so `map` keeps the loops out of the interpreter.
    list(map(editor.add_vertex, range(len(vertices)), vertices.tolist()))
    list(map(editor.add_cell, range(len(cells)), cells.tolist()))
    editor.close()
    return mesh


def boundary_layers(edge: float) -> Any:
    """A 4 × 1 channel, whose triangles at the walls are about 200 times as long as they are high."""
    divisions = int(1 / edge)
    mesh = df.RectangleMesh(df.Point(0, 0), df.Point(4, 1), divisions, divisions)
    points = mesh.coordinates()
    points[:, 1] = (1 + np.tanh(6 * (points[:, 1] - 0.5)) / np.tanh(3)) / 2
    return mesh
