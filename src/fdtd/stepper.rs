//! A compiled problem with its fields: the one stepper that runs and analyses share.

use std::ops::Range;

use num_complex::Complex64;

use super::error::{Result, seconds};
use super::machine::{self, Address, Machine};
use super::media::Sites;
use super::mesh::{Component, Sample};
use super::program::{Builder, Planes, Signals, Store};
use super::setup::Setup;
use super::waveform::History;
use super::{Initial, Precision, Source, Subject};

pub(super) struct Stepper<'a> {
    pub setup: &'a Setup,
    pub sites: &'a Sites,
    pub machine: Box<dyn Machine>,
    pub state: Planes,
    pub unfiltered: Planes,
    pub stores: Vec<Store>,
    pub unit: f64,
    /// The steps taken.
    pub step: u64,
    /// The most that the sources so far could have added to the root of twice the energy.
    pub driven: f64,
    /// For each source whose waveform is a function, what that has been so far.
    pub histories: Vec<Option<History>>,
    signals: Signals,
    values: Vec<f64>,
}

impl<'a> Stepper<'a> {
    pub fn new(builder: Builder<'a>) -> Result<Self> {
        let Builder { setup, sites, assembler, state, unfiltered, stores, signals, unit, .. } =
            builder;
        let machine = machine::load(
            assembler,
            setup.problem.precision == Precision::Single,
            setup.mesh.is_complex(),
        );
        let machine = machine.ok_or_else(|| {
            Subject::Problem.complain(
                "cell",
                "there is not enough memory for this grid",
                "use a larger `cell`, or `precision = single`",
            )
        })?;
        let history = |source: &Source| source.waveform.band().is_none().then(History::default);
        let histories = setup.problem.sources.iter().map(history).collect();
        Ok(Self {
            setup,
            sites,
            machine,
            state,
            unfiltered,
            stores,
            unit,
            step: 0,
            driven: 0.0,
            histories,
            signals,
            values: Vec::new(),
        })
    }

    pub fn time(&self) -> f64 {
        self.step as f64 * self.setup.dt
    }

    /// The samples of E or of H that are unknowns.
    pub fn unknowns(&self, electric: bool) -> impl Iterator<Item = Sample> + use<'a> {
        let (mesh, sites) = (&self.setup.mesh, self.sites);
        let of_grid = move |grid| {
            mesh.components_of(electric)
                .iter()
                .flat_map(move |&component: &Component| sites.unknowns(grid, component))
        };
        (0..mesh.grids.len()).flat_map(of_grid)
    }

    /// Where every unknown of the step is kept.
    pub fn addresses(&self) -> Vec<Address> {
        let fields =
            self.unknowns(true).chain(self.unknowns(false)).map(|sample| self.state.at(sample));
        let stores = self
            .stores
            .iter()
            .flat_map(|store| (0..store.length as isize).map(|offset| store.terms[0].0 + offset));
        fields.chain(stores).collect()
    }

    /// Takes at most a pass of steps.
    pub fn advance(&mut self, steps: usize) -> Result<()> {
        let (range, count) = (self.step..self.step + steps as u64, self.signals.strengths.len());
        self.values.resize(steps * count, 0.0);
        self.sample_signals(range.clone())?;
        self.machine.advance(range.clone(), &self.values);
        self.step = range.end;
        Ok(())
    }

    /// One step with the sources off, which does not count.
    pub fn advance_freely(&mut self) {
        self.values.clear();
        self.values.resize(self.signals.strengths.len(), 0.0);
        self.machine.advance(0..1, &self.values);
    }

    fn sample_signals(&mut self, steps: Range<u64>) -> Result<()> {
        let (sources, dt, Signals { incident, waves, strengths }) =
            (&self.setup.problem.sources, self.setup.dt, &mut self.signals);
        for (step, values) in steps.zip(self.values.chunks_mut(strengths.len().max(1))) {
            let mut rest = &mut values[..];
            for (incident, count) in incident.iter_mut() {
                incident.step(rest.split_off_mut(..*count).unwrap_or_default());
            }
            for (signal, value) in waves.iter().zip(rest) {
                *value = signal
                    .terms
                    .iter()
                    .map(|&(time, weight)| {
                        weight * sources[signal.source].waveform.at((step as f64 + time) * dt)
                    })
                    .sum();
            }
            let time = step as f64 * dt;
            for (index, (source, history)) in sources.iter().zip(&mut self.histories).enumerate() {
                let Some(history) = history else { continue };
                let level = source.waveform.at(time);
                if !(level.is_finite() && values.iter().all(|value| value.is_finite())) {
                    return Subject::Source(index).refuse(
                        "waveform",
                        format!("this waveform is not finite at {}", seconds(time)),
                        "it must give a real number at every time",
                    );
                }
                history.add(level, time + dt);
            }
            let energy: f64 = strengths
                .iter()
                .zip(values)
                .map(|(strength, value)| strength * *value * *value)
                .sum();
            self.driven += (energy * strengths.len().min(4 * sources.len()) as f64).sqrt();
        }
        Ok(())
    }

    /// When the last source ended; `None` while one is still on.
    pub fn sources_end(&self) -> Option<f64> {
        let sources = self.setup.problem.sources.iter().zip(&self.histories);
        let ends = sources.map(|(source, history)| match history {
            Some(history) => 1.001 * history.silent_from,
            None => source.waveform.end().unwrap_or(f64::INFINITY),
        });
        Some(ends.fold(0.0, f64::max)).filter(|&end| end < self.time())
    }

    /// Whether a waveform given as a function sounds at any of these steps.
    pub fn sounds_within(&self, steps: Range<u64>) -> bool {
        self.setup.problem.sources.iter().zip(&self.histories).any(|(source, history)| {
            let mut levels =
                steps.clone().map(|step| source.waveform.at(step as f64 * self.setup.dt));
            history.is_some_and(|history| levels.any(|level| history.hears(level)))
        })
    }

    /// Sets the fields at time 0.
    pub fn start_from(&mut self, initial: &Initial) -> Result<()> {
        let (setup, mesh, sites) = (self.setup, &self.setup.mesh, self.sites);
        let mut noise = Noise(if let Initial::Noise(seed) = initial { *seed } else { 0 });
        let mut value_at = |sample: Sample| {
            let (field, factor) = mesh.field_of(sample.component);
            let position = mesh.true_position(sample);
            match initial {
                Initial::Noise(_) if field.is_magnetic() || sites.at(sample).inside == 0.0 => 0.0,
                Initial::Noise(_) => noise.next(),
                Initial::Function(function) => {
                    function(
                        field,
                        [0, 1].map(|axis| setup.problem.in_metres(axis, position[axis])),
                    ) / factor
                }
            }
        };
        let mut targets: Vec<(Address, Complex64, f64)> = Vec::new();
        for sample in self.unknowns(true).chain(self.unknowns(false)) {
            let value = value_at(sample) / self.unit;
            if !value.is_finite() {
                return Subject::Problem.refuse(
                    "initial",
                    "an initial field is not finite",
                    "it must be a real number everywhere, the PML included",
                );
            }
            // H is wanted half a step of its grid early, so it goes back by part of a trial step.
            let lag = setup.lag_of(sample.grid, sample.component);
            let (own, twin) =
                (self.state.at(sample), (lag > 0.0).then(|| self.unfiltered.at(sample)));
            targets.extend(
                std::iter::once(own)
                    .chain(twin.filter(|&twin| twin != own))
                    .map(|address| (address, value.into(), lag)),
            );
        }
        for store in &self.stores {
            let currents = store
                .ahead
                .iter()
                .map(|ahead| ahead[0].0)
                .chain(store.is_current.then_some(store.terms[0].0));
            targets.extend(currents.flat_map(|start| {
                (0..store.length as isize).map(move |offset| (start + offset, Complex64::ZERO, 0.5))
            }));
        }
        targets.iter().for_each(|&(address, value, _)| self.machine.set(address, value));
        self.machine.settle();
        self.advance_freely();
        targets.iter_mut().for_each(|(address, value, lag)| {
            *value -= *lag * (self.machine.get(*address) - *value)
        });
        self.machine.clear();
        targets.iter().for_each(|&(address, value, _)| self.machine.set(address, value));
        self.machine.settle();
        Ok(())
    }
}

/// SplitMix64 (Steele, Lea and Flood, 2014). It is written out so that a seed means the same for ever.
struct Noise(u64);

impl Noise {
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }
}
