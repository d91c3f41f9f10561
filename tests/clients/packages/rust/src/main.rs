//! A cubic spline through points of a cubic is that cubic.

use knotwork::fit::FitOptions;

fn main() -> knotwork::Result<()> {
    let x = [0.0, 1.0, 2.0, 3.0, 4.0];
    let spline = FitOptions::new(1)?.interpolate(&[&x], &x.map(|x| x * x * x))?;
    let mut value = [0.0];
    spline.evaluate(&[0], &[2.5], &mut value)?;
    assert!((value[0] - 15.625).abs() < 1e-13);
    Ok(())
}
