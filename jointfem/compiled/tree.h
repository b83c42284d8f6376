/* The assembly tree of the multifrontal method (Duff and Reid 1983; Liu, SIAM Review 34, 1992).

A front stands for a patch of elements. Its matrix has a row for each of its `pivots`, the unknowns that it eliminates,
and then one for each unknown that the patch shares with the rest of the body. */

#pragma once

#include "common.h"

typedef struct Front {
    struct Front *parent, *child[2]; /* A leaf has no children. */
    int64_t first, last;             /* Its elements are those from `first` up to `last` in the tree's order. */
    int size, pivots;
    int64_t first_pivot;             /* In the order of elimination. */
    int64_t offset;                  /* Of its columns in the factor. */
    int64_t workspace;               /* For a solve: the length of its vector, and of those below it. */
    int *in_parent;                  /* The parent's row for each of its shared unknowns. */
} Front;

typedef struct {
    Front *root;
    int components;
    int64_t entries;   /* In one triangle of the factor. */
    int64_t *starts;   /* Of each element in `rows`. */
    int *rows;         /* For each node of each element, its first row in the leaf. */
    int *elements;     /* In the tree's order. */
    int64_t *unknowns; /* In the order of elimination. */
} Tree;

/* The length of a front's columns. */
INLINE int64_t padded(int64_t rows) { return (rows + LANES - 1) / LANES * LANES; }

/* Column k of a factor is kept from this row down. */
INLINE int top_of(int k) { return k / LANES * LANES; }
