//! Which routines share which arrays, and so how far each turn must trail the ones before it.

use std::collections::BTreeSet;

use super::assembler::{Program, Routine};
use super::op::{Address, LANES, Op, Work};
use super::schedule::{MAX_PASS, Turn};

/// A routine's use of an array.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Access {
    routine: usize,
    /// How many slabs above the operation the array lies.
    rise: isize,
    writes: bool,
}

/// The accesses of each routine, with the number of their array. Arrays that are used alike, as
/// most rows of a field are, count as one.
pub(super) struct Hazards {
    accesses: Vec<Vec<(usize, Access)>>,
    arrays: usize,
}

impl Hazards {
    pub fn of(program: &Program) -> Self {
        let mut uses: Vec<_> =
            program.arrays.iter().map(|starts| vec![Vec::new(); starts.len()]).collect();
        for (routine, Routine { ops, .. }) in program.routines.iter().enumerate() {
            for op in ops {
                touches(program, op, |start, length, writes| {
                    let (slab, starts) = (start.slab(), &program.arrays[start.slab()]);
                    let access =
                        Access { routine, rise: program.rise(op.out.slab(), slab), writes };
                    let first = starts.partition_point(|&it| it <= start.offset()) - 1;
                    let end = starts.partition_point(|&it| it < start.offset() + length);
                    for known in &mut uses[slab][first..end] {
                        if !known.iter().rev().take(4).any(|it| *it == access) {
                            known.push(access);
                        }
                    }
                });
            }
        }
        let patterns: BTreeSet<BTreeSet<Access>> =
            uses.into_iter().flatten().map(BTreeSet::from_iter).collect();
        let mut accesses = vec![Vec::new(); program.routines.len()];
        for (array, pattern) in patterns.iter().enumerate() {
            pattern.iter().for_each(|&access| accesses[access.routine].push((array, access)));
        }
        Self { accesses, arrays: patterns.len() }
    }

    /// The turns of so many steps. Each stays back for what it reads, and for the earlier turns
    /// that still use what it overwrites.
    pub fn unroll(&self, step: &[usize], steps: usize) -> Vec<Turn> {
        const UPWARDS: [isize; 2] = [-1, 1];
        // How far from each edge of a band an array is yet to be written, and to be used at all.
        let mut written = vec![[0; 2]; self.arrays];
        let mut used = written.clone();
        let mut turns = Vec::new();
        for (step, &routine) in (0..steps).flat_map(|n| step.iter().map(move |it| (n, it))) {
            let accesses = &self.accesses[routine];
            let inset = [0, 1].map(|side| {
                let needs = accesses.iter().map(|&(array, access)| {
                    let earlier = if access.writes { used[array] } else { written[array] };
                    earlier[side] + UPWARDS[side] * access.rise
                });
                needs.fold(0, isize::max)
            });
            for &(array, access) in accesses {
                for side in 0..2 {
                    let pending = inset[side] - UPWARDS[side] * access.rise;
                    used[array][side] = used[array][side].max(pending);
                    if access.writes {
                        written[array][side] = written[array][side].max(pending);
                    }
                }
            }
            turns.push(Turn { routine, step, inset: inset.map(isize::unsigned_abs) });
        }
        turns
    }
}

/// Visits each run of reals that `op` uses: its start, its length, and whether it is written.
fn touches(program: &Program, op: &Op, mut visit: impl FnMut(Address, usize, bool)) {
    let (length, width) = (op.chunks as usize * LANES, program.width);
    match &op.work {
        Work::Sums(sums) | Work::Records(sums) => {
            let results = if matches!(op.work, Work::Records(_)) { MAX_PASS } else { 1 };
            for sum in &program.sums[sums.start as usize..sums.end as usize] {
                visit(sum.out, results * width, true);
                let taps = &program.taps[sum.first as usize..][..sum.taps as usize];
                taps.iter().for_each(|&(address, _)| visit(address, width, false));
            }
            return;
        }
        Work::Drives(drives) => {
            let drives = &program.drives[drives.start as usize..drives.end as usize];
            return drives.iter().for_each(|drive| visit(drive.out, width, true));
        }
        Work::Absorb { memory: second, .. } | Work::Gradients { second, .. } => {
            visit(*second, length, true)
        }
        Work::Respond { poles, .. } => {
            for pole in &program.poles[poles.start as usize..poles.end as usize] {
                visit(pole.states, pole.dynamics.order * length, true);
            }
        }
        Work::Gradient { .. }
        | Work::Divergence { .. }
        | Work::Combine { .. }
        | Work::Image { .. } => {}
    }
    visit(op.out, length, true);
    op.work.clone().addresses().into_iter().for_each(|input| visit(*input, length, false));
}
