//! A mark: a point, a round shape or a symbol that stands for a spot or a ring.

use super::contour::FittedCircle;
use super::layer_role::LayerRole;
use super::weld::WeldShape;
use crate::geometry::{Path, Point};

/// No symbol for one spot is wider.
pub const WIDEST_SYMBOL_MM: f64 = 50.0;

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub entity: usize,
    pub centre: Point,
    /// A block has none.
    pub radius_mm: Option<f64>,
    pub is_ring: bool,
}

impl Mark {
    /// The mark that something round gives on a layer of this role, if it gives one.
    pub fn new(entity: usize, circle: FittedCircle, role: LayerRole) -> Option<Self> {
        let FittedCircle { centre, radius_mm, is_true } = circle;
        let is_ring = role.rings && radius_mm > 1e-6;

        let is_mark = if is_ring { is_true } else { role.spots };
        is_mark.then_some(Self { entity, centre, radius_mm: Some(radius_mm), is_ring })
    }

    /// The spot that one copy of a block gives.
    pub fn of_block(entity: usize, centre: Point) -> Self {
        Self { entity, centre, radius_mm: None, is_ring: false }
    }

    /// 0 for a block.
    pub fn radius_mm(&self) -> f64 {
        self.radius_mm.unwrap_or(0.0)
    }

    pub fn rim(&self) -> Option<Path> {
        self.is_ring.then(|| Path::circle(self.centre, self.radius_mm()))
    }

    pub fn shape(&self) -> WeldShape {
        if self.is_ring {
            WeldShape::Ring { centre: self.centre, radius_mm: self.radius_mm() }
        } else {
            WeldShape::Spot(self.centre)
        }
    }
}

/// Whether `entity` is among `marks`, which are in the order of their entities.
pub fn is_mark(marks: &[Mark], entity: usize) -> bool {
    marks.binary_search_by_key(&entity, |mark| mark.entity).is_ok()
}
