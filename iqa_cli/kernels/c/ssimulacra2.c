/* SSIMULACRA 2's steps that work pixel by pixel. Planes are laid out as in filters.c. */
#include "common.h"
#include "curves.h"

INLINE float cone(float t) {
    const float bias = 0.0037930732552754493f, root_of_bias = 0.15595420054924863f;
    return cube_root(MAX(t + bias, 0)) - root_of_bias;
}

INLINE void xyb_planes(const float *light, Index count, float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) {
        float r = light[i], g = light[count + i], b = light[2 * count + i];
        float l = cone(0.30f * r + 0.622f * g + 0.078f * b);
        float m = cone(0.23f * r + 0.692f * g + 0.078f * b);
        float s = cone(0.24342268924547819f * r + 0.20476744424496821f * g + 0.55180986650955360f * b);
        out[i] = 7 * (l - m) + 0.42f;
        out[count + i] = (l + m) / 2 + 0.01f;
        out[2 * count + i] = s - (l + m) / 2 + 0.55f;
    }
}
EXPORT(xyb_planes, (const float *light, Index count, float *out), (light, count, out))

INLINE void sum_and_difference(const float *x, const float *y, Index count, float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) {
        float p = x[i] + y[i], d = x[i] - y[i];
        out[i] = p, out[count + i] = d, out[2 * count + i] = p * p, out[3 * count + i] = d * d;
    }
}
EXPORT(sum_and_difference, (const float *x, const float *y, Index count, float *out), (x, y, count, out))

INLINE void detail_maps(const float *terms, const float *means, Index count, float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) {
        float mean_p = means[i], mean_d = means[count + i];
        float variance_p = means[2 * count + i] - mean_p * mean_p, variance_d = means[3 * count + i] - mean_d * mean_d;
        float unlike = 2 * variance_d / (variance_p + variance_d + 2 * 0.0009f);
        float p = terms[i] - mean_p, d = terms[count + i] - mean_d;
        float e = (fabsf(p - d) - fabsf(p + d)) / (2 + fabsf(p + d));
        out[i] = MAX(unlike + mean_d * mean_d * (1 - unlike), 0);
        out[count + i] = MAX(e, 0);
        out[2 * count + i] = MAX(-e, 0);
    }
}
EXPORT(detail_maps, (const float *terms, const float *means, Index count, float *out), (terms, means, count, out))

/* Add Σm and Σm⁴ to `out`. A row is summed in floats, and is scaled so that no fourth power is a slow denormal. */
INLINE void power_sums(const Plane *map, double *out) {
    for (Index row = 0; row < map->height; row++) {
        const float *in = address(map, row, 0);
        float first = 0, fourth = 0;
        SIMD_SUM(first, fourth) for (Index i = 0; i < map->width; i++) {
            float m = in[i] * 0x1p20f;
            first += m, fourth += (m * m) * (m * m);
        }
        out[0] += first * 0x1p-20, out[1] += fourth * 0x1p-80;
    }
}
EXPORT(power_sums, (const Plane *map, double *out), (map, out))
