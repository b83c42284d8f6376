"""The frozen, checked base of every table in a case, and the wording of its errors."""

import math
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from inspect import Signature
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn, Self, TypeVar, dataclass_transform, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    PrivateAttr,
    ValidationError,
    model_validator,
)

from jointfem.case.signature import keyword_signature
from jointfem.errors import InputError, suggest
from jointfem.parsing.quantities import Dimension, to_density, to_number
from jointfem.parsing.text import choose

_LARGEST, _SMALLEST = 1e15, 1e-15
_MOST_ERRORS = 10
_LONGEST_SHOWN = 60  # Characters of a wrong value.
_K = TypeVar("_K")
_V = TypeVar("_V")

# What a table needs to know of the case that it is being built in.
UNITS: ContextVar[str | None] = ContextVar("units", default=None)
WIDTH: ContextVar[Any] = ContextVar("width", default=None)  # As it was typed.
FOLDER: ContextVar[Path] = ContextVar("folder", default=Path())


@contextmanager
def temporarily(variable: ContextVar[_V], value: _V) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def files_beside(path: str | Path) -> AbstractContextManager[None]:
    """Within the block, a file that a case names is looked for beside `path`."""
    return temporarily(FOLDER, Path(path).parent)


class Problem(ValueError):
    """A fault in one key of the table being checked. `key` may be dotted; `value` is None if it is absent."""

    def __init__(self, key: str, value: object, reason: str) -> None:
        super().__init__(reason)
        self.key, self.value = key, value


def choose_key(key: str, value: object, allowed: tuple[str, ...]) -> str:
    """As `choose`, for the value of `key`. Raises Problem."""
    try:
        return choose(value, allowed)
    except ValueError as error:
        raise Problem(key, value, str(error)) from None


def quantity(value: object, dimension: Dimension) -> float:
    """A number, or text with a unit, in the units of the case that is being built. Raises ValueError."""
    if isinstance(value, str):
        value = to_number(value, dimension, UNITS.get())
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError("must be a number")
    size: Any = abs(value)
    if size > _LARGEST or math.isnan(size):
        raise ValueError(f"must be a finite number, no larger than {_LARGEST:g}")
    if 0 < size < _SMALLEST:
        raise ValueError(f"must be 0 or no smaller than {_SMALLEST:g}")
    return float(value)


@dataclass(frozen=True)
class OrText:
    """Tells the schema that a number may be written as text too, and what it measures."""

    measure: str

    def __get_pydantic_json_schema__(self, core: Any, schema_of: Any) -> dict[str, Any]:
        return schema_of(core) | {"type": ["number", "string"], "x-quantity": self.measure}


class OrAlone:
    """Tells the schema that a list of one may be written without its brackets."""

    def __get_pydantic_json_schema__(self, core: Any, schema_of: Any) -> dict[str, Any]:
        listed = schema_of(core)
        return {"anyOf": [listed, listed["items"]]}


@dataclass(frozen=True)
class _Quantity(OrText):
    measure: Dimension

    def __get_pydantic_core_schema__(self, number: Any, schema_of: Any) -> Any:
        validator = BeforeValidator(lambda value: quantity(value, self.measure))
        return validator.__get_pydantic_core_schema__(number, schema_of)


Number = Annotated[float, _Quantity("number")]
Positive = Annotated[float, Field(gt=0), _Quantity("number")]
Distance = Annotated[float, _Quantity("length")]
Length = Annotated[float, Field(gt=0), _Quantity("length")]
LengthOrZero = Annotated[float, Field(ge=0), _Quantity("length")]
Area = Annotated[float, Field(gt=0), _Quantity("area")]
Stress = Annotated[float, Field(gt=0), _Quantity("stress")]
SignedStress = Annotated[float, _Quantity("stress")]
LineLoad = Annotated[float, _Quantity("line load")]
PositiveLineLoad = Annotated[float, Field(gt=0), _Quantity("line load")]
Toughness = Annotated[float, Field(gt=0), _Quantity("toughness")]
LineMoment = Annotated[float, _Quantity("line moment")]
TemperatureChange = Annotated[float, _Quantity("temperature change")]
Expansion = Annotated[float, _Quantity("expansion")]
Flexibility = Annotated[float, Field(ge=0), _Quantity("flexibility")]
Density = Annotated[
    Positive, BeforeValidator(lambda v: to_density(v, UNITS.get()) if isinstance(v, str) else v), OrText("density")
]


def _any_spelling(literal: Any, schema_of: Any) -> Any:
    return schema_of(Annotated[literal, BeforeValidator(lambda value: choose(value, get_args(literal)))])


Keyword = Annotated[_V, GetPydanticSchema(_any_spelling)]
"""`Keyword[Literal[...]]` is one of those words, whatever its letter case and separators."""


class FrozenDict(dict[_K, _V]):
    """A dict that cannot change, so that a checked case stays checked."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("a case is frozen; use case.replace({...}) for a changed copy")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def _describe(error: Mapping[str, Any]) -> str:
    """One of pydantic's errors as "key = value: reason"."""
    # Parts in angle brackets are the tags of unions, which the user never typed.
    parts = [part for part in error["loc"] if not str(part).startswith("<")]
    key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in parts)
    value = error["input"]
    cause = error.get("ctx", {}).get("error")
    reason = str(cause) if cause else error["msg"].replace("Input should be", "must be")
    if isinstance(cause, Problem):
        key, value = f"{key}.{cause.key}", cause.value
    elif error["type"] == "missing":
        value, reason = None, "is missing"
    elif error["type"] in ("model_type", "dict_type"):
        reason = "must be a table of keys"
    elif error["type"] == "tuple_type":
        reason = "must be a list"
    elif error["type"] in ("too_short", "too_long"):
        bound = "least" if error["type"] == "too_short" else "most"
        reason = f"must list at {bound} {error['ctx'].get('min_length') or error['ctx']['max_length']}"
    key = key.strip(".")
    if value is None or isinstance(value, Mapping | BaseModel):
        return f"{key}: {reason}" if key else reason
    return f"{key} = {shown(value)}: {reason}"


def shown(value: object) -> str:
    """A wrong value, cut short for a message."""
    try:
        text = repr(value)
    except ValueError:  # Python will not print an integer of thousands of digits.
        return "..."
    return text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - 3] + "..."


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turn pydantic's errors into one InputError, a line for each fault."""
    try:
        yield
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
        # A list whose items all fail is also reported as too short, which says nothing new.
        errors = [error for error in errors if error["type"] != "too_short"] or errors
        raise InputError("\n".join(map(_describe, errors[:_MOST_ERRORS]))) from None


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


# Not `frozen_default`: with it mypy gives an inherited `AlsoFrom` attribute the type of its keyword.
@dataclass_transform(kw_only_default=True, field_specifiers=(Field,))
class _TableType(ModelMetaclass):
    """Gives a table's constructor plain errors, and its help a true signature and our members alone."""

    def __call__(cls, *args: Any, **keys: Any) -> Any:
        with plain_errors():
            return super().__call__(*args, **keys)

    @property
    def __signature__(cls: Any) -> Signature:
        return keyword_signature(cls)

    @__signature__.setter
    def __signature__(cls, signature: object) -> None:
        """Pydantic sets one of its own, full of validators."""

    def __dir__(cls: Any) -> list[str]:
        hidden = {*dir(BaseModel), *cls.__class_vars__}
        return [name for name in super().__dir__() if name not in hidden and not name.startswith("__")]


@dataclass(frozen=True, eq=False)
class KnownUnits:
    """The unit system of a table's numbers. None, for bare numbers outside a case, is equal to any."""

    name: str | None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, KnownUnits) and (self.name == other.name or None in (self.name, other.name))


class Table(BaseModel, metaclass=_TableType):
    """One table of a case file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    _units: KnownUnits = PrivateAttr(default_factory=lambda: KnownUnits(UNITS.get()))

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            for key, value in data.items():
                if key not in cls.model_fields:
                    raise Problem(str(key), value, f"unknown key; {suggest(str(key), cls.model_fields)}")
        return data

    @model_validator(mode="after")
    def _checked(self) -> Self:
        self._check()
        return self

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """Without the keys that have no value."""
        return ((key, value) for key, value in super().__repr_args__() if value is not None)

    def _check(self) -> None:
        """Raise a Problem if keys that are each valid do not go together."""

    def _given(self, *keys: str) -> list[str]:
        """Those of `keys` that have a value."""
        return [key for key in keys if getattr(self, key) is not None]

    def _at_most_one(self, *keys: str) -> None:
        given = self._given(*keys)
        if len(given) > 1:
            raise Problem(given[1], getattr(self, given[1]), f"cannot stand with {given[0]}; give one of them")


def lists_tables(value: object) -> bool:
    """Whether a key's value is a list of tables, as a stepped lap's `steps` are."""
    return isinstance(value, tuple) and bool(value) and isinstance(value[0], Table)
