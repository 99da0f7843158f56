/* SSIM's two means, in the type Real, which the including file defines.
 *
 * It works on p = x + y and d = x - y, which need no covariance. E[p²] - E[p]² would lose a faint signal on a bright
 * background, so each pass measures from a sample inside the window. A flat window has a variance of exactly 0. */
#include "common.h"

/* Rows go through in groups, and a ring of three groups holds all that the newest group's windows cover. */
enum { TILE = 128, PADDED = TILE + 32, RUN = 16, MAX_TAPS = 11, GROUP = 5, RING = 3 };

typedef struct {
    Real mean[GROUP][TILE], variance[GROUP][TILE];
} Moments;

/* `count` samples of p and of d. */
INLINE void load(const Plane *xs, const Plane *ys, Index row, Index left, Index count, Real *restrict p,
                 Real *restrict d) {
    if (xs->itemsize == 1 && ys->itemsize == 1) {
        const uint8_t *x = address(xs, row, left), *y = address(ys, row, left);
        SIMD for (Index i = 0; i < count; i++) p[i] = x[i] + y[i], d[i] = x[i] - y[i];
    } else {
        ALIGNED float scratch[2][PADDED];
        const float *x = floats(xs, row, left, count, scratch[0]), *y = floats(ys, row, left, count, scratch[1]);
        SIMD for (Index i = 0; i < count; i++) p[i] = (Real)x[i] + y[i], d[i] = (Real)x[i] - y[i];
    }
}

/* Σ w[k]·terms[k], for n symmetric weights: the middle term or two, and then the other terms in pairs. */
INLINE Real weighted(const Real *terms, const Real *w, int n) {
    Real sum = w[n / 2] * (n % 2 ? terms[n / 2] : terms[n / 2] + terms[n / 2 - 1]);
    UNROLL for (int k = 0; k < (n - 1) / 2; k++) sum += w[k] * (terms[k] + terms[n - 1 - k]);
    return sum;
}

/* The mean and variance of n samples in a row. */
INLINE void across(const Real *samples, const Real *w, int n, Real *mean, Real *variance) {
    Real origin = samples[n / 2], first = 0, second = 0;
    UNROLL for (int k = 0; k < n / 2; k++) {
        Real a = samples[k] - origin, b = samples[n - 1 - k] - origin;
        first += w[k] * (a + b), second += w[k] * (a * a + b * b);
    }
    *mean = origin + first, *variance = second - first * first;
}

/* Column i of the windows that end in the newest group. They share an origin, and so their differences from it. */
INLINE void down(Moments *const *groups, Index i, const Real *w, int n, Moments *out) {
    const int span = GROUP + n - 1, top = RING * GROUP - span;
#define AT(field, k) groups[(top + (k)) / GROUP]->field[(top + (k)) % GROUP][i]
    Real origin = AT(mean, span / 2), terms[RING * GROUP], first[GROUP];
    UNROLL for (int k = 0; k < span; k++) terms[k] = AT(mean, k) - origin;
    UNROLL for (int r = 0; r < GROUP; r++) first[r] = weighted(terms + r, w, n), out->mean[r][i] = origin + first[r];
    UNROLL for (int k = 0; k < span; k++) terms[k] = terms[k] * terms[k] + AT(variance, k);
    UNROLL for (int r = 0; r < GROUP; r++) out->variance[r][i] = weighted(terms + r, w, n) - first[r] * first[r];
}

/* Both passes over a run of columns. In one loop, the first one's loads overlap the second one's arithmetic. */
INLINE void windows(Real in[GROUP][PADDED], Index run, Moments *const *groups, const Real *w, int n, Moments *out) {
    Moments *newest = groups[RING - 1];
    FOR_LANES(RUN) {
        Index i = run + lane;
        UNROLL for (int r = 0; r < GROUP; r++) across(in[r] + i, w, n, &newest->mean[r][i], &newest->variance[r][i]);
        down(groups, i, w, n, out);
    }
}

/* Add halves of 1 - l·cs and of 1 - cs for rows `first` to `end` of a group. One division serves for both:
 * l = (pp - dd) / (pp + dd) and cs = (vp - vd) / (vp + vd). */
INLINE void add_losses(const Moments *p, const Moments *d, Index first, Index end, Real c1, Real c2,
                       Real column_loss[restrict 2][TILE]) {
    Real counts[GROUP]; /* 1 for the rows that count, and 0 for the others */
    for (int r = 0; r < GROUP; r++) counts[r] = first <= r && r < end;
    for (int i = 0; i < TILE; i++) {
        Real lcs = 0, cs = 0;
        UNROLL for (int r = 0; r < GROUP; r++) {
            Real pp = p->mean[r][i] * p->mean[r][i] + 2 * c1, dd = d->mean[r][i] * d->mean[r][i];
            Real vp = p->variance[r][i] + 2 * c2, vd = d->variance[r][i];
            Real scale = counts[r] / ((pp + dd) * (vp + vd));
            lcs += (dd * vp + vd * pp) * scale, cs += vd * (pp + dd) * scale;
        }
        column_loss[0][i] += lcs, column_loss[1][i] += cs;
    }
}

/* Add one tile's 1 - l·cs and 1 - cs to `loss`. Summing these losses keeps the digits of a score near 1. */
INLINE void tile_loss(const Plane *xs, const Plane *ys, Index left, const Real *w, int n, Real c1, Real c2,
                      double *loss) {
    ALIGNED Real input[2][GROUP][PADDED] = {{{0}}}, column_loss[2][TILE] = {{0}};
    ALIGNED Moments ring[2][RING] = {0}, window[2] = {0};
    Index count = MIN(TILE, xs->width - n + 1 - left), read = MIN(PADDED, xs->width - left);

    for (Index top = 0, group = 0; top < xs->height; top += GROUP, group++) {
        Index rows = MIN(GROUP, xs->height - top);
        for (Index r = 0; r < rows; r++) {
            Real *p = input[0][r], *d = input[1][r];
            if (read == PADDED) load(xs, ys, top + r, left, PADDED, p, d); /* a constant count unrolls */
            else load(xs, ys, top + r, left, read, p, d);
        }
        for (int q = 0; q < 2; q++) {
            Moments *groups[RING];
            UNROLL for (int k = 0; k < RING; k++) groups[k] = &ring[q][(group + 1 + k) % RING];
            for (Index run = 0; run < TILE; run += RUN) {
                UNROLL for (int r = GROUP; r < 2 * GROUP; r++) prefetch(q ? ys : xs, top + r, left + run + RUN);
                windows(input[q], run, groups, w, n, &window[q]);
            }
        }
        add_losses(&window[0], &window[1], n - 1 - top, rows, c1, c2, column_loss);
        if (group % 16 == 15 || top + rows == xs->height) { /* move to double before rounding builds up */
            double lcs = 0, cs = 0;
            SIMD_SUM(lcs, cs) for (Index i = 0; i < count; i++) lcs += column_loss[0][i], cs += column_loss[1][i];
            loss[0] += 2 * lcs, loss[1] += 2 * cs;
            memset(column_loss, 0, sizeof column_loss);
        }
    }
}

/* Add the whole plane's losses to `loss`. Call it with a constant n, so that the loops over the taps unroll. */
INLINE void plane_loss(const Plane *x, const Plane *y, const double *taps, int n, Real c1, Real c2, double *loss) {
    Real w[MAX_TAPS];
    for (int k = 0; k < n; k++) w[k] = taps[k];
    for (Index left = 0; left <= x->width - n; left += TILE) tile_loss(x, y, left, w, n, c1, c2, loss);
}
