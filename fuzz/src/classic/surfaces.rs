//! FITPACK's surfaces on rectangles, discs and spheres, and SPLPAK.

use std::f64::consts::{PI, TAU};

use super::{BOUNDARY, Variables};
use crate::data::{Interval, between};
use crate::source::Source;

pub fn run(source: &mut Source) {
    let v = &mut Variables::new(source);
    v.set_integers("iopt", &[source.pick(&[0, 0, 0, -1])]);
    v.set("eps", [source.pick(&[1e-16, 1e-16, 1e-6, 1e-300, 0.5])]);
    match source.below(10) {
        0..=3 => rectangle(source, v),
        4 => parametric(source, v),
        5 | 6 => round_points(source, v),
        7 | 8 => round_grid(source, v),
        _ => splpak(source, v),
    }
}

/// Sets an axis's knots and their count under the first two names, and the room for them under the third.
fn axis(
    source: &mut Source,
    v: &mut Variables,
    names: [&'static str; 3],
    k: usize,
    points: usize,
    interval: Interval,
) {
    let interior = source.below(points.saturating_sub(k).min(8));
    let knots = source.knots(k, interior, interval);
    let full = points + 2 * k + 1;
    let room = if source.one_in(3) {
        source.within(knots.len(), full)
    } else {
        full
    };
    v.set_counts(&[(names[1], knots.len()), (names[2], room)]);
    v.set(names[0], knots);
}

fn rectangle(source: &mut Source, v: &mut Variables) {
    let (across, along) = (source.interval(), source.interval());
    let name = source.pick(&["surfit", "surfit", "regrid", "regrid", ""]);
    let most = if name.is_empty() {
        source.pick(&[5, 9, 25])
    } else {
        5
    };
    let (kx, ky) = (source.within(1, most), source.within(1, most));
    let most = if name == "surfit" {
        7
    } else {
        source.pick(&[4, 12, 30])
    };
    let (mx, my) = (kx + 1 + source.below(most), ky + 1 + source.below(most));
    axis(source, v, ["tx", "nx", "nxest"], kx, mx, across);
    axis(source, v, ["ty", "ny", "nyest"], ky, my, along);
    let m = (kx + 1) * (ky + 1) + source.below(120);
    let nmax = v.count("nxest").max(v.count("nyest"));
    v.set_counts(&[
        ("kx", kx),
        ("ky", ky),
        ("mx", mx),
        ("my", my),
        ("m", m),
        ("nmax", nmax),
        ("maxit", 20),
    ]);
    for (name, end) in [
        ("xb", across.0),
        ("xe", across.1),
        ("yb", along.0),
        ("ye", along.1),
    ] {
        v.set(name, [end]);
    }
    match name {
        "surfit" => {
            v.set("x", source.scattered(m, across));
            v.set("y", source.scattered(m, along));
            v.set("z", source.values(m));
            v.set("w", source.weights(m));
            v.fit_and_refit(source, name, "z");
        }
        "regrid" => {
            v.set("x", source.sorted(mx, across));
            v.set("y", source.sorted(my, along));
            v.set("z", source.values(mx * my));
            v.fit_and_refit(source, name, "z");
        }
        _ => v.set("c", source.values(mx * my)),
    }
    for _ in 0..source.below(4) {
        use_surface(source, v, across, along);
    }
}

fn use_surface(source: &mut Source, v: &mut Variables, across: Interval, along: Interval) {
    let name = source.pick(&[
        "bispev", "parder", "bispeu", "pardeu", "pardtc", "dblint", "profil",
    ]);
    let (mx, my) = (
        source.pick(&[1, 1, 2, 9, 40]),
        source.pick(&[1, 1, 2, 9, 40]),
    );
    let (nux, nuy) = (source.below(v.count("kx")), source.below(v.count("ky")));
    let nu = v.count("nx").max(v.count("ny"));
    v.set_counts(&[
        ("mx", mx),
        ("my", my),
        ("m", mx.min(my)),
        ("nux", nux),
        ("nuy", nuy),
        ("nu", nu),
        ("iopt", source.below(2)),
    ]);
    v.set("x", source.probes(mx, across));
    v.set("y", source.probes(my, along));
    for (name, interval) in [
        ("xb", across),
        ("xe", across),
        ("yb", along),
        ("ye", along),
        ("u", across),
    ] {
        v.set(name, [between(interval, 1.2 * source.unit() - 0.1)]);
    }
    v.call(source, name);
}

fn parametric(source: &mut Source, v: &mut Variables) {
    let (across, along) = (source.interval(), source.interval());
    let (mu, mv, idim) = (
        source.within(2, 16),
        source.within(2, 16),
        source.within(1, 3),
    );
    axis(source, v, ["tu", "nu", "nuest"], 3, mu, across);
    axis(source, v, ["tv", "nv", "nvest"], 3, mv, along);
    v.set_counts(&[
        ("mu", mu),
        ("mv", mv),
        ("idim", idim),
        ("mf", mu * mv * idim),
    ]);
    v.set_integers("ipar", &[source.pick(&[0, 1]), source.pick(&[0, 1])]);
    v.set("u", source.sorted(mu, across));
    v.set("v", source.sorted(mv, along));
    v.set("f", source.values(mu * mv * idim));
    v.fit_and_refit(source, "parsur", "f");
    v.set("u", source.probes(mu, across));
    v.call(source, "surev");
}

fn round_points(source: &mut Source, v: &mut Variables) {
    let m = source.within(2, 150);
    let (radial, angular) = (source.within(2, 8), source.within(2, 9));
    v.set_counts(&[("m", m)]);
    v.set("w", source.weights(m));
    if source.one_in(2) {
        axis(source, v, ["tt", "nt", "ntest"], 3, radial, (0.0, PI));
        axis(source, v, ["tp", "np", "npest"], 3, angular, (0.0, TAU));
        v.set("teta", source.scattered(m, (0.0, PI)));
        v.set("phi", source.scattered(m, (0.0, TAU)));
        v.set("r", source.values(m));
        return v.fit_and_refit(source, "sphere", "r");
    }
    let size = source.magnitude();
    let jump = source.goes_wild().then(|| source.wild_real(size));
    BOUNDARY.set((source.real(size), size * source.pick(&[0.0, 0.2]), jump));
    axis(source, v, ["tu", "nu", "nuest"], 3, radial, (0.0, 1.0));
    axis(source, v, ["tv", "nv", "nvest"], 3, angular, (-PI, PI));
    v.set_integers(
        "iopt",
        &[v.int("iopt"), source.pick(&[0, 1, 2]), source.pick(&[0, 1])],
    );
    v.set("x", source.scattered(m, (-0.55 * size, 0.55 * size)));
    v.set("y", source.scattered(m, (-0.55 * size, 0.55 * size)));
    v.set("z", source.values(m));
    v.fit_and_refit(source, "polar", "z");
    v.call(source, "evapol");
}

fn round_grid(source: &mut Source, v: &mut Variables) {
    let is_sphere = source.one_in(2);
    let (mu, mv) = (source.within(1, 14), source.within(4, 16));
    let reach = if is_sphere { PI } else { source.magnitude() };
    let start = source.pick(&[-PI, -PI, 0.0, 1.0]);
    axis(source, v, ["tu", "nu", "nuest"], 3, mu + 1, (0.0, reach));
    axis(
        source,
        v,
        ["tv", "nv", "nvest"],
        3,
        mv,
        (start, start + TAU),
    );
    v.set_counts(&[("mu", mu), ("mv", mv)]);
    v.set_integers(
        "iopt",
        &[v.int("iopt"), source.pick(&[0, 1]), source.pick(&[0, 1])],
    );
    let (first, second) = (source.pick(&[-1, 0, 1]), source.pick(&[-1, 0, 1]));
    v.set_integers(
        "ider",
        &[
            first,
            v.int("iopt2") * source.pick(&[0, 1]),
            second,
            v.int("iopt3") * source.pick(&[0, 1]),
        ],
    );
    let to_the_rim = usize::from(!is_sphere && source.one_in(2));
    v.set("u", &source.sorted(mu + 2 - to_the_rim, (0.0, reach))[1..]);
    v.set("v", source.sorted(mv + 1, (start, start + TAU)));
    let values = source.values(mu * mv);
    for pole in ["r0", "r1", "z0"] {
        v.set(pole, [source.pick(&values)]);
    }
    let (name, data) = if is_sphere {
        ("spgrid", "r")
    } else {
        ("pogrid", "z")
    };
    v.set("r", [reach]);
    v.set(data, values);
    v.fit_and_refit(source, name, data);
}

fn splpak(source: &mut Source, v: &mut Variables) {
    let ndim = source.pick(&[1, 1, 2, 2, 2, 3, 3, 4]);
    let nodes: Vec<_> = (0..ndim)
        .map(|_| source.within(4, [30, 9, 5, 4][ndim - 1]) as i64)
        .collect();
    let (ndata, l1xdat) = (source.within(1, 300), ndim + source.below(2));
    let interval = source.interval();
    let (low, high) = if source.one_in(8) {
        (interval.1, interval.0)
    } else {
        interval
    };
    v.set_counts(&[
        ("ndim", ndim),
        ("ndata", ndata),
        ("l1xdat", l1xdat),
        ("ncf", nodes.iter().product::<i64>() as usize),
    ]);
    v.set_integers("nodes", &nodes);
    v.set("xmin", vec![low; ndim]);
    v.set("xmax", vec![high; ndim]);
    let spread = source.pick(&[0.0, 0.0, 0.3]);
    v.set(
        "xdata",
        source.scattered(
            l1xdat * ndata,
            (between(interval, -spread), between(interval, 1.0 + spread)),
        ),
    );
    v.set("ydata", source.values(ndata));
    v.set("wdata", source.weights(ndata));
    v.set("xtrap", [source.pick(&[1.0, 1.0, 0.0, 1e-9])]);
    let fit = source.pick(&["splcwd", "splccd", "splcw", "splcc"]);
    v.call(source, fit);
    for _ in 0..source.below(5) {
        v.set("x", source.probes(ndim, interval));
        v.set_integers("nderiv", &[(); 4].map(|()| source.pick(&[0, 1, 2])));
        let evaluator = source.pick(&["splfed", "splded", "splfe", "splde"]);
        v.call(source, evaluator);
    }
}
