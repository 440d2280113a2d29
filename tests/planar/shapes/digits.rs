//! What `s` holds of its digits, and the warning where it holds fewer.

use super::*;

/// Half a wave of stripline, coupled to two lines across a `gap` in mm.
fn resonator(gap: f64) -> Problem {
    let half = || (dielectric(2.2, 0.0), 0.5 * MM);
    let sheets =
        [[-3.0, -gap], [20.0 + gap, 23.0], [0.0, 20.0]].map(|x| rectangle(1, x, [0.0, 0.8]));
    let problem = Problem::new(stack(Medium::Pec, &[half(), half()], Medium::Pec));
    (sheets.into_iter().fold(problem, Problem::with_sheet))
        .with_mesh(coarse().with_max_cell(1.5 * MM))
        .with_port(Port::line(0, Edge::Left))
        .with_port(Port::line(1, Edge::Right))
}

#[test]
fn a_resonance_too_sharp_for_the_integrals_is_reported() {
    let frequencies = linspace(4.9e9, 5.05e9, 3001);
    let [three, five] = [3, 5].map(|digits| {
        Solver::new().sweep(&resonator(0.7).with_digits(digits), &frequencies).unwrap()
    });
    let errors = || three.iter().zip(&five).map(|(a, b)| (distance(&a.s(), &b.s()), a));
    let (worst, peak) = errors().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    assert!(worst > 2e-3, "{worst}");
    let is_reported = |solution: &Solution| codes(solution).contains(&"digits-not-reached");
    assert!(errors().all(|(error, solution)| error < 2e-3 || is_reported(solution)));
    assert!(three.iter().filter(|it| is_reported(it)).count() < 60, "only the peak is in doubt");
    let alone = Solver::new().solve(&resonator(0.7), peak.frequency()).unwrap();
    assert!(is_reported(&alone));
}

#[test]
fn away_from_a_sharp_resonance_the_integrals_hold_their_digits() {
    for frequency in [1e8, 8e9] {
        let finer = Solver::new().solve(&plain_bend().with_digits(5), frequency).unwrap();
        assert!(distance(&solve(&plain_bend(), frequency).s(), &finer.s()) < 2e-4);
    }
}
