"""The thermal load: a temperature change, or the two temperatures that it lies between."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import WrapValidator, model_serializer

from jointfem.case.remarks import ChangeInDegrees
from jointfem.case.table import UNITS, Number, OrText, Problem, Table, TemperatureChange
from jointfem.parsing.quantities import SYSTEMS, to_number
from jointfem.parsing.temperatures import convert, split_scale, to_temperature

TEMPERATURES = ("cure_temperature", "service_temperature")
_USUAL_SERVICE = (-60.0, 250.0)  # °C


def _temperature(value: Any, as_number: Callable[[Any], float]) -> float:
    system = UNITS.get()
    temperature = as_number(to_temperature(value, system) if isinstance(value, str) else value)
    scale = SYSTEMS[system].thermometer if system else "°F"  # Without units, the scale that goes lowest.
    if convert(temperature, scale, "K") < 0:
        raise ValueError("is below absolute zero")
    return temperature


def _change(value: Any, as_number: Callable[[Any], float]) -> float:
    """Marks a change that would also make sense as a service temperature."""
    if isinstance(value, ChangeInDegrees):
        return value
    change = as_number(value)
    number, scale = split_scale(value) if isinstance(value, str) else ("", None)
    if not change or scale not in ("°C", "°F"):
        return change
    coldest, hottest = _USUAL_SERVICE
    if coldest <= convert(to_number(number, "number", None), scale, "°C") <= hottest:
        change = ChangeInDegrees(change)
        change.text = value
    return change


Temperature = Annotated[Number, WrapValidator(_temperature), OrText("temperature")]


class Heating(Table):
    """With the two temperatures, `temperature_change` reads as their difference, and is not saved."""

    temperature_change: Annotated[TemperatureChange, WrapValidator(_change)] = 0.0
    cure_temperature: Temperature | None = None
    service_temperature: Temperature | None = None

    def _check(self) -> None:
        given = self._given(*TEMPERATURES)
        if given and "temperature_change" in self.model_fields_set:
            reason = f"cannot stand with {given[0]}; give the change or the two temperatures"
            raise Problem("temperature_change", self.temperature_change, reason)
        if self.cure_temperature is not None and self.service_temperature is not None:
            vars(self)["temperature_change"] = round(self.service_temperature - self.cure_temperature, 10)
        elif given:
            (missing,) = set(TEMPERATURES) - set(given)
            raise Problem(missing, None, f"is missing; {given[0]} needs it, as the load is their difference")

    @model_serializer(mode="wrap")
    def _as_given(self, dump: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
        data = dump(self)
        if self.cure_temperature is not None:
            data.pop("temperature_change", None)
        return data
