//! Element matrices from Bernstein moments, for eight triangles at once (Ainsworth, Andriamaro and Davydov,
//! "Bernstein-Bézier finite elements of arbitrary order and optimal assembly procedures").
//!
//! The moments are those of the monomials `b1^i b2^j b3^k`, whose products need no weights. Sum factorisation gives
//! them in O(d^3) operations, and each of the O(d^4) entries of a matrix is a few of them.

use crate::pde::Batch;
use crate::pde::mesh::{Mesh, Point};
use crate::pde::simplex::bezier::{count, indices, position};
use crate::pde::simplex::{Collapsed, factorial};
use crate::simd::{Lanes, Number, Simd, dispatch};
use crate::{Result, memory};

/// The triangles in a group.
pub const WIDTH: usize = 8;
/// A number for each.
pub type Wide = [f64; WIDTH];

/// `sum += a * b`.
#[inline(always)]
fn add_product<S: Simd>(simd: S, sum: &mut Wide, a: &Wide, b: &Wide) {
    for at in (0..WIDTH / S::F64_LANES).map(|part| part * S::F64_LANES) {
        let (a, b) = (Lanes::load(simd, &a[at..]), Lanes::load(simd, &b[at..]));
        a.times_plus(b, Lanes::load(simd, &sum[at..]))
            .store(&mut sum[at..]);
    }
}

#[inline(always)]
fn product(a: &Wide, b: &Wide) -> Wide {
    let mut product = *a;
    for (value, factor) in product.iter_mut().zip(b) {
        *value *= factor;
    }
    product
}

/// Makes `vector` this many zeros.
pub fn clear(vector: &mut Vec<Wide>, len: usize) -> Result<()> {
    vector.clear();
    vector.try_reserve(len)?;
    vector.resize(len, [0.0; WIDTH]);
    Ok(())
}

/// Triangles of one degree and one rule.
pub struct Group<'a> {
    /// Their mesh.
    pub mesh: &'a Mesh,
    /// At most [`WIDTH`].
    pub cells: &'a [usize],
    /// Their degree.
    pub degree: usize,
    /// Their rule.
    pub rule: &'a Collapsed,
    /// The coordinates of its points in one triangle after another, if they were asked for.
    pub points: &'a [f64],
}

impl Group<'_> {
    /// The points, for a callback.
    pub fn batch(&self) -> Batch<'_> {
        Batch::new(2, self.points)
    }

    /// The triangle in a lane. Idle lanes repeat the last.
    fn cell(&self, lane: usize) -> usize {
        self.cells[lane.min(self.cells.len() - 1)]
    }
}

/// A tensor: the same everywhere, or given at each point of a group.
#[derive(Clone, Copy)]
pub struct Tensor<'a> {
    /// From the first entry of the first point on.
    pub values: &'a [f64],
    /// The distance between points, or 0 for a constant.
    pub stride: usize,
    /// Whether one value stands for a multiple of the identity.
    pub is_isotropic: bool,
}

impl<'a> Tensor<'a> {
    /// With all its entries, from `offset` on among `stride` values at each point.
    pub fn among(values: &'a [f64], offset: usize, stride: usize) -> Self {
        Self {
            values: &values[offset..],
            stride,
            is_isotropic: false,
        }
    }
}

/// The integral of a tensor times derivatives of the test and trial functions, whose orders add up to 2 at most.
#[derive(Clone, Copy)]
pub struct Form<'a> {
    /// The order of the test function's derivatives.
    pub test: usize,
    /// That of the trial function's, or none for a load.
    pub trial: Option<usize>,
    /// An entry for each choice of axes, the test function's first.
    pub tensor: Tensor<'a>,
}

/// A Bernstein polynomial of a lower degree, as a term of a derivative.
#[derive(Clone, Copy)]
struct Lowered {
    position: usize,
    /// `j + k`.
    row: usize,
    /// What turns its monomial into the derivative.
    factor: f64,
}

/// What depends only on the degree and the rule, and room to work.
#[derive(Default)]
pub struct Integrator {
    /// By the order of the derivative.
    lowered: [Vec<Lowered>; 3],
    /// By the degree of the moments, as far as needed.
    tables: Vec<Tables>,
    gradients: [[Wide; 2]; 3],
    determinant: Wide,
    is_curved: bool,
    moments: Vec<Wide>,
    combined: Vec<Wide>,
    partial: Vec<Wide>,
}

#[derive(Default)]
struct Tables {
    /// The moments of 1 on the reference triangle.
    plain: Vec<f64>,
    /// For each ray, its weight times `(1 - t)^i t^j`.
    across: Vec<f64>,
    /// For each point of a ray, its weight times `t^(m - k) (1 - t)^k`.
    along: Vec<Wide>,
}

/// Sets `row[k]` to `weight * t^(m - k) (1 - t)^k`.
fn fill_powers(row: &mut [Wide], t: Wide, weight: Wide) {
    let (mut power, rest) = (weight, t.map(|t| 1.0 - t));
    for slot in row.iter_mut().rev() {
        (*slot, power) = (power, product(&power, &t));
    }
    power = [1.0; WIDTH];
    for slot in row {
        (*slot, power) = (product(slot, &power), product(&power, &rest));
    }
}

impl Tables {
    fn new(degree: usize, rule: &Collapsed) -> Result<Self> {
        let mut tables = Self::default();
        for index in indices(degree) {
            memory::push(
                &mut tables.plain,
                index.map(factorial).iter().product::<f64>() / factorial(degree + 2),
            )?;
        }
        for &(t, weight) in &rule.rays {
            for [i, j, _] in indices(degree) {
                memory::push(
                    &mut tables.across,
                    weight * (1.0 - t).powi(i as i32) * t.powi(j as i32),
                )?;
            }
        }
        clear(&mut tables.along, rule.radii.len() * (degree + 1))?;
        for (row, &(t, weight)) in tables.along.chunks_mut(degree + 1).zip(&rule.radii) {
            fill_powers(row, [t; WIDTH], [weight; WIDTH]);
        }
        Ok(tables)
    }
}

impl Integrator {
    /// For groups of this degree and one rule.
    pub fn new(degree: usize) -> Result<Self> {
        let mut integrator = Self::default();
        integrator
            .tables
            .resize_with(2 * degree + 1, Tables::default);
        for (order, lowered) in integrator.lowered.iter_mut().enumerate() {
            for index in indices(degree - order) {
                let factor = factorial(degree) / index.map(factorial).iter().product::<f64>();
                memory::push(
                    lowered,
                    Lowered {
                        position: position(index),
                        row: index[1] + index[2],
                        factor,
                    },
                )?;
            }
        }
        Ok(integrator)
    }

    /// Turns to another group.
    pub fn begin(&mut self, group: &Group) {
        for lane in 0..WIDTH {
            let frame = group
                .mesh
                .polytope(group.cell(lane))
                .frame(Point::default());
            self.determinant[lane] = frame.determinant;
            for axis in 0..2 {
                let (second, third) = (frame.gradients[0][axis], frame.gradients[1][axis]);
                for (gradient, value) in
                    self.gradients
                        .iter_mut()
                        .zip([-second - third, second, third])
                {
                    gradient[axis][lane] = value;
                }
            }
        }
        self.is_curved = group.mesh.pie(group.cells[0]).is_some();
    }

    /// Adds a form to the group's matrices, which have a row for each test function, or to its loads.
    pub fn add(&mut self, group: &Group, form: Form, sums: &mut [Wide]) -> Result<()> {
        let order = form.test + form.trial.unwrap_or(0);
        let degree = group.degree * if form.trial.is_some() { 2 } else { 1 } - order;
        if self.tables[degree].plain.is_empty() {
            self.tables[degree] = Tables::new(degree, group.rule)?;
        }
        let Tensor {
            stride,
            is_isotropic,
            ..
        } = form.tensor;
        let distinct = if stride == 0 || is_isotropic {
            1
        } else {
            1 << order
        };
        clear(&mut self.moments, distinct * count(degree))?;
        clear(&mut self.combined, count(degree))?;
        clear(&mut self.partial, 2 * (degree + 1))?;
        dispatch!(|simd| {
            for entry in 0..distinct {
                self.integrate(simd, group, degree, form.tensor, entry);
            }
            self.spread(simd, group, form, sums);
        });
        Ok(())
    }

    /// The moments on the reference triangle of one entry of a tensor, or of 1 if that is constant.
    #[inline(always)]
    fn integrate<S: Simd>(
        &mut self,
        simd: S,
        group: &Group,
        degree: usize,
        tensor: Tensor,
        entry: usize,
    ) {
        let (tables, rule) = (&self.tables[degree], group.rule);
        let moments = &mut self.moments[entry * count(degree)..][..count(degree)];
        if tensor.stride == 0 && !self.is_curved {
            return moments
                .iter_mut()
                .zip(&tables.plain)
                .for_each(|(moment, &value)| *moment = [value; WIDTH]);
        }
        let (sums, curved) = self.partial.split_at_mut(degree + 1);
        let starts: [usize; WIDTH] =
            std::array::from_fn(|lane| lane.min(group.cells.len() - 1) * rule.point_count());
        for (ray, across) in tables.across.chunks_exact(count(degree)).enumerate() {
            let mut reach = [1.0; WIDTH];
            for (lane, reach) in reach.iter_mut().enumerate().filter(|_| self.is_curved) {
                *reach = group
                    .mesh
                    .pie(group.cell(lane))
                    .map_or(1.0, |pie| pie.reach(rule.rays[ray].0));
            }
            sums.fill([0.0; WIDTH]);
            for (step, mut along) in tables.along.chunks_exact(degree + 1).enumerate() {
                if self.is_curved {
                    let (t, weight) = rule.radii[step];
                    fill_powers(
                        curved,
                        reach.map(|reach| reach * t),
                        reach.map(|reach| reach * reach * weight),
                    );
                    along = curved;
                }
                let mut values = [1.0; WIDTH];
                for (value, start) in values.iter_mut().zip(starts).filter(|_| tensor.stride > 0) {
                    *value = tensor.values
                        [(start + ray * rule.radii.len() + step) * tensor.stride + entry];
                }
                for (sum, power) in sums.iter_mut().zip(along) {
                    add_product(simd, sum, &values, power);
                }
            }
            for row in 0..=degree {
                let first = position([0, row, 0]);
                for ((moment, &factor), sum) in moments[first..]
                    .iter_mut()
                    .zip(&across[first..])
                    .zip(&sums[..=row])
                {
                    add_product(simd, moment, &[factor; WIDTH], sum);
                }
            }
        }
    }

    /// The moments of the tensor applied to the gradients of some barycentric coordinates.
    #[inline(always)]
    fn combine<S: Simd>(&mut self, simd: S, tensor: Tensor, coordinates: &[usize]) {
        let mut weights = [[0.0; WIDTH]; 4];
        let entries = 1 << coordinates.len();
        for entry in
            (0..entries).filter(|entry| !tensor.is_isotropic || [0, entries - 1].contains(entry))
        {
            let mut weight = self.determinant;
            for (place, &coordinate) in coordinates.iter().rev().enumerate() {
                weight = product(&weight, &self.gradients[coordinate][entry >> place & 1]);
            }
            let source = if tensor.is_isotropic { 0 } else { entry };
            let (slot, factor) = if tensor.stride == 0 {
                (0, tensor.values[source])
            } else {
                (source, 1.0)
            };
            add_product(simd, &mut weights[slot], &weight, &[factor; WIDTH]);
        }
        self.combined.fill([0.0; WIDTH]);
        for (moments, weight) in self.moments.chunks_exact(self.combined.len()).zip(&weights) {
            for (sum, moment) in self.combined.iter_mut().zip(moments) {
                add_product(simd, sum, weight, moment);
            }
        }
    }

    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S, group: &Group, form: Form, sums: &mut [Wide]) {
        let order = form.test + form.trial.unwrap_or(0);
        let columns = if form.trial.is_some() {
            count(group.degree)
        } else {
            1
        };
        for choice in 0..3_usize.pow(order as u32) {
            let coordinates = &[choice / 3, choice % 3][2 - order..];
            self.combine(simd, form.tensor, coordinates);
            let (test, trial) = (
                shift(&coordinates[..form.test]),
                shift(&coordinates[form.test..]),
            );
            let unit = [Lowered {
                position: 0,
                row: 0,
                factor: 1.0,
            }];
            let trials = form.trial.map_or(&unit[..], |order| &self.lowered[order]);
            for a in &self.lowered[form.test] {
                let sums = &mut sums
                    [(a.position + test.position + a.row * test.row) * columns + trial.position..];
                let moments = &self.combined[a.position..];
                for b in trials {
                    let (sum, moment) = (
                        &mut sums[b.position + b.row * trial.row],
                        &moments[b.position + b.row * a.row],
                    );
                    add_product(simd, sum, &[a.factor * b.factor; WIDTH], moment);
                }
            }
        }
    }
}

/// The index that counts how often each barycentric coordinate is listed. The position of a sum of two indices is
/// the sum of theirs and of the product of their rows.
#[inline(always)]
fn shift(coordinates: &[usize]) -> Lowered {
    let mut index = [0; 3];
    coordinates
        .iter()
        .for_each(|&coordinate| index[coordinate] += 1);
    Lowered {
        position: position(index),
        row: index[1] + index[2],
        factor: 1.0,
    }
}
