//! XML text to a tree, for the formats that are written in it.

use roxmltree::{Document, Node};

use crate::diagnostic::{Cause, Diagnostic};

/// XML parsers recurse, so that a deeper file could overflow the stack.
const MOST_DEPTH: usize = 100;

pub fn parse(text: &str) -> Result<Document<'_>, Diagnostic> {
    if is_too_deep(text) {
        let message = format!("its elements nest more than {MOST_DEPTH} deep");
        return Err(Diagnostic::new(Cause::TooLarge, message));
    }
    Document::parse(text.trim_start()).map_err(|error| {
        Diagnostic::new(Cause::Unreadable, format!("it is not well-formed XML: {error}"))
    })
}

/// The line on which an element opens, from 1.
pub fn line_of(node: Node) -> usize {
    node.document().text_pos_at(node.range().start).row as usize
}

fn is_too_deep(text: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(text);
    let mut depth = 0usize;
    while depth <= MOST_DEPTH {
        match reader.read_event() {
            Ok(quick_xml::events::Event::Start(_)) => depth += 1,
            Ok(quick_xml::events::Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(quick_xml::events::Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nesting_has_a_limit() {
        let nested = |depth| "<a>".repeat(depth) + &"</a>".repeat(depth);
        assert!(parse(&nested(MOST_DEPTH)).is_ok());
        assert_eq!(parse(&nested(100_000)).unwrap_err().cause, Cause::TooLarge);
    }
}
