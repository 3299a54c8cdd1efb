//! Sorts a file's records into header values, layers and blocks, and drops the rest unread.

use std::collections::{HashMap, HashSet};

use super::batch::EntityBatch;
use super::dimensions::Dimensions;
use super::groups::{DxfRecord, FilePosition, RecordReader};
use super::names::{NameDecoder, NameTable};
use super::properties::{self, BlockEntity, EntityClass, Inheritable};
use super::shape::{LocalShape, UnloadedFields, Xyz};
use crate::diagnostic::Diagnostic;
use crate::drawing::fault::unreadable;
use crate::drawing::limits;
use crate::drawing::line_type::{CONTINUOUS, LineType};
use crate::drawing::model::Layer;

/// The block that holds model space.
pub const MODEL: usize = 0;

#[derive(Debug, Default)]
pub struct DxfDocument {
    pub insunits: Option<i64>,
    pub layers: Vec<Layer>,
    pub line_types: Vec<LineType>,
    pub dimensions: Dimensions,
    pub blocks: Vec<BlockDefinition>,
    pub on_paper: usize,
    /// Some block is shown cropped.
    pub clipped: bool,
    /// The first entity that is neither in model space nor in a block.
    pub stray: Option<(&'static str, FilePosition)>,
}

#[derive(Debug, Default)]
pub struct BlockDefinition {
    pub name: String,
    pub defined: bool,
    /// Its contents are in another file.
    pub external: bool,
    pub base: Xyz,
    pub entities: Vec<BlockEntity>,
    /// For an anonymous block: the dynamic block of which it is one state.
    pub state_of: Option<usize>,
    /// The first fault in it, which matters only if model space shows the block.
    pub fault: Option<Diagnostic>,
}

/// Where the records that are being read belong.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Elsewhere,
    Tables,
    BetweenBlocks,
    Block(usize),
    Paper,
}

struct DocumentReader<'a> {
    document: DxfDocument,
    decoder: NameDecoder,
    destination: Destination,
    /// The destination at the start of this section, which the end of a block restores.
    section: Destination,
    has_entities: bool,
    layer_names: NameTable<'a>,
    line_type_names: NameTable<'a>,
    block_names: NameTable<'a>,
    blocks_by_handle: HashMap<&'a [u8], usize>,
    paper_handles: HashSet<&'a [u8]>,
    /// Nameless blocks, each with the handle of its dynamic block.
    states: Vec<(usize, &'a [u8])>,
    batch: EntityBatch,
    waiting: Vec<BatchedEntity>,
    polyline: OpenPolyline,
}

/// An entity whose shape is still in the batch.
struct BatchedEntity {
    block: usize,
    /// Among that block's entities.
    index: usize,
    fields: UnloadedFields,
}

/// What a VERTEX would belong to.
#[derive(Clone, Copy, PartialEq)]
enum OpenPolyline {
    None,
    Kept,
    Dropped,
}

pub fn read(bytes: &[u8], decoder: NameDecoder) -> Result<DxfDocument, Diagnostic> {
    let mut reader = DocumentReader {
        document: DxfDocument::default(),
        decoder,
        destination: Destination::Elsewhere,
        section: Destination::Elsewhere,
        has_entities: false,
        layer_names: NameTable::default(),
        line_type_names: NameTable::default(),
        block_names: NameTable::default(),
        blocks_by_handle: HashMap::new(),
        paper_handles: HashSet::new(),
        states: Vec::new(),
        batch: EntityBatch::default(),
        waiting: Vec::new(),
        polyline: OpenPolyline::None,
    };
    reader.block_number(b"*Model_Space");
    reader.line_type_number(b"CONTINUOUS");

    let mut records = RecordReader::new(bytes)?;
    let mut count = 0;
    while let Some(record) = records.next()? {
        count += usize::from(reader.take(record)? && !record.is("VERTEX"));
        // The limit proper counts copies, later. This only stops a file that is far past it.
        limits::ENTITIES.check(count / 2)?;
    }
    reader.finish()
}

impl<'a> DocumentReader<'a> {
    /// Whether the record was kept.
    fn take(&mut self, record: &DxfRecord<'a>) -> Result<bool, Diagnostic> {
        match self.destination {
            _ if record.is("SECTION") => self.open_section(record),
            _ if record.is("ENDSEC") => self.destination = Destination::Elsewhere,
            Destination::Tables if record.is("LAYER") => self.define_layer(record)?,
            Destination::Tables if record.is("LTYPE") => self.define_line_type(record),
            Destination::Tables if record.is("DIMSTYLE") => {
                self.document.dimensions.define_style(record);
            }
            Destination::Tables if record.is("BLOCK_RECORD") => self.note_block_record(record),
            Destination::Elsewhere | Destination::Tables => {
                self.pass_over(record);
                return Ok(false);
            }
            _ if record.is("BLOCK") => self.open_block(record),
            _ if record.is("ENDBLK") => self.destination = self.section,
            Destination::BetweenBlocks => {
                self.pass_over(record);
                return Ok(false);
            }
            Destination::Paper => self.count_on_paper(record),
            Destination::Block(block) => {
                if let Err(fault) = self.add_entity(block, record) {
                    self.document.blocks[block].fault.get_or_insert(fault);
                }
                self.document.blocks[MODEL].fault.take().map_or(Ok(()), Err)?;
            }
        }
        Ok(true)
    }

    fn pass_over(&mut self, record: &DxfRecord) {
        self.document.clipped |= record.is("SPATIAL_FILTER");
        if let (kind, EntityClass::Geometry) = properties::classify(record) {
            self.document.stray.get_or_insert((kind, record.head.position));
        }
    }

    fn open_section(&mut self, record: &DxfRecord<'a>) {
        self.polyline = OpenPolyline::None;
        self.destination = match record.text(2).unwrap_or_default().to_ascii_uppercase().as_slice()
        {
            b"TABLES" => Destination::Tables,
            b"BLOCKS" => Destination::BetweenBlocks,
            b"ENTITIES" => Destination::Block(MODEL),
            _ => Destination::Elsewhere,
        };
        self.section = self.destination;
        self.has_entities |= self.destination == Destination::Block(MODEL);

        for pair in record.groups.windows(2).filter(|pair| pair[0].code == 9) {
            match pair[0].text() {
                b"$ACADVER" => self.decoder.set_version(pair[1].text()),
                b"$DWGCODEPAGE" => self.decoder.set_code_page(pair[1].text()),
                b"$DIMLFAC" => self.document.dimensions.default_factor = pair[1].number().ok(),
                b"$INSUNITS" => self.document.insunits = pair[1].integer().ok(),
                _ => {}
            }
        }
    }

    fn layer_number(&mut self, name: Option<&'a [u8]>) -> Result<usize, Diagnostic> {
        let name = name.filter(|name| !name.is_empty()).unwrap_or(b"0");
        let (number, spelling) = self.layer_names.number(name, &self.decoder);
        match (spelling, self.document.layers.get_mut(number)) {
            (Some(spelling), Some(layer)) => layer.name = spelling,
            (Some(spelling), None) => self.document.layers.push(Layer::named(spelling)),
            (None, _) => {}
        }

        limits::LAYERS.check(self.document.layers.len())?;
        Ok(number)
    }

    fn define_layer(&mut self, record: &DxfRecord<'a>) -> Result<(), Diagnostic> {
        let Some(name) = record.text(2).filter(|name| !name.is_empty()) else { return Ok(()) };
        let number = self.layer_number(Some(name))?;

        let line_type = self.line_type(record).resolve(CONTINUOUS, CONTINUOUS);

        let layer = &mut self.document.layers[number];
        layer.frozen = record.integer(70)?.is_some_and(|flags| flags & 1 != 0);
        layer.off = record.integer(62)?.is_some_and(|colour| colour < 0);
        layer.colour = properties::colour(record).resolve(layer.colour, layer.colour);
        layer.line_type = line_type;
        Ok(())
    }

    fn line_type_number(&mut self, name: &'a [u8]) -> usize {
        let (number, spelling) = self.line_type_names.number(name, &self.decoder);
        if let Some(name) = spelling.filter(|_| number == self.document.line_types.len()) {
            self.document.line_types.push(LineType::named(name));
        }
        number
    }

    fn define_line_type(&mut self, record: &DxfRecord<'a>) {
        let Some(name) = record.text(2) else { return };
        let dashes = record.own().filter(|group| group.code == 49);
        let lengths: Vec<f64> = dashes.filter_map(|group| group.number().ok()).collect();

        let number = self.line_type_number(name);
        self.document.line_types[number].set_pattern(&lengths);
    }

    fn line_type(&mut self, record: &DxfRecord<'a>) -> Inheritable<usize> {
        match record.text(6).unwrap_or_default() {
            name if name.is_empty() || name.eq_ignore_ascii_case(b"ByLayer") => {
                Inheritable::ByLayer
            }
            name if name.eq_ignore_ascii_case(b"ByBlock") => Inheritable::ByBlock,
            name => Inheritable::Own(self.line_type_number(name)),
        }
    }

    fn block_number(&mut self, name: &'a [u8]) -> usize {
        if name.eq_ignore_ascii_case(b"$Model_Space") {
            return MODEL;
        }

        let (number, spelling) = self.block_names.number(name, &self.decoder);
        if let Some(name) = spelling.filter(|_| number == self.document.blocks.len()) {
            self.document.blocks.push(BlockDefinition { name, ..BlockDefinition::default() });
        }
        number
    }

    fn note_block_record(&mut self, record: &DxfRecord<'a>) {
        let (Some(name), Some(handle)) = (record.text(2), record.text(5)) else { return };
        let block = self.block_number(name);
        self.blocks_by_handle.insert(handle, block);
        if is_paper(name) {
            self.paper_handles.insert(handle);
        }

        let mut tagged = record.groups.iter().skip_while(|g| g.text() != b"AcDbBlockRepBTag");
        self.states.extend(tagged.find(|g| g.code == 1005).map(|group| (block, group.text())));
    }

    fn open_block(&mut self, record: &DxfRecord<'a>) {
        let name = record.text(2).or(record.text(3)).unwrap_or_default();
        let number = self.block_number(name);
        self.polyline = OpenPolyline::None;
        self.destination =
            if is_paper(name) { Destination::Paper } else { Destination::Block(number) };

        if number != MODEL {
            let block = &mut self.document.blocks[number];
            block.fault = block.define(record).err();
        }
    }

    fn count_on_paper(&mut self, record: &DxfRecord<'a>) {
        let (kind, class) = properties::classify(record);
        self.document.on_paper += usize::from(class != EntityClass::Trailer && kind != "VIEWPORT");
    }

    fn add_entity(&mut self, block: usize, record: &DxfRecord<'a>) -> Result<(), Diagnostic> {
        properties::check_alignment(record)?;
        let (kind, class) = properties::classify(record);
        if kind == "VERTEX" {
            return self.add_vertex(record);
        }

        self.polyline = if kind == "POLYLINE" { OpenPolyline::Dropped } else { OpenPolyline::None };
        if class == EntityClass::Trailer {
            return Ok(());
        }

        let owned_by_paper = record.text(330).is_some_and(|o| self.paper_handles.contains(o));
        if block == MODEL && (owned_by_paper || record.integer(67)? == Some(1)) {
            self.count_on_paper(record);
            return Ok(());
        }

        if kind == "DIMENSION" && block == MODEL {
            self.document.dimensions.add(record);
        }

        let entity = BlockEntity {
            kind,
            position: record.head.position,
            layer: self.layer_number(record.text(8))?,
            colour: properties::colour(record),
            line_type: self.line_type(record),
            invisible: record.integer(60)?.is_some_and(|flag| flag != 0),
            shape: if class == EntityClass::Unsupported {
                LocalShape::unread(record)
            } else {
                LocalShape::Annotation
            },
        };
        if class == EntityClass::Geometry {
            self.queue_geometry(block, record)?;
        }
        self.document.blocks[block].entities.push(entity);
        Ok(())
    }

    fn add_vertex(&mut self, record: &DxfRecord<'a>) -> Result<(), Diagnostic> {
        const MESH_FACE: i64 = 128;
        match self.polyline {
            OpenPolyline::None => Err(record.head.fault("this VERTEX follows no POLYLINE".into())),
            OpenPolyline::Kept if record.integer(70)?.unwrap_or(0) & MESH_FACE == 0 => {
                self.batch.push(record)
            }
            _ => Ok(()),
        }
    }

    /// The entity that is about to join `block` gets its shape when the batch is loaded.
    fn queue_geometry(&mut self, block: usize, record: &DxfRecord<'a>) -> Result<(), Diagnostic> {
        if self.batch.is_full() {
            self.load_batch()?;
        }

        let mut fields = UnloadedFields { block: MODEL, elevation: 0.0 };
        if record.is("INSERT") {
            fields.block = self.block_number(record.text(2).unwrap_or_default());
        } else if record.is("LWPOLYLINE") {
            fields.elevation = record.number(38)?.unwrap_or(0.0);
        }
        self.batch.push(record)?;
        let index = self.document.blocks[block].entities.len();
        self.waiting.push(BatchedEntity { block, index, fields });
        if record.is("POLYLINE") {
            self.polyline = OpenPolyline::Kept;
        }
        Ok(())
    }

    fn load_batch(&mut self) -> Result<(), Diagnostic> {
        let mut waiting = self.waiting.drain(..);
        self.batch.load(|loaded| {
            if let Some(BatchedEntity { block, index, fields }) = waiting.next() {
                self.document.blocks[block].entities[index].shape = LocalShape::new(loaded, fields);
            }
        })
    }

    fn finish(mut self) -> Result<DxfDocument, Diagnostic> {
        if !self.has_entities {
            return Err(unreadable("the file has no ENTITIES section, so it holds no drawing")
                .with_hint("save it again from the CAD program"));
        }
        self.load_batch()?;
        for (block, handle) in self.states {
            self.document.blocks[block].state_of = self.blocks_by_handle.get(handle).copied();
        }
        Ok(self.document)
    }
}

impl BlockDefinition {
    fn define(&mut self, record: &DxfRecord) -> Result<(), Diagnostic> {
        const EXTERNAL: i64 = 4 | 8;
        if std::mem::replace(&mut self.defined, true) {
            return Err(record.head.fault(format!("block `{}` is defined twice", self.name)));
        }

        let coordinate = |code| Ok::<_, Diagnostic>(record.number(code)?.unwrap_or(0.0));
        self.base = Xyz::new(coordinate(10)?, coordinate(20)?, coordinate(30)?);
        self.external = record.integer(70)?.unwrap_or(0) & EXTERNAL != 0;
        Ok(())
    }
}

fn is_paper(block: &[u8]) -> bool {
    let [b'*' | b'$', name @ ..] = block else { return false };
    name.to_ascii_lowercase().starts_with(b"paper_space")
}
