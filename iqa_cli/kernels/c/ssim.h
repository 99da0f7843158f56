/* SSIM's two means, in the type Real, which the including file defines.
 *
 * It works on p = x + y and d = x - y, which need no covariance. E[p²] - E[p]² would lose a faint signal on a bright
 * background, so each pass measures from a sample inside the window. A flat window has a variance of exactly 0. */
#include "common.h"

/* A few neighbouring windows share that sample, and so their differences from it: PHASES across and GROUP down.
 * Rows go through in groups, and a ring of groups holds all that the newest group's windows cover. */
enum { TILE = 64, PADDED = TILE + 32, RUN = 16, MAX_TAPS = 11, PHASES = 4, GROUP = 5, RING = 3 };
enum { LANES = TILE / PHASES, MAX_SPAN = RING * GROUP };

/* Column PHASES·j + phase of a row is at [phase][j], and its results are at LANES·phase + j. */
typedef Real Row[PHASES][PADDED / PHASES];

typedef struct {
    Real mean[GROUP][TILE], variance[GROUP][TILE];
} Moments;

/* PADDED samples of a row: in place, or in `scratch` with zeros past the plane's edge. */
INLINE const void *padded(const Plane *plane, Index row, Index left, float scratch[PADDED]) {
    if (left + PADDED <= plane->width) return address(plane, row, left);
    memset(scratch, 0, PADDED * plane->itemsize);
    return memcpy(scratch, address(plane, row, left), (plane->width - left) * plane->itemsize);
}

/* The same samples as floats. */
INLINE const float *padded_floats(const Plane *plane, Index row, Index left, float scratch[2][PADDED]) {
    const void *samples = padded(plane, row, left, scratch[0]);
    if (plane->itemsize == 4) return samples;
    for (int i = 0; i < PADDED; i++) scratch[1][i] = ((const uint8_t *)samples)[i];
    return scratch[1];
}

/* One of four bytes. Shifting a whole word vectorises far better than loading every fourth byte. */
INLINE int32_t byte_of(const uint8_t *four, int which) {
    uint32_t word;
    memcpy(&word, four, 4);
    return word >> 8 * (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? which : 3 - which) & 255;
}

/* A row of p and of d. */
INLINE void load(const Plane *xs, const Plane *ys, Index row, Index left, Row *restrict p, Row *restrict d) {
    ALIGNED float scratch[4][PADDED];
    if (xs->itemsize == 1 && ys->itemsize == 1) {
        const uint8_t *x = padded(xs, row, left, scratch[0]), *y = padded(ys, row, left, scratch[1]);
        SIMD for (int j = 0; j < PADDED / PHASES; j++) UNROLL for (int phase = 0; phase < PHASES; phase++) {
            int32_t a = byte_of(x + PHASES * j, phase), b = byte_of(y + PHASES * j, phase);
            (*p)[phase][j] = a + b, (*d)[phase][j] = a - b;
        }
    } else {
        const float *x = padded_floats(xs, row, left, scratch), *y = padded_floats(ys, row, left, scratch + 2);
        PRAGMA(omp simd simdlen(4)) /* wider vectors would need slower shuffles */
        for (int j = 0; j < LANES + 4; j++) UNROLL for (int phase = 0; phase < PHASES; phase++) {
            Real a = x[PHASES * j + phase], b = y[PHASES * j + phase];
            (*p)[phase][j] = a + b, (*d)[phase][j] = a - b;
        }
    }
}

/* Σ w[k]·terms[k], for n symmetric weights: the middle term or two, and then outwards in pairs. */
INLINE Real weighted(const Real *terms, const Real *w, int n) {
    Real sum = w[n / 2] * (n % 2 ? terms[n / 2] : terms[n / 2] + terms[n / 2 - 1]);
    UNROLL for (int k = (n - 1) / 2 - 1; k >= 0; k--) sum += w[k] * (terms[k] + terms[n - 1 - k]);
    return sum;
}

/* The means and variances of the windows that start at columns PHASES·j to PHASES·j + PHASES - 1 of a row. */
INLINE void across(Row row, Index j, const Real *w, int n, Real *mean, Real *variance) {
    const int span = PHASES + n - 1;
#define SAMPLE(k) row[(k) % PHASES][j + (k) / PHASES]
    Real origin = SAMPLE(span / 2), terms[MAX_SPAN], first[PHASES];
    UNROLL for (int k = 0; k < span; k++) terms[k] = origin - SAMPLE(k);
    UNROLL for (int r = 0; r < PHASES; r++) first[r] = weighted(terms + r, w, n), mean[r * LANES] = origin - first[r];
    UNROLL for (int k = 0; k < span; k++) terms[k] *= terms[k];
    UNROLL for (int r = 0; r < PHASES; r++) variance[r * LANES] = weighted(terms + r, w, n) - first[r] * first[r];
}

/* The same for column i of the windows that end in the newest group. */
INLINE void down(Moments *const *groups, Index i, const Real *w, int n, Moments *out) {
    const int span = GROUP + n - 1, top = MAX_SPAN - span;
#define AT(field, k) groups[(top + (k)) / GROUP]->field[(top + (k)) % GROUP][i]
    Real origin = AT(mean, span / 2), terms[MAX_SPAN], first[GROUP];
    UNROLL for (int k = 0; k < span; k++) terms[k] = origin - AT(mean, k);
    UNROLL for (int r = 0; r < GROUP; r++) first[r] = weighted(terms + r, w, n), out->mean[r][i] = origin - first[r];
    UNROLL for (int k = 0; k < span; k++) terms[k] = terms[k] * terms[k] + AT(variance, k);
    UNROLL for (int r = 0; r < GROUP; r++) out->variance[r][i] = weighted(terms + r, w, n) - first[r] * first[r];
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
    ALIGNED Real column_loss[2][TILE] = {{0}};
    ALIGNED Row input[2][GROUP] = {0};
    ALIGNED Moments ring[2][RING] = {0}, window[2] = {0};
    Index count = MIN(TILE, xs->width - n + 1 - left);

    for (Index top = 0, group = 0; top < xs->height; top += GROUP, group++) {
        Index rows = MIN(GROUP, xs->height - top);
        for (Index r = 0; r < rows; r++) load(xs, ys, top + r, left, &input[0][r], &input[1][r]);
        for (int q = 0; q < 2; q++) {
            Moments *groups[RING], *newest = &ring[q][group % RING];
            UNROLL for (int k = 0; k < RING; k++) groups[k] = &ring[q][(group + 1 + k) % RING];
            for (int r = 0; r < GROUP; r++) {
                prefetch_run(q ? ys : xs, top + GROUP + r, left, PADDED);
                FOR_LANES(LANES) across(input[q][r], lane, w, n, newest->mean[r] + lane, newest->variance[r] + lane);
            }
            if (top + GROUP < n) continue; /* no window ends in this group */
            for (Index run = 0; run < TILE; run += RUN) FOR_LANES(RUN) down(groups, run + lane, w, n, &window[q]);
        }
        add_losses(&window[0], &window[1], n - 1 - top, rows, c1, c2, column_loss);
        if (group % 16 == 15 || top + rows == xs->height) { /* move to double before rounding builds up */
            double lcs = 0, cs = 0;
            for (Index column = 0; column < count; column++) {
                Index i = column % PHASES * LANES + column / PHASES;
                lcs += column_loss[0][i], cs += column_loss[1][i];
            }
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
