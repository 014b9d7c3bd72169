//! What is learnt from the peaks of many spectra together: the reference that they are aligned on, and the bins.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::numeric::order::descending_order;
use crate::numeric::vector::{divide, gather, is_ascending};
use crate::peaks::Peaks;
use crate::peaks::binning::{Binning, common_peaks};
use crate::peaks::matching::nearest;
use crate::peaks::similarity::PeakList;
use crate::peaks::warping::WarpMethod;
use crate::pipeline::maldi::process::{Alignment, Reference};
use crate::runtime::{Error, Result, Task};
use crate::signal::spectrum::{Spectrum, SpectrumView};

/// Reduced spectra.
pub struct PeakLists<'a> {
    pub peaks: Vec<SpectrumView<'a>>,
    pub landmarks: Vec<SpectrumView<'a>>,
    /// By which each list's heights are to be divided.
    pub quotients: &'a [f64],
}

#[derive(Debug, Deserialize)]
pub struct Learning {
    pub reference: Reference,
    pub alignment: Alignment,
    pub binning: Binning,
}

/// Stored models hold this, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct PeakBins {
    /// Empty if the spectra have no peaks in common or are not to be aligned; then none is.
    pub reference: Vec<f64>,
    pub alignment: Alignment,
    /// The ascending masses of the features, and how near a peak must be to one, relative to it.
    pub bins: Vec<f64>,
    pub tolerance: f64,
}

fn owned(view: &SpectrumView) -> Peaks {
    let intensity = view.intensity.reals(&mut Vec::new()).to_vec();
    Peaks { mass: view.mass.to_vec(), snr: vec![0.0; intensity.len()], intensity }
}

impl Learning {
    pub fn learn(&self, lists: &PeakLists, task: &Task) -> Result<PeakBins> {
        let reference = match self.alignment.method {
            WarpMethod::None => Vec::new(),
            _ => self.reference.peaks(|index| owned(&lists.landmarks[index]), task)?.mass,
        };
        let mut blueprint =
            PeakBins { reference, alignment: self.alignment, bins: Vec::new(), tolerance: self.binning.tolerance };
        let aligned = task.part(0.5, |task| blueprint.align(lists, task))?;
        let mut binned: Vec<Peaks> = aligned.into_iter().map(|list| owned(&list.view())).collect();
        self.binning.apply(&mut binned, task)?;

        // A peak that only one spectrum has says nothing of the others, unless there is no other kind.
        let all = common_peaks(&binned, 0.0)?;
        let mut commonest_first = descending_order(&all.intensity);
        let shared = commonest_first.partition_point(|&bin| all.intensity[bin] * binned.len() as f64 > 1.5);
        commonest_first.truncate(if shared > 0 { shared } else { usize::MAX });
        blueprint.bins = spaced(&gather(&all.mass, &commonest_first), blueprint.tolerance);
        Ok(blueprint)
    }
}

/// Among thousands of spectra, binning cuts one peak into slivers. So a mass is dropped if an earlier one is within the
/// tolerance. The rest are returned in ascending order, which for positive numbers is that of their bits.
fn spaced(masses: &[f64], tolerance: f64) -> Vec<f64> {
    let mut kept = BTreeSet::new();
    for mass in masses.iter().filter(|&&mass| mass > 0.0) {
        let low = (mass * (1.0 - tolerance)).max(0.0);
        let high = mass * (1.0 + tolerance);
        if kept.range(low.to_bits()..=high.to_bits()).next().is_none() {
            kept.insert(mass.to_bits());
        }
    }
    kept.into_iter().map(f64::from_bits).collect()
}

impl PeakBins {
    pub fn validate(&self) -> Result<()> {
        let is_sound =
            !self.bins.is_empty() && is_ascending(&self.bins) && is_ascending(&self.reference) && self.tolerance >= 0.0;
        if is_sound { Ok(()) } else { Err(Error::DamagedModel("its masses are missing or out of order".to_owned())) }
    }

    /// Each list is aligned on its own, so that it comes out the same in any batch. One that shares too few peaks with
    /// the reference stays as it is, which is to be expected of another species.
    pub fn align(&self, lists: &PeakLists, task: &Task) -> Result<Vec<Spectrum>> {
        task.map(0..lists.peaks.len(), |index, task| {
            let Peaks { mut mass, mut intensity, .. } = owned(&lists.peaks[index]);
            divide(&mut intensity, lists.quotients[index]);
            if !self.reference.is_empty() {
                let anchors = self.alignment.anchors(&self.reference, &[owned(&lists.landmarks[index])], task)?;
                self.alignment.warp(lists.peaks[index].mass, &anchors[0], &mut mass, |_| ());
            }
            Ok(Spectrum { mass, intensity })
        })
    }

    /// The features of an aligned list. A peak counts for the nearest bin, and a bin takes its tallest peak, or 0.
    pub fn row(&self, (mass, heights): PeakList) -> Vec<f64> {
        let mut row = vec![0.0_f64; self.bins.len()];
        for (&mass, &height) in mass.iter().zip(heights) {
            let bin = nearest(&self.bins, mass);
            if (mass - self.bins[bin]).abs() <= self.tolerance * self.bins[bin] {
                row[bin] = row[bin].max(height);
            }
        }
        row
    }
}
