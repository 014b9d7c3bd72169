//! The least of a range of values that change, in logarithmic time: a segment tree.

use std::ops::Range;

pub struct RangeMinimum {
    /// Node `i` is the lesser of nodes `2i` and `2i + 1`. The values are the second half.
    nodes: Vec<u32>,
}

impl RangeMinimum {
    const ABSENT: u32 = u32::MAX;

    pub fn new(values: &[u32]) -> Self {
        let mut nodes = values.repeat(2);
        for node in (1..values.len()).rev() {
            nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    pub fn set(&mut self, position: usize, value: Option<u32>) {
        let mut node = self.nodes.len() / 2 + position;
        self.nodes[node] = value.unwrap_or(Self::ABSENT);
        while node > 1 {
            self.nodes[node / 2] = self.nodes[node].min(self.nodes[node ^ 1]);
            node /= 2;
        }
    }

    pub fn least(&self, range: Range<usize>) -> Option<u32> {
        let leaves = self.nodes.len() / 2;
        let mut low = leaves + range.start;
        let mut high = leaves + range.end;
        let mut least = Self::ABSENT;
        while low < high {
            least = least.min(self.nodes[low]).min(self.nodes[high - 1]);
            low = low.div_ceil(2);
            high /= 2;
        }
        (least != Self::ABSENT).then_some(least)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Seed, random::below};

    #[test]
    fn agrees_with_a_scan_while_values_change() {
        let mut rng = Seed::new(1).rng();
        for length in 1..40 {
            let mut values: Vec<Option<u32>> = (0..length as u32).map(Some).collect();
            let mut tree = RangeMinimum::new(&(0..length as u32).collect::<Vec<_>>());
            for _ in 0..100 {
                let position = below(&mut rng, length);
                let value = below(&mut rng, 100) as u32;
                values[position] = (value < 70).then_some(value);
                tree.set(position, values[position]);
                let start = below(&mut rng, length);
                let end = start + below(&mut rng, length - start + 1);
                assert_eq!(tree.least(start..end), values[start..end].iter().flatten().min().copied());
            }
        }
    }
}
