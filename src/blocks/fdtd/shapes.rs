//! The shapes on a grid. A later one lies over an earlier one.

use super::lowering::region;
use crate::blocks::Block;
use crate::blocks::material::{MATERIAL, medium_of};
use crate::blocks::table::Fallback::Origin;
use crate::blocks::table::Holds::{self, Interval, Point, Real, Reals};
use crate::blocks::table::{Field, Kind};
use crate::diagnostic::{Result, error};
use crate::fdtd::Outline;
use crate::media::Medium;
use crate::units::Dimension as D;
use crate::value::Value;

const FILLING: Field = Field::required("material", Holds::Block(&MATERIAL), "What it is made of");

#[rustfmt::skip]
pub(super) static CIRCLE: Kind = Kind::part("circle", "A cylinder along z. A later shape lies over an earlier one.", &[
    FILLING,
    Field::or("center", Point, Origin, "Its centre"),
    Field::required("radius", Real(D::LENGTH), "Its radius"),
]);

#[rustfmt::skip]
pub(super) static RECTANGLE: Kind = Kind::part("rectangle", "A bar along z, or in 1D a layer.", &[
    FILLING,
    Field::required("x", Interval(D::LENGTH), "Its extent along x"),
    Field::optional("y", Interval(D::LENGTH), "Its extent along y, in 2D"),
]);

#[rustfmt::skip]
pub(super) static POLYGON: Kind = Kind::part("polygon", "A prism along z.", &[
    FILLING,
    Field::required("points", Reals(D::LENGTH), "Its corners in order, each as `[x, y]`"),
]);

pub(super) static KINDS: [&Kind; 3] = [&CIRCLE, &RECTANGLE, &POLYGON];

pub(super) fn outline(shape: &Block, is_2d: bool) -> Result<Outline> {
    let fields = &shape.fields;
    if shape.kind == &CIRCLE {
        return Ok(Outline::Circle {
            center: fields.point("center")?,
            radius: fields.real("radius")?,
        });
    }
    if shape.kind == &RECTANGLE {
        return region(shape, is_2d).map(Outline::Rectangle);
    }
    let corner =
        |point: &Value| match point.one_or_many() {
            [x, y] => Ok([x.real()?, y.real()?]),
            _ => Err(error!("each corner is two lengths")
                .hint("write `points = [[x0, y0], [x1, y1], ...]`")),
        };
    let corners = fields.value("points")?.one_or_many().iter().map(corner).collect::<Result<_>>();
    corners.map(Outline::Polygon).map_err(|error| fields.blame("points", error))
}

pub(super) fn lower(shape: &Block, is_2d: bool) -> Result<(Outline, Medium)> {
    Ok((outline(shape, is_2d)?, medium_of(&shape.fields)?))
}
