//! Where a sequence turns.

/// Ascending positions in the sequence.
#[derive(Debug, PartialEq, Eq)]
pub struct Turns {
    /// Above the value before, and not below the one after.
    pub summits: Vec<usize>,
    /// Not above the value before, and below the one after; and the ends, unless they are summits. A lone summit has
    /// just the two ends.
    pub valleys: Vec<usize>,
}

impl Turns {
    /// There are at least two values. If they are all equal, the summit is in the middle.
    pub fn new(y: &[f64]) -> Self {
        let last = y.len() - 1;
        let rises_to = |i: usize| y[i] > y[i - 1];
        let is_summit = |&i: &usize| (i == 0 || rises_to(i)) && (i == last || !rises_to(i + 1));
        let summits: Vec<usize> = if y.iter().all(|&value| value == y[0]) {
            vec![(y.len() as f64 / 2.0).round_ties_even() as usize - 1]
        } else {
            (0..=last).filter(is_summit).collect()
        };
        let is_valley = |&i: &usize| if i == 0 || i == last { !is_summit(&i) } else { !rises_to(i) && rises_to(i + 1) };
        let valleys = if summits.len() == 1 { vec![0, last] } else { (0..=last).filter(is_valley).collect() };
        Self { summits, valleys }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plateau_turns_at_its_start_on_top_and_at_its_end_below() {
        let turns = Turns::new(&[3.0, 1.0, 1.0, 4.0, 4.0, 2.0]);
        assert_eq!(turns, Turns { summits: vec![0, 3], valleys: vec![2, 5] });
        assert_eq!(Turns::new(&[7.0; 5]), Turns { summits: vec![1], valleys: vec![0, 4] });
    }
}
