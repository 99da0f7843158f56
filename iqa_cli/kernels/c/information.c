/* The statistics of VIF and IFC on a subband, in double. */
#include "common.h"

enum { TILE = 64, SPAN = TILE + 8 };

/* Add, over every 3×3 patch b, Σb to `sums` (9) and the upper triangle of Σbbᵀ to `products` (9×9).
 *
 * Products at the same offset differ only in which edge samples they cover, so 13 sums a row serve all 45. */
INLINE void patch_sums(const Plane *band, double *sums, double *products) {
    Index height = band->height, width = band->width;
    for (Index row = 0; row < height; row++) {
        const double *c[3];
        for (int v = 0; v < 3; v++) c[v] = address(band, MIN(row + v, height - 1), 0);
        const double *a = c[0], *b = c[1], *d = c[2];
        double t = 0, a0 = 0, a1 = 0, a2 = 0, b0 = 0, b1 = 0, b2 = 0, b3 = 0, b4 = 0, d0 = 0, d1 = 0, d2 = 0, d3 = 0, d4 = 0;
        SIMD_SUM(t, a0, a1, a2, b0, b1, b2, b3, b4, d0, d1, d2, d3, d4) for (Index i = 2; i < width - 2; i++) {
            double x = a[i];
            t += x, a0 += x * x, a1 += x * a[i + 1], a2 += x * a[i + 2];
            b0 += x * b[i - 2], b1 += x * b[i - 1], b2 += x * b[i], b3 += x * b[i + 1], b4 += x * b[i + 2];
            d0 += x * d[i - 2], d1 += x * d[i - 1], d2 += x * d[i], d3 += x * d[i + 1], d4 += x * d[i + 2];
        }
        double inner[3][5] = {{0, 0, a0, a1, a2}, {b0, b1, b2, b3, b4}, {d0, d1, d2, d3, d4}};
        for (int p = 0; p < 9; p++) {
            if (row < p / 3 || row > height - 3 + p / 3) continue;
            /* The two columns that entry p covers beyond the inner ones. */
            Index one = p % 3 == 2 ? width - 1 : 1, other = p % 3 == 0 ? 0 : width - 2;
            sums[p] += t + a[one] + a[other];
            for (int q = p; q < 9; q++) {
                int v = q / 3 - p / 3, h = q % 3 - p % 3;
                products[9 * p + q] += inner[v][h + 2] + a[one] * c[v][one + h] + a[other] * c[v][other + h];
            }
        }
    }
}
EXPORT(patch_sums, (const Plane *band, double *sums, double *products), (band, sums, products))

/* Σc, Σd, Σc², Σd² and Σcd over `count` boxes of n×n samples, three columns apart. */
INLINE void box_sums(const double *c, const double *d, Index stride, int n, Index count, double out[5][TILE]) {
    ALIGNED double column[5][3 * SPAN], triple[SPAN], pair[SPAN];
    Index width = 3 * (count - 1) + n;
    SIMD for (Index i = 0; i < width; i++) {
        double sc = 0, sd = 0, cc = 0, dd = 0, cd = 0;
        UNROLL for (int k = 0; k < n; k++) {
            double x = c[i + k * stride], y = d[i + k * stride];
            sc += x, sd += y, cc += x * x, dd += y * y, cd += x * y;
        }
        column[0][i] = sc, column[1][i] = sd, column[2][i] = cc, column[3][i] = dd, column[4][i] = cd;
    }
    for (int q = 0; q < 5; q++) {
        memset(column[q] + width, 0, (3 * SPAN - width) * sizeof(double));
        SIMD for (int j = 0; j < SPAN; j++) {
            pair[j] = column[q][3 * j] + column[q][3 * j + 1];
            triple[j] = pair[j] + column[q][3 * j + 2];
        }
        SIMD for (int j = 0; j < TILE; j++) {
            double sum = n % 3 ? pair[j + n / 3] : 0; /* n is 3, 5, 9 or 17: whole triples, and at most a pair */
            UNROLL for (int k = 0; k < n / 3; k++) sum += triple[j + k];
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

/* A sum of logarithms kept as a product, its exponent set aside so that it cannot overflow. */
typedef struct {
    double mantissa[TILE];
    int64_t exponent[TILE];
} LogSum;

/* Add Σ log2(1 + ratio · λ) over the nine rising λ. */
INLINE void add_logs(LogSum *sum, const double *ratio, const double *lambda) {
    double ceiling = 1e33 / lambda[8]; /* nine such factors still fit a double */
    for (int j = 0; j < TILE; j++) {
        double product = sum->mantissa[j], r = MIN(ratio[j], ceiling);
        uint64_t bits;
        UNROLL for (int k = 0; k < 9; k++) product *= 1 + r * lambda[k];
        memcpy(&bits, &product, 8);
        sum->exponent[j] += (int64_t)(bits >> 52) - 1023;
        bits = (bits & 0x000fffffffffffff) | 0x3ff0000000000000;
        memcpy(&sum->mantissa[j], &bits, 8);
    }
}

INLINE void information_at(const Plane *c, const Plane *d, int n, const double *form, const double *lambda,
                           const double *noise, double *out) {
    const double tau = 1e-15, area = n * n;
    Index rows = (c->height - n) / 3 + 1, columns = (c->width - n) / 3 + 1, stride = c->stride / 8;
    for (Index left = 0; left < columns; left += TILE) {
        Index count = MIN(TILE, columns - left);
        ALIGNED double box[5][TILE], s[TILE] = {0}, ratio[3][TILE];
        ALIGNED LogSum sums[3];
        for (int q = 0; q < 3; q++)
            for (int j = 0; j < TILE; j++) sums[q].mantissa[j] = 1, sums[q].exponent[j] = 0;
        for (Index row = 0; row < rows; row++) {
            box_sums(address(c, 3 * row, 3 * left), address(d, 3 * row, 3 * left), stride, n, count, box);
            quadratic_forms(address(c, 3 * row + n / 2 - 1, 3 * left + n / 2 - 1), stride, count, form, s);
            SIMD for (int j = 0; j < TILE; j++) {
                double mean_c = box[0][j] / area, mean_d = box[1][j] / area;
                double A = MAX(box[2][j] - box[0][j] * mean_c, 0), B = MAX(box[3][j] - box[1][j] * mean_d, 0);
                double C = box[4][j] - box[0][j] * mean_d, g = C / (A + tau), v = MAX((B - g * C) * (1 / area), tau);
                double signal = (MIN(A, B) < tau) | (g < 0) ? 0 : g * g * s[j];
                ratio[0][j] = s[j] * (1 / noise[0]);
                ratio[1][j] = signal / (v + noise[0]), ratio[2][j] = signal / (v + noise[1]);
            }
            for (int q = 0; q < 3; q++) add_logs(&sums[q], ratio[q], lambda);
        }
        for (int q = 0; q < 3; q++) {
            double product = 1;
            for (Index j = 0; j < count; j++) product *= sums[q].mantissa[j], out[q] += sums[q].exponent[j];
            out[q] += log2(product);
        }
    }
}

INLINE void block_information(const Plane *c, const Plane *d, Index n, const double *form, const double *lambda,
                              const double *noise, double *out) {
    if (n == 3) information_at(c, d, 3, form, lambda, noise, out);
    if (n == 5) information_at(c, d, 5, form, lambda, noise, out);
    if (n == 9) information_at(c, d, 9, form, lambda, noise, out);
    if (n == 17) information_at(c, d, 17, form, lambda, noise, out);
}
EXPORT(block_information, (const Plane *c, const Plane *d, Index n, const double *form, const double *lambda,
                           const double *noise, double *out), (c, d, n, form, lambda, noise, out))
