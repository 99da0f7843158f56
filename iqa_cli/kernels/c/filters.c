/* Linear filters, in double. */
#include "common.h"

enum { TILE = 128, REACH = 6, PADDED = TILE + 16, BLOCK = 32 };

/* Where position i falls when the plane is mirrored about its outermost samples: c b | a b c. */
INLINE Index mirror(Index i, Index size) {
    while (i < 0 || i >= size) i = size == 1 ? 0 : i < 0 ? -i : 2 * (size - 1) - i;
    return i;
}

INLINE void load_mirrored(const Plane *plane, Index row, Index left, Index count, double *restrict out) {
    Index first = MAX(0, -left), end = MIN(count, plane->width - left);
    row = mirror(row, plane->height);
    prefetch_below(plane, row, left + first, end - first);
#define LOAD(type)                                                                                                     \
    if (plane->itemsize == sizeof(type)) {                                                                             \
        const type *in = address(plane, row, 0);                                                                       \
        for (Index i = 0; i < first; i++) out[i] = in[mirror(left + i, plane->width)];                                 \
        SIMD for (Index i = first; i < end; i++) out[i] = in[left + i];                                                \
        for (Index i = end; i < count; i++) out[i] = in[mirror(left + i, plane->width)];                               \
    }
    LOAD(uint8_t) LOAD(float) LOAD(double)
}

/* A kernel that is even or odd along each axis: its lower right quadrant, and the sign that each reflection takes. */
typedef struct {
    double quadrant[REACH + 1][REACH + 1], vertical, horizontal;
    Index radius;
} Kernel;

/* The positions start, start + step, ... of one axis. */
typedef struct {
    Index start, count, step;
} Positions;

/* One row of output. Rows that mirror each other are folded first, then each column of taps is summed, then folded. */
INLINE void correlate_row(double *const *rows, const Kernel *kernel, int r, double *restrict out) {
    ALIGNED double column[REACH + 1][PADDED];
    for (int i = 0; i < PADDED; i++) {
        double folded[REACH + 1] = {rows[r][i]};
        UNROLL for (int v = 1; v <= r; v++) folded[v] = rows[r + v][i] + kernel->vertical * rows[r - v][i];
        UNROLL for (int h = 0; h <= r; h++) {
            double sum = 0;
            UNROLL for (int v = 0; v <= r; v++) sum += kernel->quadrant[v][h] * folded[v];
            column[h][i] = sum;
        }
    }
    for (int i = 0; i < TILE; i++) {
        double right = 0, left = 0;
        UNROLL for (int h = 1; h <= r; h++) right += column[h][i + r + h], left += column[h][i + r - h];
        out[i] = column[0][i + r] + (right + kernel->horizontal * left);
    }
}

INLINE void correlate_at(const Plane *plane, const Kernel *kernel, int r, Positions down, Positions across, double *out) {
    ALIGNED double ring[2 * REACH + 1][PADDED] = {{0}}, line[TILE];
    double *rows[2 * (2 * REACH + 1)];
    int n = 2 * r + 1;
    for (int k = 0; k < 2 * n; k++) rows[k] = ring[k % n];
    for (Index done = 0; done < across.count; done += TILE / across.step) {
        Index count = MIN(TILE / across.step, across.count - done), left = across.start + done * across.step - r;
        Index read = MIN(PADDED, plane->width + r - left);
        for (Index row = 0, loaded = 0; row < down.count; row++) {
            for (; loaded < row * down.step + n; loaded++)
                load_mirrored(plane, down.start - r + loaded, left, read, ring[loaded % n]);
            correlate_row(&rows[loaded % n], kernel, r, line);
            double *target = out + row * across.count + done;
            if (across.step == 1) SIMD for (Index i = 0; i < count; i++) target[i] = line[i];
            else SIMD for (Index i = 0; i < count; i++) target[i] = line[2 * i];
        }
    }
}

/* The step is 1 or 2. A kernel is padded with zeros to the next radius for which there is an unrolled loop. */
INLINE void correlate(const Plane *plane, const Kernel *given, const Positions *down, const Positions *across, double *out) {
    Kernel kernel = *given;
    if (kernel.radius <= 3) correlate_at(plane, &kernel, 3, *down, *across, out);
    else if (kernel.radius == 4) correlate_at(plane, &kernel, 4, *down, *across, out);
    else if (kernel.radius == 5) correlate_at(plane, &kernel, 5, *down, *across, out);
    else correlate_at(plane, &kernel, 6, *down, *across, out);
}
EXPORT(correlate, (const Plane *plane, const Kernel *kernel, const Positions *down, const Positions *across, double *out),
       (plane, kernel, down, across, out))

/* out[i] = Σ taps[k] · in[i + k·step], in blocks that stay in registers. */
INLINE void weighted_sum(const double *in, Index step, const double *taps, Index n, Index count, double *restrict out) {
    Index i = 0;
    for (; i + BLOCK <= count; i += BLOCK) {
        double sum[BLOCK] = {0};
        for (Index k = 0; k < n; k++) SIMD for (int j = 0; j < BLOCK; j++) sum[j] += taps[k] * in[i + j + k * step];
        memcpy(out + i, sum, sizeof sum);
    }
    for (Index j = i; j < count; j++) out[j] = 0;
    for (Index k = 0; k < n; k++) SIMD for (Index j = i; j < count; j++) out[j] += taps[k] * in[j + k * step];
}

/* A separable filter of a double plane, where it fits whole. `spare` holds one row. */
INLINE void smooth(const Plane *plane, const double *taps, Index n, double *spare, double *out) {
    Index width = plane->width - n + 1;
    for (Index row = 0; row <= plane->height - n; row++) {
        weighted_sum(address(plane, row, 0), plane->stride / 8, taps, n, plane->width, spare);
        weighted_sum(spare, 1, taps, n, width, out + row * width);
    }
}
EXPORT(smooth, (const Plane *plane, const double *taps, Index n, double *spare, double *out), (plane, taps, n, spare, out))
