//! Materials and layered stacks, shared by every engine.
//!
//! ```
//! use simlang::constants::C0;
//! use simlang::media::{Layer, Material, Medium, Polarization, Stack};
//!
//! // A quarter wave of index 2 matches air to a half space of index 4.
//! let frequency = 10e9;
//! let coating = Layer::new(Material::new(4.0), C0 / frequency / 8.0)?;
//! let coated = Stack::new(Medium::AIR, vec![coating], Material::new(16.0))?;
//! assert!(coated.scatter(frequency, 0.0, Polarization::S)?.reflection.norm() < 1e-12);
//!
//! let mut fr4 = Material::new(4.4);
//! fr4.tan_delta = 0.02;
//! assert!((fr4.eps(frequency).im + 0.088).abs() < 1e-12);
//! # Ok::<(), simlang::media::Error>(())
//! ```

mod material;
mod plane_wave;
mod stack;

pub use material::{Material, Medium, Pole};
pub use plane_wave::{Polarization, Scattering};
pub use stack::{Layer, Stack};

/// Why a material, a stack or a wave on it makes no physical sense.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("`{quantity}` {requirement}")]
pub struct Error {
    /// The quantity at fault, spelt as in a script.
    pub(crate) quantity: &'static str,
    /// What it must satisfy.
    requirement: &'static str,
}

fn require(holds: bool, quantity: &'static str, requirement: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error { quantity, requirement }) }
}

fn require_finite(value: f64, quantity: &'static str) -> Result<(), Error> {
    require(value.is_finite(), quantity, "must be finite")
}

fn require_positive(value: f64, quantity: &'static str) -> Result<(), Error> {
    require_finite(value, quantity)?;
    require(value > 0.0, quantity, "must be positive")
}

fn require_not_negative(value: f64, quantity: &'static str) -> Result<(), Error> {
    require_finite(value, quantity)?;
    require(value >= 0.0, quantity, "must not be negative")
}
