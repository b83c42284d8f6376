/* The Ramberg-Osgood curves' own iterations: `ramberg_osgood_ratio` in lab/curves/ramberg_osgood.py, and
`NonlinearPly._normal_stress` in laws/ply.py. Each batch of points stops as soon as it has converged. */

#include "elementary.h"

#define BATCH 64
#define FOR_EACH_IN_BATCH INDEPENDENT for (int i = 0; i < size; i++)

/* p = (3/7) s^(n-1), where s (1 + p) = strain. */
KERNEL void ramberg_osgood_ratio(int64_t count, const double *strain, double n, double *ratio)
{
    for (int64_t first = 0; first < count; first += BATCH, strain += BATCH, ratio += BATCH) {
        const int size = smaller(BATCH, count - first);
        double target[BATCH], log_s[BATCH];
        FOR_EACH_IN_BATCH {
            target[i] = logarithm(at_least(strain[i], 1e-100));
            log_s[i] = at_most(target[i], (target[i] + log(7. / 3)) / n);
        }
        int64_t unsettled = 1;
        for (int iteration = 0; iteration < 50 && unsettled; iteration++) {
            unsettled = 0;
            _Pragma("omp simd reduction(+ : unsettled)") for (int i = 0; i < size; i++) {
                double p = 3. / 7 * exponential(at_least((n - 1) * log_s[i], -200));
                double step = (log_s[i] + logarithm(1 + p) - target[i]) * (1 + p) / (1 + n * p);
                log_s[i] -= step;
                ratio[i] = p * (1 - (n - 1) * step); /* With the last step, to first order. */
                unsettled += n * fabs(step) > 1e-6;
            }
        }
    }
}

/* One term of the compliance: S f(s), with f(s) = s [1 + (3/7) (|s| / sigma0)^(n - 1)] up to `limit`. */
typedef struct {
    double compliance, sigma0, n, limit;
} Term;

INLINE void add_term(Term term, int size, const double *stress, const double *log_stress, double *misfit, double *slope)
{
    if (isinf(term.sigma0)) {
        FOR_EACH_IN_BATCH misfit[i] -= term.compliance * stress[i], slope[i] = term.compliance;
        return;
    }
    const double log_limit = log(term.limit), log_sigma0 = log(term.sigma0);
    FOR_EACH_IN_BATCH {
        double within = at_least(at_most(stress[i], term.limit), -term.limit);
        double log_ratio = at_least(at_most(log_stress[i], log_limit) - log_sigma0, -200 / term.n);
        double plastic_ratio = 3. / 7 * exponential((term.n - 1) * log_ratio);
        slope[i] = term.compliance * (1 + term.n * plastic_ratio);
        misfit[i] -= term.compliance * within * (1 + plastic_ratio) + slope[i] * (stress[i] - within);
    }
}

/* `stress` (3, count) starts as a guess. `moduli` gets (3, 3, count). Returns 0 if any point does not converge. */
KERNEL int64_t ply_normal_stress(int64_t count, const Term terms[3][3], const double *strain, double *stress,
                                 double *moduli)
{
    for (int64_t first = 0; first < count; first += BATCH, strain += BATCH, stress += BATCH, moduli += BATCH) {
        const int size = smaller(BATCH, count - first);
        double misfit[3][BATCH], slopes[3][3][BATCH], log_stress[BATCH], last_step[3][BATCH] = {0}, last_error[BATCH];
        FOR_EACH_IN_BATCH last_error[i] = INFINITY;
        int64_t unsettled = 1;
        for (int iteration = 0; iteration < 200 && unsettled; iteration++) {
            for (int row = 0; row < 3; row++)
                memcpy(misfit[row], strain + row * count, size * sizeof(double));
            for (int k = 0; k < 3; k++) {
                FOR_EACH_IN_BATCH log_stress[i] = logarithm(at_least(fabs(stress[k * count + i]), 1e-200));
                for (int row = 0; row < 3; row++)
                    add_term(terms[row][k], size, stress + k * count, log_stress, misfit[row], slopes[row][k]);
            }
#define COFACTOR(r, c)                                                                                                 \
    (slopes[(r + 1) % 3][(c + 1) % 3][i] * slopes[(r + 2) % 3][(c + 2) % 3][i] -                                       \
     slopes[(r + 1) % 3][(c + 2) % 3][i] * slopes[(r + 2) % 3][(c + 1) % 3][i])
            unsettled = 0;
            _Pragma("omp simd reduction(+ : unsettled)") for (int i = 0; i < size; i++) {
                double determinant = 0, whole = 1e-100, error = 0;
                UNROLLED for (int k = 0; k < 3; k++) {
                    determinant += slopes[0][k][i] * COFACTOR(0, k);
                    whole += fabs(strain[k * count + i]), error += fabs(misfit[k][i]);
                }
                error /= whole;
                /* A step that made the error grow is halved. */
                const double scale = 1 / determinant, is_worse = error > at_least(last_error[i], 1e-9) ? 1 : 0;
                UNROLLED for (int row = 0; row < 3; row++) {
                    double step = 0;
                    UNROLLED for (int k = 0; k < 3; k++) {
                        moduli[(3 * row + k) * count + i] = COFACTOR(k, row) * scale;
                        step += COFACTOR(k, row) * scale * misfit[k][i];
                    }
                    const double half = last_step[row][i] / 2;
                    stress[row * count + i] += is_worse ? -half : step;
                    last_step[row][i] = is_worse ? half : step;
                }
                last_error[i] = is_worse ? last_error[i] : error;
                unsettled += last_error[i] > 1e-5; /* The step just taken squares this error. */
            }
        }
        if (unsettled)
            return 0;
    }
    return 1;
}
