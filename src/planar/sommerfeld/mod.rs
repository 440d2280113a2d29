//! Sommerfeld integrals ∫ f(λ) J0(λρ) dλ from 0 to ∞, of two kernels at once, for many ρ.
//!
//! A contour passes above the poles and branch points, so none has to be found. The rest runs along
//! the real axis. The kernel is sampled once, and the samples serve every distance.

mod contour;
mod rule;
mod tail;

use num_complex::Complex64;

use super::precision::Precision;
use crate::numerics::add_scaled;
use crate::numerics::complex::Pair;
use contour::Contour;
use tail::Tail;

/// What is known of a kernel, and where its transform is wanted.
pub(super) struct Domain {
    /// Singularities on the real axis lie below this wavenumber.
    pub(super) wavenumber: f64,
    /// The kernel is analytic up to this angle above the real axis.
    pub(super) pole_free_angle: f64,
    /// The least distance.
    pub(super) nearest: f64,
    /// The greatest distance.
    pub(super) range: f64,
}

/// The transform of one pair of kernels.
pub(super) struct Transform {
    contour: Contour,
    tail: Tail,
}

impl Transform {
    pub(super) fn new(
        kernel: impl Fn(Complex64) -> [Complex64; 2],
        domain: &Domain,
        precision: Precision,
    ) -> Self {
        let contour = Contour::new(&kernel, domain, precision);
        let tail = Tail::new(&kernel, &contour, domain, precision);
        Self { contour, tail }
    }

    /// The integrals at distance `rho`.
    pub(super) fn at(&mut self, rho: f64) -> Pair {
        let mut sum = self.contour.at(rho);
        add_scaled(&mut sum, 1.0, &self.tail.at(rho));
        sum
    }

    /// Slow guided waves that were found past the domain's wavenumber.
    pub(super) fn slow_waves(&self) -> &[SlowWave] {
        &self.tail.slow_waves
    }

    /// A relative error that no higher precision would remove.
    pub(super) fn error_floor(&self) -> f64 {
        self.contour.error_floor.max(self.tail.error_floor)
    }
}

/// A pole close under the real axis, such as a plasmon or the wave in a thin oxide on silicon.
#[derive(Clone, Copy)]
pub(super) struct SlowWave {
    /// An upper bound on its wavenumber.
    pub(super) wavenumber: f64,
    /// The distance at which it has died out.
    pub(super) reach: f64,
}

/// The largest wavenumber among the `waves` that reach `rho`, or 0.
pub(super) fn slowest_at(waves: &[SlowWave], rho: f64) -> f64 {
    waves.iter().filter(|wave| rho < wave.reach).map(|wave| wave.wavenumber).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::complex::{sqrt, unpack};

    /// Sommerfeld's identity: λ exp(−uz)/u transforms to exp(−jkr)/r.
    #[test]
    fn the_sommerfeld_identity_holds_at_every_distance() {
        // The last branch point lies far past the wavenumber declared, and close to the axis.
        for (re, im) in [(1.0, 0.0), (1.0, -1e-9), (0.9, -0.3), (300.0, -300.0), (20.0, -0.2)] {
            let (k, z) = (Complex64::new(re, im), 0.05);
            let kernel = |lambda: Complex64| {
                let u = sqrt(lambda * lambda - k * k);
                [lambda / u, lambda / u * (-u * z).exp()]
            };
            let domain =
                Domain { wavenumber: 1.0, pole_free_angle: 1.5, nearest: 1e-4, range: 99.0 };
            for digits in [4, 6, 9] {
                let mut transform = Transform::new(kernel, &domain, Precision::for_digits(digits));
                for rho in (0..62).map(|i| 1e-4 * 1.25f64.powi(i)) {
                    for (value, r) in unpack(transform.at(rho)).iter().zip([rho, rho.hypot(z)]) {
                        let error = (value * r - (-Complex64::I * k * r).exp()).norm();
                        assert!(error < 0.1f64.powi(digits as i32 + 1), "{k} {rho}: {error:e}");
                    }
                }
            }
        }
    }
}
