/* What the kernels of cell_twins.py share. They work on runs of cells, and load each with a margin of one cell. */
#include "common.h"

enum { CELL = 8, BLOCK = 4, MOST_CELLS = 14, WIDEST = (MOST_CELLS + 2) * CELL };

/* Cells side by side. Its tiles are flat arrays with rows of `stride` samples, so that one loop covers many rows. */
typedef struct {
    Index row, first, count, stride;
} Run;

static const uint16_t SOFT[3] = {4, 8, 4};

/* Step to the next run of wanted cells. Start from a run of zeros. */
INLINE int next_run(Run *run, const Plane *plane, const uint8_t *wanted) {
    Index rows = plane->height / CELL - 2, columns = plane->width / CELL - 2;
    Index at = run->row * columns + run->first + run->count;
    while (at < rows * columns && !wanted[at]) at++;
    if (at >= rows * columns) return 0;
    Index first = at % columns, count = 1;
    while (count < MOST_CELLS && first + count < columns && wanted[at + count]) count++;
    *run = (Run){at / columns, first, count, (count + 2) * CELL};
    return 1;
}

/* Where a run's first cell goes in the result's map of this number. */
INLINE Index result_index(const Run *run, const Plane *plane, Index map) {
    Index rows = plane->height / CELL - 2, columns = plane->width / CELL - 2;
    return (map * rows + run->row) * columns + run->first;
}

/* Copy a run's rows, and `margin` more above and below. */
INLINE void load_run(const Run *run, const Plane *plane, Index margin, uint8_t *restrict tile) {
    for (Index row = 0; row < CELL + 2 * margin; row++) {
        const uint8_t *from = address(plane, (run->row + 1) * CELL - margin + row, run->first * CELL);
        /* A constant length is far quicker, and the next row covers what is too much. */
        if (run->first * CELL + WIDEST <= plane->width) memcpy(tile + row * run->stride, from, WIDEST);
        else memcpy(tile + row * run->stride, from, run->stride);
    }
}

/* Whether a tile has one value throughout. */
INLINE int is_uniform(const uint8_t *tile, Index count) { return memcmp(tile, tile + 1, count - 1) == 0; }

INLINE uint8_t distance(uint8_t a, uint8_t b) { return MAX(a, b) - MIN(a, b); }

/* Loop `i` over `count` samples, rounded up to whole vectors, so that there is no slow remainder. Tiles have room. */
#define FOR_SAMPLES(count)                                                                                             \
    for (Index start = 0; start < (count); start += 32) SIMD for (Index i = start; i < start + 32; i++)

/* Filter `rows` rows with three taps down the columns. Row i of the result is centred on row i + 1 of the tile. */
INLINE void filter_down(const uint8_t *restrict tile, Index stride, Index rows, const uint16_t *taps,
                        uint16_t *restrict out) {
    FOR_SAMPLES(rows * stride)
        out[i] = taps[0] * tile[i] + taps[1] * tile[i + stride] + taps[2] * tile[i + 2 * stride];
}

/* Filter that along the rows, and round. Sample i of the result is centred on sample i + 1. */
INLINE void filter_across(const uint16_t *restrict in, Index count, const uint16_t *taps, uint8_t *restrict out) {
    FOR_SAMPLES(count)
        out[i] = (uint16_t)(taps[0] * in[i] + taps[1] * in[i + 1] + taps[2] * in[i + 2] + 128) >> 8;
}
