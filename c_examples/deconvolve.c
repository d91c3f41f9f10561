/* Blurs exp(-x^2/2) with a Gaussian of unit area and standard deviation WIDTH, samples that at 201
 * points of [-7, 7], adds seeded noise of standard deviation NOISE, recovers the signal, and prints
 * its value at X. Given a file name, it also draws the curves.
 *
 *   cc deconvolve.c $(pkg-config --cflags --libs knotwork) -lm -o deconvolve
 *   ./deconvolve 0.7 0.002 0.5 [deconvolve.svg]
 */
#include "support.h"

#include <stdint.h>

enum { POINTS = 201, RESPONSE_POINTS = 161, DEGREE = 5 };

static const double PI = 3.141592653589793, END = 7;
/* The response is cut off this many standard deviations out. */
static const double REACH = 8;
/* The error of the response's spline stands in for the noise when there is less than this. */
static const double LEAST_NOISE = 1e-9;

static void usage(void) {
    fail("usage: deconvolve WIDTH NOISE X [PICTURE.svg]\n  with WIDTH above 0, NOISE at least 0, and X in -7..7");
}

static double argument(const char *text) {
    double value;
    if (!number(text, text + strlen(text), &value)) usage();
    return value;
}

static double exact_signal(double x) { return exp(-x * x / 2); }

/* Variances add, and the area stays. */
static double exact_blur(double x, double width) {
    double spread = hypot(1, width);
    return exact_signal(x / spread) / spread;
}

/* The same numbers in (0, 1) on every machine. */
static double uniform(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return ((double)(*state >> 12) + 0.5) / 4503599627370496.0;
}

static double normal(uint64_t *state) {
    double radius = sqrt(-2 * log(uniform(state)));
    return radius * cos(2 * PI * uniform(state));
}

static kw_spline *gaussian_response(double width) {
    const size_t count = RESPONSE_POINTS;
    double u[RESPONSE_POINTS], r[RESPONSE_POINTS];
    for (int i = 0; i < RESPONSE_POINTS; i++) {
        double deviations = REACH * (2.0 * i / (RESPONSE_POINTS - 1) - 1);
        u[i] = width * deviations;
        r[i] = exp(-deviations * deviations / 2) / (width * sqrt(2 * PI));
    }
    kw_fit *fit = NULL;
    kw_spline *response = NULL;
    check(kw_fit_new(1, &fit));
    check(kw_fit_set_degree(fit, 0, 5));
    check(kw_fit_interpolate(fit, &count, u, r, &response));
    kw_fit_free(fit);
    return response;
}

static kw_spline *recover(const kw_spline *response, const double *x, const double *y, double noise) {
    /* The true signal would leave POINTS variances, give or take the root of twice that. A fit leaves less. */
    double target = (POINTS - sqrt(2 * POINTS)) * pow(hypot(noise, LEAST_NOISE), 2);
    kw_deconvolver *deconvolver = NULL;
    kw_spline *signal = NULL;
    check(kw_deconvolver_new(response, DEGREE, -END, END, POINTS, x, &deconvolver));
    check(kw_deconvolver_set_data(deconvolver, y, NULL));
    int status = kw_deconvolver_solve(deconvolver, KW_KNOTS_FRESH, target, &signal);
    check(status);
    if (status != KW_OK) fprintf(stderr, "warning: %s\n", kw_last_error());
    kw_deconvolver_free(deconvolver);
    return signal;
}

static double across(double x) { return 385 + 48 * x; }
static double down(double y) { return 320 - 280 * y; }

/* A curve, and its line of the key. */
static void draw_curve(FILE *svg, const double *x, const double *y, int line, const char *name, const char *style) {
    fprintf(svg, "<path fill=\"none\" %s d=\"M540 %dh30", style, 50 + 22 * line);
    for (int i = 0; i < POINTS; i++) fprintf(svg, "%c%.1f %.1f", i ? 'L' : 'M', across(x[i]), down(y[i]));
    fprintf(svg, "\"/>\n<text x=\"578\" y=\"%d\">%s</text>\n", 55 + 22 * line, name);
}

static void draw(const char *path, const double *x, const double *y, const kw_spline *signal) {
    double truth[POINTS], recovered[POINTS];
    for (int i = 0; i < POINTS; i++) truth[i] = exact_signal(x[i]);
    check(kw_spline_evaluate(signal, NULL, POINTS, x, recovered));
    FILE *svg = fopen(path, "w");
    if (!svg) fail("cannot write %s", path);
    fputs("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 740 380\" font-family=\"sans-serif\" font-size=\"14\">\n"
          "<rect width=\"740\" height=\"380\" fill=\"white\"/>\n", svg);
    for (double level = 0; level <= 1; level += 0.25)
        fprintf(svg, "<path stroke=\"#ddd\" d=\"M%g %gH%g\"/><text x=\"42\" y=\"%g\" text-anchor=\"end\">%g</text>\n",
                across(-END), down(level), across(END), down(level) + 5, level);
    for (int tick = -6; tick <= 6; tick += 2)
        fprintf(svg, "<text x=\"%g\" y=\"362\" text-anchor=\"middle\">%d</text>\n", across(tick), tick);
    draw_curve(svg, x, y, 0, "blurred, with noise", "stroke=\"#0072b2\" stroke-width=\"1.5\"");
    draw_curve(svg, x, recovered, 1, "recovered", "stroke=\"#e69f00\" stroke-width=\"3.5\"");
    draw_curve(svg, x, truth, 2, "true", "stroke=\"black\" stroke-width=\"1.3\" stroke-dasharray=\"5 4\"");
    fputs("</svg>\n", svg);
    if (ferror(svg) || fclose(svg)) fail("cannot write %s", path);
}

int main(int argc, char **argv) {
    if (argc != 4 && argc != 5) usage();
    double width = argument(argv[1]), noise = argument(argv[2]), at = argument(argv[3]);
    if (width <= 0 || noise < 0 || fabs(at) > END) usage();

    double x[POINTS], y[POINTS], value;
    uint64_t state = 1;
    for (int i = 0; i < POINTS; i++) {
        x[i] = END * (2.0 * i / (POINTS - 1) - 1);
        y[i] = exact_blur(x[i], width) + noise * normal(&state);
    }
    kw_spline *response = gaussian_response(width), *signal = recover(response, x, y, noise);
    check(kw_spline_evaluate(signal, NULL, 1, &at, &value));
    printf("%.12g\n", value);
    if (argc == 5) draw(argv[4], x, y, signal);
    kw_spline_free(signal);
    kw_spline_free(response);
    return 0;
}
