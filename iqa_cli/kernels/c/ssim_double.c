/* SSIM in double, for UQI's window of 8: with no constants, the last bits of a 16-bit level count. */
typedef double Real;
#include "ssim.h"

INLINE void ssim_loss_double(const Plane *x, const Plane *y, const double *taps, double c1, double c2, double *loss) {
    plane_loss(x, y, taps, 8, c1, c2, loss);
}
EXPORT(ssim_loss_double, (const Plane *x, const Plane *y, const double *taps, double c1, double c2, double *loss),
       (x, y, taps, c1, c2, loss))
