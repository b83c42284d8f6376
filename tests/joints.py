"""Cases and small models that several test files use."""

import csv
import json

import numpy as np
from click.testing import CliRunner
from laps import template as template

import jointfem as jf
from jointfem.cli.main import cli
from jointfem.geometry.outline import Region
from jointfem.meshing.mesh import Mesh, edges_of, with_mid_side_nodes
from jointfem.solver import LoadLevel, LoadPath

ALUMINIUM = {"E": 72e3, "nu": 0.33}
CARBON = {"E1": 140e3, "E2": 9e3, "nu12": 0.3, "nu23": 0.45, "G12": 5e3, "G23": 3.1e3}
FABRIC = {"E1": 62e3, "E2": 58e3, "E3": 9.5e3, "nu12": 0.05, "nu13": 0.42, "nu23": 0.38}
FABRIC |= {"G12": 4.2e3, "G13": 3.3e3, "G23": 2.9e3}


def uniform_bar(material=ALUMINIUM, **changes):
    """A scarf whose adhesive is the adherends' own material: a plain strip, 100 long and 1 thick."""
    plate = {"material": "one", "thickness": 1.0}
    data = {
        "units": "mm-N-MPa",
        "joint": {"type": "scarf", "overlap": 10.0, "free_length": 45.0},
        "adherend1": plate,
        "adherend2": plate,
        "adhesive": {"material": "one", "thickness": 0.2},
        "materials": {"one": material},
        "mesh": {"refinement": 0.6},
    }
    return jf.Case.from_dict(data).replace({key.replace("__", "."): value for key, value in changes.items()})


def rectangle(length, height, columns, rows, layers, order=2, shake=0.0):
    """A mesh from (0, 0), of equally thick `layers` (material, angle). `shake` moves the inner vertices at random."""
    x, y = np.meshgrid(np.linspace(0, length, columns + 1), np.linspace(0, height, rows + 1), indexing="ij")
    noise = np.random.default_rng(0).uniform(-shake, shake, (2, columns - 1, rows - 1))
    x[1:-1, 1:-1] += noise[0] * length / columns
    y[1:-1, 1:-1] += noise[1] * height / rows
    points = np.column_stack([x.ravel(), y.ravel()])
    corner = (np.arange(columns)[:, None] * (rows + 1) + np.arange(rows)).ravel()
    cells = (corner[:, None] + [0, rows + 1, rows + 2, 0, rows + 2, 1]).reshape(-1, 3)
    region = np.repeat(corner % (rows + 1) * len(layers) // rows, 2)
    edges, sides = edges_of(cells)
    ends = points[edges]
    if order == 2:
        points, cells, edges = with_mid_side_nodes(points, cells, edges, sides)
    lines = {"left": (0, 0), "right": (0, length), "bottom": (1, 0), "top": (1, height)}
    boundaries = {name: edges[(ends[..., axis] == at).all(axis=1)] for name, (axis, at) in lines.items()}
    regions = tuple(Region(f"layer{i}", "", "", *layer) for i, layer in enumerate(layers))
    return Mesh(points, cells, region, regions, boundaries)


def solve(model, held=None):
    """The load path, the final state and the nodes' displacements."""
    path = LoadPath(model)
    state = path.advance(path.rest, LoadLevel(1.0, 1.0, held or {}))
    return path, state, path.assembly.displacement(state.unknowns)


def command(*arguments, status=0):
    """Run a command in this process, and check its exit status."""
    done = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def saved_case(case, path):
    """Write a case as TOML."""

    def text(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{json.dumps(key)} = {text(part)}" for key, part in value.items()) + "}"
        return "[" + ", ".join(map(text, value)) + "]" if isinstance(value, list) else json.dumps(value)

    path.write_text("".join(f"{key} = {text(value)}\n" for key, value in case.to_dict().items()), encoding="utf-8")
    return path


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


LAW = {"peel_strength": 40.0, "shear_strength": 30.0, "GIc": 0.3, "GIIc": 0.6}
PLANE_STRAIN_E = ALUMINIUM["E"] / (1 - ALUMINIUM["nu"] ** 2)


def brittle(kind="single-lap", overlap=12.0, **changes):
    """Linear aluminium plates 2 thick, and a linear adhesive with a cohesive law. `changes` has __ for each dot."""
    plate, joint = {"material": "metal", "thickness": 2.0}, {"type": kind, "overlap": overlap, "free_length": 20.0}
    if kind == "stepped-lap":
        joint["steps"] = [{"length": overlap / 2, "thickness": thickness} for thickness in (1.2, 0.6)]
        del joint["overlap"]
    case = jf.Case(
        units="mm-N-MPa",
        joint=joint,
        adherend1=plate,
        adherend2=plate,
        adhesive={"material": "glue", "thickness": 0.2},
        load={"tension": 100.0},
        analysis={"large_rotation": False},
        materials={"metal": ALUMINIUM, "glue": {"E": 2700.0, "nu": 0.35, "fracture": LAW}},
    )
    return case.replace({key.replace("__", "."): value for key, value in changes.items()})


def cracks(*spans):
    return [{"start": start, "length": length} for start, length in spans]


def ductile(overlap=5.0, **changes):
    """A balanced double lap of unbreakable plates. If short, it fails as its bonds yield, at 2 * 30 * overlap."""
    case = jf.Case(
        units="mm-N-MPa",
        joint={"type": "double-lap", "overlap": overlap, "free_length": 10.0},
        adherend1={"material": "metal", "thickness": 4.0},
        adherend2={"material": "metal", "thickness": 2.0},
        adhesive={"material": "glue", "thickness": 0.2},
        analysis={"large_rotation": False, "free_width": True},
        mesh={"refinement": 0.4},
        materials={
            "metal": ALUMINIUM | {"alpha": 23e-6},
            "glue": {"G": 600.0, "nu": 0.38, "alpha": 0.0, "tau_p": 30.0, "allowables": {"shear_strain": 0.5}},
        },
    )
    return case.replace({key.replace("__", "."): value for key, value in changes.items()})


LONG_BOND = 2 * (2 * 0.2 * 30 * (0.5 - 0.025) * 2 * 72e3 * 2) ** 0.5
"""The strength of `ductile` when it is long: n S sqrt(2 t U 2/S), with U = tau_p (gamma_max - gamma_e/2)."""


def bolted(kind="double-lap", rows=2, **changes):
    """Balanced plates 4 thick, and 5 mm bolts at a pitch of 30 and a spacing of 25. `changes` has __ for each dot."""
    metal = ALUMINIUM | {"alpha": 23e-6, "density": 2800}
    metal["allowables"] = {"ultimate_stress": 400, "bearing_strength": 2000, "ultimate_shear": 2000}
    case = jf.Case(
        units="mm-N-MPa",
        joint={"type": kind, "overlap": 30.0 * rows, "free_length": 40.0},
        adherend1={"material": "plate", "thickness": 4.0},
        adherend2={"material": "strap", "thickness": 2.0 if kind.startswith("double") else 4.0},
        fasteners={"rows": rows, "spacing": 25.0, "diameter": 5.0, "material": "bolt", "flexibility": 2e-5},
        load={"tension": 500.0},
        materials={
            "plate": metal,
            "strap": metal,
            "bolt": {"E": 200e3, "nu": 0.3, "alpha": 12e-6, "density": 7800, "allowables": {"ultimate_shear": 2000}},
        },
    )
    return case.replace({key.replace("__", "."): value for key, value in changes.items()})


def column(case, name):
    """Of fasteners.csv."""
    return [row[name] for row in jf.analyse(case).fasteners]
