"""A program written against a release keeps working."""

from pathlib import Path

import pytest
from promises.interface import interface

RELEASES = sorted((Path(__file__).parents[1] / "samples").glob("interface-*.txt"))


def subject(line):
    """The function, table or command that a line is about."""
    name, takes, _ = line.removeprefix("required: ").partition(" takes ")
    return name if takes else name.partition(" ")[0].rpartition(".")[0]


@pytest.fixture(scope="module")
def offered():
    return interface()


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_offered(release, offered):
    promised = set(release.read_text(encoding="utf-8").splitlines())
    required = {line for line in promised | offered if line.startswith("required: ")}
    now_optional = {line.partition(", default ")[0] for line in offered}
    assert sorted(promised - required - offered - now_optional) == []
    released = {subject(line) for line in promised}
    assert sorted(line for line in required - promised if subject(line) in released) == []
