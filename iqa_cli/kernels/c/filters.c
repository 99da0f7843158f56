/* What the perceptual metrics share. Their planes are floats with no gaps, each stored right after the one before. */
#include "common.h"
#include "curves.h"

enum { MOST_TAPS = 301, BLOCK = 64 };
enum { ZERO, EDGE, SYMMETRIC, RESCALED }; /* the borders, in the order of `Border` in filter_twins.py */

INLINE float linear(float level) {
    float c = fabsf(level) * (1.0f / 255), curved = power((c + 0.055f) * (1 / 1.055f), 2.4f);
    return copysignf(c > 0.04045f ? curved : c * (1 / 12.92f), level);
}

/* The rows of `rgb` are interleaved. Bytes go through a table of the same function, so they get the bits of floats. */
INLINE void linear_planes(const Plane *rgb, float *restrict out) {
    Index width = rgb->width / 3, count = rgb->height * width;
    float table[256];
    SIMD for (int level = 0; level < 256; level++) table[level] = linear(level);
    for (Index row = 0; row < rgb->height; row++) {
        float *r = out + row * width, *g = r + count, *b = g + count;
        if (rgb->itemsize == 1) {
            const uint8_t *in = address(rgb, row, 0);
            for (Index i = 0; i < width; i++, in += 3) {
                r[i] = table[in[0]], g[i] = table[in[1]], b[i] = table[in[2]];
                __asm__ volatile(""); /* stay scalar: plain loads beat vector gathers */
            }
        } else {
            const float *in = address(rgb, row, 0);
            SIMD for (Index i = 0; i < width; i++) {
                r[i] = linear(in[3 * i]), g[i] = linear(in[3 * i + 1]), b[i] = linear(in[3 * i + 2]);
            }
        }
    }
}
EXPORT(linear_planes, (const Plane *rgb, float *out), (rgb, out))

INLINE void halve_with_edge(const float *in, Index height, Index width, float *restrict out) {
    for (Index row = 0; row < height; row += 2, out += (width + 1) / 2) {
        const float *a = in + row * width, *b = in + MIN(row + 1, height - 1) * width;
        SIMD for (Index i = 0; i < width / 2; i++) out[i] = ((a[2 * i] + b[2 * i]) + (a[2 * i + 1] + b[2 * i + 1])) / 4;
        if (width % 2) out[width / 2] = (a[width - 1] + b[width - 1]) / 2;
    }
}
EXPORT(halve_with_edge, (const float *in, Index height, Index width, float *out), (in, height, width, out))

INLINE void mix(const float *in, const float *restrict matrix, Index count, float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) {
        float a = in[i], b = in[count + i], c = in[2 * count + i];
        UNROLL for (int k = 0; k < 3; k++) {
            const float *row = matrix + 4 * k;
            out[k * count + i] = row[0] * a + row[1] * b + row[2] * c + row[3];
        }
    }
}
EXPORT(mix, (const float *in, const float *matrix, Index count, float *out), (in, matrix, count, out))

/* The index inside 0..size - 1 that stands for `at`, or -1 if the border has nothing there. */
INLINE Index inside(Index at, Index size, Index border) {
    if (at >= 0 && at < size) return at;
    if (border == EDGE) return at < 0 ? 0 : size - 1;
    if (border == SYMMETRIC) return at < 0 ? -1 - at : 2 * size - 1 - at;
    return -1;
}

/* The sum of the taps that lie inside 0..size - 1, when their centre is at `at`. */
INLINE float taps_inside(const float *taps, Index n, Index at, Index size) {
    float sum = 0;
    for (Index k = MAX(n / 2 - at, 0); k < MIN(size + n / 2 - at, n); k++) sum += taps[k];
    return sum;
}

/* A weighted sum of rows, times a scale. */
typedef struct {
    const float *rows[MOST_TAPS];
    float weights[MOST_TAPS], scale;
    Index count;
} Terms;

/* A block is `size` runs of `size` samples. Its sums stay in registers, and hide each other's latency. */
#define FOR_BLOCK(size) UNROLL for (int run = 0; run < (size); run++) FOR_LANES(size)

INLINE void weighted_block(const Terms *terms, Index at, int size, float *out) {
    float sums[8][8];
    FOR_BLOCK(size) sums[run][lane] = terms->weights[0] * terms->rows[0][at + 8 * run + lane];
    for (Index k = 1; k < terms->count; k++) {
        const float weight = terms->weights[k], *in = terms->rows[k] + at;
        FOR_BLOCK(size) sums[run][lane] += weight * in[8 * run + lane];
    }
    FOR_BLOCK(size) out[at + 8 * run + lane] = terms->scale * sums[run][lane];
}

/* The last block overlaps the one before it, so that all are whole. */
INLINE void weighted_sum(const Terms *terms, Index width, float *out) {
    if (width < BLOCK) for (Index at = 0; at < width; at++) weighted_block(terms, at, 1, out);
    else for (Index at = 0; at < width; at += BLOCK) weighted_block(terms, MIN(at, width - BLOCK), 8, out);
}

/* Both sets of taps have n. `scratch` has room for width + n samples. */
INLINE void blur(const float *in, Index height, Index width, const float *down, const float *across, Index n,
                 Index border, float *scratch, float *out) {
    Terms vertical, horizontal = {.scale = 1, .count = n};
    float left_scales[MOST_TAPS], right_scales[MOST_TAPS];
    Index radius = n / 2, left_count = MIN(radius, width), right_count = MIN(radius, width - left_count);
    float *middle = scratch + radius;
    for (Index k = 0; k < n; k++) horizontal.rows[k] = scratch + k, horizontal.weights[k] = across[k];
    for (Index i = 0; border == RESCALED && i < left_count; i++) {
        left_scales[i] = 1 / taps_inside(across, n, i, width);
        right_scales[i] = 1 / taps_inside(across, n, width - 1 - i, width);
    }

    for (Index row = 0; row < height; row++, out += width) {
        int overhangs = row < radius || row >= height - radius;
        vertical.scale = border == RESCALED && overhangs ? 1 / taps_inside(down, n, row, height) : 1;
        vertical.count = 0;
        for (Index k = 0; k < n; k++) {
            Index source = inside(row + k - radius, height, border);
            if (source < 0) continue;
            vertical.rows[vertical.count] = in + source * width;
            vertical.weights[vertical.count++] = down[k];
        }
        weighted_sum(&vertical, width, middle);

        for (Index i = 1; i <= radius; i++) {
            Index left = inside(-i, width, border), right = inside(width - 1 + i, width, border);
            middle[-i] = left < 0 ? 0 : middle[left];
            middle[width - 1 + i] = right < 0 ? 0 : middle[right];
        }
        weighted_sum(&horizontal, width, out);
        if (border != RESCALED) continue;
        for (Index i = 0; i < left_count; i++) out[i] *= left_scales[i];
        for (Index i = 0; i < right_count; i++) out[width - 1 - i] *= right_scales[i];
    }
}
EXPORT(blur,
       (const float *in, Index height, Index width, const float *down, const float *across, Index n, Index border,
        float *scratch, float *out),
       (in, height, width, down, across, n, border, scratch, out))
