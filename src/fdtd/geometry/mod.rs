//! Shapes over a background, in cells from the domain's low corner.

mod average;
mod curve;

pub(super) use average::Mixture;
use curve::{Curve, TOLERANCE};

use super::problem::snapped;
use super::{Background, Outline, Problem, Region};
use crate::media::Medium;

/// The depth of the domain's edge whose media go on into a PML.
const SLIVER: f64 = 1e-4;

/// The domain along one axis.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub length: f64,
    pub wraps: bool,
}

impl Span {
    /// The parts of the domain that an interval takes its media from.
    fn pieces(self, [low, high]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        let inside = [low.clamp(0.0, self.length - SLIVER), high.clamp(SLIVER, self.length)];
        let beyond = [
            (low < 0.0).then_some([self.length + low, self.length]),
            (high > self.length).then_some([0.0, high - self.length]),
        ];
        std::iter::once(inside).chain(beyond.into_iter().flatten().filter(move |_| self.wraps))
    }
}

struct Figure {
    curves: Vec<Curve>,
    medium: usize,
    /// It has no extent along x, or none along y.
    is_sheet: bool,
}

pub(super) struct Scene {
    /// Each is listed once. The first lies behind all figures.
    pub media: Vec<Medium>,
    /// The background's layers and then the shapes, back to front.
    figures: Vec<Figure>,
    spans: [Span; 2],
}

impl Scene {
    pub fn new(problem: &Problem, spans: [Span; 2]) -> Self {
        let mut scene = Self { media: Vec::new(), figures: Vec::new(), spans };
        match &problem.background {
            Background::Uniform(medium) => scene.media.push(medium.clone()),
            Background::Layered(stack) => {
                let axis = problem.dimensions() - 1;
                scene.media.extend(stack.media().next().cloned());
                for (interface, medium) in stack.media().skip(1).enumerate() {
                    let mut region = [[f64::MIN, f64::MAX]; 2];
                    region[axis][1] = stack.height(interface).unwrap_or_default();
                    scene.add(problem, &Outline::Rectangle(region), medium);
                }
            }
        }
        problem.shapes.iter().for_each(|(outline, medium)| scene.add(problem, outline, medium));
        scene
    }

    /// A scene of one outline, which is medium 1.
    pub fn of_outline(problem: &Problem, outline: &Outline, spans: [Span; 2]) -> Self {
        let mut scene = Self { media: vec![Medium::AIR], figures: Vec::new(), spans };
        scene.add(problem, outline, &Medium::Pec);
        scene
    }

    fn add(&mut self, problem: &Problem, outline: &Outline, medium: &Medium) {
        let corners = match *outline {
            Outline::Circle { center, radius } => {
                let curves =
                    vec![Curve::Circle(problem.in_cells(center), snapped(radius / problem.cell))];
                return self.push(curves, medium);
            }
            Outline::Rectangle(region) => {
                let mut region = problem.region_in_cells(region);
                if problem.y.is_none() {
                    region[1] = [f64::MIN, f64::MAX];
                }
                let [x, y] = [0, 1].map(|axis| {
                    region[axis].map(|end| end.clamp(-2.0, self.spans[axis].length + 2.0))
                });
                vec![[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]]
            }
            Outline::Polygon(ref corners) => {
                corners.iter().map(|&corner| problem.in_cells(corner)).collect()
            }
        };
        let ends = corners.iter().zip(corners.iter().cycle().skip(1));
        self.push(ends.map(|(&a, &b)| Curve::Edge(a, b)).collect(), medium);
    }

    fn push(&mut self, curves: Vec<Curve>, medium: &Medium) {
        let medium = self.media.iter().position(|known| known == medium).unwrap_or_else(|| {
            self.media.push(medium.clone());
            self.media.len() - 1
        });
        let is_flat = |axis: usize| {
            let level = curves[0].extent(axis)[0];
            curves
                .iter()
                .flat_map(|curve| curve.extent(axis))
                .all(|end| (end - level).abs() < TOLERANCE)
        };
        let is_sheet = !curves.is_empty() && (is_flat(0) || is_flat(1));
        self.figures.push(Figure { curves, medium, is_sheet });
    }

    /// The box around all figures; inside out if there are none.
    pub fn extent(&self) -> Region {
        [0, 1].map(|axis| {
            let extents = self
                .figures
                .iter()
                .flat_map(|figure| &figure.curves)
                .map(|curve| curve.extent(axis));
            extents.fold([f64::MAX, f64::MIN], |all, own| [all[0].min(own[0]), all[1].max(own[1])])
        })
    }

    /// What matters between two heights.
    pub fn band(&self, heights: [f64; 2]) -> Band<'_> {
        let is_near = |curve: &&Curve| {
            self.spans[1].pieces(heights).any(|y| curve.between(y).next().is_some())
        };
        let near = |figure: &Figure| Figure {
            curves: figure.curves.iter().filter(is_near).copied().collect(),
            ..*figure
        };
        Band {
            scene: self,
            figures: self
                .figures
                .iter()
                .map(near)
                .filter(|figure| !figure.curves.is_empty())
                .collect(),
        }
    }
}

/// The part of a scene between two heights.
pub(super) struct Band<'a> {
    scene: &'a Scene,
    figures: Vec<Figure>,
}

impl Figure {
    fn holds(&self, [x, y]: [f64; 2]) -> bool {
        let crossings = self.curves.iter().flat_map(|curve| curve.crossings(0, y));
        crossings.filter(|&(place, _)| place < x).count() % 2 == 1
    }
}

impl Band<'_> {
    fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.figures.iter().flat_map(|figure| &figure.curves)
    }

    fn medium_at(&self, point: [f64; 2]) -> usize {
        self.figures
            .iter()
            .rev()
            .find(|figure| figure.holds(point))
            .map_or(0, |figure| figure.medium)
    }

    /// The ranges of x in which the media change, between two heights of this band.
    pub fn changes(&self, heights: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        let pieces = self.scene.spans[1].pieces(heights);
        pieces.flat_map(|y| self.curves().flat_map(move |curve| curve.between(y)))
    }

    /// The medium at a point. On an interface a perfect conductor wins, even one of no thickness.
    pub fn medium_on(&self, point: [f64; 2]) -> usize {
        let is_pec = |medium: usize| self.scene.media[medium] == Medium::Pec;
        let nudges = |axis: usize| {
            let Span { length, wraps } = self.scene.spans[axis];
            [-4.0, 4.0].map(|sign| point[axis] + sign * TOLERANCE).map(|at| match wraps {
                true => at.rem_euclid(length),
                false => at.clamp(4.0 * TOLERANCE, length - 4.0 * TOLERANCE),
            })
        };
        let around = || nudges(0).into_iter().flat_map(|x| nudges(1).map(|y| [x, y]));
        let on = [0, 1].map(|axis| [point[axis].clamp(0.0, self.scene.spans[axis].length); 2]);
        let media = self.sheet_in(on).into_iter().chain(around().map(|near| self.medium_at(near)));
        media.max_by_key(|&medium| (is_pec(medium), medium)).unwrap_or_default()
    }

    /// Whether any perfect conductor lies in a box.
    pub fn meets_conductor(&self, region: Region) -> bool {
        let is_pec =
            |&(medium, area): &(usize, f64)| area > 0.0 && self.scene.media[medium] == Medium::Pec;
        self.sheet_in(region).is_some() || self.mixture(region).areas.iter().any(is_pec)
    }

    /// A perfect conductor of no thickness that meets a box, and that no later shape covers there.
    fn sheet_in(&self, region: Region) -> Option<usize> {
        let inside = [0, 1]
            .map(|axis| region[axis].map(|end| end.clamp(0.0, self.scene.spans[axis].length)));
        let corners = || {
            [0, 1].into_iter().flat_map(|i| {
                [0, 1].map(|j| {
                    [
                        inside[0][i] + [-4.0, 4.0][i] * TOLERANCE,
                        inside[1][j] + [-4.0, 4.0][j] * TOLERANCE,
                    ]
                })
            })
        };
        let is_met = |figure: &Figure| {
            figure.is_sheet
                && self.scene.media[figure.medium] == Medium::Pec
                && figure.curves.iter().any(|curve| curve.meets(inside))
        };
        let sheet = self.figures.iter().rposition(is_met)?;
        let covers = |figure: &Figure| corners().all(|corner| figure.holds(corner));
        (!self.figures[sheet + 1..].iter().any(covers)).then_some(self.figures[sheet].medium)
    }
}
