//! Elements on grids: tensor-product splines, weighted splines and basins, with their symbols.

use super::*;

#[rustfmt::skip]
const OPTIONS: &[i32] = &[
    KW_SETTING_TOLERANCE, KW_SETTING_METHOD, KW_SETTING_METHOD, KW_SETTING_PRECONDITIONER, KW_SETTING_PRECONDITIONER, KW_SETTING_RESTART,
    KW_SETTING_RULE_POINTS, KW_SETTING_LEVELS, KW_SETTING_CYCLE, KW_SETTING_SMOOTHER, KW_SETTING_SMOOTHER, KW_SETTING_SWEEPS_BEFORE,
    KW_SETTING_SWEEPS_AFTER, KW_SETTING_RELAXATION, KW_SETTING_POST_STEPS, KW_SETTING_POST_METHOD, KW_SETTING_POST_PRECONDITIONER,
    KW_SETTING_POST_RELAXATION, KW_SETTING_AUXILIARY_ROUNDS, KW_SETTING_ZERO_MEAN, KW_SETTING_ORTHOGONALITY, KW_SETTING_KEEP_MODES,
];

pub fn run(s: &mut Source) {
    let setting = match s.below(16) {
        0 => return formulas(s),
        1..=8 => tensor(s),
        9 => weighted::basin(s),
        _ => weighted::web(s),
    };
    solvers::run(s, &setting);
}

fn tensor(s: &mut Source) -> Setting {
    let dimension = if s.goes_wild() {
        s.pick(&[0, 4])
    } else {
        s.pick(&[1, 2, 2, 2, 3])
    };
    let (mut domain, side) = (vec![(0.0, 1.0); dimension], extent(s));
    domain
        .iter_mut()
        .step_by(s.within(1, 2))
        .for_each(|interval| *interval = side);
    let (highest, most) =
        [(s.pick(&[4, 4, 20]), 70), (s.pick(&[3, 3, 6]), 18), (2, 5)][dimension.clamp(1, 3) - 1];
    let cells: Vec<_> = domain.iter().map(|_| s.within(1, most)).collect();
    let mut periodic: Vec<_> = domain.iter().map(|_| s.code(&[0, 0, 0, 0, 1])).collect();
    let kind = s.below(8);
    if kind < 2 && dimension > 1 && !s.one_in(4) {
        (periodic[0], periodic[1], domain[1]) = (0, 1, (0.0, [std::f64::consts::TAU, 1.0][kind]));
    }
    let mut space = Space::null();
    if s.one_in(2) {
        let [lower, upper] = corners(s, &domain);
        kw_space_box(
            dimension,
            s.int_within(1, highest),
            &cells.spoilt(s),
            &lower,
            &upper,
            &periodic,
            &mut space,
        );
    } else {
        let degrees: Vec<_> = domain.iter().map(|_| s.int_within(1, highest)).collect();
        let counts: Vec<_> = cells
            .iter()
            .map(|cells| s.count(cells + 1, cells + 1))
            .collect();
        let breaks: Vec<_> = counts
            .iter()
            .zip(&domain)
            .flat_map(|(&count, &interval)| s.sorted(count, interval))
            .collect();
        kw_space_tensor(
            dimension,
            &degrees,
            &counts,
            &breaks.spoilt(s),
            &periodic,
            &mut space,
        );
    }
    let (mut derived, mut matrix, mut equations) =
        (Space::null(), Handle::null(), &[KW_EQUATION_ELLIPTIC]);
    match kind {
        0 => kw_space_polar(&space, &mut derived),
        1 | 2 => kw_space_mapped(
            &space,
            Some(callbacks::map),
            s.context(),
            s.code(&[0, 1 - kind as i32 / 2]),
            &mut derived,
        ),
        3 => {
            kw_space_coarsened(&space, &mut derived)
                + kw_space_prolongation(&space, s.int_within(0, 2), &mut matrix)
        }
        4 | 5 if kw_space_dimension(&space) == 3 => {
            equations = &[KW_EQUATION_CURL_CURL];
            kw_space_curl(&space, &mut derived)
        }
        _ => kw_space_clone(&space, &mut derived),
    };
    use_matrix(s, &matrix);
    Setting {
        space: if derived.exists() { derived } else { space },
        domain,
        equations,
        options: OPTIONS,
    }
}

fn formulas(s: &mut Source) {
    let (count, kind, degree, order) = (
        s.count(1, 20),
        s.int_within(1, 3),
        s.int_within(1, 9),
        s.number(&[0.5, 0.01, 0.99]),
    );
    let mut matrix = Handle::null();
    match s.below(5) {
        0 => kw_symbol_evaluate(
            kind,
            degree,
            count,
            &s.values(count).spoilt(s),
            &mut s.room(count),
        ),
        1 => kw_symbol_toeplitz(kind, degree, s.size(count), &mut matrix),
        2 => {
            let d = s.count(1, 3);
            let (degrees, cells, diffusion) = (
                vec![degree; d].spoilt(s),
                vec![count; d].spoilt(s),
                s.values(d * d).spoilt(s),
            );
            kw_symbol_elliptic(
                d,
                &degrees,
                &cells,
                &diffusion,
                s.real(1.0),
                count,
                &s.values(count * d).spoilt(s),
                &mut s.room(count),
            )
        }
        3 => kw_caputo_times(
            order,
            s.real(1.0),
            count,
            s.number(&[0.0, 1.0, 3.0]),
            &mut s.room(count + 1),
        ),
        _ => kw_caputo_weights(
            order,
            count,
            &s.weights(count).spoilt(s),
            &mut s.room(count),
        ),
    };
    use_matrix(s, &matrix);
}
