/* Sums of logarithms, kept as products so that one logarithm at the end serves for all the terms. */

enum { LOG_LANES = 64 };

/* A row of running products, with their exponents set aside so that they cannot overflow. */
typedef struct {
    double mantissa[LOG_LANES];
    int64_t exponent[LOG_LANES];
} LogSums;

INLINE void clear_logs(LogSums *sums) {
    for (int j = 0; j < LOG_LANES; j++) sums->mantissa[j] = 1, sums->exponent[j] = 0;
}

/* Add log2(factor) to lane j, for a factor from 1 to 1e307. */
INLINE void add_log(LogSums *sums, Index j, double factor) {
    double product = sums->mantissa[j] * factor;
    uint64_t bits;
    memcpy(&bits, &product, 8);
    sums->exponent[j] += (int64_t)(bits >> 52) - 1023;
    bits = (bits & 0x000fffffffffffff) | 0x3ff0000000000000;
    memcpy(&product, &bits, 8);
    sums->mantissa[j] = product;
}

/* The sum of the first `count` lanes. */
INLINE double total_logs(const LogSums *sums, Index count) {
    double product = 1;
    int64_t exponent = 0;
    for (Index j = 0; j < count; j++) product *= sums->mantissa[j], exponent += sums->exponent[j];
    return exponent + log2(product);
}
