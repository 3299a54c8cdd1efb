//! The geometry that spots, seams, fixtures and the outline share. It knows nothing of roles.
//!
//! In come loose pieces, as they were drawn. `overlap` takes out what is drawn twice, with `index`
//! to find neighbours, and `join` puts the rest end to end. Of the contours that come out, `round`
//! tells which are circles, and `region` what lies inside the closed ones.

mod index;
mod join;
mod overlap;
mod region;
mod round;

pub use index::SegmentIndex;
pub use join::{Piece, join};
pub use overlap::{cover, without_repeats};
pub use region::{Region, regions};
pub use round::FittedCircle;
