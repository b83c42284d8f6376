/* The in-plane part of `Hencky` in solver/kinematics.py, which has the equations and the same names.

Arrays have a row of `count` numbers for each component. `ratio` has the rows g, g' and g''. */

#include <complex.h>

#include "common.h"

enum { XX, YY, ZZ, XY };
#define ROW(array, row) (array)[(row) * count + point]
#define FOR_EACH_POINT INDEPENDENT for (int64_t point = 0; point < count; point++)
#define SERIES_LIMIT 1e-3

/* C's own product guards against infinities, which keeps a loop from being vectorised. */
typedef double complex Complex;
#define COMPLEX(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))
INLINE double dot(Complex a, Complex b) { return creal(a) * creal(b) + cimag(a) * cimag(b); }
INLINE Complex times(Complex a, Complex b)
{
    return COMPLEX(creal(a) * creal(b) - cimag(a) * cimag(b), creal(a) * cimag(b) + cimag(a) * creal(b));
}

#define DEFORMATION                                                                                                    \
    const double ux = ROW(gradient, 0), uy = ROW(gradient, 1), vx = ROW(gradient, 2), vy = ROW(gradient, 3);           \
    const double dilatation = ux + vy + ux * vy - uy * vx;                                                             \
    const Complex p = COMPLEX(1 + (ux + vy) / 2, (vx - uy) / 2), q = COMPLEX((ux - vy) / 2, (vx + uy) / 2);            \
    const Complex over_p = conj(p) * (1 / dot(p, p)), w = times(q, over_p)

#define STRESS_TERMS                                                                                                   \
    const double g = ROW(ratio, 0), g1 = ROW(ratio, 1), over_J = 1 / (1 + dilatation);                                 \
    const Complex t = COMPLEX((ROW(stress, XX) - ROW(stress, YY)) / 2, ROW(stress, XY));                               \
    const Complex k = times(g * t + 2 * g1 * dot(t, w) * w, conj(over_p));                                             \
    const double m = (ROW(stress, XX) + ROW(stress, YY)) / 2 * over_J

INLINE void as_rows(Complex on_p, Complex on_q, double *first_row, int64_t spacing)
{
    first_row[0] = creal(on_p) + creal(on_q);
    first_row[spacing] = cimag(on_q) - cimag(on_p);
    first_row[2 * spacing] = cimag(on_q) + cimag(on_p);
    first_row[3 * spacing] = creal(on_p) - creal(on_q);
}

/* J - 1, and s = |w|^2. Their logarithms are left to NumPy, which has them vectorised. */
KERNEL void hencky_invariants(int64_t count, const double *gradient, double *invariants)
{
    FOR_EACH_POINT {
        DEFORMATION;
        ROW(invariants, 0) = dilatation;
        ROW(invariants, 1) = dot(w, w);
    }
}

/* `logarithms` has ln J, and atanh |w|. */
KERNEL void hencky_strain(int64_t count, const double *gradient, const double *logarithms, double *ratio,
                          double *strain)
{
    FOR_EACH_POINT {
        DEFORMATION;
        const double s = dot(w, w), over_2s = 1 / (2 * s), over_rest = 1 / (1 - s);
        const double far_g = ROW(logarithms, 1) / sqrt(s), far_g1 = (over_rest - far_g) * over_2s;
        const double far_g2 = (over_rest * over_rest - 3 * far_g1) * over_2s;
        const double g = s > SERIES_LIMIT ? far_g : 1 + s * (1. / 3 + s * (1. / 5 + s * (1. / 7)));
        ROW(ratio, 0) = g;
        ROW(ratio, 1) = s > SERIES_LIMIT ? far_g1 : 1. / 3 + s * (2. / 5 + s * (3. / 7 + s * (4. / 9)));
        ROW(ratio, 2) = s > SERIES_LIMIT ? far_g2 : 2. / 5 + s * (6. / 7 + s * (4. / 3));
        ROW(strain, XX) = ROW(logarithms, 0) / 2 + g * creal(w);
        ROW(strain, YY) = ROW(logarithms, 0) / 2 - g * creal(w);
        ROW(strain, XY) = 2 * g * cimag(w);
        (void)dilatation;
    }
}

KERNEL void hencky_conjugate(int64_t count, const double *gradient, const double *ratio, const double *stress,
                             double *conjugate)
{
    FOR_EACH_POINT {
        DEFORMATION;
        STRESS_TERMS;
        as_rows(m * p - times(k, conj(w)), k - m * q, &ROW(conjugate, 0), count);
    }
}

/* `material` is the law's tangent among XX, YY and XY. */
KERNEL void hencky_moduli(int64_t count, const double *gradient, const double *ratio, const double *stress,
                          const double *material, double *moduli)
{
    const Complex unit_dp[] = {COMPLEX(0.5, 0), COMPLEX(0, -0.5), COMPLEX(0, 0.5), COMPLEX(0.5, 0)};
    const Complex unit_dq[] = {COMPLEX(0.5, 0), COMPLEX(0, 0.5), COMPLEX(0, 0.5), COMPLEX(-0.5, 0)};
    for (int column = 0; column < 4; column++) {
        const Complex dp = unit_dp[column], dq = unit_dq[column];
        FOR_EACH_POINT {
            DEFORMATION;
            STRESS_TERMS;
            const double g2 = ROW(ratio, 2);
            const Complex dw = times(dq - times(w, dp), over_p);
            const double ds = 2 * dot(w, dw);
            const Complex d_deviator = g * dw + (g1 * ds) * w;
            const double d_half_trace = (dot(p, dp) - dot(q, dq)) * over_J;
#define D_STRESS(i)                                                                                                    \
    (ROW(material, 3 * i) * (d_half_trace + creal(d_deviator)) +                                                       \
     ROW(material, 3 * i + 1) * (d_half_trace - creal(d_deviator)) + ROW(material, 3 * i + 2) * 2 * cimag(d_deviator))
            const double d_xx = D_STRESS(0), d_yy = D_STRESS(1), d_xy = D_STRESS(2);
            const Complex dt = COMPLEX((d_xx - d_yy) / 2, d_xy);
            const double t_dot_w = dot(t, w), d_t_dot_w = dot(dt, w) + dot(t, dw);
            const Complex dh =
                g * dt + (g1 * ds) * t + 2 * (g2 * ds * t_dot_w + g1 * d_t_dot_w) * w + 2 * g1 * t_dot_w * dw;
            const Complex dk = times(dh - times(k, conj(dp)), conj(over_p));
            const double dm = (d_xx + d_yy) / 2 * over_J - 2 * m * d_half_trace;
            const Complex on_p = dm * p + m * dp - times(dk, conj(w)) - times(k, conj(dw));
            as_rows(on_p, dk - dm * q - m * dq, &ROW(moduli, column), 4 * count);
        }
    }
}
