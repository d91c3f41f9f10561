//! Fields of which each process holds a block.

use super::{Field, Quantity};
use crate::error::invalid;
use crate::team::Team;
use crate::{Error, Result, memory};

impl dyn Field {
    /// As `evaluate`, at points that any member of the team may hold. All call this together, each with points of its
    /// own. Every member hears of them all, so it suits probes rather than whole grids.
    pub(crate) fn evaluate_across(
        &self,
        team: &Team,
        quantity: Quantity,
        points: &[f64],
        values: &mut [f64],
    ) -> Result<()> {
        let (dimension, count) = (self.dimension(), points.len() / self.dimension());
        let width = team.agree(self.checked_width(quantity).and_then(|width| {
            if points.len() != count * dimension || Some(values.len()) != count.checked_mul(width) {
                invalid!(
                    "{} coordinates do not fit {} values",
                    points.len(),
                    values.len()
                );
            }
            Ok(width)
        }))?;
        team.check_same(
            "their quantities",
            [dimension as f64, width as f64, quantity as u8 as f64],
        )?;
        let mut counts = team.zeros(team.count())?;
        counts[team.rank()] = count as f64;
        team.sum(&mut counts);
        let [first, total] =
            [team.rank(), team.count()].map(|ranks| counts[..ranks].iter().sum::<f64>() as usize);
        let mut all_points = team.zeros(total * dimension)?;
        all_points[first * dimension..][..points.len()].copy_from_slice(points);
        team.sum(&mut all_points);
        // Each point has its values, and then the number of members that gave them.
        let found = memory::area(total, width + 1)
            .and_then(memory::zeroed)
            .and_then(|mut found| {
                for (point, slot) in all_points
                    .chunks(dimension)
                    .zip(found.chunks_mut(width + 1))
                {
                    if point.iter().any(|x| x.is_nan())
                        || (point.iter().all(|x| x.is_finite()) && self.contains(point))
                    {
                        self.evaluate(quantity, point, &mut slot[..width])?;
                        slot[width] = 1.0;
                    }
                }
                Ok(found)
            });
        let mut found = team.agree(found)?;
        team.sum(&mut found);
        let own = || found.chunks(width + 1).skip(first).take(count);
        let outside = own().position(|slot| slot[width] == 0.0).map(|index| {
            Error::Outside(format!(
                "point {index}, {:?}, is outside the domain",
                &points[index * dimension..][..dimension]
            ))
        });
        team.agree(outside.map_or(Ok(()), Err))?;
        for (values, slot) in values.chunks_mut(width).zip(own()) {
            values
                .iter_mut()
                .zip(slot)
                .for_each(|(value, sum)| *value = sum / slot[width]);
        }
        Ok(())
    }
}
