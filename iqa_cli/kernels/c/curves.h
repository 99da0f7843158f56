/* Roots, logarithms and powers that vectorise, as those of the C library do not. Each is within float's rounding. */

/* Guess r = t^(-1/3) from the bits of t. With e = 1 - t·r³, within ±0.11, the root is t·r²·(1 - e)^(-2/3), whose
 * last factor a least-squares polynomial gives to within float's rounding. */
INLINE float cube_root(float t) {
    int32_t bits;
    float r;
    memcpy(&bits, &t, 4);
    bits = 0x54a21d2a - (int32_t)((float)bits * (1.0f / 3));
    memcpy(&r, &bits, 4);
    float root = t * (r * r), e = 1 - root * r;
    float series = 0.66666658f + e * (0.55553550f + e * (0.49385707f + e * (0.45867833f + e * 0.42327834f)));
    return root + root * e * series;
}

/* CIELAB's f(t) - 4/29, which is exactly 0 for black. */
INLINE float response(float t) {
    float curved = cube_root(t) - 4.0f / 29;
    return t > 216.0f / 24389 ? curved : t * (841.0f / 108);
}

/* For t > 0. With t = m·2^e and m within a factor √2 of 1, ln m is the series of 2·artanh((m - 1)/(m + 1)). */
INLINE float logarithm(float t) {
    const int32_t root_of_half = 0x3f3504f3;
    int32_t bits;
    float m;
    memcpy(&bits, &t, 4);
    int32_t e = (bits - root_of_half) >> 23;
    bits -= e * (1 << 23);
    memcpy(&m, &bits, 4);
    float s = (m - 1) / (m + 1), s2 = s * s;
    return e * 0.69314718f + s * (2 + s2 * (2.0f / 3 + s2 * (2.0f / 5 + s2 * (2.0f / 7 + s2 * (2.0f / 9)))));
}

/* For |t| < 87. With t = e·ln 2 + r and |r| ≤ ln √2, Taylor's series gives exp r. */
INLINE float exponential(float t) {
    int32_t biased_e = (int32_t)(t * 1.44269504f + 127.5f), bits = biased_e << 23;
    float r = t - (biased_e - 127) * 0.69314718f, scale;
    memcpy(&scale, &bits, 4);
    float tail = 1.0f / 24 + r * (1.0f / 120 + r * (1.0f / 720 + r * (1.0f / 5040)));
    return scale * (1 + r * (1 + r * (1.0f / 2 + r * (1.0f / 6 + r * tail))));
}

/* A base too small to matter, 0 included, gives 0. */
INLINE float power(float base, float exponent) {
    float result = exponential(exponent * logarithm(MAX(base, 1e-15f)));
    return base > 1e-15f ? result : 0;
}
