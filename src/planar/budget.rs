//! Where the power that enters the ports goes.

use std::sync::OnceLock;

use super::currents::Currents;
use super::error::{Error, Subject};
use super::method::Method;
use super::precision::{MAX_DIGITS, tolerance};
use super::radiation::{Guide, Measure, SpaceWave, guided_power};
use super::solution::Solution;
use super::solver::Solver;

/// The nepers across the layers from which their echoes are not those of lossless ones.
const MAX_OPACITY: f64 = 0.1;
/// The share of the guided power by which it may overdraw the budget of a lossy stack.
const MAX_EXCESS: f64 = 0.01;

/// The powers of one solution, each computed on first use.
#[derive(Default)]
pub(super) struct Ledger {
    wave: OnceLock<Result<SpaceWave, Error>>,
    at_ports: OnceLock<Measure>,
    in_pattern: OnceLock<Measure>,
    guided: OnceLock<Result<Measure, Error>>,
}

/// A solution with what its powers are computed from, and kept in.
pub(super) struct Budget<'a> {
    pub(super) solution: &'a Solution,
    pub(super) currents: &'a Currents,
    pub(super) ledger: &'a Ledger,
}

impl<'a> Budget<'a> {
    /// The relative error to aim at. It leaves room for a ratio of two powers.
    fn goal(&self) -> f64 {
        0.4 * tolerance(self.solution.problem.digits)
    }

    /// The parts of the stack around the metal, between ground planes of any metal.
    pub(super) fn guides(&self) -> Vec<Guide> {
        self.regions().iter().flat_map(Guide::between_metals).collect()
    }

    /// The parts of the stack that the field reaches.
    fn regions(&self) -> Vec<Guide> {
        Guide::all(
            &self.solution.problem.stack,
            self.solution.frequency(),
            &self.currents.interfaces,
        )
    }

    fn is_lossless(&self) -> bool {
        self.regions().iter().all(Guide::is_lossless)
    }

    /// Whether the far field, the guided waves and the loads take all of the power. A line takes
    /// some too, and so does lossy metal.
    fn is_closed(&self) -> bool {
        let problem = &self.solution.problem;
        self.is_lossless()
            && problem.ports.iter().all(|port| port.edge.is_none())
            && problem.sheets.iter().all(|sheet| sheet.is_perfect())
    }

    pub(super) fn wave(&self) -> Result<&'a SpaceWave, Error> {
        let (stack, frequency) = (&self.solution.problem.stack, self.solution.frequency());
        let wave = self.ledger.wave.get_or_init(|| SpaceWave::new(stack, frequency, self.currents));
        wave.as_ref().map_err(Error::clone)
    }

    /// The power that enters the ports.
    pub(super) fn input(&self) -> Measure {
        let at_ports = self.at_ports();
        if at_ports.relative_error() <= self.goal() || !self.is_closed() {
            return at_ports;
        }
        // The reactive power hides it at the ports, but its parts do not cancel.
        let parts = || Some(self.in_pattern().ok()? + self.guided().ok()? + self.in_loads());
        let agrees =
            |parts: &Measure| (parts.value - at_ports.value).abs() <= parts.error + at_ports.error;
        parts().filter(|parts| parts.error < at_ports.error).filter(agrees).unwrap_or(at_ports)
    }

    /// The power that reaches the far field.
    pub(super) fn radiated(&self) -> Result<Measure, Error> {
        let (wave, in_pattern) = (self.wave()?, self.in_pattern()?);
        if !wave.exists() && self.guides().iter().any(|guide| guide.cladding().is_some()) {
            let message =
                "there is no far field, since no half space around the metal is free of loss";
            let hint = "all of `power_in` is absorbed; `field` and `sar` tell where";
            return Err(Error::new(Subject::Stack, message).with_hint(hint));
        }
        if !(wave.may_tunnel() && self.is_closed()) {
            return Ok(in_pattern);
        }
        // By Poynting's theorem, what the pattern misses is in a beam too narrow to resolve.
        let rest = self.at_ports() + (self.guided()? + self.in_loads()).negated();
        let is_whole = (rest.value - in_pattern.value).abs() <= rest.error + in_pattern.error;
        let is_good = in_pattern.error <= rest.error.max(self.goal() * in_pattern.value);
        Ok(if is_whole && is_good { in_pattern } else { rest })
    }

    /// What the currents launch into the guided waves, with the stack's loss left out.
    pub(super) fn guided(&self) -> Result<Measure, Error> {
        let add = |sum, guide: &Guide| Ok(sum + guided_power(self.currents, guide)?);
        let compute = || self.guides().iter().try_fold(Measure::default(), add);
        self.ledger.guided.get_or_init(compute).clone()
    }

    /// Whether the loss matters too much to be left out of [`guided`](Self::guided).
    pub(super) fn loss_blurs(&self, guided: Measure) -> bool {
        if self.is_lossless() || guided.value == 0.0 {
            return false;
        }
        let spent = self.in_pattern().unwrap_or_default() + self.in_loads() + guided;
        let rest = self.at_ports() + spent.negated();
        rest.value < -rest.error - MAX_EXCESS * guided.value
            || self.guides().iter().any(|guide| guide.opacity() > MAX_OPACITY)
    }

    /// The integral of the pattern.
    fn in_pattern(&self) -> Result<Measure, Error> {
        let (wave, goal) = (self.wave()?, (0.1 * self.goal()).max(1e-13));
        Ok(*self.ledger.in_pattern.get_or_init(|| wave.power(self.currents, goal)))
    }

    /// ½ Re V* Y V. Where that is a small part of the apparent power, Y is found to more digits.
    fn at_ports(&self) -> Measure {
        *self.ledger.at_ports.get_or_init(|| {
            let first = through_ports(self.solution);
            if let Some(state) = &self.solution.state {
                return Measure { error: state.power_error(first.value), ..first };
            }
            let fell_short = self.solution.digits() < self.solution.problem.digits;
            if first.relative_error() <= self.goal() || fell_short {
                return first;
            }
            let lacking = (first.relative_error() / self.goal()).log10().ceil();
            let digits =
                (f64::from(self.solution.digits()) + lacking).min(MAX_DIGITS.into()) as u32;
            let problem = (*self.solution.problem).clone().with_digits(digits);
            // Every method solves the same equations, but some take very long to gain a digit.
            let again = Solver::new()
                .solve(&problem.with_method(Method::Spatial), self.solution.frequency());
            let again = again.ok().map(|solution| through_ports(&solution));
            again.filter(|again| again.error < first.error).unwrap_or(first)
        })
    }

    fn in_loads(&self) -> Measure {
        let (problem, current) = (&self.solution.problem, self.solution.current());
        let powers = problem.loads.iter().map(|load| {
            let function = problem.function_of(load.strip, load.offset);
            let value = 0.5 * load.impedance.re * current[function].norm_sqr();
            Measure { value, error: value.abs() * tolerance(self.solution.digits()) }
        });
        powers.fold(Measure::default(), |a, b| a + b)
    }
}

fn through_ports(solution: &Solution) -> Measure {
    let (ports, accuracy) = (&solution.problem.ports, tolerance(solution.digits()));
    solution.y().indexed_iter().fold(Measure::default(), |sum, ((m, n), y)| {
        let power = 0.5 * ports[m].voltage.conj() * y * ports[n].voltage;
        sum + Measure { value: power.re, error: accuracy * power.norm() }
    })
}
