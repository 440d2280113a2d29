//! Drawings of blocks, from the fields that place their parts.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::stack::Interface;
use super::{Block, Handle};
use crate::drawing::{Drawing, Layer, Outline, Paint, Shape, View};
use crate::fdtd::Patch;
use crate::units::Dimension;
use crate::value::Value;

/// The `y` of whatever lies on a 1D grid.
const BAND: [f64; 2] = [-1.0, 1.0];

pub(super) fn stack(block: &Block) -> Option<Drawing> {
    let caption = format!("The stack {}, not to scale", block.title());
    Some(Drawing { caption, view: View::Layers(layers(block)?) })
}

fn layers(stack: &Block) -> Option<Vec<Layer>> {
    let layer = |part: &Block| {
        let (material, thickness) =
            (field(part, "material")?.downcast::<Handle>()?, real(part, "thickness"));
        Some(Layer {
            name: part.name.clone(),
            material: material.block.title().to_owned(),
            thickness,
        })
    };
    stack.parts.iter().map(|part| layer(part)).collect()
}

pub(super) fn metal(block: &Block) -> Option<Drawing> {
    // An interface has two names, and the deepest is drawn first.
    let mut levels = BTreeMap::<_, (String, Vec<Outline>)>::new();
    let mut marks = Vec::new();
    for part in &block.parts {
        let Some(on @ Value::Object(host)) = field(part, "on") else { continue };
        if let Some(interface) = on.downcast::<Interface>() {
            let level = levels.entry(Reverse(interface.index));
            level.or_insert_with(|| (host.name(), Vec::new())).1.extend(outline(part));
        } else {
            let at = terminal(part, &outline(&on.downcast::<Handle>()?.block)?);
            let label = part.kind.name.to_owned();
            marks.push(Shape { outline: Outline::Dot(at), paint: Paint::Mark, label });
        }
    }
    let metal = levels.into_values().flat_map(|(name, outlines)| {
        let label = format!("metal on {name}");
        let shape = move |outline| Shape { outline, paint: Paint::Metal, label: label.clone() };
        outlines.into_iter().map(shape)
    });
    let shapes = metal.chain(marks).collect();
    let caption = format!("The metal of {}, from above", block.title());
    Some(Drawing { caption, view: View::Plan { shapes, is_1d: false } })
}

/// Where a port or a load sits on its `host`.
fn terminal(part: &Block, host: &Outline) -> [f64; 2] {
    let [[left, right], [bottom, top]] = [0, 1].map(|axis| host.extent(axis));
    let [x, y] = [left.midpoint(right), bottom.midpoint(top)];
    match field(part, "side").and_then(|_| part.fields.word("side").ok()) {
        Some("left") => [left, y],
        Some("right") => [right, y],
        Some("bottom") => [x, bottom],
        Some("top") => [x, top],
        _ => [x + real(part, "offset").unwrap_or(0.0), y],
    }
}

pub(super) fn grid(block: &Block, patches: &[Patch]) -> Option<Drawing> {
    let (x, y) = (span(block, "x")?, span(block, "y"));
    let filled = |outline, material: &str| Shape {
        outline,
        paint: Paint::of_material(material),
        label: material.to_owned(),
    };
    let mut shapes = Vec::new();
    match field(block, "background").and_then(Value::downcast::<Handle>).map(|it| &*it.block) {
        Some(stack) if !stack.parts.is_empty() => {
            let ([low, high], mut top) = (y.unwrap_or(x), f64::INFINITY);
            for (index, layer) in layers(stack)?.iter().enumerate() {
                let bottom =
                    if index == 0 { 0.0 } else { top - layer.thickness.unwrap_or(f64::INFINITY) };
                let across = [bottom.max(low), top.min(high)];
                let band = if y.is_some() {
                    Outline::rectangle(x, across)
                } else {
                    Outline::rectangle(across, BAND)
                };
                shapes.extend((across[0] < across[1]).then(|| filled(band, &layer.material)));
                top = bottom;
            }
        }
        uniform => shapes.push(filled(
            Outline::rectangle(x, y.unwrap_or(BAND)),
            uniform.map_or("air", Block::title),
        )),
    }
    for part in block.parts.iter().filter(|part| part.kind.name != "patch") {
        shapes.extend(outline(part).map(|outline| {
            match field(part, "material").and_then(Value::downcast::<Handle>) {
                Some(material) => filled(outline, material.block.title()),
                None => Shape { outline, paint: Paint::Mark, label: part.kind.name.to_owned() },
            }
        }));
    }
    let mut waiting: Vec<_> = patches.iter().collect();
    while let Some(patch) = waiting.pop() {
        let outline = Outline::rectangle(patch.region[0], y.map_or(BAND, |_| patch.region[1]));
        shapes.push(Shape { outline, paint: Paint::Mark, label: "patch".to_owned() });
        waiting.extend(&patch.patches);
    }
    shapes.sort_by_key(|shape| shape.paint == Paint::Mark);
    let cell = field(block, "cell")?.display(Dimension::LENGTH);
    let caption = format!("The grid {}, with cells of {cell}", block.title());
    Some(Drawing { caption, view: View::Plan { shapes, is_1d: y.is_none() } })
}

/// Whichever of the usual fields the part has.
fn outline(part: &Block) -> Option<Outline> {
    let point = |value: &Value| match value.one_or_many() {
        [x] => Some([x.real().ok()?, 0.0]),
        [x, y] => Some([x.real().ok()?, y.real().ok()?]),
        _ => None,
    };
    if let Some(corners) = field(part, "points") {
        return corners
            .one_or_many()
            .iter()
            .map(point)
            .collect::<Option<_>>()
            .map(Outline::Polygon);
    }
    if let Some(x) = span(part, "x") {
        return Some(Outline::rectangle(x, span(part, "y").unwrap_or(BAND)));
    }
    let Some([x, y]) = field(part, "center").and_then(point) else {
        return field(part, "at").and_then(point).map(Outline::Dot);
    };
    if let Some(radius) = real(part, "radius") {
        return Some(Outline::Circle([x, y], radius));
    }
    let (length, width) = (real(part, "length")? / 2.0, real(part, "width")? / 2.0);
    Some(Outline::rectangle([x - length, x + length], [y - width, y + width]))
}

fn field<'a>(block: &'a Block, name: &str) -> Option<&'a Value> {
    block
        .kind
        .fields
        .iter()
        .find(|field| field.name == name)
        .and_then(|_| block.fields.optional(name))
}

fn real(block: &Block, name: &str) -> Option<f64> {
    field(block, name)?.real().ok()
}

fn span(block: &Block, name: &str) -> Option<[f64; 2]> {
    match *field(block, name)? {
        Value::Interval(low, high) => Some([low, high]),
        _ => real(block, name).map(|at| [at; 2]),
    }
}
