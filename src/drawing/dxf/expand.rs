//! Places every copy of every block in model space, in millimetres.

use nalgebra::Matrix4;

use super::block_size::{self, ExpandedSize, REPAIR};
use super::document::{BlockDefinition, DxfDocument, MODEL};
use super::project::project;
use super::properties::BlockEntity;
use super::shape::{Insert, LocalShape};
use crate::diagnostic::{Cause, Diagnostic};
use crate::drawing::colour::Colour;
use crate::drawing::fault::ambiguous;
use crate::drawing::line_type::CONTINUOUS;
use crate::drawing::model::{Drawing, Entity, Format, Geometry};
use crate::drawing::options::ReadOptions;
use crate::drawing::units::Units;

pub fn expand(mut document: DxfDocument, options: ReadOptions) -> Result<Drawing, Diagnostic> {
    let units = match options.units {
        Some(chosen) => Some(chosen),
        None => stated_units(&document)?,
    };
    let sizes = block_size::measure(&document.blocks)?;

    let mut drawing = Drawing::empty(Format::Dxf, units);
    drawing.warnings = viewer_differences(&document, &sizes);
    drawing.layers = std::mem::take(&mut document.layers);
    drawing.line_types = std::mem::take(&mut document.line_types);
    drawing.on_paper = document.on_paper;
    drawing.blocks = document.blocks.iter().map(|block| block.name.clone()).collect();
    drawing.entities.reserve_exact(sizes[MODEL].map_or(0, |size| size.entities));

    let units = units.unwrap_or(Units::Millimetres);
    if options.scale.is_none() {
        drawing.warnings.extend(document.dimensions.doubt(units));
    }

    let model_space = Inherited {
        to_world_mm: (options.drawn_to_plate() * units.in_mm()).to_homogeneous(),
        layer: None,
        line_type: CONTINUOUS,
        colour: Colour::DEFAULT,
        hidden: false,
    };
    let mut expander = Expander { blocks: &document.blocks, drawing };
    expander.place_block(MODEL, &model_space)?;
    Ok(expander.drawing)
}

fn stated_units(document: &DxfDocument) -> Result<Option<Units>, Diagnostic> {
    let Some(code) = document.insunits.filter(|&code| code != 0) else { return Ok(None) };
    match Units::from_insunits(code) {
        Some(units) => Ok(Some(units)),
        None => Err(ambiguous(format!("$INSUNITS is {code}, no unit for a plate"))
            .with_hint("say what the numbers are in, for example `--units mm`")),
    }
}

/// Warnings of where a CAD viewer shows more or less than weldpath reads.
fn viewer_differences(document: &DxfDocument, sizes: &[Option<ExpandedSize>]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();

    for (block, size) in document.blocks.iter().zip(sizes) {
        if block.external && size.is_some() {
            let message = format!("block `{}` is in another file, and is left out", block.name);
            let hint = "if it holds welds or fixtures, bind the reference and save again";
            warnings.push(Diagnostic::new(Cause::Assumed, message).with_hint(hint));
        }
    }

    if document.clipped {
        let message = "a block is clipped, but all of it is read";
        let hint = "if the clipped part holds welds, explode the block and delete them";
        warnings.push(Diagnostic::new(Cause::Assumed, message).with_hint(hint));
    }

    if let Some((kind, position)) = document.stray {
        let message =
            format!("a {kind} is in neither model space nor a block, and all such are left out");
        warnings.push(position.locate(Diagnostic::new(Cause::Assumed, message).with_hint(REPAIR)));
    }
    warnings
}

/// What a block's entities take from the INSERTs round them.
#[derive(Clone, Copy)]
struct Inherited {
    to_world_mm: Matrix4<f64>,
    /// Stands in for layer 0.
    layer: Option<usize>,
    colour: Colour,
    line_type: usize,
    hidden: bool,
}

struct Expander<'a> {
    blocks: &'a [BlockDefinition],
    drawing: Drawing,
}

impl Expander<'_> {
    fn place_block(&mut self, block: usize, outer: &Inherited) -> Result<(), Diagnostic> {
        for entity in &self.blocks[block].entities {
            let own = self.resolve(entity, outer);
            match &entity.shape {
                LocalShape::Insert(insert) => self.place_copies(entity, insert, &own)?,
                shape => self.place(entity, shape, &own)?,
            }
        }
        Ok(())
    }

    /// An entity's properties, with "by layer", "by block" and layer 0 looked up.
    fn resolve(&self, entity: &BlockEntity, outer: &Inherited) -> Inherited {
        let layers = &self.drawing.layers;
        let layer = match outer.layer {
            Some(of_insert) if layers[entity.layer].name == "0" => of_insert,
            _ => entity.layer,
        };
        let colour = entity.colour.resolve(layers[layer].colour, outer.colour);
        let line_type = entity.line_type.resolve(layers[layer].line_type, outer.line_type);

        // Freezing an INSERT's layer hides all that is in it; switching the layer off does not.
        let hidden = outer.hidden || entity.invisible || layers[layer].frozen;
        Inherited { to_world_mm: outer.to_world_mm, layer: Some(layer), colour, line_type, hidden }
    }

    fn place_copies(
        &mut self,
        entity: &BlockEntity,
        insert: &Insert,
        own: &Inherited,
    ) -> Result<(), Diagnostic> {
        let BlockDefinition { base, state_of, .. } = self.blocks[insert.block];
        let block = state_of.unwrap_or(insert.block);

        for placement in insert.placements(base) {
            let copy = Inherited { to_world_mm: own.to_world_mm * placement, ..*own };
            let index = self.drawing.entities.len();
            self.place(entity, &LocalShape::Point(base), &copy)?;
            self.place_block(insert.block, &copy)?;

            // Only now is it known how many entities the copy holds.
            let length = self.drawing.entities.len() - index - 1;
            let geometry = &mut self.drawing.entities[index].geometry;
            if let Geometry::Point(at) = *geometry {
                *geometry = Geometry::Insert { at, block, length };
            }
        }
        Ok(())
    }

    fn place(
        &mut self,
        entity: &BlockEntity,
        shape: &LocalShape,
        own: &Inherited,
    ) -> Result<(), Diagnostic> {
        let seen =
            project(shape, &own.to_world_mm).map_err(|fault| entity.position.locate(fault))?;
        let layer = own.layer.unwrap_or(entity.layer);

        self.drawing.entities.push(Entity {
            kind: entity.kind,
            layer,
            colour: own.colour,
            line_type: own.line_type,
            hidden: own.hidden || self.drawing.layers[layer].off,
            heights_mm: seen.heights_mm,
            geometry: seen.geometry,
        });
        Ok(())
    }
}
