//! What is to be solved: metal on a stack, with its ports and loads.

use std::sync::Arc;

use num_complex::Complex64;

use super::basis::Basis;
use super::method::Method;
use super::shapes::{self, Edge, Mesh, Sheet};
use crate::media::Stack;

/// A perfectly conducting rectangle of no thickness, with current along x.
#[derive(Clone, Debug, PartialEq)]
pub struct Strip {
    pub(super) interface: usize,
    pub(super) length: f64,
    pub(super) width: f64,
    pub(super) basis: Basis,
    pub(super) center: [f64; 2],
}

impl Strip {
    /// A strip centred on the origin of an interface (0 is the top one), with its `length` along x
    /// and its `width` along y, m.
    pub fn new(interface: usize, length: f64, width: f64, basis: Basis) -> Self {
        Self { interface, length, width, basis, center: [0.0; 2] }
    }

    /// Moves its centre to `[x, y]`, m.
    pub fn centered_at(self, center: [f64; 2]) -> Self {
        Self { center, ..self }
    }

    /// The distance between neighbouring basis functions.
    pub(super) fn cell(&self) -> f64 {
        self.length / (self.basis.count + 1) as f64
    }

    /// The offset of a basis function's centre from the strip's.
    pub(super) fn offset_of(&self, function: usize) -> f64 {
        (function as f64 - 0.5 * (self.basis.count - 1) as f64) * self.cell()
    }

    /// The basis function whose centre is nearest to `offset`.
    pub(super) fn function_at(&self, offset: f64) -> usize {
        let last = self.basis.count - 1;
        ((offset / self.cell() + 0.5 * last as f64).round() as usize).min(last)
    }
}

/// A pair of terminals.
#[derive(Clone, Debug, PartialEq)]
pub struct Port {
    /// Its strip, or its sheet if it has an `edge`.
    pub(super) host: usize,
    pub(super) edge: Option<Edge>,
    pub(super) offset: f64,
    pub(super) impedance: f64,
    pub(super) voltage: Complex64,
}

impl Port {
    /// A gap of no width at the centre of a strip, driven at 1 V and referred to 50 Ω. Strips count
    /// from 0 in the order that they were added.
    pub fn gap(strip: usize) -> Self {
        Self { host: strip, edge: None, offset: 0.0, impedance: 50.0, voltage: Complex64::ONE }
    }

    /// An endless line that goes on from an `edge` of a rectangle, which is its reference plane. It
    /// is driven at 1 V and referred to 50 Ω. Sheets count from 0 in the order that they were added.
    pub fn line(sheet: usize, edge: Edge) -> Self {
        Self { edge: Some(edge), ..Self::gap(sheet) }
    }

    /// Puts a gap `offset` metres along +x from the centre of its strip. It must fall on the centre
    /// of a basis function. A line refuses an offset.
    pub fn with_offset(self, offset: f64) -> Self {
        Self { offset, ..self }
    }

    /// Sets the reference impedance of the scattering matrix, Ω.
    pub fn with_impedance(self, impedance: f64) -> Self {
        Self { impedance, ..self }
    }

    /// Sets the peak voltage, V. Across a gap it pushes current along +x. On a line it is the sum
    /// of both waves at the reference plane. The port matrices do not depend on it.
    pub fn with_voltage(self, voltage: Complex64) -> Self {
        Self { voltage, ..self }
    }
}

/// A lumped impedance in series with a strip.
#[derive(Clone, Debug, PartialEq)]
pub struct Load {
    pub(super) strip: usize,
    pub(super) offset: f64,
    pub(super) impedance: Complex64,
}

impl Load {
    /// An `impedance`, Ω, at the centre of a strip. It is the same at every frequency.
    pub fn new(strip: usize, impedance: impl Into<Complex64>) -> Self {
        Self { strip, offset: 0.0, impedance: impedance.into() }
    }

    /// Puts it `offset` metres along +x from the centre of its strip. It must fall on the centre of
    /// a basis function.
    pub fn with_offset(self, offset: f64) -> Self {
        Self { offset, ..self }
    }
}

/// Metal on a stack, with its ports and loads.
///
/// Building one never fails: [`check`](Self::check) and the [`Solver`](super::Solver) refuse what
/// is wrong with it.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub(super) stack: Arc<Stack>,
    pub(super) strips: Vec<Strip>,
    pub(super) sheets: Vec<Sheet>,
    pub(super) mesh: Mesh,
    pub(super) ports: Vec<Port>,
    pub(super) loads: Vec<Load>,
    pub(super) digits: u32,
    /// Whether `digits` was asked for, so that a sheet leaves it as it is.
    pub(super) has_own_digits: bool,
    pub(super) method: Method,
}

impl Problem {
    /// A bare stack, to be solved to 6 digits, or to 3 once it has a sheet.
    pub fn new(stack: Stack) -> Self {
        Self {
            stack: Arc::new(stack),
            strips: vec![],
            sheets: vec![],
            mesh: Mesh::new(),
            ports: vec![],
            loads: vec![],
            digits: 6,
            has_own_digits: false,
            method: Method::Spatial,
        }
    }

    /// Adds a strip.
    pub fn with_strip(mut self, strip: Strip) -> Self {
        self.strips.push(strip);
        self
    }

    /// Adds a sheet.
    pub fn with_sheet(mut self, sheet: Sheet) -> Self {
        self.sheets.push(sheet);
        Self { digits: if self.has_own_digits { self.digits } else { shapes::DIGITS }, ..self }
    }

    /// Sets how finely the sheets are meshed. A problem with no sheet refuses any but the default.
    pub fn with_mesh(self, mesh: Mesh) -> Self {
        Self { mesh, ..self }
    }

    /// Adds a port. The port matrices keep the order in which ports are added.
    pub fn with_port(mut self, port: Port) -> Self {
        self.ports.push(port);
        self
    }

    /// Adds a load.
    pub fn with_load(mut self, load: Load) -> Self {
        self.loads.push(load);
        self
    }

    /// Asks for `digits` correct digits, from 1 to 12, in the port matrices of this discretisation.
    /// A solution that has fewer warns of it. With a sheet it has 3 at most.
    pub fn with_digits(self, digits: u32) -> Self {
        Self { digits, has_own_digits: true, ..self }
    }

    /// Chooses the formulation, which is [`Method::Spatial`] by default.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The digits that the integrals over sheets and the fit of a list aim at.
    pub(super) fn sheet_digits(&self) -> u32 {
        self.digits.min(shapes::DIGITS + 2)
    }

    /// The basis function at an `offset` along a strip, among those of all strips.
    pub(super) fn function_of(&self, strip: usize, offset: f64) -> usize {
        let before: usize = self.strips[..strip].iter().map(|it| it.basis.count).sum();
        before + self.strips[strip].function_at(offset)
    }

    /// The number of basis functions on all strips.
    pub(super) fn unknowns(&self) -> usize {
        self.strips.iter().fold(0, |sum, strip| sum.saturating_add(strip.basis.count))
    }

    /// The diagonal of the box around all strips.
    pub(super) fn extent(&self) -> f64 {
        let span = |axis: usize| {
            let half = |strip: &Strip| 0.5 * [strip.length, strip.width][axis];
            // Measured from the first strip, so that moving a lone strip changes no bit.
            let center = |strip: &Strip| strip.center[axis] - self.strips[0].center[axis];
            let reach = |sign: f64| {
                self.strips.iter().map(|s| sign * center(s) + half(s)).fold(0.0, f64::max)
            };
            reach(1.0) + reach(-1.0)
        };
        span(0).hypot(span(1))
    }

    /// The height of an interface that has been checked to exist.
    pub(super) fn height(&self, interface: usize) -> f64 {
        self.stack.height(interface).expect("the interface was checked")
    }
}
