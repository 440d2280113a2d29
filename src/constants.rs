//! The constants of free space, in SI units.

/// The speed of light, m/s, which is exact.
pub const C0: f64 = 299_792_458.0;
/// The permeability of free space, H/m (CODATA 2018).
pub const MU0: f64 = 1.256_637_062_12e-6;
/// The permittivity of free space, F/m: 1/(μ0 c²).
pub const EPS0: f64 = 1.0 / (MU0 * C0 * C0);
/// The impedance of free space, Ω: μ0 c.
pub const ETA0: f64 = MU0 * C0;
