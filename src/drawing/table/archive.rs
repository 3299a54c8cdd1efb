//! The ZIP archive of a workbook, before its sheets are read.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{Cursor, Read, Write};

use quick_xml::events::Event;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::diagnostic::Diagnostic;
use crate::drawing::fault::unreadable;
use crate::drawing::limits;

pub fn damaged(error: impl Display) -> Diagnostic {
    unreadable(format!("this is a ZIP archive, but not a readable XLSX workbook ({error})"))
        .with_hint("unpack it, or save the list again as XLSX or CSV")
}

/// The workbook, checked for size, and mended where calamine would lose a cell.
pub fn checked(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Diagnostic> {
    let mut members = unpack(bytes)?;

    let mut is_mended = false;
    for member in members.iter_mut().filter(|member| member.name.contains("worksheets")) {
        if let Some(mended) = without_values_after_inline_text(&member.contents) {
            member.contents = mended;
            is_mended = true;
        }
    }
    if is_mended { pack(&members).map(Cow::Owned) } else { Ok(Cow::Borrowed(bytes)) }
}

struct ArchiveMember {
    name: String,
    contents: Vec<u8>,
}

/// Counts the bytes themselves, since the sizes that an archive states may be wrong.
fn unpack(bytes: &[u8]) -> Result<Vec<ArchiveMember>, Diagnostic> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;

    let mut members = Vec::new();
    let mut total = 0;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();

        let mut contents = Vec::new();
        let room = (limits::UNPACKED_BYTES.most - total + 1) as u64;
        total += member.take(room).read_to_end(&mut contents).map_err(damaged)?;
        limits::UNPACKED_BYTES.check(total)?;
        members.push(ArchiveMember { name, contents });
    }
    Ok(members)
}

fn pack(members: &[ArchiveMember]) -> Result<Vec<u8>, Diagnostic> {
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);

    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for member in members {
        writer.start_file(&member.name, stored).map_err(damaged)?;
        writer.write_all(&member.contents).map_err(damaged)?;
    }
    Ok(writer.finish().map_err(damaged)?.into_inner())
}

/// calamine reads `<is>…</is><v>…</v>` as an empty cell. `None` if the sheet has none such.
fn without_values_after_inline_text(sheet: &[u8]) -> Option<Vec<u8>> {
    let mut reader = quick_xml::Reader::from_reader(sheet);
    let mut mended = Vec::new();
    let mut copied = 0;
    let mut has_inline_text = false;

    loop {
        let start = reader.buffer_position() as usize;
        match reader.read_event().ok()? {
            Event::Eof => break,
            Event::End(tag) => has_inline_text = tag.local_name().as_ref() == "is",
            Event::Start(tag) if has_inline_text && tag.local_name().as_ref() == "v" => {
                reader.read_to_end(tag.name()).ok()?;
                mended.extend(sheet.get(copied..start)?);
                copied = reader.buffer_position() as usize;
            }
            Event::Empty(tag) if has_inline_text && tag.local_name().as_ref() == "v" => {
                mended.extend(sheet.get(copied..start)?);
                copied = reader.buffer_position() as usize;
            }
            _ => {}
        }
    }

    (copied > 0).then(|| [&mended, &sheet[copied.min(sheet.len())..]].concat())
}
