/* Streams 1e8 noisy points of a parabola through a fit. Prints the seconds that the fit took and the process's peak
 * memory in MB, and fails unless the fit is right. */
#include "../../c_examples/support.h"

#include <time.h>

enum { BREAKS = 1000, BATCH = 100000, BATCHES = 1000 };

/* Unlike getrusage, this leaves out the memory of the process that started this one. */
static double peak_megabytes(void) {
    char line[256];
    double kibibytes = NAN;
    FILE *file = fopen("/proc/self/status", "r");
    while (file && fgets(line, sizeof line, file)) sscanf(line, "VmHWM: %lf", &kibibytes);
    if (file) fclose(file);
    return kibibytes * 1024e-6;
}

int main(void) {
    static double breaks[BREAKS], knots[BREAKS + 6], x[BATCH], y[BATCH];
    const size_t count = BREAKS + 6;
    const int degree = 3;
    double at = 0.5, value, deviation, points;
    uint64_t state = 1;
    clock_t ticks = 0;
    kw_lsq *lsq;
    kw_spline *spline;
    for (int i = 0; i < BREAKS; i++) breaks[i] = i / (BREAKS - 1.0);
    check(kw_curve_knots(degree, BREAKS, breaks, KW_EXTERIOR_COINCIDENT, knots, count));
    check(kw_lsq_new(1, &degree, &count, knots, &lsq));
    for (int batch = 0; batch < BATCHES; batch++) {
        for (int i = 0; i < BATCH; i++) {
            state = state * 6364136223846793005u + 1;
            x[i] = ((double)batch * BATCH + i) / ((double)BATCH * BATCHES);
            y[i] = x[i] * x[i] + (double)(state >> 11) * 0x1p-53 - 0.5;
        }
        ticks -= clock();
        check(kw_lsq_add(lsq, BATCH, x, y, NULL));
        ticks += clock();
    }
    check(kw_lsq_solve(lsq, &spline));
    check(kw_spline_evaluate(spline, NULL, 1, &at, &value));
    check(kw_lsq_deviations(lsq, KW_VARIANCE_FULL, NULL, 1, &at, &deviation));
    check(kw_lsq_statistic(lsq, KW_STATISTIC_POINTS, &points));
    if (points != 1e8 || !(fabs(value - at * at) < 5 * deviation && deviation < 2e-3)) fail("the streamed fit is wrong");
    printf("%g %g\n", (double)ticks / CLOCKS_PER_SEC, peak_megabytes());
    kw_spline_free(spline);
    kw_lsq_free(lsq);
    return 0;
}
