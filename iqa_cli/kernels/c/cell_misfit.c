/* How badly small patches of two planes fit, each at its best displacement. */
#include "cells.h"

enum { REACH = 4, ROOM = 20 * WIDEST };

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

/* Lower `best` to the largest difference in each patch of 3×7 samples. */
INLINE void try_displacement(const uint8_t *restrict x, const uint8_t *restrict y, Index stride, uint8_t *restrict d,
                             uint8_t *restrict tall, uint8_t *restrict best) {
    Index count = whole_vectors(CELL * stride);
    SIMD for (Index i = 0; i < whole_vectors(10 * stride); i++) d[i] = distance(x[i], y[i]);
    SIMD for (Index i = 0; i < count; i++) tall[i] = MAX(MAX(d[i], d[i + stride]), d[i + 2 * stride]);
    SIMD for (Index i = 0; i < count; i++) {
        uint8_t worst = tall[i];
        UNROLL for (int step = 1; step < 7; step++) worst = MAX(worst, tall[i + step]);
        best[i] = MIN(best[i], worst);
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
    ALIGNED uint8_t tile[ROOM] = {0}, d[ROOM] = {0}, tall[ROOM] = {0}, best[ROOM] = {0}, low[WIDEST], high[WIDEST];
    ALIGNED uint16_t filtered[ROOM] = {0};
    for (Run run = {0}; next_run(&run, x, wanted);) {
        sample_thirds(&run, x, tile, filtered, xs);
        sample_thirds(&run, y, tile, filtered, ys);
        memset(best, 255, CELL * run.stride);
        for (int down = -REACH; down <= REACH; down++)
            for (int across = -REACH; across <= REACH; across++)
                try_displacement(moved(xs, run.stride, -down / 2, -across / 2),
                                 moved(ys, run.stride, down - down / 2, across - across / 2), run.stride, d, tall, best);

        column_extremes(best, run.stride, CELL, low, high);
        int32_t *misfits = maps + result_index(&run, x, 0), *contrasts = maps + result_index(&run, x, 1);
        for (Index i = 0; i < run.count * CELL; i++) misfits[i / CELL] = MAX(misfits[i / CELL], high[i]);
        raise_contrasts(&run, xs, contrasts);
        raise_contrasts(&run, ys, contrasts);
    }
}
EXPORT(cell_misfit, (const Plane *x, const Plane *y, const uint8_t *wanted, int32_t *maps), (x, y, wanted, maps))
