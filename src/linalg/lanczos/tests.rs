use std::f64::consts::PI;

use super::*;
use crate::linalg::sparse::Direct;

/// Bilinear elements on a square of `cells` unit cells a side, and the eigenvalues in closed form. Most are double.
fn membrane(cells: usize, is_free: bool) -> (Pencil, Vec<f64>) {
    let nodes: Vec<usize> = if is_free {
        (0..=cells).collect()
    } else {
        (1..cells).collect()
    };
    let line = |i: usize, j: usize| match i.abs_diff(j) {
        0 if i.is_multiple_of(cells) => (1.0, 1.0 / 3.0),
        0 => (2.0, 2.0 / 3.0),
        _ => (-1.0, 1.0 / 6.0),
    };
    let side = nodes.len();
    let near = |i: usize| i.saturating_sub(1)..side.min(i + 2);
    let (mut stiffness, mut mass) = (Vec::new(), Vec::new());
    for (x, y) in (0..side * side).map(|row| (row % side, row / side)) {
        for (i, j) in near(x).flat_map(|i| near(y).map(move |j| (i, j))) {
            let ((kx, mx), (ky, my)) = (line(nodes[x], nodes[i]), line(nodes[y], nodes[j]));
            stiffness.push((x + side * y, i + side * j, kx * my + mx * ky));
            mass.push((x + side * y, i + side * j, mx * my));
        }
    }
    let value = |k: usize| {
        let cosine = (k as f64 * PI / cells as f64).cos();
        6.0 * (1.0 - cosine) / (2.0 + cosine)
    };
    let mut exact: Vec<f64> = (0..side * side)
        .map(|k| value(nodes[k % side]) + value(nodes[k / side]))
        .collect();
    exact.sort_by(f64::total_cmp);
    let matrix = |triplets: &[_]| Csr::from_triplets(side * side, side * side, triplets).unwrap();
    (Pencil::new(matrix(&stiffness), matrix(&mass)), exact)
}

#[track_caller]
fn assert_found(pencil: &Pencil, spectrum: Spectrum, exact: &[f64]) {
    assert_eq!(spectrum.pairs.len(), exact.len());
    let (mut weighted, mut left) = (vec![0.0; pencil.mass.rows], vec![0.0; pencil.mass.rows]);
    for (i, (pair, exact)) in spectrum.pairs.iter().zip(exact).enumerate() {
        assert!(
            (pair.value - exact).abs() <= pair.bound + 1e-11 * (1.0 + exact.abs()),
            "{i}: {} for {exact}",
            pair.value
        );
        pencil
            .shifted(pair.value)
            .unwrap()
            .multiply(&pair.vector, &mut left);
        assert!(
            left.iter()
                .all(|left| left.abs() < 1e-6 * (1.0 + exact.abs())),
            "{i}"
        );
        pencil.metric().multiply(&pair.vector, &mut weighted);
        for (j, other) in spectrum.pairs.iter().enumerate() {
            let product: f64 = other.vector.iter().zip(&weighted).map(|(a, b)| a * b).sum();
            assert!(
                (product - f64::from(i == j)).abs() < 1e-7,
                "{i}, {j}: {product}"
            );
        }
    }
}

#[test]
fn every_way_to_reorthogonalise_finds_the_multiplicities() {
    use Reorthogonalisation::*;
    for reorthogonalisation in [Full, Selective, Partial, None] {
        let options = Options {
            reorthogonalisation,
            ..Options::default()
        };
        for (cells, is_free, count) in [
            (30, false, 25),
            (30, true, 12),
            (2, false, 1),
            (4, true, 25),
            (9, true, 1),
        ] {
            let (pencil, exact) = membrane(cells, is_free);
            assert_found(
                &pencil,
                pencil.search_lowest(count, &options).unwrap(),
                &exact[..count],
            );
        }
    }
}

#[test]
fn slices_cover_any_interval() {
    let (pencil, exact) = membrane(20, true);
    for (low, high) in [
        (0.0, 2.0),
        (1.3, 7.7),
        (-1e300, 0.3),
        (15.0, 1e300),
        (-2.0, -1.0),
        (0.001, 0.002),
    ] {
        let inside: Vec<f64> = exact
            .iter()
            .copied()
            .filter(|v| (low..=high).contains(v))
            .collect();
        assert_found(
            &pencil,
            pencil
                .search_within(low, high, &Options::default())
                .unwrap(),
            &inside,
        );
    }
    assert_found(
        &pencil,
        pencil.search_lowest(150, &Options::default()).unwrap(),
        &exact[..150],
    );
}

#[test]
fn negative_eigenvalues_come_first() {
    let (mut pencil, exact) = membrane(25, false);
    pencil.stiffness = pencil.shifted(0.4).unwrap();
    let exact: Vec<f64> = exact[..20].iter().map(|value| value - 0.4).collect();
    assert_found(
        &pencil,
        pencil.search_lowest(20, &Options::default()).unwrap(),
        &exact,
    );
}

#[test]
fn a_kernel_is_left_out_and_an_inverter_needs_no_count() {
    let (mut pencil, exact) = membrane(20, true);
    pencil.kernel = vec![vec![1.0; 441]];
    assert_found(
        &pencil,
        pencil.search_lowest(9, &Options::default()).unwrap(),
        &exact[1..10],
    );
    assert_found(
        &pencil,
        pencil
            .search_within(0.0, 0.06, &Options::default())
            .unwrap(),
        &exact[1..4],
    );
    let mut pinned = pencil.stiffness.clone();
    pinned.values[0] += 1.0;
    pencil.inverter = Some(Box::new(move |_| {
        Direct::cholesky(&pinned).map(search::inverse_by)
    }));
    assert_found(
        &pencil,
        pencil.search_lowest(9, &Options::default()).unwrap(),
        &exact[1..10],
    );
}

#[test]
fn an_indefinite_mass_gives_the_positive_eigenvalues() {
    let (mut pencil, exact) = membrane(15, false);
    // A u = f (B - A / 0.5) u has f = 1 / (1 / λ - 2), which is positive for the six λ below 0.5.
    pencil.mass = Csr::combination(&[(1.0, &pencil.mass), (-2.0, &pencil.stiffness)]).unwrap();
    pencil.has_indefinite_mass = true;
    let factors: Vec<f64> = exact[..6]
        .iter()
        .map(|value| 1.0 / (1.0 / value - 2.0))
        .collect();
    assert_found(
        &pencil,
        pencil.search_lowest(6, &Options::default()).unwrap(),
        &factors,
    );
    assert_found(
        &pencil,
        pencil
            .search_within(-5.0, 0.7, &Options::default())
            .unwrap(),
        &factors[..3],
    );
    assert!(pencil.search_lowest(7, &Options::default()).is_err());
}

#[test]
fn an_unsymmetric_matrix_is_refused() {
    let (mut pencil, _) = membrane(6, false);
    pencil.stiffness.values[1] *= 1.001;
    assert!(pencil.search_lowest(1, &Options::default()).is_err());
}
