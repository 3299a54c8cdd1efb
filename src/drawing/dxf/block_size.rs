//! Finds damaged and oversized blocks by visiting each once, before anything is copied.

use super::document::{BlockDefinition, MODEL};
use super::properties::BlockEntity;
use super::shape::{Insert, LocalShape};
use crate::diagnostic::Diagnostic;
use crate::drawing::fault::unreadable;
use crate::drawing::limits;

pub const REPAIR: &str = "repair the drawing (AUDIT) and save it again";

/// The size of a block with everything in it expanded.
#[derive(Clone, Copy, Default)]
pub struct ExpandedSize {
    pub entities: usize,
    vertices: usize,
    depth: usize,
}

/// The size of each block that model space shows, itself included; `None` for the others.
pub fn measure(blocks: &[BlockDefinition]) -> Result<Vec<Option<ExpandedSize>>, Diagnostic> {
    let mut walk = BlockWalk { blocks, sizes: vec![None; blocks.len()], open: Vec::new() };
    walk.measure(MODEL)?;
    Ok(walk.sizes)
}

struct BlockWalk<'a> {
    blocks: &'a [BlockDefinition],
    sizes: Vec<Option<ExpandedSize>>,
    /// The blocks that the walk is inside, the outermost first.
    open: Vec<usize>,
}

impl BlockWalk<'_> {
    fn measure(&mut self, block: usize) -> Result<ExpandedSize, Diagnostic> {
        if let Some(size) = self.sizes[block] {
            return Ok(size);
        }
        if let Some(fault) = &self.blocks[block].fault {
            return Err(fault.clone());
        }

        self.open.push(block);
        let mut size = ExpandedSize::default();
        for entity in &self.blocks[block].entities {
            match &entity.shape {
                LocalShape::Insert(insert) => {
                    size.add(insert.copy_count(), self.enter(entity, insert)?);
                }
                shape => {
                    size.add(
                        1,
                        ExpandedSize { entities: 0, vertices: shape.vertex_count(), depth: 0 },
                    );
                }
            }
            size.check().map_err(|fault| entity.position.locate(fault))?;
        }
        self.open.pop();

        self.sizes[block] = Some(size);
        Ok(size)
    }

    /// The size of what one copy of an INSERT holds.
    fn enter(&mut self, entity: &BlockEntity, insert: &Insert) -> Result<ExpandedSize, Diagnostic> {
        if let Some(defect) = self.defect(insert) {
            let name = &self.blocks[insert.block].name;
            let fault = unreadable(format!("block `{name}` {defect}")).with_hint(REPAIR);
            return Err(entity.position.locate(fault));
        }
        limits::BLOCK_DEPTH
            .check(self.open.len())
            .map_err(|fault| entity.position.locate(fault))?;

        let size = self.measure(insert.block)?;
        Ok(ExpandedSize { depth: size.depth + 1, ..size })
    }

    fn defect(&self, insert: &Insert) -> Option<&'static str> {
        if self.open.contains(&insert.block) {
            Some("contains itself")
        } else if !self.blocks[insert.block].defined {
            Some("is inserted, but its definition is missing")
        } else if insert.is_collapsed() {
            Some("is inserted at a scale of 0, which some programs show as 1")
        } else {
            None
        }
    }
}

impl ExpandedSize {
    /// Adds copies of one entity, each of which holds `contents`.
    fn add(&mut self, copies: usize, contents: Self) {
        self.entities = self.entities.saturating_add(copies.saturating_mul(contents.entities + 1));
        self.vertices = self.vertices.saturating_add(copies.saturating_mul(contents.vertices));
        self.depth = self.depth.max(contents.depth);
    }

    fn check(&self) -> Result<(), Diagnostic> {
        limits::ENTITIES.check(self.entities)?;
        limits::VERTICES.check(self.vertices)?;
        limits::BLOCK_DEPTH.check(self.depth)
    }
}
