"""Any bytes give a result or an InputError, in bounded time and memory. scripts/fuzz tries many more of them."""

import json
import math
import shutil
import tomllib
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from click.testing import CliRunner
from damage import damaged, seeded, within_limits
from hypothesis import given
from hypothesis import strategies as st
from joints import command, rectangle, saved_case, template

import jointfem as jf
from jointfem.case.joints import JOINT_TYPES
from jointfem.case.reading import read_toml
from jointfem.case.torque_box import TorqueBoxCase
from jointfem.case.writing import case_text
from jointfem.cli.main import cli
from jointfem.exchange.mesh_files import read_mesh
from jointfem.exchange.msh import write_mesh
from jointfem.exchange.saved_fields import read_fields
from jointfem.exchange.vtu import write_fields
from jointfem.fields import Fields
from jointfem.studies.calibration.calibrate import read_tests
from jointfem.studies.margins.load_table import with_load_table

SAMPLES, EXAMPLES = Path(__file__).parent / "samples", Path(__file__).parents[1] / "examples"
LAP = template("single-lap")
LAMINATED = jf.read_case(SAMPLES / "case-1.toml")


def case_file(path):
    case = jf.read_case(path)
    assert type(case).from_dict(json.loads(json.dumps(case.to_dict(), allow_nan=False))) == case


def quantity(path):
    text = path.read_bytes().decode(errors="replace")
    for key in ("joint.overlap", "load.tension", "load.temperature_change", "materials.x.E", "materials.x.alpha"):
        with suppress(jf.InputError):
            case = LAP.replace({"materials.x": {"E": 1e3, "nu": 0.3}}).replace({key: text})
            json.dumps(case.to_dict(), allow_nan=False)
            return
    raise jf.InputError("no key takes it")


def laminate_code(path):
    case = LAMINATED.replace({"adherend2.layup": path.read_bytes().decode(errors="replace")})
    assert jf.Case.from_dict(case.to_dict()) == case


def record_to_fit(path):
    fit = jf.fit_curve(path, test="shear")
    assert all(0 < value < math.inf for value in (fit.modulus, fit.reference, fit.n))


def record_in_a_case(path):
    case = LAMINATED.replace({"materials.film.curve": {"file": str(path), "test": "shear"}})
    json.dumps(case.to_dict(), allow_nan=False)


def force_and_travel(path):
    assert 0 < jf.fit_curve(path, test="shear", area="125 mm2", gauge_length=0.2).modulus < math.inf


def batches(path):
    specimens(path, "--batch", "batch")


def specimens(path, *options):
    arguments = ["allowables", str(path), "--column", "strength", "--json", *options]
    done = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    if done.exit_code == 2:
        raise jf.InputError(done.stderr)
    assert done.exit_code == 0
    json.dumps(json.loads(done.stdout), allow_nan=False)


def load_cases(path):
    def stop(done, total):
        raise StopIteration  # All is read by now.

    with suppress(StopIteration):
        jf.sweep(LAMINATED, cases=path, method="volkersen", progress=stop)


def table_of_loads(path):
    case, _ = with_load_table(LAP.replace({"joint.width": 25}), path, [])
    assert jf.Case.from_dict(tomllib.loads(case_text(case))) == case


def torque_box(path):
    TorqueBoxCase.from_dict(read_toml(path))


def calibration_table(path):
    assert all(math.isfinite(load) for _, load in read_tests(path, LAP, []))


def own_mesh(path):
    groups = {"all": {"material": "steel"}, "xmin": {"ux": 0, "uy": 0}, "xmax": {"force": [1, 0]}}
    case = jf.MeshCase(units="mm-N-MPa", mesh={"file": path}, groups=groups, materials={"steel": {"E": 2e5, "nu": 0.3}})
    with suppress(jf.NoSolution):
        json.dumps(jf.analyse(case).summary, allow_nan=False)


def saved_result(path):
    """The checksum is made to match, so that the damage reaches the file's own reader."""
    folder = shutil.copytree(SAMPLES / "result-1", path.parent / "result", dirs_exist_ok=True)
    summary = json.loads((folder / "summary.json").read_text())
    if path.name in summary["checksums"]:
        summary["checksums"][path.name] = zlib.crc32(path.read_bytes().replace(b"\r", b""))
    (folder / "summary.json").write_text(json.dumps(summary))
    shutil.copy(path, folder)
    result = jf.load_result(folder)
    assert repr(result)
    for name, member in vars(jf.Result).items():
        if isinstance(member, property):
            getattr(result, name)
    result.save(path.parent / "again", report=False)


class Reader(NamedTuple):
    read: Callable
    name: str
    examples: int
    samples: list[bytes]


def files(folder, pattern):
    return [path.read_bytes() for path in sorted(folder.glob(pattern))]


def texts(*samples):
    return [sample.encode() for sample in samples]


CASES = [*files(EXAMPLES, "*.toml"), *files(SAMPLES, "*.toml")]
CASES += [command("new", kind).stdout_bytes for kind in (*JOINT_TYPES, "dcb", "mmb")]
RECORDS = files(EXAMPLES, "epoxy-shear.csv") + texts(
    "Specimen;A1\nTime;Strain;Stress\ns;%;ksi\n0;0;0\n1;1,0;1,2\n2;2,0;2,3\n3;4,0;3,6\n4;8,0;4,3\n5;20,0;4,9\n",
    "strain\tstress (MPa)\n0.01\t8\n0.02\t15.5\n0.04\t24\n0.08\t29\n0.2\t33\n",
)
_ROWS = [f"{i},{0.002 * i:.3f},{4 * math.tanh(i / 4):.3f}\n" for i in range(30)]
FORCES = texts(
    "".join(f"Test 1\nTime,Extensometer,Load\ns,mm,kN\n{''.join(rows)}\n" for rows in (_ROWS[:9], _ROWS[9:]))
)
SPECIMENS = texts(
    "id,batch,strength (MPa)\n1,A,31.2\n2,A,29.8\n3,A,33.0\n4,B,30.4\n5,B,28.1\n6,B,32.5\nMean,,30.83\n",
    "Lap shear, dry\n\nstrength;mode\n4,1;coh\n4,6;coh\n>5,0;none\n3,9;adh\n4,4;coh\n",
)
LOAD_CASES = texts(
    "name,load.tension (lbf/in),load.temperature_change\nlimit,1000,0\ncold,1500,-100 K\n",
    'joint.overlap;adherend2.layup;analysis.large_rotation;joint.free_length\n12,5;"[0/45]s";false;[10, 20]\n',
)
TABLES_OF_LOADS = texts("Case;Tension (kN);In-plane shear;Factor;Note\n101;4,5;20;1,5;gust\nMax;-2;;1;\n")
TESTED = texts("name,joint.overlap (in),failure_load (N/mm)\nshort,0.5,310\nlong,1,2900 lbf/in\n")
QUANTITIES = texts("12.7 mm", "1 1/2 in", "1.5e3 lbf/in", "-100 °F", "10.5 Msi", "23e-6 /K", "70 kN/mm^2")
CODES = texts("[0/±45/90]s", "[(0/90)2/45_2]2s", "[0₂/∓30]T", "0, 45, -45", "[0f/45_F/90½]s")
CODES += texts("[30/60]as", r"[0/\pm45/\overline{90}]_{s}", "[(±45)/(0,90)]:2")
READERS = [
    Reader(case_file, "case.toml", 120, CASES),
    Reader(quantity, "quantity.txt", 80, QUANTITIES),
    Reader(laminate_code, "code.txt", 100, CODES),
    Reader(record_to_fit, "record.csv", 40, RECORDS),
    Reader(record_in_a_case, "record.csv", 60, RECORDS),
    Reader(force_and_travel, "record.csv", 30, FORCES),
    Reader(specimens, "specimens.csv", 50, SPECIMENS),
    Reader(batches, "specimens.csv", 40, SPECIMENS[:1]),
    Reader(load_cases, "cases.csv", 60, LOAD_CASES),
    Reader(table_of_loads, "loads.csv", 60, [*LOAD_CASES[:1], *TABLES_OF_LOADS]),
    Reader(torque_box, "box.toml", 40, [command("new", "torque-box").stdout_bytes]),
    Reader(calibration_table, "tests.csv", 60, TESTED),
    Reader(own_mesh, "plate.inp", 80, files(SAMPLES / "plates", "*.inp")),
    Reader(own_mesh, "plate.msh", 80, files(SAMPLES / "plates", "*.msh")),
    Reader(own_mesh, "plate.vtu", 4, files(SAMPLES / "plates", "*.vtu")),
    Reader(saved_result, "summary.json", 30, files(SAMPLES / "result-1", "summary.json")),
    Reader(saved_result, "bondline.csv", 20, files(SAMPLES / "result-1", "bondline.csv")),
    Reader(saved_result, "fields.vtu", 20, files(SAMPLES / "result-1", "fields.vtu")),
]


@pytest.mark.parametrize("reader", READERS, ids=lambda reader: f"{reader.read.__name__}-{reader.name}")
def test_any_bytes_give_a_result_or_an_input_error(reader, tmp_path):
    path = tmp_path / reader.name
    shutil.copy(SAMPLES / "plates" / "flat.inp", tmp_path)  # One deck includes it.
    for sample in reader.samples:  # Damage to a sample that is refused anyway would test little.
        path.write_bytes(sample)
        reader.read(path)

    @seeded(reader.examples)
    @given(damaged(*reader.samples))
    def check(content):
        path.write_bytes(content)
        with within_limits(), suppress(jf.InputError):
            reader.read(path)

    check()


@pytest.mark.parametrize(
    ("read", "content"),
    [
        (record_to_fit, RECORDS[2].replace(b"0.01", b"5e-324")),
        (force_and_travel, FORCES[0].replace(b"0.980", b"1e308")),
        (calibration_table, TESTED[0].replace(b"2900", b"1e999")),
    ],
    ids=["tiny strain", "huge force", "infinite load"],
)
def test_numbers_at_the_ends_of_the_range(read, content, tmp_path):
    (tmp_path / "table.csv").write_bytes(content)
    with within_limits(), suppress(jf.InputError):
        read(tmp_path / "table.csv")


@seeded(10)
@given(st.sampled_from(list(JOINT_TYPES)), st.text(st.characters(max_codepoint=0xD7FF)), st.floats(1e-3, 100))
def test_a_case_and_its_result_read_back(tmp_path_factory, kind, title, tension):
    folder = tmp_path_factory.mktemp("case")
    case = template(kind, {"title": title, "load.tension": tension, "mesh.refinement": 0.3})
    assert jf.read_case(saved_case(case, folder / "case.toml")) == case
    result = jf.analyse(case)
    result.save(folder, report=False)
    loaded = jf.load_result(folder)
    assert (loaded.case, loaded.summary) == (case, result.summary)
    np.testing.assert_equal(loaded.bondline.columns, result.bondline.columns)
    np.testing.assert_equal(vars(loaded.fields), vars(result.fields))


@seeded(15)
@given(st.floats(1e-4, 1e4), st.integers(1, 4), st.integers(1, 4), st.sampled_from([1, 2]), st.floats())
def test_a_mesh_and_its_fields_read_back(tmp_path_factory, length, columns, rows, order, value):
    folder = tmp_path_factory.mktemp("mesh")
    mesh = rectangle(length, length / 3, columns, rows, [("steel", 0.0)], order, shake=0.2)
    write_mesh(folder / "mesh.msh", mesh)
    np.testing.assert_array_equal(read_mesh(folder / "mesh.msh").points[:, :2], mesh.points)
    fields = Fields(mesh.points, mesh.cells, mesh.region, ("layer0",), {"any": np.full((len(mesh.points), 6), value)})
    write_fields(folder / "fields.vtu", fields)
    np.testing.assert_equal(vars(read_fields(folder / "fields.vtu", ("layer0",))), vars(fields))
