//! Reasons to doubt that a grid stands for its problem.

use super::error::{AXES, hertz, metres, rough};
use super::media::Sites;
use super::setup::Setup;
use super::stepper::Stepper;
use super::{Background, Boundary, Precision, Subject, Warning};
use crate::constants::C0;
use crate::media::Medium;
use crate::units::significant;

const LEAST_CELLS_A_WAVELENGTH: f64 = 8.0;
/// The least loss a step that single precision holds to about a per cent.
const LEAST_SINGLE_LOSS: f64 = 1e-5;

/// `stepper` has finished its run.
pub(super) fn of_grid(stepper: &Stepper) -> Vec<Warning> {
    let (setup, sites) = (stepper.setup, stepper.sites);
    let own = [
        lost_layers(setup),
        coarseness(setup, sites, &frequencies(stepper)),
        rounded_loss(setup, sites),
    ];
    let all = setup.warnings.iter().cloned().chain(setup.shape_warnings());
    all.chain(own.into_iter().flatten()).collect()
}

/// The frequencies that the grid must resolve.
fn frequencies(stepper: &Stepper) -> Vec<f64> {
    let (problem, dt) = (&stepper.setup.problem, stepper.setup.dt);
    let mut frequencies: Vec<_> = problem.observed().collect();
    // A function may be an impulse, of which only the frequencies that a monitor names matter.
    if frequencies.is_empty() {
        frequencies.extend(stepper.histories.iter().flatten().filter_map(|it| it.frequency(dt)));
    }
    frequencies
        .extend(problem.sources.iter().filter_map(|source| source.waveform.band()).flatten());
    frequencies
}

/// A domain may leave out the far layers of a stack, but hardly its ground plane or all of it.
fn lost_layers(setup: &Setup) -> Option<Warning> {
    let (problem, axis) = (&setup.problem, setup.mesh.dimensions - 1);
    let Background::Layered(stack) = &problem.background else { return None };
    let is_lost = |height: f64| {
        let at = problem.in_cells([height; 2])[axis];
        let mut sides =
            [at, setup.mesh.spans()[axis].length - at].into_iter().zip(problem.boundaries[axis]);
        sides.any(|(depth, wall)| depth < 0.0 || (depth == 0.0 && matches!(wall, Boundary::Pml(_))))
    };
    let pairs = stack.media().zip(stack.media().skip(1)).enumerate();
    let interfaces =
        pairs.filter(|(_, (above, below))| above != below).filter_map(|(index, (above, below))| {
            Some((stack.height(index)?, [above, below].contains(&&Medium::Pec)))
        });
    let (lost, kept): (Vec<_>, Vec<_>) = interfaces.partition(|&(height, _)| is_lost(height));
    let name = AXES[axis];
    let (message, hint) = match lost.iter().find(|&&(_, is_conductor)| is_conductor) {
        Some(&(height, _)) => (
            format!(
                "the stack's `pec` at {name} = {} is not inside the domain, so the grid lacks it",
                metres(height)
            ),
            "end the domain there with a `pec` boundary, or let it reach further".to_owned(),
        ),
        None if kept.is_empty() && !lost.is_empty() => (
            "no interface of the stack is inside the domain, so the grid has only one of its media"
                .to_owned(),
            format!("the top interface is at {name} = 0, and the layers lie at negative {name}"),
        ),
        None => return None,
    };
    Some(Subject::Problem.complain("background", message, hint).warning("stack-outside"))
}

fn coarseness(setup: &Setup, sites: &Sites, frequencies: &[f64]) -> Option<Warning> {
    let (problem, mesh) = (&setup.problem, &setup.mesh);
    let mut fewest = (f64::INFINITY, 0.0);
    for (index, grid) in mesh.grids.iter().enumerate() {
        let mut is_present = vec![false; setup.materials.len()];
        let runs = sites.rows(index, mesh.components_of(true)[0]).flat_map(|(_, runs)| runs);
        runs.flat_map(|run| &run.site.shares).for_each(|&(medium, _)| is_present[medium] = true);
        let materials = setup
            .materials
            .iter()
            .zip(is_present)
            .filter_map(|(material, is_present)| material.as_ref().filter(|_| is_present));
        for (material, &frequency) in materials
            .flat_map(|material| frequencies.iter().map(move |frequency| (material, frequency)))
        {
            let eps = material.eps(frequency);
            let cells =
                C0 / (frequency * (eps * material.mu_r).sqrt().re * problem.cell * grid.pitch());
            // In a metal there is no wave to resolve.
            if eps.re > -0.1 * eps.im && cells < fewest.0 {
                fewest = (cells, frequency);
            }
        }
    }
    let (cells, frequency) = Some(fewest).filter(|&(cells, _)| cells < LEAST_CELLS_A_WAVELENGTH)?;
    let message = format!(
        "at {} a wavelength in the densest medium is only {} cells",
        hertz(frequency),
        significant(cells, 2)
    );
    let hint = format!(
        "under {LEAST_CELLS_A_WAVELENGTH} cells the phase error is large; `cell = {}` gives 20",
        metres(rough(problem.cell * cells / 20.0))
    );
    Some(Subject::Problem.complain("cell", message, hint).warning("grid-too-coarse"))
}

fn rounded_loss(setup: &Setup, sites: &Sites) -> Option<Warning> {
    let losses =
        sites.responses.iter().flat_map(|responses| responses.iter().zip(&setup.materials));
    let mut losses =
        losses.filter_map(|(response, material)| Some(response.loss / material.as_ref()?.eps_r));
    (setup.problem.precision == Precision::Single
        && losses.any(|loss| loss > 0.0 && loss < LEAST_SINGLE_LOSS))
    .then(|| {
        let message = "some medium loses so little in a step that `single` rounds its conductivity";
        Subject::Problem
            .complain("precision", message, "use `double` where that loss matters, as for a high Q")
            .warning("loss-rounded")
    })
}
