//! The solution at one frequency, read from the samples of its band when it is asked for.

use std::fmt;
use std::sync::Arc;

use ndarray::{Array1, Array2};
use num_complex::Complex64;

use super::mesh::{Cells, Region};
use super::outline::bounds_of;
use super::sheet::Line;
use super::solve::{Circuit, Response, inverted};
use super::surroundings::network;
use crate::numerics::chebyshev::Series;
use crate::numerics::complex::pack;
use crate::numerics::rational::Rational;
use crate::planar::basis::Profile;
use crate::planar::currents::{Currents, Ribbon};
use crate::planar::error::Error;

pub(super) struct Samples {
    pub(super) circuit: Arc<Circuit>,
    pub(super) responses: Vec<Response>,
    pub(super) fit: Rational,
}

#[derive(Clone)]
pub(in crate::planar) struct State {
    samples: Arc<Samples>,
    pub(in crate::planar) frequency: f64,
    /// The part of the response that is about the ports.
    head: Vec<Complex64>,
}

/// The drawn cells of one interface.
pub(crate) struct Plane {
    pub(crate) interface: usize,
    /// The two ends along x and along y of each cell, and the size of the current at its centre, A/m.
    pub(crate) cells: Vec<([[f64; 2]; 2], f64)>,
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.head == other.head && self.samples.responses == other.samples.responses
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl State {
    pub(super) fn new(samples: Arc<Samples>, frequency: f64) -> Self {
        let head = samples.fit.value(frequency, &samples.responses, 0..samples.circuit.head());
        Self { samples, frequency, head }
    }

    pub(super) fn circuit(&self) -> &Circuit {
        &self.samples.circuit
    }

    pub(super) fn s(&self) -> Array2<Complex64> {
        let ports = self.circuit().problem.ports.len();
        Array2::from_shape_fn([ports; 2], |(m, n)| self.head[m * ports + n])
    }

    /// Z, Y and S.
    pub(in crate::planar) fn port_matrices(&self) -> [Array2<Complex64>; 3] {
        let (s, ports) = (self.s(), &self.circuit().problem.ports);
        let (plus, minus) = (
            Array2::<Complex64>::eye(ports.len()) + &s,
            Array2::<Complex64>::eye(ports.len()) - &s,
        );
        let ohms = Array2::from_shape_fn(s.dim(), |(m, n)| {
            (ports[m].impedance * ports[n].impedance).sqrt()
        });
        [plus.dot(&inverted(&minus)) * &ohms, minus.dot(&inverted(&plus)) / &ohms, s]
    }

    /// β/k0 and z0 of a tail's line.
    pub(super) fn wave(&self, tail: usize) -> [Complex64; 2] {
        let (ports, feed) = (&self.circuit().problem.ports, self.circuit().mesh.tails[tail].feed);
        let own = &self.head[ports.len().pow(2) + 2 * tail..];
        [own[0], own[1] * ports[feed.port].impedance]
    }

    pub(in crate::planar) fn line(&self, port: usize) -> Option<Line> {
        let Circuit { problem, mesh, .. } = self.circuit();
        let tail = mesh.tails.iter().position(|tail| tail.feed.port == port)?;
        let ([index, z0], feed) = (self.wave(tail), mesh.tails[tail].feed);
        let network = network(&problem.stack, [feed.interface; 2], self.frequency)?;
        let is_lossless = problem.sheets[feed.sheet].is_perfect()
            && network.sections().all(|it| it.eps.im == 0.0);
        Some(Line { eps_eff: index.re * index.re, z0: if is_lossless { z0.re.into() } else { z0 } })
    }

    /// The wave into each port that puts all of them at their voltages, √W.
    fn incident(&self) -> Array1<Complex64> {
        let ports = &self.circuit().problem.ports;
        let voltages = Array1::from_iter(ports.iter().map(|it| it.voltage / it.impedance.sqrt()));
        inverted(&(Array2::<Complex64>::eye(ports.len()) + self.s())).dot(&voltages)
    }

    /// The error of the `power` that enters the ports, W. On a line it is a share of the power
    /// that comes in, however little of that stays.
    pub(in crate::planar) fn power_error(&self, power: f64) -> f64 {
        let ports = self.circuit().problem.ports.iter().zip(self.incident());
        let shares = ports.map(|(port, wave)| {
            0.5 * wave.norm_sqr() * if port.edge.is_some() { 5e-4 } else { 1e-7 }
        });
        shares.sum::<f64>() + 5e-4 * power.abs()
    }

    /// The largest ω|dS/dω| by the fit; `None` at a frequency that was solved, where the fit may
    /// rest on too few others.
    pub(super) fn fitted_slope(&self) -> Option<f64> {
        let Samples { circuit, responses, fit } = &*self.samples;
        if responses.iter().any(|response| response.starts_with(&self.head)) {
            return None;
        }
        let (shift, entries) = (1e-7, circuit.problem.ports.len().pow(2));
        let moved = fit.value(self.frequency * (1.0 + shift), responses, 0..entries);
        moved.iter().zip(&self.head).map(|(a, b)| (a - b).norm() / shift).reduce(f64::max)
    }

    /// The unknowns for a unit wave into each port in turn.
    pub(super) fn unknowns_per_wave(&self) -> Vec<Complex64> {
        let Samples { circuit, responses, fit } = &*self.samples;
        fit.value(self.frequency, responses, circuit.head()..responses[0].len())
    }

    fn unknowns(&self) -> Vec<Complex64> {
        let (circuit, all, incident) = (self.circuit(), self.unknowns_per_wave(), self.incident());
        let size = circuit.unknowns();
        let driven = |unknown: usize| {
            all[unknown..].iter().step_by(size).zip(&incident).map(|(x, a)| x * a).sum()
        };
        (0..size).map(driven).collect()
    }

    /// The currents of the strips' functions, and then of the rooftops on drawn metal.
    pub(in crate::planar) fn current(&self) -> Vec<Complex64> {
        let (Circuit { problem, mesh, .. }, mut unknowns) = (self.circuit(), self.unknowns());
        unknowns.truncate(problem.unknowns() + mesh.drawn);
        unknowns
    }

    pub(in crate::planar) fn matrix(&self) -> Array2<Complex64> {
        self.circuit().matrix(self.frequency)
    }

    /// The currents on the drawn metal, which give the far field.
    pub(in crate::planar) fn drawn_currents(&self) -> Currents {
        self.currents(&self.current(), Region::Drawn)
    }

    /// The currents with those of the ports' lines, which give the near field.
    pub(in crate::planar) fn all_currents(&self) -> Result<Currents, Error> {
        let (circuit, mut amplitudes) = (self.circuit(), self.unknowns());
        let (problem, mesh) = (&circuit.problem, &circuit.mesh);
        amplitudes.resize(problem.unknowns() + mesh.rooftops.len(), Complex64::ZERO);
        let into = self.incident();
        let back = self.s().dot(&into);
        for (tail, (mode, waves)) in mesh.tails.iter().zip(circuit.lines(self.frequency)?) {
            let port = tail.feed.port;
            let ratio = (problem.ports[port].impedance / mode.z0).sqrt();
            let (voltage, current) =
                ((into[port] + back[port]) * ratio, (into[port] - back[port]) / ratio);
            for (member, waves) in tail.members.iter().zip(waves) {
                amplitudes[problem.unknowns() + member.rooftop] = 0.5
                    * ((voltage - current) * waves.currents[0]
                        + (voltage + current) * waves.currents[1]);
            }
        }
        Ok(self.currents(&amplitudes, Region::FarTail))
    }

    /// Ribbons for the strips, and for the cells up to those of the `last` region.
    fn currents(&self, amplitudes: &[Complex64], last: Region) -> Currents {
        let Circuit { problem, mesh, .. } = self.circuit();
        let (of_strips, of_rooftops) = amplitudes.split_at(problem.unknowns());
        let mut ribbons = Currents::of_strips(problem, self.frequency, of_strips).ribbons;
        let flows = flows(mesh, of_rooftops);
        for axis in 0..2 {
            for run in mesh.runs(axis, |cell| cell.region <= last) {
                let (low, high) =
                    (mesh.span(run[0], axis)[0], mesh.span(run[run.len() - 1], axis)[1]);
                let (middle, [near, far]) = (low.midpoint(high), mesh.span(run[0], 1 - axis));
                let piece = |&cell: &usize| {
                    straight_piece(mesh.span(cell, axis).map(|it| it - middle), flows[cell][axis])
                };
                let mut center = [near.midpoint(far); 2];
                center[axis] = middle;
                ribbons.push(Ribbon {
                    interface: mesh.interfaces[mesh.cells[run[0]].level],
                    axis,
                    center,
                    length: high - low,
                    width: far - near,
                    profile: Profile::Uniform,
                    pieces: run.iter().map(piece).collect(),
                });
            }
        }
        bounded(ribbons)
    }

    pub(in crate::planar) fn planes(&self) -> Vec<Plane> {
        let Circuit { problem, mesh, .. } = self.circuit();
        let flows = flows(mesh, &self.current()[problem.unknowns()..]);
        let cell = |cell: usize| {
            let [x, y] = [0, 1].map(|axis| {
                let [before, after] = flows[cell][axis];
                0.5 * (before + after).norm() / mesh.side(cell, 1 - axis)
            });
            ([0, 1].map(|axis| mesh.span(cell, axis)), x.hypot(y))
        };
        let plane = |(level, &interface): (usize, &usize)| {
            let drawn = mesh.before(Region::Drawn)..mesh.before(Region::Lead);
            Plane {
                interface,
                cells: drawn.filter(|&it| mesh.cells[it].level == level).map(cell).collect(),
            }
        };
        mesh.interfaces.iter().enumerate().map(plane).filter(|it| !it.cells.is_empty()).collect()
    }
}

/// A current that runs straight between its values at two places.
pub(super) fn straight_piece([from, to]: [f64; 2], [before, after]: [Complex64; 2]) -> Series<4> {
    let slope = (after - before) / (to - from);
    let terms = [[0.5 * (before + after), slope], [0.5 * (after - before), Complex64::ZERO]];
    Series::new(from, to, terms.map(pack).to_vec())
}

/// Ribbons, with the size of the box around them.
pub(super) fn bounded(ribbons: Vec<Ribbon>) -> Currents {
    let corners = ribbons.iter().flat_map(|ribbon| {
        let half = ribbon.turned([0.5 * ribbon.length, 0.5 * ribbon.width]);
        [-1.0, 1.0].map(|sign| [0, 1].map(|axis| ribbon.center[axis] + sign * half[axis]))
    });
    let [x, y] = bounds_of(corners).map(|[low, high]| high - low);
    Currents::new(ribbons, x.hypot(y))
}

/// For each cell and axis, the current through its lower side and its upper one.
pub(super) fn flows(mesh: &Cells, amplitudes: &[Complex64]) -> Vec<[[Complex64; 2]; 2]> {
    let mut flows = vec![[[Complex64::ZERO; 2]; 2]; mesh.cells.len()];
    for (rooftop, &amplitude) in mesh.rooftops.iter().zip(amplitudes) {
        flows[rooftop.cells[0]][rooftop.axis][1] = amplitude;
        flows[rooftop.cells[1]][rooftop.axis][0] = amplitude;
    }
    flows
}
