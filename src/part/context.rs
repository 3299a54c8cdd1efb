//! What every step of the extraction works on.

use super::findings::Findings;
use super::layer_role::{LayerRole, Roles};
use super::skip_log::{SkipLog, SkipReason};
use crate::cell::DrawingRules;
use crate::diagnostic::Diagnostic;
use crate::drawing::{Drawing, Entity, WorkBudget, limits};
use crate::geometry::{Path, Point};

/// Entities, layers and blocks are known throughout by their indices in the drawing.
pub struct Context<'a> {
    pub drawing: &'a Drawing,
    pub rules: &'a DrawingRules,
    pub roles: Roles,
    pub findings: Findings,
    pub skipped: SkipLog,
    /// `None` until the first weld is found.
    pub heights: Option<HeightRange>,
    pub budget: WorkBudget,
}

/// The lowest and the highest weld.
#[derive(Clone, Copy)]
pub struct HeightRange {
    pub lowest: WeldHeight,
    pub highest: WeldHeight,
}

#[derive(Clone, Copy)]
pub struct WeldHeight {
    pub z_mm: f64,
    pub place: Point,
}

impl<'a> Context<'a> {
    pub fn entity(&self, index: usize) -> &'a Entity {
        &self.drawing.entities[index]
    }

    pub fn layer_name(&self, layer: usize) -> &'a str {
        &self.drawing.layers[layer].name
    }

    pub fn role(&self, entity: &Entity) -> LayerRole {
        self.roles.layers[entity.layer]
    }

    pub fn is_visible(&self, entity: &Entity) -> bool {
        self.rules.include_hidden || !entity.hidden
    }

    pub fn path(&mut self, entity: &Entity) -> Result<Option<Path>, Diagnostic> {
        entity.path(self.rules.tolerance_mm, &mut self.budget)
    }

    /// Fails at once if following all of these would take too long.
    pub fn check_work<'e>(
        &self,
        entities: impl IntoIterator<Item = &'e Entity>,
    ) -> Result<(), Diagnostic> {
        let tolerance_mm = self.rules.tolerance_mm;
        limits::check_points(entities.into_iter().map(|entity| entity.point_count(tolerance_mm)))
    }

    pub fn skip(&mut self, entity: &Entity, reason: SkipReason) {
        self.skipped.add(entity.layer, entity, reason, None);
    }

    /// Notes that `entity` is welded, at `place`.
    pub fn note_height(&mut self, entity: &Entity, place: Point) {
        let [lowest, highest] = entity.heights_mm.map(|z_mm| WeldHeight { z_mm, place });
        let range = self.heights.get_or_insert(HeightRange { lowest, highest });

        if lowest.z_mm < range.lowest.z_mm {
            range.lowest = lowest;
        }
        if highest.z_mm > range.highest.z_mm {
            range.highest = highest;
        }
    }
}
