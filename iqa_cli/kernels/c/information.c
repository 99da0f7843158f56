/* The statistics of VIF and IFC on a subband, in double. */
#include "common.h"
#include "logs.h"

enum { TILE = LOG_LANES, SPAN = TILE + 8 };

/* For the columns i from 2 to width - 3: Σ a[i], and as out[v][h + 2] the sums of a[i - h] times row v at i. */
INLINE double lag_sums(const double *a, const double *b, const double *c, Index width, double out[3][5]) {
    double sum = 0, a0 = 0, a1 = 0, a2 = 0;
    double b0 = 0, b1 = 0, b2 = 0, b3 = 0, b4 = 0, c0 = 0, c1 = 0, c2 = 0, c3 = 0, c4 = 0;
    SIMD_SUM(b0, b1, b2, b3, b4, c0, c1, c2, c3, c4) for (Index i = 2; i < width - 2; i++) {
        b0 += a[i + 2] * b[i], c0 += a[i + 2] * c[i], b1 += a[i + 1] * b[i], c1 += a[i + 1] * c[i];
        b2 += a[i] * b[i], c2 += a[i] * c[i], b3 += a[i - 1] * b[i], c3 += a[i - 1] * c[i];
        b4 += a[i - 2] * b[i], c4 += a[i - 2] * c[i];
    }
    PRAGMA(omp simd simdlen(8) reduction(+ : sum, a0, a1, a2)) /* apart, since AVX2 has too few registers for all */
    for (Index i = 2; i < width - 2; i++)
        sum += a[i], a0 += a[i] * a[i], a1 += a[i - 1] * a[i], a2 += a[i - 2] * a[i];
    double sums[3][5] = {{0, 0, a0, a1, a2}, {b0, b1, b2, b3, b4}, {c0, c1, c2, c3, c4}};
    memcpy(out, sums, sizeof sums);
    return sum;
}

/* Add, over every 3×3 patch b, Σb to the first row of `out` (10×9) and Σbbᵀ to the others.
 *
 * Products at the same lag differ only in which edge samples they cover, so 13 sums a row serve all 45. */
INLINE void patch_sums(const Plane *band, double *restrict out) {
    Index height = band->height, width = band->width;
    for (Index row = 0; row < height; row++) {
        const double *c[3];
        for (int v = 0; v < 3; v++) c[v] = address(band, MIN(row + v, height - 1), 0);
        double inner[3][5], sum = lag_sums(c[0], c[1], c[2], width, inner);
        UNROLL for (int p = 0; p < 9; p++) {
            if (row < p / 3 || row > height - 3 + p / 3) continue;
            UNROLL for (int q = p; q < 9; q++) {
                /* The two columns that entry q covers beyond the inner ones. */
                Index one = q % 3 == 2 ? width - 1 : 1, other = q % 3 == 0 ? 0 : width - 2;
                int v = q / 3 - p / 3, h = q % 3 - p % 3;
                out[9 + 9 * p + q] += inner[v][h + 2] + c[0][one - h] * c[v][one] + c[0][other - h] * c[v][other];
                if (q == p) out[p] += sum + c[0][one] + c[0][other];
            }
        }
    }
    for (int p = 0; p < 9; p++)
        for (int q = 0; q < p; q++) out[9 + 9 * p + q] = out[9 + 9 * q + p];
}
EXPORT(patch_sums, (const Plane *band, double *out), (band, out))

/* Σc, Σd, Σc², Σd² and Σcd, for each column of a tile. */
typedef double Columns[5][3 * SPAN];

/* A box of n rows has this many whole triples of rows above its last. Their sums wait in a ring. */
#define EARLIER(n) (((n) - 1) / 3)

/* Sum three rows of column i. `out` gets the sums of the box that ends among them, and then they join the ring. */
INLINE void column_sums(const double *const c[3], const double *const d[3], int n, Index i, Columns *ring, Index oldest,
                        Columns out) {
    double sums[5] = {0};
    UNROLL for (int k = 0; k < 3; k++) {
        double x = c[k][i], y = d[k][i];
        sums[0] += x, sums[1] += y, sums[2] += x * x, sums[3] += y * y, sums[4] += x * y;
        if (k == (n - 1) % 3) UNROLL for (int q = 0; q < 5; q++) {
            double total = sums[q];
            UNROLL for (int triple = 0; triple < EARLIER(n); triple++) total += ring[triple][q][i];
            out[q][i] = total;
        }
    }
    if (EARLIER(n)) UNROLL for (int q = 0; q < 5; q++) ring[oldest][q][i] = sums[q];
}

/* The same for at least `width` columns. Nothing is ever subtracted, so a box of zeros sums to exactly 0. */
INLINE void add_triple(const Plane *cs, const Plane *ds, Index triple, Index left, Index width, int n, Columns *ring,
                       Columns out) {
    const double *c[3], *d[3];
    for (int k = 0; k < 3; k++) {
        Index row = MIN(3 * triple + k, cs->height - 1); /* no box has a row past the last */
        c[k] = address(cs, row, left), d[k] = address(ds, row, left);
    }
    Index oldest = triple % MAX(EARLIER(n), 1), in_runs = MIN(width + 7, cs->width - left) / 8 * 8;
    FOR_RUNS(in_runs) {
        UNROLL for (int k = 0; k < 3; k++) {
            prefetch(cs, 3 * (triple + 1) + k, left + run);
            prefetch(ds, 3 * (triple + 1) + k, left + run);
        }
        FOR_LANES(8) column_sums(c, d, n, run + lane, ring, oldest, out);
    }
    for (Index i = in_runs; i < width; i++) column_sums(c, d, n, i, ring, oldest, out);
}

/* The sums over `count` boxes of n columns, three columns apart. */
INLINE void box_sums(Columns column, int n, Index count, double out[5][TILE]) {
    ALIGNED double triple[5][SPAN], pair[5][SPAN];
    for (int q = 0; q < 5; q++) {
        FOR_RUNS(count + EARLIER(n)) FOR_LANES(8) {
            Index j = run + lane;
            pair[q][j] = column[q][3 * j] + column[q][3 * j + 1];
            triple[q][j] = pair[q][j] + column[q][3 * j + 2];
        }
    }
    SIMD for (Index j = 0; j < count; j++) {
        UNROLL for (int q = 0; q < 5; q++) {
            double sum = n % 3 ? pair[q][j + n / 3] : 0; /* n is 3, 5, 9 or 17: whole triples, and at most a pair */
            UNROLL for (int k = 0; k < n / 3; k++) sum += triple[q][j + k];
            out[q][j] = sum;
        }
    }
}

/* bᵀMb for `count` blocks b side by side. `form` is M's upper triangle, with the entries off the diagonal doubled. */
INLINE void quadratic_forms(const double *c, Index stride, Index count, const double *form, double *restrict out) {
    for (Index j = 0; j < count; j++) {
        double b[9], total = 0;
        UNROLL for (int p = 0; p < 9; p++) b[p] = c[p / 3 * stride + 3 * j + p % 3];
        UNROLL for (int p = 0; p < 9; p++) {
            double sum = 0;
            UNROLL for (int q = p; q < 9; q++) sum += form[9 * p + q] * b[q];
            total += sum * b[p];
        }
        out[j] = MAX(total, 0);
    }
}

/* Add log2 ∏(1 + ratio · λ) to `count` lanes. `product` has that polynomial's ten coefficients. */
INLINE void add_logs(LogSums *sums, const double *ratio, Index count, const double *product, double ceiling) {
    for (Index j = 0; j < count; j++) {
        double r = MIN(ratio[j], ceiling), r2 = r * r, even = product[8], odd = product[9];
        UNROLL for (int k = 6; k >= 0; k -= 2) even = even * r2 + product[k], odd = odd * r2 + product[k + 1];
        add_log(sums, j, even + r * odd);
    }
}

/* `block_information` for boxes of side n. Call it with a constant n, so that the loops over a box unroll. */
INLINE void information_at(const Plane *c, const Plane *d, int n, const double *form, const double *lambda,
                           const double *noise, double *out) {
    const double tau = 1e-15, area = n * n, ceiling = 1e33 / lambda[8]; /* nine such factors still fit a double */
    double product[10] = {1};
    for (int k = 0; k < 9; k++)
        for (int power = k + 1; power > 0; power--) product[power] += lambda[k] * product[power - 1];

    Index rows = (c->height - n) / 3 + 1, columns = (c->width - n) / 3 + 1, stride = c->stride / 8;
    ALIGNED Columns column = {{0}}, ring[EARLIER(17)] = {{{0}}};
    for (Index left = 0; left < columns; left += TILE) {
        Index count = MIN(TILE, columns - left);
        ALIGNED double box[5][TILE], s[TILE], ratio[3][TILE];
        ALIGNED LogSums sums[3];
        for (int q = 0; q < 3; q++) clear_logs(&sums[q]);
        for (Index row = -EARLIER(n); row < rows; row++) {
            add_triple(c, d, row + EARLIER(n), 3 * left, 3 * (count - 1) + n, n, ring, column);
            if (row < 0) continue;
            box_sums(column, n, count, box);
            quadratic_forms(address(c, 3 * row + n / 2 - 1, 3 * left + n / 2 - 1), stride, count, form, s);
            SIMD for (Index j = 0; j < count; j++) {
                double mean_c = box[0][j] * (1 / area), mean_d = box[1][j] * (1 / area);
                double A = MAX(box[2][j] - box[0][j] * mean_c, 0), B = MAX(box[3][j] - box[1][j] * mean_d, 0);
                double C = box[4][j] - box[0][j] * mean_d, g = C / (A + tau), v = MAX((B - g * C) * (1 / area), tau);
                double signal = MIN(A - 1e-14 * box[2][j], B) < tau || g < 0 ? 0 : g * g * s[j];
                ratio[0][j] = s[j] * (1 / noise[0]);
                double both = signal / ((v + noise[0]) * (v + noise[1])); /* one division serves for two */
                ratio[1][j] = both * (v + noise[1]), ratio[2][j] = both * (v + noise[0]);
            }
            for (int q = 0; q < 3; q++) add_logs(&sums[q], ratio[q], count, product, ceiling);
        }
        for (int q = 0; q < 3; q++) out[q] += total_logs(&sums[q], count);
    }
}

/* Add three sums of bits to `out`. `form` folds in the division by 9 that makes a block's scale s. */
INLINE void block_information(const Plane *c, const Plane *d, Index n, const double *inverse, const double *lambda,
                              const double *noise, double *out) {
    double form[81];
    for (int k = 0; k < 81; k++) form[k] = inverse[k] * (k / 9 == k % 9 ? 1 : 2) / 9;
    if (n == 3) information_at(c, d, 3, form, lambda, noise, out);
    if (n == 5) information_at(c, d, 5, form, lambda, noise, out);
    if (n == 9) information_at(c, d, 9, form, lambda, noise, out);
    if (n == 17) information_at(c, d, 17, form, lambda, noise, out);
}
EXPORT(block_information, (const Plane *c, const Plane *d, Index n, const double *inverse, const double *lambda,
                           const double *noise, double *out), (c, d, n, inverse, lambda, noise, out))
