//! The rough cost of a problem, before it is solved.

use std::collections::BTreeSet;

use super::error::Error;
use super::method::Method;
use super::network::Network;
use super::precision::Precision;
use super::problem::Problem;
use super::sweep::DIRECT_UP_TO;
use super::{shapes, spectral};

/// What solving a problem will take, to within a factor of a few.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The number of basis functions.
    pub unknowns: usize,
    /// The peak memory on one thread, results included, in bytes.
    pub bytes: u64,
    /// The time on one core, s.
    pub seconds: f64,
    /// The longest step by which the mesh follows a slanted side, if there is one, m.
    pub staircase: Option<f64>,
}

impl Problem {
    /// The rough cost of solving at `frequencies`, Hz, with a new [`Solver`](super::Solver).
    ///
    /// It refuses what [`check`](Self::check) refuses. A fine mesh may need more memory than a
    /// machine has, and the solver does not test for that.
    pub fn estimate(&self, frequencies: &[f64]) -> Result<Estimate, Error> {
        if let Some(estimate) = shapes::estimate(self, frequencies) {
            return Ok(estimate);
        }
        self.check(frequencies)?;
        let unknowns = self.unknowns();
        let (size, ports, points) =
            (unknowns as f64, self.ports.len() as f64, frequencies.len() as f64);
        let top = frequencies.iter().copied().fold(0.0, f64::max);
        let bottom = frequencies.iter().copied().fold(top, f64::min);

        let interfaces: BTreeSet<usize> = self.strips.iter().map(|strip| strip.interface).collect();
        let network =
            |&interface: &usize| Network::new(&self.stack, top, [self.stack.height(interface)?; 2]);
        let networks = interfaces.iter().filter_map(network);
        let wavenumber = networks.map(|n| n.travelling_wavenumber()).fold(0.0, f64::max);
        let radians = wavenumber * self.extent();
        let tables = (interfaces.len() * (interfaces.len() + 1) / 2) as f64;
        let cells: BTreeSet<u64> = self.strips.iter().map(|strip| strip.length.to_bits()).collect();
        let strips = self.strips.len() as f64;
        let integrals = if cells.len() > 1 { 0.25 * size * size } else { size * strips };

        // Seconds at 6 digits on a current core.
        let table = 1e-4 + 2e-5 * radians + 2e-8 * radians * radians;
        let fill = 3e-5 * strips * (1.0 + cells.len() as f64) / 2.0 + 2e-6 * integrals;
        let solve = 3e-6 + (5e-9 + 1.5e-9 * ports) * size * size + 2e-11 * size.powi(3);
        let effort = (f64::from(self.digits + 3) / 9.0).powi(2);
        let fitted = 17.0 + 4.0 * radians * (1.0 - bottom / top);
        let is_direct = frequencies.len() <= DIRECT_UP_TO || self.method.constrained().is_some();
        let sample = match self.method {
            Method::Spectral(settings) if !frequencies.is_empty() => {
                let precision = Precision::for_digits(self.digits);
                let seconds = |settings| spectral::seconds(self, settings, top, precision);
                1.7 * seconds(settings.converging())
                    + self.method.constrained().map_or(0.0, seconds)
            }
            _ => effort * (tables * table + fill),
        };
        let samples = if is_direct { points } else { points.min(fitted) };
        let results = points * (100.0 + 16.0 * (size + 3.0 * ports * ports));
        let held = 64.0 * integrals * samples.min(33.0);
        Ok(Estimate {
            unknowns,
            bytes: (20.0 * size * size + held + tables * (1e4 + 400.0 * radians) + results) as u64,
            seconds: samples * sample + points * solve,
            staircase: None,
        })
    }
}
