/* What the kernels share. They need GCC or Clang, and POSIX threads; they know nothing of Python. */

#pragma once

#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A kernel is compiled once for each family of processors, and the loader picks one.
Clang 14 would export no name for it. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12
#define KERNEL __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#elif defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 6
#define KERNEL __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define KERNEL
#endif
#define INLINE static inline __attribute__((always_inline))

/* The turns of the next loop do not depend on each other. */
#define INDEPENDENT _Pragma("omp simd")
#define UNROLLED _Pragma("GCC unroll 24")

#define LANES 8 /* Numbers that are worked on at once. */
typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

INLINE int64_t smaller(int64_t a, int64_t b) { return a < b ? a : b; }

/* Do two jobs, at once if that is asked for and a thread is to be had. */
static inline void do_both(void *(*work)(void *), void *first, void *second, int at_once)
{
    pthread_t thread;
    at_once = at_once && pthread_create(&thread, NULL, work, first) == 0;
    if (!at_once)
        work(first);
    work(second);
    if (at_once)
        pthread_join(thread, NULL);
}
