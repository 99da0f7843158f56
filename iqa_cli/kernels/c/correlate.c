/* Filtering with small kernels that are even or odd along each axis, in double.
 *
 * A group of rows is made at once, in registers, so that the rows share their loads. */
#include "common.h"

/* A tile is TILE columns wide, and a group is GROUP rows tall. */
enum { TILE = 128, PADDED = TILE + 16, MAX_RADIUS = 6, GROUP = 6 };

typedef double Line[PADDED];

/* The lower right quadrant of a kernel, as [column][row], padded with zeros. */
typedef double Taps[MAX_RADIUS + 1][MAX_RADIUS + 1];

/* Where position i falls when the plane is mirrored about its outermost samples: c b | a b c.
 * It is reflected about the first sample or the last until it lies inside. With one sample, every position is 0. */
INLINE Index mirror(Index i, Index size) {
    while (i < 0 || i >= size) i = size == 1 ? 0 : i < 0 ? -i : 2 * (size - 1) - i;
    return i;
}

/* A line of a row, from column `left` on. Samples more than MAX_RADIUS past the row's end are left as they were. */
INLINE void load_mirrored(const Plane *plane, Index row, Index left, double *restrict out) {
    Index first = MAX(0, -left), end = MIN(PADDED, plane->width - left);
    row = mirror(row, plane->height);
    for (Index i = 0; i <= PADDED; i += plane->itemsize == 1 ? 48 : 8) prefetch(plane, row + GROUP, left + i);
    if (end - first == PADDED) doubles(plane, row, left, PADDED, out); /* a constant count unrolls */
    else doubles(plane, row, left + first, end - first, out + first);
    for (Index i = end; i < MIN(end + MAX_RADIUS, PADDED); i++)
        out[i] = sample(plane, row, mirror(left + i, plane->width));
    for (Index i = 0; i < first; i++) out[i] = sample(plane, row, mirror(left + i, plane->width));
}

/* Add to a group of sums what a sample of line k gives them under one column of taps, of radius r.
 * `sign` is 1 if the column is even, and -1 if it is odd and so has no middle tap. */
INLINE void scatter(double sample, int k, const double *taps, double sign, int r, int step, double *sums) {
    UNROLL for (int row = 0; row < GROUP; row++) {
        int v = k - r - step * row;
        if (v >= -r && v < 0) sums[row] += taps[-v] * (sign * sample);
        if (v <= r && v >= (sign < 0)) sums[row] += taps[v] * sample;
    }
}

/* A group of rows under an even kernel. With a step of 2, a line holds its even samples and then its odd ones. */
INLINE void low_pass(Line *restrict in, const Taps taps, int r, int step, Index count, double *restrict out,
                     Index stride) {
#define AT(k, h) in[k][i + (r + h) / step + (r + h) % step * PADDED / 2]
    FOR_RUNS(count) FOR_LANES(8) {
        Index i = run + lane;
        double sums[GROUP] = {0};
        UNROLL for (int h = 0; h <= r; h++) {
            UNROLL for (int k = 0; k <= step * (GROUP - 1) + 2 * r; k++)
                scatter(h ? AT(k, h) + AT(k, -h) : AT(k, 0), k, taps[h], 1, r, step, sums);
        }
        UNROLL for (int row = 0; row < GROUP; row++) out[row * stride + i] = sums[row];
    }
}

/* A group of rows under a 7×7 kernel that is odd from left to right, and under its transpose. */
INLINE void band_pass(Line *restrict in, const Taps taps, Index count, double *restrict out, Index stride,
                      Index plane_stride) {
    FOR_RUNS(count) FOR_LANES(8) {
        Index i = run + lane;
        double first[GROUP] = {0}, second[GROUP] = {0}, transposed[4];
        UNROLL for (int h = 0; h <= 3; h++) {
            UNROLL for (int v = 0; v <= 3; v++) transposed[v] = taps[v][h];
            UNROLL for (int k = 0; k < GROUP + 6; k++) {
                double right = in[k][i + 3 + h], left = in[k][i + 3 - h];
                if (h) scatter(right - left, k, taps[h], 1, 3, 1, first);
                scatter(h ? right + left : right, k, transposed, -1, 3, 1, second);
            }
        }
        UNROLL for (int k = 0; k < GROUP; k++) {
            out[k * stride + i] = first[k];
            out[plane_stride + k * stride + i] = second[k];
        }
    }
}

/* Filter with an even kernel of radius r, at every other row and column from (top, left) on. */
INLINE void decimate(const Plane *plane, const Taps taps, int r, Index top, Index left, const Stack *out) {
    ALIGNED Line lines[2 * GROUP + 2 * MAX_RADIUS], in = {0};
    const int overlap = 2 * r - 1; /* the lines that one group shares with the next */
    for (Index column = 0; column < out->width; column += TILE / 2) {
        for (Index row = 0; row < out->height; row += GROUP) {
            if (row) memcpy(lines, lines + 2 * GROUP, overlap * sizeof(Line));
            for (int k = row ? overlap : 0; k < 2 * GROUP + overlap; k++) {
                load_mirrored(plane, top + 2 * row - r + k, left + 2 * column - r, in);
                for (int i = 0; i < PADDED / 2; i++) lines[k][i] = in[2 * i], lines[k][PADDED / 2 + i] = in[2 * i + 1];
            }
            low_pass(lines, taps, r, 2, MIN(TILE / 2, out->width - column), stack_at(out, row, column), out->stride);
        }
    }
}

INLINE void correlate(const Plane *plane, const Taps taps, Index side, Index top, Index left, const Stack *out) {
    if (side <= 9) decimate(plane, taps, 4, top, left, out); /* a constant radius lets the taps unroll */
    else decimate(plane, taps, MAX_RADIUS, top, left, out);
}
EXPORT(correlate, (const Plane *plane, const Taps taps, Index side, Index top, Index left, const Stack *out),
       (plane, taps, side, top, left, out))

/* Each iteration adds a group of rows to `lines`, through the 5×5 kernel `low` unless that is NULL. The first
 * iteration only fills `lines`, and writes no output. */
INLINE void subbands(const Plane *plane, const Taps low, const Taps band, Index top, Index left, const Stack *out) {
    ALIGNED Line raw[GROUP + 4] = {{0}}, lines[2 * GROUP] = {{0}};
    for (Index column = 0; column < out->width; column += TILE) {
        Index count = MIN(TILE, out->width - column), from = left + column - 3;
        for (Index row = -GROUP; row < out->height; row += GROUP) {
            Index next = top + row + 3;
            memcpy(lines, lines + GROUP, GROUP * sizeof(Line));
            if (low) {
                memcpy(raw, raw + GROUP, 4 * sizeof(Line));
                for (int k = row < 0 ? 0 : 4; k < GROUP + 4; k++) load_mirrored(plane, next + k - 2, from - 2, raw[k]);
                low_pass(raw, low, 2, 1, count + 6, (double *)(lines + GROUP), PADDED);
            } else {
                for (int k = 0; k < GROUP; k++) load_mirrored(plane, next + k, from, lines[GROUP + k]);
            }
            if (row >= 0) band_pass(lines, band, count, stack_at(out, row, column), out->stride, out->plane_stride);
        }
    }
}
EXPORT(subbands, (const Plane *plane, const Taps low, const Taps band, Index top, Index left, const Stack *out),
       (plane, low, band, top, left, out))
