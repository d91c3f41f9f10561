//! The calls of NCAR's SPLPAK, and data for them. `ierror` goes by the name `ier` here.

use crate::{Call, Rng, UNSET, unset_reals};

/// The same call of the single-precision twin, on data that both widths hold exactly.
pub fn single(call: &Call) -> Call {
    let mut twin = call.clone().rounded_to_single();
    twin.routine = call
        .routine
        .strip_suffix('d')
        .expect("a double-precision routine");
    twin
}

/// A fit with the documented workspace, if that is more. With less, the original reduces a row at a
/// time and can lose all but four digits of a well-conditioned problem.
pub fn roomy(call: &Call) -> Call {
    let nwrk = call
        .size("nwrk")
        .max(call.size("ncf") * (call.size("ncf") + 1));
    call.clone()
        .with("work", unset_reals(nwrk))
        .with("nwrk", nwrk)
}

/// The nodes of a spline.
#[derive(Clone, Debug)]
pub struct Grid {
    pub xmin: Vec<f64>,
    pub xmax: Vec<f64>,
    pub nodes: Vec<usize>,
}

impl Grid {
    /// Axes from 0 to `xmax`.
    pub fn new(nodes: &[usize], xmax: f64) -> Grid {
        Grid {
            xmin: vec![0.0; nodes.len()],
            xmax: vec![xmax; nodes.len()],
            nodes: nodes.to_vec(),
        }
    }

    pub fn random(rng: &mut Rng, ndim: usize) -> Grid {
        let most = [20, 9, 6, 4][ndim - 1];
        let mut nodes: Vec<usize> = (0..ndim).map(|_| rng.between(4, most)).collect();
        nodes[rng.between(0, ndim - 1)] += 1;
        Grid {
            xmin: rng.uniforms(ndim, -2.0, 0.0),
            xmax: rng.uniforms(ndim, 1.0, 3.0),
            nodes,
        }
    }

    pub fn size(&self) -> usize {
        self.nodes.iter().product()
    }

    /// A point up to `reach` widths outside the box.
    pub fn random_point(&self, rng: &mut Rng, reach: f64) -> Vec<f64> {
        self.xmin
            .iter()
            .zip(&self.xmax)
            .map(|(low, high)| low + (high - low) * rng.uniform(-reach, 1.0 + reach))
            .collect()
    }

    fn describe(&self, call: Call) -> Call {
        let nodes: Vec<i64> = self.nodes.iter().map(|&n| n as i64).collect();
        call.input("xmin", &self.xmin)
            .input("xmax", &self.xmax)
            .input("nodes", nodes)
    }

    pub fn splfed(&self, coef: &[f64], x: &[f64]) -> Call {
        self.describe(
            Call::function("splfed")
                .input("ndim", self.nodes.len())
                .input("x", x)
                .input("coef", coef),
        )
        .ier()
    }

    pub fn splded(&self, coef: &[f64], x: &[f64], nderiv: &[i64]) -> Call {
        self.describe(
            Call::function("splded")
                .input("ndim", self.nodes.len())
                .input("x", x)
                .input("nderiv", nderiv)
                .input("coef", coef),
        )
        .ier()
    }
}

#[derive(Clone, Debug)]
pub struct Fit {
    pub grid: Grid,
    pub points: Vec<Vec<f64>>,
    pub y: Vec<f64>,
    pub w: Vec<f64>,
    pub xtrap: f64,
    /// Rows of `xdata` beyond the coordinates, which hold nothing.
    pub spare_rows: usize,
}

impl Fit {
    pub fn new(grid: Grid, points: Vec<Vec<f64>>, f: impl Fn(&[f64]) -> f64) -> Fit {
        Fit {
            grid,
            y: points.iter().map(|x| f(x)).collect(),
            w: vec![1.0; points.len()],
            points,
            xtrap: 1.0,
            spare_rows: 0,
        }
    }

    /// A noisy wave with uneven weights at `m` points, up to `reach` widths outside the box.
    pub fn noisy(rng: &mut Rng, grid: Grid, m: usize, reach: f64) -> Fit {
        let points = (0..m).map(|_| grid.random_point(rng, reach)).collect();
        let mut fit = Fit::new(grid, points, |x| (x[0] + x.iter().sum::<f64>()).sin());
        fit.y.iter_mut().for_each(|y| *y += 0.05 * rng.noise());
        fit.w = rng.uniforms(m, 0.5, 2.0);
        fit
    }

    pub fn splcwd(&self) -> Call {
        self.finish(self.data("splcwd").input("wdata", &self.w))
    }

    pub fn splccd(&self) -> Call {
        self.finish(self.data("splccd"))
    }

    fn data(&self, routine: &'static str) -> Call {
        let (ndim, spare) = (self.grid.nodes.len(), vec![UNSET; self.spare_rows]);
        let xdata: Vec<f64> = self
            .points
            .iter()
            .flat_map(|x| x.iter().chain(&spare).copied())
            .collect();
        Call::new(routine)
            .input("ndim", ndim)
            .input("xdata", xdata)
            .input("l1xdat", ndim + self.spare_rows)
            .input("ydata", &self.y)
    }

    /// With the least workspace that the original accepts.
    fn finish(&self, call: Call) -> Call {
        let n = self.grid.size();
        let nwrk = n * (n + 5) / 2 + 1 + if self.xtrap == 0.0 { 0 } else { n };
        self.grid
            .describe(call.input("ndata", self.y.len()))
            .input("xtrap", self.xtrap)
            .output("coef", unset_reals(n))
            .input("ncf", n)
            .workspace("work", unset_reals(nwrk))
            .input("nwrk", nwrk)
            .ier()
    }
}

/// A valid call of each double-precision routine: the two fits of `m` points, then the two evaluators.
pub fn all_calls(rng: &mut Rng, nodes: &[usize], m: usize) -> Vec<Call> {
    let grid = Grid::new(nodes, 2.0);
    let fit = Fit::noisy(rng, grid.clone(), m, 0.0);
    let (coef, x) = (
        rng.uniforms(grid.size(), -1.0, 1.0),
        grid.random_point(rng, 0.1),
    );
    vec![
        fit.splcwd(),
        fit.splccd(),
        grid.splfed(&coef, &x),
        grid.splded(&coef, &x, &[1, 2, 0, 1][..nodes.len()]),
    ]
}
