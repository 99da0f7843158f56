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

/* The least and the greatest of each sample and the two below it. */
INLINE void extremes_down(const int16_t *restrict tile, Index stride, int16_t *restrict low, int16_t *restrict high) {
    SIMD for (Index i = 0; i < CELL * stride; i++) {
        int16_t top = tile[i], middle = tile[i + stride], bottom = tile[i + 2 * stride];
        low[i] = MIN(MIN(top, middle), bottom), high[i] = MAX(MAX(top, middle), bottom);
    }
}

INLINE int16_t range_of_three(const int16_t *low, const int16_t *high) {
    int16_t least = MIN(MIN(low[0], low[1]), low[2]), most = MAX(MAX(high[0], high[1]), high[2]);
    return most - least;
}

/* The part of each difference that exceeds both ranges around it, from the run's first pixel on. */
INLINE void excess_of(const int16_t *x, const int16_t *y, Index stride, int16_t scratch[4][ROOM],
                      int16_t *restrict out) {
    extremes_down(x + CELL - 1, stride, scratch[0], scratch[1]);
    extremes_down(y + CELL - 1, stride, scratch[2], scratch[3]);
    SIMD for (Index i = 0; i < CELL * stride; i++) {
        uint16_t both = range_of_three(scratch[0] + i, scratch[1] + i) + range_of_three(scratch[2] + i, scratch[3] + i);
        int16_t range = MIN(both, INT16_MAX), opposite = -range, d = y[stride + CELL + i] - x[stride + CELL + i];
        out[i] = d - MAX(MIN(d, range), opposite);
    }
}

/* For each cell, the length of the longest mean excess among its quarters. */
INLINE void longest_quarters(const Run *run, int16_t excess[3][ROOM], float *longest) {
    for (int top = 0; top < CELL; top += BLOCK) {
        ALIGNED float squares[WIDEST / BLOCK] = {0};
        for (int c = 0; c < 3; c++) {
            ALIGNED int32_t down[WIDEST];
            const int16_t *rows = excess[c] + top * run->stride;
            Index stride = run->stride;
            FOR_SAMPLES(run->count * CELL)
                down[i] = rows[i] + rows[i + stride] + rows[i + 2 * stride] + rows[i + 3 * stride];
            SIMD for (Index i = 0; i < 2 * run->count; i++) {
                float sum = down[4 * i] + down[4 * i + 1] + down[4 * i + 2] + down[4 * i + 3];
                squares[i] += sum * sum;
            }
        }
        for (Index cell = 0; cell < run->count; cell++) {
            float length = sqrtf(MAX(squares[2 * cell], squares[2 * cell + 1])) / (64 * BLOCK * BLOCK);
            longest[cell] = MAX(longest[cell], length);
        }
    }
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
    ALIGNED int16_t x[3][ROOM] = {0}, y[3][ROOM] = {0}, scratch[4][ROOM] = {0}, excess[3][ROOM] = {0};
    ALIGNED float columns[MOMENTS][WIDEST];
    for (Run run = {0}; next_run(&run, planes, wanted);) {
        load_opponents(&run, planes, tiles, x);
        load_opponents(&run, planes + 3, tiles, y);
        for (int c = 0; c < 3; c++) excess_of(x[c], y[c], run.stride, scratch, excess[c]);
        longest_quarters(&run, excess, maps + result_index(&run, planes, 0));

        column_moments(&run, x, y, columns);
        for (int k = 0; k < MOMENTS; k++) {
            float *means = maps + result_index(&run, planes, 1 + k);
            for (Index cell = 0; cell < run.count; cell++)
                means[cell] = mean_of_cell(columns[k] + cell * CELL) / UNITS[k];
        }
    }
}
EXPORT(cell_colours, (const Plane *planes, const uint8_t *wanted, float *maps), (planes, wanted, maps))
