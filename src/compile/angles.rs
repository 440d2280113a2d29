//! Radians are plain numbers, so no dimension catches a slip between them and degrees or turns.
//!
//! The compiler instead follows which values were written in `deg` or `rad`.

use std::f64::consts::PI;

use super::plan::{Node, Op};
use super::types::Typed;
use crate::diagnostic::{Diagnostic, error};
use crate::units::{Dimension, likely_degrees};
use crate::value::Operator;
use crate::value::functions::Rule;

/// The factors that turn radians into turns, half turns and degrees.
const CONVERSIONS: [f64; 3] = [0.5 / PI, 1.0 / PI, 180.0 / PI];

pub(super) fn is_plain(value: &Typed) -> bool {
    !value.facts.angular && value.node.dimension == Dimension::NONE
}

/// Whether the result of an operation still counts radians. An angle stays one when it is scaled,
/// unless that converts it. Scaling a rate in rad/s may be the step to Hz.
pub(super) fn is_angular(operator: Operator, left: &Typed, right: &Typed) -> bool {
    let scales = |angle: &Typed, by: &Typed, power: i32| {
        let converts = |constant: f64| {
            CONVERSIONS
                .iter()
                .any(|factor| (constant.abs().powi(power) / factor - 1.0).abs() < 1e-9)
        };
        let is_angle = angle.facts.angular && angle.node.dimension == Dimension::NONE;
        is_angle && is_plain(by) && !by.facts.constant.is_some_and(converts)
    };
    match operator {
        Operator::Add | Operator::Subtract | Operator::Interval => {
            left.facts.angular || right.facts.angular
        }
        Operator::Multiply => scales(left, right, 1) || scales(right, left, 1),
        Operator::Divide => scales(left, right, -1),
        _ => false,
    }
}

/// rad/s and Hz have one dimension, so mixing them would lose a factor of 2π without a word.
pub(super) fn angular_frequency(value: &Typed) -> Option<Diagnostic> {
    (value.facts.angular && value.node.dimension == Dimension::FREQUENCY).then(|| {
        error!("this is in rad/s, but a frequency in Hz is needed").hint("divide it by `(2 * pi)`")
    })
}

/// The warning for the first number that is written out for the angle `name` and looks like degrees.
pub(super) fn plain_angle(name: &str, node: &Node) -> Option<Diagnostic> {
    let search = |node| plain_angle(name, node);
    match &node.op {
        _ if node.dimension != Dimension::NONE => None,
        Op::Constant(value) => Some(likely_degrees(name, value.real().ok()?)?.at(node.span)),
        Op::Negate(operand) => search(operand),
        Op::List(items) => items.iter().find_map(search),
        Op::Function(function, slots)
            if function.rule == Rule::Spacing || function.name == "range" =>
        {
            slots[..2].iter().flatten().find_map(search)
        }
        _ => None,
    }
}
