//! Sequences of calls on a solver: solutions, systems, eigenvalues and steps in time.

use super::callbacks::{coefficient, monitor};
use super::*;

/// Beyond this many coefficients a solution is merely slow.
const LARGEST: usize = 1000;

struct Session<'a> {
    setting: &'a Setting,
    equation: i32,
    problem: Problem,
    solver: Handle<kw_solver>,
    field: Field,
}

pub fn run(s: &mut Source, setting: &Setting) {
    if !setting.space.exists() && !s.goes_wild()
        || kw_space_coefficient_count(&setting.space) > LARGEST
    {
        return;
    }
    let equation = s.code(setting.equations);
    let problem = problems::new(s, equation, &setting.domain);
    let mut session = Session {
        setting,
        equation,
        problem,
        solver: Handle::null(),
        field: Field::null(),
    };
    kw_solver_new(&setting.space, &mut session.solver);
    kw_solver_set(
        &session.solver,
        KW_SETTING_MAX_ITERATIONS,
        s.pick(&[40.0, 40.0, 8.0, 1.0]),
    );
    kw_solver_set(&session.solver, KW_SETTING_WORK_LIMIT, 300.0);
    for _ in 0..s.below(6) {
        session.set_option(s);
    }
    session.solve(s);
    for _ in 0..s.below(5) {
        session.follow_up(s);
    }
}

/// Values for a setting that is a count or a constant. The others are real numbers.
#[rustfmt::skip]
fn whole_values(setting: i32) -> Option<&'static [i32]> {
    Some(match setting {
        KW_SETTING_METHOD | KW_SETTING_POST_METHOD => &[1, 2, 3, 3, 4, 5, 5],
        KW_SETTING_PRECONDITIONER => &[1, 2, 3, 3, 4, 5, 6, 7, 8],
        KW_SETTING_CYCLE => &[1, 2, 100, 101],
        KW_SETTING_SMOOTHER => &[1, 2, 3, 4, 100, 101, 102, 103],
        KW_SETTING_SCHEME | KW_SETTING_RULE_POINTS | KW_SETTING_RESTART => &[1, 2, 3, 4, 5, 6],
        KW_SETTING_DG_METHOD | KW_SETTING_ORTHOGONALITY | KW_SETTING_LEVELS => &[1, 2, 3, 4],
        KW_SETTING_SWEEPS_BEFORE | KW_SETTING_SWEEPS_AFTER | KW_SETTING_POST_STEPS | KW_SETTING_POST_PRECONDITIONER
        | KW_SETTING_AUXILIARY_ROUNDS | KW_SETTING_FILL | KW_SETTING_SCHEME_DEGREE | KW_SETTING_INDICATOR => &[0, 1, 2, 3],
        KW_SETTING_ZERO_MEAN | KW_SETTING_KEEP_MODES | KW_SETTING_STRONG_DIRICHLET | KW_SETTING_UPWIND_DIFFUSION
        | KW_SETTING_LIMITER | KW_SETTING_COUPLED | KW_SETTING_CASCADING => &[1, 1, 0],
        KW_SETTING_MAX_CELLS => &[1, 6, 12],
        _ => return None,
    })
}

impl Session<'_> {
    fn set_option(&self, s: &mut Source) {
        let setting = s.pick(self.setting.options);
        if s.goes_wild() {
            // Without its limits a solver may take as long as it likes.
            kw_solver_set(&self.solver, s.pick(&[0, -1, 13, 999, i32::MIN]), 1.0);
            kw_solver_reset(
                &self.solver,
                s.pick(&[0, -1, KW_SETTING_METHOD, KW_SETTING_SMOOTHER]),
            );
        }
        if setting == KW_SETTING_TARGET_ESTIMATE {
            kw_solver_set(&self.solver, KW_SETTING_MAX_CELLS, 10.0);
        }
        // To ask for a thousand million sweeps is to ask for a long wait.
        let is_effort = [
            KW_SETTING_SWEEPS_BEFORE,
            KW_SETTING_SWEEPS_AFTER,
            KW_SETTING_POST_STEPS,
            KW_SETTING_AUXILIARY_ROUNDS,
            KW_SETTING_MAX_CELLS,
        ];
        let value = match whole_values(setting) {
            Some(_) if s.goes_wild() && !is_effort.contains(&setting) => {
                s.pick(&[-1.0, 0.0, 0.5, f64::NAN, 1e6, 2e9, 1e18, 1e300])
            }
            Some(values) => s.pick(values).into(),
            None => s.number(&[1e-6, 0.01, 0.5, 1.0, 1.5, 30.0, 0.0]),
        };
        kw_solver_set(&self.solver, setting, value);
    }

    fn solve(&mut self, s: &mut Source) {
        let is_stepped = [
            KW_EQUATION_TWO_PHASE,
            KW_EQUATION_MISCIBLE,
            KW_EQUATION_FRACTIONAL_BIHARMONIC,
        ]
        .contains(&self.equation);
        let may_step = self.setting.options.contains(&KW_SETTING_SCHEME)
            && [KW_EQUATION_ELLIPTIC, KW_EQUATION_TRANSPORT].contains(&self.equation);
        let has_modes = [KW_EQUATION_BASIN, KW_EQUATION_BUCKLING].contains(&self.equation);
        if is_stepped || may_step && s.one_in(2) || s.goes_wild() {
            self.step(s);
        } else if has_modes != s.one_in(5) {
            self.find_modes(s);
        } else {
            kw_solver_solve(&self.solver, &self.problem, &mut self.field);
        }
    }

    fn step(&mut self, s: &mut Source) {
        if s.one_in(6) {
            let stages = s.count(1, 3);
            let [a, b, c] = [stages * stages, stages, stages].map(|count| {
                (0..count)
                    .map(|_| s.number(&[0.0, 0.5, 1.0]))
                    .collect::<Vec<_>>()
            });
            kw_solver_set_tableau(&self.solver, stages, &a, &b, &c);
        }
        let mut stepper = Handle::null();
        kw_stepper_new(&self.solver, &self.problem, s.real(0.0), &mut stepper);
        for _ in 0..s.within(1, 3) {
            let step = s.number(&[0.01, 0.01, 1e-4, 1.0]);
            kw_stepper_advance(&stepper, &self.solver, step);
        }
        kw_stepper_time(&stepper);
        kw_stepper_negative_laplacian(&stepper, &mut self.field);
        kw_stepper_field(&stepper, &mut self.field);
    }

    fn find_modes(&mut self, s: &mut Source) {
        let (mut modes, mut copy) = (Handle::null(), Handle::null());
        if s.one_in(3) && kw_space_coefficient_count(&self.setting.space) < 150 {
            kw_modes_within(
                &self.solver,
                &self.problem,
                s.number(&[0.0, -1.0, 30.0]),
                s.number(&[100.0, 30.0, 1e4]),
                &mut modes,
            );
        } else {
            kw_modes_lowest(&self.solver, &self.problem, s.size_within(1, 8), &mut modes);
        }
        kw_modes_clone(&modes, &mut copy);
        let room = s.capacity(kw_modes_count(&copy));
        kw_modes_values(&copy, &mut s.room(room), room);
        kw_modes_bounds(&copy, &mut s.room(room), room);
        kw_modes_multiplicities(&copy, s.real(1e-6), &mut s.room(room), room);
        kw_modes_field(&copy, s.size_within(0, room), &mut self.field);
    }

    fn follow_up(&mut self, s: &mut Source) {
        let Self {
            solver,
            problem,
            field,
            ..
        } = self;
        let (room, mut result) = (s.capacity(2000), Field::null());
        let figure = s.code(&[1, 2, 3, 100, 200, 201, 202, 300, 301, 302]);
        match s.below(22) {
            0 => {
                problems::change(s, problem, self.equation, &self.setting.domain);
                return self.solve(s);
            }
            1 => {
                self.set_option(s);
                return self.solve(s);
            }
            2 => {
                kw_solver_set_guess(solver, field);
                kw_solver_set_monitor(solver, Some(monitor), s.context());
                return self.solve(s);
            }
            3 => {
                let term = s.code(&[
                    KW_TERM_SOURCE,
                    KW_TERM_DIFFUSION,
                    KW_TERM_ADVECTION,
                    KW_TERM_INITIAL,
                    KW_TERM_STRESS,
                ]);
                kw_problem_set_field(problem, term, field, fields::quantity(s));
                return self.solve(s);
            }
            4 => {
                let (mut other_solver, mut other_problem) = (Handle::null(), Problem::null());
                kw_solver_clone(solver, &mut other_solver);
                kw_problem_clone(problem, &mut other_problem);
                (*solver, *problem) = (other_solver, other_problem);
                0
            }
            5..=7 => return self.use_system(s),
            8 => {
                kw_solver_report(solver, figure, &mut s.room(1));
                kw_solver_report_series(solver, figure, &mut s.room(room), room, &mut [0]);
                kw_solver_residuals(solver, &mut s.room(room), room, &mut [0]);
                kw_solver_last_iterate(solver, &mut result)
            }
            9 => kw_solver_face_fluxes(solver, problem, field, &mut s.room(room), room, &mut [0]),
            10 => kw_solver_indicators(
                solver,
                problem,
                field,
                s.code(&[1, 2]),
                &mut s.room(room),
                room,
                &mut [0],
            ),
            11 => kw_solver_energy_distance(
                solver,
                problem,
                field,
                s.pick(&[Some(coefficient), None]),
                s.context(),
                &mut s.room(1),
            ),
            12 => kw_solver_limit(
                solver,
                s.pick(&[problem, &Problem::null()]),
                field,
                s.real(0.0),
                &mut result,
            ),
            _ => return fields::use_field(s, self.setting, field),
        };
        if result.exists() {
            *field = result;
        }
    }

    fn use_system(&mut self, s: &mut Source) {
        let Self {
            solver,
            problem,
            field,
            ..
        } = self;
        let (mut count, mut matrix) = ([0], Handle::null());
        kw_solver_unknown_count(solver, problem, &mut count);
        let count = s.capacity(count[0]);
        match s.below(6) {
            0 => kw_solver_matrix(solver, problem, s.int_within(1, 4), &mut matrix),
            1 => kw_solver_web_matrix(solver, problem, s.int_within(1, 3), &mut matrix),
            2 => kw_solver_load(solver, problem, &mut s.room(count), count),
            3 => kw_solver_unknowns(solver, problem, field, &mut s.room(count), count),
            4 => kw_solver_field(solver, problem, count, &s.values(count).spoilt(s), field),
            _ => kw_solver_solve_load(solver, problem, count, &s.values(count).spoilt(s), field),
        };
        use_matrix(s, &matrix);
    }
}
