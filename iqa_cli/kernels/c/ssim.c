/* SSIM's two means, in float.
 *
 * It works on p = x + y and d = x - y, which need no covariance. E[p²] - E[p]² would lose a faint signal on a bright
 * ground, so each pass measures from the window's own middle sample: a flat window has a variance of exactly 0. */
#include "common.h"

enum { TILE = 128, WIDEST = 11, PADDED = TILE + 16 };

typedef struct {
    float mean[TILE], variance[TILE];
} Moments;

/* The weighted mean and variance of n samples. The weights are symmetric. */
INLINE void moments(const float *sample, const float *w, int n, float *mean, float *variance) {
    float middle = sample[n / 2], first = 0, second = 0;
    UNROLL for (int k = 0; k < n / 2; k++) {
        float a = sample[k] - middle, b = sample[n - 1 - k] - middle;
        first += w[k] * (a + b);
        second += w[k] * (a * a + b * b);
    }
    *mean = middle + first;
    *variance = second - first * first;
}

INLINE void across(const float *restrict samples, const float *w, int n, Moments *restrict out) {
    for (int i = 0; i < TILE; i++) moments(samples + i, w, n, &out->mean[i], &out->variance[i]);
}

/* A window's variance is that of its rows' means, plus the mean of its rows' variances. */
INLINE void down(Moments *const *rows, const float *w, int n, Moments *restrict out) {
    for (int i = 0; i < TILE; i++) {
        float means[WIDEST], between, within = n % 2 ? w[n / 2] * rows[n / 2]->variance[i] : 0;
        UNROLL for (int k = 0; k < n; k++) means[k] = rows[k]->mean[i];
        UNROLL for (int k = 0; k < n / 2; k++) within += w[k] * (rows[k]->variance[i] + rows[n - 1 - k]->variance[i]);
        moments(means, w, n, &out->mean[i], &between);
        out->variance[i] = between + within;
    }
}

/* Add one tile's 1 - l·cs and 1 - cs to `loss`. Summing what is lost keeps the digits of a score near 1. */
INLINE void tile_loss(const Plane *xs, const Plane *ys, Index left, const float *w, int n, float c1, float c2,
                      double *loss) {
    ALIGNED float spare[2][PADDED], input[2][PADDED] = {{0}}, lost[2][TILE] = {{0}};
    ALIGNED Moments ring[2][WIDEST], window[2];
    Moments *rows[2][2 * WIDEST];
    for (int k = 0; k < 2 * n; k++) rows[0][k] = &ring[0][k % n], rows[1][k] = &ring[1][k % n];
    Index count = MIN(TILE, xs->width - n + 1 - left), read = MIN(PADDED, xs->width - left);

    for (Index row = 0; row < xs->height; row++) {
        prefetch_below(xs, row, left, read), prefetch_below(ys, row, left, read);
        const float *x = floats(xs, row, left, read, spare[0]), *y = floats(ys, row, left, read, spare[1]);
        SIMD for (Index i = 0; i < read; i++) input[0][i] = x[i] + y[i], input[1][i] = x[i] - y[i];
        for (int q = 0; q < 2; q++) across(input[q], w, n, &ring[q][row % n]);
        if (row < n - 1) continue;
        for (int q = 0; q < 2; q++) down(&rows[q][(row + 1) % n], w, n, &window[q]);
        SIMD for (int i = 0; i < TILE; i++) {
            float p = window[0].mean[i], d = window[1].mean[i];
            float vp = MAX(window[0].variance[i], 0), vd = MAX(window[1].variance[i], 0);
            float l = 2 * d * d / (p * p + d * d + 2 * c1), cs = 2 * vd / (vp + vd + 2 * c2);
            lost[0][i] += l + cs - l * cs, lost[1][i] += cs;
        }
        if (row % 16 == 15 || row == xs->height - 1) { /* move to double before float's rounding builds up */
            double whole = 0, structure = 0;
            SIMD_SUM(whole, structure) for (Index i = 0; i < count; i++) whole += lost[0][i], structure += lost[1][i];
            loss[0] += whole, loss[1] += structure;
            memset(lost, 0, sizeof lost);
        }
    }
}

INLINE void ssim_loss(const Plane *x, const Plane *y, const float *taps, Index n, double c1, double c2, double *loss) {
    float w[WIDEST] = {0};
    memcpy(w, taps, n * sizeof(float));
    for (Index left = 0; left <= x->width - n; left += TILE) { /* a constant size lets the taps unroll */
        if (n == 7) tile_loss(x, y, left, w, 7, c1, c2, loss);
        if (n == 8) tile_loss(x, y, left, w, 8, c1, c2, loss);
        if (n == 11) tile_loss(x, y, left, w, 11, c1, c2, loss);
    }
}
EXPORT(ssim_loss, (const Plane *x, const Plane *y, const float *taps, Index n, double c1, double c2, double *loss),
       (x, y, taps, n, c1, c2, loss))
