//! How two phases hinder each other and draw one another in.

use super::Medium;
use crate::Result;
use crate::error::invalid;
use crate::pde::Term;
use crate::pde::dg::engine::{Region, Samples};

/// Brooks and Corey's capillary pressure has no slope at an effective saturation of 0, so it keeps the one it has here.
const LEAST_SATURATION: f64 = 1e-3;

/// The relative permeabilities of the wetting phase and the other, and the slope of the capillary pressure.
fn brooks_corey([theta, entry, wet, dry]: [f64; 4], saturation: f64) -> [f64; 3] {
    let mobile = 1.0 - wet - dry;
    let s = ((saturation - wet) / mobile).clamp(0.0, 1.0);
    let power = s.powf(2.0 / theta);
    let slope = if entry > 0.0 {
        -entry / (theta * mobile) * s.max(LEAST_SATURATION).powf(-1.0 - 1.0 / theta)
    } else {
        0.0
    };
    [
        power * s * s * s,
        (1.0 - s) * (1.0 - s) * (1.0 - power * s),
        slope,
    ]
}

/// At each point: the two phases' mobilities, and the slope of the capillary pressure.
pub struct Mobilities(Samples);

impl Mobilities {
    /// In a region, for the saturation that is the first of the values in `saturations`.
    pub fn new(medium: &Medium, region: Region, saturations: &Samples) -> Result<Self> {
        let (posed, is_set) = (medium.posed, |term| {
            medium.posed.problem.term(term).is_some()
        });
        let laws = if is_set(Term::Laws) {
            if is_set(Term::BrooksCorey) {
                invalid!("{} and {} are both set", Term::Laws, Term::BrooksCorey);
            }
            let clamped =
                saturations.map(1, |_, own, clamped| clamped[0] = own[0].clamp(0.0, 1.0))?;
            posed
                .term_of(Term::Laws, region, Some(&clamped))?
                .unwrap_or(Samples::constant(&[0.0; 3]))
        } else {
            let constants = posed.term_or(Term::BrooksCorey, region, &[2.0, 0.0, 0.0, 0.0])?;
            if let Some(bad) = constants.all().find(|c| {
                c[0] <= 0.0 || c[1..].iter().any(|&value| value < 0.0) || c[2] + c[3] >= 1.0
            }) {
                invalid!(
                    "{} is {bad:?}, but needs a positive exponent, nothing negative and residual saturations below 1 together",
                    Term::BrooksCorey
                );
            }
            posed.space.by_point(region, 3, |point, laws| {
                laws.copy_from_slice(&brooks_corey(
                    constants.jet(point),
                    saturations.at(point)[0],
                ))
            })?
        };
        if let Some(bad) = laws
            .all()
            .find(|law| law[0].min(law[1]) < 0.0 || law[0] + law[1] == 0.0 || law[2] > 0.0)
        {
            invalid!(
                "{} is {bad:?}, but a phase must be mobile, neither permeability negative, and the capillary pressure falling",
                Term::Laws
            );
        }
        let mobilities = posed.space.by_point(region, 3, |point, values| {
            let ([wet, dry, slope], viscosities) =
                (laws.vector(point), medium.viscosities.at(point));
            values.copy_from_slice(&[wet / viscosities[0], dry / viscosities[1], slope]);
        });
        mobilities.map(Self)
    }

    /// Over all saturations: the greatest total mobility, capillary diffusion and slope of the wetting phase's share.
    pub fn bounds(medium: &Medium, region: Region) -> Result<Samples> {
        const STEPS: u32 = 16;
        let space = medium.posed.space;
        let mut bounds = space.by_point(region, 4, |_, _| {})?;
        for step in 0..=STEPS {
            let saturations =
                space.by_point(region, 1, |_, s| s[0] = f64::from(step) / f64::from(STEPS))?;
            let mobilities = Self::new(medium, region, &saturations)?;
            bounds = bounds.map(4, |point, own, next| {
                let [total, diffusion, share] =
                    [Self::total, Self::diffusion, Self::fraction].map(|of| of(&mobilities, point));
                next.copy_from_slice(&[
                    own[0].max(total),
                    own[1].max(diffusion),
                    own[2].max(f64::from(STEPS) * (share - own[3])),
                    share,
                ]);
            })?;
        }
        Ok(bounds)
    }

    /// That of both phases together.
    pub fn total(&self, point: usize) -> f64 {
        self.0.at(point)[0] + self.0.at(point)[1]
    }

    /// The wetting phase's share of the flow.
    pub fn fraction(&self, point: usize) -> f64 {
        self.0.at(point)[0] / self.total(point)
    }

    /// What makes the saturation's gradient drive the total flow, like a pressure's. It is not positive.
    pub fn suction(&self, point: usize) -> f64 {
        self.0.at(point)[1] * self.0.at(point)[2]
    }

    /// The capillary diffusion.
    pub fn diffusion(&self, point: usize) -> f64 {
        -self.fraction(point) * self.suction(point)
    }
}
