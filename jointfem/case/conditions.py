"""What the load of every kind of case has besides its forces."""

from typing import Annotated

from pydantic import Field

from jointfem.case.heating import Heating
from jointfem.case.table import Number

_Multiple = Annotated[Number, Field(ge=-1000, le=1000)]


class Conditions(Heating):
    """The temperatures, the environment and the sequence of a load.

    Attributes:
        temperature_change, cure_temperature, service_temperature, sequence, environment: As in a `Load`.
    """

    environment: str | None = Field(default=None, max_length=100)
    sequence: tuple[_Multiple, ...] | None = Field(default=None, min_length=1, max_length=100)

    @property
    def _multiples(self) -> tuple[float, ...]:
        return self.sequence or (1.0,)
