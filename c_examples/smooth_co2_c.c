/* Smooths a CO2 series, prints its growth rate and draws it: fortran/examples/smooth_co2.f in C,
 * through the classic kw_* calls.
 *
 *   cc smooth_co2_c.c $(pkg-config --cflags --libs knotwork) -lm -o smooth_co2_c
 *   ./smooth_co2_c data/mauna_loa_co2.csv co2.svg
 */
#include "support.h"

enum { DEGREE = 3, TREND_KNOTS = 2 * DEGREE + 6, MAX_ROWS = 50000 };

/* The scatter of a weekly mean, in ppm. */
static const double SIGMA = 0.35;

struct series {
    int m;
    double *x, *y;
};

struct spline {
    int n;
    double *t, *c, fp;
};

/* Reads rows of "year,ppm" below an optional heading. Anything else but blank lines and #
 * comments stops the program. */
static struct series read_csv(const char *path) {
    struct series data = {0, allocate(MAX_ROWS, sizeof(double)), allocate(MAX_ROWS, sizeof(double))};
    char buffer[LINE_LENGTH];
    int first = 1;
    FILE *file = fopen(path, "rb");
    if (!file) fail("cannot read %s", path);
    for (int row = 1; read_line(file, row, buffer); row++) {
        const char *line = content(buffer);
        if (!line) continue;

        const char *comma = strchr(line, ',');
        double year = 0, ppm = 0;
        int numbers = (comma && number(line, comma, &year)) +
                      number(comma ? comma + 1 : line, line + strlen(line), &ppm);
        if (numbers == 2) {
            if (data.m == MAX_ROWS) fail("line %d: too many rows", row);
            if (data.m > 0 && year <= data.x[data.m - 1]) fail("line %d: years must increase", row);
            data.x[data.m] = year;
            data.y[data.m++] = ppm;
        } else if (numbers == 1 || !first) {
            fail("line %d: expected year,ppm as in 1958.24,316.1 (UTF-8), found: %s", row, line);
        }
        first = 0;
    }
    if (ferror(file)) fail("cannot read %s", path);
    fclose(file);
    return data;
}

static struct spline new_spline(int n) {
    struct spline spline = {n, allocate(n, sizeof(double)), allocate(n, sizeof(double)), 0};
    return spline;
}

/* Fits with unit weights. On entry spline->n is the room for knots. */
static void fit(int iopt, struct series data, double s, struct spline *spline) {
    int m = data.m, nest = spline->n, lwrk = kw_curfit_lwrk(m, DEGREE, nest);
    double *w = allocate(m, sizeof *w), *wrk = allocate(lwrk, sizeof *wrk);
    int *iwrk = allocate(nest, sizeof *iwrk);
    for (int i = 0; i < m; i++) w[i] = 1;
    check(kw_curfit(iopt, m, data.x, data.y, w, data.x[0], data.x[m - 1], DEGREE, s, nest,
                    &spline->n, spline->t, spline->c, &spline->fp, wrk, lwrk, iwrk));
    free(w);
    free(wrk);
    free(iwrk);
}

/* A round step, at least 1, that cuts a range into at most 14 parts. */
static double tick(double range) {
    for (double power = 1;; power *= 10) {
        if (14 * power >= range) return power;
        if (28 * power >= range) return 2 * power;
        if (70 * power >= range) return 5 * power;
    }
}

static void print_growth(double first, double last, struct spline seasons, struct spline trend) {
    double *wrk = allocate(seasons.n + trend.n, sizeof *wrk), step = tick(last - first);
    printf("\n  year  mean (ppm)  growth (ppm/year)\n");
    for (double year = step * ceil(first / step); year <= last - 1; year += step) {
        double middle = year + 0.5, rate;
        double mean = kw_splint(seasons.t, seasons.n, seasons.c, DEGREE, year, year + 1, wrk);
        check(kw_splder(trend.t, trend.n, trend.c, DEGREE, 1, &middle, &rate, 1, wrk));
        printf("%6ld%12.3f%19.3f\n", lround(year), mean, rate);
    }
    free(wrk);
}

enum { TOP = 400, BOTTOM = 3100, CURVE_POINTS = 1000 };

/* Maps years and ppm to the drawing's units. */
struct frame {
    int left;
    double first, last, x_scale, low, y_scale;
};

static long across(struct frame f, double x) { return f.left + lround((x - f.first) * f.x_scale); }
static long down(struct frame f, double y) { return BOTTOM - lround((y - f.low) * f.y_scale); }

static void draw_curve(FILE *svg, struct frame f, struct spline spline, const char *colour) {
    double x[CURVE_POINTS], y[CURVE_POINTS];
    for (int i = 0; i < CURVE_POINTS; i++) x[i] = f.first + (f.last - f.first) * i / (CURVE_POINTS - 1);
    check(kw_splev(spline.t, spline.n, spline.c, DEGREE, x, y, CURVE_POINTS));
    fprintf(svg, "<path fill=\"none\" stroke=\"%s\" stroke-width=\"14\" d=\"\n", colour);
    for (int i = 0; i < CURVE_POINTS; i++)
        fprintf(svg, "%c%ld %ld\n", i ? 'L' : 'M', across(f, x[i]), down(f, y[i]));
    fputs("\"/>\n", svg);
}

/* Draws the data and both splines in a frame with labelled axes. */
static void draw_panel(FILE *svg, int left, int width, struct series data, struct spline seasons,
                       struct spline trend) {
    const char *const grid = "<path stroke=\"#e4e4e8\" stroke-width=\"10\" d=\"M%ld %ld%c%d\"/>\n";
    const char *const label = "<text x=\"%ld\" y=\"%ld\" text-anchor=\"%s\">%ld</text>\n";
    double first = data.x[0], last = data.x[data.m - 1], low = data.y[0], high = low;
    for (int i = 1; i < data.m; i++) low = fmin(low, data.y[i]), high = fmax(high, data.y[i]);
    double x_step = tick(2 * (last - first)), y_step = tick(2 * (high - low));
    low = y_step * floor(low / y_step);
    high = y_step * (floor(high / y_step) + 1);
    struct frame f = {left, first, last, width / (last - first), low, (BOTTOM - TOP) / (high - low)};

    for (double x = x_step * ceil(first / x_step); x <= last; x += x_step) {
        fprintf(svg, grid, across(f, x), (long)TOP, 'V', BOTTOM);
        fprintf(svg, label, across(f, x), BOTTOM + 180L, "middle", lround(x));
    }
    for (double y = low; y <= high; y += y_step) {
        fprintf(svg, grid, (long)left, down(f, y), 'H', left + width);
        fprintf(svg, label, left - 60L, down(f, y) + 45, "end", lround(y));
    }
    fprintf(svg,
            "<path fill=\"none\" stroke=\"#333\" stroke-width=\"10\" d=\"M%d %dV%dH%d\"/>\n"
            "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">year</text>\n"
            "<path fill=\"none\" stroke=\"#99a\" stroke-width=\"36\" d=\"\n",
            left, TOP, BOTTOM, left + width, left + width / 2, BOTTOM + 390);
    for (int i = 0; i < data.m; i++) fprintf(svg, "M%ld %ldh0\n", across(f, data.x[i]), down(f, data.y[i]));
    fputs("\"/>\n", svg);
    draw_curve(svg, f, trend, "#c40");
    draw_curve(svg, f, seasons, "#06c");
}

static void draw(const char *path, struct series data, struct spline seasons, struct spline trend) {
    int start = data.m - 2;
    while (start > 0 && data.x[start] > data.x[data.m - 1] - 4) start--;
    struct series recent = {data.m - start, data.x + start, data.y + start};

    FILE *svg = fopen(path, "w");
    if (!svg) fail("cannot write %s", path);
    fputs("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"900\"\n"
          " height=\"360\" viewBox=\"0 0 9000 3600\" font-size=\"130\"\n"
          " font-family=\"sans-serif\" stroke-linecap=\"round\">\n"
          "<rect width=\"9000\" height=\"3600\" fill=\"white\"/>\n"
          "<text transform=\"translate(220 1750) rotate(-90)\"\n"
          " text-anchor=\"middle\">CO&#8322; (ppm)</text>\n"
          "<text x=\"650\" y=\"250\" fill=\"#667\">&#9679; weekly data</text>\n"
          "<text x=\"1900\" y=\"250\" fill=\"#06c\">&#8212; curfit, smoothing</text>\n"
          "<text x=\"3500\" y=\"250\" fill=\"#c40\">&#8212; curfit, given knots</text>\n"
          "<text x=\"6500\" y=\"250\">the last four years</text>\n",
          svg);
    draw_panel(svg, 650, 5300, data, seasons, trend);
    draw_panel(svg, 6500, 2300, recent, seasons, trend);
    fputs("</svg>\n", svg);
    if (fclose(svg)) fail("cannot write %s", path);
}

int main(int argc, char **argv) {
    if (argc != 3) fail("usage: smooth_co2_c DATA.csv PLOT.svg");
    struct series data = read_csv(argv[1]);
    int m = data.m;
    if (m < 2 * TREND_KNOTS) fail("the fit needs %d rows or more", 2 * TREND_KNOTS);

    /* The seasons: curfit adds knots until only the scatter is left. */
    double s = m * (SIGMA * SIGMA);
    struct spline seasons = new_spline(m + DEGREE + 1);
    fit(0, data, s, &seasons);

    /* The trend: least squares on four knots of our own. */
    struct spline trend = new_spline(TREND_KNOTS);
    for (int i = 1; i <= 4; i++) trend.t[DEGREE + i] = data.x[i * m / 5 - 1];
    fit(-1, data, s, &trend);

    printf("%d points from %.2f to %.2f\n", m, data.x[0], data.x[m - 1]);
    printf("smoothing spline: %d knots, residual sum%10.3f (target%10.3f), rms%7.3f ppm\n", seasons.n,
           seasons.fp, s, sqrt(seasons.fp / m));
    printf("trend: %d knots, rms%7.3f ppm\n", trend.n, sqrt(trend.fp / m));
    print_growth(data.x[0], data.x[m - 1], seasons, trend);
    draw(argv[2], data, seasons, trend);

    free(seasons.t), free(seasons.c), free(trend.t), free(trend.c), free(data.x), free(data.y);
    return 0;
}
