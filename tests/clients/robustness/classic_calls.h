/* A sound call of each routine that has an old argument list. */

static double wide_radius(const double *angle) { return (void)angle, 1.5; }

static void curve_fits(void) {
    double closed[2 * M];
    for (int i = 0; i < M; i++) closed[2 * i] = y[i % (M - 1)], closed[2 * i + 1] = x[i % (M - 1)];
    kw_curfit(0, M, x, y, ones, 0, 1, 3, 0.1, 30, &out.n, out.a, out.b, &out.value, out.c, ROOM, out.i);
    kw_percur(0, M, x, y, ones, 3, 0.1, 30, &out.n, out.a, out.b, &out.value, out.c, ROOM, out.i);
    kw_parcur(0, 0, 2, M, out.d, 2 * M, y, ones, out.e, out.f, 3, 0.1, 30, &out.n, out.a, 60, out.b, &out.value, out.c, ROOM, out.i);
    kw_clocur(0, 0, 2, M, out.d, 2 * M, closed, ones, 3, 0.1, 30, &out.n, out.a, 60, out.b, &out.value, out.c, ROOM, out.i);
    kw_concur(0, 1, M, x, M, y, out.d, ones, 1, y, 1, 1, y + M - 1, 1, 3, 0.1, 30, &out.n, out.a, 30, out.b, 8, out.e, &out.value,
              out.c, ROOM, out.i);
    kw_fpcurf(0, x, y, ones, M, 0, 1, 3, 0.1, 30, 1e-3, 20, 4, 5, &out.n, out.a, out.b, &out.value, out.c, out.d, out.e, out.f,
              out.g, out.h, out.i, 0);
    kw_fpchec(x, M, knots, N, 3);
    memset(out.d, 0, sizeof out.d);
    kw_cocosp(M, x, y, ones, N, knots, out.d, 100, 10, out.a, &out.value, out.b, out.j, out.c, ROOM, out.i, ROOM);
    kw_concon(0, M, x, y, ones, out.d, 1, 16, 100, 10, &out.n, out.a, out.e, &out.value, out.b, out.j, out.c, ROOM, out.i, ROOM);
}

static void curve_tools(void) {
    kw_splev(knots, N, y, 3, x, out.a, M);
    kw_splder(knots, N, y, 3, 1, x, out.a, M, out.b);
    kw_curev(2, knots, N, y, 2 * N, 3, x, M, out.a, 2 * M);
    kw_spalde(knots, N, y, 4, 0.5, out.a);
    kw_cualde(2, knots, N, y, 2 * N, 4, 0.5, out.a, 8);
    kw_insert(0, knots, N, y, 3, 0.5, out.a, &out.n, out.b, N + 1);
    kw_splint(knots, N, y, 3, 0, 1, out.a);
    kw_fourco(knots, N, y, x, M, out.a, out.b, out.c, out.d);
    kw_sproot(knots, N, y, out.a, 30, &out.m);
}

static void surface_fits(void) {
    double angles[M];
    for (int i = 0; i < M; i++) angles[i] = 0.5 * i - 3;
    kw_surfit(0, M * M, across, along, y, ones, 0, 1, 0, 1, 3, 3, 1e3, 8, 8, 8, 1e-16, &out.m, out.a, &out.n, out.b, out.c,
              &out.value, out.d, ROOM, out.e, ROOM, out.i, ROOM);
    kw_regrid(0, M, x, M, x, y, 0, 1, 0, 1, 3, 3, 1, 16, 16, &out.m, out.a, &out.n, out.b, out.c, &out.value, out.d, ROOM, out.i, ROOM);
    kw_parsur(0, INTS(0, 0), 1, M, x, M, x, y, 1, 16, 16, &out.m, out.a, &out.n, out.b, out.c, &out.value, out.d, ROOM, out.i, ROOM);
    kw_sphere(0, M * M, across, along, y, ones, 1e3, 9, 9, 1e-16, &out.m, out.a, &out.n, out.b, out.c, &out.value, out.d, ROOM,
              out.e, ROOM, out.i, ROOM);
    kw_spgrid(INTS(0, 0, 0), INTS(-1, 0, -1, 0), M, x, M, angles, y, 0, 0, 1e3, 18, 19, &out.m, out.a, &out.n, out.b, out.c,
              &out.value, out.d, ROOM, out.i, ROOM);
    kw_pogrid(INTS(0, 0, 0), INTS(-1, 0), M, x, M, angles, y, 0, 1, 1e3, 18, 19, &out.m, out.a, &out.n, out.b, out.c, &out.value,
              out.d, ROOM, out.i, ROOM);
    kw_polar(INTS(0, 0, 0), 8 * M, across, along, y, ones, wide_radius, 1e3, 9, 9, 1e-16, &out.m, out.a, &out.n, out.b, out.f, out.g,
             out.c, &out.value, out.d, ROOM, out.e, ROOM, out.i, ROOM);
}

static void surface_tools(void) {
    kw_evapol(knots, N, knots, N, y, wide_radius, 0.3, 0.4);
    kw_bispev(knots, N, knots, N, y, 3, 3, x, M, x, M, out.a, out.b, ROOM, out.i, ROOM);
    kw_parder(knots, N, knots, N, y, 3, 3, 1, 1, x, M, x, M, out.a, out.b, ROOM, out.i, ROOM);
    kw_surev(1, knots, N, knots, N, y, x, M, x, M, out.a, ROOM, out.b, ROOM, out.i, ROOM);
    kw_bispeu(knots, N, knots, N, y, 3, 3, x, x, out.a, M, out.b, ROOM);
    kw_pardeu(knots, N, knots, N, y, 3, 3, 1, 1, x, x, out.a, M, out.b, ROOM, out.i, ROOM);
    kw_pardtc(knots, N, knots, N, y, 3, 3, 1, 1, out.a);
    kw_dblint(knots, N, knots, N, y, 3, 3, 0, 1, 0, 1, out.a);
    kw_profil(0, knots, N, knots, N, y, 3, 3, 0.5, N, out.a);
}

static void splpak(void) {
    const float points[] = {0, 0.2f, 0.4f, 0.6f, 0.8f, 1}, *low = points, *high = points + 5;
    const int nodes[] = {4}, slope[] = {1};
    kw_splcwd(1, x, 1, y, ones, M, origin, ones, nodes, 1, out.a, 4, out.b, ROOM);
    kw_splccd(1, x, 1, y, M, origin, ones, nodes, 1, out.a, 4, out.b, ROOM);
    kw_splcw(1, points, 1, points, points, 6, low, high, nodes, 1, out.singles[0], 4, out.singles[1], ROOM);
    kw_splcc(1, points, 1, points, 6, low, high, nodes, 1, out.singles[0], 4, out.singles[1], ROOM);
    kw_splfed(1, x, y, origin, ones, nodes, NULL);
    kw_splded(1, x, slope, y, origin, ones, nodes, NULL);
    kw_splfe(1, points, points, low, high, nodes, NULL);
    kw_splde(1, points, slope, points, low, high, nodes, NULL);
}

static void later_classics(void) {
    const double response[] = {-0.1, -0.1, 0.1, 0.1};
    kw_decosp(0, 0, M, x, y, ones, response, 4, ones, 1, 0, 1, 3, 1e3, 16, &out.n, out.a, out.b, &out.value, out.c, ROOM);
    kw_convev(response, 4, ones, 1, knots, N, y, 3, x, out.a, M);
    kw_splfit(M, x, y, NULL, 4, knots + 3, NULL, out.a, NULL, NULL, &out.value, NULL, out.c, ROOM);
    kw_splval(1, out.c, ROOM, x, M, out.a, out.b);
    kw_splext(0, out.c, ROOM, 0, out.a, out.i, 16, &out_status);
}

static void size_queries(void) {
    kw_curfit_nest(M, 3), kw_curfit_lwrk(M, 3, N), kw_percur_nest(M, 3), kw_percur_lwrk(M, 3, N);
    kw_parcur_nest(M, 3), kw_parcur_lwrk(2, M, 3, N), kw_clocur_nest(M, 3), kw_clocur_lwrk(2, M, 3, N);
    kw_concur_nest(M, 3, 1, 1), kw_concur_lwrk(2, M, 3, N), kw_cocosp_lwrk(M, N, 5), kw_cocosp_kwrk(9, 5);
    kw_concon_nest(M), kw_concon_lwrk(M, N, 5), kw_concon_kwrk(9, 5);
    kw_surfit_lwrk1(M, 3, 3, N, N), kw_surfit_lwrk2(3, 3, N, N), kw_surfit_kwrk(M, 3, 3, N, N);
    kw_regrid_lwrk(M, M, 3, 3, N, N), kw_regrid_kwrk(M, M, N, N), kw_parsur_lwrk(0, 0, 2, M, M, N, N), kw_parsur_kwrk(M, M, N, N);
    kw_sphere_lwrk1(M, N, N), kw_sphere_lwrk2(N, N), kw_sphere_kwrk(M, N, N);
    kw_polar_lwrk1(1, 1, M, N, N), kw_polar_lwrk2(1, 1, N, N), kw_polar_kwrk(M, N, N);
    kw_spgrid_lwrk(M, M, N, N), kw_spgrid_kwrk(M, M, N, N), kw_pogrid_lwrk(M, M, N, N), kw_pogrid_kwrk(M, M, N, N);
    kw_bispev_lwrk(M, M, 3, 3), kw_bispev_kwrk(M, M), kw_parder_lwrk(N, N, 3, 3, 1, 1, M, M), kw_parder_kwrk(M, M);
    kw_surev_lwrk(M, M), kw_surev_kwrk(M, M), kw_bispeu_lwrk(3, 3), kw_pardeu_lwrk(N, N, 3, 3, 1, 1, M), kw_pardeu_kwrk(M);
    kw_dblint_lwrk(N, N, 3, 3), kw_splcwd_nwrk(N), kw_splccd_nwrk(N), kw_splcw_nwrk(N), kw_splcc_nwrk(N);
    kw_decosp_lwrk(M, 3, N), kw_splfit_lwrk(N);
}
