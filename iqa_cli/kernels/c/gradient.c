/* Halving, and the similarity of gradient magnitudes at half size. */
#include "common.h"

enum { TILE = 1024 };

/* `count` means of 2×2 blocks, from block (row, left) on. Samples outside the plane are 0. */
INLINE void halve_row(const Plane *plane, Index row, Index left, Index count, float *restrict out) {
    Index top = 2 * row, whole = MIN(count, plane->width / 2 - left);
    Index below = MIN(top + 1, plane->height - 1);
    float weight = below == top ? 0.125f : 0.25f; /* a last row alone is read twice, at half the weight */
    if (plane->itemsize == 1) {
        const uint8_t *a = address(plane, top, 2 * left), *b = address(plane, below, 2 * left);
        SIMD for (Index i = 0; i < whole; i++) out[i] = weight * (a[2 * i] + a[2 * i + 1] + b[2 * i] + b[2 * i + 1]);
        if (whole < count) out[whole] = weight * (a[2 * whole] + b[2 * whole]);
    } else {
        const float *a = address(plane, top, 2 * left), *b = address(plane, below, 2 * left);
        SIMD for (Index i = 0; i < whole; i++)
            out[i] = weight * ((a[2 * i] + b[2 * i]) + (a[2 * i + 1] + b[2 * i + 1]));
        if (whole < count) out[whole] = weight * (a[2 * whole] + b[2 * whole]);
    }
}

INLINE void halve(const Plane *plane, float *out) {
    Index height = (plane->height + 1) / 2, width = (plane->width + 1) / 2;
    for (Index row = 0; row < height; row++) halve_row(plane, row, 0, width, out + row * width);
}
EXPORT(halve, (const Plane *plane, float *out), (plane, out))

/* The squared gradient magnitude at column i + 1 of the middle row. */
INLINE float squared_gradient(const float *above, const float *middle, const float *below, Index i, float corner,
                              float side) {
    float falling = above[i] - below[i + 2], rising = below[i] - above[i + 2];
    float h = corner * (falling + rising) + side * (middle[i] - middle[i + 2]);
    float v = corner * (falling - rising) + side * (above[i + 1] - below[i + 1]);
    return h * h + v * v;
}

/* Add Σ(1 - S) and Σ(1 - S)² to `loss`, over rows `top` to `bottom` of S, the halved planes' similarity map. */
INLINE void gradient_loss(const Plane *xs, const Plane *ys, double corner, double side, double c, Index top,
                          Index bottom, double *loss) {
    Index height = (xs->height + 1) / 2, width = (xs->width + 1) / 2;
    /* The ring holds the last three halved rows of x and of y, with a column of margin on each side. */
    ALIGNED float ring[2][3][TILE + 16], losses[TILE];
    for (Index left = 0; left < width; left += TILE) {
        Index count = MIN(TILE, width - left), first = MAX(left - 1, 0), end = MIN(left + count + 1, width);
        memset(ring, 0, sizeof ring);
        for (Index row = MAX(top - 1, 0); row <= bottom; row++) {
            for (int q = 0; q < 2; q++) {
                float *newest = ring[q][row % 3];
                if (row < height) halve_row(q ? ys : xs, row, first, end - first, newest + first - left + 1);
                else memset(newest, 0, sizeof ring[0][0]);
            }
            if (row <= top) continue;
            Index above = (row + 1) % 3, middle = (row + 2) % 3, below = row % 3;
            SIMD for (Index i = 0; i < count; i++) {
                float x = squared_gradient(ring[0][above], ring[0][middle], ring[0][below], i, corner, side);
                float y = squared_gradient(ring[1][above], ring[1][middle], ring[1][below], i, corner, side);
                losses[i] = (x + y - 2 * sqrtf(x * y)) / (x + y + (float)c);
            }
            double sum = 0, squares = 0;
            SIMD_SUM(sum, squares) for (Index i = 0; i < count; i++)
                sum += losses[i], squares += (double)losses[i] * losses[i];
            loss[0] += sum, loss[1] += squares;
        }
    }
}
EXPORT(gradient_loss, (const Plane *x, const Plane *y, double corner, double side, double c, Index top, Index bottom,
                       double *loss), (x, y, corner, side, c, top, bottom, loss))
