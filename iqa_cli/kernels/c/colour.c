/* Interleaved RGB pixels to planes. */
#include "common.h"
#include "curves.h"

enum { RUN = 256 };

/* Copy out one channel: `which` is 0 for red, 1 for green and 2 for blue. */
INLINE void channel(const uint8_t *restrict rgb, Index count, Index which, uint8_t *restrict out) {
    SIMD for (Index i = 0; i < count; i++) {
        uint8_t r = rgb[3 * i], g = rgb[3 * i + 1], b = rgb[3 * i + 2];
        out[i] = which == 0 ? r : which == 1 ? g : b;
    }
}
EXPORT(channel, (const uint8_t *rgb, Index count, Index which, uint8_t *out), (rgb, count, which, out))

INLINE void split_channels(const uint8_t *restrict rgb, Index count, uint8_t *restrict planes) {
    SIMD for (Index i = 0; i < count; i++) UNROLL for (int k = 0; k < 3; k++) planes[k * count + i] = rgb[3 * i + k];
}
EXPORT(split_channels, (const uint8_t *rgb, Index count, uint8_t *planes), (rgb, count, planes))

/* The weights sum to 1, so two differences from green suffice. With 22 bits, every colour rounds as in double. */
INLINE void rounded_luma(const uint8_t *restrict rgb, Index count, const double *weights, uint8_t *restrict out) {
    const int32_t one = 1 << 22, red = weights[0] * one + 0.5, blue = weights[2] * one + 0.5;
    SIMD for (Index i = 0; i < count; i++) {
        int16_t g = rgb[3 * i + 1], r = rgb[3 * i] - g, b = rgb[3 * i + 2] - g;
        out[i] = (uint8_t)(g + (int16_t)((red * r + blue * b + one / 2) >> 22));
    }
}
EXPORT(rounded_luma, (const uint8_t *rgb, Index count, const double *weights, uint8_t *out), (rgb, count, weights, out))

/* BT.601's luma from 0 to 255000, exactly. Its studio range is 16 + 219/255000 of that, and 219/255000 = 73/85000. */
INLINE int32_t luma_601(const uint8_t *rgb) { return 299 * rgb[0] + 587 * rgb[1] + 114 * rgb[2]; }

INLINE void studio_luma(const uint8_t *restrict rgb, Index count, float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) out[i] = (float)(16 + luma_601(rgb + 3 * i) * (73.0 / 85000));
}
EXPORT(studio_luma, (const uint8_t *rgb, Index count, float *out), (rgb, count, out))

INLINE void rounded_studio_luma(const uint8_t *restrict rgb, Index count, uint8_t *restrict out) {
    SIMD for (Index i = 0; i < count; i++) out[i] = (uint8_t)(16 + (73u * luma_601(rgb + 3 * i) + 42500) / 85000);
}
EXPORT(rounded_studio_luma, (const uint8_t *rgb, Index count, uint8_t *out), (rgb, count, out))

/* A row of the matrix sums to 1, so this form gives a gray exactly its own value. */
INLINE float mix(const float *row, float r, float g, float b) { return g + row[0] * (r - g) + row[2] * (b - g); }

/* One axis of CIELAB, from the difference of two responses. */
INLINE void opponent(const float *plus, const float *minus, float scale, float offset, Index count, float *out) {
    SIMD for (Index i = 0; i < count; i++) out[i] = scale * (plus[i] - minus[i]) + offset;
}

/* `rgb` is bytes that index the table `linear` or, with no table, floats in linear light. Outputs may be NULL. */
INLINE void lab(const void *rgb, Index count, const float *linear, const float *matrix, float *l, float *a, float *b) {
    ALIGNED float red[RUN] = {0}, green[RUN] = {0}, blue[RUN] = {0}, zero[RUN] = {0}, f[3][RUN];
    for (Index start = 0; start < count; start += RUN) {
        Index n = MIN(RUN, count - start);
        for (Index i = start + n; i < MIN(start + n + RUN, count); i += 16) { /* a cache miss on a store would stall */
            if (l) __builtin_prefetch(l + i, 1);
            if (a) __builtin_prefetch(a + i, 1);
            if (b) __builtin_prefetch(b + i, 1);
        }
        if (linear) {
            const uint8_t *in = (const uint8_t *)rgb + 3 * start;
            for (Index i = 0; i < n; i++, in += 3) {
                red[i] = linear[in[0]], green[i] = linear[in[1]], blue[i] = linear[in[2]];
                __asm__ volatile(""); /* stay scalar: plain loads beat vector gathers */
            }
        } else {
            const float *in = (const float *)rgb + 3 * start;
            SIMD for (Index i = 0; i < n; i++) red[i] = in[3 * i], green[i] = in[3 * i + 1], blue[i] = in[3 * i + 2];
        }
        /* One loop of fixed length serves X, Y and Z, so equal inputs get equal bits wherever they lie.
         * Only a* needs X (k = 0), and only b* needs Z (k = 2). */
        for (Index k = a ? 0 : 1; k < (b ? 3 : 2); k++) {
            SIMD for (Index i = 0; i < RUN; i++) f[k][i] = response(mix(matrix + 3 * k, red[i], green[i], blue[i]));
        }
        if (l) opponent(f[1], zero, 2.55f * 116, 0, n, l + start);
        if (a) opponent(f[0], f[1], 500, 128, n, a + start);
        if (b) opponent(f[1], f[2], 200, 128, n, b + start);
    }
}
EXPORT(lab, (const void *rgb, Index count, const float *linear, const float *matrix, float *l, float *a, float *b),
       (rgb, count, linear, matrix, l, a, b))
