//! Solving to the digits asked for.

use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;

use super::error::{Error, Subject};
use super::fill::{Fill, Integrals};
use super::green::Cache;
use super::method::Spectral;
use super::precision::{Precision, tolerance};
use super::problem::Problem;
use super::solution::Solution;
use super::sweep::sweep;
use super::system::System;
use super::{shapes, spectral};
use crate::units::with_prefix;

/// Solves problems, and keeps up to 64 MiB of Green's function tables between them.
///
/// Share one among threads. What it has solved before changes its speed, and no bit of a result.
#[derive(Default)]
pub struct Solver {
    cache: Cache,
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").finish_non_exhaustive()
    }
}

impl Solver {
    /// A solver with no tables yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Solves at one `frequency`, Hz.
    ///
    /// It refuses what [`Problem::check`] refuses, and a result that has no correct digit.
    pub fn solve(&self, problem: &Problem, frequency: f64) -> Result<Solution, Error> {
        problem.check(&[frequency])?;
        if !problem.sheets.is_empty() {
            return Ok(shapes::sweep(problem, &self.cache, &[frequency], &|_| ())?.remove(0));
        }
        Job::new(problem, &self.cache).solve(frequency, Precision::for_digits(problem.digits))
    }

    /// Solves at each of `frequencies`, Hz, which may come in any order and repeat. The solutions
    /// come in the same order.
    ///
    /// A long list is served from a fit to a few solves, to the same digits. If one frequency is
    /// refused, as by [`solve`](Self::solve), so is the list.
    pub fn sweep(&self, problem: &Problem, frequencies: &[f64]) -> Result<Vec<Solution>, Error> {
        self.sweep_with_progress(problem, frequencies, &|_| ())
    }

    /// `progress` is told how many more frequencies are done, from any thread.
    pub(crate) fn sweep_with_progress(
        &self,
        problem: &Problem,
        frequencies: &[f64],
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Vec<Solution>, Error> {
        problem.check(frequencies)?;
        if !problem.sheets.is_empty() {
            return shapes::sweep(problem, &self.cache, frequencies, progress);
        }
        sweep(&Job::new(problem, &self.cache), frequencies, progress)
    }
}

/// A checked problem being solved.
pub(super) struct Job<'a> {
    pub(super) problem: Arc<Problem>,
    pub(super) fill: Fill<'a>,
}

/// The integrals at one precision, and how far they moved from a coarser one.
pub(super) struct Sample {
    pub(super) integrals: Integrals,
    pub(super) change: Vec<Complex64>,
}

impl Sample {
    fn new(integrals: Integrals, coarser: Integrals) -> Self {
        let mut change = coarser.values;
        change.iter_mut().zip(&integrals.values).for_each(|(change, value)| *change -= value);
        Self { integrals, change }
    }
}

impl<'a> Job<'a> {
    fn new(problem: &'a Problem, cache: &'a Cache) -> Self {
        Self { problem: Arc::new(problem.clone()), fill: Fill::new(problem, cache) }
    }

    pub(super) fn sample(&self, frequency: f64, precision: Precision) -> Sample {
        let at = |precision| self.fill.integrals(frequency, precision);
        Sample::new(at(precision), at(precision.coarser()))
    }

    /// The relative error to aim at. A resistance far below the reactance earns up to four more
    /// digits, so that it keeps all but two of its own.
    pub(super) fn goal(&self, system: &System) -> f64 {
        tolerance(self.problem.digits) * (100.0 * system.power_factor()).clamp(1e-4, 0.99)
    }

    /// Solves at one frequency, raising `precision` until the goal is met or nothing can be gained.
    pub(super) fn solve(
        &self,
        frequency: f64,
        mut precision: Precision,
    ) -> Result<Solution, Error> {
        if let Some(settings) = self.problem.method.constrained() {
            return self.solve_and_measure(settings, frequency, precision);
        }
        let mut sample = self.sample(frequency, precision);
        let mut may_rise = true;
        loop {
            // A kernel whose noise defeats one precision may still serve a lower one.
            if sample.integrals.error_floor >= 1.0 && precision > Precision::for_digits(6) {
                (precision, may_rise) = (precision.coarser(), false);
                sample = self.sample(frequency, precision);
                continue;
            }
            let system = System::solve(&self.fill, frequency, &sample.integrals.values);
            let floor = system.rounding + sample.integrals.error_floor;
            let error = system.sensitivity(&sample.change);
            let can_gain = may_rise && error + floor > self.goal(&system) && error > 0.1 * floor;
            match precision.finer().filter(|_| can_gain) {
                None => {
                    return Solution::new(
                        &self.problem,
                        frequency,
                        &system,
                        precision,
                        error + floor,
                    );
                }
                Some(finer) if finer.coarser() == precision => {
                    sample = Sample::new(self.fill.integrals(frequency, finer), sample.integrals);
                    precision = finer;
                }
                Some(finer) => (sample, precision) = (self.sample(frequency, finer), finer),
            }
        }
    }

    /// Solves with spectral `settings` that need not converge, and measures the error against
    /// settings that do.
    fn solve_and_measure(
        &self,
        settings: Spectral,
        frequency: f64,
        mut precision: Precision,
    ) -> Result<Solution, Error> {
        let (problem, layout) = (&self.problem, &self.fill.layout);
        let at = |settings, precision| {
            spectral::integrals(problem, layout, settings, frequency, precision)
        };
        let limit = |precision| spectral::limit(problem, settings, frequency, precision);
        let converging = |precision| at(settings.converging(), precision);
        loop {
            let sample = Sample::new(converging(precision), converging(precision.coarser()));
            let reference = System::solve(&self.fill, frequency, &sample.integrals.values);
            let system = System::solve(&self.fill, frequency, &at(settings, precision).values);
            let floor = reference.rounding + sample.integrals.error_floor;
            let of_rules = reference.sensitivity(&sample.change);
            let of_tail = reference.distance(&system);
            let error = floor + of_rules + of_tail;
            let can_gain = |&finer: &Precision| {
                let rules_matter = of_rules > 0.1 * (floor + of_tail);
                let tail_shrinks = of_tail > floor && limit(finer) > 1.05 * limit(precision);
                error > self.goal(&system) && (rules_matter || tail_shrinks)
            };
            if let Some(finer) = precision.finer().filter(can_gain) {
                precision = finer;
            } else if of_tail >= 1.0 && floor + of_rules < 0.1 {
                let at = with_prefix(frequency, "Hz");
                let message = format!("at {at} this tail leaves no correct digit in the result");
                return Err(Error::new(Subject::Method, message).with_hint(settings.remedy()));
            } else {
                return Solution::new(problem, frequency, &system, precision, error);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering};

    use super::*;
    use crate::media::{Medium, Stack};
    use crate::planar::{Basis, Port, Strip};

    #[test]
    fn progress_counts_every_frequency_with_or_without_a_fit() {
        let dipole = Problem::new(Stack::new(Medium::AIR, vec![], Medium::AIR).unwrap())
            .with_strip(Strip::new(0, 0.47, 0.004, Basis::pws(9)))
            .with_port(Port::gap(0));
        for distinct in [5, 50] {
            let list: Vec<_> = (0..70).map(|i| 250e6 + 2e6 * f64::from(i % distinct)).collect();
            let done = AtomicU64::new(0);
            let count = |more| _ = done.fetch_add(more, Ordering::Relaxed);
            Solver::new().sweep_with_progress(&dipole, &list, &count).unwrap();
            assert_eq!(done.into_inner(), 70);
        }
    }
}
