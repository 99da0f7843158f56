/* What every kernel shares. Each kernel is defined by its twin in twins.py, and native.py checks its arguments.
 *
 * The loops are plain C, shaped so that the compiler vectorises them. They work on tiles that fit the L1 cache. */
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define ALIGNED __attribute__((aligned(64)))
#define PRAGMA(text) _Pragma(#text)
#define SIMD PRAGMA(omp simd)
#define SIMD_SUM(...) PRAGMA(omp simd reduction(+ : __VA_ARGS__))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* UNROLL removes a loop of constant length. INDEPENDENT vectorises one whose iterations do not affect each other. */
#if defined(__clang__)
#define UNROLL PRAGMA(clang loop unroll(full))
#define INDEPENDENT PRAGMA(clang loop vectorize(assume_safety) interleave_count(1))
#else
#define UNROLL PRAGMA(GCC unroll 32)
#define INDEPENDENT PRAGMA(GCC ivdep) PRAGMA(GCC unroll 4)
#endif

/* Loops in short runs of samples, one for each lane. Written as two loops, a long body's addresses are all offsets
 * from one pointer, and an array with an entry for each lane stays in registers. FOR_RUNS rounds `count` up to 8s. */
#define FOR_LANES(lanes) INDEPENDENT for (int lane = 0; lane < (lanes); lane++)
#define FOR_RUNS(count) for (Index run = 0; run < (count); run += 8)

/* Export the inline function `name` once for each instruction set, as name_avx512, name_avx2 and name_baseline.
 * The sanitizers' build defines BASELINE_ONLY. */
#if defined(__x86_64__) && !defined(BASELINE_ONLY)
#define TARGET(features) __attribute__((target(features ",fma,tune=skylake"))) /* GCC's generic tuning repeats loads */
#define EXPORT(name, parameters, arguments)                                                                            \
    TARGET("avx512f,avx512bw,avx512dq,avx512vl") void name##_avx512 parameters { name arguments; }                     \
    TARGET("avx2") void name##_avx2 parameters { name arguments; }                                                     \
    void name##_baseline parameters { name arguments; }
#else
#define EXPORT(name, parameters, arguments) void name##_baseline parameters { name arguments; }
#endif

typedef ptrdiff_t Index;

/* A two-dimensional array whose rows are contiguous. Its stride is in bytes. Its item size gives its type: uint8 (1),
 * float (4) or double (8). */
typedef struct {
    const char *data;
    Index height, width, stride, itemsize;
} Plane;

/* Planes of doubles, with room past their edges: see new_stack in library.py. Its strides are in samples. */
typedef struct {
    double *data;
    Index height, width, stride, plane_stride;
} Stack;

/* The address of a sample in the first plane of a stack. */
INLINE double *stack_at(const Stack *stack, Index row, Index column) {
    return stack->data + row * stack->stride + column;
}

INLINE const void *address(const Plane *plane, Index row, Index column) {
    return plane->data + row * plane->stride + column * plane->itemsize;
}

/* `count` samples of a uint8 or float plane, as floats: in place if they are that already, else in `scratch`. */
INLINE const float *floats(const Plane *plane, Index row, Index column, Index count, float *restrict scratch) {
    if (plane->itemsize == 4) return address(plane, row, column);
    const uint8_t *bytes = address(plane, row, column);
    SIMD for (Index i = 0; i < count; i++) scratch[i] = bytes[i];
    return scratch;
}

INLINE double sample(const Plane *plane, Index row, Index column) {
    const void *at = address(plane, row, column);
    if (plane->itemsize == 1) return *(const uint8_t *)at;
    return plane->itemsize == 4 ? *(const float *)at : *(const double *)at;
}

/* `count` samples of any plane, as doubles. */
INLINE void doubles(const Plane *plane, Index row, Index column, Index count, double *restrict out) {
    const void *in = address(plane, row, column);
    if (plane->itemsize == 1) SIMD for (Index i = 0; i < count; i++) out[i] = ((const uint8_t *)in)[i];
    else if (plane->itemsize == 4) SIMD for (Index i = 0; i < count; i++) out[i] = ((const float *)in)[i];
    else SIMD for (Index i = 0; i < count; i++) out[i] = ((const double *)in)[i];
}

/* Prefetch a sample, which need not exist. The hardware prefetcher does not predict a walk down a narrow tile. */
INLINE void prefetch(const Plane *plane, Index row, Index column) {
    __builtin_prefetch((const void *)((uintptr_t)plane->data + row * plane->stride + column * plane->itemsize), 0, 2);
}

INLINE void prefetch_run(const Plane *plane, Index row, Index column, Index count) {
    Index step = plane->itemsize == 1 ? 48 : plane->itemsize == 4 ? 16 : 8; /* at most a cache line */
    for (Index i = 0; i <= count; i += step) prefetch(plane, row, column + i);
}
