/* SSIM in float. */
typedef float Real;
#include "ssim.h"

INLINE void ssim_loss(const Plane *x, const Plane *y, const double *taps, Index n, double c1, double c2, double *loss) {
    if (n == 7) plane_loss(x, y, taps, 7, c1, c2, loss);
    if (n == 8) plane_loss(x, y, taps, 8, c1, c2, loss);
    if (n == 11) plane_loss(x, y, taps, 11, c1, c2, loss);
}
EXPORT(ssim_loss, (const Plane *x, const Plane *y, const double *taps, Index n, double c1, double c2, double *loss),
       (x, y, taps, n, c1, c2, loss))
