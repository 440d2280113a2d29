//! The equations at one frequency, and from them the response to a wave into each port.

use ndarray::{Array2, s};
use num_complex::Complex64;

use super::fill::{Fill, TailField};
use super::grid::Grid;
use super::line::{Mode, Section};
use super::loss;
use super::mesh::{Cells, Rooftop};
use super::pairs::{Demands, Pairs};
use super::surroundings::network;
use super::tail::Waves;
use crate::constants::C0;
use crate::numerics::linear::inverse;
use crate::numerics::symmetric::Symmetric;
use crate::planar::error::{Error, Subject};
use crate::planar::green::Cache;
use crate::planar::precision::Precision;
use crate::planar::problem::Problem;
use crate::planar::system::moment_matrix;
use crate::units::with_prefix;

/// The most nepers along a lead and its tail. The incoming wave grows by as many.
const MAX_NEPERS: f64 = 6.0;

/// A problem on its mesh, for one band of frequencies.
pub(super) struct Circuit {
    pub(super) problem: std::sync::Arc<Problem>,
    pub(super) mesh: Cells,
    demands: Demands,
    imbalances: Vec<f64>,
}

/// All that a solve leaves, as one vector that is smooth in frequency but for its poles: S by rows;
/// β/k0 and z0 over the port's impedance for each line; and the unknowns for a unit wave into each
/// port, with the others matched.
pub(super) type Response = Vec<Complex64>;

pub(super) fn inverted(matrix: &Array2<Complex64>) -> Array2<Complex64> {
    if matrix.is_empty() {
        return matrix.clone();
    }
    let values = inverse(matrix.nrows(), matrix.iter().copied().collect());
    Array2::from_shape_vec(matrix.dim(), values).expect("an inverse has its matrix's shape")
}

impl Circuit {
    pub(super) fn new(
        problem: std::sync::Arc<Problem>,
        grid: &Grid,
        mesh: Cells,
        top: f64,
    ) -> Self {
        let networks =
            mesh.interfaces.iter().filter_map(|&it| network(&problem.stack, [it; 2], top));
        let demands = Demands {
            digits: problem.sheet_digits(),
            wavenumber: grid.wavenumber * top / grid.frequency,
            detail: networks.map(|it| it.smooth_radius()).fold(grid.clearance, f64::min),
            heights: mesh.interfaces.iter().map(|&it| problem.height(it)).collect(),
        };
        let imbalances = loss::imbalances(&problem, &mesh, grid.frequency);
        Self { problem, mesh, demands, imbalances }
    }

    pub(super) fn pairs(&self) -> Pairs {
        Pairs::new(&self.mesh, &self.demands)
    }

    /// The functions of the strips, and then the free rooftops.
    pub(super) fn unknowns(&self) -> usize {
        self.problem.unknowns() + self.mesh.free
    }

    /// The numbers of a [`Response`] that come before its unknowns.
    pub(super) fn head(&self) -> usize {
        self.problem.ports.len().pow(2) + 2 * self.mesh.tails.len()
    }

    fn impedances(&self, frequency: f64) -> Vec<[Complex64; 2]> {
        loss::impedances(&self.problem, &self.mesh, &self.imbalances, frequency)
    }

    /// For each tail, the wave of the true line and the currents that stand for it.
    pub(super) fn lines(&self, frequency: f64) -> Result<Vec<(Mode, Vec<Waves>)>, Error> {
        let impedances = self.impedances(frequency);
        let lines = self.mesh.tails.iter().map(|tail| {
            let (feed, at) = (tail.feed, with_prefix(frequency, "Hz"));
            let refusal = |message: String| Error::new(Subject::Port(feed.port), message);
            let network = network(&self.problem.stack, [feed.interface; 2], frequency)
                .expect("the sheet's interface was checked");
            let widths = tail.section.iter().map(|&cell| self.mesh.side(cell, 1 - feed.axis));
            let own = |&cell: &usize| [feed.axis, 1 - feed.axis].map(|axis| impedances[cell][axis]);
            let section =
                Section::new(&network, widths.collect(), tail.section.iter().map(own).collect());
            let [smooth, stepped] = section.modes(tail.reach.step).ok_or_else(|| {
                refusal(format!("at {at} no wave is found on this port's line"))
                    .with_hint("the line may be too wide, or too far from its ground, to guide one")
            })?;
            if -smooth.beta.im * (tail.offset + tail.reach.length) > MAX_NEPERS {
                let message =
                    format!("at {at} this port's line has too much loss to carry a wave in");
                let hint = "put the port on a short rectangle of a better conductor";
                return Err(refusal(message).with_hint(hint));
            }
            Ok((smooth, tail.waves(&stepped, network.k0)))
        });
        lines.collect()
    }

    /// The exact matrix among the strips' functions, with their loads.
    fn among_strips(&self, cache: &Cache, frequency: f64) -> Array2<Complex64> {
        if self.problem.strips.is_empty() {
            return Array2::zeros([0, 0]);
        }
        let mut alone = Problem { sheets: Vec::new(), ..(*self.problem).clone() };
        alone.ports.retain(|port| port.edge.is_none());
        let fill = crate::planar::fill::Fill::new(&alone, cache);
        let integrals = fill.integrals(frequency, Precision::for_digits(alone.digits.max(6)));
        moment_matrix(&fill, frequency, &integrals.values)
    }

    /// A row of the matrix from its diagonal on, and the rooftops that make up its function.
    fn row(
        &self,
        fill: &Fill,
        strips: &Array2<Complex64>,
        unknown: usize,
    ) -> (Vec<Complex64>, Vec<(Rooftop, f64)>) {
        let (mut row, parts, first) = match unknown.checked_sub(strips.nrows()) {
            Some(rooftop) => (Vec::new(), vec![(self.mesh.rooftops[rooftop], 1.0)], rooftop),
            None => {
                let (mut strip, mut function) = (0, unknown);
                while let Some(rest) = function.checked_sub(self.problem.strips[strip].basis.count)
                {
                    (strip, function) = (strip + 1, rest);
                }
                (strips.slice(s![unknown, unknown..]).to_vec(), fill.parts_of(strip, function), 0)
            }
        };
        let field = fill.of_rooftops(&parts);
        row.extend(self.mesh.rooftops[first..self.mesh.free].iter().map(|it| field.on(it)));
        (row, parts)
    }

    /// The moment matrix among the functions on the drawn metal.
    pub(super) fn matrix(&self, frequency: f64) -> Array2<Complex64> {
        let (cache, pairs, impedances) =
            (Cache::default(), self.pairs(), self.impedances(frequency));
        let fill = Fill::new(&self.problem, (&self.mesh, &pairs), &impedances, &cache, frequency);
        let strips = self.among_strips(&cache, frequency);
        let size = strips.nrows() + self.mesh.drawn;
        let rows: Vec<_> = (0..size).map(|unknown| self.row(&fill, &strips, unknown).0).collect();
        Array2::from_shape_fn([size; 2], |(m, n)| rows[m.min(n)][m.abs_diff(n)])
    }

    /// The response, and the relative error that rounding and the tables leave in it.
    pub(super) fn solve(
        &self,
        pairs: &Pairs,
        cache: &Cache,
        frequency: f64,
    ) -> Result<(Response, f64), Error> {
        let (problem, mesh) = (&*self.problem, &self.mesh);
        let (lines, impedances) = (self.lines(frequency)?, self.impedances(frequency));
        let fill = Fill::new(problem, (mesh, pairs), &impedances, cache, frequency);
        let strips = self.among_strips(cache, frequency);
        let (size, ports, tails) = (self.unknowns(), problem.ports.len(), lines.len());
        let fields = mesh.tails.iter().zip(&lines).map(|(tail, line)| fill.of_tail(tail, &line.1));
        let fields: Vec<_> = fields.collect();
        let on_tails = |parts: &[(Rooftop, f64)]| -> Vec<[Complex64; 4]> {
            let on_tail = |field: &TailField| {
                parts.iter().fold([Complex64::ZERO; 4], |sum, (rooftop, current)| {
                    let values = field.on(rooftop);
                    std::array::from_fn(|kind| sum[kind] + values[kind] * current)
                })
            };
            fields.iter().map(on_tail).collect()
        };
        let tail_of = |port: usize| mesh.tails.iter().position(|tail| tail.feed.port == port);
        let gap_of =
            |port: usize| problem.function_of(problem.ports[port].host, problem.ports[port].offset);

        // The sources are a wave into each line or 1 V at each gap, and then each outgoing wave.
        let (matrix, couplings) = Symmetric::from_rows(size, ports + tails, |unknown| {
            let (mut row, parts) = self.row(&fill, &strips, unknown);
            let coupling = on_tails(&parts);
            let drive = |port| {
                tail_of(port).map_or_else(
                    || f64::from(gap_of(port) == unknown).into(),
                    |it| -coupling[it][1],
                )
            };
            row.extend((0..ports).map(drive).chain(coupling.iter().map(|it| -it[0])));
            (row, coupling)
        });
        // What each of the two tests of each tail sees of each source: directly, and then through
        // the unknowns.
        let mut seen = Array2::<Complex64>::zeros([2 * tails, ports + tails]);
        for (index, (tail, (_, waves))) in mesh.tails.iter().zip(&lines).enumerate() {
            let members = tail.members.iter().zip(waves.iter().map(|it| it.tests));
            for (member, tests) in members.filter(|it| it.1 != [Complex64::ZERO; 2]) {
                let coupling = on_tails(&[(mesh.rooftops[member.rooftop], 1.0)]);
                for (other, kind) in (0..tails).flat_map(|other| [(other, 0), (other, 1)]) {
                    let row = kind * tails + index;
                    seen[[row, ports + other]] += tests[kind] * coupling[other][0];
                    seen[[row, mesh.tails[other].feed.port]] += tests[kind] * coupling[other][1];
                }
            }
        }
        let error_floor = fill.error_floor;
        drop(fill);
        let (solutions, growth) = matrix.solve();
        let solutions = Array2::from_shape_vec([ports + tails, size], solutions);
        let solutions = solutions.expect("each source has a solution").reversed_axes();
        let tests = Array2::from_shape_fn([2 * tails, size], |(row, unknown)| {
            couplings[unknown][row % tails][2 + row / tails]
        });
        seen += &tests.dot(&solutions);

        let part = |kind: usize, columns: std::ops::Range<usize>| {
            seen.slice(s![kind * tails..(kind + 1) * tails, columns]).to_owned()
        };
        let outgoing = -inverted(&part(0, ports..ports + tails)).dot(&part(0, 0..ports));
        let unknowns =
            &solutions.slice(s![.., ..ports]) + solutions.slice(s![.., ports..]).dot(&outgoing);
        // By reciprocity, the second test measures the wave that the residual field launches.
        let residual = part(1, 0..ports) + part(1, ports..ports + tails).dot(&outgoing);
        let outgoing = outgoing + residual.mapv(|it| 0.5 * it);

        let [into, out_of] = [1.0, -1.0].map(|sign| {
            Array2::from_shape_fn([ports; 2], |(port, source)| {
                let own = Complex64::from(f64::from(port == source));
                let (voltage, current) = match tail_of(port) {
                    Some(tail) => {
                        let (root, back) = (lines[tail].0.z0.sqrt(), outgoing[[tail, source]]);
                        ((own + back) * root, (own - back) / root)
                    }
                    None => (own, unknowns[[gap_of(port), source]]),
                };
                let root = problem.ports[port].impedance.sqrt();
                0.5 * (voltage / root + sign * root * current)
            })
        });
        let (per_wave, k0) = (inverted(&into), std::f64::consts::TAU * frequency / C0);
        let mut response: Response = out_of.dot(&per_wave).iter().copied().collect();
        for (tail, (mode, _)) in mesh.tails.iter().zip(&lines) {
            response.extend([mode.beta / k0, mode.z0 / problem.ports[tail.feed.port].impedance]);
        }
        response.extend(unknowns.dot(&per_wave).t());
        Ok((response, error_floor + 1e-13 * growth))
    }
}
