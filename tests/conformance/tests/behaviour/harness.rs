//! The harness notices the faults that the other tests count on it to notice.

use knotwork_conformance::curves::Spline;
use knotwork_conformance::{Call, Fault, Flavour, unset_reals};

fn line() -> Spline {
    Spline::new(1, &[0.0, 0.0, 1.0, 1.0], &[2.0, 3.0])
}

#[test]
fn a_write_past_the_end() {
    let call = line()
        .splev(&[0.0, 0.5, 1.0, 1.0])
        .with("y", unset_reals(3));
    for flavour in Flavour::ALL {
        assert_eq!(flavour.try_run(&call).err(), Some(Fault::WroteOutside("y")));
    }
}

#[test]
fn a_changed_input() {
    let Spline { t, c, .. } = line();
    let call = Call::new("spalde")
        .input("t", t)
        .input("n", 4)
        .input("c", &c[0])
        .input("k1", 2)
        .input("x", 0.5)
        .input("d", unset_reals(2))
        .ier();
    assert_eq!(
        Flavour::Double.try_run(&call).err(),
        Some(Fault::ChangedInput("d"))
    );
}
