//! The columns of a sample, cut at their quantiles and laid out for histograms.
//!
//! A column's commonest value, which among peaks is zero, is in no bin, so it costs nothing. The bins above it form one
//! lane and those below it another, each from the outermost inwards. Every cut parts the start of a lane from the rest.

use std::cmp::Reverse;
use std::ops::Range;

use crate::learn::data::Subset;
use crate::runtime::{Result, Task};

/// The lanes that are scored at once.
pub const LANES: usize = 16;
/// The cells of a section's histograms, which are to stay in the second-level cache.
const SECTION_CELLS: usize = 1 << 14;
/// Up to this many distinct values get a bin each. With more, a bin has at least three rows on average.
const FEW_VALUES: usize = 32;

pub struct Lane {
    pub column: usize,
    is_above: bool,
    /// The innermost value of each bin.
    edges: Vec<f64>,
}

struct FilledLane {
    lane: Lane,
    /// For each of its rows, the position in the sample and the bin.
    entries: Vec<(u32, u8)>,
}

impl FilledLane {
    /// `values` pairs each with its row's position, from the outermost inwards.
    fn new(column: usize, is_above: bool, values: &[(f64, u32)], most_bins: usize) -> Self {
        let ties = || values.chunk_by(|(a, _), (b, _)| a == b);
        let distinct = ties().count();
        let bins = distinct.min(FEW_VALUES.max(values.len() / 3)).min(most_bins);
        let mut edges = vec![0.0; bins];
        let mut entries = Vec::with_capacity(values.len());
        for (rank, tied) in ties().enumerate() {
            let bin = rank * bins / distinct;
            let (value, _) = tied[0];
            edges[bin] = value;
            entries.extend(tied.iter().map(|&(_, position)| (position, bin as u8)));
        }
        Self { lane: Lane { column, is_above, edges }, entries }
    }
}

impl Lane {
    /// Whether a value is on the lower side of the cut that follows `bin`.
    #[inline]
    pub fn is_left(&self, bin: usize, value: f64) -> bool {
        if self.is_above { value < self.edges[bin] } else { value <= self.edges[bin] }
    }

    pub fn bins(&self) -> usize {
        self.edges.len()
    }
}

fn lanes_of(x: Subset, column: usize, most_bins: usize, sorted: &mut Vec<(f64, u32)>) -> Vec<FilledLane> {
    let values = x.column(column);
    let all = || x.rows.iter().map(|&row| values[row]).zip(0..);
    sorted.clear();
    sorted.extend(all().filter(|&(value, _)| value != 0.0));
    // If most are zero, that is the commonest value, and need not be sorted.
    let is_sparse = 2 * sorted.len() <= x.rows.len();
    if !is_sparse {
        sorted.extend(all().filter(|&(value, _)| value == 0.0));
    }
    sorted.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
    let longest_tie = sorted.chunk_by(|(a, _), (b, _)| a == b).min_by_key(|tied| Reverse(tied.len()));
    let commonest = match longest_tie {
        Some(&[(value, _), ..]) if !is_sparse => value,
        _ => 0.0,
    };

    let below = sorted.partition_point(|&(value, _)| value < commonest);
    let above = sorted.partition_point(|&(value, _)| value <= commonest);
    sorted[above..].reverse();
    let sides = [(false, &sorted[..below]), (true, &sorted[above..])];
    let occupied = sides.into_iter().filter(|(_, values)| !values.is_empty());
    occupied.map(|(is_above, values)| FilledLane::new(column, is_above, values, most_bins)).collect()
}

/// Lanes that are scored at once.
#[derive(Clone)]
pub struct Group {
    pub first_lane: usize,
    /// A tier has a cell for one bin of each of the group's lanes.
    pub tiers: Range<usize>,
}

/// Groups whose histograms are filled together.
pub struct Section {
    pub groups: Vec<Group>,
    pub tiers: Range<usize>,
    /// The cells of the sample's rows, one row after another, counted from the section's first.
    cells: Vec<u16>,
    row_ends: Vec<usize>,
}

impl Section {
    fn new(groups: &[Group], lanes: &[FilledLane], rows: usize) -> Self {
        let tiers = groups[0].tiers.start..groups[groups.len() - 1].tiers.end;
        let own_lanes = || {
            groups.iter().flat_map(|group| {
                let first_cell = (group.tiers.start - tiers.start) * LANES;
                lanes[group.first_lane..].iter().take(LANES).map(|filled| &filled.entries).zip(first_cell..)
            })
        };
        let mut row_ends = vec![0; rows + 1];
        own_lanes().flat_map(|(entries, _)| entries).for_each(|&(position, _)| row_ends[position as usize + 1] += 1);
        (0..rows).for_each(|row| row_ends[row + 1] += row_ends[row]);
        let mut next = row_ends.clone();
        let mut cells = vec![0; row_ends[rows]];
        for (entries, first_cell) in own_lanes() {
            for &(position, bin) in entries {
                cells[next[position as usize]] = (first_cell + usize::from(bin) * LANES) as u16;
                next[position as usize] += 1;
            }
        }
        Self { groups: groups.to_vec(), tiers, cells, row_ends }
    }

    #[inline]
    pub fn cells_of(&self, position: usize) -> &[u16] {
        &self.cells[self.row_ends[position]..self.row_ends[position + 1]]
    }
}

pub struct Binned {
    /// Those with most bins first, so that the lanes of a group are alike.
    pub lanes: Vec<Lane>,
    pub sections: Vec<Section>,
    pub tiers: usize,
}

impl Binned {
    pub fn new(x: Subset, most_bins: usize, task: &Task) -> Result<Self> {
        let of_column = |sorted: &mut _, column, _: &Task| Ok(lanes_of(x, column, most_bins, sorted));
        let by_column = task.map_with(0..x.columns.len(), Vec::new, of_column)?;
        let mut lanes: Vec<FilledLane> = by_column.into_iter().flatten().collect();
        lanes.sort_by_key(|filled| Reverse(filled.lane.bins()));

        let mut tiers = 0;
        let mut by_section: Vec<Vec<Group>> = Vec::new();
        for first_lane in (0..lanes.len()).step_by(LANES) {
            let group = Group { first_lane, tiers: tiers..tiers + lanes[first_lane].lane.bins() };
            tiers = group.tiers.end;
            match by_section.last_mut().filter(|groups| (tiers - groups[0].tiers.start) * LANES <= SECTION_CELLS) {
                Some(groups) => groups.push(group),
                None => by_section.push(vec![group]),
            }
        }
        let sections = task.map(&by_section, |groups, _| Ok(Section::new(groups, &lanes, x.rows.len())))?;
        Ok(Self { lanes: lanes.into_iter().map(|filled| filled.lane).collect(), sections, tiers })
    }
}
