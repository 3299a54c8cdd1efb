//! The plate seen from above, as SVG.
//!
//! A plan comes in and gives its numbered `path`; a refused plate gives a picture of its faults
//! (`refusal`). The code here works out pixels, and the templates turn them into markup.
//!
//! Start with `viewport` and `path_data`. Both pictures stand on a `background` of grid, plate and
//! fixtures, and place their text, such as the welds' `numbers`, through `labels`.

mod background;
mod labels;
mod numbers;
mod path;
mod path_data;
mod refusal;
mod viewport;

pub(super) use path::PathPicture;
pub(super) use viewport::Viewport;
