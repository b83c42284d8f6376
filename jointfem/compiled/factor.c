/* K = L D U by the multifrontal method, straight from the elements' matrices and without exchanging rows.

A front is kept as its lower triangle, by columns. An unsymmetric one has a second `side`: the lower triangle of its
transpose. Eliminating pivot k, with d = F[k][k], is then the same on both sides:

    L[i][k] = F[i][k] / d,      F[i][j] -= L[i][k] d U[k][j],      with U[k][j] the other side's L[j][k]

A held unknown gets 1 / d = 0, which takes it out of the equations. */

#include "tree.h"

#define TILE 6   /* Columns that are updated together, in registers. */
#define PANEL 48 /* Pivots that are applied together, from the cache. */

/* One block's matrices: (axis of the row, axis of the column, pair of nodes, element), for each side. */
typedef struct {
    int64_t first_element;
    struct {
        int64_t address, strides[4];
    } side[2];
} Matrices;

typedef struct {
    const Tree *tree;
    const Matrices *blocks;
    const int *block_of;
    const char *held;
    int sides;
    double *factor;
} Problem;

typedef struct {
    const Problem *problem;
    const Front *front;
    int threads;
    char *memory;   /* NULL if it ran out. */
    double *matrix; /* The front, on a cache line's border within `memory`. */
    int64_t negative, singular;
} Factoring;

/* An odd number of cache lines, so that the columns do not crowd the same sets of the cache. */
INLINE int64_t height_of(const Front *front) { return padded(front->size) | LANES; }

INLINE int64_t side_length(const Front *front) { return height_of(front) * (front->size + TILE); }

INLINE void add_element(const Problem *problem, int element, double *matrix, int64_t height, int64_t side_length,
                        const int components, const int sides)
{
    const Tree *tree = problem->tree;
    const Matrices *block = problem->blocks + problem->block_of[element];
    const int *rows = tree->rows + tree->starts[element];
    int nodes = tree->starts[element + 1] - tree->starts[element];
    for (int side = 0; side < sides; side++) {
        const int64_t *strides = block->side[side].strides;
        const double *pair = (const double *)(intptr_t)block->side[side].address;
        pair += (element - block->first_element) * strides[3];
        for (int a = 0; a < nodes; a++)
            for (int b = 0; b <= a; b++, pair += strides[2]) {
                int is_above = rows[a] < rows[b]; /* It then belongs to the transpose. */
                int64_t down = is_above ? height : 1, across = is_above ? 1 : height;
                double *place = matrix + (side ^ is_above) % sides * side_length + rows[a] * down + rows[b] * across;
                for (int i = 0; i < components; i++)
                    for (int k = 0; k < components; k++)
                        place[i * down + k * across] += pair[i * strides[0] + k * strides[1]];
            }
    }
}

/* Add what is left of a child's front to its parent's. */
INLINE void extend_add(const Front *child, const double *from, double *to, int64_t height, const int components)
{
    const int *rows = child->in_parent, shared = child->size - child->pivots;
    from += child->pivots * (height_of(child) + 1);
    for (int j = 0; j < shared; j += components)
        for (int i = j; i < shared; i += components)
            for (int k = 0; k < components; k++) {
                double *restrict target = to + (rows[j] + k) * height + rows[i];
                const double *restrict source = from + (j + k) * height_of(child) + i;
                INDEPENDENT for (int axis = 0; axis < components; axis++) target[axis] += source[axis];
            }
}

/* Columns j to j + TILE of `own` -= L d U over the pivots from `first` up to `last`. */
INLINE void update_tile(double *own, const double *other, int64_t height, int rows, int j, int first, int last)
{
    double dU[PANEL][TILE];
    for (int k = first; k < last; k++)
        UNROLLED for (int c = 0; c < TILE; c++) dU[k - first][c] = own[k * height + k] * other[k * height + j + c];
    for (int i = top_of(j); i < rows; i += LANES) {
        Lanes sums[TILE];
        UNROLLED for (int c = 0; c < TILE; c++) sums[c] = *(Lanes *)(own + (j + c) * height + i);
        for (int k = first; k < last; k++) {
            Lanes L = *(Lanes *)(own + k * height + i);
            UNROLLED for (int c = 0; c < TILE; c++) sums[c] -= L * dU[k - first][c];
        }
        UNROLLED for (int c = 0; c < TILE; c++) *(Lanes *)(own + (j + c) * height + i) = sums[c];
    }
}

/* Eliminate pivot k from the later columns of its own tile, up to `stop`, and keep its column of the factor.

The column that is kept has zeros down to the diagonal. In the front, the diagonal keeps d. */
INLINE void eliminate(Factoring *job, int k, int stop, double *kept, const int sides)
{
    const Problem *problem = job->problem;
    const Front *front = job->front;
    const int64_t height = height_of(front), length = side_length(front), rows = padded(front->size), top = top_of(k);
    const int64_t unknown = problem->tree->unknowns[front->first_pivot + k];
    double pivot = job->matrix[k * height + k], inverse = 0.0, dU[2][TILE];
    if (!problem->held[unknown]) {
        inverse = 1 / pivot;
        job->negative += pivot < 0;
        job->singular += !(isfinite(pivot) && isfinite(inverse));
    }
    problem->factor[sides * problem->tree->entries + front->first_pivot + k] = inverse;
    for (int side = 0; side < sides; side++)
        for (int j = k + 1; j < stop; j++)
            dU[side][j - k] = job->matrix[(sides - 1 - side) * length + k * height + j];
    typedef int64_t Mask __attribute__((vector_size(sizeof(Lanes))));
    const Mask below = (Mask)((Lanes){0, 1, 2, 3, 4, 5, 6, 7} > (double)(k - top));
    for (int side = 0; side < sides; side++) {
        double *own = job->matrix + side * length, *column = own + k * height;
        for (int i = top; i < rows; i += LANES) {
            Lanes L = *(Lanes *)(column + i) * inverse;
            if (i == top)
                L = (Lanes)((Mask)L & below);
            *(Lanes *)(column + i) = *(Lanes *)(kept + side * problem->tree->entries + i - top) = L;
            for (int j = k + 1; j < stop; j++)
                *(Lanes *)(own + j * height + i) -= L * dU[side][j - k];
        }
        column[k] = pivot;
    }
}

INLINE void factor_matrix(Factoring *job, const int sides)
{
    const Front *front = job->front;
    const int64_t height = height_of(front), length = side_length(front), rows = padded(front->size);
    double *kept = job->problem->factor + front->offset;
    for (int first = 0; first < front->pivots; first += PANEL) {
        int last = smaller(first + PANEL, front->pivots);
        for (int j = first; j < front->size; j += TILE) {
            for (int side = 0; side < sides && j > first; side++)
                update_tile(job->matrix + side * length, job->matrix + (sides - 1 - side) * length, height, rows, j,
                            first, smaller(j, last));
            for (int k = j; k < smaller(j + TILE, last); k++) {
                eliminate(job, k, smaller(j + TILE, front->size), kept, sides);
                kept += rows - top_of(k);
            }
        }
    }
}

INLINE void assemble(Factoring *job, const Factoring *children, const int components, const int sides)
{
    const Front *front = job->front;
    const int64_t height = height_of(front), length = side_length(front);
    /* Only the lower triangle counts, but whole tiles and lanes about its diagonal are worked on. */
    for (int side = 0; side < sides; side++)
        for (int j = 0; j < front->size + TILE; j++) {
            int top = j < LANES ? 0 : top_of(j - TILE);
            memset(job->matrix + side * length + j * height + top, 0, (height - top) * sizeof(double));
        }
    for (int64_t e = front->first; e < front->last && !front->child[0]; e++)
        add_element(job->problem, job->problem->tree->elements[e], job->matrix, height, length, components, sides);
    for (int i = 0; i < 2 && front->child[i]; i++)
        for (int side = 0; side < sides; side++)
            extend_add(front->child[i], children[i].matrix + side * side_length(front->child[i]),
                       job->matrix + side * length, height, components);
}

/* With constants for the common cases, the compiler unrolls the loops over axes and sides. */
KERNEL void assemble_and_eliminate(Factoring *job, const Factoring *children)
{
    int components = job->problem->tree->components, sides = job->problem->sides;
    if (components == 2 && sides == 1)
        assemble(job, children, 2, 1);
    else if (components == 2)
        assemble(job, children, 2, 2);
    else
        assemble(job, children, components, sides);
    if (sides == 1)
        factor_matrix(job, 1);
    else
        factor_matrix(job, 2);
}

static void *factor_front(void *argument)
{
    Factoring *job = argument, children[2] = {0};
    const Front *front = job->front;
    if (front->child[0]) {
        for (int i = 0; i < 2; i++)
            children[i] = (Factoring){job->problem, front->child[i], .threads = (job->threads + i) / 2};
        do_both(factor_front, children, children + 1, job->threads > 1);
    }
    if (!front->child[0] || (children[0].memory && children[1].memory))
        job->memory = malloc(job->problem->sides * side_length(front) * sizeof(double) + sizeof(Lanes));
    if (job->memory) {
        job->matrix = (double *)(job->memory + sizeof(Lanes) - (uintptr_t)job->memory % sizeof(Lanes));
        job->negative = children[0].negative + children[1].negative;
        job->singular = children[0].singular + children[1].singular;
        assemble_and_eliminate(job, children);
    }
    free(children[0].memory), free(children[1].memory);
    return NULL;
}

/* `factor` gets each side's columns, and then 1 / d. Returns the number of negative pivots; or -1 if a pivot is zero
or not finite, and -2 if memory runs out. */
int64_t factor_tree(const Tree *tree, const Matrices *blocks, const int *block_of, const char *held, int64_t sides,
                    double *factor, int64_t threads)
{
    Problem problem = {tree, blocks, block_of, held, sides, factor};
    Factoring root = {&problem, tree->root, .threads = threads};
    factor_front(&root);
    int64_t outcome = !root.memory ? -2 : root.singular ? -1 : root.negative;
    free(root.memory);
    return outcome;
}
