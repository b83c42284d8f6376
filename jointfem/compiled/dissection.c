/* The assembly tree, by nested dissection (George 1973): cut the elements in two where fewest nodes join the halves,
and do the same to each half. A node is eliminated in the smallest patch that holds all of its elements. */

#include "tree.h"

#define LEAF 8             /* The most elements in a patch that is not cut. */
#define LEAST_SHARE 0.2    /* Of a patch, on either side of a cut. */
#define EVEN_SHARE 0.44    /* The same for the first cuts, whose halves go to different threads. */
#define EVEN_CUTS 2
#define CORNERS 3          /* So many nodes stand for an element when cuts are compared. */

typedef struct {
    Front *front;
    int64_t count, node_count; /* Of the whole mesh. */
    const int *corners;
    int directions, *sorted;   /* For each direction, the elements in order along it. */
    int *spare, *degree, *seen;
    char *is_beyond;
    int depth, threads, failed;
} Cutting;

/* The cut along one direction with the least joining nodes / (elements before * after), if it beats `best`. */
static int64_t better_cut(Cutting *job, const int *elements, int64_t count, double *best)
{
    int64_t least = (job->depth < EVEN_CUTS ? EVEN_SHARE : LEAST_SHARE) * count, cut = 0;
    int joining = 0, *degree = job->degree, *seen = job->seen;
    for (int64_t before = 1; before <= count; before++) {
        const int *corners = job->corners + CORNERS * (int64_t)elements[before - 1];
        for (int i = 0; i < CORNERS; i++) {
            int met = seen[corners[i]] + 1, is_done = met == degree[corners[i]];
            joining += (met == 1) - is_done;
            seen[corners[i]] = is_done ? 0 : met;
        }
        double balance = (double)before * (count - before);
        if (joining < *best * balance && before >= least && count - before >= least)
            *best = joining / balance, cut = before;
    }
    return cut;
}

/* Choose a cut, and put the elements before it first in every direction's order. Returns their number. */
static int64_t cut_in_two(Cutting *job)
{
    int64_t first = job->front->first, count = job->front->last - first, cut = count / 2;
    const int *chosen = job->sorted + first;
    double best = 1e30;
    for (int64_t e = 0; e < count; e++)
        for (int i = 0; i < CORNERS; i++)
            job->degree[job->corners[CORNERS * (int64_t)chosen[e] + i]]++;
    for (int direction = 0; direction < job->directions; direction++) {
        const int *elements = job->sorted + direction * job->count + first;
        int64_t found = better_cut(job, elements, count, &best);
        if (found)
            cut = found, chosen = elements;
    }
    for (int64_t e = 0; e < count; e++) {
        job->is_beyond[chosen[e]] = e >= cut;
        for (int i = 0; i < CORNERS; i++)
            job->degree[job->corners[CORNERS * (int64_t)chosen[e] + i]] = 0;
    }
    for (int direction = 0; direction < job->directions; direction++) {
        int *elements = job->sorted + direction * job->count + first, *spare = job->spare + first;
        if (elements == chosen)
            continue;
        int64_t before = 0, beyond = cut;
        for (int64_t e = 0; e < count; e++) {
            int is_beyond = job->is_beyond[elements[e]];
            spare[is_beyond ? beyond : before] = elements[e];
            beyond += is_beyond, before += !is_beyond;
        }
        memcpy(elements, spare, count * sizeof(int));
    }
    return cut;
}

static void *dissect(void *argument)
{
    Cutting *job = argument;
    Front *front = job->front;
    if (front->last - front->first <= LEAF)
        return NULL;
    int *tallies = NULL; /* Each thread needs its own. */
    if (!job->degree) {
        tallies = job->degree = calloc(2 * job->node_count, sizeof(int));
        job->seen = tallies + job->node_count;
    }
    Front *children = job->degree ? calloc(2, sizeof(Front)) : NULL;
    if (children) {
        int64_t ends[] = {front->first, front->first + cut_in_two(job), front->last};
        Cutting halves[] = {*job, *job};
        for (int i = 0; i < 2; i++) {
            children[i] = (Front){.parent = front, .first = ends[i], .last = ends[i + 1]};
            halves[i].front = front->child[i] = children + i;
            halves[i].threads = (job->threads + i) / 2;
            halves[i].depth++;
        }
        if (job->threads > 1)
            halves[0].degree = NULL;
        do_both(dissect, halves, halves + 1, job->threads > 1);
        job->failed = halves[0].failed || halves[1].failed;
    }
    job->failed |= !children;
    free(tallies);
    return NULL;
}

/* ---- Numbering: from the patches to the rows of their fronts. ---- */

typedef struct {
    Tree *tree;
    const int64_t *nodes;
    int *first_use, *last_use; /* Of each node, in the tree's order of elements. */
    Front **owner;
    int *rank, *row;           /* Of each node in the order of elimination; of each rank in the front at hand. */
    int64_t eliminated;
} Numbering;

/* Until `number_rows`, `pivots` and `first_pivot` count nodes. */
static void find_owners(Numbering *job, Front *front)
{
    const Tree *tree = job->tree;
    for (int i = 0; i < 2 && front->child[i]; i++)
        find_owners(job, front->child[i]);
    for (int64_t e = front->first; e < front->last && !front->child[0]; e++)
        for (int64_t i = tree->starts[tree->elements[e]]; i < tree->starts[tree->elements[e] + 1]; i++) {
            int64_t node = job->nodes[i];
            if (job->last_use[node] != e || job->owner[node])
                continue;
            Front *owner = front;
            while (owner->first > job->first_use[node])
                owner = owner->parent;
            job->owner[node] = owner;
            job->rank[node] = owner->pivots++;
        }
    front->first_pivot = job->eliminated;
    job->eliminated += front->pivots;
}

/* Put `rank` into a rising list, unless it is there. */
static int inserted(int *ranks, int count, int rank)
{
    int place = count;
    while (place && ranks[place - 1] > rank)
        place--;
    if (place && ranks[place - 1] == rank)
        return count;
    for (int i = count; i > place; i--)
        ranks[i] = ranks[i - 1];
    ranks[place] = rank;
    return count + 1;
}

static int *leaf_ranks(Numbering *job, const Front *leaf, int *count)
{
    const Tree *tree = job->tree;
    const int *elements = tree->elements;
    int64_t most = 0;
    for (int64_t e = leaf->first; e < leaf->last; e++)
        most += tree->starts[elements[e] + 1] - tree->starts[elements[e]];
    int *ranks = malloc(most * sizeof(int));
    if (!ranks)
        return NULL;
    for (int64_t e = leaf->first; e < leaf->last; e++)
        for (int64_t i = tree->starts[elements[e]]; i < tree->starts[elements[e] + 1]; i++)
            *count = inserted(ranks, *count, job->rank[job->nodes[i]]);
    for (int i = 0; i < *count; i++)
        job->row[ranks[i]] = i * tree->components;
    for (int64_t e = leaf->first; e < leaf->last; e++)
        for (int64_t i = tree->starts[elements[e]]; i < tree->starts[elements[e] + 1]; i++)
            tree->rows[i] = job->row[job->rank[job->nodes[i]]];
    return ranks;
}

static int *number_rows(Numbering *job, Front *front);

/* The nodes that the two children share with the rest, merged in order. */
static int *merged_ranks(Numbering *job, const Front *front, int *count)
{
    int components = job->tree->components, *below[2], next[2], end[2];
    for (int i = 0; i < 2; i++) {
        below[i] = number_rows(job, front->child[i]);
        next[i] = front->child[i]->pivots / components, end[i] = front->child[i]->size / components;
    }
    int *ranks = below[0] && below[1] ? malloc((end[0] + end[1]) * sizeof(int) + 1) : NULL;
    while (ranks && (next[0] < end[0] || next[1] < end[1])) {
        int heads[2];
        for (int i = 0; i < 2; i++)
            heads[i] = next[i] < end[i] ? below[i][next[i]] : INT32_MAX;
        int rank = ranks[*count] = smaller(heads[0], heads[1]);
        for (int i = 0; i < 2; i++)
            if (heads[i] == rank) {
                int *rows = front->child[i]->in_parent + next[i]++ * components - front->child[i]->pivots;
                for (int axis = 0; axis < components; axis++)
                    rows[axis] = *count * components + axis;
            }
        ++*count;
    }
    free(below[0]), free(below[1]);
    return ranks;
}

/* Size a front and those below it. Returns the ranks of its nodes, rising, or NULL if memory runs out. */
static int *number_rows(Numbering *job, Front *front)
{
    Tree *tree = job->tree;
    int count = 0, *ranks = front->child[0] ? merged_ranks(job, front, &count) : leaf_ranks(job, front, &count);
    if (!ranks)
        return NULL;
    front->size = count * tree->components;
    front->pivots *= tree->components, front->first_pivot *= tree->components;
    front->offset = tree->entries;
    for (int k = 0; k < front->pivots; k++)
        tree->entries += padded(front->size) - top_of(k);
    for (int i = 0; i < 2 && front->child[i]; i++)
        if (front->child[i]->workspace > front->workspace)
            front->workspace = front->child[i]->workspace;
    front->workspace += padded(front->size);
    front->in_parent = malloc((front->size - front->pivots) * sizeof(int) + 1);
    if (front->in_parent)
        return ranks;
    free(ranks);
    return NULL;
}

static int number(Tree *tree, const int64_t *nodes, int64_t count, int64_t node_count)
{
    int *lists = calloc(4 * node_count, sizeof(int)), *ranks = NULL;
    Front **owner = calloc(node_count, sizeof(Front *));
    Numbering job = {tree, nodes, lists, lists + node_count, owner, lists + 2 * node_count, lists + 3 * node_count, 0};
    if (lists && owner) {
        memset(job.last_use, -1, node_count * sizeof(int));
        for (int64_t e = 0; e < count; e++)
            for (int64_t i = tree->starts[tree->elements[e]]; i < tree->starts[tree->elements[e] + 1]; i++) {
                if (job.last_use[nodes[i]] < 0)
                    job.first_use[nodes[i]] = e;
                job.last_use[nodes[i]] = e;
            }
        find_owners(&job, tree->root);
        for (int64_t node = 0; node < node_count; node++) {
            job.rank[node] = owner[node] ? job.rank[node] + owner[node]->first_pivot : job.eliminated++;
            for (int axis = 0; axis < tree->components; axis++)
                tree->unknowns[(int64_t)job.rank[node] * tree->components + axis] = node * tree->components + axis;
        }
        ranks = number_rows(&job, tree->root);
    }
    int is_done = ranks != NULL;
    free(lists), free(owner), free(ranks);
    return is_done;
}

static void free_below(Front *front)
{
    for (int i = 0; i < 2 && front->child[i]; i++)
        free_below(front->child[i]);
    free(front->child[0]), free(front->in_parent);
}

void free_tree(Tree *tree)
{
    if (tree->root)
        free_below(tree->root);
    free(tree->root), free(tree->starts), free(tree->rows), free(tree->elements), free(tree->unknowns), free(tree);
}

/* Element e has the nodes from starts[e] up to starts[e + 1]. `sorted` is used up. Returns NULL if memory runs out. */
Tree *new_tree(int64_t count, int64_t *starts, int64_t *nodes, int *corners, int64_t directions, int *sorted,
               int64_t node_count, int64_t components, int64_t threads)
{
    Tree *tree = calloc(1, sizeof(Tree));
    if (!tree)
        return NULL;
    tree->components = components;
    tree->root = calloc(1, sizeof(Front));
    tree->starts = malloc((count + 1) * sizeof(int64_t));
    tree->rows = malloc(starts[count] * sizeof(int));
    tree->elements = malloc(count * sizeof(int));
    tree->unknowns = malloc(node_count * components * sizeof(int64_t));
    char *is_beyond = malloc(count);
    Cutting job = {tree->root, count, node_count, corners, directions, sorted, tree->elements, .is_beyond = is_beyond};
    job.threads = threads;
    job.failed = !(tree->root && tree->starts && tree->rows && tree->elements && tree->unknowns && is_beyond);
    if (!job.failed) {
        tree->root->last = count;
        dissect(&job);
        memcpy(tree->elements, sorted, count * sizeof(int));
        memcpy(tree->starts, starts, (count + 1) * sizeof(int64_t));
    }
    free(is_beyond);
    if (!job.failed && number(tree, nodes, count, node_count))
        return tree;
    free_tree(tree);
    return NULL;
}

int64_t tree_entries(const Tree *tree) { return tree->entries; }
