/* Where two images differ, and how much detail each cell of a plane has. */
#include "cells.h"

enum { BYTES = 3 * CELL, CHUNK = 32 * BYTES, ROOM = 13 * WIDEST };

/* `x` and `y` are RGB images, given as planes three times as wide. `sums` starts as zeros. */
INLINE void cell_differences(const Plane *x, const Plane *y, int32_t *sums) {
    Index columns = (x->width + BYTES - 1) / BYTES;
    for (Index top = 0; top < x->height; top += CELL)
        for (Index left = 0; left < x->width; left += CHUNK) {
            ALIGNED uint16_t down[CHUNK];
            Index count = MIN(CHUNK, x->width - left);
            int differs = 0;
            for (Index row = top; row < MIN(top + CELL, x->height); row++) {
                const uint8_t *a = address(x, row, left), *b = address(y, row, left);
                if (memcmp(a, b, count) == 0) continue;
                if (!differs++) memset(down, 0, sizeof down);
                SIMD for (Index i = 0; i < count; i++) down[i] += distance(a[i], b[i]);
            }
            for (Index start = 0; differs && start < count; start += BYTES) {
                int32_t sum = 0;
                for (int i = 0; i < BYTES; i++) sum += down[start + i];
                sums[top / CELL * columns + (left + start) / BYTES] = sum;
            }
        }
}
EXPORT(cell_differences, (const Plane *x, const Plane *y, int32_t *sums), (x, y, sums))

INLINE void block_distances(const Plane *x, const Plane *y, uint16_t *restrict sums) {
    ALIGNED uint16_t down[CHUNK];
    for (Index top = 0; top < x->height; top += BLOCK)
        for (Index left = 0; left < x->width; left += CHUNK) {
            const uint8_t *a = address(x, top, left), *b = address(y, top, left);
            Index count = MIN(CHUNK, x->width - left), a_stride = x->stride, b_stride = y->stride;
            SIMD for (Index i = 0; i < count; i++) {
                uint16_t sum = 0;
                UNROLL for (int row = 0; row < BLOCK; row++) sum += distance(a[row * a_stride + i], b[row * b_stride + i]);
                down[i] = sum;
            }
            SIMD for (Index i = 0; i < count / BLOCK; i++)
                sums[i] = down[4 * i] + down[4 * i + 1] + down[4 * i + 2] + down[4 * i + 3];
            sums += count / BLOCK;
        }
}
EXPORT(block_distances, (const Plane *x, const Plane *y, uint16_t *sums), (x, y, sums))

/* `maps` starts as zeros. */
INLINE void cell_texture(const Plane *plane, int32_t *maps) {
    static const uint16_t taps[3] = {4, 8, 4};
    ALIGNED uint8_t tile[ROOM + WIDEST] = {0}, soft[ROOM] = {0}, across[WIDEST], down[WIDEST];
    ALIGNED uint16_t filtered[ROOM] = {0}, steps[WIDEST];
    ALIGNED int32_t squares[WIDEST];
    for (Run run = {0}; next_run(&run, plane, NULL);) {
        Index stride = run.stride;
        load_run(&run, plane, 2, tile);
        if (is_uniform(tile, 12 * stride)) continue;
        filter_down(tile + stride, stride, 9, taps, filtered);
        filter_across(filtered, 9 * stride, taps, soft);
        const uint8_t *s = soft + CELL - 1, *p = tile + 2 * stride + CELL;
        SIMD for (Index i = 0; i < WIDEST; i++) {
            uint8_t most_across = 0, most_down = 0;
            uint16_t sum = 0;
            int32_t sum_of_squares = 0;
            UNROLL for (int row = 0; row < CELL; row++) {
                Index at = row * stride + i;
                uint8_t h = distance(s[at], s[at + 1]), v = distance(s[at], s[at + stride]);
                most_across = MAX(most_across, h), most_down = MAX(most_down, v), sum += h + v;
                uint16_t sharp_h = distance(p[at], p[at + 1]), sharp_v = distance(p[at], p[at + stride]);
                sum_of_squares += (uint16_t)(sharp_h * sharp_h) + (uint16_t)(sharp_v * sharp_v);
            }
            across[i] = most_across, down[i] = most_down, steps[i] = sum, squares[i] = sum_of_squares;
        }
        for (Index cell = 0; cell < run.count; cell++) {
            int32_t results[4] = {0};
            for (Index i = cell * CELL; i < (cell + 1) * CELL; i++) {
                results[0] += steps[i], results[3] += squares[i];
                results[1] = MAX(results[1], across[i]), results[2] = MAX(results[2], down[i]);
            }
            for (int map = 0; map < 4; map++) maps[result_index(&run, plane, map) + cell] = results[map];
        }
    }
}
EXPORT(cell_texture, (const Plane *plane, int32_t *maps), (plane, maps))
