/* A bare call and an object call in one static program. */
#include <knotwork.h>
#include <string.h>

void splev_(double *t, int *n, double *c, int *k, double *x, double *y, int *m, int *ier);

int main(void) {
    double t[] = {0, 0, 1, 1}, c[] = {0, 1}, x = 0, y = 0;
    int n = 4, k = 1, m = 0, ier = 0;
    splev_(t, &n, c, &k, &x, &y, &m, &ier);
    if (ier != 10 || !strstr(kw_last_error(), "splev")) return 1;
    return kw_fit_new(1, NULL) != KW_ERROR_ARGUMENT || !strstr(kw_last_error(), "kw_fit_new");
}
