//! What the far field loses by leaving out the ports' lines.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::artwork::Feed;
use super::state::{bounded, straight_piece};
use crate::constants::C0;
use crate::planar::basis::Profile;
use crate::planar::currents::Ribbon;
use crate::planar::radiation::SpaceWave;
use crate::planar::solution::Solution;

/// A current that fades over this many wavelengths of free space radiates nearly as an endless one.
const FADING: f64 = 3.0;
const PIECES_PER_WAVELENGTH: f64 = 16.0;

impl Solution {
    /// Roughly, the power that the metal would radiate with its lines over what it does alone.
    /// The current that is cut off at a reference plane radiates there, and the real one does not.
    pub(crate) fn radiation_with_lines(&self) -> Option<f64> {
        let state = self.state.as_ref().filter(|it| !it.circuit().mesh.tails.is_empty())?;
        let alone = self.power_radiated().ok()?.value();
        let (ports, wavelength) = (&self.problem.ports, C0 / self.frequency());
        let voltages = ndarray::Array1::from_iter(ports.iter().map(|port| port.voltage));
        let (inflows, mut ribbons) = (self.y().dot(&voltages), state.drawn_currents().ribbons);
        for (index, tail) in state.circuit().mesh.tails.iter().enumerate() {
            let ([slowness, z0], port) = (state.wave(index), tail.feed.port);
            let at_plane = [voltages[port] / z0, inflows[port]];
            ribbons.push(fading_line(&tail.feed, at_plane, slowness.re, wavelength));
        }
        let currents = bounded(ribbons);
        let wave = SpaceWave::new(&self.problem.stack, self.frequency(), &currents).ok()?;
        (alone > 0.0).then(|| wave.power(&currents, 0.01).value / alone)
    }
}

/// A line with the voltage over z0, and the current into the metal, that it has at its plane.
fn fading_line(
    feed: &Feed,
    [voltage, inflow]: [Complex64; 2],
    slowness: f64,
    wavelength: f64,
) -> Ribbon {
    let length = FADING * wavelength;
    let count = (FADING * slowness * PIECES_PER_WAVELENGTH).ceil() as usize;
    let place = |index: usize| length * (index as f64 / count as f64 - 0.5);
    let current = |place: f64| {
        let distance = 0.5 * length + feed.outward() * place;
        let (sin, cos) = (TAU * slowness * distance / wavelength).sin_cos();
        let window = (0.5 * PI * distance / length).cos().powi(2);
        -feed.outward() * window * (inflow * cos + Complex64::I * voltage * sin)
    };
    let piece = |index: usize| {
        let ends = [place(index), place(index + 1)];
        straight_piece(ends, ends.map(current))
    };
    let mut center = [feed.span[0].midpoint(feed.span[1]); 2];
    center[feed.axis] = feed.plane + feed.outward() * 0.5 * length;
    Ribbon {
        interface: feed.interface,
        axis: feed.axis,
        center,
        length,
        width: feed.width(),
        profile: Profile::Uniform,
        pieces: (0..count).map(piece).collect(),
    }
}
