/* How badly small patches of two planes fit, each at its best displacement. */
#include "cells.h"

enum { REACH = 4, SHIFTS = 2 * REACH + 1, ROOM = 20 * WIDEST, PATCHES = CELL * WIDEST + 64 };

static const uint16_t THIRDS[3][3] = {{5, 11, 0}, {2, 12, 2}, {0, 11, 5}};

/* A run's rows and four more above and below, sampled at every third of a pixel. */
typedef uint8_t Thirds[3][3][ROOM];

INLINE void sample_thirds(const Run *run, const Plane *plane, uint8_t *tile, uint16_t *filtered, Thirds out) {
    load_run(run, plane, 5, tile);
    for (int down = 0; down < 3; down++) {
        /* Only the centre is needed in all its rows, for the contrast. */
        Index skipped = down == 1 ? 0 : 2 * run->stride, rows = down == 1 ? 16 : 12;
        filter_down(tile + skipped, run->stride, rows, THIRDS[down], filtered);
        for (int across = 0; across < 3; across++)
            filter_across(filtered, rows * run->stride, THIRDS[across], out[down][across] + skipped);
    }
}

/* The top left sample of the run's first patch, moved by up to two thirds of a pixel each way. */
INLINE const uint8_t *moved(Thirds sampled, Index stride, int down, int across) {
    int rows = down / 2, columns = across / 2;
    return sampled[down - 3 * rows + 1][across - 3 * columns + 1] + (3 + rows) * stride + CELL - 4 + columns;
}

/* For each of the run's rows, the largest difference in a column of 3 samples. Rows of `out` are WIDEST apart. */
INLINE void column_misfits(const uint8_t *restrict x, const uint8_t *restrict y, Index stride, uint8_t *restrict out) {
    FOR_SAMPLES(stride - CELL) {
        uint8_t above = distance(x[i], y[i]), middle = distance(x[i + stride], y[i + stride]);
        UNROLL for (int row = 0; row < CELL; row++) {
            uint8_t below = distance(x[i + (row + 2) * stride], y[i + (row + 2) * stride]);
            out[row * WIDEST + i] = MAX(MAX(above, middle), below);
            above = middle, middle = below;
        }
    }
}

/* Lower `best` to the largest of each 7 columns, for each of the displacements across. */
INLINE void keep_best(uint8_t columns[SHIFTS][PATCHES], Index width, uint8_t *restrict best) {
    for (Index row = 0; row < CELL * WIDEST; row += WIDEST)
        FOR_SAMPLES(width) {
            uint8_t least = best[row + i];
            UNROLL for (int shift = 0; shift < SHIFTS; shift++) {
                const uint8_t *patch = columns[shift] + row + i;
                uint8_t worst = patch[0];
                UNROLL for (int step = 1; step < 7; step++) worst = MAX(worst, patch[step]);
                least = MIN(least, worst);
            }
            best[row + i] = least;
        }
}

/* The least and the greatest sample in each column of some rows. */
INLINE void column_extremes(const uint8_t *restrict tile, Index stride, int rows, uint8_t *restrict low,
                            uint8_t *restrict high) {
    memset(low, 255, WIDEST), memset(high, 0, WIDEST);
    for (int row = 0; row < rows; row++)
        SIMD for (Index i = 0; i < WIDEST; i++)
            low[i] = MIN(low[i], tile[row * stride + i]), high[i] = MAX(high[i], tile[row * stride + i]);
}

/* Raise each cell's contrast to the range of a plane over the cell and 4 pixels around it. */
INLINE void raise_contrasts(const Run *run, Thirds sampled, int32_t *contrasts) {
    ALIGNED uint8_t low[WIDEST], high[WIDEST];
    column_extremes(sampled[1][1] + 3, run->stride, 16, low, high);
    for (Index cell = 0; cell < run->count; cell++) {
        uint8_t least = 255, most = 0;
        for (Index i = cell * CELL; i < (cell + 2) * CELL; i++) least = MIN(least, low[i]), most = MAX(most, high[i]);
        contrasts[cell] = MAX(contrasts[cell], most - least);
    }
}

/* `maps` starts as zeros. */
INLINE void cell_misfit(const Plane *x, const Plane *y, const uint8_t *wanted, int32_t *maps) {
    ALIGNED Thirds xs = {0}, ys = {0};
    ALIGNED uint8_t tile[ROOM] = {0}, columns[SHIFTS][PATCHES] = {0}, best[PATCHES], low[WIDEST], high[WIDEST];
    ALIGNED uint16_t filtered[ROOM] = {0};
    for (Run run = {0}; next_run(&run, x, wanted);) {
        sample_thirds(&run, x, tile, filtered, xs);
        sample_thirds(&run, y, tile, filtered, ys);
        memset(best, 255, sizeof best);
        for (int down = -REACH; down <= REACH; down++) {
            for (int across = -REACH; across <= REACH; across++) {
                const uint8_t *one = moved(xs, run.stride, -down / 2, -across / 2);
                const uint8_t *other = moved(ys, run.stride, down - down / 2, across - across / 2);
                column_misfits(one, other, run.stride, columns[across + REACH]);
            }
            keep_best(columns, run.count * CELL, best);
        }

        column_extremes(best, WIDEST, CELL, low, high);
        int32_t *misfits = maps + result_index(&run, x, 0), *contrasts = maps + result_index(&run, x, 1);
        for (Index i = 0; i < run.count * CELL; i++) misfits[i / CELL] = MAX(misfits[i / CELL], high[i]);
        raise_contrasts(&run, xs, contrasts);
        raise_contrasts(&run, ys, contrasts);
    }
}
EXPORT(cell_misfit, (const Plane *x, const Plane *y, const uint8_t *wanted, int32_t *maps), (x, y, wanted, maps))
