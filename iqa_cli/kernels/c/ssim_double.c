/* SSIM in double, for UQI: with no constants, the last bits of a 16-bit level count. */
typedef double Real;
#include "ssim.h"

#define ssim_loss_double ssim_loss
EXPORT(ssim_loss_double,
       (const Plane *x, const Plane *y, const double *taps, Index n, double c1, double c2, double *loss),
       (x, y, taps, n, c1, c2, loss))
