/* The three operations of `Isoparametric` in solver/elements.py, for at least LANES 6-node triangles.

Arrays are as there, with the elements along the last axis, and LANES elements are worked on at once. */

#include "common.h"

enum { NODES = 6, POINTS = 3, PAIRS = 21 };

typedef double Derivatives[2][POINTS][NODES]; /* Of the shape functions, by the reference coordinates. */

/* The last group overlaps the one before it, so that it is full. */
#define FOR_EACH_GROUP(e) for (int64_t next = 0, e = 0; next < count; next += LANES, e = smaller(next, count - LANES))
#define AT(array, row) (*(Lanes *)((array) + (row) * count + e))

/* du_i/dx_j = (du_i/dr_a) (dr_a/dx_j) */
KERNEL void triangle_gradient(int64_t count, const Derivatives dN, const double *inverse_jacobian, const int64_t *nodes,
                              int64_t components, int64_t node_count, const double *displacement, double *gradient)
{
    FOR_EACH_GROUP(e)
    for (int i = 0; i < components; i++) {
        Lanes u[NODES];
        for (int n = 0; n < NODES; n++)
            UNROLLED for (int lane = 0; lane < LANES; lane++) u[n][lane] =
                displacement[i * node_count + nodes[n * count + e + lane]];
        for (int g = 0; g < POINTS; g++) {
            Lanes by_r = {0}, by_s = {0};
            for (int n = 0; n < NODES; n++)
                by_r += dN[0][g][n] * u[n], by_s += dN[1][g][n] * u[n];
            for (int j = 0; j < 2; j++)
                AT(gradient, (2 * i + j) * POINTS + g) =
                    by_r * AT(inverse_jacobian, j * POINTS + g) + by_s * AT(inverse_jacobian, (2 + j) * POINTS + g);
        }
    }
}

/* f_in = sum over the points of weight s_ij dN_n/dx_j */
KERNEL void triangle_forces(int64_t count, const Derivatives dN, const double *inverse_jacobian, const double *weights,
                            int64_t components, const double *conjugate, double *forces)
{
    FOR_EACH_GROUP(e)
    for (int i = 0; i < components; i++) {
        Lanes sums[NODES] = {0};
        for (int g = 0; g < POINTS; g++)
            for (int a = 0; a < 2; a++) {
                Lanes in_reference = {0};
                for (int j = 0; j < 2; j++)
                    in_reference +=
                        AT(conjugate, (2 * i + j) * POINTS + g) * AT(inverse_jacobian, (2 * a + j) * POINTS + g);
                for (int n = 0; n < NODES; n++)
                    sums[n] += dN[a][g][n] * (AT(weights, g) * in_reference);
            }
        for (int n = 0; n < NODES; n++)
            AT(forces, i * NODES + n) = sums[n];
    }
}

/* K_im,kn = sum over the points of weight dN_m/dx_j D_ijkl dN_n/dx_l, and a_im b_kn + b_im a_kn for each coupling. */
KERNEL void triangle_stiffness(int64_t count, const Derivatives dN, const double *inverse_jacobian,
                               const double *weights, int64_t components, const double *moduli, int64_t is_uniform,
                               int64_t coupling_count, const double *couplings, double *stiffness)
{
    FOR_EACH_GROUP(e) {
        Lanes slopes[NODES][POINTS][2];
        for (int n = 0; n < NODES; n++)
            for (int g = 0; g < POINTS; g++)
                for (int j = 0; j < 2; j++)
                    slopes[n][g][j] = dN[0][g][n] * AT(inverse_jacobian, j * POINTS + g) +
                                      dN[1][g][n] * AT(inverse_jacobian, (2 + j) * POINTS + g);
        for (int i = 0; i < components; i++)
            for (int k = 0; k < components; k++) {
                Lanes stresses[NODES][POINTS][2];
                for (int g = 0; g < POINTS; g++)
                    for (int j = 0; j < 2; j++) {
                        Lanes D[2];
                        for (int l = 0; l < 2; l++) {
                            int64_t entry = (2 * i + j) * 2 * components + 2 * k + l;
                            D[l] = is_uniform ? AT(weights, g) * moduli[entry]
                                              : AT(weights, g) * AT(moduli, entry * POINTS + g);
                        }
                        for (int n = 0; n < NODES; n++)
                            stresses[n][g][j] = D[0] * slopes[n][g][0] + D[1] * slopes[n][g][1];
                    }
                for (int m = 0, pair = (i * components + k) * PAIRS; m < NODES; m++)
                    for (int n = 0; n <= m; n++, pair++) {
                        Lanes sum = {0};
                        for (int g = 0; g < POINTS; g++)
                            sum += slopes[m][g][0] * stresses[n][g][0] + slopes[m][g][1] * stresses[n][g][1];
                        for (int a = 0; a < 2 * coupling_count; a++) /* Its partner b is a ^ 1. */
                            sum += AT(couplings, (a * components + i) * NODES + m) *
                                   AT(couplings, ((a ^ 1) * components + k) * NODES + n);
                        AT(stiffness, pair) = sum;
                    }
            }
    }
}
