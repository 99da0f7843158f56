/* Butteraugli's steps other than its blurs. Planes are laid out as in filters.c. */
#include "common.h"
#include "curves.h"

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

/* The lines of butteraugli_twins.py. Known here, they unroll into sums that share their loads. {0, 0} is no offset. */
typedef int Lines[16][4][2];
static const Lines DENSE = {
    {{1, 0}, {2, 1}, {3, 1}, {4, 1}},    {{1, 0}, {2, 1}, {3, 1}, {4, 1}},
    {{1, 0}, {2, 0}, {3, 0}, {4, 0}},    {{1, 0}, {2, -1}, {3, -1}, {4, -1}},
    {{1, 0}, {2, -1}, {3, -1}, {4, -1}}, {{1, 1}, {2, 2}, {3, 3}},
    {{1, 1}, {2, 1}, {3, 2}},            {{1, -1}, {2, -1}, {3, -2}},
    {{1, -1}, {2, -2}, {3, -3}},         {{1, 1}, {1, 2}, {2, 3}},
    {{1, -2}, {1, -1}, {2, -3}},         {{0, 1}, {1, 2}, {1, 3}, {1, 4}},
    {{0, 1}, {1, 2}, {1, 3}, {1, 4}},    {{0, 1}, {1, -4}, {1, -3}, {1, -2}},
    {{0, 1}, {1, -4}, {1, -3}, {1, -2}}, {{0, 1}, {0, 2}, {0, 3}, {0, 4}},
};
static const Lines SPARSE = {
    {{2, 1}, {4, 2}},   {{2, 1}, {4, 1}},   {{2, 0}, {4, 0}},   {{2, -1}, {4, -1}},
    {{2, -1}, {4, -2}}, {{2, 2}, {3, 3}},   {{2, 1}, {3, 2}},   {{2, -1}, {3, -2}},
    {{2, -2}, {3, -3}}, {{1, 2}, {2, 4}},   {{1, 2}, {2, 3}},   {{1, -2}, {2, -3}},
    {{1, -2}, {2, -4}}, {{1, 2}, {1, 4}},   {{1, -4}, {1, -2}}, {{0, 2}, {0, 4}},
};

INLINE void energy_along(const Lines lines, const float *z, Index stride, Index count, float *restrict out) {
    SIMD for (Index i = 0; i < count; i++) {
        float energy = 0;
        UNROLL for (int line = 0; line < 16; line++) {
            float sum = z[i];
            UNROLL for (int k = 0; k < 4; k++) {
                int row = lines[line][k][0], column = lines[line][k][1];
                if (row || column) sum += z[i + row * stride + column] + z[i - row * stride - column];
            }
            energy += sum * sum;
        }
        out[i] = energy;
    }
}

/* `z` is the inside of a plane with a frame of 4 zeros. */
INLINE void line_energy(const Plane *z, Index is_dense, float *out) {
    for (Index row = 0; row < z->height; row++, out += z->width) {
        if (is_dense) energy_along(DENSE, address(z, row, 0), z->stride / 4, z->width, out);
        else energy_along(SPARSE, address(z, row, 0), z->stride / 4, z->width, out);
    }
}
EXPORT(line_energy, (const Plane *z, Index is_dense, float *out), (z, is_dense, out))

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
