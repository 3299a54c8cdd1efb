//! What carries the robot's base: its mount, and up to three rails.

use nalgebra::{Matrix3, Vector3};

use super::axes::{MOST_RAILS, RailPositions};
use crate::geometry::Pose;

/// Further than any plate is long.
const ENDLESS_MM: f64 = 1e6;

/// One linear axis.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rail {
    /// A unit vector in the base frame.
    pub direction: Vector3<f64>,
    pub travel_mm: [f64; 2],
    pub speed_mm_s: f64,
    pub acceleration_mm_s2: f64,
    pub home_mm: f64,
}

/// What moves the rails, and so when they can move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RailDrive {
    /// The robot's controller does, together with the arm.
    Coordinated,
    /// A routine of the shop's does, between stations, while the arm stands at home.
    Indexed,
    /// There is no rail: the plate and its fixtures are moved on between stations, while the arm
    /// stands at home. To the arm, that is the same as a rail that goes the other way.
    PlateAdvance,
}

#[derive(Clone, Copy, Debug)]
pub struct Carrier {
    /// With every rail at 0.
    pub base_in_cell: Pose,
    pub drive: RailDrive,
    /// The first `count` are real, and each carries the next. The others have no direction.
    rails: [Rail; MOST_RAILS],
    count: usize,
}

impl Carrier {
    /// Takes at most [`MOST_RAILS`].
    pub fn new(base_in_cell: Pose, given: &[Rail], drive: RailDrive) -> Self {
        let rails = std::array::from_fn(|rail| given.get(rail).copied().unwrap_or_default());
        Self { base_in_cell, drive, rails, count: given.len().min(MOST_RAILS) }
    }

    /// This mount, with a plate that is moved on so as to bring the welds further along
    /// `direction` to the robot. How long that takes is the shop's affair, and counts as no time.
    pub fn advancing(&self, direction: Vector3<f64>) -> Self {
        let rail = Rail {
            direction,
            travel_mm: [-ENDLESS_MM, ENDLESS_MM],
            speed_mm_s: f64::INFINITY,
            acceleration_mm_s2: f64::INFINITY,
            home_mm: 0.0,
        };
        Self::new(self.base_in_cell, &[rail], RailDrive::PlateAdvance)
    }

    /// The same rails, as long as any plate needs.
    pub fn endless(&self) -> Self {
        let rails = self.rails.map(|rail| Rail { travel_mm: [-ENDLESS_MM, ENDLESS_MM], ..rail });
        Self::new(self.base_in_cell, &rails[..self.count], self.drive)
    }

    pub fn rails(&self) -> &[Rail] {
        &self.rails[..self.count]
    }

    /// Whether the work is done at stations, between which the arm stands at home.
    pub fn has_stations(&self) -> bool {
        self.count > 0 && self.drive != RailDrive::Coordinated
    }

    pub fn home(&self) -> RailPositions {
        self.rails.map(|rail| rail.home_mm)
    }

    /// How far the rails have moved the base.
    #[inline]
    pub fn offset(&self, positions: &RailPositions) -> Vector3<f64> {
        self.offset_by(0, positions)
    }

    /// How far the rails from `first` on have moved the base.
    #[inline]
    pub fn offset_by(&self, first: usize, positions: &RailPositions) -> Vector3<f64> {
        (first..self.count).map(|rail| self.rails[rail].direction * positions[rail]).sum()
    }

    /// A pose in the base frame, as the arm sees it from where the rails have carried it.
    #[inline]
    pub fn seen_from_arm(&self, pose: &Pose, positions: &RailPositions) -> Pose {
        let mut seen = *pose;
        seen.translation.vector -= self.offset(positions);
        seen
    }

    /// The positions that move the base most nearly by `offset`, whatever the rails' travel.
    pub fn positions_for(&self, offset: &Vector3<f64>) -> RailPositions {
        let directions = self.directions();
        let solved =
            self.gram_matrix().try_inverse().unwrap_or_default() * directions.tr_mul(offset);
        solved.into()
    }

    /// 1 for rails that are square to each other, and 0 where one adds no direction of its own.
    pub fn independence(&self) -> f64 {
        self.gram_matrix().determinant().max(0.0).sqrt()
    }

    pub fn within_travel(&self, positions: RailPositions) -> RailPositions {
        std::array::from_fn(|rail| {
            let [least, most] = self.rails[rail].travel_mm;
            positions[rail].max(least).min(most)
        })
    }

    fn directions(&self) -> Matrix3<f64> {
        Matrix3::from_columns(&self.rails.map(|rail| rail.direction))
    }

    /// The dot product of each direction with each. An absent rail counts as square to the rest.
    fn gram_matrix(&self) -> Matrix3<f64> {
        let directions = self.directions();
        let mut products = directions.tr_mul(&directions);
        products.fill_diagonal(1.0);
        products
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skew_rails_find_the_positions_that_gave_an_offset_and_ignore_what_is_square_to_both() {
        let rails = [[1.0, 0.0, 0.0], [0.6, 0.8, 0.0]]
            .map(|direction| Rail { direction: direction.into(), ..Rail::default() });
        let carrier = Carrier::new(Pose::identity(), &rails, RailDrive::Coordinated);

        let offset = carrier.offset(&[300.0, -50.0, 0.0]);
        assert_eq!(offset, Vector3::new(270.0, -40.0, 0.0));
        let found = Vector3::from(carrier.positions_for(&(offset + Vector3::z() * 900.0)));
        assert!((found - Vector3::new(300.0, -50.0, 0.0)).norm() < 1e-9);
        assert!((carrier.independence() - 0.8).abs() < 1e-9);
    }
}
