/* Which pixels `pixelmatch` counts. Its RGB images are given as planes three times as wide.
 *
 * Most pixels are ruled out a run at a time, by the greatest difference of any sample. The rest are judged one by
 * one, in functions that all instruction sets share. */
#include "common.h"

enum { MATCHING, ANTI_ALIASED, COUNTED };
enum { RUN = 16 };

/* Whole numbers, whose products with samples are exact: fusing them with the sums changes nothing. */
static const double YIQ[3][3] = {
    {29889531, 58662247, 11448223}, {59597799, -27417610, -32180189}, {21147017, -52261711, 31114694}};
static const double WEIGHTS[3] = {0.5053, 0.299, 0.1957};
static const double GREATEST_DISTANCE = 35215e16;

typedef struct {
    Index row, column;
} Place;

typedef struct {
    float red, green, blue;
} Colour;

static const Place NEIGHBOURS[8] = {{-1, -1}, {0, -1}, {1, -1}, {-1, 0}, {1, 0}, {-1, 1}, {0, 1}, {1, 1}};

INLINE Place neighbour(Place at, int n) {
    return (Place){at.row + NEIGHBOURS[n].row, at.column + NEIGHBOURS[n].column};
}

INLINE int is_inside(const Plane *image, Place at) {
    return at.row >= 0 && at.row < image->height && at.column >= 0 && 3 * at.column < image->width;
}

INLINE Colour colour_at(const Plane *image, Place at) {
    const void *pixel = address(image, at.row, 3 * at.column);
    const uint8_t *bytes = pixel;
    return image->itemsize == 1 ? (Colour){bytes[0], bytes[1], bytes[2]} : *(const Colour *)pixel;
}

INLINE double mixed(Colour colour, const double mix[3]) {
    return mix[0] * colour.red + mix[1] * colour.green + mix[2] * colour.blue;
}

INLINE double distance(Colour one, Colour other) {
    double sum = 0;
    UNROLL for (int axis = 0; axis < 3; axis++) {
        double difference = mixed(one, YIQ[axis]) - mixed(other, YIQ[axis]);
        volatile double term = WEIGHTS[axis] * (difference * difference); /* Rounded, and never fused with the sum. */
        sum += term;
    }
    return sum;
}

static int is_flat(const Plane *image, Place at) {
    Colour own = colour_at(image, at);
    int alike = 0, is_on_border = 0;
    UNROLL for (int n = 0; n < 8; n++) {
        if (!is_inside(image, neighbour(at, n))) {
            is_on_border = 1;
            continue;
        }
        Colour next = colour_at(image, neighbour(at, n));
        alike += next.red == own.red && next.green == own.green && next.blue == own.blue;
    }
    return alike + is_on_border >= 3;
}

static int is_anti_aliased(const Plane *image, const Plane *other, Place at) {
    double luma = mixed(colour_at(image, at), YIQ[0]), lowest = 0, highest = 0;
    int darkest = 0, brightest = 0;
    UNROLL for (int n = 0; n < 8; n++) {
        if (!is_inside(image, neighbour(at, n))) continue;
        double step = mixed(colour_at(image, neighbour(at, n)), YIQ[0]) - luma;
        darkest = step < lowest ? n : darkest, lowest = MIN(step, lowest);
        brightest = step > highest ? n : brightest, highest = MAX(step, highest);
    }
    if (lowest == 0 || highest == 0) return 0;
    Place dark = neighbour(at, darkest), bright = neighbour(at, brightest);
    if (is_flat(image, dark) && is_flat(other, dark)) return !is_flat(image, at);
    return is_flat(image, bright) && is_flat(other, bright) && !is_flat(image, at);
}

/* The greatest difference of any sample in `count` pixels. */
INLINE float greatest_difference(const Plane *x, const Plane *y, Place first, Index count) {
    const void *from_x = address(x, first.row, 3 * first.column), *from_y = address(y, first.row, 3 * first.column);
    if (x->itemsize == 1) {
        const uint8_t *a = from_x, *b = from_y;
        uint8_t most = 0;
        for (Index i = 0; i < 3 * count; i++) {
            uint8_t difference = MAX(a[i], b[i]) - MIN(a[i], b[i]);
            most = MAX(most, difference);
        }
        return most;
    }
    const float *a = from_x, *b = from_y;
    float most = 0;
    for (Index i = 0; i < 3 * count; i++) most = fmaxf(most, fabsf(a[i] - b[i]));
    return most;
}

/* `verdicts` starts as MATCHING. */
INLINE void pixel_verdicts(const Plane *x, const Plane *y, double threshold, uint8_t *restrict verdicts) {
    Index width = x->width / 3;
    double limit = GREATEST_DISTANCE * threshold * threshold;
    /* No colours are farther apart than red and cyan, whose samples differ by 255 and which just match at 1. */
    double harmless = 255 * threshold;
    for (Index row = 0; row < x->height; row++) {
        if (memcmp(address(x, row, 0), address(y, row, 0), x->width * x->itemsize) == 0) continue;
        for (Index left = 0; left < width; left += RUN) {
            if (left + RUN <= width && greatest_difference(x, y, (Place){row, left}, RUN) <= harmless) continue;
            for (Place at = {row, left}; at.column < MIN(left + RUN, width); at.column++) {
                if (greatest_difference(x, y, at, 1) <= harmless) continue;
                if (distance(colour_at(x, at), colour_at(y, at)) <= limit) continue;
                int is_excused = is_anti_aliased(x, y, at) || is_anti_aliased(y, x, at);
                verdicts[row * width + at.column] = is_excused ? ANTI_ALIASED : COUNTED;
            }
        }
    }
}
EXPORT(pixel_verdicts, (const Plane *x, const Plane *y, double threshold, uint8_t *verdicts),
       (x, y, threshold, verdicts))
