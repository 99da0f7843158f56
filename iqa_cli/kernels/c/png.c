/* From the inflated rows of a PNG file to pixels. The twins are in png/twins.py.
 *
 * These loops read users' bytes. Only a palette index ever becomes an address, and every palette has 256 entries. */
#include "common.h"

enum { NONE, SUB, UP, AVERAGE, PAETH };
enum { LANES = 128, STEPS = 128, MOST_ROWS = 64 };

/* Whichever of the three is nearest to left + above - corner, in a form that needs only bytes. */
INLINE uint8_t paeth(uint8_t left, uint8_t above, uint8_t corner) {
    uint8_t low = MIN(left, above), high = MAX(left, above);
    uint8_t raised = MAX(corner, low), between = MIN(raised, high);
    uint8_t to_low = between - low, to_high = high - between;
    uint8_t low_or_corner = to_high <= (uint8_t)(to_low >> 1) ? low : corner;
    return to_low <= (uint8_t)(to_high >> 1) ? high : low_or_corner;
}

/* Every filter's prediction is made and all but one are masked out, since branches would not vectorise. */
INLINE uint8_t prediction(uint8_t uses[][LANES], int lane, uint8_t left, uint8_t above, uint8_t corner) {
    uint8_t mean = (left & above) + ((left ^ above) >> 1);
    return (uses[SUB][lane] & left) | (uses[UP][lane] & above) | (uses[AVERAGE][lane] & mean) |
           (uses[PAETH][lane] & paeth(left, above, corner));
}

/* All pixels but the last move as whole words, so a byte or two may spill over. The steps are in bytes. */
INLINE void copy_words(uint8_t *to, Index to_step, const uint8_t *from, Index from_step, Index count, int size) {
    int word = size == 3 ? 4 : size == 6 ? 8 : size;
    PRAGMA(GCC unroll 8) for (; count > 1; count--, to += to_step, from += from_step) {
        memcpy(to, from, word);
        __asm__ volatile(""); /* stay scalar */
    }
    if (count == 1) memcpy(to, from, size);
}

/* Each size of pixel gets a loop of its own. */
INLINE void copy_pixels(uint8_t *to, Index to_step, const uint8_t *from, Index from_step, Index count, Index size) {
    if (size == 1) copy_words(to, to_step, from, from_step, count, 1);
    if (size == 2) copy_words(to, to_step, from, from_step, count, 2);
    if (size == 3) copy_words(to, to_step, from, from_step, count, 3);
    if (size == 4) copy_words(to, to_step, from, from_step, count, 4);
    if (size == 6) copy_words(to, to_step, from, from_step, count, 6);
    if (size == 8) copy_words(to, to_step, from, from_step, count, 8);
}

/* Undo the filters of `count` rows at once, below the finished row `top`, which passes through as row 0.
 *
 * A pixel needs its left and upper neighbours, so those on a rising diagonal do not need each other. Each diagonal
 * becomes one step of a tile: pixel x of row y lies at step x + y, from lane y·size. */
INLINE void undo_band(uint8_t *top, Index count, Index length, Index size) {
    static const uint8_t outside[8] = {0};
    ALIGNED uint8_t uses[PAETH + 1][LANES] = {0}, memory[(3 + STEPS) * LANES] = {0};
    uint8_t *tile = memory + 3 * LANES; /* before it lie a margin and the last two steps of the previous tile */
    Index width = length / size, stride = length + 1;
    for (Index y = 1; y <= count; y++) memset(uses[top[y * stride - 1]] + y * size, 255, size);

    for (Index start = 0; start < width + count; start += STEPS) {
        Index steps = MIN(STEPS, width + count - start);
        for (Index y = 0; y <= count; y++) {
            Index first = MAX(y - start, 0), end = MIN(width + y - start, steps);
            const uint8_t *row = top + y * stride + (start + first - y) * size;
            copy_pixels(tile + y * size, LANES, outside, 0, first, size);
            copy_pixels(tile + first * LANES + y * size, LANES, row, size, end - first, size);
        }
        for (Index step = 0; step < steps; step++) {
            uint8_t *now = tile + step * LANES;
            const uint8_t *left = now - LANES, *above = left - size, *corner = above - LANES;
            FOR_LANES(LANES) now[lane] += prediction(uses, lane, left[lane], above[lane], corner[lane]);
        }
        for (Index y = 1; y <= count; y++) {
            Index first = MAX(y - start, 0), end = MIN(width + y - start, steps);
            uint8_t *row = top + y * stride + (start + first - y) * size;
            copy_pixels(row, size, tile + first * LANES + y * size, LANES, end - first, size);
        }
        memcpy(tile - 2 * LANES, tile + (STEPS - 2) * LANES, 2 * LANES);
    }
}

INLINE int needs_left(uint8_t filter) { return filter != NONE && filter != UP; }

/* `lines` has a spare line and then `height` more. The finished rows move to its start, with no gaps between them. */
INLINE void unfilter(uint8_t *lines, Index height, Index length, Index size, Index *is_sound) {
    Index stride = length + 1, band = MIN(LANES / size, MOST_ROWS) - 1;
    for (Index y = 1; y <= height; y++)
        if (lines[y * stride] > PAETH) return;
    memset(lines, 0, stride);
    for (Index y = 0, count; y < height; y += count) {
        uint8_t *above = lines + y * stride + 1, *row = above + stride;
        count = 1;
        if (needs_left(row[-1])) {
            count = MIN(band, height - y);
            while (!needs_left(above[count * stride - 1])) count--;
            undo_band(above, count, length, size);
        } else if (row[-1] == UP) {
            SIMD for (Index i = 0; i < length; i++) row[i] += above[i];
        }
        for (Index k = 0; k < count; k++) memcpy(lines + (y + k) * length, row + k * stride, length);
    }
    *is_sound = 1;
}
EXPORT(unfilter, (uint8_t *lines, Index height, Index length, Index size, Index *is_sound),
       (lines, height, length, size, is_sound))

INLINE void look_up_row(const uint8_t *row, Index width, int depth, const uint32_t *palette, Index size, uint8_t *out) {
    const int per_byte = 8 / depth, mask = (1 << depth) - 1;
    PRAGMA(GCC unroll 4) for (Index x = 0; x < width; x += per_byte) {
        uint8_t byte = *row++;
        UNROLL for (int k = 1; k <= per_byte; k++, out += size) {
            memcpy(out, palette + (byte >> (8 - k * depth) & mask), 4);
        }
    }
}

/* Entries are written as whole words, and a row's last byte is looked up in full, so `out` needs 32 spare bytes. */
INLINE void look_up(const Plane *rows, Index width, Index depth, const uint32_t *palette, Index size, uint8_t *out) {
    for (Index y = 0; y < rows->height; y++, out += width * size) {
        if (depth == 1) look_up_row(address(rows, y, 0), width, 1, palette, size, out);
        if (depth == 2) look_up_row(address(rows, y, 0), width, 2, palette, size, out);
        if (depth == 4) look_up_row(address(rows, y, 0), width, 4, palette, size, out);
        if (depth == 8) look_up_row(address(rows, y, 0), width, 8, palette, size, out);
    }
}
EXPORT(look_up, (const Plane *rows, Index width, Index depth, const uint32_t *palette, Index size, uint8_t *out),
       (rows, width, depth, palette, size, out))

/* Stops soon after the first pixel that is not opaque. */
INLINE void drop_alpha(const uint8_t *restrict rgba, Index count, uint8_t *restrict rgb, Index *is_opaque) {
    enum { RUN = 4096 };
    for (Index start = 0; start < count; start += RUN) {
        Index end = MIN(start + RUN, count);
        uint8_t alpha = 255;
        for (Index i = start; i < end; i++) {
            UNROLL for (int k = 0; k < 3; k++) rgb[3 * i + k] = rgba[4 * i + k];
            alpha &= rgba[4 * i + 3];
        }
        if (alpha != 255) return;
    }
    *is_opaque = 1;
}
EXPORT(drop_alpha, (const uint8_t *rgba, Index count, uint8_t *rgb, Index *is_opaque), (rgba, count, rgb, is_opaque))
