/* SSIM in float. */
typedef float Real;
#include "ssim.h"

EXPORT(ssim_loss, (const Plane *x, const Plane *y, const double *taps, Index n, double c1, double c2, double *loss),
       (x, y, taps, n, c1, c2, loss))
