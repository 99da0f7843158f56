/* Filtering with small kernels that are even or odd along each axis, in double.
 *
 * Rows v and -v of such a kernel differ at most in sign. So a line of the plane is filtered across once for both, and
 * the result joins two sums that wait for later lines. No line is kept. */
#include "common.h"

/* A tile is TILE columns wide, and its lines come in groups of GROUP. MARGIN is PYRAMID_MARGIN of twins.py. */
enum { TILE = 128, PADDED = TILE + 16, MAX_RADIUS = 4, GROUP = 6, MARGIN = 7, EVEN = 1, ODD = -1 };

typedef double Line[PADDED];

/* The lower right quadrant of a kernel, padded with zeros. */
typedef double Taps[MAX_RADIUS + 1][MAX_RADIUS + 1];

/* A kernel's radius and its parity along each axis, and the step between outputs. As constants, they unroll the loops.
 * With a step of 2, a line holds its even samples and then its odd ones. */
typedef struct {
    int radius, across, down, step;
} Shape;

/* Where position i falls when the plane is mirrored about its outermost samples: c b | a b c.
 * It is reflected about the first sample or the last until it lies inside. With one sample, every position is 0. */
INLINE Index mirror(Index i, Index size) {
    while (i < 0 || i >= size) i = size == 1 ? 0 : i < 0 ? -i : 2 * (size - 1) - i;
    return i;
}

/* A group of lines of at least `count` samples, from (top, left) on. */
INLINE void load_mirrored(const Plane *plane, Index top, Index left, Index count, Line *restrict lines) {
    Index first = MAX(0, -left), end = MAX(first, MIN(count, plane->width - left));
    int is_inside = left >= 0 && left + PADDED <= plane->width;
    for (int k = 0; k < GROUP; k++) {
        Index row = mirror(top + k, plane->height);
        prefetch_run(plane, row + GROUP, left, count);
        if (is_inside) doubles(plane, row, left, PADDED, lines[k]); /* a constant count unrolls */
        else if (end > first) doubles(plane, row, left + first, end - first, lines[k] + first);
        for (Index i = 0; i < first; i++) lines[k][i] = sample(plane, row, mirror(left + i, plane->width));
        for (Index i = end; i < count; i++) lines[k][i] = sample(plane, row, mirror(left + i, plane->width));
    }
}

/* Add column i of a line to the sums of the rows from `radius` above it to `radius` below. */
INLINE void add_line(const Line line, Index i, const Taps taps, Shape shape, double *sums) {
    const int r = shape.radius;
#define AT(h) line[i + (r + (h)) / shape.step + (r + (h)) % shape.step * PADDED / 2]
    double filtered[MAX_RADIUS + 1] = {sums[r]};
    UNROLL for (int h = shape.across == ODD; h <= r; h++) {
        double folded = h ? AT(h) + shape.across * AT(-h) : AT(0);
        UNROLL for (int v = shape.down == ODD; v <= r; v++) filtered[v] += taps[v][h] * folded;
    }
    sums[r] = filtered[0];
    UNROLL for (int v = 1; v <= r; v++) sums[r - v] += filtered[v], sums[r + v] += shape.down * filtered[v];
}

/* Filter `count` columns of a group of lines. `out` gets the rows that they finish, which lie `radius` above them, and
 * `waiting` carries the unfinished ones to the next group. */
INLINE void filter(Line *restrict lines, const Taps taps, Shape shape, Index count, Line *restrict waiting,
                   double *restrict out, Index stride) {
    const int step = shape.step, span = 2 * shape.radius;
    Taps own; /* a copy, which the compiler knows that no store changes */
    memcpy(own, taps, sizeof own);
    FOR_RUNS(count) {
        UNROLL for (int k = 0; k < GROUP / step; k++) __builtin_prefetch(out + (k + GROUP / step) * stride + run, 1, 2);
        FOR_LANES(8) {
            Index i = run + lane;
            double sums[GROUP + 2 * MAX_RADIUS] = {0};
            UNROLL for (int k = 0; k < span; k += step) sums[k] = waiting[k / step][i];
            UNROLL for (int k = 0; k < GROUP; k++) {
                add_line(lines[k], i, own, shape, sums + k);
                if (k % step == 0) out[k / step * stride + i] = sums[k];
            }
            UNROLL for (int k = 0; k < span; k += step) waiting[k / step][i] = sums[GROUP + k];
        }
    }
}

/* Filter `count` columns of a group of lines with an even 9×9 kernel, at every other row and column. The results belong
 * at (row, column) of a plane of doubles, and those that lie outside it are dropped. */
INLINE void decimate(Line *restrict lines, const Taps taps, Index count, Line *restrict waiting, const Plane *out,
                     Index row, Index column) {
    ALIGNED Line split[GROUP];
    ALIGNED double halved[GROUP / 2][TILE / 2];
    for (int k = 0; k < GROUP; k++) {
        for (int i = 0; i < PADDED / 2; i++)
            split[k][i] = lines[k][2 * i], split[k][PADDED / 2 + i] = lines[k][2 * i + 1];
    }
    filter(split, taps, (Shape){4, EVEN, EVEN, 2}, (count + 1) / 2, waiting, (double *)halved, TILE / 2);
    Index first = MAX(0, -column), end = MIN(TILE / 2, out->width - column);
    for (Index k = MAX(0, -row); k < MIN(GROUP / 2, out->height - row) && first < end; k++) {
        prefetch_run(out, row + k + GROUP / 2, column, end);
        double *to = (double *)address(out, row + k, column + first);
        SIMD for (Index i = first; i < end; i++) to[i - first] = halved[k][i];
    }
}

/* In both kernels below, the groups before row 0 only start the sums. What they put in `bands` is overwritten. */

INLINE void correlate(const Plane *plane, const Taps taps, Index top, Index left, const Plane *out) {
    ALIGNED Line lines[GROUP] = {{0}}, waiting[4] = {{0}};
    for (Index column = 0; column < out->width; column += TILE / 2) {
        Index count = MIN(TILE, 2 * (out->width - column));
        for (Index row = -4; row < out->height; row += GROUP / 2) {
            load_mirrored(plane, top + 2 * row + 4, left + 2 * column - 4, count + 7, lines);
            decimate(lines, taps, count, waiting, out, row, column);
        }
    }
}
EXPORT(correlate, (const Plane *plane, const Taps taps, Index top, Index left, const Plane *out),
       (plane, taps, top, left, out))

/* `taps` has low, band, band's transpose and next_low. (top, left) is the corner of the margin. */
INLINE void pyramid_level(const Plane *plane, const Taps *taps, Index has_low, Index top, Index left,
                          const Stack *bands, const Plane *coarser) {
    ALIGNED Line raw[GROUP] = {{0}}, lines[GROUP] = {{0}}, waiting[4][6] = {{{0}}};
    for (Index column = 0; column < bands->width; column += TILE) {
        Index count = MIN(TILE, bands->width - column), from = left + column - 3;
        for (Index row = has_low ? -2 * GROUP : -GROUP; row < bands->height; row += GROUP) {
            if (has_low) {
                load_mirrored(plane, top + row + 5, from - 2, count + 11, raw);
                filter(raw, taps[0], (Shape){2, EVEN, EVEN, 1}, count + 7, waiting[0], (double *)lines, PADDED);
            } else {
                load_mirrored(plane, top + row + 3, from, count + 7, lines);
            }
            if (row < -GROUP) continue;
            double *first = stack_at(bands, MAX(row, 0), column), *second = first + bands->plane_stride;
            filter(lines, taps[1], (Shape){3, ODD, EVEN, 1}, count, waiting[1], first, bands->stride);
            filter(lines, taps[2], (Shape){3, EVEN, ODD, 1}, count, waiting[2], second, bands->stride);
            decimate(lines, taps[3], count, waiting[3], coarser, (row - 1 - MARGIN) / 2, (column + 1 - MARGIN) / 2);
        }
    }
}
EXPORT(pyramid_level, (const Plane *plane, const Taps *taps, Index has_low, Index top, Index left, const Stack *bands,
                       const Plane *coarser), (plane, taps, has_low, top, left, bands, coarser))
