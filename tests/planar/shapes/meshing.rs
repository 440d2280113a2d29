//! Staircases, and the mesh under a strip.

use super::*;

/// A large patch on a thin slanted arm has at least the capacitance of parallel plates.
#[test]
fn a_thin_slanted_arm_of_a_polygon_conducts() {
    let corners = [[-3.0, -3.3], [0.0, -0.3], [0.0, -10.0], [20.0, -10.0]];
    let corners = [corners, [[20.0, 10.0], [0.0, 10.0], [0.0, 0.3], [-3.0, -2.7]]].concat();
    let problem = Problem::new(board())
        .with_sheet(rectangle(0, [-5.0, -3.0], [-3.3, -2.7]))
        .with_sheet(polygon(&corners))
        .with_mesh(coarse())
        .with_port(Port::line(0, Edge::Left));
    let capacitance = solve(&problem, 1e7).y()[[0, 0]].im / (TAU * 1e7);
    let ratio = capacitance / (2.2 * EPS0 * 400.0 / 0.794 * MM);
    assert!((1.0..1.25).contains(&ratio), "{ratio}");
}

/// A slit across most of a resistive foil sends the current the long way round. By conformal
/// mapping, one that leaves a share s of the width adds (4/π) ln csc(πs/2) squares, if upright.
#[test]
fn a_thin_slanted_slit_in_a_polygon_stays_open() {
    let corners = [[1.0, 0.0], [5.9, 0.0], [6.3, 3.0], [6.35, 3.0]];
    let corners = [corners, [[5.95, 0.0], [11.0, 0.0], [11.0, 4.0], [1.0, 4.0]]].concat();
    let ends = [[0.0, 1.0], [11.0, 12.0]].map(|x| rectangle(0, x, [0.0, 4.0]));
    let sheets = ends.into_iter().chain([polygon(&corners)]).map(|it| copper(it, 1e-7));
    let problem = sheets
        .fold(Problem::new(board()), Problem::with_sheet)
        .with_mesh(coarse())
        .with_port(Port::line(0, Edge::Left))
        .with_port(Port::line(1, Edge::Right));
    let squares = -solve(&problem, 1e6).y()[[1, 0]].inv().re * SIGMA * 1e-7;
    let added = -4.0 / PI * (PI / 8.0).sin().ln();
    assert!(((squares - 3.0) / added - 1.0).abs() < 0.15, "{squares} {added}");
}

fn disc(feed_end: f64) -> Problem {
    let corner = |i: u32| (TAU * f64::from(i) / 48.0).sin_cos();
    // With this radius the 48 sides enclose the area of a circle of 10 mm.
    let corners: Vec<_> =
        (0..48).map(corner).map(|(sin, cos)| [10.0143 * cos, 10.0143 * sin]).collect();
    Problem::new(board())
        .with_sheet(rectangle(0, [feed_end, -9.0], [-0.2, 0.2]))
        .with_sheet(polygon(&corners))
        .with_mesh(Mesh::new().with_cells_per_wavelength(15.0).with_edge_cells(0))
        .with_port(Port::line(0, Edge::Left).with_impedance(130.0))
}

#[test]
fn a_reference_plane_near_a_polygon_is_not_a_gap() {
    let [near, far] = [-10.1, -14.0].map(|end| disc(end).estimate(&[6e9]).unwrap().unknowns);
    assert!(0 < near && near < 2 * far, "{near} {far}");
}

/// TM11 of the round disc is at 5.642 GHz, by an independent Python program: Galerkin's method in
/// the Hankel domain, with the edge condition. Chew and Kong's formula gives the static capacitance.
/// A cavity of that capacitance resonates 2.5 % too low, as the fringe also lowers the inductance.
#[test]
fn a_staircased_disc_has_the_resonance_and_the_capacitance_of_a_round_one() {
    let (problem, expected) = (disc(-10.1), 5.642e9);
    let frequencies = linspace(0.95 * expected, 1.05 * expected, 101);
    let solutions = Solver::new().sweep(&problem, &frequencies).unwrap();
    let best = solutions.iter().max_by(|a, b| a.z()[[0, 0]].re.total_cmp(&b.z()[[0, 0]].re));
    let found = best.unwrap().frequency();
    assert!((found / expected - 1.0).abs() < 0.015, "{found}");

    let (ratio, eps): (f64, f64) = (0.0794, 2.2);
    let fringe = (0.5 / ratio).ln() + 1.41 * eps + 1.77 + ratio * (0.268 * eps + 1.65);
    let expected = EPS0 * 10.0 * MM * (eps * PI / ratio + 2.0 * fringe);
    let found = solve(&problem, 1e7).y()[[0, 0]].im / (TAU * 1e7);
    assert!((found / expected - 1.0).abs() < 0.03, "{found} {expected}");
}

/// Close over a wide sheet, a strip sees its image as it does in a ground plane.
#[test]
fn a_sheet_close_under_a_strip_acts_as_a_ground() {
    let over = |below| {
        Problem::new(stack(Medium::AIR, &[(Medium::AIR, 0.3 * MM)], below))
            .with_strip(Strip::new(0, 30.0 * MM, MM, Basis::rooftop(11)))
            .with_port(Port::gap(0))
    };
    let sheet = rectangle(1, [-25.0, 25.0], [-14.0, 17.0]);
    let drawn = over(Medium::AIR).with_sheet(sheet).with_mesh(coarse());
    let [endless, drawn] = [over(Medium::Pec), drawn].map(|it| solve(&it, 3e9).z()[[0, 0]]);
    assert_near(drawn, endless, 0.03);
}
