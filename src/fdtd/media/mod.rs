//! The media as each sample of each grid sees them.

mod nature;
mod poles;
mod site;
mod tensor;

use std::ops::Range;

use rayon::prelude::*;

pub(super) use nature::Nature;
pub(super) use poles::{Oscillator, Trapezoidal};
use site::Sampler;
pub(super) use site::{Response, Site};
pub(super) use tensor::Coupling;

use super::mesh::{Component, Mesh, Role, Sample, Stencil};
use super::setup::Setup;

/// Neighbouring samples of a row that are alike, in their site or in something drawn from it.
#[derive(Clone)]
pub(super) struct Run<S = Site> {
    pub samples: Range<isize>,
    pub site: S,
}

pub(super) struct Sites {
    /// By grid, component and row.
    rows: Vec<Vec<Vec<Vec<Run>>>>,
    /// By grid and medium.
    pub responses: Vec<Vec<Response>>,
    /// The off-diagonal terms of the vector field's medium, by grid.
    pub couplings: Vec<Vec<Coupling>>,
}

impl Sites {
    pub fn new(setup: &Setup) -> Self {
        let (mesh, grids) = (&setup.mesh, 0..setup.mesh.grids.len());
        let responses: Vec<Vec<_>> = grids
            .clone()
            .map(|grid| {
                setup
                    .materials
                    .iter()
                    .map(|material| Response::new(setup, grid, material.as_ref()))
                    .collect()
            })
            .collect();
        let rows_of = |grid: usize, component: Component| {
            let row = |j| {
                Sampler::new(setup, &responses[grid], Sample { grid, component, index: [0, j] })
                    .runs()
            };
            mesh.samples(grid, component, 1).into_par_iter().with_min_len(64).map(row).collect()
        };
        let rows = grids.clone().map(|grid| {
            mesh.components().iter().map(|&component| rows_of(grid, component)).collect()
        });
        let mut sites = Self { rows: rows.collect(), responses, couplings: Vec::new() };
        sites.couplings = grids.map(|grid| tensor::couple(setup, &mut sites, grid)).collect();
        sites
    }

    /// The runs of each row, with its index.
    pub fn rows(&self, grid: usize, component: Component) -> impl Iterator<Item = (isize, &[Run])> {
        (0..).zip(self.rows[grid][component as usize].iter().map(Vec::as_slice))
    }

    /// The site of a sample that exists.
    pub fn at(&self, Sample { grid, component, index: [i, j] }: Sample) -> &Site {
        let runs = &self.rows[grid][component as usize][j as usize];
        &runs[runs.partition_point(|run| run.samples.end <= i)].site
    }

    /// The same, in a run of its own.
    fn at_mut(&mut self, Sample { grid, component, index: [i, j] }: Sample) -> &mut Site {
        let runs = &mut self.rows[grid][component as usize][j as usize];
        let place = runs.partition_point(|run| run.samples.end <= i);
        let Run { samples, site } = runs[place].clone();
        let parts = [samples.start..i, i..i + 1, i + 1..samples.end]
            .into_iter()
            .filter(|part| !part.is_empty());
        runs.splice(place..=place, parts.map(|samples| Run { samples, site: site.clone() }));
        &mut runs[place + usize::from(samples.start < i)].site
    }

    /// The mesh's stencil at a point, for the field outside any perfect conductor. Tangential H and
    /// normal E are at their largest on its surface, so the zeros within must not dilute them.
    pub fn stencil_at(&self, mesh: &Mesh, component: Component, point: [f64; 2]) -> Stencil {
        let is_fixed = |sample: Sample| {
            let (sample, _) = mesh.wrapped(sample);
            mesh.role(sample).is_unknown() && self.at(sample).role == Role::Fixed
        };
        let is_buried = |&(sample, _): &(Sample, _)| match (mesh.is_electric(component), component)
        {
            (false, _) => is_fixed(sample),
            (true, Component::S) => false,
            (true, _) => mesh.curl(sample).all(|(end, _)| is_fixed(end)),
        };
        let (buried, open): (Stencil, Stencil) =
            mesh.stencil_at(component, point).into_iter().partition(is_buried);
        let live = 1.0 - buried.iter().map(|(_, weight)| weight.norm()).sum::<f64>();
        let is_outside = live > 0.5 - 1e-6;
        open.into_iter()
            .filter(|_| is_outside)
            .map(|(sample, weight)| (sample, weight / live))
            .collect()
    }

    /// Every sample of a component that is an unknown.
    pub fn unknowns(&self, grid: usize, component: Component) -> impl Iterator<Item = Sample> {
        self.rows(grid, component).flat_map(move |(j, runs)| {
            let live = runs.iter().filter(|run| run.site.role.is_unknown());
            live.flat_map(move |run| {
                run.samples.clone().map(move |i| Sample { grid, component, index: [i, j] })
            })
        })
    }
}
