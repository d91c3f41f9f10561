use std::f64::consts::PI;

use super::*;

/// The five-point Laplacian on a square grid plus `shift` on the diagonal, held at its edge or not.
fn laplacian(side: usize, shift: f64, is_held: bool) -> Csr {
    let mut triplets = Vec::new();
    for i in 0..side * side {
        triplets.push((i, i, shift + if is_held { 4.0 } else { 0.0 }));
        for (j, exists) in [(i + 1, (i + 1) % side > 0), (i + side, i / side + 1 < side)] {
            let k = if is_held { 1.0 } else { 1.1 + (i as f64).sin() };
            if exists {
                triplets.extend([(i, j, -k), (j, i, -k)]);
            }
            if exists && !is_held {
                triplets.extend([(i, i, k), (j, j, k)]);
            }
        }
    }
    Csr::from_triplets(side * side, side * side, &triplets).unwrap()
}

fn assert_solves(factors: &Direct, matrix: &Csr) {
    let exact: Vec<f64> = (0..matrix.rows).map(|i| (i as f64).cos()).collect();
    let mut x = vec![0.0; matrix.rows];
    matrix.multiply(&exact, &mut x);
    factors.solve(&mut x).unwrap();
    assert!(x.iter().zip(&exact).all(|(x, e)| (x - e).abs() < 1e-9));
}

#[test]
fn the_algebra_is_that_of_dense_matrices() {
    let a =
        Csr::from_triplets(2, 3, &[(1, 2, 1.0), (0, 1, 2.0), (1, 0, 3.0), (1, 2, 3.0)]).unwrap();
    assert_eq!(
        a.entries().collect::<Vec<_>>(),
        [(0, 1, 2.0), (1, 0, 3.0), (1, 2, 4.0)]
    );
    let gram = a.transposed().unwrap().product(&a).unwrap();
    assert_eq!(gram.values, [9.0, 12.0, 4.0, 12.0, 16.0]);
    let unit = Csr::from_diagonal(&[1.0; 3]).unwrap();
    let sum = Csr::combination(&[(2.0, &unit), (-1.0, &gram)]).unwrap();
    assert_eq!(sum.diagonal().unwrap(), [-7.0, -2.0, -14.0]);
    assert!(sum.to_matrix().unwrap().entries().eq(sum.entries()));
    assert!(Csr::from_triplets(2, 2, &[(0, 2, 1.0)]).is_err());
}

#[test]
fn every_method_solves_and_refactors() {
    for method in [Direct::cholesky, Direct::symmetric, Direct::lu] {
        let mut factors = method(&Csr::new(0).unwrap()).unwrap();
        for (side, shift) in [(1, 0.0), (2, 0.0), (40, 0.0), (40, 1.0)] {
            let matrix = laplacian(side, shift, true);
            factors = factors.refactored(&matrix).unwrap();
            assert_solves(&factors, &matrix);
        }
    }
}

#[test]
fn any_places_give_a_valid_ordering() {
    let matrix = laplacian(40, -0.3, true);
    let count = Direct::symmetric(&matrix).unwrap().negative_count();
    for place in
        [|i| [i % 40, i / 40], |i| [i * 7 % 13, i % 3], |_| [5, 5]] as [fn(u32) -> Place; 3]
    {
        let factors = Direct::symmetric_at(&matrix, &Vec::from_iter((0..1600).map(place))).unwrap();
        assert_eq!(factors.negative_count(), count);
        assert_solves(&factors, &matrix);
    }
}

#[test]
fn the_inertia_counts_eigenvalues() {
    let line = |k: usize| 2.0 - 2.0 * ((k + 1) as f64 * PI / 31.0).cos();
    for shift in [0.3, 1.7, 3.9, 6.5] {
        let matrix = laplacian(30, -shift, true);
        let factors = Direct::symmetric(&matrix).unwrap();
        let below = (0..900).filter(|k| line(k / 30) + line(k % 30) < shift);
        assert_eq!(factors.negative_count(), Some(below.count()));
        assert_solves(&factors, &matrix);
        assert_eq!(Direct::cholesky(&matrix).err(), Some(Error::Singular));
    }
}

#[test]
fn zeros_on_the_diagonal_and_asymmetry_are_no_obstacle() {
    let mut triplets: Vec<_> = laplacian(20, 0.0, true).entries().collect();
    triplets.extend((0..50).flat_map(|k| [(400 + k, 7 * k, 1.0), (7 * k, 400 + k, 1.0)]));
    let saddle = Csr::from_triplets(450, 450, &triplets).unwrap();
    assert_solves(&Direct::symmetric(&saddle).unwrap(), &saddle);
    triplets.extend((1..400).map(|i| (i, i - 1, -0.7)));
    let skewed = Csr::from_triplets(450, 450, &triplets).unwrap();
    assert_solves(&Direct::lu(&skewed).unwrap(), &skewed);
}

#[test]
fn a_floating_membrane_is_singular_but_bad_units_are_not() {
    for method in [Direct::cholesky, Direct::symmetric, Direct::lu] {
        for side in [1, 2, 3, 10, 70] {
            assert_eq!(
                method(&laplacian(side, 0.0, false)).err(),
                Some(Error::Singular)
            );
        }
        let units: Vec<f64> = (0..100).map(|i| 10_f64.powi(i % 7 * 9 - 30)).collect();
        let units = Csr::from_diagonal(&units).unwrap();
        let scaled = units.product(&laplacian(10, 0.0, true)).unwrap();
        assert!(method(&scaled.product(&units).unwrap()).is_ok());
    }
}
