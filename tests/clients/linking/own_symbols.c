/* A program whose own routines have FITPACK's names links, and neither side calls the other's. */
#include <assert.h>

void splev_(const double *t, const int *n, const double *c, const int *k, const double *x, double *y,
            const int *m, int *ier);

static int calls;
void splint_(void) { calls++; }
void insert_(void) { calls++; }

int main(void) {
    const double t[] = {0, 0, 1, 1}, c[] = {2, 6}, x = 0.25;
    const int n = 4, k = 1, m = 1;
    double y;
    int ier;
    splev_(t, &n, c, &k, &x, &y, &m, &ier);
    assert(ier == 0 && y == 3 && calls == 0);
    splint_();
    insert_();
    assert(calls == 2);
    return 0;
}
