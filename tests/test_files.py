"""Files are replaced all together or not at all, whichever step fails."""

import itertools
import os
import shutil
import signal
import stat
import threading
import time
from pathlib import Path

import pytest
from joints import command, saved_case, template
from rings import cylinder, quarter_ring

import jointfem as jf
from jointfem.files import staged

EARLIER = {"a.csv": "old a", "c.csv": "old c", "stale.csv": "old", "summary.json": "old summary", "notes.txt": "mine"}
NEW = {"a.csv": "new a", "b.csv": "new b", "c.csv": "new c", "summary.json": "new summary"}
LATER = NEW | {"notes.txt": "mine"}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text)


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


def save(folder, files=NEW):
    with staged(folder, stale=["stale.csv"]) as scratch:
        fill(scratch, files)


def before_each(patch, names, act):
    """Call `act` with the arguments of these functions of `os`, before each does its work."""
    for name in names:
        real = getattr(os, name)
        patch.setattr(os, name, lambda *paths, real=real, **options: (act(*paths), real(*paths, **options))[1])


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("locked", [*NEW, "stale.csv"])
def test_a_locked_file_leaves_all_as_it_was(locked, links, tmp_path, monkeypatch):
    def refuse(*paths):
        if tmp_path / locked in map(Path, paths):
            raise PermissionError(13, "Access is denied")

    fill(tmp_path, EARLIER)
    before_each(monkeypatch, ["replace", "unlink"], refuse)
    if not links:
        before_each(monkeypatch, ["link"], lambda *paths: refuse(tmp_path / locked))
    with pytest.raises(jf.InputError, match=f"{locked}: Access is denied; close any program.*Nothing was changed"):
        save(tmp_path)
    assert contents(tmp_path) == EARLIER


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt(), MemoryError()])
def test_any_step_may_fail(error, tmp_path, monkeypatch):
    def fail(*paths):
        if next(steps) == failing:
            raise error

    fill(tmp_path, EARLIER)
    for failing in itertools.count():
        steps = itertools.count()
        with monkeypatch.context() as patch:
            before_each(patch, ["mkdir", "fsync", "replace"], fail)
            try:
                save(tmp_path)
            except (jf.InputError, KeyboardInterrupt, MemoryError):
                assert contents(tmp_path) == EARLIER
                continue
        assert contents(tmp_path) == LATER
        if next(steps) <= failing:
            break
        for name in NEW:
            (tmp_path / name).unlink()
        fill(tmp_path, EARLIER)
    assert failing > 2 * len(NEW)


def test_ctrl_c_waits_for_the_last_file(tmp_path, monkeypatch):
    fill(tmp_path, EARLIER)
    before_each(monkeypatch, ["replace"], lambda *paths: signal.raise_signal(signal.SIGINT))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        save(tmp_path)
    signal.signal(signal.SIGINT, handler)
    assert contents(tmp_path) == LATER


def test_a_save_that_cannot_be_undone_keeps_the_earlier_result(tmp_path, monkeypatch):
    """The folder is then as a kill or a lost network drive leaves it."""

    def fail(*paths):
        if next(steps):
            raise OSError(5, "Input/output error")

    case, steps = template("single-lap"), itertools.count()
    earlier = jf.theory(case, "volkersen")
    earlier.save(tmp_path, report=False)
    with monkeypatch.context() as patch, pytest.raises(jf.InputError, match="the earlier files are in"):
        before_each(patch, ["replace"], fail)
        jf.theory(case, "goland-reissner").save(tmp_path, report=False)
    with pytest.warns(jf.JointWarning, match="cut short"):
        assert jf.load_result(tmp_path).summary == earlier.summary


def test_two_saves_at_once_do_not_mix(tmp_path, monkeypatch):
    def overtake(source, target):
        if target.name == "b.csv" and not other.ident:
            other.start()
            time.sleep(0.1)

    second = dict.fromkeys(NEW, "second")
    other = threading.Thread(target=save, args=(tmp_path, second))
    before_each(monkeypatch, ["replace"], overtake)
    save(tmp_path)
    other.join()
    assert contents(tmp_path) == second


def test_a_failed_save_makes_no_folder(tmp_path):
    with pytest.raises(ZeroDivisionError), staged(tmp_path / "new" / "deeper"):
        raise ZeroDivisionError
    assert contents(tmp_path) == {}


def test_scratch_folders_have_ordinary_rights(tmp_path):
    (tmp_path / "plain").mkdir()
    with staged(tmp_path) as scratch:
        assert len({stat.S_IMODE(path.stat().st_mode) for path in (scratch, scratch.parent, tmp_path / "plain")}) == 1


def test_an_input_is_not_overwritten(tmp_path):
    case = cylinder(quarter_ring(tmp_path / "mesh.msh"))
    quarter_ring(tmp_path / "ring.inp")
    (tmp_path / "main.inp").write_text("*INCLUDE, INPUT=ring.inp")
    shutil.copy(tmp_path / "ring.inp", tmp_path / "calibration.csv")
    joint = saved_case(template("single-lap"), tmp_path / "lap.toml")
    before = contents(tmp_path)
    with pytest.raises(jf.InputError, match=r"mesh\.msh is an input"):
        jf.analyse(case).save(tmp_path, report=False)
    with pytest.raises(jf.InputError, match=r"ring\.inp is an input"):
        jf.export(cylinder(tmp_path / "main.inp"), tmp_path / "ring.inp")
    refusal = command("calibrate", joint, tmp_path / "calibration.csv", "--free", "key", "-o", tmp_path, status=2)
    assert "is an input" in refusal.stderr
    assert contents(tmp_path) == before
