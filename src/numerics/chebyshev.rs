//! Chebyshev series of functions with `N` real components, in one piece or several.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::add_scaled;
use super::gauss::Gauss;

/// How many recurrences run side by side, which hides the latency of each.
pub(crate) const LANES: usize = 8;

pub(crate) type Lanes = [f64; LANES];

/// A polynomial on `low..high`.
#[derive(Debug, PartialEq)]
pub(crate) struct Series<const N: usize> {
    pub(crate) low: f64,
    pub(crate) high: f64,
    middle: f64,
    /// Four over the length: it maps the interval to twice the Chebyshev variable.
    stretch: f64,
    coefficients: Vec<[f64; N]>,
}

impl<const N: usize> Series<N> {
    pub(crate) fn new(low: f64, high: f64, coefficients: Vec<[f64; N]>) -> Self {
        Self { low, high, middle: 0.5 * (low + high), stretch: 4.0 / (high - low), coefficients }
    }

    /// The polynomial that takes `values` at the nodes of the Gauss rule of that many nodes.
    pub(crate) fn through(low: f64, high: f64, values: &[[f64; N]]) -> Self {
        let coefficient = |row: &[f64]| {
            let mut sum = [0.0; N];
            row.iter().zip(values).for_each(|(&factor, value)| add_scaled(&mut sum, factor, value));
            sum
        };
        Self::new(
            low,
            high,
            Gauss::of_order(values.len()).to_chebyshev().map(coefficient).collect(),
        )
    }

    /// Interpolates `function` with a number of `terms`.
    pub(crate) fn fit(
        low: f64,
        high: f64,
        terms: usize,
        mut function: impl FnMut(f64) -> [f64; N],
    ) -> Self {
        let values: Vec<_> =
            Gauss::of_order(terms).on(low, high).map(|(x, _)| function(x)).collect();
        Self::through(low, high, &values)
    }

    pub(crate) fn terms(&self) -> usize {
        self.coefficients.len()
    }

    pub(crate) fn coefficients(&self) -> &[[f64; N]] {
        &self.coefficients
    }

    /// The derivative, with as many terms. Its last is zero.
    pub(crate) fn derivative(&self) -> Self {
        let mut slopes = vec![[0.0; N]; self.terms() + 1];
        for n in (1..self.terms()).rev() {
            slopes[n - 1] = slopes[n + 1];
            add_scaled(&mut slopes[n - 1], n as f64 * self.stretch, &self.coefficients[n]);
        }
        slopes[0] = slopes[0].map(|slope| 0.5 * slope);
        slopes.pop();
        Self::new(self.low, self.high, slopes)
    }

    /// Whether the last two coefficients are within `bounds`, component by component.
    pub(crate) fn has_settled(&self, bounds: &[f64; N]) -> bool {
        self.coefficients.iter().rev().take(2).all(|last| is_within(last, bounds))
    }

    /// Drops the last coefficients while they are within `bounds`.
    pub(crate) fn trim(&mut self, bounds: &[f64; N]) {
        while self.coefficients.pop_if(|last| is_within(last, bounds)).is_some() {}
    }

    /// The value at `x`, by Clenshaw's recurrence.
    #[inline(always)]
    pub(crate) fn at(&self, x: f64) -> [f64; N] {
        clenshaw([(x - self.middle) * self.stretch; N], self.coefficients.iter().copied())
    }

    /// Adds w p(x) to `sums`, lane by lane. One recurrence serves all the components.
    #[inline(always)]
    fn add_weighted(&self, sums: &mut [Lanes; N], xs: &Lanes, weights: &Lanes) {
        let (mut twice, mut now, mut before) = (*xs, *weights, *weights);
        for i in 0..LANES {
            twice[i] = (xs[i] - self.middle) * self.stretch;
            before[i] *= 0.5 * twice[i];
        }
        for coefficient in &self.coefficients {
            for component in 0..N {
                add_scaled(&mut sums[component], coefficient[component], &now);
            }
            for i in 0..LANES {
                (before[i], now[i]) = (now[i], twice[i] * now[i] - before[i]);
            }
        }
    }
}

impl Series<1> {
    /// The values at several points.
    #[inline(always)]
    pub(crate) fn at_each<const WIDTH: usize>(&self, mut xs: [f64; WIDTH]) -> [f64; WIDTH] {
        for x in &mut xs {
            *x = (*x - self.middle) * self.stretch;
        }
        clenshaw(xs, self.coefficients.iter().map(|&[c]| [c; WIDTH]))
    }
}

/// Σ c_k T_k(`twice`/2), lane by lane.
#[inline(always)]
fn clenshaw<const N: usize>(
    twice: [f64; N],
    coefficients: impl DoubleEndedIterator<Item = [f64; N]>,
) -> [f64; N] {
    let (mut next, mut after) = ([0.0; N], [0.0; N]);
    for coefficient in coefficients.rev() {
        for i in 0..N {
            (next[i], after[i]) = ((coefficient[i] - after[i]) + twice[i] * next[i], next[i]);
        }
    }
    for i in 0..N {
        next[i] -= 0.5 * twice[i] * after[i];
    }
    next
}

/// A NaN counts as within, so that refinement stops and the NaN reaches a check of the result.
fn is_within<const N: usize>(values: &[f64; N], bounds: &[f64; N]) -> bool {
    !values.iter().zip(bounds).any(|(value, bound)| value.abs() > *bound)
}

/// Polynomials on consecutive intervals. The first and the last go on beyond their ends.
#[derive(Debug, PartialEq)]
pub(crate) struct Piecewise<const N: usize> {
    pub(crate) pieces: Vec<Series<N>>,
}

impl<const N: usize> Piecewise<N> {
    /// The index of the piece that holds `x`.
    pub(crate) fn locate(&self, x: f64) -> usize {
        self.pieces.partition_point(|piece| piece.high <= x).min(self.pieces.len() - 1)
    }

    /// The value at `x`. The search starts at piece `hint`, and leaves there the piece it found.
    #[inline(always)]
    pub(crate) fn at(&self, x: f64, hint: &mut usize) -> [f64; N] {
        while x > self.pieces[*hint].high && *hint + 1 < self.pieces.len() {
            *hint += 1;
        }
        while x < self.pieces[*hint].low && *hint > 0 {
            *hint -= 1;
        }
        self.pieces[*hint].at(x)
    }

    /// Adds w p(`scale` x) to `sums`, lane by lane, for `nodes` x that rise and their `weights` w.
    #[inline(always)]
    pub(crate) fn add_weighted(
        &self,
        sums: &mut [Lanes; N],
        scale: f64,
        nodes: &[Lanes],
        weights: &[Lanes],
    ) {
        let Some(first) = nodes.first() else { return };
        let (mut index, mut total) = (self.locate(scale * first[0]), *sums);
        for (nodes, weights) in nodes.iter().zip(weights) {
            let (mut xs, mut rest) = ([0.0; LANES], *weights);
            add_scaled(&mut xs, scale, nodes);
            loop {
                let (piece, mut own) = (&self.pieces[index], rest);
                let is_last = index + 1 == self.pieces.len() || xs[LANES - 1] <= piece.high;
                let end = if is_last { f64::INFINITY } else { piece.high };
                for i in 0..LANES {
                    own[i] = if xs[i] <= end { rest[i] } else { 0.0 };
                    rest[i] -= own[i];
                }
                piece.add_weighted(&mut total, &xs, &own);
                if is_last {
                    break;
                }
                index += 1;
            }
        }
        *sums = total;
    }

    /// The memory held, in bytes.
    pub(crate) fn bytes(&self) -> usize {
        let piece = |piece: &Series<N>| size_of_val(piece) + size_of_val(&piece.coefficients[..]);
        self.pieces.iter().map(piece).sum()
    }
}

/// T_0(t), T_1(t), and so on without end.
pub(crate) fn polynomials(t: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some((1.0, t)), move |&(now, next)| Some((next, 2.0 * t * next - now)))
        .map(|(now, _)| now)
}

/// Point `index` of the `degree + 1` Chebyshev-Lobatto points, which fall from 1 to -1.
pub(crate) fn lobatto_point(index: usize, degree: usize) -> f64 {
    (PI * index as f64 / degree as f64).cos()
}

/// The Chebyshev coefficients of vectors sampled at all the Lobatto points of some degree.
pub(crate) fn lobatto_coefficients(samples: &[&[Complex64]]) -> Vec<Vec<Complex64>> {
    let degree = samples.len() - 1;
    let halved_at_ends = |i: usize| if i == 0 || i == degree { 0.5 } else { 1.0 };
    let coefficient = |k: usize| {
        let scale = 2.0 / degree as f64 * halved_at_ends(k);
        let factors = (0..=degree)
            .map(|i| scale * halved_at_ends(i) * lobatto_point(i * k % (2 * degree), degree));
        combine(samples, factors)
    };
    (0..=degree).map(coefficient).collect()
}

/// The sum of `vectors`, each times its factor.
pub(crate) fn combine(
    vectors: &[impl AsRef<[Complex64]>],
    factors: impl Iterator<Item = f64>,
) -> Vec<Complex64> {
    let mut sum = vec![Complex64::ZERO; vectors[0].as_ref().len()];
    for (vector, factor) in vectors.iter().zip(factors) {
        sum.iter_mut().zip(vector.as_ref()).for_each(|(sum, value)| *sum += factor * value);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fit_follows_a_smooth_function_and_knows_a_rough_one() {
        let smooth = Series::fit(1.0, 3.0, 20, |x| [x.exp(), x.sin()]);
        assert!(smooth.has_settled(&[1e-13; 2]));
        let [exp, sin] = smooth.at(2.9);
        assert!((exp - 2.9f64.exp()).abs() < 1e-13 && (sin - 2.9f64.sin()).abs() < 1e-14);
        assert!(!Series::fit(-1.0, 1.0, 20, |x| [x.abs()]).has_settled(&[1e-4]));
    }
}
