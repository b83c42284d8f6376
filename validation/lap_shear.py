"""The lap-shear strengths on a film's data sheet, from the shear curve on the same sheet. Units are N, mm and MPa."""

from harness import Section, markdown_table, run_alone
from tested import mean_error, strength_checks

import jointfem as jf

OVERLAP, FREE_LENGTH, SHEET = 12.7, 63.5, 1.6  # ASTM D1002.
MEASURED = {0.20: 36.8, 0.32: 40.3}  # The film's nominal thickness, and the mean shear stress at failure at 24 °C.
TEXT = """
Two weights of FM 300K film bond clad 2024-T3 sheet, 1.6 mm thick, in ASTM D1002 single laps. Each is predicted by plain
`strength` with the built-in materials. **Nothing is fitted.** The mean absolute error is {error:.0%}.

These inputs are assumed, and were fixed before either joint was solved, as were the assumed constants of the film's
cohesive law. The overlap and free length are the standard's. The bond is as thick as the uncured film, and has no
fillet and no cure stress. The metal has the built-in minimum strength of bare 2024-T3. The data sheet's other
temperatures are left out, as they are not those of its shear curves.

{table}

The last column is the error with fracture left out. **The film's shear strain alone overrates these laps**, as it knows
nothing of peel. `FM 73` has no cohesive law, and is judged in that way.
"""


def predicted(bondline):
    sheet = {"material": "2024-T3", "thickness": SHEET}
    case = jf.Case(
        units="mm-N-MPa",
        joint=jf.SingleLap(overlap=OVERLAP, free_length=FREE_LENGTH),
        adherend1=sheet,
        adherend2=sheet,
        adhesive={"material": "FM 300K", "thickness": bondline},
    )
    return jf.strength(case)


def validate(figures):
    rows, ratios, loads = [], [], []
    for bondline, measured in MEASURED.items():
        result = predicted(bondline)
        strength = result.failure_load / OVERLAP
        ratios.append(strength / measured)
        loads.append((measured * OVERLAP, result.failure_load))
        by_strain = result.mode_loads["adhesive-shear-strain"] / OVERLAP / measured
        errors = f"{ratios[-1] - 1:+.0%}", result.failure_mode, f"{by_strain - 1:+.0%}"
        rows.append((f"{bondline:.2f}", measured, f"{strength:.1f}", *errors))
    table = markdown_table(["Film (mm)", "Measured (MPa)", "Predicted", "Error", "Criterion", "By strain alone"], rows)
    source = "Solvay's FM 300 data sheet, Table 4, as quoted by MaterialTwinWeb and transcribed by a language model"
    text = TEXT.format(error=mean_error(ratios), table=table)
    return Section("Measured lap-shear coupons", "tests", source, strength_checks(ratios), text, loads=loads)


if __name__ == "__main__":
    run_alone(validate)
