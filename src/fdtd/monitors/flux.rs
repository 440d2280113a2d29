//! The power through a line, or out of a box.
//!
//! Across each face of a scalar sample's cell, the Yee grid carries exactly the vector sample there
//! times the mean of the scalars on its two sides. Those products are interpolated, not the fields,
//! so the power out of a box with no loss and no source in it is zero wherever its sides lie.

use num_complex::Complex64;

use super::channel::Channel;
use crate::constants::{C0, ETA0};
use crate::fdtd::error::hertz;
use crate::fdtd::machine::Stage;
use crate::fdtd::mesh::Component;
use crate::fdtd::program::Builder;
use crate::fdtd::setup::Setup;
use crate::fdtd::{Region, Subject, Warning};

pub(super) struct Flux {
    /// The vector and then the scalar on each face.
    pub channels: Vec<Channel>,
    weights: Vec<f64>,
}

impl Flux {
    pub fn new(builder: &mut Builder, stage: &mut Stage, region: Region) -> Self {
        let (mesh, mut flux) = (builder.mesh, Self { channels: Vec::new(), weights: Vec::new() });
        let region = builder.setup.problem.region_in_cells(region);
        let sides: Vec<_> =
            match (0..mesh.dimensions).find(|&axis| region[axis][0] == region[axis][1]) {
                Some(axis) => vec![(axis, region[axis][0], 1.0)],
                None => (0..mesh.dimensions)
                    .flat_map(|axis| [(axis, region[axis][0], -1.0), (axis, region[axis][1], 1.0)])
                    .collect(),
            };
        // The mean of E × H is −s u*/2η0.
        let scale = -0.5 * builder.unit.powi(2) / ETA0
            * builder.setup.problem.cell.powi(mesh.dimensions as i32 - 1);
        for (axis, at, sign) in sides {
            let (vector, mut line) = (Component::along(axis), region);
            line[axis] = [at; 2];
            let (root, on_lines) = (&mesh.grids[0].axes[axis], mesh.on_lines(vector, axis));
            for piece in mesh.pieces(line, [on_lines; 2]) {
                let (axes, other) = (&mesh.grids[piece.grid].axes, 1 - axis);
                let mut point = piece.center;
                if other < mesh.dimensions {
                    point[other] = axes[other].position(
                        !on_lines,
                        axes[other].index_at(!on_lines, point[other]).round() as isize,
                    );
                }
                let place = axes[axis].index_at(on_lines, at);
                for (face, weight) in [
                    (place.floor(), 1.0 - (place - place.floor())),
                    (place.floor() + 1.0, place - place.floor()),
                ] {
                    point[axis] = axes[axis].position(on_lines, face as isize);
                    if root.phase().is_none() {
                        point[axis] = point[axis].clamp(root.extent()[0], root.extent()[1]);
                    }
                    if weight > 0.0 {
                        flux.channels.extend(
                            [vector, Component::S]
                                .map(|component| Channel::new(builder, stage, component, point)),
                        );
                        flux.weights.push(scale * sign * weight * piece.measure);
                    }
                }
            }
        }
        flux
    }

    /// The complex power. Its real part is what flows.
    pub fn power(&self, responses: &[Complex64]) -> Complex64 {
        responses
            .chunks(2)
            .zip(&self.weights)
            .map(|(pair, weight)| weight * pair[0].conj() * pair[1])
            .sum()
    }
}

/// A PML that is thin beside the wavelength gives a near field a small loss or gain of its own,
/// which can swamp the little power that such a field radiates.
///
/// The bound is from trials with a TE dipole, 6 to 20 cells of PML, and domains of 20 and 80 cells:
/// its power is off by some per cent there, and soon by more than itself.
pub(super) fn near_field(
    setup: &Setup,
    subject: Subject,
    frequencies: &[f64],
    powers: &[Complex64],
) -> Option<Warning> {
    const MOST_REACTIVE: f64 = 30.0;
    // The longest wave that each axis serves, in cells. Between walls, near fields die away.
    let longest = setup.mesh.grids[0].axes.iter().map(|axis| {
        let depth = axis.pml.into_iter().filter(|&cells| cells > 0).min();
        depth.map_or(f64::INFINITY, |depth| (depth * axis.cells) as f64)
    });
    let lowest = C0 / (longest.fold(0.0, f64::max) * setup.problem.cell);
    let (&frequency, _) = frequencies.iter().zip(powers).find(|&(&frequency, power)| {
        frequency < lowest && power.im.abs() > MOST_REACTIVE * power.re.abs()
    })?;
    let message = format!(
        "at {} the PML lies deep in a near field, so this power can be far off",
        hertz(frequency)
    );
    let hint = "use twice the cells of PML, as in `boundary = pml(cells = 20)`, or a larger domain";
    Some(subject.complain("frequency", message, hint).warning("pml-in-near-field"))
}
