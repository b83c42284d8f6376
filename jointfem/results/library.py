"""The built-in materials, as users list and take them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from jointfem.case import Isotropic, Ply, unit_of
from jointfem.case.library import NOTICE, built_in, description_of, sources_of
from jointfem.case.materials import ROOM, flattened
from jointfem.frames import data_frame
from jointfem.parsing.quantities import SYSTEMS
from jointfem.parsing.text import choose, choose_option
from jointfem.report.digest import Digest
from jointfem.results.display import Displayed

if TYPE_CHECKING:
    from pandas import DataFrame


class MaterialLibrary(Mapping[str, Isotropic | Ply], Displayed):
    """The built-in materials by name, like a dict that cannot change. They are example data, not design allowables.

    Attributes:
        units: The system of their numbers. A case in another system converts them.

    Example:
        >>> library = jf.materials("in-lbf-psi")
        >>> "FM 73" in library, library["2024-T3"].E
        (True, 10500000.0)
    """

    def __init__(self, units: str = "mm-N-MPa") -> None:
        self.units = choose_option("units", units, tuple(SYSTEMS))

    def _name(self, typed: str) -> str:
        try:
            return choose(typed, tuple(self))
        except ValueError as error:
            raise KeyError(f"the material {typed!r} {error}") from None

    # `Any` lets a type checker allow the keys of either kind of material.
    def __getitem__(self, name: str) -> Isotropic | Ply | Any:
        return built_in(self.units)[self._name(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(built_in(self.units))

    def __len__(self) -> int:
        return len(built_in(self.units))

    def _listing(self) -> Iterator[dict[str, Any]]:
        for name, material in self.items():
            yield {
                "name": name,
                "kind": "ply" if isinstance(material, Ply) else "isotropic",
                "description": description_of(name),
                "environments": ", ".join([ROOM, *(material.environments or ())]),
                "has_fracture": material.fracture is not None,
            }

    def _constants(self, name: str) -> Iterator[dict[str, Any]]:
        material = self[name]
        for environment, keys in {ROOM: material._table(), **(material.environments or {})}.items():
            sources = sources_of(name, environment)
            for key, value in flattened(keys):
                if key in sources:
                    unit = unit_of("stress" if key == "curve" else key, SYSTEMS[self.units])
                    yield {"environment": environment, "key": key, "value": value, "unit": unit, "source": sources[key]}

    def to_dataframe(self, name: str | None = None) -> DataFrame:
        """A row for each material.

        Args:
            name: Gives a row for each constant of this material in its place, with its unit and its source.
        """
        return data_frame(list(self._listing() if name is None else self._constants(self._name(name))))

    def _digest(self) -> Digest:
        rows = [[row["name"], row["description"]] for row in self._listing()]
        return Digest("Built-in materials", tables=[[["Name", "Description"], *rows]], notes=[NOTICE])

    def __repr__(self) -> str:
        return f"<MaterialLibrary in {self.units}: {', '.join(self)}>"


def materials(units: str = "mm-N-MPa") -> MaterialLibrary:
    """The built-in materials, to list, to read, or to change and give to a case.

    Args:
        units: The system in which to give their numbers.

    Example:
        >>> film = jf.materials()["FM 73"].replace({"alpha": 60e-6})
        >>> case.replace({"adhesive.material": film}).materials["adhesive"].G
        842.0
    """
    return MaterialLibrary(units)
