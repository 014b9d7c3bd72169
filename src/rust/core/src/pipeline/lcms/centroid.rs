//! Makes one point of each hump in a profile scan.
//!
//! Files are often marked wrongly, so the points decide: those of a profile follow each other in small, even steps.

use crate::formats::Scan;
use crate::numeric::order::median_in_place;

/// Steps are even if neither is more than this many times the other.
const EVEN: f64 = 1.25;
/// The widest step of a profile. Isotopes of highly charged ions are as even, so a file that is marked as centroided
/// needs much finer ones.
const WIDEST_STEP: f64 = 0.3;
const WIDEST_STEP_AGAINST_MARK: f64 = 0.02;
/// A step that is so many times its neighbour has skipped points that were zero.
const GAP: f64 = 1.6;
/// Over a wide range of m/z, the relative step of an analyser varies by less than this factor.
const STEP_VARIES: f64 = 25.0;
/// Two humps are apart if the valley between them is below this share of both.
const DEEP: f64 = 0.75;

#[derive(Debug, Clone, Copy)]
pub struct Sampling {
    /// The usual step between the points of a profile, relative to the m/z.
    step: f64,
}

impl Sampling {
    /// `None` unless most points of the scans are those of a profile.
    pub fn of(scans: &[Scan]) -> Option<Self> {
        let mut steps = Vec::new();
        let mut in_profile = 0;
        for Scan { mass, centroided, .. } in scans {
            let widest = if *centroided { WIDEST_STEP_AGAINST_MARK } else { WIDEST_STEP };
            let mut was_even = false;
            for three in mass.windows(3) {
                let step = three[2] - three[1];
                let is_even = step <= widest && (1.0 / EVEN..=EVEN).contains(&(step / (three[1] - three[0])));
                if is_even {
                    steps.push(step / three[1]);
                    in_profile += if was_even { 1 } else { 3 };
                }
                was_even = is_even;
            }
        }
        let points: usize = scans.iter().map(|scan| scan.mass.len()).sum();
        (2 * in_profile > points).then(|| Self { step: median_in_place(&mut steps) })
    }

    /// Each hump's sum, at its weighted m/z.
    pub fn centroids(self, mass: &[f64], intensity: &[f64]) -> Vec<(f64, f64)> {
        let step_to = |point: usize| Some(mass.get(point)? - mass.get(point.wrapping_sub(1))?);
        let follows_gap = |point: usize| {
            let neighbour =
                [point.wrapping_sub(1), point + 1].into_iter().filter_map(step_to).filter(|&step| step > 0.0);
            let widest = neighbour.map(|step| GAP * step).fold(STEP_VARIES * self.step * mass[point], f64::min);
            step_to(point).is_none_or(|step| step > widest.min(WIDEST_STEP * GAP))
        };
        let mut starts = Vec::new();
        let mut summit = 0.0;
        let mut valley = 0;
        for (point, &height) in intensity.iter().enumerate() {
            let floor = intensity[valley];
            if follows_gap(point) || intensity[point - 1] <= 0.0 {
                starts.push(point);
            } else if floor < DEEP * summit && floor < DEEP * height {
                starts.push(valley + 1);
            } else if height <= summit {
                valley = if height < floor { point } else { valley };
                continue;
            }
            summit = height;
            valley = point;
        }
        starts.push(mass.len());
        let centroid = |ends: &[usize]| {
            let points = (ends[0]..ends[1]).filter(|&point| intensity[point] > 0.0);
            let total: f64 = points.clone().map(|point| intensity[point]).sum();
            (total > 0.0).then(|| (points.map(|point| mass[point] * (intensity[point] / total)).sum(), total))
        };
        starts.windows(2).filter_map(centroid).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn humps_part_at_gaps_zeros_and_deep_valleys_but_not_at_dents() {
        let places = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 500, 501, 502];
        let intensity = vec![2.0, 8.0, 2.0, 1.0, 3.0, 9.0, 3.0, 0.0, 1.0, 9.0, 8.0, 9.0, 1.0, 1.0, 4.0, 1.0];
        let scan = Scan { mass: places.map(|i| 200.0 + 0.001 * f64::from(i)).to_vec(), intensity, ..Scan::default() };
        let sampling = Sampling::of(std::slice::from_ref(&scan)).unwrap();
        let (mz, sums): (Vec<f64>, Vec<f64>) = sampling.centroids(&scan.mass, &scan.intensity).into_iter().unzip();
        assert_eq!(sums, [13.0, 15.0, 28.0, 6.0]);
        assert_close(&mz[1..], &[200.005, 200.01, 200.501], 1e-12);
    }

    #[test]
    fn centroids_at_unit_resolution_are_no_profile() {
        let mass: Vec<f64> = (200..300).map(f64::from).collect();
        assert!(Sampling::of(&[Scan { intensity: mass.clone(), mass, ..Scan::default() }]).is_none());
    }
}
