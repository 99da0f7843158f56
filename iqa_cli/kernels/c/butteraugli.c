/* Butteraugli's steps other than its blurs. Planes are laid out as in filters.c. */
#include "common.h"
#include "curves.h"

enum { RUN = 32 };

INLINE float adapted(float q, float surround, float least) {
    float a = MAX(surround, least);
    return MAX(q * (19.245013259874995f * logarithm(a + 9.9710635769299145f) - 23.16046239805755f) / a, least);
}

INLINE void adapted_planes(const float *q, const float *surround, const float *restrict least, Index count,
                           float *restrict out) {
    for (Index k = 0; k < 3; k++) {
        SIMD for (Index i = k * count; i < (k + 1) * count; i++) out[i] = adapted(q[i], surround[i], least[k]);
    }
    SIMD for (Index i = 0; i < count; i++) {
        float first = out[i], second = out[count + i];
        out[i] = first - second, out[count + i] = first + second;
    }
}
EXPORT(adapted_planes, (const float *q, const float *surround, const float *least, Index count, float *out),
       (q, surround, least, count, out))

INLINE float clip(float v, float a) { return MIN(MAX(v, -a), a); }
INLINE float shrink(float v, float a) { return v - clip(v, a); }
INLINE float grow(float v, float a) { return v + clip(v, a); }
INLINE float knee(float v, float a) { return clip(v, a) + 0.724216145665f * shrink(v, a); }

INLINE void rest_planes(const float *detail, const float *mid, Index count, float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) {
        float x = detail[i] - mid[i], y = detail[count + i] - mid[count + i];
        out[i] = x * (0.653020556257f + 0.346979443743f * 46 / (46 + y * y));
        out[count + i] = y;
    }
}
EXPORT(rest_planes, (const float *detail, const float *mid, Index count, float *out), (detail, mid, count, out))

INLINE void fine_bands(const float *mid, const float *rest, const float *fine, Index count, float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) {
        float h = knee(fine[count + i], 28.4691806922f);
        float ux = shrink(rest[i] - fine[i], 0.04f), uy = 2.69313763794f * knee(rest[count + i] - h, 5.19175294647f);
        float hx = shrink(fine[i], 1.5f), hy = grow(2.155f * h, 0.132f);
        float x = 2.5f * (ux + hx), y = 0.4f * (uy + hy), t = sqrtf(x * x + y * y);
        out[i] = ux, out[count + i] = uy, out[2 * count + i] = hx, out[3 * count + i] = hy;
        out[6 * count + i] = sqrtf(6.19424080439f) * (sqrtf(t + 12.61050594197f) - sqrtf(12.61050594197f));
    }
    SIMD for (Index i = 0; i < count; i++) out[4 * count + i] = shrink(mid[i], 0.29f);
    SIMD for (Index i = 0; i < count; i++) out[5 * count + i] = grow(mid[count + i], 0.1f);
}
EXPORT(fine_bands, (const float *mid, const float *rest, const float *fine, Index count, float *out),
       (mid, rest, fine, count, out))

INLINE float outside(float u, float v, float alpha, float beta) {
    float along = u < 0 ? -v : v, beyond = MAX(alpha * fabsf(u) - along, 0) - MAX(along - beta * fabsf(u), 0);
    return u < 0 ? -beyond : beyond;
}

/* `weights` are those of `BandWeights`, in its order. */
INLINE void band_differences(const float *u, const float *v, const float *restrict weights, Index count,
                             float *restrict out) {
    float line = weights[0], softness = weights[1], point = weights[2], loss = weights[3];
    SIMD for (Index i = 0; i < count; i++) {
        float d = u[i] - v[i], lost = outside(u[i], v[i], 0.4f, 1);
        float scale = line * softness / (softness + (fabsf(u[i]) + fabsf(v[i])) / 2);
        out[i] = scale * (sqrtf(0.5f) * d + sqrtf(0.33f) * outside(u[i], v[i], 0.55f, 1.05f));
        out[count + i] = point * d * d + loss * lost * lost;
    }
}
EXPORT(band_differences, (const float *u, const float *v, const float *weights, Index count, float *out),
       (u, v, weights, count, out))

INLINE void line_run(const float *z, const Index *lines, int lanes, float *out) {
    float energy[RUN], sums[RUN];
    FOR_RUN(lanes) energy[lane] = 0;
    for (; *lines; lines += 1 + *lines) {
        FOR_RUN(lanes) sums[lane] = z[lines[1] + lane];
        for (Index k = 2; k <= *lines; k++) FOR_RUN(lanes) sums[lane] += z[lines[k] + lane];
        FOR_RUN(lanes) energy[lane] += sums[lane] * sums[lane];
    }
    FOR_RUN(lanes) out[lane] = energy[lane];
}

/* `z` is the inside of a plane with a frame. Each line is its length and then its offsets, and 0 ends the lines. */
INLINE void line_energy(const Plane *z, const Index *lines, float *out) {
    Index width = z->width;
    for (Index row = 0; row < z->height; row++, out += width) {
        const float *in = address(z, row, 0);
        if (width < RUN) for (Index at = 0; at < width; at++) line_run(in + at, lines, 1, out + at);
        else for (Index next = 0; next < width; next += RUN) {
            Index at = MIN(next, width - RUN); /* the last run overlaps the one before it */
            line_run(in + at, lines, RUN, out + at);
        }
    }
}
EXPORT(line_energy, (const Plane *z, const Index *lines, float *out), (z, lines, out))

/* `activity` is the inside of a plane with a frame of 3, whose values are never among the least. */
INLINE void least_activity(const Plane *activity, float *restrict out) {
    Index stride = activity->stride / 4;
    for (Index row = 0; row < activity->height; row++, out += activity->width) {
        const float *in = address(activity, row, 0);
        SIMD for (Index i = 0; i < activity->width; i++) {
            float least = in[i], second = 2 * in[i], third = second;
            UNROLL for (int k = 0; k < 9; k++) {
                if (k == 4) continue; /* the centre */
                float a = in[i + 3 * (k / 3 - 1) * stride + 3 * (k % 3 - 1)];
                third = MIN(third, MAX(second, a)), second = MIN(second, MAX(least, a)), least = MIN(least, a);
            }
            out[i] = 0.45f * least + 0.3f * second + 0.25f * third;
        }
    }
}
EXPORT(least_activity, (const Plane *activity, float *out), (activity, out))
