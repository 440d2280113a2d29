//! Metal of any outline: rooftops along x and y on a graded mesh, fed by endless lines.
//!
//! `docs/shapes.md` describes the method and says what each file does.

mod artwork;
mod check;
mod doubts;
mod fill;
mod grid;
mod kernel;
mod line;
mod loss;
mod mesh;
mod outline;
mod pairs;
mod raster;
mod rules;
mod sheet;
mod solve;
mod spill;
mod stairs;
mod state;
mod surroundings;
mod sweep;
mod tail;

pub use sheet::{Edge, Line, Mesh, Sheet};
pub(crate) use state::Plane;
pub(super) use state::State;
pub(super) use sweep::{estimate, sweep};

/// The digits of a problem with sheets, unless it asks for others. A line port has no more.
pub(super) const DIGITS: u32 = 3;
