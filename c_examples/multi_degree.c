/* Prints every basis function at X of the C1 splines with three given degrees on [0,1], [1,2] and [2,3]. */
#include "arguments.h"

enum { MAX_DEGREE = 127 };

static void usage(void) {
    fail("usage: multi_degree D1 D2 D3 X\n"
         "  D1, D2, D3  the degrees, each from 1 to 127\n"
         "  X           a point from 0 to 3");
}

int main(int argc, char **argv) {
    if (argc != 5) usage();
    const double breaks[] = {0, 1, 2, 3};
    const int continuities[] = {1, 1};
    int degrees[3];
    for (int i = 0; i < 3; i++) degrees[i] = whole_in(argv[i + 1], 1, MAX_DEGREE);
    double x = real_in(argv[4], 0, 3), values[MAX_DEGREE + 1];

    kw_multi_degree *space;
    size_t first, count;
    check(kw_multi_degree_new(3, breaks, degrees, continuities, &space));
    check(kw_multi_degree_basis(space, x, 0, &first, &count, values));
    size_t dimension = kw_multi_degree_coefficient_count(space);
    printf("The %zu basis functions at %g:\n", dimension, x);
    for (size_t i = 0; i < dimension; i++)
        printf("%.17g%c", i >= first && i < first + count ? values[i - first] : 0, i + 1 < dimension ? ' ' : '\n');
    kw_multi_degree_free(space);
    return 0;
}
