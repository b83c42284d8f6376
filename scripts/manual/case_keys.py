"""Write docs/case-keys.md from the models of a case: python scripts/manual/case_keys.py"""

import json
import re
from pathlib import Path

from jointfem.case.descriptions import described_in, entries_of, summary_of, tables_by_name
from jointfem.case.schema import case_schema

PAGE = Path(__file__).parents[2] / "docs" / "case-keys.md"
OPENING = """# Keys of a case file

This page is made from the code that reads a case, as is the [schema for editors](case-file.md#in-an-editor).
[The case file](case-file.md) explains the geometry and the signs. A quantity is a number in the case's units, or
[text with a unit](case-file.md#quantities). In Python each table is also a [class](api/cases.md) or a dict.
"""
CHAPTERS = {
    "A joint": {
        "Case": "Top level",
        "SingleLap": "Single lap",
        "DoubleLap": "Double lap",
        "SteppedLap": "Stepped lap",
        "Step": "Step",
        "Scarf": "Scarf",
        "Doubler": "Doubler",
        "SingleStrap": "Single strap",
        "DoubleStrap": "Double strap",
        "Adherend": "Adherend",
        "Layer": "Layer",
        "Taper": "Taper",
        "BondedLayer": "Bonded layer",
        "Adhesive": "Adhesive",
        "Flaw": "Disbond or crack",
        "EndAdhesive": "End adhesive",
        "Fasteners": "Fasteners",
        "Load": "Load",
        "LoadCase": "Load case",
    },
    "Settings": {
        "Analysis": "Analysis",
        "MeshSettings": "Mesh",
        "FailureSettings": "Failure",
        "TheorySettings": "Theory",
        "SizingSettings": "Sizing",
        "ReportHeader": "Report",
    },
    "Materials": {
        "Isotropic": "Isotropic material",
        "IsotropicAllowables": "Isotropic allowables",
        "MeasuredCurve": "Measured curve",
        "Ply": "Ply",
        "PlyAllowables": "Ply allowables",
        "PlyCurves": "Ply curves",
        "Curve": "Ply curve",
        "Fracture": "Fracture",
        "Paris": "Paris law",
        "Relief": "Relief",
        "IsotropicEnvironment": "Environment",
    },
    "A fracture specimen": {
        "Specimen": "Specimen",
        "DCB": "DCB",
        "ENF": "ENF",
        "MMB": "MMB",
        "CrackedLapShear": "Cracked lap shear",
        "SpecimenAdhesive": "Specimen's adhesive",
        "SpecimenLoad": "Specimen's load",
    },
    "A mesh of your own": {
        "MeshCase": "Mesh case",
        "MeshFile": "Mesh file",
        "Group": "Group",
        "Conditions": "Conditions",
    },
    "A torque box": {"TorqueBoxCase": "Torque box", "Film": "Torque box's adhesive", "Flows": "Shear flows"},
}
HEADINGS = {name: heading for sections in CHAPTERS.values() for name, heading in sections.items()}
# The models that describe a table of the schema, where they are not the one of its name.
MODELS = {"MeasuredCurve": ("MeasuredCurve", "CurveFile"), "IsotropicEnvironment": ("Environment",)}
ALIASES = {"PlyEnvironment": "IsotropicEnvironment", "IsotropicFromLibrary": "Isotropic", "PlyFromLibrary": "Ply"}
OF_EVERY_JOINT = ("free_length", "supports", "rollers", "width")
BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
TYPES = {"string": "text", "boolean": "`true` or `false`", "integer": "whole number"}
QUANTITIES = {"line load": "force per width", "line moment": "moment per width"}


def link(name):
    heading = HEADINGS[ALIASES.get(name, name)]
    words = heading if heading.isupper() or heading == "Paris law" else heading.lower()
    return f"[{words}](#{re.sub(r'[^a-z -]', '', heading.lower()).replace(' ', '-')})"


def value_of(entry):
    """What a key takes, in words."""
    if "$ref" in entry:
        return link(entry["$ref"].rpartition("/")[2])
    if "anyOf" in entry:
        forms = list(dict.fromkeys(map(value_of, entry["anyOf"])))
        alone = [form for form in forms if f"list of {form}" in forms]
        return f"{alone[0]}, or a list" if alone else " or ".join(forms)
    if choices := [entry["const"]] if "const" in entry else entry.get("enum"):
        return ", ".join(f"`{choice}`" for choice in choices)
    if entry["type"] == "array":
        items = entry["items"]
        return "a pair" if isinstance(items, list) else f"list of {value_of(items)}"
    if entry["type"] == "object":
        return f"by name: {value_of(entry['additionalProperties'])}"
    kind = QUANTITIES.get(entry.get("x-quantity")) or entry.get("x-quantity") or TYPES.get(str(entry["type"]), "number")
    return f"{kind} {', '.join(f'{sign} {entry[key]:g}' for key, sign in BOUNDS.items() if key in entry)}".strip()


def default_of(key, table):
    if key in table.get("required", ()):
        return "required"
    default = table["properties"][key].get("default")
    if default in (None, "", []):
        return ""
    return f"`{default:g}`" if isinstance(default, float) else f"`{json.dumps(default).strip(chr(34))}`"


def rows_of(name, table):
    """Keys that are described together share a row."""
    for model in MODELS.get(name, (name,)):
        for keys, text in entries_of(tables_by_name()[model]):
            listed = ", ".join(f"`{key}`" for key in keys)
            if (name != "SingleLap" and "rollers" in table["properties"] and keys[0] in OF_EVERY_JOINT) or (
                model == "CurveFile" and keys == ["test"]
            ):
                continue
            if other := described_in(text):
                yield listed, "", "", f"See {link(other.__name__)}"
            else:
                values = dict.fromkeys(value_of(table["properties"][key]) for key in keys)
                defaults = dict.fromkeys(default_of(key, table) for key in keys)
                yield listed, "; ".join(values), "; ".join(filter(None, defaults)), text.removesuffix(".")
    if name in ALIASES.values() and name != "IsotropicEnvironment":
        yield "`library`", "text", "", "A [built-in material](materials.md#built-in-materials) to start from"


def page():
    definitions, lines = case_schema()["definitions"], [OPENING]
    for chapter, sections in CHAPTERS.items():
        lines.append(f"## {chapter}\n")
        for name, heading in sections.items():
            table = definitions[name]
            summary = summary_of(tables_by_name()[MODELS.get(name, (name,))[0]]).partition(" It is frozen")[0]
            if name != "SingleLap" and "rollers" in table["properties"]:
                summary += f" It also has a {link('SingleLap')}'s {', '.join(f'`{key}`' for key in OF_EVERY_JOINT)}."
            lines += [f"### {heading}\n", f"{summary}\n", "| Key | Value | Default | Meaning |", "|---|---|---|---|"]
            lines += [*(f"| {' | '.join(row)} |" for row in rows_of(name, table)), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
