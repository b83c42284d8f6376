"""The JSON Schema of a case file, for editors. It is in draft 7, the newest that the TOML editors know.

It checks each key by itself, in its usual spelling. The checks across keys are made when the case is read.
"""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from jointfem.case.case import Case
from jointfem.case.descriptions import description_of, summary_of
from jointfem.case.library import entries
from jointfem.case.materials import Isotropic, Ply
from jointfem.case.materials.constants import Environment
from jointfem.case.materials.measured_curve import CurveFile
from jointfem.case.mesh_case import MeshCase
from jointfem.case.specimen import Specimen
from jointfem.case.torque_box import TorqueBoxCase

Schema = dict[str, Any]
DOCUMENTS = (Case, Specimen, MeshCase, TorqueBoxCase)
_DEFINITIONS = "#/definitions/"
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_LIBRARY = "The built-in material that this one starts from. A new modulus or curve replaces its own; allowables merge."


class _Generator(GenerateJsonSchema):
    """TOML has no null: a key is left out."""

    def nullable_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> Schema:
        found = super().default_schema(schema)
        return {key: value for key, value in found.items() if (key, value) != ("default", None)}

    def tagged_union_schema(self, schema: Any) -> Schema:
        return {"anyOf": [self.generate_inner(choice) for choice in schema["choices"].values()]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> Schema:
        table, found = schema["cls"], super().model_schema(schema)
        for key, entry in found["properties"].items():
            entry["description"] = description_of(table, key)
        if "type" in found["properties"]:  # It is a default in Python alone.
            found["required"] = ["type", *found.get("required", ())]
            del found["properties"]["type"]["default"]
        return found | {"description": summary_of(table)}


def _in_draft_7(node: Any) -> Any:
    if isinstance(node, list):
        return list(map(_in_draft_7, node))
    if not isinstance(node, dict):
        return node
    names = _BOUNDS | {"prefixItems": "items"}
    return {names.get(key, key): _in_draft_7(value) for key, value in node.items()}


def _reference(name: str) -> Schema:
    return {"$ref": _DEFINITIONS + name}


def _as_changes(node: Any, definitions: dict[str, Schema]) -> Any:
    """For a table that is laid over another: no key of it, or of its inner tables, is required."""
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        name = node["$ref"].removeprefix(_DEFINITIONS)
        definitions[f"{name}Changes"] = _as_changes(definitions[name], definitions)
        return node | _reference(f"{name}Changes")
    return {key: _as_changes(value, definitions) for key, value in node.items() if key != "required"}


def _with_materials(definitions: dict[str, Schema]) -> None:
    """Add what the materials' validators take beside their fields: files, environments and built-in entries."""
    curve = definitions["MeasuredCurve"]
    curve["properties"] = definitions.pop("CurveFile")["properties"] | curve["properties"]
    del curve["required"]
    conditions, kinds = definitions.pop("Environment")["properties"], []
    for name in (Isotropic.__name__, Ply.__name__):
        changes = _as_changes(definitions[name], definitions)
        constants = {key: entry for key, entry in changes["properties"].items() if key != "environments"}
        definitions[f"{name}Environment"] = changes | {"properties": constants | conditions}
        for table in (definitions[name], changes):
            table["properties"]["environments"]["additionalProperties"] = _reference(f"{name}Environment")
        changes["properties"]["library"] = {"enum": list(entries()), "description": _LIBRARY}
        definitions[f"{name}FromLibrary"] = changes | {"required": ["library"]}
        kinds += [_reference(name), _reference(f"{name}FromLibrary")]
    for document in DOCUMENTS:
        definitions[document.__name__]["properties"]["materials"]["additionalProperties"] = {"anyOf": kinds}


def case_schema() -> Schema:
    tables = [(table, "validation") for table in (*DOCUMENTS, CurveFile, Environment)]
    _, found = models_json_schema(tables, ref_template=_DEFINITIONS + "{model}", schema_generator=_Generator)  # type: ignore[arg-type]
    definitions = _in_draft_7(found["$defs"])
    _with_materials(definitions)
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "jointfem case file",
        "anyOf": [_reference(document.__name__) for document in DOCUMENTS],
        "definitions": dict(sorted(definitions.items())),
    }
