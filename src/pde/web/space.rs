//! The space of weighted splines on a domain.

use std::sync::Arc;

use super::assembly::Assembler;
use super::basis::Basis;
use super::field::WebField;
use super::forms;
use super::fractional::Fractional;
use super::grid::Label;
use super::jet::{Point, Rectangle};
use super::region::{Nodes, Over, Region};
use super::shape::{Shape, check_length};
use super::splines::MAX_DEGREE;
use super::system::WebSystem;
use super::unknowns::Unknowns;
use crate::error::{check_finite, invalid};
use crate::linalg::sparse::Direct;
use crate::pde::{Coefficient, Equation, Field, Problem, Settings, Space, Stepper, System};
use crate::{Error, Result};

/// The choices besides the domain, the degree and the width of a cell.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct WebOptions {
    /// A function that is positive in the domain, and vanishes where the boundary is held. Without one, each problem
    /// gets the weight that its conditions call for.
    pub weight: Option<Shape>,
    /// The lower and the upper corner of a box around the domain. The grid starts at the first. Without it, grid
    /// lines pass through the origin.
    pub frame: Option<[Point; 2]>,
    /// Whether the B-splines that have no whole cell in the domain keep unknowns of their own.
    pub is_unextended: bool,
    /// The image of a point of the box, by default the unit square, and the Jacobian matrix row by row. The domain is
    /// then the part of the box's image in the shape, and the box's sides have the tags 0 to 3.
    pub map: Option<Coefficient>,
}

/// The sizes of a space.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Census {
    /// The cells that lie wholly in the domain.
    pub interior_cells: usize,
    /// Those that lie partly in it.
    pub cut_cells: usize,
    /// The others.
    pub exterior_cells: usize,
    /// The functions that meet the domain.
    pub relevant: usize,
    /// Those that have an interior cell in their support.
    pub inner: usize,
}

/// Uniform B-splines times a weight, on the cells that meet a domain.
pub struct WebSpace {
    region: Arc<Region>,
    unknowns: Arc<Unknowns>,
    given: Option<Arc<Basis>>,
}

/// Refuses corners that make no box.
pub fn check_box([lower, upper]: [Point; 2]) -> Result<()> {
    check_finite("lower", &lower)?;
    check_finite("upper", &upper)?;
    (0..2).try_for_each(|axis| {
        check_length(
            &format!("upper[{axis}] - lower[{axis}]"),
            upper[axis] - lower[axis],
        )
    })
}

fn frame_around(domain: &Shape, width: f64) -> Result<Rectangle> {
    let bounds = domain.bounds();
    if bounds.is_empty() {
        return Err(Error::EmptyDomain("the domain is empty".into()));
    }
    if !bounds.diagonal().is_finite() {
        invalid!("the domain is unbounded, or its extent is not known; give a box");
    }
    // What rounding alone puts beyond a grid line needs no further cell.
    let line = |x: f64, outwards: f64| {
        (outwards * x / width * (1.0 - 1e-15 * (outwards * x).signum())).ceil() * outwards * width
    };
    let frame = Rectangle {
        lower: bounds.lower.map(|x| line(x, -1.0)),
        upper: bounds.upper.map(|x| line(x, 1.0)),
    };
    match (0..2).all(|axis| frame.lower[axis] < frame.upper[axis]) {
        true => Ok(frame),
        false => Err(Error::EmptyDomain("the domain has no area".into())),
    }
}

impl WebSpace {
    /// Splines of this degree on square cells of this width.
    pub fn new(domain: &Shape, degree: usize, width: f64, options: &WebOptions) -> Result<Self> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            invalid!("degree = {degree} is not in 1..{MAX_DEGREE}");
        }
        check_length("width", width)?;
        options
            .map
            .iter()
            .try_for_each(|map| map.check_width("the map", &[6]))?;
        let frame = match options
            .frame
            .or(options.map.as_ref().map(|_| [[0.0; 2], [1.0; 2]]))
        {
            Some([lower, upper]) => {
                check_box([lower, upper]).map(|()| Rectangle { lower, upper })?
            }
            None => frame_around(domain, width)?,
        };
        let region = Arc::new(Region::new(
            domain.clone(),
            frame,
            width,
            options.map.clone(),
        )?);
        let unknowns = Arc::new(Unknowns::new(&region.grid, degree, !options.is_unextended)?);
        let given = options
            .weight
            .clone()
            .map(|weight| Basis::given(region.clone(), degree, weight).map(Arc::new));
        Ok(Self {
            given: given.transpose()?,
            region,
            unknowns,
        })
    }

    /// How many cells and functions it has of each kind.
    pub(crate) fn census(&self) -> Census {
        let [interior_cells, cut_cells, exterior_cells] =
            [Label::Interior, Label::Cut, Label::Exterior]
                .map(|label| self.region.grid.count(label));
        let (relevant, inner) = (
            self.unknowns.count() + self.unknowns.ties.len(),
            self.unknowns.homes.iter().flatten().count(),
        );
        Census {
            interior_cells,
            cut_cells,
            exterior_cells,
            relevant,
            inner,
        }
    }

    /// The points and the weights of the rule for the domain, or for its boundary with a tag.
    pub fn quadrature(
        &self,
        tag: Option<usize>,
        rule_points: Option<usize>,
    ) -> Result<(Vec<Point>, Vec<f64>)> {
        if let Some(tag) = tag.filter(|tag| !self.region.tags().contains(tag)) {
            invalid!("the space has no boundary with the tag {tag}");
        }
        if rule_points > Some(64) {
            invalid!("rule_points is above 64");
        }
        let (nodes, mut points, mut weights) = (
            Nodes::gauss(rule_points.unwrap_or(self.unknowns.degree + 3))?,
            Vec::new(),
            Vec::new(),
        );
        self.region.for_each_rule(
            tag.map_or(Over::Area, Over::Boundary),
            &nodes,
            &mut |rule| {
                points.try_reserve(rule.points.len())?;
                weights.try_reserve(rule.points.len())?;
                points.extend(&rule.points);
                weights.extend(&rule.weights);
                Ok(())
            },
        )?;
        Ok((points, weights))
    }

    fn assembler(&self, problem: &Problem, settings: &Settings) -> Result<Assembler> {
        let (degree, order) = (self.unknowns.degree, |tag| forms::order_on(problem, tag));
        forms::check(problem, &self.region, degree)?;
        let basis = match &self.given {
            Some(basis) => basis.clone(),
            None => Arc::new(Basis::derived(self.region.clone(), degree, &order)?),
        };
        basis.check_orders(&order)?;
        Assembler::new(basis, self.unknowns.clone(), settings.rule_points)
    }
}

impl Space for WebSpace {
    fn dimension(&self) -> usize {
        2
    }

    fn coefficient_count(&self) -> usize {
        self.unknowns.roles.len()
    }

    fn field(self: Arc<Self>, coefficients: Vec<f64>) -> Result<Arc<dyn Field>> {
        let Some(basis) = self.given.clone() else {
            invalid!(
                "without a weight of its own this space's functions depend on a problem; make one from its unknowns"
            );
        };
        Ok(Arc::new(WebField::new(basis, coefficients)))
    }

    /// The L2 projection. Without a weight of its own, the space holds no boundary.
    fn approximate(self: Arc<Self>, function: &Coefficient) -> Result<Arc<dyn Field>> {
        function.check_width("the function", &[1])?;
        let unweighted =
            || Basis::derived(self.region.clone(), self.unknowns.degree, &|_| 0).map(Arc::new);
        let assembler = Assembler::new(
            self.given.clone().map_or_else(unweighted, Ok)?,
            self.unknowns.clone(),
            None,
        )?;
        let mut unknowns = assembler.vector(&[forms::scalar(
            Over::Area,
            "the function".into(),
            function,
            0,
        )])?;
        Direct::cholesky(&assembler.stabilised(assembler.matrix(&[forms::mass()])?))?
            .solve(&mut unknowns)?;
        Ok(Arc::new(WebField::new(
            assembler.basis.clone(),
            assembler.coefficients(&unknowns)?,
        )))
    }

    fn discretise(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Box<dyn System>> {
        if problem.equation() == Equation::FractionalBiharmonic {
            invalid!("the equation FractionalBiharmonic needs a stepper");
        }
        Ok(Box::new(WebSystem::new(
            self.assembler(problem, settings)?,
            problem,
            settings,
        )?))
    }

    fn stepper(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
        time: f64,
    ) -> Result<Box<dyn Stepper>> {
        if problem.equation() != Equation::FractionalBiharmonic {
            invalid!(
                "weighted splines have no stepper for the equation {:?}",
                problem.equation()
            );
        }
        Ok(Box::new(Fractional::new(
            self.assembler(problem, settings)?,
            problem,
            time,
        )?))
    }
}
