//! FITPACK's curves: a fit or a made-up spline, then evaluators and tools on the result.

use super::Variables;
use crate::data::{Interval, between};
use crate::source::Source;

pub fn run(source: &mut Source) {
    let mut variables = Variables::new(source);
    let interval = source.interval();
    match source.below(11) {
        0..=7 => fit(source, &mut variables, interval),
        _ => {
            let (k, interior) = (
                source.pick(&[3, 3, 3, 0, 1, 2, 4, 5, 7, 12, 30, 64]),
                source.below(30),
            );
            let (t, idim) = (source.knots(k, interior, interval), source.within(1, 4));
            variables.set_counts(&[("k", k), ("n", t.len()), ("idim", idim)]);
            variables.set("c", source.values(idim * t.len()));
            variables.set("t", t);
        }
    }
    for _ in 0..source.below(5) {
        use_spline(source, &mut variables, interval);
    }
}

fn fit(source: &mut Source, v: &mut Variables, interval: Interval) {
    let name = source.pick(&[
        "curfit", "percur", "parcur", "clocur", "concur", "fpcurf", "cocosp", "concon",
    ]);
    let is_convex = matches!(name, "cocosp" | "concon");
    let is_parametric = matches!(name, "parcur" | "clocur" | "concur");
    let k = if is_convex {
        3
    } else {
        source.within(1, 5) | usize::from(name == "concur")
    };
    let most = source.pick(&[4, 12, 40, 40, 150]);
    let m = k + 1 + source.below(most);
    let idim = if is_parametric {
        source.pick(&[1, 2, 2, 3, 10])
    } else {
        1
    };
    let interior = source.below(m - k);
    let t = source.knots(k, interior, interval);
    let nest = if source.one_in(3) {
        source.within(t.len(), m + 2 * k)
    } else {
        m + 2 * k + 2
    };
    v.set_counts(&[
        ("k", k),
        ("m", m),
        ("idim", idim),
        ("mx", m * idim),
        ("n", t.len()),
        ("nest", nest),
        ("nc", nest * idim),
    ]);
    v.set_integers("iopt", &[source.pick(&[0, 0, 0, -1])]);
    v.set("t", t);
    v.set("w", source.weights(m));
    for (name, end) in [
        ("xb", interval.0),
        ("ub", interval.0),
        ("xe", interval.1),
        ("ue", interval.1),
    ] {
        v.set(name, [end]);
    }
    let (abscissae, data) = if is_parametric {
        ("u", "x")
    } else {
        ("x", "y")
    };
    let mut values = source.values(m * idim);
    if name == "clocur" {
        values.copy_within(..idim, (m - 1) * idim);
    }
    v.set(abscissae, source.sorted(m, interval));
    v.set(data, values);
    match name {
        "parcur" | "clocur" => v.set_counts(&[("ipar", source.below(2))]),
        "concur" => {
            let (ib, ie) = (
                source.within(0, k.div_ceil(2)),
                source.within(0, k.div_ceil(2)),
            );
            let (nb, ne) = (idim * ib.max(1), idim * ie.max(1));
            v.set_counts(&[
                ("ib", ib),
                ("ie", ie),
                ("nb", nb),
                ("ne", ne),
                ("np", 2 * (k + 1) * idim),
            ]);
            v.set("db", source.values(nb));
            v.set("de", source.values(ne));
        }
        "fpcurf" => {
            v.set_counts(&[
                ("maxit", source.pick(&[20, 20, 0, 1, 200])),
                ("k1", k + 1),
                ("k2", k + 2),
            ]);
            v.set("tol", [source.pick(&[1e-3, 1e-3, 1e-15, 0.0, 0.9])]);
            v.call(source, "fpchec");
        }
        "cocosp" | "concon" => {
            v.set_counts(&[
                ("maxtr", 100),
                ("maxbin", source.pick(&[60, 10, 2])),
                ("iopt", 0),
            ]);
            v.set("e", source.values(nest));
            v.set("v", source.values(m));
        }
        _ => {}
    }
    v.fit_and_refit(source, name, data);
}

fn use_spline(source: &mut Source, v: &mut Variables, interval: Interval) {
    let tools = [
        "splev", "splder", "curev", "spalde", "cualde", "insert", "splint", "fourco", "sproot",
    ];
    let name = source.pick(&tools);
    let (k, n, idim) = (v.count("k"), v.count("n"), v.count("idim"));
    let m = source.pick(&[1, 1, 2, 7, 9, 33, 300]);
    let points = source.probes(m, interval);
    v.set("u", points.clone());
    v.set("x", points);
    v.set_counts(&[
        ("m", m),
        ("mx", m * idim),
        ("nc", n * idim),
        ("k1", k + 1),
        ("nd", (k + 1) * idim),
    ]);
    v.set_counts(&[("e", source.below(4)), ("nu", source.within(0, k))]);
    let mut point = || [between(interval, 1.2 * source.unit() - 0.1)];
    match name {
        "spalde" | "cualde" => ["x", "u"].into_iter().for_each(|name| v.set(name, point())),
        "splint" => ["a", "b"].into_iter().for_each(|name| v.set(name, point())),
        "insert" => {
            v.set("x", point());
            v.set_counts(&[("iopt", source.below(2)), ("nest", n + source.below(4))]);
        }
        "fourco" => v.set("alfa", source.values(m)),
        "sproot" => v.set_counts(&[("mest", source.pick(&[100, 1, 3]))]),
        _ => {}
    }
    v.call(source, name);
    if name == "insert" && v.int("ier") == 0 {
        v.set_counts(&[("n", v.count("nn"))]);
        v.set("t", v.reals("tt").to_vec());
        v.set("c", v.reals("cc").to_vec());
    }
}
