/* Smooths a grid of ground heights with regrid, and draws data and fit side by side as shaded relief.
 *
 *   cc smooth_terrain.c $(pkg-config --cflags --libs knotwork) -lm -o smooth_terrain
 *   ./smooth_terrain data/jacksboro.csv terrain.png
 */
#include "png.h"
#include "support.h"

enum { DEGREE = 3, MAX_SIDE = 2000, ZOOM = 3, GAP = 12, BANDS = 8, SHADES = 31, WHITE = 255 };

/* In metres: 3 arc seconds of latitude, and of longitude in Tennessee; the relief to smooth away. */
static const double ROW_STEP = 92.5, COLUMN_STEP = 74.5, ROUGHNESS = 12;

/* Row by row from the north, which is FITPACK's order with x pointing south and y east. */
struct grid {
    int rows, columns;
    double *z;
};

struct spline {
    int nx, ny;
    double *tx, *ty, *c, fp;
};

/* Reads equally long rows of heights with commas between them. Blank lines and # comments are skipped. */
static struct grid read_grid(const char *path) {
    struct grid grid = {0, 0, allocate(MAX_SIDE * MAX_SIDE, sizeof(double))};
    char buffer[LINE_LENGTH];
    FILE *file = fopen(path, "rb");
    if (!file) fail("cannot read %s", path);
    for (int row = 1; read_line(file, row, buffer); row++) {
        const char *field = content(buffer), *end;
        if (!field) continue;
        if (grid.rows == MAX_SIDE) fail("line %d: more than %d rows", row, MAX_SIDE);
        int count = 0;
        do {
            end = field + strcspn(field, ",");
            if (count == MAX_SIDE) fail("line %d: more than %d heights", row, MAX_SIDE);
            if (!number(field, end, &grid.z[grid.rows * grid.columns + count++]))
                fail("line %d, field %d: expected heights as in 483,487.5 (UTF-8, no heading), found: %.20s", row,
                     count, field);
            field = end + 1;
        } while (*end);
        if (grid.rows++ == 0) grid.columns = count;
        if (count != grid.columns) fail("line %d: %d heights, but the first row has %d", row, count, grid.columns);
    }
    if (ferror(file)) fail("cannot read %s", path);
    fclose(file);
    if (grid.rows <= DEGREE || grid.columns <= DEGREE) fail("a fit needs %d rows and columns", DEGREE + 1);
    return grid;
}

/* The centres of `count` cells of width `step`. */
static double *centres(int count, double step) {
    double *x = allocate(count, sizeof *x);
    for (int i = 0; i < count; i++) x[i] = (i + 0.5) * step;
    return x;
}

static struct spline smooth(struct grid data) {
    int mx = data.rows, my = data.columns, nxest = mx + DEGREE + 1, nyest = my + DEGREE + 1;
    int lwrk = kw_regrid_lwrk(mx, my, DEGREE, DEGREE, nxest, nyest), kwrk = kw_regrid_kwrk(mx, my, nxest, nyest);
    double *x = centres(mx, ROW_STEP), *y = centres(my, COLUMN_STEP), *wrk = allocate(lwrk, sizeof *wrk);
    int *iwrk = allocate(kwrk, sizeof *iwrk);
    struct spline fit = {0, 0, allocate(nxest, sizeof(double)), allocate(nyest, sizeof(double)),
                         allocate(mx * my, sizeof(double)), 0};
    double s = mx * my * ROUGHNESS * ROUGHNESS;
    check(kw_regrid(0, mx, x, my, y, data.z, 0, mx * ROW_STEP, 0, my * COLUMN_STEP, DEGREE, DEGREE, s, nxest, nyest,
                    &fit.nx, fit.tx, &fit.ny, fit.ty, fit.c, &fit.fp, wrk, lwrk, iwrk, kwrk));
    free(x), free(y), free(wrk), free(iwrk);
    return fit;
}

/* A derivative of the fit at every pixel of its panel. */
static double *sample(struct spline fit, int nux, int nuy, int mx, int my) {
    int lwrk = kw_parder_lwrk(fit.nx, fit.ny, DEGREE, DEGREE, nux, nuy, mx, my), kwrk = kw_parder_kwrk(mx, my);
    double *x = centres(mx, ROW_STEP / ZOOM), *y = centres(my, COLUMN_STEP / ZOOM);
    double *z = allocate(mx * my, sizeof *z), *wrk = allocate(lwrk, sizeof *wrk);
    int *iwrk = allocate(kwrk, sizeof *iwrk);
    check(kw_parder(fit.tx, fit.nx, fit.ty, fit.ny, fit.c, DEGREE, DEGREE, nux, nuy, x, mx, y, my, z, wrk, lwrk, iwrk,
                    kwrk));
    free(x), free(y), free(wrk), free(iwrk);
    return z;
}

/* The slope at entry `index` of a line of `count` heights that lie `stride` apart in memory. */
static double difference(const double *z, int index, int count, int stride, double step) {
    int before = index > 0, after = index < count - 1;
    return (z[after * stride] - z[-before * stride]) / ((before + after) * step);
}

/* The colour of ground at `level` (0 to 1) with these slopes, lit from the north-west. */
static unsigned char colour(double level, double south, double east) {
    double light = (0.6 * south + 0.6 * east + 0.53) / sqrt(1 + south * south + east * east);
    int band = (int)fmin(fmax(level * BANDS, 0), BANDS - 1), shade = (int)fmin(fmax(light * SHADES, 0), SHADES - 1);
    return (unsigned char)(band * SHADES + shade);
}

static void fill_palette(unsigned char palette[3 * 256]) {
    static const unsigned char tints[BANDS][3] = {{120, 175, 130}, {155, 195, 135}, {195, 212, 145}, {228, 222, 160},
                                                  {230, 200, 145}, {215, 172, 130}, {215, 185, 165}, {240, 232, 225}};
    memset(palette, WHITE, 3 * 256);
    for (int i = 0; i < 3 * BANDS * SHADES; i++)
        palette[i] = (unsigned char)fmin(tints[i / 3 / SHADES][i % 3] * (0.3 + 1.0 * (i / 3 % SHADES) / SHADES), WHITE);
}

static void draw(const char *path, struct grid data, struct spline fit) {
    int height = ZOOM * data.rows, panel = ZOOM * data.columns, width = 2 * panel + GAP;
    double low = data.z[0], high = low + 1;
    for (int i = 0; i < data.rows * data.columns; i++) low = fmin(low, data.z[i]), high = fmax(high, data.z[i]);

    double *z = sample(fit, 0, 0, height, panel);
    double *south = sample(fit, 1, 0, height, panel), *east = sample(fit, 0, 1, height, panel);
    unsigned char palette[3 * 256], *pixels = memset(allocate(height, width), WHITE, (size_t)height * width);
    for (int i = 0; i < height; i++) {
        for (int j = 0; j < panel; j++) {
            const double *cell = &data.z[i / ZOOM * data.columns + j / ZOOM];
            int at = i * panel + j;
            pixels[i * width + j] = colour((*cell - low) / (high - low),
                                           difference(cell, i / ZOOM, data.rows, data.columns, ROW_STEP),
                                           difference(cell, j / ZOOM, data.columns, 1, COLUMN_STEP));
            pixels[i * width + panel + GAP + j] = colour((z[at] - low) / (high - low), south[at], east[at]);
        }
    }
    fill_palette(palette);
    write_png(path, pixels, width, height, palette);
    free(z), free(south), free(east), free(pixels);
}

int main(int argc, char **argv) {
    if (argc != 3) fail("usage: smooth_terrain HEIGHTS.csv PICTURE.png");
    struct grid data = read_grid(argv[1]);
    struct spline fit = smooth(data);
    printf("%d by %d heights, %d by %d coefficients, rms residual %.4f m\n", data.rows, data.columns,
           fit.nx - DEGREE - 1, fit.ny - DEGREE - 1, sqrt(fit.fp / (data.rows * data.columns)));
    draw(argv[2], data, fit);
    free(data.z), free(fit.tx), free(fit.ty), free(fit.c);
    return 0;
}
