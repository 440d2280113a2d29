//! A solved current in a form that knows nothing of strips or of basis functions.
//!
//! Fields and powers are computed from this alone. A row of rooftops is a ribbon too.

use num_complex::Complex64;

use super::along::Shape;
use super::basis::Profile;
use super::problem::{Problem, Strip};
use crate::numerics::chebyshev::Series;
use crate::numerics::complex::{largest, pack};
use crate::numerics::gauss::Gauss;
use crate::numerics::hypot;

/// Enough terms to follow a part of a cell to the rounding error.
const TERMS: usize = 16;

/// A rectangle on an interface that carries current along one axis, and none through its ends.
pub(super) struct Ribbon {
    pub(super) interface: usize,
    /// The direction of the current: 0 for x, 1 for y.
    pub(super) axis: usize,
    pub(super) center: [f64; 2],
    pub(super) length: f64,
    pub(super) width: f64,
    pub(super) profile: Profile,
    /// The current (A) and its slope (A/m), as a pair, against the distance from the centre.
    pub(super) pieces: Vec<Series<4>>,
}

impl Ribbon {
    /// The parts of a vector `[x, y]` along the current and across it. It is its own inverse.
    pub(super) fn turned<T: Copy>(&self, vector: [T; 2]) -> [T; 2] {
        [vector[self.axis], vector[1 - self.axis]]
    }

    /// A point `[x, y]` as seen from the centre, along the current and across it.
    pub(super) fn local(&self, point: [f64; 2]) -> [f64; 2] {
        self.turned([point[0] - self.center[0], point[1] - self.center[1]])
    }

    /// The least and the greatest distance along the layers from a point to the ribbon.
    pub(super) fn distances(&self, point: [f64; 2]) -> [f64; 2] {
        let [along, across] = self.local(point).map(f64::abs);
        [-0.5, 0.5].map(|half| {
            hypot((along + half * self.length).max(0.0), (across + half * self.width).max(0.0))
        })
    }

    /// `amplitudes` are the currents at the centres of the basis functions.
    fn of_strip(strip: &Strip, shape: Shape, amplitudes: &[Complex64]) -> Self {
        let (cell, cuts, peak) = (shape.cell, shape.cuts(), shape.peak());
        let amplitude = |i: usize| amplitudes.get(i).map_or(Complex64::ZERO, |a| a / peak);
        let parts = cuts.len() - 1;
        let steps = (amplitudes.len() + 1) * parts;
        let edge = |step: usize| {
            let cells = (step / parts) as f64 + cuts[step % parts] / cell;
            strip.length * (cells / (amplitudes.len() + 1) as f64 - 0.5)
        };
        let piece = |step: usize| {
            let (behind, ahead) =
                (amplitude((step / parts).wrapping_sub(1)), amplitude(step / parts));
            let [low, high] = [0, 1].map(|end| cuts[step % parts + end]);
            let value = |(x, _): (f64, f64)| {
                let (falling, rising) = (shape.at(x), shape.at(x - cell));
                pack([0, 1].map(|i| behind * falling[i] + ahead * rising[i]))
            };
            let values: Vec<_> = Gauss::of_order(TERMS).on(low, high).map(value).collect();
            let mut series = Series::through(edge(step), edge(step + 1), &values);
            series.trim(&largest(&values).map(|size| 1e-14 * size));
            series
        };
        Self {
            interface: strip.interface,
            axis: 0,
            center: strip.center,
            length: strip.length,
            width: strip.width,
            profile: strip.basis.profile,
            pieces: (0..steps).map(piece).collect(),
        }
    }
}

/// All the currents on a stack at one frequency.
pub(super) struct Currents {
    pub(super) ribbons: Vec<Ribbon>,
    /// The interfaces that carry a ribbon, from the top down.
    pub(super) interfaces: Vec<usize>,
    /// The diagonal of the box around the ribbons.
    pub(super) extent: f64,
}

impl Currents {
    pub(super) fn new(ribbons: Vec<Ribbon>, extent: f64) -> Self {
        let mut interfaces: Vec<_> = ribbons.iter().map(|ribbon| ribbon.interface).collect();
        interfaces.sort_unstable();
        interfaces.dedup();
        Self { ribbons, interfaces, extent }
    }

    /// `amplitudes` are the currents at the centres of the basis functions, strip after strip.
    pub(super) fn of_strips(
        problem: &Problem,
        frequency: f64,
        mut amplitudes: &[Complex64],
    ) -> Self {
        let ribbon = |strip: &Strip| {
            let own;
            (own, amplitudes) = amplitudes.split_at(strip.basis.count);
            Ribbon::of_strip(strip, Shape::new(&problem.stack, strip, frequency), own)
        };
        Self::new(problem.strips.iter().map(ribbon).collect(), problem.extent())
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;
    use std::sync::Arc;

    use super::*;
    use crate::media::{Layer, Material, Medium, Stack};
    use crate::planar::Basis;
    use crate::planar::field::{Level, NearField, Side};
    use crate::planar::precision::Precision;
    use crate::planar::radiation::SpaceWave;

    /// A quarter turn takes (x, y) to (−y, x), a current along x to y, and one along y to −x.
    #[test]
    fn fields_and_patterns_turn_with_currents_along_both_axes() {
        let slab = Layer::new(Material::new(4.0), 0.05).unwrap();
        let (stack, frequency) =
            (Arc::new(Stack::new(Medium::AIR, vec![slab], Medium::Pec).unwrap()), 3e8);
        let ribbon = |axis: usize, center: [f64; 2], amplitudes: [Complex64; 2]| {
            let strip = Strip::new(0, 0.3, 0.04, Basis::rooftop(2)).centered_at(center);
            Ribbon {
                axis,
                ..Ribbon::of_strip(&strip, Shape::new(&stack, &strip, frequency), &amplitudes)
            }
        };
        let (a, b) = (Complex64::new(1.0, 0.5), Complex64::new(-0.2, 2.0));
        let first = vec![ribbon(0, [0.1, 0.0], [a, b]), ribbon(1, [0.0, 0.3], [b, a])];
        let turned = vec![ribbon(1, [0.0, 0.1], [a, b]), ribbon(0, [-0.3, 0.0], [-a, -b])];
        let read = |ribbons: Vec<Ribbon>, point: [f64; 2], phi: f64| {
            let (currents, level) =
                (Currents::new(ribbons, 0.6), Level::new(&stack, 0.01, Side::Above));
            let near = NearField::new(stack.clone(), frequency, &currents);
            let (field, _) =
                near.at(&currents, point, level, Precision::for_digits(6), 1e-6).unwrap();
            (
                field,
                SpaceWave::new(&stack, frequency, &currents)
                    .unwrap()
                    .intensity(&currents, 0.6, phi),
            )
        };
        let ([x, y, z], intensity) = read(first, [0.05, 0.1], 0.3);
        let (field, same) = read(turned, [-0.1, 0.05], 0.3 + FRAC_PI_2);
        assert!((same / intensity - 1.0).abs() < 1e-12);
        assert!(
            field.iter().zip([-y, x, z]).all(|(got, wanted)| (got / wanted - 1.0).norm() < 1e-8)
        );
    }
}
