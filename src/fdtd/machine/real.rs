//! The two precisions, and their SIMD vectors.

use std::ops::{Add, Mul, Sub};

use pulp::Simd;
use pulp::bytemuck::{Pod, cast_slice, cast_slice_mut};

pub(super) trait Real:
    Pod + Send + Sync + Into<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    type Vector<S: Simd>: Pod;

    /// Adding this and taking it away again turns a number so small that its products would be
    /// denormal, and very slow, into zero. Unlike the processor's flush-to-zero mode, that needs no
    /// `unsafe` and is the same everywhere. A run scales its fields to about 1.
    const TINY: Self;

    fn of(x: f64) -> Self;
    fn splat<S: Simd>(simd: S, x: Self) -> Self::Vector<S>;
    fn plus<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn minus<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn times<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;

    #[inline(always)]
    fn flushed(self) -> Self {
        (self + Self::TINY) - Self::TINY
    }
}

macro_rules! real {
    ($real:ty, $tiny:literal, $vector:ident, $splat:ident, $($name:ident = $operation:ident),*) => {
        impl Real for $real {
            type Vector<S: Simd> = S::$vector;

            const TINY: Self = $tiny;

            #[inline(always)]
            fn of(x: f64) -> Self {
                x as Self
            }

            #[inline(always)]
            fn splat<S: Simd>(simd: S, x: Self) -> S::$vector {
                simd.$splat(x)
            }

            $(
                #[inline(always)]
                fn $name<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                    simd.$operation(a, b)
                }
            )*
        }
    };
}

real!(f64, 1e-120, f64s, splat_f64s, plus = add_f64s, minus = sub_f64s, times = mul_f64s);
real!(f32, 1e-18, f32s, splat_f32s, plus = add_f32s, minus = sub_f32s, times = mul_f32s);

/// A vector that has the arithmetic operators.
#[derive(Clone, Copy)]
pub(super) struct Lanes<R: Real, S: Simd>(pub S, pub R::Vector<S>);

impl<R: Real, S: Simd> Lanes<R, S> {
    /// The vector of number `index` in `reals`.
    #[inline(always)]
    pub fn load(simd: S, reals: &[R], index: usize) -> Self {
        Self(simd, cast_slice(reals)[index])
    }

    #[inline(always)]
    pub fn store(self, reals: &mut [R], index: usize) {
        cast_slice_mut(reals)[index] = self.1;
    }

    #[inline(always)]
    pub fn flushed(self) -> Self {
        let tiny = Self(self.0, R::splat(self.0, R::TINY));
        (self + tiny) - tiny
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $name:ident) => {
        impl<R: Real, S: Simd> $operator for Lanes<R, S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, R::$name(self.0, self.1, other.1))
            }
        }
    };
}

operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, times);
