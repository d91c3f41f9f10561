//! The tables: what was timed, the ratio, and whether it meets its target.

use std::process::ExitCode;

use knotwork_conformance::{Call, Library, Outcome, Rng, distance, largest};

use crate::timing::{Work, in_turn};

/// Ten times the data may cost this many times the time.
const GROWTH_LIMIT: f64 = 12.0;
/// Leaves room for a bisection of the knots; work on every coefficient would cost a hundred times as much.
const FLATNESS_LIMIT: f64 = 2.0;
const THREAD_GAIN: f64 = 1.6;

/// Gives the relative difference between our outcome and the original's.
pub type Difference = fn(&Outcome, &Outcome) -> f64;
/// Above this, the two sides did not do the same work.
const AGREEMENT: f64 = 1e-6;
/// Parts of one interval can tie for the next knot, and rounding decides, in the original too. Our fit then has to be one
/// that the original makes in so many tries with the last bits of the weights changed.
const TIE_TRIES: usize = 100;

#[derive(Default)]
pub struct Report {
    filter: String,
    table: String,
    headed: bool,
    rows: usize,
    missed: usize,
    wrong: usize,
}

impl Report {
    pub fn new(filter: String) -> Report {
        Report {
            filter,
            ..Report::default()
        }
    }

    /// Starts a table, which holds rows of one kind.
    pub fn table(&mut self, title: &str) {
        (self.table, self.headed) = (title.into(), false);
    }

    /// Whether to run this row. The table's heading comes with its first.
    fn admits(&mut self, title: &str, columns: &str) -> bool {
        let wanted = title.contains(&self.filter) || self.table.contains(&self.filter);
        if wanted && !std::mem::replace(&mut self.headed, true) {
            println!(
                "\n### {}\n\n| Work | {columns} | Met |\n|---|--:|--:|--:|--:|---|",
                self.table
            );
        }
        wanted
    }

    fn row(
        &mut self,
        title: &str,
        seconds: [f64; 2],
        target: f64,
        met: bool,
        error: Option<String>,
    ) {
        self.rows += 1;
        self.missed += usize::from(!met);
        self.wrong += usize::from(error.is_some());
        let verdict = error.unwrap_or_else(|| if met { "yes" } else { "**no**" }.into());
        let [first, second] = seconds.map(duration);
        println!(
            "| {title} | {first} | {second} | {:.1} | {target} | {verdict} |",
            seconds[1] / seconds[0]
        );
    }

    /// Ours, then the original, which is to take at least `target` times as long.
    pub fn race(
        &mut self,
        title: &str,
        target: f64,
        difference: Difference,
        works: impl FnOnce() -> [Work; 2],
    ) {
        if self.admits(title, "Ours | Original | Times as fast | At least") {
            let (works, mut rng) = (works(), Rng::new(0));
            let [ours, theirs] = in_turn(&works);
            let gap = difference(&ours.outcome, &theirs.outcome);
            let agrees = gap <= AGREEMENT
                || std::iter::from_fn(|| works[1].nudged_search(&mut rng))
                    .take(TIE_TRIES)
                    .any(|other| difference(&ours.outcome, &other) <= AGREEMENT);
            let error = (!agrees).then(|| format!("**results differ by {gap:.0e}**"));
            let met = theirs.seconds >= target * ours.seconds;
            self.row(
                title,
                [ours.seconds, theirs.seconds],
                target,
                met,
                error.or(refusal(&ours.outcome)),
            );
        }
    }

    /// Our time for `work` of the given size and of ten times that.
    pub fn growth(&mut self, title: &str, size: usize, work: impl Fn(usize) -> Work) {
        let columns = "Time | With ten times the points | Ratio | At most";
        self.at_most(title, columns, GROWTH_LIMIT, || {
            [work(size), work(10 * size)]
        });
    }

    /// Our time for one point of a spline with the given number of coefficients an axis, and ten times that.
    pub fn flatness(&mut self, title: &str, size: usize, work: impl Fn(usize) -> Work) {
        let columns = "Time | With ten times the coefficients an axis | Ratio | At most";
        self.at_most(title, columns, FLATNESS_LIMIT, || {
            [work(size), work(10 * size)]
        });
    }

    fn at_most(
        &mut self,
        title: &str,
        columns: &str,
        limit: f64,
        works: impl FnOnce() -> [Work; 2],
    ) {
        if self.admits(title, columns) {
            let [small, large] = in_turn(&works());
            let met = large.seconds <= limit * small.seconds;
            let error = refusal(&small.outcome).or(refusal(&large.outcome));
            self.row(title, [small.seconds, large.seconds], limit, met, error);
        }
    }

    /// Our time with two threads and with one, which have to give the same bits.
    pub fn threads(&mut self, title: &str, library: &'static Library, call: impl FnOnce() -> Call) {
        if self.admits(title, "Two threads | One thread | Times as fast | At least") {
            let call = call();
            let [two, one] =
                in_turn(&[2, 1].map(|count| Work::new(library, call.clone()).with_threads(count)));
            let error =
                (!two.outcome.is_identical(&one.outcome)).then(|| "**results differ**".into());
            let met = one.seconds >= THREAD_GAIN * two.seconds;
            self.row(
                title,
                [two.seconds, one.seconds],
                THREAD_GAIN,
                met,
                error.or(refusal(&one.outcome)),
            );
        }
    }

    pub fn finish(self) -> ExitCode {
        println!(
            "\n{} of {} targets met; {} wrong results.",
            self.rows - self.missed,
            self.rows,
            self.wrong
        );
        if self.wrong == 0 {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        }
    }
}

/// The largest relative difference in any output of an evaluator.
pub fn output_difference(ours: &Outcome, theirs: &Outcome) -> f64 {
    largest(
        ours.results()
            .iter()
            .zip(theirs.results())
            .map(|(ours, theirs)| distance(ours, &theirs, 1.0)),
    )
}

fn refusal(outcome: &Outcome) -> Option<String> {
    (outcome.has("ier") && outcome.code() > 0).then(|| format!("**ier = {}**", outcome.code()))
}

fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units
        .into_iter()
        .find(|(size, _)| seconds >= *size)
        .unwrap_or((1e-9, "ns"));
    let value = seconds / size;
    format!(
        "{value:.*} {unit}",
        usize::from(value < 100.0) + usize::from(value < 10.0)
    )
}
