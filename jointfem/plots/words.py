"""An engineer's words for the keys of a case, the methods and the failure modes."""

import re

METHOD_NAMES = {
    "finite-element": "Finite elements",
    "cohesive": "Cohesive zone",
    "volkersen": "Volkersen",
    "goland-reissner": "Goland-Reissner",
    "hart-smith": "Hart-Smith",
    "grimes": "Grimes",
    "spring-network": "Spring network",
}
_MODES = {
    "adhesive-shear-strain": "adhesive shear strain",
    "adhesive-principal-stress": "adhesive principal stress",
    "adhesive-peel-stress": "adhesive peel stress",
    "adhesive-strain-energy": "adhesive strain energy",
    "bearing-bypass": "bearing with bypass",
    "bolt-shear": "bolt shear",
    "huth-bolted-metal": "Huth, bolted metal",
    "huth-riveted-metal": "Huth, riveted metal",
    "huth-bolted-composite": "Huth, bolted graphite/epoxy",
    "tate-rosenfeld": "Tate and Rosenfeld",
    "swift": "Swift",
    "bond-yield": "whole-bond yield",
    "metal-ultimate": "metal ultimate",
    "ply-shear-strain": "ply shear strain",
    "riser-cracking": "cracking of a riser",
    "delamination-onset": "onset of delamination",
    "in_plane_shear": "in-plane shear",
    "transverse_force": "transverse force",
    "benzeggagh-kenane": "Benzeggagh-Kenane",
    "tsai-wu": "Tsai-Wu",
    "hashin": "Hashin",
}
_TWO_WORDS = (
    r"(?:fibre|transverse|matrix|interlaminar)-(?:strain|tension|compression|shear)"
    r"|(?:single|double|stepped)-(?:lap|strap)|net-section|maximum-stress|initial-strain"
)
_NAMES = re.compile(
    rf"(?<![\w.'\"-])(?:{'|'.join([*_MODES, *METHOD_NAMES.keys() - {'cohesive'}])}|{_TWO_WORDS})(?![\w\"-])"
)
_KEYS = {
    "adherend1": "Adherend 1",
    "adherend2": "Adherend 2",
    "failure": "Failure criteria",
    "sizing": "Sizing rules",
    "theory": "Grimes theory",
    "ratio": "Scarf ratio",
    "sides": "Bonded sides",
    "ends": "Adhesive at the ends",
    "fillet": "Fillet height",
    "in_plane_shear": "In-plane shear",
    "max_unknowns": "Most unknowns allowed",
    "order": "Element order",
    "method": "Iteration",
    "accelerate": "Accelerated",
    "free_width": "Width free to strain",
    "adherends": "Adherends judged on",
    "ux": "Displacement along x",
    "uy": "Displacement along y",
    "E": "Young's modulus E",
    "G": "Shear modulus G",
    "nu": "Poisson's ratio ν",
    "alpha": "Thermal expansion α",
    "n": "Ramberg-Osgood exponent",
    "sigma0": "Ramberg-Osgood stress σ0",
    "tau0": "Ramberg-Osgood shear stress τ0",
    "offset_yield": "0.2% proof stress",
    "sigma_p": "Plastic stress in tension",
    "tau_p": "Plastic shear stress τp",
    "curve": "Measured curve",
    "tension_curve": "Measured curve in tension",
    "compression_ratio": "Yield in compression over tension",
    "E1": "Modulus along the fibres E1",
    "E2": "Modulus across the fibres E2",
    "E3": "Modulus through the thickness E3",
    **{f"G{axes}": f"Shear modulus G{axes}" for axes in (12, 13, 23)},
    **{f"nu{axes}": f"Poisson's ratio ν{axes}" for axes in (12, 13, 23)},
    **{f"alpha{axis}": f"Thermal expansion α{axis}" for axis in (1, 2, 3)},
    "allowables.ultimate_stress": "Ultimate tensile stress",
    "allowables.ultimate_shear": "Ultimate shear stress",
    "allowables.bearing_strength": "Bearing strength",
    "relief.C1": "Relief of an open hole C1",
    "relief.C2": "Relief of a loaded hole C2",
    "fasteners.rows": "Rows",
    "fasteners.diameter": "Bolt diameter",
    "fasteners.spacing": "Bolt spacing",
    "allowables.shear_strength": "Mean shear strength",
    "allowables.Xt": "Tensile strength along the fibres Xt",
    "allowables.Xc": "Compressive strength along the fibres Xc",
    "allowables.Yt": "Tensile strength across the fibres Yt",
    "allowables.Yc": "Compressive strength across the fibres Yc",
    "allowables.Zt": "Tensile strength through the thickness Zt",
    "allowables.Zc": "Compressive strength through the thickness Zc",
    "allowables.S": "In-plane shear strength S",
    "allowables.S13": "Interlaminar shear strength S13",
    "allowables.S23": "Interlaminar shear strength S23",
    "fracture.GIc": "Toughness in opening GIc",
    "fracture.GIIc": "Toughness in shear GIIc",
    "fracture.mix": "Mixed-mode rule",
    "fracture.exponent": "Mixed-mode exponent",
    "fracture.thickness": "Bond thickness of the toughness",
}
_PREFIXES = {"allowables": "allowable", "fracture": "cohesive", "curves": "curve", "paris": "Paris law"}
_GREEK = {"sigma": "σ", "tau": "τ", "_eps": "–ε", "_gamma": "–γ"}


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_words(text: str) -> str:
    """Our own text, with the names of modes, methods and joint types spelt out."""
    return _NAMES.sub(lambda name: _MODES.get(name[0]) or METHOD_NAMES.get(name[0]) or name[0].replace("-", " "), text)


def key_words(key: str, *, inner: bool = False) -> str:
    """For a key, which may be dotted. An `inner` one stands within a sentence."""
    if key in _KEYS:
        words = _KEYS[key]
    elif key.startswith("curves."):
        words = re.sub("|".join(_GREEK), lambda name: _GREEK[name[0]], key).replace(".", " ").replace("curves", "Curve")
    else:
        parts = re.sub(r"\[(\d+)\]", lambda index: f" {int(index[1]) + 1}", key).removeprefix("joint.").split(".")
        words = " ".join(
            _PREFIXES.get(part) or (key_words(part, inner=True) if part != key else part) for part in parts
        )
    words = words.replace("_", " ")
    keeps_capital = words.startswith(("Young", "Poisson", "Ramberg", "Grimes")) or len(words) == 1
    return words if keeps_capital else words[:1].lower() + words[1:] if inner else capitalised(words)
