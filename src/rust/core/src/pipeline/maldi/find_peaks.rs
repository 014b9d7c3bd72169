//! Spectra to binned peak lists, averaging them by group first if asked.

use rayon::prelude::*;
use serde::Deserialize;

use super::in_spectrum;
use crate::peaks::Peaks;
use crate::peaks::binning::Binning;
use crate::peaks::detection::Detection;
use crate::runtime::{Result, Task};
use crate::signal::average::{Average, average_spectra};
use crate::signal::spectrum::SpectrumView;

#[derive(Debug, Clone, Deserialize)]
pub struct PeakFinding {
    pub averaging: Option<Averaging>,
    pub detection: Detection,
    pub binning: Option<Binning>,
    /// The most spectra that a thread takes at a time.
    pub chunk_size: usize,
}

#[derive(Debug, Clone, Deserialize)]
pub struct Averaging {
    /// The members of each group; none is empty.
    pub groups: Vec<Vec<usize>>,
    pub method: Average,
}

impl PeakFinding {
    pub fn run(&self, spectra: &[SpectrumView], task: &Task) -> Result<Vec<Peaks>> {
        let mut lists = task.part(0.9, |task| match &self.averaging {
            Some(Averaging { groups, method }) => {
                task.map(groups, |members, task| self.peaks_of_average(spectra, members, *method, task))
            }
            None => {
                let indices = (0..spectra.len()).into_par_iter().with_max_len(self.chunk_size);
                task.map_with(indices, <(Vec<f64>, Vec<f64>)>::default, |(buffer, scratch), i, _| {
                    let intensity = spectra[i].checked(buffer).map_err(in_spectrum(i))?;
                    self.detection.find(spectra[i].mass, intensity, scratch).map_err(in_spectrum(i))
                })
            }
        })?;
        if let Some(binning) = self.binning {
            binning.apply(&mut lists, task)?;
        }
        Ok(lists)
    }

    fn peaks_of_average(
        &self,
        spectra: &[SpectrumView],
        members: &[usize],
        method: Average,
        task: &Task,
    ) -> Result<Peaks> {
        let mut buffers = vec![Vec::new(); members.len()];
        let mut checked = Vec::with_capacity(members.len());
        for (&i, buffer) in members.iter().zip(&mut buffers) {
            checked.push((spectra[i].mass, spectra[i].checked(buffer).map_err(in_spectrum(i))?));
        }
        let average = average_spectra(&checked, method, task)?;
        self.detection.find(&average.mass, &average.intensity, &mut Vec::new()).map_err(in_spectrum(members[0]))
    }
}
