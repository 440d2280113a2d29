//! The checks that depend on the frequency: media, electrical sizes and bases.

use std::f64::consts::{PI, TAU};

use super::{require, shorted};
use crate::constants::C0;
use crate::numerics::complex::sqrt;
use crate::planar::along::{Shape, mean_eps};
use crate::planar::error::{Doubt, Error, Subject, Warning};
use crate::planar::network::Network;
use crate::planar::problem::{Problem, Strip};
use crate::units::with_prefix;

/// In wavelengths of the densest medium in which waves travel.
const MAX_EXTENT: f64 = 1000.0;
const MAX_WIDTH: f64 = 30.0;
/// The most radians in half a sinusoid.
const MAX_PHASE: f64 = 100.0;

impl Problem {
    /// Refuses a frequency at which the integrals cannot be computed.
    pub(in crate::planar) fn check_integrals(&self, frequency: f64) -> Result<(), Error> {
        let at = || with_prefix(frequency, "Hz");
        let (extent, mut last) = (self.extent(), None);
        for (index, strip) in self.strips.iter().enumerate() {
            let wavenumber = match last {
                Some((interface, wavenumber)) if interface == strip.interface => wavenumber,
                _ => {
                    self.check_media(Subject::Strip(index), "strip", strip.interface, frequency)?
                }
            };
            last = Some((strip.interface, wavenumber));
            let sizes = [
                ("the layout spans", extent, MAX_EXTENT),
                ("a strip's width is", strip.width, MAX_WIDTH),
            ];
            for (what, size, limit) in sizes {
                let waves = wavenumber * size / TAU;
                require(waves <= limit, || {
                    let message =
                        format!("at {} {what} {waves:.0} wavelengths; the limit is {limit}", at());
                    let hint = "check the units of the frequency and of the sizes";
                    Error::new(Subject::Frequency, message).in_field("frequency").with_hint(hint)
                })?;
            }
            let phase = Shape::new(&self.stack, strip, frequency).phase();
            require(!phase.is_nan(), || {
                let message = format!(
                    "at {} the mean permittivity around the strip is negative, so its sinusoids \
                     have no default wavenumber",
                    at()
                );
                let hint = "give a `wavenumber`, or use `kind = rooftop`";
                Error::new(Subject::Basis(index), message).in_field("kind").with_hint(hint)
            })?;
            require(phase <= MAX_PHASE, || {
                let message = format!(
                    "at {} each half of a sinusoid spans {phase:.0} rad; the limit is {MAX_PHASE}",
                    at()
                );
                let hint = "raise `count`, or check the units of the frequency and of the length";
                Error::new(Subject::Basis(index), message).in_field("count").with_hint(hint)
            })?;
        }
        Ok(())
    }

    /// Checks the media that an interface sees, and returns their largest travelling wavenumber.
    pub(in crate::planar) fn check_media(
        &self,
        subject: Subject,
        noun: &str,
        interface: usize,
        frequency: f64,
    ) -> Result<f64, Error> {
        let at = || with_prefix(frequency, "Hz");
        let network = Network::new(&self.stack, frequency, [self.height(interface); 2])
            .ok_or_else(|| Error::new(subject, format!("this {noun} touches a ground plane")))?;
        for section in network.sections() {
            let sizes = [section.eps.l1_norm(), section.mu];
            require(sizes.iter().all(|size| (1e-12..=1e24).contains(size)), || {
                let message = format!("at {} a material's eps or mu is zero or infinite", at());
                Error::new(Subject::Stack, message)
                    .with_hint("add some `damping`, or move the frequency")
            })?;
            require(section.eps.re > 0.0 || section.eps.im < 0.999e-4 * section.eps.re, || {
                let message = format!(
                    "at {} a material has a negative permittivity and almost no loss, so the \
                     direction of its guided waves is not known",
                    at()
                );
                let hint =
                    "give it a loss tangent of at least 1e-4, through `tan_delta` or `damping`";
                Error::new(Subject::Stack, message).with_hint(hint)
            })?;
        }
        for (medium, material) in (interface..).zip(self.stack.touching(interface)) {
            let (eps, sigma) = (material.eps(frequency), material.conductivity(frequency));
            // Sea water and resistive films are media like any other; metal is not.
            let is_metal = sigma > 1e4 && -eps.im > 100.0 * eps.re.abs();
            require(!is_metal || sigma * self.stack.thickness(medium) < 1.0, || {
                shorted(subject, noun, &format!("a good conductor ({sigma:.1e} S/m)"), "conductor")
            })?;
        }
        Ok(network.travelling_wavenumber())
    }

    /// Refuses a sinusoid that is zero at its centre.
    pub(super) fn check_peak(&self, strip: usize, frequency: f64) -> Result<(), Error> {
        let phase = Shape::new(&self.stack, &self.strips[strip], frequency).phase();
        require(phase < 1.0 || phase.sin().abs() > 1e-6, || {
            let message = format!(
                "this basis does not exist at {}: each half of a sinusoid spans a multiple of π, \
                 so it is zero at its centre",
                with_prefix(frequency, "Hz")
            );
            let hint = "raise `count`, or use `kind = rooftop`";
            Error::new(Subject::Basis(strip), message).in_field("count").with_hint(hint)
        })
    }
}

/// Warns of each basis that cannot follow the wave on its strip.
pub(in crate::planar) fn basis_warnings(problem: &Problem, frequency: f64) -> Vec<Warning> {
    let doubt = |(index, strip): (usize, &Strip)| {
        let phase = Shape::new(&problem.stack, strip, frequency).phase();
        let inverse_mu: f64 = problem.stack.touching(strip.interface).map(|m| 0.5 / m.mu_r).sum();
        let index_of_refraction = sqrt(mean_eps(&problem.stack, strip, frequency) / inverse_mu).re;
        let wave = TAU * frequency / C0 * index_of_refraction * strip.cell();
        // Sinusoids that match the wave follow it with far longer cells than other shapes do.
        let longest = if (phase - wave).abs() < 0.25 * wave { 2.0 } else { 1.0 };
        let count = (wave.max(phase) * (strip.basis.count + 1) as f64).ceil() as usize | 1;
        if phase > PI {
            Some(Doubt::BasisPastPi { strip: index, phase, count, frequency })
        } else if wave > longest {
            Some(Doubt::BasisCoarse { strip: index, wavelengths: wave / TAU, count, frequency })
        } else {
            None
        }
    };
    problem.strips.iter().enumerate().filter_map(doubt).map(Warning).collect()
}
