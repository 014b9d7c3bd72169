//! Tells a peak list from a profile, in a table that does not say which it is.

use serde::Deserialize;

use crate::formats::{Scan, Sink};
use crate::numeric::order::sorted;

/// Fewer points than this have no pattern.
const FEWEST_POINTS: usize = 5;
/// No profile that can be processed is shorter.
const SHORTEST_PROFILE: usize = 50;
/// Rounded masses can make one step of a profile twice the next, but not more.
const UNLIKE_RATIO: f64 = 2.05;
/// The share of neighbouring steps that are unlike: 0.66 for random masses, and under 0.4 for a profile without its
/// zeros. Isotope patterns lower it, so sparse masses need less.
const UNEVEN: f64 = 0.55;
const UNEVEN_IF_SPARSE: f64 = 0.3;
/// The mean step, relative to the mass. A linear time-of-flight profile has about a tenth of this.
const SPARSE: f64 = 1e-3;
/// And with so few points in so wide a range, any unevenness will do.
const VERY_SPARSE: f64 = 1e-2;

/// Stored models hold this, so the names of released variants never change.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PeakLists {
    /// By the header, or else by the masses.
    #[default]
    Judged,
    /// The same, and a table too short to judge is one.
    Expected,
    /// Only by a column of signal-to-noise ratios.
    ByRatios,
}

impl PeakLists {
    /// `scan` comes marked as its header marks it.
    pub fn judge(self, scan: &mut Scan, sink: &mut dyn Sink) {
        if self == Self::ByRatios {
            scan.centroided = scan.snr.is_some();
        } else if self == Self::Expected && scan.mass.len() < SHORTEST_PROFILE {
            scan.centroided = true;
        } else if !scan.centroided && !scan.about.units.are_of_light() && are_peaks(&scan.mass) {
            scan.centroided = true;
            sink.note(
                "taken for peak lists, since the masses are too sparse and uneven for a profile; \
                 `centroided` overrides that",
            );
        }
    }
}

pub fn are_peaks(masses: &[f64]) -> bool {
    let mut masses = sorted(masses.iter().copied().filter(|mass| mass.is_finite()));
    masses.dedup();
    if masses.len() < FEWEST_POINTS || masses[0] <= 0.0 {
        return false;
    }
    let share_unlike = |ratio: f64| {
        let is_unlike =
            |three: &&[f64]| !(1.0 / ratio..=ratio).contains(&((three[2] - three[1]) / (three[1] - three[0])));
        masses.windows(3).filter(is_unlike).count() as f64 / (masses.len() - 2) as f64
    };
    let step = (masses[masses.len() - 1] / masses[0]).ln() / (masses.len() - 1) as f64;
    // Only steps of many units are beyond the reach of rounding.
    let is_coarse = masses[masses.len() - 1] - masses[0] >= 20.0 * masses.len() as f64;
    share_unlike(UNLIKE_RATIO) >= if step >= SPARSE { UNEVEN_IF_SPARSE } else { UNEVEN }
        || (step >= VERY_SPARSE && is_coarse && share_unlike(1.15) >= 0.5)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::runtime::random::Seed;

    #[test]
    fn profiles_are_never_taken_for_peaks_and_long_lists_always() {
        let mut random = Seed::new(1).rng();
        let flight: Vec<f64> = (0..20_000).map(|i| (44.7 + 0.0048 * f64::from(i)).powi(2)).collect();
        let rounded: Vec<f64> = flight.iter().map(|mass| mass.round()).collect();
        let without_zeros: Vec<f64> = flight.iter().copied().filter(|_| random.random_bool(0.5)).collect();
        let humps: Vec<f64> = (0..600).map(|i| f64::from(100 + i / 12 * 17) + 0.002 * f64::from(i % 12)).collect();
        assert!(![flight, rounded, without_zeros, humps].iter().any(|masses| are_peaks(masses)));
        for count in (20..3000).step_by(31) {
            assert!(
                are_peaks(&(0..count).map(|_| random.random_range(2000.0..20_000.0)).collect::<Vec<f64>>()),
                "{count}"
            );
        }
    }
}
