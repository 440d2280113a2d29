//! The rough cost of a run, before it starts.

use super::error::Result;
use super::machine::LANES;
use super::setup::Setup;
use super::{Emitter, Measure, Precision, Subject};
use crate::memory;
use crate::units::significant;

/// Cell updates a second on one current core, in double precision.
const RATE: f64 = 8e8;

/// What a run will take, to within a factor of a few.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The cells of each level, from the coarsest on, that no finer one covers, any PML included.
    pub cells: Vec<u64>,
    /// The time step of level 0, s.
    pub time_step: f64,
    /// The steps of level 0, unless the run lasts until the fields decay.
    pub steps: Option<u64>,
    /// The peak memory, recordings included.
    pub bytes: u64,
    /// The time on one core, s.
    pub seconds: f64,
    /// The time for the same domain with the finest cell everywhere.
    pub(crate) uniform_seconds: f64,
}

impl Estimate {
    pub(super) fn of(setup: &Setup) -> Result<Self> {
        let (problem, mesh, dimensions) =
            (&setup.problem, &setup.mesh, setup.mesh.dimensions as i32);
        let size = |grid: usize| {
            mesh.grids[grid].axes.iter().map(|axis| axis.cells as f64).product::<f64>()
        };
        let mut cells = vec![0.0; mesh.depth as usize + 1];
        let (mut values, mut updates) = (0.0, 0.0);
        let pole_states = setup
            .materials
            .iter()
            .flatten()
            .map(|material| 2 * material.poles.len())
            .max()
            .unwrap_or(0) as f64;
        let [electric, magnetic] = [true, false].map(|kind| mesh.components_of(kind).len() as f64);
        for (index, grid) in mesh.grids.iter().enumerate() {
            let own = size(index)
                - grid
                    .children
                    .iter()
                    .map(|&child| size(child) / 2f64.powi(dimensions))
                    .sum::<f64>();
            cells[grid.level as usize] += own;
            // An interface costs about as much as a dozen rows along it.
            let rim = if index > 0 && dimensions == 2 {
                24.0 * grid.axes.iter().map(|axis| axis.cells as f64).sum::<f64>()
            } else {
                0.0
            };
            updates += (own + rim + 100.0) / grid.pitch();
            let copies = if mesh.is_conservative() {
                f64::from(grid.level) * electric + 2.0 * magnetic
            } else {
                0.0
            };
            let row = (grid.axes[0].cells as usize + 3 * LANES) as f64
                * (electric * (1.0 + pole_states) + magnetic + copies);
            let pml = (0..2).map(|axis| {
                2.0 * grid.axes[axis].pml.iter().sum::<isize>() as f64
                    * grid.axes[1 - axis].cells as f64
            });
            values += (row + 400.0) * grid.axes[1].cells as f64 + pml.sum::<f64>();
        }

        let steps = setup.steps()?;
        let (pulses, crossing) = (setup.pulse_steps(), setup.crossing_steps());
        let likely_steps = steps.map_or(
            if problem.length.is_some() { pulses + 5.0 * crossing } else { 0.0 },
            |steps| steps as f64,
        );
        let all_cells: f64 = (0..mesh.grids.len()).map(size).sum();
        let complex = if mesh.is_complex() { 2.0 } else { 1.0 };
        let recorded = problem.monitors.iter().map(|monitor| match monitor {
            Measure::Probe(..) => 8.0 * complex * likely_steps,
            Measure::Flux(_, frequencies) => {
                crossing * (4000.0 + 130.0 * frequencies.len() as f64) * f64::from(dimensions - 1)
            }
            Measure::Snapshots(_, every) => {
                all_cells * (16.0 + 8.0 * complex * (likely_steps / *every as f64).floor())
            }
            Measure::Phasors(_, frequencies) => {
                all_cells * (16.0 + 32.0 * frequencies.len() as f64)
            }
            Measure::Energy(every) => 16.0 * likely_steps / *every as f64,
        });
        let deposits = problem.sources.iter().map(|source| match source.emitter {
            Emitter::Current(_, region) => {
                200.0
                    * problem
                        .region_in_cells(region)
                        .iter()
                        .map(|[low, high]| high - low + 2.0)
                        .product::<f64>()
            }
            Emitter::PlaneWave(..) => 1000.0 * crossing,
        });
        let start =
            if problem.initial.is_some() { 32.0 * (electric + magnetic) * all_cells } else { 0.0 };
        let value_bytes = complex * if problem.precision == Precision::Single { 4.0 } else { 8.0 };
        let seconds_an_update = value_bytes / 8.0 * (1.0 + 0.1 * pole_states) / RATE;
        let finer = 2f64.powi(mesh.depth as i32);
        Ok(Self {
            cells: cells.into_iter().map(|count| count as u64).collect(),
            time_step: setup.dt,
            steps,
            bytes: (values * value_bytes + recorded.chain(deposits).sum::<f64>() + start) as u64,
            seconds: updates * likely_steps * seconds_an_update,
            uniform_seconds: (size(0) * finer.powi(dimensions) + 100.0)
                * finer
                * likely_steps
                * seconds_an_update,
        })
    }

    pub(super) fn check_memory(&self) -> Result<()> {
        if self.bytes as f64 <= memory::available() {
            return Ok(());
        }
        let [needed, free] = [self.bytes as f64, memory::available()].map(memory::describe);
        let cells = significant(self.cells.iter().sum::<u64>() as f64, 3);
        Subject::Problem.refuse(
            "cell",
            format!("this grid of {cells} cells needs about {needed} of memory with its monitors, but {free} is free"),
            "use a larger `cell` with `refine` where it matters, fewer snapshots, or `precision = single`",
        )
    }
}
