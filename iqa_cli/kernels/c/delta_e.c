/* Colour differences. `x` and `y` each hold `count` values of L*, then of a*, then of b*. The twins are in delta_e/.
 *
 * CIEDE2000 follows Sharma, Wu and Dalal, but keeps each hue as a unit vector, so that it needs no trigonometry. */
#include "common.h"
#include "curves.h"

enum { RUN = 256 };

#define DEGREE (3.14159265358979 / 180)
#define TINY 1e-18f

typedef struct {
    float cos, sin;
} Angle;

INLINE float square(float t) { return t * t; }

INLINE float length(float a, float b) { return sqrtf(a * a + b * b); }

INLINE Angle sum_of(Angle g, Angle h) { return (Angle){g.cos * h.cos - g.sin * h.sin, g.sin * h.cos + g.cos * h.sin}; }

/* cos(h - degrees), for a constant number of degrees. */
INLINE float cos_from(Angle h, double degrees) {
    return h.cos * (float)cos(degrees * DEGREE) + h.sin * (float)sin(degrees * DEGREE);
}

/* √(C⁷/(C⁷ + 25⁷)). The floor changes no result, and keeps the power clear of slow subnormal numbers. */
INLINE float vividness(float chroma) {
    float c = MAX(chroma, 0.01f), c7 = square(c * c * c) * c;
    return sqrtf(c7 / (c7 + 6103515625.0f));
}

/* 1 if the short way from the first hue to the second is anticlockwise, else -1. Between exact opposites it is the
 * way that does not pass 0°. */
INLINE float turn(float a1, float b1, float a2, float b2) {
    float if_opposite = b1 != 0 ? b1 : a1, ahead = a1 * b2, behind = a2 * b1;
    return ahead == behind ? copysignf(1, if_opposite) : ahead > behind ? 1 : -1;
}

/* T, the weight of a hue. */
INLINE float hue_weight(Angle h) {
    Angle h2 = sum_of(h, h), h3 = sum_of(h2, h), h4 = sum_of(h2, h2);
    return 1 - 0.17f * cos_from(h, 30) + 0.24f * h2.cos + 0.32f * cos_from(h3, -6) - 0.20f * cos_from(h4, 63);
}

/* sin 2Δθ, where Δθ = 30°·exp(-((h - 275°)/25°)²), by the series of arccos²(1 - w) and of the sine. Up to a hue of
 * 180° it is below 1e-6, and counts as 0. */
INLINE float blue_rotation(Angle h) {
    float w = 1 - cos_from(h, 275), tail = 1.0f / 35 + w * (16.0f / 1575 + w * (8.0f / 2079));
    float angle_squared = w * (2 + w * (1.0f / 3 + w * (4.0f / 45 + w * tail)));
    float t = (float)(60 * DEGREE) * exponential(angle_squared * (float)(-1 / (25 * DEGREE * 25 * DEGREE)));
    t = h.sin < 0 ? t : 0;
    float t2 = t * t;
    return t * (1 - t2 * (1.0f / 6 - t2 * (1.0f / 120 - t2 * (1.0f / 5040 - t2 * (1.0f / 362880)))));
}

/* The formula is cut into several loops, since the processor overlaps the iterations only of short ones. */
INLINE void ciede2000(const float *x, const float *y, Index count, float *restrict out) {
    ALIGNED float stretch[RUN], c1[RUN], c2[RUN], mean_cos[RUN], mean_sin[RUN], delta_h[RUN], rotation[RUN];
    for (Index start = 0; start < count; start += RUN) {
        const float *l1 = x + start, *a1 = l1 + count, *b1 = a1 + count;
        const float *l2 = y + start, *a2 = l2 + count, *b2 = a2 + count;
        Index n = MIN(RUN, count - start);

        /* 1 + G, and the chromas C′. */
        SIMD for (Index i = 0; i < n; i++) {
            stretch[i] = 1.5f - 0.5f * vividness((length(a1[i], b1[i]) + length(a2[i], b2[i])) / 2);
        }
        SIMD for (Index i = 0; i < n; i++) {
            c1[i] = length(stretch[i] * a1[i], b1[i]);
            c2[i] = length(stretch[i] * a2[i], b2[i]);
        }
        /* The mean hue and ΔH′. With both colours scaled to the chroma C₁C₂, their sum points at the mean hue, and so
         * does their chord when turned by 90°. Where one of those two vanishes, the other is long. */
        SIMD for (Index i = 0; i < n; i++) {
            float u1 = stretch[i] * a1[i] * c2[i], v1 = b1[i] * c2[i];
            float u2 = stretch[i] * a2[i] * c1[i], v2 = b2[i] * c1[i];
            float way = turn(a1[i], b1[i], a2[i], b2[i]);
            float u = u1 + u2 + way * (v2 - v1), v = v1 + v2 - way * (u2 - u1), scale = 1 / (length(u, v) + TINY);
            mean_cos[i] = u * scale;
            mean_sin[i] = v * scale;
            delta_h[i] = ((v2 - v1) * mean_cos[i] - (u2 - u1) * mean_sin[i]) / (sqrtf(c1[i] * c2[i]) + TINY);
        }
        /* -R_T. */
        SIMD for (Index i = 0; i < n; i++) {
            rotation[i] = 2 * vividness((c1[i] + c2[i]) / 2) * blue_rotation((Angle){mean_cos[i], mean_sin[i]});
        }
        SIMD for (Index i = 0; i < n; i++) {
            float mean_c = (c1[i] + c2[i]) / 2, from_mid_gray = square((l1[i] + l2[i]) / 2 - 50);
            float root = sqrtf(20 + from_mid_gray);
            float lightness = (l2[i] - l1[i]) * root / (root + 0.015f * from_mid_gray);
            float chroma = (c2[i] - c1[i]) / (1 + 0.045f * mean_c);
            float hue = delta_h[i] / (1 + 0.015f * mean_c * hue_weight((Angle){mean_cos[i], mean_sin[i]}));
            float of_colour = square(chroma) + square(hue) - rotation[i] * chroma * hue;
            int is_same = (a1[i] == a2[i]) & (b1[i] == b2[i]); /* fused multiply-adds may leave a trace otherwise */
            out[start + i] = sqrtf(square(lightness) + (is_same ? 0 : of_colour));
        }
    }
}
EXPORT(ciede2000, (const float *x, const float *y, Index count, float *out), (x, y, count, out))

INLINE void cie76(const float *x, const float *y, Index count, float *restrict out) {
    SIMD for (Index l = 0; l < count; l++) {
        Index a = l + count, b = a + count;
        out[l] = sqrtf(square(x[l] - y[l]) + square(x[a] - y[a]) + square(x[b] - y[b]));
    }
}
EXPORT(cie76, (const float *x, const float *y, Index count, float *out), (x, y, count, out))
