/* What every kernel shares. Each kernel is defined by its twin in twins.py, and native.py checks its arguments.
 *
 * The loops are plain C, shaped so that the compiler vectorises them. They work on tiles that fit the L1 cache. */
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define ALIGNED __attribute__((aligned(64)))
#define PRAGMA(text) _Pragma(#text)
#define SIMD PRAGMA(omp simd)
#define SIMD_SUM(...) PRAGMA(omp simd reduction(+ : __VA_ARGS__))
#define UNROLL PRAGMA(GCC unroll 17)
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* Export the inline function `name` once for each instruction set, as name_avx512, name_avx2 and name_baseline. */
#if defined(__x86_64__)
#define EXPORT(name, parameters, arguments)                                                                            \
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,fma"))) void name##_avx512 parameters { name arguments; } \
    __attribute__((target("avx2,fma"))) void name##_avx2 parameters { name arguments; }                                \
    void name##_baseline parameters { name arguments; }
#else
#define EXPORT(name, parameters, arguments) void name##_baseline parameters { name arguments; }
#endif

typedef ptrdiff_t Index;

/* A two-dimensional array whose rows are contiguous. The item size tells uint8 (1), float (4) and double (8). */
typedef struct {
    const char *data;
    Index height, width, stride, itemsize;
} Plane;

INLINE const void *address(const Plane *plane, Index row, Index column) {
    return plane->data + row * plane->stride + column * plane->itemsize;
}

/* `count` samples of a uint8 or float plane, as floats: in place if they are that already, else in `spare`. */
INLINE const float *floats(const Plane *plane, Index row, Index column, Index count, float *restrict spare) {
    if (plane->itemsize == 4) return address(plane, row, column);
    const uint8_t *bytes = address(plane, row, column);
    SIMD for (Index i = 0; i < count; i++) spare[i] = bytes[i];
    return spare;
}

/* Ask for the samples a few rows down: the processor does not foresee a walk down a narrow tile. */
INLINE void prefetch_below(const Plane *plane, Index row, Index column, Index count) {
    const char *start = address(plane, MIN(row + 4, plane->height - 1), column);
    for (Index i = 0; i < count * plane->itemsize; i += 64) __builtin_prefetch(start + i);
}
