//! A call laid out in memory for one library, with guard zones round every argument.

use std::ffi::{c_int, c_void};
use std::ops::Range;

use crate::call::Argument;
use crate::{Call, Fault, Library, Outcome, Role, Value, Width, process};

/// Bytes on each side of an argument. An odd number of words, so no kernel can count on alignment.
const GUARD_LEN: usize = 17 * 8;
/// A NaN at either width, so that reading a guard shows too.
const GUARD: u8 = 0xFF;
/// The memory starts with the result, the exception flag and the message, to return from a child.
const RESULT: Range<usize> = 0..8;
const TRAPPED: usize = 8;
const MESSAGE: Range<usize> = 16..512;

/// Invalid, division by zero and overflow in `<fenv.h>`.
const TRAPS: c_int = if cfg!(target_arch = "x86_64") {
    1 | 4 | 8
} else {
    1 | 2 | 4
};

unsafe extern "C" {
    safe fn feclearexcept(flags: c_int) -> c_int;
    safe fn fetestexcept(flags: c_int) -> c_int;
}

type Pointer = *mut c_void;

/// A call that is ready to be made, any number of times.
pub struct Frame<'a> {
    library: &'a Library,
    call: &'a Call,
    entry: Pointer,
    memory: Vec<u64>,
    /// The bytes of each of the call's arguments.
    places: Vec<Range<usize>>,
    /// The arguments that this library takes, and their addresses.
    passed: Vec<usize>,
    pointers: Vec<Pointer>,
}

impl<'a> Frame<'a> {
    pub fn new(library: &'a Library, call: &'a Call) -> Self {
        let entry = library.symbol(&format!("{}_", call.routine));
        let entry = entry.unwrap_or_else(|| panic!("{} lacks {}", library.name, call.routine));
        let mut bytes = vec![0; MESSAGE.end];
        let mut places = Vec::new();
        for argument in &call.arguments {
            bytes.resize(bytes.len() + GUARD_LEN, GUARD);
            let slack = slack_bytes(argument, library);
            bytes.resize(bytes.len() + slack, 0);
            let start = bytes.len();
            encode(&argument.value, library, &mut bytes);
            places.push(start..bytes.len());
            bytes.resize(bytes.len() + slack, 0);
            bytes.resize(bytes.len().next_multiple_of(8) + GUARD_LEN, GUARD);
        }
        let mut memory = vec![0; bytes.len() / 8];
        bytemuck::cast_slice_mut(&mut memory).copy_from_slice(&bytes);
        let taken = |&i: &usize| {
            call.arguments[i]
                .extra
                .is_none_or(|e| library.dialect.extras.contains(&e))
        };
        let passed: Vec<usize> = (0..places.len()).filter(taken).collect();
        let pointers = Vec::with_capacity(passed.len());
        Frame {
            library,
            call,
            entry,
            memory,
            places,
            passed,
            pointers,
        }
    }

    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.memory)
    }

    fn point_at_arguments(&mut self) {
        let base = self.memory.as_mut_ptr().cast::<u8>();
        let at = |index: usize| base.wrapping_add(self.places[index].start).cast();
        self.pointers.clear();
        self.pointers.extend(
            self.passed
                .iter()
                .map(|&i| match self.call.arguments[i].value {
                    Value::Ints(_) | Value::Reals(_) => at(i),
                    Value::SameAs(other) => at(self.call.position(other)),
                    Value::Callback { single, .. } if self.library.dialect.real == Width::Four => {
                        single as Pointer
                    }
                    Value::Callback { double, .. } => double as Pointer,
                    Value::Null => std::ptr::null_mut(),
                }),
        );
    }

    /// Makes the call `times` times, with nothing in between. Allocates nothing.
    pub fn repeat(&mut self, times: usize) {
        self.invoke(times, |_| ());
    }

    /// Makes the call `points` times, moving on in each of the real `arrays` by an equal share of it.
    pub fn for_each_point(&mut self, points: usize, arrays: &[&str]) {
        let step = |name: &&str| {
            let slot = self.passed.binary_search(&self.call.position(name));
            let bytes = self.call.reals(name).len() / points * self.library.dialect.real as usize;
            (slot.expect("an argument that this library takes"), bytes)
        };
        let steps: Vec<_> = arrays.iter().map(step).collect();
        self.invoke(points, |pointers| {
            for &(slot, bytes) in &steps {
                pointers[slot] = pointers[slot].wrapping_byte_add(bytes);
            }
        });
    }

    fn invoke(&mut self, times: usize, advance: impl Fn(&mut [Pointer])) {
        self.point_at_arguments();
        let (entry, pointers) = (self.entry, &mut self.pointers[..]);
        // SAFETY: a `Call` describes its routine's arguments and result. Whether the routine keeps to
        // them is what is being tested.
        let result = unsafe {
            match (self.call.returns_real, self.library.dialect.real) {
                (false, _) => {
                    enter::<()>(entry, pointers, times, advance);
                    0.0
                }
                (true, Width::Four) => enter::<f32>(entry, pointers, times, advance).into(),
                (true, Width::Eight) => enter::<f64>(entry, pointers, times, advance),
            }
        };
        self.memory[RESULT.start] = result.to_bits();
    }

    fn call_and_record(&mut self) {
        feclearexcept(TRAPS);
        self.repeat(1);
        let trapped = fetestexcept(TRAPS) != 0;
        let message = self.library.last_error();
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.memory);
        bytes[TRAPPED] = trapped.into();
        bytes[MESSAGE]
            .iter_mut()
            .zip(message.bytes())
            .for_each(|(to, from)| *to = from);
    }

    /// Makes the call once, in this process.
    pub fn run(mut self) -> Result<Outcome, Fault> {
        self.call_and_record();
        self.finish()
    }

    /// Makes the call once, in a child process with a time limit.
    pub fn run_in_child(mut self) -> Result<Outcome, Fault> {
        self.memory = process::in_child(self.memory.len(), || {
            self.call_and_record();
            std::mem::take(&mut self.memory)
        })?;
        self.finish()
    }

    /// Checks the guards and inputs, and reads the arguments back.
    pub fn finish(self) -> Result<Outcome, Fault> {
        let bytes = self.bytes();
        let mut after = self.call.clone();
        let mut changed = Vec::new();
        let mut before = Vec::new();
        for (argument, place) in after.arguments.iter_mut().zip(&self.places) {
            let slack = slack_bytes(argument, self.library);
            let guards = [
                &bytes[place.start - slack - GUARD_LEN..][..GUARD_LEN],
                &bytes[place.end + slack..][..GUARD_LEN],
            ];
            if guards
                .iter()
                .any(|guard| guard.iter().any(|&byte| byte != GUARD))
            {
                return Err(Fault::WroteOutside(argument.name));
            }
            before.clear();
            encode(&argument.value, self.library, &mut before);
            if before != bytes[place.clone()] {
                if argument.role == Role::Input {
                    return Err(Fault::ChangedInput(argument.name));
                }
                changed.push(argument.name);
            }
            decode(&bytes[place.clone()], self.library, &mut argument.value);
        }
        Ok(Outcome {
            after,
            changed,
            result: f64::from_bits(self.memory[RESULT.start]),
            message: String::from_utf8_lossy(&bytes[MESSAGE])
                .trim_end_matches('\0')
                .into(),
            would_trap: bytes[TRAPPED] != 0,
        })
    }
}

fn slack_bytes(argument: &Argument, library: &Library) -> usize {
    if argument.slack == 0 || library.is_ours() {
        0
    } else {
        8 * argument.slack
    }
}

fn encode(value: &Value, library: &Library, bytes: &mut Vec<u8>) {
    let narrow = |&v: &i64| i32::try_from(v).expect("an integer that fits 32 bits");
    match (value, library.dialect.int, library.dialect.real) {
        (Value::Ints(v), Width::Eight, _) => bytes.extend(bytemuck::cast_slice(v)),
        (Value::Ints(v), Width::Four, _) => {
            bytes.extend(v.iter().flat_map(|v| narrow(v).to_ne_bytes()))
        }
        (Value::Reals(v), _, Width::Eight) => bytes.extend(bytemuck::cast_slice(v)),
        (Value::Reals(v), _, Width::Four) => {
            bytes.extend(v.iter().flat_map(|&v| (v as f32).to_ne_bytes()))
        }
        _ => (),
    }
}

fn decode(bytes: &[u8], library: &Library, value: &mut Value) {
    fn widen<Narrow: bytemuck::Pod + Into<Wide>, Wide>(bytes: &[u8]) -> Vec<Wide> {
        bytemuck::cast_slice::<u8, Narrow>(bytes)
            .iter()
            .map(|&v| v.into())
            .collect()
    }
    match (value, library.dialect.int, library.dialect.real) {
        (Value::Ints(v), Width::Eight, _) => *v = widen::<i64, _>(bytes),
        (Value::Ints(v), Width::Four, _) => *v = widen::<i32, _>(bytes),
        (Value::Reals(v), _, Width::Eight) => *v = widen::<f64, _>(bytes),
        (Value::Reals(v), _, Width::Four) => *v = widen::<f32, _>(bytes),
        _ => (),
    }
}

/// Calls `entry` through a pointer of its exact arity, as a compiled caller would.
///
/// # Safety
/// `entry` takes `pointers.len()` pointers, valid after each `advance` but the last, and returns `R`.
unsafe fn enter<R: Default>(
    entry: Pointer,
    pointers: &mut [Pointer],
    times: usize,
    advance: impl Fn(&mut [Pointer]),
) -> R {
    macro_rules! pointer {
        ($index:literal) => {
            Pointer
        };
    }
    macro_rules! by_arity {
        ([$($taken:literal)*]) => { panic!("too many arguments") };
        ([$($taken:literal)*] $next:literal $($rest:literal)*) => {
            if pointers.len() == $next {
                // SAFETY: the contract above.
                let routine = unsafe { std::mem::transmute::<Pointer, extern "C" fn($(pointer!($taken)),*) -> R>(entry) };
                let mut result = R::default();
                for _ in 0..times {
                    result = routine($(pointers[$taken]),*);
                    advance(pointers);
                }
                result
            } else {
                by_arity!([$($taken)* $next] $($rest)*)
            }
        };
    }
    by_arity!([] 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36)
}
