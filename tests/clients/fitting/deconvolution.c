/* The deconvolution, as an object and as a classic call, against Dierckx's examples. */
#include "tables.h"

enum { M = 44, NEST = 30 };

static const double PI = 3.141592653589793, FIVE[] = {-2.2, -1.1, 0, 1.1, 2.2};
static double x[ROOM], y[ROOM], w[ROOM], tau[ROOM], dr[ROOM];
static kw_spline *response;

static double density(double at) { return exp(-at * at / 2) / sqrt(2 * PI); }
static double waves(double at) { return sin(4 * PI * at) + cos(8 * PI * at) / 2; }

static double error_percent(const kw_spline *signal, double (*truth)(double), int count, const double *points) {
    double sum = 0, peak = 0;
    for (int i = 0; i < count; i++) sum += pow(at(signal, 0, points[i]) - truth(points[i]), 2), peak = fmax(peak, fabs(truth(points[i])));
    return 100 * sqrt(sum / count) / peak;
}

static double convolved_residual(const kw_spline *signal) {
    double fitted[M], sum = 0;
    OK(kw_spline_evaluate_convolution(response, signal, M, x, fitted));
    for (int i = 0; i < M; i++) sum += pow(w[i] * (y[i] - fitted[i]), 2);
    return sum;
}

static kw_deconvolver *johnson(void) {
    kw_deconvolver *deconvolver = NULL;
    OK(kw_deconvolver_new(response, 3, -4.4, 4.4, M, x, &deconvolver));
    OK(kw_deconvolver_set_data(deconvolver, y, w));
    return deconvolver;
}

struct classic {
    int n, nest, lwrk;
    double t[NEST], c[NEST], fp, wrk[2000];
};

static int decosp(int iopt, int iflag, int m, double s, struct classic *call) {
    return kw_decosp(iopt, iflag, m, x, y, w, tau, 19, dr, 3, -4.4, 4.4, 3, s, call->nest, &call->n, call->t, call->c, &call->fp,
                     call->wrk, call->lwrk);
}

static void judge_step(int step, double target, kw_spline *signal) {
    const int interior[] = {0, 3, 3, 3, 4, 5, 5, 8, 8, 0};
    double t[ROOM], c[ROOM], table[ROOM], error = error_percent(signal, density, M, x);
    IS((double)knots_of(signal, t) - 8, interior[step]);
    RELATIVE(convolved_residual(signal), interior[step] ? target : 12447.809, interior[step] ? 1e-3 : 1e-6);
    if (step == 6) {
        column("johnson_fit.csv", "", 3, table);
        for (int i = 0; i < 5; i++) WITHIN(t[i + 4], FIVE[i], 1e-15);
        for (size_t i = coefficients_of(signal, c); i--;) WITHIN(c[i], table[i], 1e-3);
        WITHIN(error, 1.36, 0.02);
    }
    if (step == 7) WITHIN(error, 9, 1);
    if (step == 8) WITHIN(error, 1.32, 0.02);
    kw_spline_free(signal);
}

static void falling_targets(void) {
    const double targets[] = {1e9, 500, 250, 100, 50, 44, 38, 34, 38, 1e9};
    struct classic call = {.nest = NEST, .lwrk = kw_decosp_lwrk(M, 3, NEST)};
    kw_deconvolver *deconvolver = johnson();
    HOLDS(call.lwrk <= (int)COUNT(call.wrk));
    for (int step = 0; step < (int)COUNT(targets); step++) {
        kw_spline *signal = NULL;
        OK(kw_deconvolver_solve(deconvolver, KW_KNOTS_CONTINUED, targets[step], &signal));
        RELATIVE(residual_of(signal), convolved_residual(signal), 1e-9);
        judge_step(step, targets[step], signal);
        IS(decosp(step > 0, 1, M, targets[step], &call), targets[step] > 1e8 ? -2 : 0);
        judge_step(step, targets[step], curve(3, (size_t)call.n, call.t, call.c));
    }
    kw_deconvolver_free(deconvolver);
}

static void fixed_knots(void) {
    double matrix[M][9], table[ROOM], c[ROOM], fitted[M], sum = 0;
    size_t count = 0;
    kw_deconvolver *deconvolver = johnson();
    kw_spline *signal = NULL;
    OK(kw_deconvolver_set_knots(deconvolver, 3, (const double[]){-2.2, 0, 2.2}));
    OK(kw_deconvolver_solve(deconvolver, KW_KNOTS_FIXED, 0, &signal));
    RELATIVE(residual_of(signal), 53.59242, 1e-6);
    kw_spline_free(signal);
    IS(kw_deconvolver_solve(deconvolver, KW_KNOTS_FIXED, 44, &signal), KW_WARNING_TARGET);
    kw_spline_free(signal);

    OK(kw_deconvolver_set_knots(deconvolver, 5, FIVE));
    IS(kw_deconvolver_matrix(deconvolver, NULL, 0, &count), KW_ERROR_CAPACITY);
    OK(kw_deconvolver_matrix(deconvolver, *matrix, count, &count));
    column("johnson_fit.csv", "", 1, table);
    for (int j = 0; j < 9; j++) WITHIN(matrix[21][j], table[j], 1e-11);
    OK(kw_deconvolver_solve(deconvolver, KW_KNOTS_FIXED, 0, &signal));
    RELATIVE(residual_of(signal), 37.18766, 1e-6);
    column("johnson_fit.csv", "", 2, table);
    for (size_t j = coefficients_of(signal, c); j--;) WITHIN(c[j], table[j], 1e-9);
    kw_spline_free(signal);
    OK(kw_deconvolver_solve(deconvolver, KW_KNOTS_FIXED, 1e9, &signal));
    RELATIVE(convolved_residual(signal), 12447.809, 1e-6);
    kw_spline_free(signal);
    kw_deconvolver_free(deconvolver);

    struct classic call = {.n = 13, .nest = 13, .lwrk = kw_decosp_lwrk(M, 3, 13)};
    memcpy(call.t + 4, FIVE, sizeof FIVE);
    IS(decosp(-1, 0, M, 0, &call), 0);
    for (int j = 0; j < 9; j++) WITHIN(call.c[j], table[j], 1e-9);
    IS(kw_convev(tau, 19, dr, 3, call.t, call.n, call.c, 3, x, fitted, M), 0);
    for (int i = 0; i < M; i++) sum += pow(w[i] * (y[i] - fitted[i]), 2);
    RELATIVE(sum, 37.18766, 1e-6);
    /* New data on the kept matrix, whether or not iflag owns up to them. */
    for (int iflag = 0; iflag < 2; iflag++) {
        for (int i = 0; i < M; i++) y[i] = -y[i];
        IS(decosp(1, iflag, M, 37.18766, &call), 0);
        WITHIN(call.c[4], iflag ? table[4] : -table[4], 1e-9);
    }
    IS(decosp(1, 1, M, 30, &call), 1);
    RELATIVE(call.fp, 37.18766, 1e-6);
}

/* One knot at a time is an update of the matrix; new knots have it integrated. */
static void updates_agree_with_integration(void) {
    kw_deconvolver *growing = johnson(), *direct = johnson();
    double t[ROOM], updated[M * 16], integrated[M * 16];
    for (size_t most = 9; most <= 20; most++) {
        size_t count;
        kw_spline *signal = NULL;
        OK(kw_deconvolver_set_max_knots(growing, most - 8));
        IS(kw_deconvolver_solve(growing, KW_KNOTS_CONTINUED, 1, &signal), KW_WARNING_TARGET);
        IS((double)knots_of(signal, t), (double)most);
        OK(kw_deconvolver_set_knots(direct, most - 8, t + 4));
        OK(kw_deconvolver_matrix(growing, updated, 16, &count));
        OK(kw_deconvolver_matrix(direct, integrated, 16, &count));
        for (size_t i = 0; i < M * count; i++) WITHIN(updated[i], integrated[i], 1e-13);
        kw_spline_free(signal);
    }
    kw_deconvolver_free(growing);
    kw_deconvolver_free(direct);
}

static void individual_weights(void) {
    double weights[M], spread = sqrt(1.49);
    for (int i = 0; i < M; i++) weights[i] = 1 / fabs(y[i] - density(x[i] / spread) / spread);
    kw_deconvolver *deconvolver = johnson();
    kw_spline *signal = NULL;
    OK(kw_deconvolver_set_data(deconvolver, y, weights));
    OK(kw_deconvolver_solve(deconvolver, KW_KNOTS_FRESH, 44, &signal));
    WITHIN(error_percent(signal, density, M, x), 0, 1);
    kw_spline_free(signal);
    kw_deconvolver_free(deconvolver);
}

/* The points come in no order. */
static void triangular_response(void) {
    double points[101], values[101], weights[101], interior[13], matrix[101][17];
    for (int i = 0; i <= 100; i++) {
        points[i] = (i * 37 % 101 - 50) / 100.0, weights[i] = 100;
        values[i] = 2 * (1 - cos(.4 * PI)) / pow(.4 * PI, 2) * sin(4 * PI * points[i]) +
                    (1 - cos(.8 * PI)) / pow(.8 * PI, 2) * cos(8 * PI * points[i]);
    }
    for (int i = 0; i < 13; i++) interior[i] = -.45 + .075 * i;
    kw_spline *hat = curve(1, 5, (const double[]){-.1, -.1, 0, .1, .1}, (const double[]){0, 10, 0}), *signal = NULL;
    kw_deconvolver *deconvolver = NULL;
    size_t count;
    OK(kw_deconvolver_new(hat, 3, -.6, .6, 101, points, &deconvolver));
    OK(kw_deconvolver_set_knots(deconvolver, 13, interior));
    OK(kw_deconvolver_matrix(deconvolver, *matrix, 17, &count));
    for (int i = 0; i <= 100; i++) {
        double sum = 0;
        for (int j = 0; j < 17; j++) sum += matrix[i][j];
        WITHIN(sum, 1, 1e-14);
    }
    OK(kw_deconvolver_set_data(deconvolver, values, weights));
    OK(kw_deconvolver_solve(deconvolver, KW_KNOTS_FIXED, 0, &signal));
    RELATIVE(residual_of(signal), 0.0917027, 1e-5);
    RELATIVE(error_percent(signal, waves, 101, points), 0.94879, 1e-5);
    kw_deconvolver_free(deconvolver);
    kw_spline_free(signal);
    kw_spline_free(hat);
}

/* The convolution of 2u on 0..1 with x on 0..4 is x - 2/3 wherever the first fits inside the second. */
static void a_lopsided_response_is_not_mirrored(void) {
    kw_spline *ramp = curve(1, 4, (const double[]){0, 0, 1, 1}, (const double[]){0, 2});
    kw_spline *line = curve(1, 5, (const double[]){0, 0, 2, 4, 4}, (const double[]){0, 2, 4});
    double values[4];
    OK(kw_spline_evaluate_convolution(ramp, line, 4, (const double[]){2.5, -1, 5, NAN}, values));
    WITHIN(values[0], 2.5 - 2.0 / 3, 1e-15);
    HOLDS(values[1] == 0 && values[2] == 0 && isnan(values[3]));
    kw_spline_free(ramp);
    kw_spline_free(line);
}

static void refusals(void) {
    /* Each B-spline has a point in reach, but every point sees the same integral. */
    kw_spline *box = curve(0, 2, (const double[]){-5, 5}, (const double[]){1}), *signal = NULL;
    kw_deconvolver *deconvolver = NULL;
    IS(kw_deconvolver_new(box, 3, 0, 4, 3, x, &deconvolver), KW_ERROR_TOO_FEW_POINTS);
    IS(kw_deconvolver_new(box, 3, 4, 0, M, x, &deconvolver), KW_ERROR_ARGUMENT);
    IS(kw_deconvolver_new(NULL, 3, 0, 4, M, x, &deconvolver), KW_ERROR_ARGUMENT);
    HOLDS(!deconvolver);
    OK(kw_deconvolver_new(box, 1, 0, 4, 5, (const double[]){1.2, 1.6, 2, 2.4, 2.8}, &deconvolver));
    IS(kw_deconvolver_solve(deconvolver, KW_KNOTS_FRESH, 1, &signal), KW_ERROR_ARGUMENT);
    IS(kw_deconvolver_set_data(deconvolver, (const double[]){1, 1, NAN, 1, 1}, NULL), KW_ERROR_NOT_FINITE);
    SAYS("y[2]");
    OK(kw_deconvolver_set_data(deconvolver, y, NULL));
    IS(kw_deconvolver_set_knots(deconvolver, 2, (const double[]){2, 1}), KW_ERROR_ARGUMENT);
    OK(kw_deconvolver_set_knots(deconvolver, 3, (const double[]){1, 2, 3}));
    IS(kw_deconvolver_solve(deconvolver, KW_KNOTS_FIXED, 0, &signal), KW_ERROR_SINGULAR);
    HOLDS(!signal);
    kw_deconvolver_free(deconvolver);
    kw_spline_free(box);

    static struct classic call = {.n = 12, .nest = NEST, .t = {0, 0, 0, 0, 4.1, 4.2, 4.3, 4.35}}, before;
    call.lwrk = kw_decosp_lwrk(M, 3, NEST) - 1;
    IS(decosp(0, 0, M, 44, &call), 10);
    call.lwrk++;
    memcpy(&before, &call, sizeof call);
    IS(decosp(2, 0, M, 44, &call), 10);
    IS(decosp(0, 0, M, -1, &call), 10);
    IS(decosp(0, 0, 3, 44, &call), 12);
    IS(decosp(-1, 0, 20, 0, &call), 13);
    y[5] = INFINITY;
    IS(decosp(0, 0, M, 44, &call), 11);
    HOLDS(memcmp(&before, &call, sizeof call) == 0);
    IS(kw_decosp_lwrk(2000000000, 3, NEST), -1);
}

int main(void) {
    column("johnson.csv", "", 0, x);
    column("johnson.csv", "", 1, y);
    column("response_splines.csv", "gauss,", 3, dr);
    response = curve(3, column("response_splines.csv", "gauss,", 2, tau), tau, dr);
    for (int i = 0; i < M; i++) w[i] = 1 / 0.002882029896;
    falling_targets();
    fixed_knots();
    updates_agree_with_integration();
    individual_weights();
    triangular_response();
    a_lopsided_response_is_not_mirrored();
    refusals();
    kw_spline_free(response);
    return 0;
}
