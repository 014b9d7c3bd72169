//! Tells a peak list from a profile, in a table that does not say which it is.

use serde::Deserialize;

use crate::formats::{Scan, Sink};
use crate::numeric::order::sorted;

/// Fewer points than this have no pattern.
const FEWEST_POINTS: usize = 5;
/// No profile that can be processed is shorter.
const SHORTEST_PROFILE: usize = 50;
/// The masses are those of peaks if they meet any of these: a mean step, relative to the mass, and a share of
/// neighbouring steps that differ by more than a ratio.
///
/// A linear time-of-flight profile has steps of 1e-4. Random masses have a share of 0.66 for the greater ratio, and a
/// profile without its zeros under 0.4. Isotope patterns lower it, and the bins of a table of peaks are more even
/// still.
const UNEVENNESS: [Unevenness; 3] = [
    Unevenness { step: 0.0, ratio: 2.05, share: 0.55 },
    Unevenness { step: 1e-3, ratio: 2.05, share: 0.3 },
    Unevenness { step: 5e-4, ratio: 1.15, share: 0.6 },
];

struct Unevenness {
    step: f64,
    ratio: f64,
    share: f64,
}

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
    // Rounding makes the steps of a profile differ by one unit of the last digit.
    let is_unit = |unit: &f64| masses.iter().all(|mass| (mass / unit - (mass / unit).round()).abs() < 1e-6);
    let rounding = 1.5 * [1.0, 0.1, 0.01].into_iter().find(is_unit).unwrap_or(0.0);
    let mean_step = (masses[masses.len() - 1] / masses[0]).ln() / (masses.len() - 1) as f64;
    let is_met = |&Unevenness { step, ratio, share }: &Unevenness| {
        let is_unlike = |three: &&[f64]| {
            let [before, after] = [three[1] - three[0], three[2] - three[1]];
            (after - before).abs() > rounding && !(1.0 / ratio..=ratio).contains(&(after / before))
        };
        mean_step >= step && masses.windows(3).filter(is_unlike).count() as f64 >= share * (masses.len() - 2) as f64
    };
    UNEVENNESS.iter().any(is_met)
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
        let bins: Vec<f64> =
            (0..200).map(|bin| 2000.0 + 4.0 * f64::from(bin) + random.random_range(0.0..2.0)).collect();
        assert!(are_peaks(&bins));
        for count in (20..3000).step_by(31) {
            let masses: Vec<f64> = (0..count).map(|_| random.random_range(2000.0..20_000.0)).collect();
            assert!(are_peaks(&masses), "{count}");
        }
    }
}
