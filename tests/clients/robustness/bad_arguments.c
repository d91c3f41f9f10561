/* Every function of knotwork.h, with null pointers and with zero, negative and huge sizes. probe.h makes those calls from
 * the sound ones below, and a function that has none fails the test. */
#define _POSIX_C_SOURCE 200809L
#include "probe.h"

#include "wrapped.h"

#define INTS(...) ((int[]){__VA_ARGS__})
#define SIZES(...) ((size_t[]){__VA_ARGS__})
#define REALS(...) ((double[]){__VA_ARGS__})

/* M points inside the unit interval, their grid, and the N knots of six cubic B-splines. */
enum { M = 12, N = 10 };
static double x[M], y[M * M], ones[ROOM], across[M * M], along[M * M];
static const double knots[N] = {0, 0, 0, 0, 0.3, 0.6, 1, 1, 1, 1}, origin[] = {0, 0, 0};

#include "classic_calls.h"
#include "element_calls.h"
#include "object_calls.h"

static int is_among(const char *word, const char *list) {
    char padded[100];
    snprintf(padded, sizeof padded, " %s ", word);
    return strstr(list, padded) != NULL;
}

static int takes_any_number(const char *function, const char *argument) {
    char both[90];
    snprintf(both, sizeof both, "%s:%s", function, argument);
    const char *flags_and_limits = " capacity periodic transposed has_axis is_extended max_knots kw_fit_set_max_knots:count"
                                   " kw_deconvolver_set_max_knots:count kw_insert:iopt kw_profil:iopt ";
    const char *unchecked_by_the_originals = " lwrk2 maxit kw_fpcurf:k1 kw_fpcurf:k2 kw_fpcurf:ier kw_curev:nc kw_cualde:nc kw_fourco:m ";
    /* The sound call leaves out what these would apply to, or a fit refuses them later. */
    const char *unused = " kw_decosp:iflag kw_curve_interpolate:knot_count kw_fit_set_component_count:components kw_problem_set_function:width"
                         " kw_problem_set_constant:width kw_problem_set_boundary_function:width kw_problem_set_boundary_constant:width ";
    return strstr(argument, "_capacity") || is_among(argument, flags_and_limits) || is_among(both, flags_and_limits) || is_among(argument, unchecked_by_the_originals) ||
           is_among(both, unchecked_by_the_originals) || is_among(both, unused);
}

static int is_inquiry(const char *function) {
    const char *last = strrchr(function, '_') + 1;
    return is_among(last, " nest lwrk lwrk1 lwrk2 kwrk nwrk ") ||
           is_among(function, " kw_spline_degree kw_spline_is_periodic kw_spline_outside kw_get_threads kw_multi_degree_highest_degree ");
}

int main(void) {
    for (int i = 0; i < ROOM; i++) ones[i] = 1;
    for (int i = 0; i < M; i++) x[i] = (i + 0.5) / M;
    for (int i = 0; i < M * M; i++) y[i] = sin(0.5 * i), across[i] = x[i / M], along[i] = x[i % M];

    curve_fits(), curve_tools(), surface_fits(), surface_tools(), splpak(), later_classics(), size_queries();
    library(), splines(), fits(), curves(), least_squares(), b_splines(), algebra(), multi_degree(), deconvolution();
    tensor_elements(), weighted_splines(), triangles(), discontinuous(), patches(), teams();

    for (size_t i = 0; i < sizeof exports / sizeof *exports; i++) {
        int is_probed = 0;
        for (int j = 0; j < probed_count; j++) is_probed |= strcmp(probed[j], exports[i]) == 0;
        if (!is_probed) failures++, fprintf(stderr, "%s has no sound call in this test\n", exports[i]);
    }
    printf("%d functions in %d calls\n", probed_count, trial_count);
    return failures != 0;
}
