//! One fit from those of several processes.

use super::LeastSquares;
use crate::Result;
use crate::team::Team;

impl LeastSquares {
    /// The fit of all the members' data and constraints, the same to the last bit on each. All call this together.
    ///
    /// The triangles are merged up a binary tree, so a member sends one state and receives at most one for each level.
    pub(crate) fn reduced(&self, team: &Team) -> Result<Self> {
        let knots = self.axes().iter().map(|axis| axis.knots());
        let knots = knots.flat_map(|knots| {
            [knots.degree() as f64]
                .into_iter()
                .chain(knots.values().iter().copied())
        });
        team.check_same("their knots or degrees", knots)?;
        team.check_same(
            "their rules for the rank",
            [self.rule as u8 as f64, self.threshold],
        )?;
        // A state grows by the constraints that it takes in, so there is room for all from the start.
        let mut constraints = [self.constraints_len() as f64];
        team.sum(&mut constraints);
        let mut state =
            team.zeros(self.state_len() - self.constraints_len() + constraints[0] as usize)?;
        let mut total = team.agree(self.export(&mut state).and_then(|()| Self::import(&state)))?;
        let (rank, mut len) = (team.rank(), [0.0]);
        for step in (0..usize::BITS)
            .map(|level| 1 << level)
            .take_while(|&step| step < team.count())
        {
            if rank % (2 * step) == step {
                team.defer(total.export(&mut state))?;
                team.exchange(
                    &[
                        (rank - step, &[total.state_len() as f64]),
                        (rank - step, &state[..total.state_len()]),
                    ],
                    &mut [],
                );
            } else if rank % (2 * step) == 0 && rank + step < team.count() {
                team.exchange(&[], &mut [(rank + step, &mut len)]);
                let state = &mut state[..len[0] as usize];
                team.exchange(&[], &mut [(rank + step, state)]);
                team.defer(Self::import(state).and_then(|other| total.merge(other)))?;
            }
        }
        len[0] = total.state_len() as f64;
        team.agree(total.export(&mut state))?;
        team.broadcast(0, &mut len);
        let state = &mut state[..len[0] as usize];
        team.broadcast(0, state);
        team.agree(Self::import(state))
    }
}
