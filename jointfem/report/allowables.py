"""Basis values and wearout as text, from the figures that `jointfem allowables --json` prints."""

from collections.abc import Iterator, Sequence
from typing import Any

from jointfem.lab.statistics.method_choice import METHODS
from jointfem.report.digest import Digest


def _choice_rows(results: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The batches, the tests, and the method that they led to."""
    for batch in results["batches"]:
        sd = "" if batch["sd"] is None else f", standard deviation {batch['sd']:.4g}"
        yield f"Batch {batch['name'][:40]}", f"n = {batch['specimens']}, mean {batch['mean']:.5g}{sd}"
    for key, title, name in (("batch_test", "Batches", "Anderson-Darling"), ("variance_test", "Variances", "Levene")):
        if test := results[key]:
            verdict = "differ" if test["differ"] else "no significant difference"
            yield title, f"{verdict}  ({name} {test['statistic']:.3f}, critical value {test['critical']:.3f})"
    places = []
    for outlier in results["outliers"]:
        within = "the whole sample" if outlier["within"] is None else f"batch {outlier['within'][:40]}"
        line = f" on line {outlier['line']}" if outlier["line"] else ""
        places.append(f"{outlier['value']:g}{line}, in {within}")
    if not results["runouts"]:
        yield "Outliers", f"{'; '.join(places)}  (kept)" if places else "none"
    if results["significance"] and results["method"] != "anova":
        levels = ", ".join(f"{METHODS[name]} {level:.3g}" for name, level in results["significance"].items())
        yield "Significance of fit", f"{levels}  (above 0.05 fits)"
    yield "Method", f"{METHODS[results['method']]}: {results['reason']}"


def basis_digest(results: dict[str, Any], warnings: Sequence[str]) -> Digest:
    def weibull(figures: dict[str, Any]) -> str:
        return f"shape {figures['shape']:.5g}, scale {figures['scale']:.6g}"

    each = f"; results for one of {results['joints']} joints" if results["joints"] > 1 else ""
    rows = [("Specimens", f"{results['failures']} failures, {results['runouts']} run-outs{each}")]
    rows += _choice_rows(results) if "reason" in results else []
    if results["method"] == "weibull" or "wearout" in results:
        rows += [("Maximum likelihood", weibull(results))]
        if results["linear"]:
            rows += [("Linear estimator", weibull(results["linear"]))]
    for basis, share in (("B", 90), ("A", 99)):
        value = results[f"{basis.lower()}_basis"]
        meaning = f"{share}% exceed it, with 95% confidence" if value > 0 else "negative, so of no use"
        rows += [(f"{basis}-basis", f"{value:.5g}  ({meaning})")]
        if basis in results["estimates"]:
            rows += [("", f"only an estimate: {results['estimates'][basis]}")]
    if wearout := results.get("wearout"):
        rows += [("Life", weibull(results["life"]))]
        if "proof" in wearout:
            lost = f"{100 * wearout['lost_in_proof']:.3g}% are lost by then; what follows is of the rest"
            rows += [(f"Proof of {wearout['proof']:g} at a life of {wearout['proof_at']:g}", lost)]
        rows += [(f"After a life of {wearout['after']:g}", f"{wearout['survival']:.2%} survive (best estimates)")]
        for share, strength in wearout["residual_strength"].items():
            rows += [(f"  {float(share):.0%} still carry", f"{strength:.5g}" if strength else "nothing")]
        if "load" in wearout:
            rows += [(f"  Reliability at {wearout['load']:g}", f"{wearout['reliability']:.4g}")]
        if "assured_life" in wearout:
            rows += [("    without the proof", f"{wearout['reliability_without_proof']:.4g}")]
            rows += [(f"  Life assured at {wearout['load']:g}", f"{wearout['assured_life']:.4g}")]
    return Digest(results.get("column", "Basis values"), rows, warnings=warnings)
