/* The least that a program can ask for: splev, by its bare symbol or, with -DCLASSIC, as kw_splev. */
#ifdef CLASSIC
#include <knotwork.h>
#else
void splev_(const double *, const int *, const double *, const int *, const double *, double *, const int *, int *);
#endif

int main(void) {
    const double t[] = {0, 0, 1, 1}, c[] = {2, 6}, x[] = {0.25, 0.5};
    const int n = 4, k = 1, m = 2;
    double y[2];
    int ier;
#ifdef CLASSIC
    ier = kw_splev(t, n, c, k, x, y, m);
#else
    splev_(t, &n, c, &k, x, y, &m, &ier);
#endif
    return !(ier == 0 && y[0] == 3 && y[1] == 4);
}
