//! Sweeps, and expressions at the points of a study.

use std::sync::Arc;

use super::evaluate::Scope;
use super::point::{Binding, Point, Study};
use super::workers;
use crate::compile::plan::{Body, Node, Op, StepId};
use crate::diagnostic::{Result, error};
use crate::value::{Swept, Value};

const MAX_POINTS: usize = 1_000_000;

impl Scope<'_> {
    pub fn sweep(&self, axes: &[(StepId, Node)]) -> Result<Value> {
        let (mut study, mut count) = (Study { axes: Vec::new() }, 1);
        for (param, list) in axes {
            let values = self.value(list)?;
            let values = values.items().map_err(|error| error.at(list.span))?;
            if values.is_empty() {
                return Err(error!("this list is empty, so the sweep has no points").at(list.span));
            }
            count *= values.len();
            if count > MAX_POINTS {
                let error = error!("this sweep has more than {MAX_POINTS} points").at(list.span);
                return Err(
                    error.hint("a sweep takes every combination of its lists; use shorter ones")
                );
            }
            let bind = |(rank, value): (usize, &Value)| {
                Binding::new(*param, rank, value.clone(), self.point)
            };
            study.axes.push(values.iter().enumerate().map(bind).collect());
        }
        Ok(Value::object(study))
    }

    /// `node` with some params rebound. An error says at which values.
    pub fn value_with<'b>(
        &self,
        bindings: impl IntoIterator<Item = &'b Arc<Binding>>,
        node: &Node,
    ) -> Result<Value> {
        let rebound = Point::default().with(bindings);
        let point = self.point.with(rebound.bindings());
        let value = Scope { point: &point, ..*self }.value(node);
        value.map_err(|error| error.note(format!("at {}", rebound.describe(self.run.plan))))
    }

    pub fn at_study(&self, id: StepId, node: &Node) -> Result<Value> {
        let (step, study) = (&self.run.plan[id], self.run.step(id, self.point)?);
        let study = study.expect_object::<Study>("a study")?;
        if matches!(step.body, Body::Find(_)) {
            return self.value_with(study.bindings(0), node);
        }
        let count = study.count();
        let task =
            self.run.workshop.progress.start(format!("sweep {}", step.title()), Some(count as u64));
        let at_point =
            |index| self.value_with(study.bindings(index), node).inspect(|_| task.advance(1));
        // Only one level of nested sweeps runs in parallel, and a short one cannot fill the threads.
        let holds_sweep = matches!(node.op, Op::At(inner, _) if matches!(self.run.plan[inner].body, Body::Sweep(_)));
        let mut values = if holds_sweep && count < rayon::current_num_threads() {
            (0..count).map(at_point).collect::<Result<_>>()?
        } else {
            workers::map(count, at_point)?
        };
        for axis in study.axes.iter().rev() {
            let swept = self.swept(axis);
            let row = |row: &[Value]| Value::along(Some(&swept), row.iter().cloned().map(Ok));
            values = values.chunks(axis.len()).map(row).collect::<Result<_>>()?;
        }
        Ok(values.swap_remove(0))
    }

    fn swept(&self, axis: &[Arc<Binding>]) -> Arc<Swept> {
        let param = &self.run.plan[axis[0].param];
        Arc::new(Swept {
            identity: axis[0].id,
            param: param.title().to_owned(),
            values: axis.iter().map(|binding| binding.value.clone()).collect(),
            dimension: param.dimension(),
            unit: param.natural_unit(),
        })
    }
}
