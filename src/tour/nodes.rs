//! Tours as lists of nodes.

/// The number of a node in a `Graph`.
pub type NodeId = u32;

/// The steps of a closed tour.
pub fn edges<T: Copy>(tour: &[T]) -> impl Iterator<Item = (T, T)> {
    tour.iter().copied().zip(tour.iter().skip(1).chain(tour.first()).copied())
}

/// For each node, its place in `tour`.
pub fn places(tour: &[NodeId]) -> Vec<u32> {
    let mut places = vec![0; tour.len()];
    for (place, &node) in tour.iter().enumerate() {
        places[node as usize] = place as u32;
    }
    places
}

/// A tour and its length.
#[derive(Clone)]
pub struct MeasuredTour {
    pub tour: Vec<NodeId>,
    pub length: i64,
}

/// The best tour so far, and its length after each iteration.
pub struct Incumbent {
    pub tour: Vec<NodeId>,
    length: i64,
    pub history: Vec<i64>,
}

impl Incumbent {
    pub fn new() -> Self {
        Self { tour: Vec::new(), length: i64::MAX, history: Vec::new() }
    }

    /// Ends an iteration whose best tour is this one.
    pub fn update(&mut self, tour: &[NodeId], length: i64) {
        if length < self.length {
            tour.clone_into(&mut self.tour);
            self.length = length;
        }
        self.history.push(self.length);
    }
}
