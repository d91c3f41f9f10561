/* The level in use is NEON, and a call neither feels nor changes the host's floating-point settings. */
#include <assert.h>
#include <fenv.h>
#include <fpu_control.h>
#include <knotwork.h>
#include <string.h>

enum { M = 100, FLUSH_TO_ZERO = 1 << 24 };

int main(void) {
    const double t[] = {0, 0, 3, 3}, c[] = {0, 1}, subnormal[] = {0x1p-1030, 0x1p-1030};
    double x[M], nearest[M], y[M];
    fpu_control_t before, after;
    assert(strcmp(kw_simd_level(), "neon") == 0);

    for (int i = 0; i < M; i++) x[i] = i / 64.0;
    assert(kw_splev(t, 4, c, 1, x, nearest, M) == 0);

    fesetround(FE_UPWARD);
    _FPU_GETCW(before);
    before |= FLUSH_TO_ZERO;
    _FPU_SETCW(before);
    feclearexcept(FE_ALL_EXCEPT);
    feraiseexcept(FE_DIVBYZERO);
    assert(kw_splev(t, 4, c, 1, x, y, M) == 0 && memcmp(y, nearest, sizeof y) == 0);
    assert(kw_splev(t, 4, subnormal, 1, x, y, M) == 0 && memcmp(y, subnormal, sizeof *y) == 0);
    _FPU_GETCW(after);
    assert(after == before && fetestexcept(FE_ALL_EXCEPT) == FE_DIVBYZERO);
    return 0;
}
