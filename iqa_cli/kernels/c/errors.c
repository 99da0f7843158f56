/* The sums behind every pixel-error measure. */
#include "common.h"

enum { RUN = 4096 };

/* With d = x - y. `absolute` is Σ|d|, `largest` is max |d| and `peak` is max x. */
typedef struct {
    double d, absolute, dd, xx, xy, yy, largest, peak;
} Errors;

INLINE void add_bytes(const uint8_t *x, const uint8_t *y, Index count, Errors *total) {
    int32_t sum = 0, absolute = 0, dd = 0, xx = 0, yy = 0;
    uint8_t largest = 0, peak = 0;
    for (Index i = 0; i < count; i++) {
        int16_t a = x[i], b = y[i], d = a - b;
        uint8_t size = MAX(x[i], y[i]) - MIN(x[i], y[i]);
        sum += d, absolute += abs(x[i] - y[i]), dd += d * d, xx += a * a, yy += b * b;
        largest = MAX(largest, size), peak = MAX(peak, x[i]);
    }
    total->d += sum, total->absolute += absolute, total->dd += dd;
    total->xx += xx, total->xy += (xx + yy - dd) / 2, total->yy += yy;
    total->largest = MAX(total->largest, largest), total->peak = MAX(total->peak, peak);
}

INLINE void add_floats(const float *x, const float *y, Index count, Errors *total) {
    double sum = 0, absolute = 0, dd = 0, xx = 0, xy = 0, yy = 0, largest = total->largest, peak = total->peak;
    PRAGMA(omp simd reduction(+ : sum, absolute, dd, xx, xy, yy) reduction(max : largest, peak))
    for (Index i = 0; i < count; i++) {
        double a = x[i], b = y[i], d = a - b;
        sum += d, absolute += fabs(d), dd += d * d, xx += a * a, xy += a * b, yy += b * b;
        largest = MAX(largest, fabs(d)), peak = MAX(peak, a);
    }
    total->d += sum, total->absolute += absolute, total->dd += dd;
    total->xx += xx, total->xy += xy, total->yy += yy;
    total->largest = largest, total->peak = peak;
}

INLINE void error_sums(const Plane *x, const Plane *y, Errors *total) {
    ALIGNED float scratch[2][RUN];
    for (Index row = 0; row < x->height; row++) {
        for (Index left = 0; left < x->width; left += RUN) {
            Index n = MIN(RUN, x->width - left);
            if (x->itemsize == 1 && y->itemsize == 1) add_bytes(address(x, row, left), address(y, row, left), n, total);
            else add_floats(floats(x, row, left, n, scratch[0]), floats(y, row, left, n, scratch[1]), n, total);
        }
    }
}
EXPORT(error_sums, (const Plane *x, const Plane *y, Errors *total), (x, y, total))

/* Σd² alone, of `count` bytes. They are read in twos, since a mask and a shift widen them faster than shuffles do. */
INLINE void squared_error(const uint8_t *x, const uint8_t *y, Index count, double *total) {
    for (Index start = 0; start < count / 2; start += RUN) {
        Index end = MIN(start + RUN, count / 2);
        int32_t lows = 0, highs = 0;
        PRAGMA(GCC unroll 4) for (Index i = start; i < end; i++) {
            uint16_t a, b;
            memcpy(&a, x + 2 * i, 2), memcpy(&b, y + 2 * i, 2);
            int16_t low = (a & 255) - (b & 255), high = (a >> 8) - (b >> 8);
            lows += low * low, highs += high * high;
        }
        *total += lows + highs;
    }
    if (count % 2) *total += (x[count - 1] - y[count - 1]) * (x[count - 1] - y[count - 1]);
}
EXPORT(squared_error, (const uint8_t *x, const uint8_t *y, Index count, double *total), (x, y, count, total))
