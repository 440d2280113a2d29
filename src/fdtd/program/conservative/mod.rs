//! The step of conservative patches: one leapfrog step for all levels, with E filtered where the
//! grid is fine. `docs/refinement.md` derives it and proves it stable.
//!
//! ```text
//! F_l(X) = F_{l+1}(X − b_l χ_l (A F_{l+1}(X) − f)),   and F_l(X) = X past the finest level
//! ```
//!
//! A is the curl of the curl, so it runs as a Yee step from no H. A patch's plane holds the unknowns
//! of its outline; the samples between them, and the parent's, are copies.

mod carrier;
mod edge;

use std::collections::{BTreeSet, HashMap};

use carrier::Carrier;
use edge::Edge;

use super::curl::Curl;
use super::{Builder, Plane, Planes, Store};
use crate::fdtd::machine::{Stage, StageId};
use crate::fdtd::media::Oscillator;
use crate::fdtd::mesh::Sample;

/// For each level, which of its copies of E holds a field. Copy 0 is the state.
type Version = Vec<usize>;

struct Scheme<'a, 'b> {
    builder: &'b mut Builder<'a>,
    /// For each grid but the first.
    edges: Vec<Edge>,
    carriers: Vec<Carrier<'a>>,
    /// Copy k exists on level k and finer; copy 0 everywhere.
    copies: Vec<Planes>,
    /// The H that the filter makes.
    trial: Planes,
    known: HashMap<(u32, [Version; 3]), [StageId; 3]>,
}

impl Builder<'_> {
    pub(super) fn conservative_step(&mut self) {
        let (mesh, depth) = (self.mesh, self.mesh.depth as usize);
        let mut copies = vec![self.state.clone()];
        copies.extend((1..=depth).map(|level| self.planes(true, level as u32)));
        let mut trial = self.planes(false, 1);
        for &component in mesh.components_of(false) {
            trial.insert(0, component, Plane::new(&mut self.assembler, mesh, 0, component));
        }
        let edges = (1..mesh.grids.len()).map(|grid| self.edge(grid)).collect();
        let carriers = self.carriers();
        Scheme { builder: self, edges, carriers, copies, trial, known: HashMap::new() }.step();
    }
}

impl Scheme<'_, '_> {
    fn step(&mut self) {
        let (mesh, state) = (self.builder.mesh, self.builder.state.clone());
        let (all, unfiltered): (Vec<_>, Version) =
            ((0..mesh.grids.len()).collect(), vec![0; mesh.depth as usize + 1]);
        let leapfrog = |carrier: &Carrier| {
            let half = 0.5 * carrier.oscillator.damping;
            [(1.0 - half) / (1.0 + half), 1.0 / (1.0 + half)]
        };
        let twins = self.step_unfiltered(leapfrog);

        let version = self.filter(1, &unfiltered, &vec![1; unfiltered.len()]);
        let (filtered, settle) = (self.planes(&version), self.settle(0, &version));
        self.builder.assembler.run(settle);
        let carriers = &self.carriers;
        self.builder.advance(&all, false, 0.0, &filtered, |builder, stage| {
            for carrier in carriers {
                let copy = version[mesh.grids[carrier.grid].level as usize];
                builder.accelerate(
                    stage,
                    carrier,
                    &carrier.current,
                    (&filtered, copy),
                    leapfrog(carrier),
                );
            }
        });
        let mut ghosts = Stage::default();
        all.iter().for_each(|&grid| self.builder.ghosts(&mut ghosts, &state, grid, false));
        let ghosts = self.builder.assembler.push(ghosts);

        let edges = &self.edges;
        self.builder.advance(&all, true, 0.5, &state, |builder, stage| {
            edges
                .iter()
                .for_each(|edge| builder.circulate(stage, edge, &state, &state, |site| site.gain));
            carriers.iter().for_each(|carrier| {
                builder.polarise(stage, carrier, &carrier.current, &state, [0, 0], |site| site.gain)
            });
        });
        let settle = self.settle(0, &unfiltered);
        self.builder.assembler.run(settle);
        [ghosts, settle].into_iter().for_each(|stage| self.builder.assembler.run_to_settle(stage));
        self.list_stores(&twins);
    }

    /// The conserved energy needs H, and the poles' currents, as they would be with no filter.
    fn step_unfiltered(&mut self, leapfrog: impl Fn(&Carrier) -> [f64; 2]) -> Vec<Plane> {
        let builder = &mut *self.builder;
        if !builder.keeps_energy {
            return Vec::new();
        }
        let (mesh, state, twin, mut stage) =
            (builder.mesh, builder.state.clone(), builder.planes(false, 0), Stage::default());
        for grid in 0..mesh.grids.len() {
            builder.curl(
                &mut stage,
                grid,
                false,
                &Curl { out: &twin, base: Some(&twin), input: &state, factor: &|site| site.gain },
            );
        }
        builder.inject(&mut stage, &(0..mesh.grids.len()).collect::<Vec<_>>(), false, 0.0, &twin);
        let current = |carrier: &Carrier| {
            let current = Plane::new(&mut builder.assembler, mesh, carrier.grid, carrier.component);
            builder.accelerate(&mut stage, carrier, &current, (&state, 0), leapfrog(carrier));
            current
        };
        let currents = self.carriers.iter().map(current).collect();
        builder.assembler.push(stage);
        builder.unfiltered = twin;
        currents
    }

    fn list_stores(&mut self, twins: &[Plane]) {
        for (index, carrier) in self.carriers.iter().enumerate() {
            let Oscillator { strength, stiffness, .. } = carrier.oscillator;
            for stretch in &carrier.stretches {
                for (part, site) in
                    stretch.parts().filter(|(_, site)| site.share_of(carrier.medium) > 0.0)
                {
                    let first = stretch.first.shifted(0, part.start as isize);
                    let (at, mass) = (
                        |plane: &Plane| plane.at(first.index),
                        site.share_of(carrier.medium) * strength,
                    );
                    let alone = |plane: &Plane, mass| {
                        Store::new([(at(plane), 1.0), (at(plane), 0.0)], part.len(), site, mass)
                    };
                    // The current half a step ahead, as for H.
                    let pull = carrier
                        .polarisations
                        .first()
                        .map(|polarisation| (at(polarisation), -stiffness));
                    let ahead = twins.get(index).map(|twin| {
                        [(at(twin), 1.0), (self.builder.state.at(first), 1.0)]
                            .into_iter()
                            .chain(pull)
                            .collect()
                    });
                    self.builder.stores.push(Store {
                        is_current: true,
                        ahead,
                        ..alone(&carrier.current, mass)
                    });
                    self.builder.stores.extend(
                        carrier
                            .polarisations
                            .first()
                            .map(|polarisation| alone(polarisation, mass * stiffness)),
                    );
                }
            }
        }
    }

    fn planes(&self, version: &Version) -> Planes {
        let (mesh, mut planes) = (self.builder.mesh, Planes::empty(self.builder.mesh));
        for (index, grid) in mesh.grids.iter().enumerate() {
            for &component in mesh.components_of(true) {
                planes.insert(
                    index,
                    component,
                    self.copies[version[grid.level as usize]].plane(index, component).clone(),
                );
            }
        }
        planes
    }

    /// Brings the copies and ghosts of E up to date, on `level` and finer.
    fn settle(&mut self, level: u32, version: &Version) -> StageId {
        let (mesh, planes, mut stage) = (self.builder.mesh, self.planes(version), Stage::default());
        let copies = self.edges.iter().flat_map(|edge| edge.copies.iter().flatten());
        for (copy, stencil) in copies.filter(|(copy, _)| mesh.grids[copy.grid].level >= level) {
            stage.assign(planes.at(*copy), planes.taps(stencil.clone()));
        }
        let grids = (0..mesh.grids.len()).filter(|&grid| mesh.grids[grid].level >= level);
        grids.for_each(|grid| self.builder.ghosts(&mut stage, &planes, grid, true));
        self.builder.assembler.define(stage)
    }

    /// F_level(`x`). On each level, the copies below `kept` must not change.
    fn filter(&mut self, level: u32, x: &Version, kept: &[usize]) -> Version {
        if level as usize == x.len() {
            return x.clone();
        }
        let with_x: Vec<_> = kept.iter().zip(x).map(|(&kept, &copy)| kept.max(copy + 1)).collect();
        let inner = self.filter(level + 1, x, &with_x);
        let target = |(own, &copy): (usize, &usize)| {
            if own < level as usize { copy } else { copy.max(kept[own]) }
        };
        let out: Version = x.iter().enumerate().map(target).collect();
        let key = (level, [x.clone(), inner, out.clone()]);
        if !self.known.contains_key(&key) {
            let stages = self.pull(level, &key.1);
            self.known.insert(key.clone(), stages);
        }
        self.known[&key].into_iter().for_each(|stage| self.builder.assembler.run(stage));
        self.filter(level + 1, &out, kept)
    }

    /// `out = x − b χ (A inner − f)`
    fn pull(&mut self, level: u32, versions @ [x, inner, out]: &[Version; 3]) -> [StageId; 3] {
        let settle = self.settle(level, inner);
        let ([base, input, result], trial) =
            (versions.each_ref().map(|version| self.planes(version)), &self.trial);
        let builder = &mut *self.builder;
        let (mesh, mut magnetic, mut electric) = (builder.mesh, Stage::default(), Stage::default());
        let level_of = |grid: usize| mesh.grids[grid].level;
        let weight = builder.setup.filter_weight(level);

        let grids: Vec<_> = (1..mesh.grids.len()).filter(|&grid| level_of(grid) >= level).collect();
        let mut ring = BTreeSet::new();
        for &grid in &grids {
            let edge = &self.edges[grid - 1];
            builder.curl(
                &mut magnetic,
                grid,
                false,
                &Curl { out: trial, base: None, input: &input, factor: &|site| weight * site.gain },
            );
            for (sample, curl) in edge
                .ring
                .iter()
                .filter(|(sample, _)| level_of(grid) == level && ring.insert(*sample))
            {
                magnetic.assign(
                    trial.at(*sample),
                    curl.iter().map(|&(part, own)| (input.at(part), own * weight)),
                );
            }
            builder.curl(
                &mut electric,
                grid,
                true,
                &Curl {
                    out: &result,
                    base: Some(&base),
                    input: trial,
                    factor: &|site| site.lightness,
                },
            );
            builder.circulate(&mut electric, edge, &result, trial, |site| site.lightness);
        }
        for carrier in self.carriers.iter().filter(|carrier| level_of(carrier.grid) >= level) {
            let own = level_of(carrier.grid) as usize;
            builder.accelerate(
                &mut magnetic,
                carrier,
                &carrier.trial,
                (&input, inner[own]),
                [0.0, weight],
            );
            builder.polarise(
                &mut electric,
                carrier,
                &carrier.trial,
                &result,
                [x[own], out[own]],
                |site| site.lightness,
            );
        }
        let is_filtered = |sample: Sample, electric| {
            mesh.is_electric(sample.component) == electric
                && (level_of(sample.grid) >= level || ring.contains(&sample))
        };
        builder.inject_currents(&mut magnetic, &[(0.0, 1.0)], trial, |sample, site| {
            is_filtered(sample, false).then_some(weight * site.gain)
        });
        builder.inject_currents(
            &mut electric,
            &[(0.5, 1.0), (-0.5, -1.0)],
            &result,
            |sample, site| is_filtered(sample, true).then_some(weight * site.lightness),
        );
        grids.iter().for_each(|&grid| builder.ghosts(&mut magnetic, trial, grid, false));
        [settle, builder.assembler.define(magnetic), builder.assembler.define(electric)]
    }
}
