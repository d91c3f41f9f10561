/// A plane (Givens) rotation.
#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    /// The cosine of its angle.
    pub cos: f64,
    /// The sine of its angle.
    pub sin: f64,
}

impl Rotation {
    /// The rotation that turns `(diagonal, entry)` into `(length, 0)`, and that length. One of the
    /// two must not be zero.
    #[inline(always)]
    pub fn eliminating(diagonal: f64, entry: f64) -> (Self, f64) {
        let square = diagonal * diagonal + entry * entry;
        let in_range = (1e-280..1e280).contains(&square);
        let length = if in_range {
            square.sqrt()
        } else {
            scaled_length(diagonal, entry)
        };
        let (cos, sin) = (diagonal / length, entry / length);
        (Self { cos, sin }, length)
    }

    /// Rotates `kept`, from the diagonal's row, with `moving`, from the eliminated entry's.
    #[inline(always)]
    pub fn apply(self, kept: f64, moving: f64) -> (f64, f64) {
        let Self { cos, sin } = self;
        (cos * kept + sin * moving, cos * moving - sin * kept)
    }

    /// Rotates two rows.
    #[inline(always)]
    pub fn apply_to_rows(self, kept: &mut [f64], moving: &mut [f64]) {
        for (kept, moving) in kept.iter_mut().zip(moving) {
            (*kept, *moving) = self.apply(*kept, *moving);
        }
    }
}

#[inline(always)]
fn scaled_length(a: f64, b: f64) -> f64 {
    let larger = a.abs().max(b.abs());
    let (a, b) = (a / larger, b / larger);
    larger * (a * a + b * b).sqrt()
}
