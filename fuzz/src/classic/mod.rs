//! Calls any routine of `compat/table`, through any of its libraries, with variables that it finds by name.
//!
//! A family's target sets plausible variables. [`Variables::call`] sizes the workspaces, spoils some arguments, gives
//! each array the length that the result claims, and keeps the outputs for the next call.

pub mod curves;
pub mod surfaces;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::num::Saturating;

use crate::api::raw;
use crate::calls::Call;
use crate::fence::{self, Mapping};
use crate::source::Source;
use crate::watch;

/// A longer array is mapped, not filled, so only the room for results can be longer.
const LONGEST_FILLED: i64 = 200_000;
const LONGEST_MAPPED: i64 = 1 << 32;

#[derive(PartialEq)]
enum Kind {
    Int,
    Real,
    Logical,
    Radius,
    Status,
}

#[derive(PartialEq)]
enum Intent {
    In,
    Out,
    InOut,
    Scratch,
}

struct Parameter {
    name: &'static str,
    kind: Kind,
    intent: Intent,
    length: Option<fn(&Variables) -> i64>,
}

/// A classic call, or the function behind one library's bare symbol.
struct Entry {
    name: &'static str,
    single: bool,
    wide: bool,
    /// Takes the address of every argument, and picks those that its library has.
    call: unsafe fn(&[*mut u8]),
}

type Query = (&'static str, fn(&Variables) -> i32);

struct Routine {
    name: &'static str,
    parameters: &'static [Parameter],
    queries: &'static [Query],
    entries: &'static [Entry],
}

#[allow(
    unused_variables,
    unused_parens,
    clippy::double_parens,
    clippy::unnecessary_cast
)]
mod table {
    use super::*;
    include!(concat!(env!("OUT_DIR"), "/routines.rs"));

    pub(super) fn routine(name: &str) -> &'static Routine {
        ROUTINES
            .iter()
            .find(|routine| routine.name == name)
            .expect("a routine of the table")
    }
}

thread_local! {
    /// The boundary for `polar` is `a + b cos(v)`, and `c` where `v` is above 1.
    static BOUNDARY: Cell<(f64, f64, Option<f64>)> = const { Cell::new((1.0, 0.0, None)) };
}

extern "C" fn radius(angle: &f64) -> f64 {
    let (a, b, c) = BOUNDARY.get();
    c.filter(|_| *angle > 1.0).unwrap_or(a + b * angle.cos())
}

extern "C" fn single_radius(angle: &f32) -> f32 {
    radius(&f64::from(*angle)) as f32
}

/// A scalar is an array of one value, and what has not been set is zero.
pub struct Variables {
    integers: BTreeMap<&'static str, Vec<i64>>,
    reals: BTreeMap<&'static str, Vec<f64>>,
    library: usize,
}

impl Variables {
    fn new(source: &mut Source) -> Self {
        Self {
            integers: BTreeMap::new(),
            reals: BTreeMap::new(),
            library: source.below(6),
        }
    }

    fn integers(&self, name: &str) -> &[i64] {
        self.integers.get(name).map_or(&[], Vec::as_slice)
    }

    fn reals(&self, name: &str) -> &[f64] {
        self.reals.get(name).map_or(&[], Vec::as_slice)
    }

    /// A scalar, or an entry such as `iopt2`.
    fn int(&self, name: &str) -> i64 {
        let (array, place) = name.split_at(name.len() - 1);
        let entry = || self.integers(array).get(place.parse::<usize>().ok()? - 1);
        *self.integers(name).first().or_else(entry).unwrap_or(&0)
    }

    /// A scalar that a target goes on to compute with, whatever a call has done to it.
    fn count(&self, name: &str) -> usize {
        self.int(name).clamp(0, 300) as usize
    }

    fn product(&self, name: &str) -> Saturating<i64> {
        let factor = |axis| Saturating(*self.integers(name).get(axis).unwrap_or(&0).max(&0));
        (0..self.count("ndim"))
            .map(factor)
            .fold(Saturating(1), |product, factor| product * factor)
    }

    fn set_counts(&mut self, counts: &[(&'static str, usize)]) {
        for &(name, count) in counts {
            self.set_integers(name, &[count as i64]);
        }
    }

    fn set_integers(&mut self, name: &'static str, values: &[i64]) {
        self.integers.insert(name, values.to_vec());
    }

    fn set(&mut self, name: &'static str, values: impl Into<Vec<f64>>) {
        self.reals.insert(name, values.into());
    }

    fn size_workspaces(&mut self, routine: &Routine, slack: i64) {
        for &(name, query) in routine.queries {
            let size = query(self);
            if name != "nest" {
                self.set_integers(name, &[i64::from(size) + slack]);
            }
        }
    }

    fn spoil(&mut self, source: &mut Source, routine: &Routine) {
        let parameter = &routine.parameters[source.below(routine.parameters.len())];
        // The state that a restart reads lies at the start of a workspace.
        let reach = source.pick(&[4, 40, usize::MAX]);
        if parameter.kind == Kind::Real {
            let values = self.reals.entry(parameter.name).or_insert(vec![0.0]);
            let reach = reach.min(values.len());
            source.spoil(&mut values[..reach]);
        } else {
            let values = self.integers.entry(parameter.name).or_insert(vec![0]);
            let place = source.below(reach.min(values.len()));
            if let Some(value) = values.get_mut(place) {
                *value = source.wild_integer(*value);
            }
        }
    }

    pub fn call(&mut self, source: &mut Source, name: &str) {
        let routine = table::routine(name);
        let entry = &routine.entries[self.library % routine.entries.len()];
        self.size_workspaces(routine, source.pick(&[0, 0, 0, 7]));
        for _ in 0..8 {
            if source.goes_wild() {
                self.spoil(source, routine);
                if source.one_in(2) {
                    self.size_workspaces(routine, 0);
                }
            }
        }
        if !entry.wide {
            let scalars = routine
                .parameters
                .iter()
                .filter(|p| p.kind == Kind::Int && p.intent != Intent::Scratch);
            for parameter in scalars {
                let values = self.integers.get_mut(parameter.name).into_iter().flatten();
                values.for_each(|value| *value = (*value as i32).into());
            }
        }
        self.invoke(routine, entry);
    }

    /// Makes the call, unless it claims arrays that cannot be had.
    fn invoke(&mut self, routine: &Routine, entry: &Entry) -> Option<()> {
        let parameters = routine.parameters;
        let lengths: Vec<_> = parameters
            .iter()
            .map(|p| p.length.map_or(1, |length| length(self).max(0)))
            .collect();
        if *watch::TRACE {
            self.show(parameters);
        }
        let mut call = Call::begin(entry.name, &[]);
        let (mut addresses, mut mappings) = (Vec::new(), Vec::new());
        for (parameter, &length) in parameters.iter().zip(&lengths) {
            addresses.push(match length {
                ..=LONGEST_FILLED => self.lend(parameter, length as usize, entry),
                ..=LONGEST_MAPPED if parameter.intent != Intent::In => {
                    mappings.push(Mapping::new(8 * length as usize)?);
                    mappings.last()?.start
                }
                _ => return None,
            });
        }
        // SAFETY: each argument has the type and the length that the table gives it.
        unsafe { (entry.call)(&addresses) };
        for ((parameter, &length), &address) in parameters.iter().zip(&lengths).zip(&addresses) {
            if matches!(parameter.intent, Intent::Out | Intent::InOut) {
                let kept = if length > LONGEST_FILLED {
                    1000
                } else {
                    length
                };
                // SAFETY: as above.
                unsafe { self.keep(parameter, address, kept as usize, entry) };
            }
        }
        let status = parameters
            .iter()
            .find(|parameter| parameter.kind == Kind::Status);
        call.returned(status.map_or(0, |status| self.int(status.name) as i32));
        Some(())
    }

    fn show(&self, parameters: &[Parameter]) {
        for Parameter { name, kind, .. } in parameters
            .iter()
            .filter(|p| matches!(p.intent, Intent::In | Intent::InOut))
        {
            match kind {
                Kind::Real => eprintln!("  {name}={:?}", self.reals(name)),
                Kind::Radius => eprintln!("  {name}={:?}", BOUNDARY.get()),
                _ => eprintln!("  {name}={:?}", self.integers(name)),
            }
        }
    }

    fn lend(&self, parameter: &Parameter, length: usize, entry: &Entry) -> *mut u8 {
        fn padded<S: Copy, T: Copy + Default>(
            values: &[S],
            length: usize,
            convert: fn(S) -> T,
        ) -> *mut u8 {
            let mut array = vec![T::default(); length];
            array
                .iter_mut()
                .zip(values)
                .for_each(|(to, &from)| *to = convert(from));
            fence::lend(&array).cast()
        }
        let name = parameter.name;
        match parameter.kind {
            Kind::Radius if entry.single => single_radius as *mut u8,
            Kind::Radius => radius as *mut u8,
            Kind::Real if entry.single => padded(self.reals(name), length, |value| value as f32),
            Kind::Real => padded(self.reals(name), length, |value| value),
            _ if entry.wide => padded(self.integers(name), length, |value| value),
            _ => padded(self.integers(name), length, |value| value as i32),
        }
    }

    /// # Safety
    /// `address` has `length` values of the parameter's type in this entry.
    unsafe fn keep(
        &mut self,
        parameter: &Parameter,
        address: *mut u8,
        length: usize,
        entry: &Entry,
    ) {
        unsafe fn widened<S: Copy + Into<T>, T>(address: *mut u8, length: usize) -> Vec<T> {
            // SAFETY: the contract above.
            let values = unsafe { std::slice::from_raw_parts(address.cast::<S>(), length) };
            values.iter().map(|&value| value.into()).collect()
        }
        let name = parameter.name;
        // SAFETY: the contract above.
        unsafe {
            match parameter.kind {
                Kind::Real if entry.single => self.set(name, widened::<f32, f64>(address, length)),
                Kind::Real => self.set(name, widened::<f64, f64>(address, length)),
                _ if entry.wide => self.set_integers(name, &widened::<i64, _>(address, length)),
                _ => self.set_integers(name, &widened::<i32, _>(address, length)),
            }
        }
    }

    /// Fits, then as a rule goes on from the result with other targets or on its knots.
    fn fit_and_refit(&mut self, source: &mut Source, name: &str, data: &str) {
        for _ in 0..source.within(1, 3) {
            let target = source.target(self.reals(data));
            self.set("s", [target]);
            self.call(source, name);
            if let Some([mode, ..]) = self.integers.get_mut("iopt").map(Vec::as_mut_slice) {
                *mode = source.pick(&[1, 1, 1, -1]);
            }
        }
    }
}
