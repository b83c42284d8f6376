"""Basis values by CMH-17. Data and printed results are as the tests of the R package cmstatr quote them."""

import json
import warnings

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import stats

import jointfem as jf
from jointfem.cli.main import cli
from jointfem.lab.statistics import screening, tolerance_bounds

# fmt: off
# CMH-17-1G, section 8.3.11.1.1, by batch.
ETW = [
    [106.357525, 105.898733, 88.4640082, 103.901744, 80.2058219, 109.199597, 61.0139431],
    [99.3207107, 115.86177, 82.6133082, 85.3690411, 115.801622, 44.3217741, 117.328077, 88.6782903],
    [107.676986, 108.960241, 116.12264, 80.2334815, 106.14557, 104.667866, 104.234953],
]
ETW2 = [
    [99.0239966, 103.341238, 100.30213, 98.4634133, 92.264728, 103.487693, 113.734763],
    [108.172659, 108.426732, 116.260375, 121.04961, 111.223082, 104.574843, 103.222552],
    [99.3918538, 87.3421658, 102.730741, 96.3694916, 99.5946088, 97.0712407],
]
# Samples with results from the handbook's program STAT17.
EIGHTEEN = [
    137.4438, 139.5395, 150.89, 141.4474, 141.8203, 151.8821, 143.9245, 132.9732, 136.6419,
    138.1723, 148.7668, 143.283, 143.5429, 141.7023, 137.4732, 152.338, 144.1589, 128.5218,
]
# Table 8.5.14: the Hanson-Koopmans factor of a B-basis value, for n = 2 to 28.
B_FACTORS = [
    35.177, 7.859, 4.505, 4.101, 3.064, 2.858, 2.382, 2.253, 2.137, 1.897, 1.814, 1.738, 1.599, 1.540,
    1.485, 1.434, 1.354, 1.311, 1.253, 1.218, 1.184, 1.143, 1.114, 1.087, 1.060, 1.035, 1.010,
]
# fmt: on


def basis(batches, **options):
    names = [i + 1 for i, batch in enumerate(batches) for _ in batch]
    return jf.basis_values(np.concatenate(batches), batches=names, **options)


def table(batches):
    return "batch,strength\n" + "".join(f"{i + 1},{value}\n" for i, batch in enumerate(batches) for value in batch)


def allowables(tmp_path, text, *options):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    return CliRunner().invoke(cli, ["allowables", str(tmp_path / "t.csv"), *options])


def test_the_handbooks_batches_that_differ():
    found = basis(ETW2)
    assert found.method == "anova"
    assert (found.b_basis, found.a_basis) == pytest.approx((63.2, 34.6), abs=0.05)
    assert (found.batch_test.statistic, found.variance_test.statistic) == pytest.approx((3.024, 0.123), abs=1e-3)
    assert "5 batches with ANOVA" in found.estimates["B"]


def test_the_handbooks_batches_that_fit_no_distribution():
    found = basis(ETW)
    assert found.method == "nonparametric"
    assert (found.b_basis, found.a_basis) == pytest.approx((37.9, 13.0), abs=0.05)
    assert found.batch_test.statistic == pytest.approx(0.793, abs=1e-3)
    assert found.significance == pytest.approx({"normal": 0.006051, "lognormal": 0.000307, "weibull": 0.0219}, rel=3e-3)
    assert found.outliers == ((18, 80.2334815, "3"), (12, 44.3217741, None))
    assert list(found.estimates) == ["A"]


@pytest.mark.parametrize(
    ("method", "b_basis", "a_basis", "tolerance"),
    [
        ("auto", 129.287, 120.336, 5e-4),
        ("lognormal", 129.664, 121.710, 5e-4),
        ("weibull", 125.441, 109.150, 6e-3),  # STAT17 has tabulated factors in place of the conditional bound.
        ("nonparametric", 124.156, 99.651, 5e-4),
    ],
)
def test_each_method_against_stat17(method, b_basis, a_basis, tolerance):
    found = jf.basis_values(EIGHTEEN, method=method)
    assert (found.b_basis, found.a_basis) == pytest.approx((b_basis, a_basis), rel=tolerance)
    assert found.significance == pytest.approx({"normal": 0.465, "lognormal": 0.480, "weibull": 0.179}, abs=1e-3)
    assert not found.warnings
    assert ("Weibull fits too, with B = 125" in found.reason) == (method in ("auto", "lognormal"))


def test_the_handbooks_tables_of_factors_and_ranks():
    for n, factor in enumerate(B_FACTORS, 2):
        # Where every value but the lowest is 1, the bound is that value to the power of the factor.
        bound = tolerance_bounds.nonparametric_bound(np.array([0.5] + [1.0] * (n - 1)), 0.9)
        assert -np.log2(bound) == pytest.approx(factor, abs=6e-4)
    for n, factor in [(2, 80.0038), (10, 3.57267), (50, 1.62313), (100, 1.30806)]:  # Table 8.5.15
        assert tolerance_bounds.hanson_koopmans_factor(n, n, 0.99) == pytest.approx(factor, rel=1e-4)
    for share, sizes in [(0.9, [29, 46, 61, 76, 89]), (0.99, [299, 473, 628])]:  # Tables 8.5.12 and 8.5.13
        for rank, n in enumerate(sizes, 1):
            assert tolerance_bounds.nonparametric_bound(np.arange(1.0, n + 1), share) == rank
            assert tolerance_bounds.bounding_rank(n - 1, share) == rank - 1


def test_anova_without_scatter_within_or_between_batches():
    # Table 8.5.10 has k = 6.157 for three values and 2.454 for nine.
    assert basis([[99] * 3, [100] * 3, [101] * 3]).b_basis == pytest.approx(100 - 6.157, abs=2e-3)
    alike = basis([[99, 100, 101]] * 3, method="anova")
    assert alike.b_basis == pytest.approx(100 - 2.454 * (2 / 3) ** 0.5, abs=1e-3)


def test_the_batch_test_with_ties_against_scipy():
    batches = [np.round(np.array(batch) / 5) for batch in ETW2]
    with warnings.catch_warnings(action="ignore"):
        expected = stats.anderson_ksamp(batches)
    found = screening.compare_distributions(batches)
    ratio = expected.statistic / expected.critical_values[3]
    assert (found.statistic - 1) / (found.critical - 1) == pytest.approx(ratio)


@pytest.mark.parametrize(("method", "law"), [("weibull", stats.weibull_min(30)), ("lognormal", stats.lognorm(0.6))])
def test_a_skewed_sample_gets_its_own_distribution(method, law):
    assert jf.basis_values(law.ppf((np.arange(150) + 0.5) / 150)).method == method


@pytest.mark.parametrize(
    ("batches", "options", "warning"),
    [
        (ETW2, {"method": "normal"}, "the batches differ"),
        (ETW, {"method": "lognormal"}, "do not look lognormal"),
        (ETW, {}, "batch '3' (maximum normed residual, 5% level): 80.2335; they are kept"),
        ([EIGHTEEN], {}, "not 18 from 1"),
        ([*ETW, [100.0]], {}, "only one specimen in batch '4'"),
        ([[value] for value in EIGHTEEN], {}, "a batch of its own"),
        ([[50, 51, 52, 53], [100, 101, 102, 103]], {}, "both basis values are negative"),
        ([np.arange(100, 101, 0.1), np.arange(102, 122, 2)], {}, "variances differ"),
        (ETW, {"is_runout": [True] + [False] * 21}, "turn off the test of fit"),
    ],
)
def test_doubts_are_told(batches, options, warning):
    with pytest.warns(jf.JointWarning):
        assert warning in " ".join(basis(batches, **options).warnings)


def test_the_command_explains_and_draws(tmp_path):
    text = table(ETW).replace("\n3,", "\n$3^$,")
    result = allowables(tmp_path, text, "--batch", "batch", "-o", str(tmp_path / "p.svg"))
    assert "nonparametric: the batches do not differ significantly, and no distribution fits" in result.stdout
    assert "$3^$" in (tmp_path / "p.svg").read_text(encoding="utf-8")
    found = json.loads(allowables(tmp_path, text, "--batch", "batch", "--method", "Normal", "--json").stdout)
    assert "would choose nonparametric" in found["reason"]
    assert found["outliers"][0] == {"line": 20, "value": 80.2334815, "within": "$3^$"}
    assert found["batches"][1] == pytest.approx({"name": "2", "specimens": 8, "mean": 93.662, "sd": 24.568}, abs=1e-3)


@pytest.mark.parametrize(
    ("names", "note"),
    [
        (["1"] + [""] * 6 + ["2"] + [""] * 6 + ["3"] + [""] * 5, "take the batch named above"),
        (["1"] * 6 + ["1.0"] + ["lot b"] * 6 + ["Lot-B"] + ["1.10"] * 6, "'lot b', 'Lot-B' are taken as one batch"),
    ],
)
def test_batch_names_as_people_write_them(tmp_path, names, note):
    text = "lot,s\n" + "".join(f"{name},{value}\n" for name, value in zip(names, np.concatenate(ETW2), strict=True))
    result = allowables(tmp_path, text + "Mean,103.3\nRange,33.7\n", "--batch", "lot", "--json")
    assert json.loads(result.stdout)["b_basis"] == pytest.approx(63.2, abs=0.05)
    assert note in result.stderr


@pytest.mark.parametrize(
    ("heading", "note"),
    [("Lot no.", "--batch 'Lot no.'"), ("BatchID", "3 batches"), ("Condition", "are pooled"), ("Slot", None)],
)
def test_an_unused_grouping_is_pointed_out(tmp_path, heading, note):
    result = allowables(tmp_path, table(ETW2).replace("batch", heading), "--column", "strength", "--json")
    assert json.loads(result.stdout)["b_basis"] == jf.fit_weibull(np.concatenate(ETW2)).b_basis
    assert note in result.stderr if note else not result.stderr


@pytest.mark.parametrize(
    ("heading", "cells", "warns"),
    [
        ("Primer", ["a"] * 6 + ["b"] * 6, True),
        ("Primer", ["a", "b"] * 6, False),
        ("Force (kN)", ["1"] * 6 + ["1.5"] * 6, False),
        ("Overlap (mm)", [f"{length + i / 100}" for length in (10, 20) for i in range(6)], True),
        ("Overlap (mm)", [f"{10 + i / 100}" for i in range(12)], False),
    ],
)
def test_unlike_specimens_are_not_pooled_in_silence(tmp_path, heading, cells, warns):
    loads = [mean + scatter for mean in (100, 150) for scatter in (-5, 3, 0, 6, -2, -1)]
    text = f"{heading},load\n" + "".join(f"{cell},{load}\n" for cell, load in zip(cells, loads, strict=True))
    assert (f"differ by '{heading}'" in allowables(tmp_path, text, "--column", "load").stderr) == warns


def test_a_runout_hides_neither_a_bad_fit_nor_a_small_sample(tmp_path):
    said = allowables(tmp_path, "strength\n50\n51\n52\n53\n52.5\n100\n101\n102\n103\n101.5\n>10\n").stderr
    assert all(part in said for part in ("turn off the test of fit", "do not look Weibull", "too small"))


def test_wearout_says_that_it_pools_the_batches(tmp_path):
    (tmp_path / "lives.csv").write_text("life\n2\n3\n5\n>6\n", encoding="utf-8")
    options = ["--batch", "batch", "--lives", str(tmp_path / "lives.csv"), "--after", "1", "--json"]
    result = allowables(tmp_path, table(ETW2), *options)
    assert json.loads(result.stdout)["b_basis"] == pytest.approx(63.2, abs=0.05)
    assert "wearout model uses Weibull fits of all specimens" in result.stderr


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (table(ETW2) + ",100\n", [], "line 22, column 'batch': the specimen has no batch"),
        (table(ETW2) + "2,>125\n", [], "ANOVA, but that cannot take run-outs"),
        (table(ETW), ["--method", "normal", "--joints", "2"], "cannot take several joints"),
        (table(ETW[:1]), ["--method", "anova"], "two or more batches"),
        (table([[5, 5, 5, 5, 5, 6]]), [], "the lowest 5 values are all 5"),
        (table(ETW), ["--method", "weibul"], "did you mean 'weibull'"),
        (table(ETW), ["--column", "batch"], "cannot also hold the batches"),
    ],
)
def test_bad_input(tmp_path, text, options, cause):
    result = allowables(tmp_path, text, "--batch", "batch", *options)
    assert result.exit_code == 2
    assert cause in result.stderr
