//! How a line is dashed, which tells what a draughtsman means by it.

/// The index of the continuous line type in every drawing.
pub const CONTINUOUS: usize = 0;

#[derive(Clone, Debug)]
pub struct LineType {
    pub name: String,
    pub style: LineStyle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineStyle {
    Continuous,
    /// Long and short dashes in turn: an axis or a pitch circle.
    Centre,
    /// Any other pattern: a hidden edge, or a neighbouring part.
    Broken,
}

impl LineType {
    /// As far as its name tells. The file's own pattern, if it has one, tells better.
    pub fn named(name: String) -> Self {
        let lowercase = name.to_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| lowercase.contains(word));

        let style = if has(&["center", "centre", "dashdot", "mitte", "strichpunkt"]) {
            LineStyle::Centre
        } else if has(&["contin", "solid"]) {
            LineStyle::Continuous
        } else {
            LineStyle::Broken
        };
        Self { name, style }
    }

    /// Takes the lengths of its dashes, with the gaps negative.
    pub fn set_pattern(&mut self, lengths: &[f64]) {
        let dashes: Vec<f64> = lengths.iter().copied().filter(|&length| length >= 0.0).collect();

        self.style = match *dashes.as_slice() {
            _ if dashes.len() == lengths.len() => LineStyle::Continuous,
            [first, second] if first != second => LineStyle::Centre,
            _ => self.style,
        };
    }
}
