/* Statistics under a window of any size, and the information that VIFp finds in them, in double. */
#include "common.h"
#include "logs.h"

enum { TILE = 128 };

/* The weighted sums of x, y, x², y² and xy down `count` columns, as the five rows of `out`. */
INLINE void down(const double *x, const double *y, Index stride, const double *taps, Index n, Index count,
                 const Stack *out) {
    FOR_RUNS(count) {
        double sums[5][8] = {{0}};
        for (Index k = 0; k < n; k++) FOR_LANES(8) {
            double a = x[k * stride + run + lane], b = y[k * stride + run + lane], wa = taps[k] * a, wb = taps[k] * b;
            sums[0][lane] += wa, sums[1][lane] += wb;
            sums[2][lane] += wa * a, sums[3][lane] += wb * b, sums[4][lane] += wa * b;
        }
        UNROLL for (int q = 0; q < 5; q++) FOR_LANES(8) stack_at(out, q, run)[lane] = sums[q][lane];
    }
}

/* Finish the sums along the row, and make of them the means, the variances and the covariance. */
INLINE void across(const Stack *in, const double *taps, Index n, Index count, double *restrict out,
                   Index plane_stride) {
    const double *sums = in->data;
    Index span = in->stride;
    if (n < 1) return; /* an inner loop that surely runs lets the outer one vectorise */
    SIMD for (Index i = 0; i < (count + 7) / 8 * 8; i++) {
        double mx = 0, my = 0, xx = 0, yy = 0, xy = 0;
        for (Index k = 0; k < n; k++) {
            const double w = taps[k], *at = sums + i + k;
            mx += w * at[0], my += w * at[span], xx += w * at[2 * span], yy += w * at[3 * span], xy += w * at[4 * span];
        }
        out[i] = mx;
        out[plane_stride + i] = my;
        out[4 * plane_stride + i] = xy - mx * my;
        out[2 * plane_stride + i] = MAX(xx - mx * mx, 0);
        out[3 * plane_stride + i] = MAX(yy - my * my, 0);
    }
}

/* `in` holds x and y, with 7 columns of zeros after them. `scratch` has five rows of TILE + n + 8 zeros. */
INLINE void window_statistics(const Stack *in, const double *taps, Index n, const Stack *scratch, const Stack *out) {
    for (Index left = 0; left < out->width; left += TILE) {
        Index count = MIN(TILE, out->width - left);
        for (Index row = 0; row < out->height; row++) {
            const double *x = stack_at(in, row, left);
            down(x, x + in->plane_stride, in->stride, taps, n, count + n - 1, scratch);
            across(scratch, taps, n, count, stack_at(out, row, left), out->plane_stride);
        }
    }
}
EXPORT(window_statistics, (const Stack *in, const double *taps, Index n, const Stack *scratch, const Stack *out),
       (in, taps, n, scratch, out))

/* Write to `out` the bits that VIFp's viewer draws from x and from y. */
INLINE void pixel_information(const Plane *variance_x, const Plane *variance_y, const Plane *covariance, double *out) {
    const double epsilon = 1e-10, noise = 2;
    ALIGNED LogSums in_x, in_y;
    clear_logs(&in_x), clear_logs(&in_y);
    for (Index row = 0; row < covariance->height; row++) {
        for (Index left = 0; left < covariance->width; left += LOG_LANES) {
            const double *xx = address(variance_x, row, left), *yy = address(variance_y, row, left);
            const double *xy = address(covariance, row, left);
            Index count = MIN(LOG_LANES, covariance->width - left);
            INDEPENDENT for (Index j = 0; j < count; j++) {
                double g = xy[j] / (xx[j] + epsilon), v = MAX(yy[j] - g * xy[j], epsilon);
                double source = xx[j] < epsilon ? 0 : xx[j], signal = yy[j] < epsilon || g < 0 ? 0 : g * g * source;
                add_log(&in_x, j, 1 + source / noise), add_log(&in_y, j, 1 + signal / (v + noise));
            }
        }
    }
    out[0] = total_logs(&in_x, LOG_LANES), out[1] = total_logs(&in_y, LOG_LANES);
}
EXPORT(pixel_information, (const Plane *variance_x, const Plane *variance_y, const Plane *covariance, double *out),
       (variance_x, variance_y, covariance, out))
