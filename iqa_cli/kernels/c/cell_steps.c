/* The steps from pixel to pixel in each cell of a plane: its ink, detail and sharpness. */
#include "cells.h"

enum { ROOM = 14 * WIDEST };

typedef struct {
    ALIGNED uint8_t tile[ROOM], soft[ROOM];
    ALIGNED uint16_t filtered[ROOM];
} Scratch;

/* Load and soften a run, with the row below it. Gives the first soft sample, or NULL if there are no steps. */
INLINE const uint8_t *soften(const Run *run, const Plane *plane, Scratch *scratch) {
    load_run(run, plane, 2, scratch->tile);
    if (is_uniform(scratch->tile, 12 * run->stride)) return NULL;
    filter_down(scratch->tile + run->stride, run->stride, 9, SOFT, scratch->filtered);
    filter_across(scratch->filtered, 9 * run->stride, SOFT, scratch->soft);
    return scratch->soft + CELL - 1;
}

/* `inks` starts as zeros. */
INLINE void cell_ink(const Plane *plane, const uint8_t *wanted, int32_t *inks) {
    Scratch scratch = {0};
    ALIGNED uint16_t columns[WIDEST];
    for (Run run = {0}; next_run(&run, plane, wanted);) {
        const uint8_t *soft = soften(&run, plane, &scratch);
        if (!soft) continue;
        FOR_SAMPLES(run.count * CELL) {
            uint16_t sum = 0;
            UNROLL for (int row = 0; row < CELL; row++) {
                const uint8_t *at = soft + row * run.stride + i;
                sum += distance(at[0], at[1]) + distance(at[0], at[run.stride]);
            }
            columns[i] = sum;
        }
        int32_t *out = inks + result_index(&run, plane, 0);
        for (Index cell = 0; cell < run.count; cell++) {
            uint16_t sum = 0;
            SIMD_SUM(sum) for (int i = 0; i < CELL; i++) sum += columns[cell * CELL + i];
            out[cell] = sum;
        }
    }
}
EXPORT(cell_ink, (const Plane *plane, const uint8_t *wanted, int32_t *inks), (plane, wanted, inks))

/* `maps` starts as zeros. */
INLINE void cell_edges(const Plane *plane, const uint8_t *wanted, int32_t *maps) {
    Scratch scratch = {0};
    ALIGNED uint8_t across[WIDEST], down[WIDEST];
    ALIGNED uint16_t squares[WIDEST];
    for (Run run = {0}; next_run(&run, plane, wanted);) {
        const uint8_t *soft = soften(&run, plane, &scratch), *sharp = scratch.tile + 2 * run.stride + CELL;
        if (!soft) continue;
        FOR_SAMPLES(run.count * CELL) {
            uint8_t most_across = 0, most_down = 0;
            uint16_t sum = 0;
            UNROLL for (int row = 0; row < CELL; row++) {
                const uint8_t *s = soft + row * run.stride + i, *p = sharp + row * run.stride + i;
                most_across = MAX(most_across, distance(s[0], s[1]));
                most_down = MAX(most_down, distance(s[0], s[run.stride]));
                uint16_t h = distance(p[0], p[1]), v = distance(p[0], p[run.stride]);
                sum += ((uint16_t)(h * h) >> 4) + ((uint16_t)(v * v) >> 4);
            }
            across[i] = most_across, down[i] = most_down, squares[i] = sum;
        }
        int32_t *details = maps + result_index(&run, plane, 0), *sharpness = maps + result_index(&run, plane, 1);
        for (Index cell = 0; cell < run.count; cell++) {
            uint8_t most_across = 0, most_down = 0;
            for (Index i = cell * CELL; i < (cell + 1) * CELL; i++) {
                most_across = MAX(most_across, across[i]), most_down = MAX(most_down, down[i]);
                sharpness[cell] += squares[i];
            }
            details[cell] = MIN(most_across, most_down);
        }
    }
}
EXPORT(cell_edges, (const Plane *plane, const uint8_t *wanted, int32_t *maps), (plane, wanted, maps))
