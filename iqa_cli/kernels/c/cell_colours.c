/* How the colours of two images differ in each cell. */
#include "cells.h"

enum { ROOM = 12 * WIDEST, MOMENTS = 11 };

static const int16_t OPPONENTS[3][3] = {{5, 18, 2}, {24, -35, 11}, {9, 25, -34}};

/* Each moment's unit, as d is summed in 64ths, and m in 128ths. */
static const float UNITS[MOMENTS] = {128, 16384, 64, 64, 64, 4096, 4096, 4096, 8192, 8192, 8192};

/* A run's rows and one more above and below, in 64ths of CIELAB's unit. */
INLINE void load_opponents(const Run *run, const Plane *rgb, uint8_t tiles[3][ROOM], int16_t out[3][ROOM]) {
    for (int channel = 0; channel < 3; channel++) load_run(run, &rgb[channel], 1, tiles[channel]);
    FOR_SAMPLES(10 * run->stride)
        UNROLL for (int c = 0; c < 3; c++)
            out[c][i] = OPPONENTS[c][0] * tiles[0][i] + OPPONENTS[c][1] * tiles[1][i] + OPPONENTS[c][2] * tiles[2][i];
}

/* The range of the 3×3 samples of which this is the top left one. */
INLINE int16_t range_at(const int16_t *tile, Index stride) {
    int16_t low = tile[0], high = tile[0];
    UNROLL for (int row = 0; row < 3; row++)
        UNROLL for (int i = 0; i < 3; i++)
            low = MIN(low, tile[row * stride + i]), high = MAX(high, tile[row * stride + i]);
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

/* The sums of m, m², d, d² and d·m down each column of a run. */
INLINE void column_moments(const Run *run, int16_t x[3][ROOM], int16_t y[3][ROOM], float sums[MOMENTS][WIDEST]) {
    Index width = run->count * CELL;
    memset(sums, 0, MOMENTS * sizeof sums[0]);
    for (Index row = 1; row <= CELL; row++) {
        Index first = row * run->stride + CELL;
        SIMD for (Index i = 0; i < ((width + 15) & ~15); i++) {
            float m = (int16_t)(x[0][first + i] + y[0][first + i]);
            sums[0][i] += m, sums[1][i] += m * m;
            UNROLL for (int c = 0; c < 3; c++) {
                float d = (int16_t)(y[c][first + i] - x[c][first + i]);
                sums[2 + c][i] += d, sums[5 + c][i] += d * d, sums[8 + c][i] += d * m;
            }
        }
    }
}

INLINE float mean_of_cell(const float *columns) {
    float halves[BLOCK];
    for (int i = 0; i < BLOCK; i++) halves[i] = columns[i] + columns[BLOCK + i];
    return ((halves[0] + halves[2]) + (halves[1] + halves[3])) / (CELL * CELL);
}

/* `planes` are the red, green and blue of x, and then of y. `maps` starts as zeros. */
INLINE void cell_colours(const Plane *planes, const uint8_t *wanted, float *maps) {
    ALIGNED uint8_t tiles[3][ROOM] = {0};
    ALIGNED int16_t x[3][ROOM] = {0}, y[3][ROOM] = {0}, excess[3][ROOM];
    ALIGNED float columns[MOMENTS][WIDEST];
    for (Run run = {0}; next_run(&run, planes, wanted);) {
        load_opponents(&run, planes, tiles, x);
        load_opponents(&run, planes + 3, tiles, y);
        for (int c = 0; c < 3; c++) excess_of(x[c], y[c], run.stride, excess[c]);
        float *longest = maps + result_index(&run, planes, 0);
        for (Index cell = 0; cell < run.count; cell++) longest[cell] = longest_quarter(excess, cell * CELL, run.stride);

        column_moments(&run, x, y, columns);
        for (int k = 0; k < MOMENTS; k++) {
            float *means = maps + result_index(&run, planes, 1 + k);
            for (Index cell = 0; cell < run.count; cell++)
                means[cell] = mean_of_cell(columns[k] + cell * CELL) / UNITS[k];
        }
    }
}
EXPORT(cell_colours, (const Plane *planes, const uint8_t *wanted, float *maps), (planes, wanted, maps))
