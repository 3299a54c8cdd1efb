//! STL meshes, text or binary. A triangle that is lost would be a clamp that is not there.

use nalgebra::Point3;

use super::triangle::{Triangle, unreadable, within_limit};
use crate::diagnostic::Diagnostic;
use crate::text::{decode_text, excerpt};

const HEADER_BYTES: usize = 80;
const FACET_BYTES: usize = 50;

/// The triangles of every solid in the file.
pub fn read(bytes: &[u8]) -> Result<Vec<Triangle>, Diagnostic> {
    // A binary file may open with `solid` too, so its length decides.
    let counted = bytes.get(HEADER_BYTES..).and_then(<[u8]>::split_first_chunk);
    let counted = counted.map(|(count, facets)| (u32::from_le_bytes(*count) as usize, facets));
    if let Some((count, facets)) = counted
        && count == facets.len() / FACET_BYTES
    {
        within_limit(count)?;
        return Ok(facets.as_chunks().0.iter().map(binary_facet).collect());
    }
    match (counted, decode_text(bytes)) {
        (_, Ok(text)) => text_facets(&text),
        (Some((count, facets)), _) => {
            let held = facets.len() / FACET_BYTES;
            Err(unreadable(format!("it states {count} triangles, but holds {held}")))
        }
        (None, _) => Err(unreadable("it ends within its header")),
    }
}

/// The normal comes first, and is not needed.
fn binary_facet(facet: &[u8; FACET_BYTES]) -> Triangle {
    let numbers = facet.as_chunks().0;
    let number = |index: usize| f64::from(f32::from_le_bytes(numbers[index]));
    [3, 6, 9].map(|x| Point3::new(number(x), number(x + 1), number(x + 2)))
}

fn text_facets(text: &str) -> Result<Vec<Triangle>, Diagnostic> {
    let mut triangles = Vec::new();
    let mut corners = Vec::new();
    let mut ended = false;

    for (number, line) in (1..).zip(text.lines()) {
        let fault = |what| unreadable(format!("`{}` on line {number} {what}", excerpt(line)));
        let lowercase = line.to_ascii_lowercase();
        let words: Vec<&str> = lowercase.split_whitespace().collect();
        match words.as_slice() {
            [] => continue,
            ["vertex", numbers @ ..] => {
                corners.push(corner(numbers).ok_or_else(|| fault("is not three finite numbers"))?);
            }
            ["endloop"] => {
                let triangle = std::mem::take(&mut corners).try_into();
                triangles.push(triangle.map_err(|_| fault("ends a facet that is no triangle"))?);
            }
            ["solid" | "endsolid", ..]
            | ["facet", "normal", _, _, _]
            | ["outer", "loop"]
            | ["endfacet"]
                if corners.is_empty() => {}
            _ => return Err(fault("is out of place")),
        }
        ended = words[0] == "endsolid";
    }
    if ended { Ok(triangles) } else { Err(unreadable("it ends before its `endsolid`")) }
}

fn corner(words: &[&str]) -> Option<Point3<f64>> {
    let number = |word: &&str| word.replace(',', ".").parse().ok().filter(|n: &f64| n.is_finite());
    let [x, y, z] = words else { return None };
    Some(Point3::new(number(x)?, number(y)?, number(z)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRIANGLE: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [10.5, 0.0, 0.0], [0.0, 20.0, -30.0]];
    const SOLID: &str = "solid jaw\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.05e1 0 0
        vertex 0 20 -30\nendloop\nendfacet\nendsolid jaw\n";

    fn binary(stated: u32, held: usize) -> Vec<u8> {
        let numbers = [0.0; 3].iter().chain(TRIANGLE.as_flattened());
        let facet: Vec<u8> =
            numbers.flat_map(|&n| (n as f32).to_le_bytes()).chain([0; 2]).collect();
        let header = format!("{:80}", "solid as some CAD programs open a binary file\n");
        [header.as_bytes(), &stated.to_le_bytes(), &facet.repeat(held)].concat()
    }

    #[test]
    fn every_way_of_saving_gives_the_triangles_of_every_solid() {
        let text = SOLID.repeat(2);
        let texts = [
            text.to_uppercase(),
            text.replace(" jaw", "").replace('.', ","),
            text.replace('\n', "\r"),
            format!("\u{feff}{text}"),
        ];
        let others = [binary(2, 2), text.encode_utf16().flat_map(u16::to_le_bytes).collect()];
        for bytes in texts.map(String::into_bytes).into_iter().chain(others) {
            assert_eq!(read(&bytes).unwrap(), [TRIANGLE.map(Point3::from); 2]);
        }
    }

    #[test]
    fn a_file_that_would_lose_a_triangle_is_refused() {
        for bytes in [
            binary(1, 2),
            binary(3, 2),
            SOLID.replace("endsolid jaw", "").into(),
            SOLID.replace("endloop", "").into(),
            SOLID.replace("vertex 0 0 0", "").into(),
            SOLID.replace("-30", "nan").into(),
            format!("{SOLID}solid next\n").into(),
        ] {
            assert!(read(&bytes).is_err(), "{}", String::from_utf8_lossy(&bytes));
        }
    }
}
