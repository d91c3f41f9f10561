//! The seven-point matrices of a basin, and their coarser grids.

use std::any::Any;
use std::sync::Arc;

use super::field::Surface;
use super::{Basin, TRIANGLES, Wet};
use crate::error::invalid;
use crate::linalg::lanczos::Pencil;
use crate::linalg::sparse::{Csr, Place};
use crate::linalg::vectors::{add_multiple, dot};
use crate::pde::web::grid::{Index, flattened, unflattened};
use crate::pde::web::inverse::{Inverse, Plan};
use crate::pde::web::jet;
use crate::pde::web::levels::Ladder;
use crate::pde::{
    Batch, ConditionKind, Equation, Field, MatrixKind, Problem, Run, Settings, Smoother, Space,
    System, Term,
};
use crate::{Result, memory};

/// The offsets of a node's neighbours and of itself, in the order of their numbers.
const NEIGHBOURS: [[isize; 2]; 7] = [[0, -1], [1, -1], [-1, 0], [0, 0], [1, 0], [-1, 1], [0, 1]];
/// Coarsening stops at this many unknowns.
const COARSEST: usize = 100;

/// The nodes that carry unknowns.
struct Numbering {
    nodes: Vec<u32>,
    /// For each node; only those of the `nodes` mean anything.
    unknowns: Vec<u32>,
}

impl Numbering {
    fn of(is_used: &[bool]) -> Result<Self> {
        let (mut nodes, mut unknowns) = (Vec::new(), memory::with_capacity(is_used.len())?);
        for (node, &is_used) in is_used.iter().enumerate() {
            unknowns.push(nodes.len() as u32);
            if is_used {
                memory::push(&mut nodes, node as u32)?;
            }
        }
        Ok(Self { nodes, unknowns })
    }
}

pub struct BasinSystem {
    basin: Arc<Basin>,
    numbering: Numbering,
    stiffness: Csr,
    mass: Csr,
    settings: Settings,
    inverse: Option<Inverse>,
}

fn check(problem: &Problem) -> Result<()> {
    if problem.equation() != Equation::Basin {
        invalid!(
            "a basin solves the equation Basin, and not {:?}",
            problem.equation()
        );
    }
    problem.check_terms(&[(Term::Source, &[1])])?;
    problem.check_conditions(|_| false, &[(ConditionKind::Neumann, 0)])
}

impl BasinSystem {
    pub fn new(basin: Arc<Basin>, problem: &Problem, settings: &Settings) -> Result<Self> {
        check(problem)?;
        let numbering = Numbering::of(&basin.relevant()?)?;
        let places = TRIANGLES.map(|corners| {
            let offset = |from: Index, to: Index| [0, 1].map(|a| to[a] as isize - from[a] as isize);
            corners.map(|from| {
                corners.map(|to| {
                    NEIGHBOURS
                        .iter()
                        .position(|&known| known == offset(from, to))
                        .unwrap_or(0)
                })
            })
        });
        // For each neighbour, the stiffness and the mass.
        let mut stencils = memory::filled(numbering.nodes.len(), [[0.0; 2]; 7])?;
        for triangle in basin.triangles() {
            for Wet { corners, area } in basin.wet_parts(&triangle) {
                let gradients = basin.gradients(&triangle);
                let depth = corners
                    .iter()
                    .map(|&shares| triangle.interpolate(&basin.depths, shares).max(0.0))
                    .sum::<f64>()
                    / 3.0;
                let hats = [0, 1, 2].map(|hat| corners.map(|shares| shares[hat]));
                for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
                    let products: f64 = (0..3).map(|k| hats[i][k] * hats[j][k]).sum();
                    let entry = &mut stencils[numbering.unknowns[triangle.nodes[i]] as usize]
                        [places[usize::from(triangle.is_upper)][i][j]];
                    entry[0] += area * depth * jet::dot(gradients[i], gradients[j]);
                    entry[1] += area
                        * (products + hats[i].iter().sum::<f64>() * hats[j].iter().sum::<f64>())
                        / 12.0;
                }
            }
        }
        let matrix = |which: usize| {
            let mut matrix = Csr::new(stencils.len())?;
            matrix.indices.try_reserve_exact(7 * stencils.len())?;
            matrix.values.try_reserve_exact(7 * stencils.len())?;
            for (stencil, &node) in stencils.iter().zip(&numbering.nodes) {
                let column = |[x, y]: [isize; 2]| {
                    numbering.unknowns[(node as isize + x + y * basin.nodes[0] as isize) as usize]
                        as usize
                };
                let stored = stencil
                    .iter()
                    .zip(NEIGHBOURS)
                    .filter(|(entry, _)| entry[1] > 0.0);
                matrix.push_row(stored.map(|(entry, offset)| (column(offset), entry[which])))?;
            }
            Ok::<_, crate::Error>(matrix)
        };
        let (stiffness, mass) = (matrix(0)?, matrix(1)?);
        Ok(Self {
            basin,
            numbering,
            stiffness,
            mass,
            settings: settings.clone(),
            inverse: None,
        })
    }

    /// The constant of each connected body of water.
    fn constants(&self) -> Result<Vec<Vec<f64>>> {
        let size = self.mass.rows;
        let (mut constants, mut is_seen, mut pending) = (
            Vec::new(),
            memory::filled(size, false)?,
            memory::with_capacity(size)?,
        );
        for seed in 0..size {
            if std::mem::replace(&mut is_seen[seed], true) {
                continue;
            }
            let mut constant = memory::filled(size, 0.0)?;
            pending.push(seed);
            while let Some(row) = pending.pop() {
                constant[row] = 1.0;
                let neighbours = self.mass.row_entries(row).map(|(column, _)| column);
                pending.extend(
                    neighbours.filter(|&column| !std::mem::replace(&mut is_seen[column], true)),
                );
            }
            memory::push(&mut constants, constant)?;
        }
        Ok(constants)
    }

    fn places(&self) -> Result<Vec<Place>> {
        let place = |&node: &u32| unflattened(node as usize, self.basin.nodes).map(|i| i as u32);
        memory::collected(self.numbering.nodes.iter().map(place))
    }

    fn ladder(&self) -> Result<Ladder> {
        let accuracy = |counts: Index| ((counts[0].max(counts[1]) - 1) as f64).powi(-2);
        let (mut counts, mut nodes) = (self.basin.nodes, memory::copied(&self.numbering.nodes)?);
        let mut ladder = Ladder::new(accuracy(counts), Smoother::ColouredSsor);
        // A smaller margin would blow up the rounding along the constants.
        ladder.margin = 1e-6;
        while counts != [2, 2]
            && self.settings.levels.map_or(nodes.len() > COARSEST, |most| {
                ladder.accuracies.len() < most
            })
        {
            let coarse = counts.map(|count| count / 2 + 1);
            let index = |node: &u32| unflattened(*node as usize, counts);
            // A fine node is a coarse one, or halves a coarse edge.
            let parents = |[x, y]: Index| {
                [[x.div_ceil(2), y / 2], [x / 2, y.div_ceil(2)]]
                    .map(|parent| flattened(parent, coarse))
            };
            let mut is_used = memory::filled(coarse[0] * coarse[1], false)?;
            nodes
                .iter()
                .flat_map(|node| parents(index(node)))
                .for_each(|parent| is_used[parent] = true);
            let numbering = Numbering::of(&is_used)?;
            let mut prolongation = Csr::new(numbering.nodes.len())?;
            for node in &nodes {
                match parents(index(node)).map(|parent| numbering.unknowns[parent] as usize) {
                    [a, b] if a == b => prolongation.push_row([(a, 1.0)]),
                    [a, b] => prolongation.push_row([(a.min(b), 0.5), (a.max(b), 0.5)]),
                }?;
            }
            ladder.colours.push(Arc::new(memory::collected(
                nodes
                    .iter()
                    .map(index)
                    .map(|[x, y]| ((x + 2 * y) % 3) as u32),
            )?));
            ladder.add(prolongation, accuracy(coarse))?;
            (counts, nodes) = (coarse, numbering.nodes);
        }
        Ok(ladder)
    }

    fn new_inverse(&self, constants: &[Vec<f64>]) -> Result<Inverse> {
        let (plan, mut matrix) = (Plan::new(&self.settings, false), self.stiffness.copied()?);
        // A factorisation needs each body tied down, which a load without a mean does not feel.
        for constant in constants.iter().filter(|_| plan.is_direct()) {
            let diagonals = (0..matrix.rows)
                .filter(|&row| constant[row] > 0.0)
                .filter_map(|row| matrix.position(row, row));
            if let Some(at) =
                diagonals.max_by(|&a, &b| matrix.values[a].total_cmp(&matrix.values[b]))
            {
                matrix.values[at] *= 2.0;
            }
        }
        Inverse::new(Arc::new(matrix), &self.places()?, plan, &|| self.ladder())
    }
}

impl System for BasinSystem {
    fn unknown_count(&self) -> usize {
        self.mass.rows
    }

    /// The mean of the source over each body of water is left out, and the solution has none.
    fn solve(&mut self, problem: &Problem, run: &mut Run) -> Result<()> {
        let (constants, mut volumes) = (self.constants()?, memory::filled(self.mass.rows, 0.0)?);
        let mut load = run
            .load
            .map_or_else(|| self.load(problem), memory::copied)?;
        let mut x = run.guess.map_or_else(
            || memory::filled(load.len(), 0.0),
            |guess| self.unknowns(guess),
        )?;
        for constant in &constants {
            self.mass.multiply(constant, &mut volumes);
            let mean = dot(constant, &load) / dot(constant, &volumes);
            add_multiple(&mut load, -mean, &volumes);
        }
        let inverse = self
            .inverse
            .take()
            .map_or_else(|| self.new_inverse(&constants), Ok)?;
        let outcome = self.inverse.insert(inverse).solve(&load, &mut x, run);
        for constant in &constants {
            self.mass.multiply(constant, &mut volumes);
            let mean = dot(&x, &volumes) / dot(constant, &volumes);
            add_multiple(&mut x, -mean, constant);
        }
        if x.iter().all(|x| x.is_finite()) {
            run.iterate = Some(self.field(problem, &x)?);
        }
        outcome
    }

    fn matrix(&mut self, _: &Problem, kind: MatrixKind) -> Result<Csr> {
        if kind == MatrixKind::System {
            &self.stiffness
        } else {
            &self.mass
        }
        .copied()
    }

    fn pencil(&mut self, _: &Problem, tolerance: f64) -> Result<Pencil> {
        let (mut pencil, plan) = (
            Pencil::new(self.stiffness.copied()?, self.mass.copied()?),
            Plan::new(&self.settings, false),
        );
        (pencil.kernel, pencil.places) = (self.constants()?, self.places()?);
        if !plan.is_direct() {
            let ladder = self.ladder()?;
            let condition = 1.0 / ladder.accuracies[0];
            plan.serve(&mut pencil, ladder, tolerance, condition)?;
        }
        Ok(pencil)
    }

    fn load(&mut self, problem: &Problem) -> Result<Vec<f64>> {
        check(problem)?;
        let (mut load, mut values) = (memory::filled(self.mass.rows, 0.0)?, Vec::new());
        if let Some(source) = problem.term(Term::Source) {
            self.basin.for_each_rule(
                self.settings.rule_points.unwrap_or(2),
                &mut |triangle, rule| {
                    source.sample(
                        Term::Source,
                        &Batch::new(2, rule.points.as_flattened()),
                        &mut values,
                    )?;
                    for (i, shares) in rule.shares.iter().enumerate() {
                        (0..3).for_each(|k| {
                            load[self.numbering.unknowns[triangle.nodes[k]] as usize] +=
                                rule.weights[i] * values[i] * shares[k]
                        });
                    }
                    Ok(())
                },
            )?;
        }
        Ok(load)
    }

    fn field(&mut self, _: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        let mut heights = memory::filled(self.basin.levels.len(), 0.0)?;
        self.numbering
            .nodes
            .iter()
            .zip(unknowns)
            .for_each(|(&node, &unknown)| heights[node as usize] = unknown);
        self.basin.clone().field(heights)
    }

    fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>> {
        match (field as &dyn Any)
            .downcast_ref::<Surface>()
            .filter(|surface| Arc::ptr_eq(&surface.basin, &self.basin))
        {
            Some(surface) => memory::collected(
                self.numbering
                    .nodes
                    .iter()
                    .map(|&node| surface.heights[node as usize]),
            ),
            None => invalid!("the field is not of this space"),
        }
    }
}
