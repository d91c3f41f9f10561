//! Reads the table. `compat/README.md` gives the syntax.

use std::fs;
use std::path::Path;

use super::model::{Argument, Extension, Family, Intent, Kind, Query, Routine, Shape};

/// Every routine of the `.def` files in `directory`, with single-precision twins spelt out.
///
/// # Panics
/// On an unreadable or malformed table, naming the line.
pub fn read_table(directory: &Path) -> Vec<Routine> {
    let entries = fs::read_dir(directory).expect("the table's directory");
    let mut paths: Vec<_> = entries.map(|e| e.expect("a table file").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|e| e == "def"));
    paths.sort();

    let mut reader = Reader::default();
    for path in paths {
        let text = fs::read_to_string(&path).expect("a readable table file");
        for (index, line) in text.lines().enumerate() {
            if reader.line(line.trim()).is_none() {
                panic!("{}:{}: cannot read `{line}`", path.display(), index + 1);
            }
        }
    }
    reader.finish()
}

#[derive(Default)]
struct Reader {
    family: Option<Family>,
    /// Each routine, with the name of its twin in `float`.
    routines: Vec<(Routine, Option<String>)>,
}

impl Reader {
    fn line(&mut self, line: &str) -> Option<()> {
        if line.is_empty() || line.starts_with('#') {
            return Some(());
        }
        match line.split_once(' ').unwrap_or((line, "")) {
            ("family", "fitpack") => self.family = Some(Family::Fitpack),
            ("family", "splpak") => self.family = Some(Family::Splpak),
            ("routine", name) => self.routines.push((empty(name, self.family?), None)),
            ("single", name) => self.routines.last_mut()?.1 = Some(name.into()),
            (keyword, rest) => describe(&mut self.routines.last_mut()?.0, keyword, rest)?,
        }
        Some(())
    }

    fn finish(self) -> Vec<Routine> {
        let with_twin = |(routine, twin): (Routine, Option<String>)| {
            let twin = twin.map(|name| Routine {
                name,
                single_of: Some(routine.name.clone()),
                ..routine.clone()
            });
            [Some(routine), twin]
        };
        let routines = self.routines.into_iter();
        routines.flat_map(with_twin).flatten().collect()
    }
}

fn empty(name: &str, family: Family) -> Routine {
    Routine {
        name: name.into(),
        family,
        docs: Vec::new(),
        arguments: Vec::new(),
        queries: Vec::new(),
        returns_real: false,
        pure: false,
        aliased: false,
        unshielded: None,
        single_of: None,
    }
}

fn describe(routine: &mut Routine, keyword: &str, rest: &str) -> Option<()> {
    match (keyword, rest) {
        ("|", text) => routine.docs.push(text.into()),
        ("returns", "real") => routine.returns_real = true,
        ("pure", "") => routine.pure = true,
        ("aliased", "") => routine.aliased = true,
        ("unshielded", condition) => routine.unshielded = Some(condition.into()),
        ("query", text) => routine.queries.push(query(text)?),
        ("status", text) => routine.arguments.push(match text.strip_prefix("inout ") {
            Some(name) => argument(Intent::InOut, Kind::Status, name)?,
            None => argument(Intent::Out, Kind::Status, text)?,
        }),
        _ => routine.arguments.extend(arguments(keyword, rest)?),
    }
    Some(())
}

fn query(text: &str) -> Option<Query> {
    let (name, rest) = text.split_once('(')?;
    let (parameters, rest) = rest.split_once(')')?;
    Some(Query {
        name: name.into(),
        parameters: parameters.split(',').map(|p| p.trim().into()).collect(),
        formula: rest.strip_prefix(" = ").map(Into::into),
    })
}

fn arguments(intent: &str, rest: &str) -> Option<Vec<Argument>> {
    let intent = match intent {
        "in" => Intent::In,
        "out" => Intent::Out,
        "inout" => Intent::InOut,
        "scratch" => Intent::Scratch,
        _ => return None,
    };
    let (kind, list) = rest.split_once(' ')?;
    let kind = match kind {
        "int" => Kind::Int,
        "real" => Kind::Real,
        "logical" => Kind::Logical,
        "radius" => Kind::Radius,
        _ => return None,
    };
    let mut depth = 0;
    let outer_comma = |c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth == 0
    };
    let items = list.split(outer_comma);
    items.map(|i| argument(intent, kind, i.trim())).collect()
}

fn argument(intent: Intent, kind: Kind, text: &str) -> Option<Argument> {
    let (mut name, mut shape, mut extension) = (text, None, None);
    if let Some((head, rest)) = text.split_once('[') {
        let sizes = rest.strip_suffix(']')?;
        let (length, extent) = sizes.split_once('|').unwrap_or((sizes, sizes));
        name = head;
        shape = Some(Shape {
            length: length.trim().into(),
            extent: extent.trim().into(),
        });
    } else if let Some((head, rest)) = text.split_once(" = ") {
        let (default, libraries) = rest.split_once(" for ")?;
        name = head;
        extension = Some(Extension {
            libraries: libraries.split(' ').map(Into::into).collect(),
            default: default.parse().ok()?,
        });
    }
    Some(Argument {
        name: name.into(),
        intent,
        kind,
        shape,
        extension,
    })
}
