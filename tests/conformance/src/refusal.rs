//! Checks that our libraries turn bad input away and say why.

use crate::process::in_child;
use crate::{Call, Fault, Flavour, Frame, Library, Outcome, Role, Value};

/// Whether `message` has `word`, such as `m` or `x(17)`, as a word of its own.
pub fn mentions(message: &str, word: &str) -> bool {
    message.match_indices(word).any(|(at, _)| {
        !message[..at].ends_with(char::is_alphanumeric)
            && !message[at + word.len()..].starts_with(char::is_alphanumeric)
    })
}

/// What is wrong, if anything, with `outcome` as a refusal: `ier` = 10 (101 to 107 in SPLPAK), nothing
/// else written, and a message that starts with the routine and mentions `culprit`.
pub fn flaw(outcome: &Outcome, culprit: &str) -> Option<String> {
    let Outcome { message, .. } = outcome;
    let ier = outcome.has("ier").then(|| outcome.code());
    let named = message.starts_with(outcome.routine) && mentions(message, culprit);
    let codes = if outcome.has("ndim") {
        101..=107
    } else {
        10..=10
    };
    let sound = ier.is_none_or(|ier| codes.contains(&ier)) && outcome.written().is_empty() && named;
    (!sound).then(|| {
        format!(
            "{} with bad {culprit}: ier {ier:?}, wrote {:?}, said {message:?}",
            outcome.routine,
            outcome.written()
        )
    })
}

/// The call with each argument in turn null, but for `ier`, without which there is no report.
pub fn with_null_pointers(call: &Call) -> Vec<(String, Call)> {
    let names = [Role::Input, Role::Output, Role::Workspace]
        .into_iter()
        .flat_map(|role| call.names(role));
    names
        .filter(|&name| name != "ier")
        .map(|name| (name.into(), call.clone().with(name, Value::Null)))
        .collect()
}

/// Runs each call, which is bad in the argument or entry named beside it, and lists all the flaws.
#[track_caller]
pub fn assert_refused(library: &Library, calls: impl IntoIterator<Item = (String, Call)>) {
    let calls: Vec<_> = calls.into_iter().collect();
    assert!(!calls.is_empty(), "no calls to refuse");
    let flaws = |run: fn(Frame) -> Result<Outcome, Fault>| -> Vec<String> {
        let judge = |(culprit, call): &(String, Call)| match run(Frame::new(library, call)) {
            Ok(outcome) => flaw(&outcome, culprit),
            Err(fault) => Some(format!("{} with bad {culprit}: {fault}", call.routine)),
        };
        calls.iter().filter_map(judge).collect()
    };
    // Forks are slow, so one child tries all the calls, and each gets its own only to find a fault.
    let together = in_child(1, || vec![flaws(|frame| frame.run()).len() as u64]);
    if together != Ok(vec![0]) {
        let alone = flaws(|frame| frame.run_in_child()).join("\n");
        panic!("{} ({together:?}):\n{alone}", library.name);
    }
}

/// Every flavour must refuse each call when the size named beside it is -1 or the lowest integer.
#[track_caller]
pub fn assert_negative_sizes_refused(sizes: &[(&'static str, Call)]) {
    for &flavour in Flavour::ALL {
        let lowest = if flavour == Flavour::I8 {
            i64::MIN
        } else {
            i32::MIN.into()
        };
        let calls = sizes.iter().flat_map(|(name, call)| {
            [-1, lowest].map(|size| (name.to_string(), call.clone().with(name, size)))
        });
        assert_refused(&flavour, calls);
    }
}

/// Every flavour must refuse each call when the length named beside it is one less.
#[track_caller]
pub fn assert_short_arrays_refused(lengths: &[(&'static str, Call)]) {
    for flavour in Flavour::ALL {
        let calls = lengths.iter().map(|(name, call)| {
            let short = call.clone().with(name, call.int(name) - 1);
            (name.to_string(), short)
        });
        assert_refused(flavour, calls);
    }
}
