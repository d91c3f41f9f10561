/* Puts the original behind kw_regrid, for the reference output of the terrain example. */
#include <knotwork.h>

double call_original(const char *name, const void **arguments);

int kw_regrid(int iopt, int mx, const double *x, int my, const double *y, const double *z, double xb, double xe,
              double yb, double ye, int kx, int ky, double s, int nxest, int nyest, int *nx, double *tx, int *ny,
              double *ty, double *c, double *fp, double *wrk, int lwrk, int *iwrk, int kwrk) {
    int ier;
    call_original("regrid_", (const void *[]){&iopt, &mx, x, &my, y, z, &xb, &xe, &yb, &ye, &kx, &ky, &s, &nxest, &nyest,
                                              nx, tx, ny, ty, c, fp, wrk, &lwrk, iwrk, &kwrk, &ier, NULL});
    return ier;
}
