/* From RGB images to the cells in which they differ, and to the planes that the other kernels measure. */
#include "cells.h"

enum { BYTES = 3 * CELL, CHUNK = 32 * BYTES };

/* `x` and `y` are RGB images, given as planes three times as wide. `maps` starts as zeros. */
INLINE void cell_differences(const Plane *x, const Plane *y, int32_t *maps) {
    Index rows = (x->height + CELL - 1) / CELL, columns = (x->width + BYTES - 1) / BYTES;
    for (Index top = 0; top < x->height; top += CELL)
        for (Index left = 0; left < x->width; left += CHUNK) {
            ALIGNED uint16_t sums[CHUNK];
            ALIGNED uint8_t maxima[CHUNK];
            Index count = MIN(CHUNK, x->width - left);
            int differs = 0;
            for (Index row = top; row < MIN(top + CELL, x->height); row++) {
                const uint8_t *a = address(x, row, left), *b = address(y, row, left);
                if (memcmp(a, b, count) == 0) continue;
                if (!differs++) memset(sums, 0, sizeof sums), memset(maxima, 0, sizeof maxima);
                SIMD for (Index i = 0; i < count; i++) {
                    uint8_t d = distance(a[i], b[i]);
                    sums[i] += d, maxima[i] = MAX(maxima[i], d);
                }
            }
            for (Index start = 0; differs && start < count; start += BYTES) {
                uint16_t sum = 0;
                uint8_t most = 0;
                for (int i = 0; i < BYTES; i++) sum += sums[start + i], most = MAX(most, maxima[start + i]);
                Index cell = top / CELL * columns + (left + start) / BYTES;
                maps[cell] = sum, maps[rows * columns + cell] = most;
            }
        }
}
EXPORT(cell_differences, (const Plane *x, const Plane *y, int32_t *maps), (x, y, maps))

INLINE Index mirrored(Index index, Index count) {
    Index period = MAX(2 * count - 2, 1), phase = (index < 0 ? -index : index) % period;
    return MIN(phase, period - phase);
}

/* Write pixels to four planes that are `size` apart. */
INLINE void split(const uint8_t *restrict rgb, Index count, uint8_t *restrict out, Index size) {
    SIMD for (Index i = 0; i < count; i++) {
        uint8_t r = rgb[3 * i], g = rgb[3 * i + 1], b = rgb[3 * i + 2];
        out[i] = (uint16_t)(77 * r + 150 * g + 29 * b + 128) >> 8;
        out[size + i] = r, out[2 * size + i] = g, out[3 * size + i] = b;
    }
}

INLINE void mirrored_planes(const uint8_t *rgb, Index height, Index width, Index top, Index rows, Index left,
                            Index columns, uint8_t *out) {
    for (Index row = 0; row < rows; row++) {
        const uint8_t *pixels = rgb + 3 * width * mirrored(top + row, height);
        for (Index i = 0, count; i < columns; i += count) {
            Index column = left + i;
            count = column >= 0 && column < width ? MIN(columns - i, width - column) : 1;
            split(pixels + 3 * mirrored(column, width), count, out + row * columns + i, rows * columns);
        }
    }
}
EXPORT(mirrored_planes, (const uint8_t *rgb, Index height, Index width, Index top, Index rows, Index left,
                         Index columns, uint8_t *out), (rgb, height, width, top, rows, left, columns, out))
