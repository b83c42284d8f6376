/* K u = f on the factor of `factor.c`: L y = f from the leaves up, and then U u = y / d from the root down. */

#include "tree.h"

#define AHEAD 1024 /* Numbers. */

typedef struct {
    const Tree *tree;
    const double *L, *U, *inverse_pivots, *forces;
    double *halfway, *answer; /* y / d in the order of elimination, and u. */
} Problem;

/* `vector` has a row for each of the front's, and then room for those of the fronts below it. */
typedef struct {
    const Problem *problem;
    const Front *front;
    double *vector;
    int threads, failed;
} Sweep;

KERNEL void forward_in_front(const Problem *problem, const Front *front, double *y)
{
    const double *column = problem->L + front->offset;
    const int64_t *unknowns = problem->tree->unknowns + front->first_pivot, rows = padded(front->size);
    for (int k = 0; k < front->pivots; k++) {
        double y_k = y[k] + problem->forces[unknowns[k]];
        problem->halfway[front->first_pivot + k] = y_k * problem->inverse_pivots[front->first_pivot + k];
        for (int i = top_of(k); i < rows; i += LANES, column += LANES)
            *(Lanes *)(y + i) -= *(const Lanes *)column * y_k;
    }
}

KERNEL void backward_in_front(const Problem *problem, const Front *front, double *u)
{
    const double *column = problem->U + front->offset;
    const int64_t *unknowns = problem->tree->unknowns + front->first_pivot, rows = padded(front->size);
    for (int k = 0; k < front->pivots; k++)
        column += rows - top_of(k);
    /* A group of LANES pivots first takes all the rows below it, whose sums do not wait for each other. */
    for (int last = front->pivots; last > 0; last = top_of(last - 1)) {
        const int top = top_of(last - 1), height = rows - top;
        column -= (last - top) * height;
        /* The processor does not foresee a walk that goes backwards in jumps. */
        for (int i = 0; i < (last - top) * height; i += LANES)
            __builtin_prefetch(column + i - AHEAD);
        double rest[LANES];
        for (int k = last - 1; k >= top; k--) {
            Lanes sums = {0};
            for (int i = height - LANES; i >= 0; i -= LANES)
                sums += *(const Lanes *)(column + (k - top) * height + i) * *(Lanes *)(u + top + i);
            double sum = ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
            rest[k - top] = problem->halfway[front->first_pivot + k] - sum;
        }
        for (int k = last - 1; k >= top; k--) {
            for (int i = last - 1; i > k; i--)
                rest[k - top] -= column[(k - top) * height + i - top] * u[i];
            problem->answer[unknowns[k]] = u[k] = rest[k - top];
        }
    }
}

/* The sweep of one child. If both are to go at once, the first gets memory of its own. */
static Sweep sweep_of(const Sweep *job, int child)
{
    const Front *front = job->front->child[child];
    Sweep below = {job->problem, front, job->vector + padded(job->front->size), (job->threads + child) / 2, 0};
    if (job->threads > 1 && child == 0)
        below.vector = malloc(front->workspace * sizeof(double) + 1);
    return below;
}

static void add_to_parent(const Sweep *child, double *y)
{
    const Front *front = child->front;
    for (int i = front->pivots; i < front->size; i++)
        y[front->in_parent[i - front->pivots]] += child->vector[i];
}

static void take_from_parent(const Sweep *child, const double *u)
{
    const Front *front = child->front;
    memset(child->vector, 0, padded(front->size) * sizeof(double));
    for (int i = front->pivots; i < front->size; i++)
        child->vector[i] = u[front->in_parent[i - front->pivots]];
}

static void *forward(void *argument)
{
    Sweep *job = argument;
    memset(job->vector, 0, padded(job->front->size) * sizeof(double));
    if (job->front->child[0]) {
        Sweep below[] = {sweep_of(job, 0), sweep_of(job, 1)};
        if ((job->failed = !below[0].vector))
            return NULL;
        if (job->threads > 1)
            do_both(forward, below, below + 1, 1);
        for (int i = 0; i < 2; i++) {
            if (job->threads <= 1)
                forward(below + i);
            add_to_parent(below + i, job->vector);
        }
        if (job->threads > 1)
            free(below[0].vector);
        job->failed = below[0].failed || below[1].failed;
    }
    forward_in_front(job->problem, job->front, job->vector);
    return NULL;
}

static void *backward(void *argument)
{
    Sweep *job = argument;
    backward_in_front(job->problem, job->front, job->vector);
    if (job->front->child[0]) {
        Sweep below[] = {sweep_of(job, 0), sweep_of(job, 1)};
        if ((job->failed = !below[0].vector))
            return NULL;
        for (int i = 1; i >= 0; i--) {
            take_from_parent(below + i, job->vector);
            if (job->threads <= 1)
                backward(below + i);
        }
        if (job->threads > 1) {
            do_both(backward, below, below + 1, 1);
            free(below[0].vector);
        }
        job->failed = below[0].failed || below[1].failed;
    }
    return NULL;
}

/* Unknowns of no element keep their value in `answer`. Returns 0, or -2 if memory runs out. */
int64_t solve_tree(const Tree *tree, int64_t sides, const double *factor, const double *forces, double *answer,
                   int64_t threads)
{
    const Front *root = tree->root;
    double *memory = malloc((root->workspace + root->first_pivot + root->pivots) * sizeof(double));
    if (!memory)
        return -2;
    const double *U = factor + (sides - 1) * tree->entries;
    Problem problem = {tree, factor, U, U + tree->entries, forces, memory + root->workspace, answer};
    Sweep job = {&problem, root, memory, threads, 0};
    forward(&job);
    memset(memory, 0, padded(root->size) * sizeof(double));
    if (!job.failed)
        backward(&job);
    free(memory);
    return job.failed ? -2 : 0;
}
