/* FLIP's steps that work pixel by pixel. Planes are laid out as in filters.c. */
#include "common.h"
#include "curves.h"

INLINE float dot(const float *row, float a, float b, float c) { return row[0] * a + row[1] * b + row[2] * c; }

INLINE float clipped(float t) { return MIN(MAX(t, 0), 1); }

/* `matrices` is the 3×3 from the opponent planes to RGB, and then the one from RGB to XYZ. */
INLINE void hunt_lab(const float *luminance, const float *red_green, const float *blue_yellow,
                     const float *restrict matrices, Index count, float *restrict out) {
    const float *to_rgb = matrices, *to_xyz = matrices + 9;
    SIMD for (Index i = 0; i < count; i++) {
        float r = clipped(dot(to_rgb, luminance[i], red_green[i], blue_yellow[i]));
        float g = clipped(dot(to_rgb + 3, luminance[i], red_green[i], blue_yellow[i]));
        float b = clipped(dot(to_rgb + 6, luminance[i], red_green[i], blue_yellow[i]));
        UNROLL for (int k = 0; k < 3; k++) out[k * count + i] = dot(to_xyz + 3 * k, r, g, b);
    }
    SIMD for (Index i = 0; i < count; i++) {
        float x = response(out[i]), y = response(out[count + i]), z = response(out[2 * count + i]), l = 116 * y;
        out[i] = l, out[count + i] = 5 * l * (x - y), out[2 * count + i] = 2 * l * (y - z);
    }
}
EXPORT(hunt_lab,
       (const float *luminance, const float *red_green, const float *blue_yellow, const float *matrices, Index count,
        float *out),
       (luminance, red_green, blue_yellow, matrices, count, out))

INLINE void magnitude(const float *a, const float *b, Index count, float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) out[i] = sqrtf(a[i] * a[i] + b[i] * b[i]);
}
EXPORT(magnitude, (const float *a, const float *b, Index count, float *out), (a, b, count, out))

INLINE void colour_error(const float *x, const float *y, double greatest, Index count, float *restrict out) {
    const float scale = 1 / greatest;
    SIMD for (Index i = 0; i < count; i++) {
        float l = x[i] - y[i], a = x[count + i] - y[count + i], b = x[2 * count + i] - y[2 * count + i];
        float d = scale * power(fabsf(l) + sqrtf(a * a + b * b), 0.7f);
        out[i] = d < 0.4f ? 0.95f / 0.4f * d : 0.95f + 0.05f / 0.6f * (d - 0.4f);
    }
}
EXPORT(colour_error, (const float *x, const float *y, double greatest, Index count, float *out),
       (x, y, greatest, count, out))

INLINE void amplified_error(const float *error, const float *edges, const float *points, Index count,
                            float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) {
        float feature = sqrtf(MAX(fabsf(edges[i]), fabsf(points[i])) * 0.70710678f);
        out[i] = power(error[i], 1 - feature);
    }
}
EXPORT(amplified_error, (const float *error, const float *edges, const float *points, Index count, float *out),
       (error, edges, points, count, out))
