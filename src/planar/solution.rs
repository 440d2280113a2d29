//! The result at one frequency.

use std::sync::Arc;

use ndarray::{Array1, Array2};
use num_complex::Complex64;

use super::check::basis_warnings;
use super::error::{Doubt, Error, Warning};
use super::fill::Fill;
use super::green::Cache;
use super::precision::Precision;
use super::problem::Problem;
use super::readings::Memory;
use super::shapes::{self, Line, Plane, State};
use super::system::{System, moment_matrix};

/// The currents and port matrices of a problem at one frequency.
///
/// Element `[m, n]` of a port matrix is the response at port m to a drive at port n. Powers,
/// patterns and fields are computed when they are asked for.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(super) problem: Arc<Problem>,
    frequency: f64,
    precision: Precision,
    digits: u32,
    /// Z, Y, S and the currents, end to end. With sheets, `state` has the currents.
    numbers: Box<[Complex64]>,
    pub(super) state: Option<State>,
    warnings: Box<[Warning]>,
    pub(super) memory: Memory,
}

impl Solution {
    /// Keeps what matters of a `system` whose port matrices have a relative `error`.
    pub(super) fn new(
        problem: &Arc<Problem>,
        frequency: f64,
        system: &System,
        precision: Precision,
        error: f64,
    ) -> Result<Self, Error> {
        let matrices = system.z.iter().chain(&system.y).chain(&system.s).copied();
        let numbers: Box<[_]> = matrices.chain(system.currents()).collect();
        let trusted = trusted_digits(&numbers, error, frequency)?;
        // Two precisions may agree by chance, beyond what either has.
        let digits = trusted.min(precision.digits() as u32 - 1);
        let mut warnings = basis_warnings(problem, frequency);
        if digits < problem.digits {
            warnings.push(Warning(Doubt::Digits {
                asked: problem.digits,
                reached: digits,
                method: problem.method,
                frequency,
            }));
        }
        let (problem, warnings) = (problem.clone(), warnings.into());
        Ok(Self {
            problem,
            frequency,
            precision,
            digits,
            numbers,
            state: None,
            warnings,
            memory: Memory::default(),
        })
    }

    /// Of a problem with sheets, in which rounding and the tables leave a relative `error`.
    pub(super) fn of_sheets(
        problem: &Arc<Problem>,
        state: State,
        error: f64,
        mut warnings: Vec<Warning>,
    ) -> Result<Self, Error> {
        let (frequency, matrices) = (state.frequency, state.port_matrices());
        let numbers: Box<[_]> = matrices.iter().flat_map(|matrix| matrix.t()).copied().collect();
        let trusted = trusted_digits(&numbers, error, frequency)?;
        let (asked, digits) = (problem.digits, trusted.min(shapes::DIGITS).min(problem.digits));
        warnings.extend(basis_warnings(problem, frequency));
        if digits < asked {
            warnings.push(Warning(Doubt::SheetDigits { asked, reached: digits }));
        }
        Ok(Self {
            problem: problem.clone(),
            frequency,
            precision: Precision::for_digits(asked),
            digits,
            numbers,
            state: Some(state),
            warnings: warnings.into(),
            memory: Memory::default(),
        })
    }

    /// The wave on the line behind a port; `None` unless it is a line port.
    pub fn line(&self, port: usize) -> Option<Line> {
        self.state.as_ref()?.line(port)
    }

    /// The mesh and the current on each interface that has a sheet.
    pub(crate) fn planes(&self) -> Vec<Plane> {
        self.state.as_ref().map_or_else(Vec::new, State::planes)
    }

    /// The frequency, Hz.
    pub fn frequency(&self) -> f64 {
        self.frequency
    }

    /// The open-circuit impedance matrix of the ports, Ω.
    pub fn z(&self) -> Array2<Complex64> {
        self.port_matrix(0)
    }

    /// The short-circuit admittance matrix of the ports, S.
    pub fn y(&self) -> Array2<Complex64> {
        self.port_matrix(1)
    }

    /// The scattering matrix of power waves, referred to each port's impedance.
    pub fn s(&self) -> Array2<Complex64> {
        self.port_matrix(2)
    }

    fn port_matrix(&self, which: usize) -> Array2<Complex64> {
        let ports = self.problem.ports.len();
        Array2::from_shape_fn([ports; 2], |(m, n)| self.numbers[(which * ports + n) * ports + m])
    }

    /// The current along +x at the centre of each basis function, A, with every port driven at its
    /// voltage. Strips follow one another, each from its −x end. Then come the rooftops on sheets,
    /// by interface, x and y, each with its current along +x or +y.
    pub fn current(&self) -> Array1<Complex64> {
        if let Some(state) = &self.state {
            return state.current().into();
        }
        self.numbers[3 * self.problem.ports.len().pow(2)..].iter().copied().collect()
    }

    /// The moment matrix, Ω, in the order of [`current`](Self::current), with the loads on its
    /// diagonal. It is not stored: each call computes it afresh.
    pub fn matrix(&self) -> Array2<Complex64> {
        if let Some(state) = &self.state {
            return state.matrix();
        }
        let cache = Cache::default();
        let fill = Fill::new(&self.problem, &cache);
        moment_matrix(&fill, self.frequency, &fill.integrals(self.frequency, self.precision).values)
    }

    /// The correct digits of the port matrices, for this discretisation, by the solver's estimate.
    pub fn digits(&self) -> u32 {
        self.digits
    }

    /// Reasons to doubt this solution.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// The digits of `numbers` that have a relative `error`, unless they have none.
fn trusted_digits(numbers: &[Complex64], error: f64, frequency: f64) -> Result<u32, Error> {
    if error < 1.0 && numbers.iter().all(|number| number.is_finite()) {
        Ok(-error.log10() as u32)
    } else {
        Err(Error::untrusted(frequency))
    }
}
