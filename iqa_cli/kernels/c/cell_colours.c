/* How the colours of two images differ in each cell. */
#include "cells.h"

enum { ROOM = 12 * WIDEST };

static const int16_t OPPONENTS[3][3] = {{5, 18, 2}, {24, -35, 11}, {9, 25, -34}};

/* A run's rows and one more above and below, in 64ths of CIELAB's unit. */
INLINE void load_opponents(const Run *run, const Plane *rgb, uint8_t tiles[3][ROOM], int16_t out[3][ROOM]) {
    for (int channel = 0; channel < 3; channel++) load_run(run, &rgb[channel], 1, tiles[channel]);
    SIMD for (Index i = 0; i < whole_vectors(10 * run->stride); i++)
        UNROLL for (int c = 0; c < 3; c++)
            out[c][i] = OPPONENTS[c][0] * tiles[0][i] + OPPONENTS[c][1] * tiles[1][i] + OPPONENTS[c][2] * tiles[2][i];
}

/* The range of the 3×3 samples of which this is the top left one. */
INLINE int16_t range_at(const int16_t *tile, Index stride) {
    int16_t low = tile[0], high = tile[0];
    UNROLL for (int row = 0; row < 3; row++)
        UNROLL for (int i = 0; i < 3; i++) low = MIN(low, tile[row * stride + i]), high = MAX(high, tile[row * stride + i]);
    return high - low;
}

/* The part of each difference that exceeds both ranges around it, from the run's first pixel on. */
INLINE void excess_of(const int16_t *x, const int16_t *y, Index stride, int16_t *restrict out) {
    x += CELL - 1, y += CELL - 1;
    SIMD for (Index i = 0; i < CELL * stride; i++) {
        uint16_t both = range_at(x + i, stride) + range_at(y + i, stride);
        int16_t range = MIN(both, INT16_MAX);
        int16_t d = y[i + stride + 1] - x[i + stride + 1], opposite = -range;
        out[i] = d - MAX(MIN(d, range), opposite);
    }
}

/* The length of the longest mean excess among a cell's quarters. */
INLINE float longest_quarter(int16_t excess[3][ROOM], Index left, Index stride) {
    float longest = 0;
    for (int top = 0; top < CELL; top += BLOCK) {
        float squares[2] = {0};
        for (int c = 0; c < 3; c++) {
            int32_t down[CELL] = {0};
            for (int row = top; row < top + BLOCK; row++)
                SIMD for (int i = 0; i < CELL; i++) down[i] += excess[c][row * stride + left + i];
            for (int side = 0; side < 2; side++) {
                float sum = down[BLOCK * side] + down[BLOCK * side + 1] + down[BLOCK * side + 2] + down[BLOCK * side + 3];
                squares[side] += sum * sum;
            }
        }
        longest = MAX(longest, MAX(squares[0], squares[1]));
    }
    return sqrtf(longest) / (64 * BLOCK * BLOCK);
}

/* The means of m, m², d, d² and d·m over the cell whose first sample this is. */
INLINE void cell_moments(int16_t x[3][ROOM], int16_t y[3][ROOM], Index first, Index stride, float *means) {
    ALIGNED float down[11][CELL] = {0};
    for (Index start = first; start < first + CELL * stride; start += stride)
        SIMD for (int i = 0; i < CELL; i++) {
            float m = ((int32_t)x[0][start + i] + y[0][start + i]) * (1.0f / 128);
            down[0][i] += m, down[1][i] += m * m;
            UNROLL for (int c = 0; c < 3; c++) {
                float d = ((int32_t)y[c][start + i] - x[c][start + i]) * (1.0f / 64);
                down[2 + c][i] += d, down[5 + c][i] += d * d, down[8 + c][i] += d * m;
            }
        }
    for (int k = 0; k < 11; k++) {
        const float *v = down[k];
        means[k] = (((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]))) / (CELL * CELL);
    }
}

/* `planes` are the red, green and blue of x, and then of y. `maps` starts as zeros. */
INLINE void cell_colours(const Plane *planes, const uint8_t *wanted, float *maps) {
    ALIGNED uint8_t tiles[3][ROOM] = {0};
    ALIGNED int16_t x[3][ROOM] = {0}, y[3][ROOM] = {0}, excess[3][ROOM];
    for (Run run = {0}; next_run(&run, planes, wanted);) {
        load_opponents(&run, planes, tiles, x);
        load_opponents(&run, planes + 3, tiles, y);
        for (int c = 0; c < 3; c++) excess_of(x[c], y[c], run.stride, excess[c]);
        for (Index cell = 0; cell < run.count; cell++) {
            float results[12];
            results[0] = longest_quarter(excess, cell * CELL, run.stride);
            cell_moments(x, y, run.stride + (cell + 1) * CELL, run.stride, results + 1);
            for (int map = 0; map < 12; map++) maps[result_index(&run, planes, map) + cell] = results[map];
        }
    }
}
EXPORT(cell_colours, (const Plane *planes, const uint8_t *wanted, float *maps), (planes, wanted, maps))
