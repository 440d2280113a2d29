//! One endless interface, as the few rows of the production step that differ from a uniform grid's.
//!
//! Plane waves satisfy every other row, so these rows settle how much of each wave there is.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::{Arc, Mutex, PoisonError};

use num_complex::Complex64;

use super::waves::{Branch, Dispersion, Level, Wave};
use crate::fdtd::{Boundary, Error, Family, Patch, Polarization, Problem, Scheme, Unknown};

/// Five waves, and four unknowns on a conservative outline in TM.
const MOST_ROWS: usize = 9;
const MOST_CACHED: usize = 4096;

type Column = [Complex64; MOST_ROWS];

/// An unknown, with its position measured from the interface and from the start of one coarse row.
type Weighted = (Unknown, f64);

pub(crate) struct Interface {
    pub(super) dispersion: Dispersion,
    /// Each unknown whose row settles the waves, with what its next value is made of.
    rows: Vec<(Unknown, Vec<Weighted>)>,
    /// The unknowns that no wave describes.
    free: Vec<Unknown>,
    slices: Mutex<HashMap<u64, Arc<Slice>>>,
}

/// A share of one row in the samples of one component at one distance from the interface.
#[derive(Clone, Copy)]
struct Share {
    row: usize,
    component: usize,
    half_cells: usize,
    /// Its weight in the row's next value, and in its present one.
    weights: [Complex64; 2],
}

/// The rows at one ky, summed along the interface.
pub(super) struct Slice {
    /// For each outgoing wave: its `transverse`, its components' lags, and its shares.
    waves: Vec<(Branch, f64, [f64; 3], Vec<Share>)>,
    free: Vec<Vec<Share>>,
}

/// The amplitudes of the primary waves that leave, over that of the one that comes.
#[derive(Clone, Copy)]
pub(crate) struct Scattering {
    pub reflection: Complex64,
    pub transmission: Complex64,
}

/// A grid whose patch starts at x = 0, so large that nothing else is within a step's reach.
pub(crate) fn testbed(
    scheme: &Arc<Scheme>,
    polarization: Option<Polarization>,
    courant: f64,
) -> Problem {
    let reach = scheme.reach();
    let (width, height) = ((reach.margin().max(reach.inward) + 6) as f64, (reach.along + 3) as f64);
    let y = polarization.map(|_| [-height, height + 1.0]);
    let mut problem = Problem::new([-width, 2.0 * width], y, 1.0);
    problem.polarization = polarization.unwrap_or(Polarization::Tm);
    (problem.courant, problem.boundaries) =
        (Some(courant), [[Boundary::Pec; 2], [Boundary::Bloch(0.0); 2]]);
    let mut patch = Patch::new([[0.0, width], y.unwrap_or_default()]);
    patch.scheme = scheme.clone();
    problem.patches.push(patch);
    problem
}

impl Interface {
    /// `problem` is a [`testbed`].
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        let is_near =
            |it: &Unknown| it.position[0].abs() < 1.0 && (0.0..1.0).contains(&it.position[1]);
        let update = problem.update_of(&is_near)?;
        let (family, is_tm) =
            (problem.patches[0].scheme.family, problem.polarization == Polarization::Tm);
        let is_free = |it: &Unknown| family == Family::Conservative && it.position[0] == 0.0;
        // Tangential H feels the ghosts. Where the coarse H is no unknown, the E beside it does.
        let settles = |it: &Unknown| match it.component {
            _ if is_free(it) => true,
            2 => false,
            own if (own == 0) != is_tm => true,
            _ => family.restricts_h() && it.level == 0,
        };
        let near = || update.unknowns.iter().zip(&update.rows).filter(|(it, _)| is_near(it));
        let rows = near().filter(|(it, _)| settles(it)).map(|(&own, entries)| {
            (
                own,
                entries
                    .iter()
                    .map(|&(column, weight)| (update.unknowns[column], weight.re))
                    .collect(),
            )
        });
        Ok(Self {
            dispersion: Dispersion {
                courant: problem.courant.unwrap_or_default(),
                is_2d: problem.y.is_some(),
                filter: update.filter,
                scalar_is_electric: is_tm,
            },
            rows: rows.collect(),
            free: near().map(|(&it, _)| it).filter(is_free).collect(),
            slices: Mutex::default(),
        })
    }

    pub fn is_2d(&self) -> bool {
        self.dispersion.is_2d
    }

    /// The frequencies at which a wave can come from one side.
    pub fn band(&self, from: Level, ky: f64) -> [f64; 2] {
        self.dispersion.band(from, ky)
    }

    /// No mode grows by more than this factor in a step, if the grids alone are stable.
    pub(super) fn growth_bound(&self) -> f64 {
        let size = |(_, entries): &(_, Vec<Weighted>)| entries.iter().map(|it| it.1.abs()).sum();
        self.rows.iter().map(size).fold(20.0, f64::max)
    }

    /// `None` if no such wave propagates. Where the interface has a mode, it may not be finite.
    pub fn scatter(&self, from: Level, omega: f64, ky: f64) -> Option<Scattering> {
        self.scatter_in(&self.cached(ky), from, omega)
    }

    /// The determinant of Gustafsson, Kreiss and Sundström, analytic for Im ω < 0. Its zeros are modes.
    pub fn determinant(&self, omega: Complex64, ky: f64) -> Complex64 {
        self.determinant_in(&self.cached(ky), omega)
    }

    fn cached(&self, ky: f64) -> Arc<Slice> {
        let mut slices = self.slices.lock().unwrap_or_else(PoisonError::into_inner);
        if slices.len() == MOST_CACHED {
            slices.clear();
        }
        slices.entry(ky.to_bits()).or_insert_with(|| Arc::new(self.slice(ky))).clone()
    }

    pub(super) fn slice(&self, ky: f64) -> Slice {
        let is_like = |a: &Unknown, b: &Unknown| {
            (a.level, a.component, a.position[0]) == (b.level, b.component, b.position[0])
                && (a.position[1] - b.position[1]).fract() == 0.0
        };
        let wave = |branch: Branch| {
            let level = u32::from(branch.level == Level::Fine);
            let holds =
                |it: &Unknown| it.level == level && !self.free.iter().any(|own| is_like(own, it));
            let mut lags = [0.0; 3];
            self.entries()
                .filter(|(_, it, _)| holds(it))
                .for_each(|(_, it, _)| lags[it.component] = it.lag);
            let shares = self.shares(ky + TAU * branch.in_space as f64, &holds);
            (branch, branch.transverse(ky), lags, shares)
        };
        Slice {
            waves: self.dispersion.branches().map(wave).collect(),
            free: self.free.iter().map(|own| self.shares(ky, &|it| is_like(own, it))).collect(),
        }
    }

    /// Each row's unknowns, with their weights in its next value and in its present one.
    fn entries(&self) -> impl Iterator<Item = (usize, &Unknown, [f64; 2])> {
        self.rows.iter().enumerate().flat_map(|(row, (own, entries))| {
            let next = entries.iter().map(move |(it, weight)| (row, it, [*weight, 0.0]));
            next.chain([(row, own, [0.0, 1.0])])
        })
    }

    fn shares(&self, ky: f64, holds: &dyn Fn(&Unknown) -> bool) -> Vec<Share> {
        let mut shares: Vec<Share> = Vec::new();
        for (row, unknown, weights) in self.entries().filter(|(_, it, _)| holds(it)) {
            let ([x, y], component) = (unknown.position, unknown.component);
            let half_cells = (x.abs() * f64::from(2 << unknown.level)) as usize;
            let weights = weights.map(|weight| weight * Complex64::cis(ky * y));
            let is_same = |it: &&mut Share| {
                (it.row, it.component, it.half_cells) == (row, component, half_cells)
            };
            match shares.iter_mut().find(is_same) {
                Some(share) => {
                    share.weights = [0, 1].map(|time| share.weights[time] + weights[time])
                }
                None => shares.push(Share { row, component, half_cells, weights }),
            }
        }
        shares.sort_by_key(|share| share.half_cells);
        shares
    }

    /// A column for each outgoing wave and each free unknown, and the waves.
    fn system(&self, slice: &Slice, omega: Complex64) -> (Vec<Column>, Vec<Wave>) {
        let advance = (Complex64::I * omega).exp();
        let (mut columns, mut waves) = (Vec::with_capacity(MOST_ROWS + 1), Vec::with_capacity(5));
        for (branch, transverse, lags, shares) in &slice.waves {
            let wave = self.dispersion.outgoing(*branch, omega, *transverse);
            columns.push(residual(shares, advance, wave.decay, sampled(wave, *lags)));
            waves.push(wave);
        }
        let unit =
            |shares: &Vec<Share>| residual(shares, advance, Complex64::ONE, [Complex64::ONE; 3]);
        columns.extend(slice.free.iter().map(unit));
        (columns, waves)
    }

    pub(super) fn scatter_in(&self, slice: &Slice, from: Level, omega: f64) -> Option<Scattering> {
        let own = usize::from(from == Level::Fine);
        let (branch, transverse, lags, shares) = &slice.waves[own];
        let incident = self.dispersion.outgoing(*branch, omega.into(), *transverse).reversed();
        if !incident.propagates {
            return None;
        }
        let (mut columns, _) = self.system(slice, omega.into());
        columns.push(residual(
            shares,
            Complex64::cis(omega),
            incident.decay,
            sampled(incident, *lags),
        ));
        eliminate(self.rows.len(), &mut columns);
        let amplitudes = columns.last()?;
        Some(Scattering { reflection: -amplitudes[own], transmission: -amplitudes[1 - own] })
    }

    pub(super) fn determinant_in(&self, slice: &Slice, omega: Complex64) -> Complex64 {
        let (mut columns, waves) = self.system(slice, omega);
        let determinant = eliminate(self.rows.len(), &mut columns);
        // A wave's sign is arbitrary unless it is referred to one of its own scalar samples.
        let is_staggered = self.dispersion.scalar_is_electric == self.dispersion.filter.is_none();
        let reference: Complex64 =
            waves.iter().filter(|_| is_staggered).map(|it| it.decay).product();
        // Two roots that meet are no mode.
        let pairs = if self.is_2d() { 2 } else { 1 };
        determinant.fdiv(reference * self.dispersion.splitting(omega).powi(pairs))
    }
}

/// Each component at its own time.
fn sampled(wave: Wave, lags: [f64; 3]) -> [Complex64; 3] {
    let delay = |lag: f64| {
        if lag == 0.0 { Complex64::ONE } else { (-Complex64::I * wave.omega * lag).exp() }
    };
    let vector = delay(lags[1]);
    [wave.amplitudes[0] * delay(lags[0]), wave.amplitudes[1] * vector, wave.amplitudes[2] * vector]
}

/// What a step makes of a wave, less what it should make of it.
fn residual(
    shares: &[Share],
    advance: Complex64,
    decay: Complex64,
    amplitudes: [Complex64; 3],
) -> Column {
    let (mut column, mut factor, mut distance) = (Column::default(), Complex64::ONE, 0);
    for &Share { row, component, half_cells, weights: [next, present] } in shares {
        while distance < half_cells {
            (factor, distance) = (factor * decay, distance + 1);
        }
        column[row] += (next - advance * present) * factor * amplitudes[component];
    }
    column
}

/// Gauss-Jordan elimination with partial pivoting. It gives the determinant of the first `size`
/// columns, and leaves the solution in any others. At this size a library's set-up would dominate.
fn eliminate(size: usize, columns: &mut [Column]) -> Complex64 {
    let mut determinant = Complex64::ONE;
    for step in 0..size {
        let sizes = |row: &usize| columns[step][*row].norm_sqr();
        let best = (step..size).max_by(|a, b| sizes(a).total_cmp(&sizes(b))).unwrap_or(step);
        columns[step..].iter_mut().for_each(|column| column.swap(step, best));
        let pivots = columns[step];
        if pivots[step] == Complex64::ZERO && columns.len() == size {
            return Complex64::ZERO;
        }
        determinant *= if best == step { pivots[step] } else { -pivots[step] };
        let inverse = pivots[step].inv();
        for column in &mut columns[step + 1..] {
            let multiple = column[step] * inverse;
            (0..size).for_each(|row| column[row] -= multiple * pivots[row]);
            column[step] = multiple;
        }
    }
    determinant
}
