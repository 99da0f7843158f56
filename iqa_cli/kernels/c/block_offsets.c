/* Where along its row each small block of one plane is found in another. It works down strips of columns. */
#include "cells.h"

enum { CREEP = 14, OFFSETS = 2 * CREEP + 1, SPAN = 64, INNER = SPAN - 4, STRIDE = BLOCK * SPAN + 64 };

/* For each offset, the distances of SPAN blocks in one row. */
typedef uint16_t Distances[OFFSETS][SPAN];

/* Soften `width` columns of a row of blocks, which is row `top` + 1 of the plane on, from column `left` + 1. */
INLINE void soften_blocks(const Plane *plane, Index top, Index left, Index width, uint8_t *restrict soft) {
    ALIGNED uint8_t tile[(BLOCK + 3) * STRIDE] = {0};
    ALIGNED uint16_t filtered[BLOCK * STRIDE + 64] = {0};
    for (int row = 0; row < BLOCK + 2; row++) memcpy(tile + row * STRIDE, address(plane, top + row, left), width + 2);
    filter_down(tile, STRIDE, BLOCK, SOFT, filtered);
    filter_across(filtered, BLOCK * STRIDE, SOFT, soft);
}

/* A quarter of Σ|x − y| for SPAN blocks from block `first` on. Blocks that do not exist get 0. */
INLINE void measure_row(const Plane *x, const Plane *y, Index row, Index first, Distances out) {
    ALIGNED uint8_t a[BLOCK * STRIDE], b[BLOCK * STRIDE];
    ALIGNED uint16_t down[BLOCK * SPAN];
    memset(out, 0, sizeof(Distances));
    if (row >= x->height / BLOCK) return;
    Index start = MAX(first, 0), count = MIN(first + SPAN, x->width / BLOCK) - start;
    soften_blocks(x, BLOCK * row, BLOCK * start, BLOCK * count, a);
    soften_blocks(y, BLOCK * row, BLOCK * start, BLOCK * count + 2 * CREEP, b);
    for (int offset = 0; offset < OFFSETS; offset++) {
        SIMD for (int i = 0; i < BLOCK * SPAN; i++) {
            uint16_t sum = 0;
            UNROLL for (int k = 0; k < BLOCK; k++) sum += distance(a[k * STRIDE + i], b[k * STRIDE + offset + i]);
            down[i] = sum;
        }
        uint16_t *sums = out[offset] + (start - first);
        SIMD for (Index i = 0; i < count; i++)
            sums[i] = (uint16_t)(down[4 * i] + down[4 * i + 1] + down[4 * i + 2] + down[4 * i + 3]) / 4;
    }
}

/* The offset of the least cost, for each of the inner blocks of the middle row. */
INLINE void choose(Distances above, Distances middle, Distances below, int16_t *restrict chosen) {
    ALIGNED uint16_t least[SPAN], rows[SPAN + 4] = {0};
    memset(least, 255, sizeof least);
    for (int16_t offset = 0; offset < OFFSETS; offset++) {
        uint16_t penalty = 7 * abs(offset - CREEP);
        SIMD for (int i = 0; i < SPAN; i++) rows[i] = above[offset][i] + 2 * middle[offset][i] + below[offset][i];
        SIMD for (int i = 0; i < SPAN; i++) {
            uint16_t cost = rows[i] + 2 * rows[i + 1] + 3 * rows[i + 2] + 2 * rows[i + 3] + rows[i + 4] + penalty;
            chosen[i] = cost < least[i] ? offset : chosen[i];
            least[i] = MIN(least[i], cost);
        }
    }
}

INLINE void block_offsets(const Plane *x, const Plane *y, int8_t *offsets) {
    Index rows = x->height / BLOCK, columns = x->width / BLOCK;
    ALIGNED Distances ring[3];
    ALIGNED int16_t chosen[SPAN] = {0};
    for (Index left = 0; left < columns; left += INNER) {
        memset(ring[2], 0, sizeof ring[2]);
        measure_row(x, y, 0, left - 2, ring[0]);
        for (Index row = 0; row < rows; row++) {
            measure_row(x, y, row + 1, left - 2, ring[(row + 1) % 3]);
            choose(ring[(row + 2) % 3], ring[row % 3], ring[(row + 1) % 3], chosen);
            for (Index i = 0; i < MIN(INNER, columns - left); i++)
                offsets[row * columns + left + i] = chosen[i] - CREEP;
        }
    }
}
EXPORT(block_offsets, (const Plane *x, const Plane *y, int8_t *offsets), (x, y, offsets))
