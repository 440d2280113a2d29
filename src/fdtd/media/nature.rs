//! How a medium behaves at the frequencies that matter, which decides how it is averaged.

use std::f64::consts::TAU;

use crate::constants::{C0, EPS0};
use crate::fdtd::Problem;
use crate::media::{Material, Pole};

/// How many times its permittivity a good conductor's σ/ωε0 is.
const GOOD_CONDUCTION: f64 = 100.0;
const SCAN: u32 = 64;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::fdtd) enum Nature {
    /// With the modulus of its permittivity there.
    Dielectric(f64),
    /// Its permittivity is negative, so a mean of it and a dielectric would have resonances of its own.
    Plasma,
    Conductor,
    Perfect,
}

impl Nature {
    pub fn of(problem: &Problem, material: Option<&Material>) -> Self {
        let Some(material) = material else { return Self::Perfect };
        let known = band(problem);
        // With nothing to go by, anything that the grid resolves may matter.
        let [low, high] = known.unwrap_or([1e-3, 1e-1].map(|cycles| cycles * C0 / problem.cell));
        let centre = (low * high).sqrt();
        let even =
            (0..=SCAN).map(|step| low * (high / low).powf(f64::from(step) / f64::from(SCAN)));
        let past_resonances = material.poles.iter().filter_map(|pole| match *pole {
            Pole::Lorentz { frequency, damping, .. } => Some(1.0001 * frequency + 0.5 * damping),
            _ => None,
        });
        let mut frequencies =
            even.chain(past_resonances.filter(|frequency| (low..high).contains(frequency)));
        if material.sigma > GOOD_CONDUCTION * material.eps_r * TAU * centre * EPS0 {
            Self::Conductor
        } else if frequencies.any(|frequency| material.eps(frequency).re <= 0.0) {
            Self::Plasma
        } else {
            Self::Dielectric(material.eps(centre).norm().min(f64::MAX.sqrt()))
        }
    }

    pub fn is_metal(self) -> bool {
        !matches!(self, Self::Dielectric(_))
    }
}

/// The span of the frequencies of fluxes and phasors; or else that of the sources, if it is known.
fn band(problem: &Problem) -> Option<[f64; 2]> {
    let span = |all: Vec<f64>| {
        let all = all.into_iter().filter(|&frequency| frequency > 0.0);
        Some([all.clone().reduce(f64::min)?, all.reduce(f64::max)?])
    };
    let bands = problem.sources.iter().filter_map(|source| source.waveform.band());
    span(problem.observed().collect())
        .or_else(|| span(bands.flat_map(|[centre, top]| [centre * centre / top, top]).collect()))
}
