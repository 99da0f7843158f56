/* Interleaved RGB bytes to three planes, which follow one another. */
#include "common.h"

INLINE void split_channels(const uint8_t *restrict rgb, Index count, uint8_t *restrict planes) {
    SIMD for (Index i = 0; i < count; i++) {
        planes[i] = rgb[3 * i];
        planes[count + i] = rgb[3 * i + 1];
        planes[2 * count + i] = rgb[3 * i + 2];
    }
}
EXPORT(split_channels, (const uint8_t *rgb, Index count, uint8_t *planes), (rgb, count, planes))
