//! The forms in which Fortran can call a routine. All forms of a routine share its generic name.

use crate::generator::model::Routine;

/// An array of rank 2 or more: its name and its extents, as Fortran expressions.
pub type Shaped = (&'static str, &'static [&'static str]);

#[derive(Clone, Default)]
pub struct Form {
    /// Added to the routine's name to make that of the specific procedure.
    pub suffix: String,
    pub shaped: Vec<Shaped>,
    /// A function that hands back its status, and so cannot be pure.
    pub reports: bool,
}

const POINTS: &[&str] = &["idim", "m"];
const DATA: Shaped = ("xdata", &["l1xdat", "ndata"]);
const NODES: &[&str] = &["nodes(1)", "nodes(2)", "nodes(3)", "nodes(4)"];

/// The first form has arrays of rank 1 only.
pub fn of(routine: &Routine) -> Vec<Form> {
    let shaped = |suffix: &str, shaped: &[Shaped]| Form {
        suffix: suffix.into(),
        shaped: shaped.into(),
        reports: false,
    };
    let grid = |array: Shaped| vec![shaped("_grid", &[array])];
    let points = |arrays: &[Shaped]| vec![shaped("_points", arrays)];
    let on_nodes = |others: &[Shaped]| -> Vec<_> {
        let with_rank = |rank| {
            let arrays = [others, &[("coef", &NODES[..rank])]].concat();
            shaped(&format!("_{rank}d"), &arrays)
        };
        (2..=NODES.len()).map(with_rank).collect()
    };

    let mut forms = vec![Form::default()];
    forms.extend(match routine.implementation() {
        "parcur" | "clocur" | "curev" => points(&[("x", POINTS)]),
        "concur" => points(&[("x", POINTS), ("xx", POINTS)]),
        "cualde" => points(&[("d", &["idim", "k1"])]),
        "regrid" | "bispev" | "parder" => grid(("z", &["my", "mx"])),
        "parsur" | "surev" => grid(("f", &["mv", "mu", "idim"])),
        "spgrid" => grid(("r", &["mv", "mu"])),
        "pogrid" => grid(("z", &["mv", "mu"])),
        "splcwd" | "splccd" => [points(&[DATA]), on_nodes(&[DATA])].concat(),
        "splfed" | "splded" => on_nodes(&[]),
        _ => Vec::new(),
    });
    if routine.returns_real && routine.status().is_some() {
        let reporting = |form: &Form| Form {
            suffix: format!("{}_reporting", form.suffix),
            reports: true,
            ..form.clone()
        };
        forms.extend(forms.iter().map(reporting).collect::<Vec<_>>());
    }
    forms
}

impl Form {
    pub fn extents(&self, array: &str) -> Option<&'static [&'static str]> {
        let (_, extents) = self.shaped.iter().find(|(name, _)| *name == array)?;
        Some(extents)
    }

    /// The value of a size argument that is not simply the length of an array.
    pub fn derived(&self, routine: &Routine, argument: &str) -> Option<&'static str> {
        Some(match (routine.implementation(), argument) {
            ("surfit", "nxest") => "size(tx, kind=i8)",
            ("surfit", "nyest") => "size(ty, kind=i8)",
            ("surfit", "nmax") => "int(max(nxest, nyest), i8)",
            (_, "l1xdat") if self.extents("xdata").is_some() => "size(xdata, 1, kind=i8)",
            // The workspace grows as its square, so a roomy `coef` must not count.
            (_, "ncf") => {
                "min(size(coef, kind=i8), product(int(nodes(:min(size(nodes), ndim, 4)), i8)))"
            }
            _ => return None,
        })
    }
}

/// Whether the routine wants more room in this array than it uses, and so is given a longer copy.
pub fn is_padded(routine: &Routine, array: &str) -> bool {
    routine.name == "surfit" && matches!(array, "tx" | "ty")
}
