//! Compiles one time step of a problem to the machine's operations.

mod conservative;
mod curl;
mod plane;
mod pml;
mod published;
mod sources;
mod yee;

use std::collections::HashMap;

use plane::Stretch;
pub(super) use plane::{Plane, Planes};
use sources::Deposit;
pub(super) use sources::Signals;

use super::error::Result;
use super::machine::{Address, Assembler};
use super::media::{Site, Sites};
use super::mesh::{Mesh, Sample};
use super::setup::Setup;

/// A row of state beside E and H: a pole's, or the PML's memory.
pub(super) struct Store {
    /// Where it is kept, and a second row. Its true value is their weighted sum.
    pub terms: [(Address, f64); 2],
    pub length: usize,
    /// Twice its energy is this times the square of its value.
    pub weight: f64,
    /// The fraction that lies in the domain.
    pub inside: f64,
    /// It lives at half steps, like H.
    pub is_current: bool,
    /// For a current, if the energy is kept: the rows whose weighted sum is its next value with no
    /// filter. The first holds its last such value.
    pub ahead: Option<Vec<(Address, f64)>>,
}

impl Store {
    fn new(terms: [(Address, f64); 2], length: usize, site: &Site, mass: f64) -> Self {
        Self {
            terms,
            length,
            weight: site.area * mass,
            inside: site.inside,
            is_current: false,
            ahead: None,
        }
    }
}

/// A step being compiled, and where it keeps what.
pub(super) struct Builder<'a> {
    pub setup: &'a Setup,
    pub mesh: &'a Mesh,
    pub sites: &'a Sites,
    pub assembler: Assembler,
    /// E at whole steps, and η0 H half a step of its grid earlier, over `unit`.
    pub state: Planes,
    /// H as it would be with no filter, if the energy is kept; or else just H.
    pub unfiltered: Planes,
    pub stores: Vec<Store>,
    pub signals: Signals,
    /// In V/m. Sources are scaled to about 1, which keeps `single` far from its limits.
    pub unit: f64,
    deposits: Vec<Deposit>,
    /// By a stretch's first sample and the pole's number there.
    pole_states: HashMap<(Sample, usize), Address>,
    keeps_energy: bool,
}

impl<'a> Builder<'a> {
    /// Compiles the step. Monitors may add their stages after it.
    pub fn new(setup: &'a Setup, sites: &'a Sites, keeps_energy: bool) -> Result<Self> {
        let (mesh, mut signals) = (&setup.mesh, Signals::default());
        let (deposits, unit) = sources::deposits(setup, sites, &mut signals)?;
        let mut assembler = Assembler::new(mesh.slabs(), mesh.grids[0].axes[1].phase().is_some());
        let mut state = Planes::empty(mesh);
        for (grid, &component) in (0..mesh.grids.len())
            .flat_map(|grid| mesh.components().iter().map(move |own| (grid, own)))
        {
            state.insert(grid, component, Plane::new(&mut assembler, mesh, grid, component));
        }
        let (unfiltered, stores, pole_states) = (state.clone(), Vec::new(), HashMap::new());
        let mut builder = Self {
            setup,
            mesh,
            sites,
            assembler,
            state,
            unfiltered,
            stores,
            signals,
            unit,
            deposits,
            pole_states,
            keeps_energy,
        };
        if mesh.is_conservative() {
            builder.conservative_step()
        } else if mesh.depth > 0 {
            builder.published_step()
        } else {
            builder.uniform_step()
        }
        Ok(builder)
    }

    /// New planes for E or for H, on `level` and finer.
    fn planes(&mut self, electric: bool, level: u32) -> Planes {
        let mut planes = Planes::empty(self.mesh);
        for grid in (0..self.mesh.grids.len()).filter(|&grid| self.mesh.grids[grid].level >= level)
        {
            for &component in self.mesh.components_of(electric) {
                planes.insert(
                    grid,
                    component,
                    Plane::new(&mut self.assembler, self.mesh, grid, component),
                );
            }
        }
        planes
    }
}
