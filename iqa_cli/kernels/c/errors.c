/* The sums behind every pixel-error measure. */
#include "common.h"

enum { RUN = 2048 };

/* out: Σd, Σ|d|, Σd², Σx², Σxy, Σy², max |d|, max x, with d = x - y. */
INLINE void error_sums(const Plane *xs, const Plane *ys, double *out) {
    ALIGNED float spare[2][RUN];
    double signed_sum = 0, absolute = 0, squared = 0, xx = 0, xy = 0, yy = 0, largest = 0, peak = 0;
    for (Index row = 0; row < xs->height; row++) {
        for (Index left = 0; left < xs->width; left += RUN) {
            Index n = MIN(RUN, xs->width - left);
            const float *x = floats(xs, row, left, n, spare[0]), *y = floats(ys, row, left, n, spare[1]);
            PRAGMA(omp simd reduction(+ : signed_sum, absolute, squared, xx, xy, yy) reduction(max : largest, peak))
            for (Index i = 0; i < n; i++) {
                double a = x[i], b = y[i], d = a - b;
                signed_sum += d, absolute += fabs(d), squared += d * d;
                xx += a * a, xy += a * b, yy += b * b;
                largest = MAX(largest, fabs(d)), peak = MAX(peak, a);
            }
        }
    }
    memcpy(out, (double[]){signed_sum, absolute, squared, xx, xy, yy, largest, peak}, 8 * sizeof(double));
}
EXPORT(error_sums, (const Plane *x, const Plane *y, double *out), (x, y, out))
