//! Times two pieces of work in turn, so that both meet the same state of the machine.

use std::time::{Duration, Instant};

use knotwork_conformance::{Call, Frame, Library, Outcome, Rng};

/// Short calls are repeated until a sample takes this long.
const SAMPLE: Duration = Duration::from_millis(1);
/// Samples are taken for this long, and at least `FEWEST_SAMPLES` times.
const BUDGET: Duration = Duration::from_millis(250);
const FEWEST_SAMPLES: usize = 3;
/// After each of the other side's turns, a side is sampled again for up to this long, with warm caches.
const TURN: Duration = Duration::from_millis(20);

/// A call, and the library that is to make it.
pub struct Work {
    library: &'static Library,
    call: Call,
    pointwise: Option<(usize, &'static [&'static str])>,
    threads: Option<i32>,
}

impl Work {
    pub fn new(library: &'static Library, call: Call) -> Work {
        Work {
            library,
            call,
            pointwise: None,
            threads: None,
        }
    }

    /// Makes one call for each of the `points` that the `arrays` hold. The time is that of one.
    pub fn pointwise(self, points: usize, arrays: &'static [&'static str]) -> Work {
        Work {
            pointwise: Some((points, arrays)),
            ..self
        }
    }

    pub fn with_threads(self, threads: i32) -> Work {
        Work {
            threads: Some(threads),
            ..self
        }
    }

    /// The outcome when the last bits of the weights are changed, if this is a search for knots with weights.
    pub fn nudged_search(&self, rng: &mut Rng) -> Option<Outcome> {
        let Work { library, call, .. } = self;
        let is_search = call.has("w") && call.has("s") && call.real("s") > 0.0;
        is_search.then(|| library.run(&call.nudged(&["w"], rng)))
    }

    /// Seconds for `times` repeats.
    fn sample(&self, frame: &mut Frame, times: usize) -> f64 {
        let start = Instant::now();
        match self.pointwise {
            None => frame.repeat(times),
            Some((points, arrays)) => (0..times).for_each(|_| frame.for_each_point(points, arrays)),
        }
        start.elapsed().as_secs_f64()
    }
}

pub struct Timing {
    /// The least time of one call.
    pub seconds: f64,
    pub outcome: Outcome,
}

struct Runner<'a> {
    work: &'a Work,
    frame: Frame<'a>,
    repeats: usize,
    least: f64,
}

impl<'a> Runner<'a> {
    fn new(work: &'a Work) -> Self {
        Runner {
            work,
            frame: Frame::new(work.library, &work.call),
            repeats: 1,
            least: f64::INFINITY,
        }
    }

    fn take_turn(&mut self) {
        let Work {
            library, threads, ..
        } = self.work;
        threads.inspect(|&count| library.set_threads(count));
        let start = Instant::now();
        while start.elapsed() < TURN {
            let seconds = self.work.sample(&mut self.frame, self.repeats);
            self.least = self.least.min(seconds / self.repeats as f64);
            if seconds < SAMPLE.as_secs_f64() {
                self.repeats *= 2;
            }
        }
        threads.inspect(|_| library.set_threads(1));
    }

    fn finish(self) -> Timing {
        let Work {
            library,
            call,
            pointwise,
            ..
        } = self.work;
        let calls = pointwise.map_or(1, |(points, _)| points);
        let outcome = self
            .frame
            .finish()
            .unwrap_or_else(|fault| panic!("{} {fault} in {call:?}", library.name));
        Timing {
            seconds: self.least / calls as f64,
            outcome,
        }
    }
}

pub fn in_turn(works: &[Work; 2]) -> [Timing; 2] {
    let mut runners = works.each_ref().map(Runner::new);
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < FEWEST_SAMPLES || start.elapsed() < BUDGET {
        runners.iter_mut().for_each(Runner::take_turn);
        rounds += 1;
    }
    runners.map(Runner::finish)
}
