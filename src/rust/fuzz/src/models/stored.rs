//! What the bridge does with each stored part. Wherever it converts with `damaged`, there is a variant here.
//!
//! The shapes that R checks first, in `parts_fit()`, are checked here too.

use ferrospec_core::formats::units::Units;
use ferrospec_core::learn::data::Dataset;
use ferrospec_core::learn::ensemble::Ensemble;
use ferrospec_core::learn::groups::Groups;
use ferrospec_core::learn::kinds::Model;
use ferrospec_core::learn::learner::intact;
use ferrospec_core::learn::library::{Index, Kinds, References, search};
use ferrospec_core::learn::pls::Calibration;
use ferrospec_core::learn::typicality::Typical;
use ferrospec_core::numeric::matrix::Matrix;
use ferrospec_core::numeric::vector::is_ascending;
use ferrospec_core::pipeline::workflow::features::axis::{self, Usual, first_uncovered};
use ferrospec_core::pipeline::workflow::features::domain::Domain;
use ferrospec_core::pipeline::workflow::features::peak_bins::{PeakBins, PeakLists};
use ferrospec_core::pipeline::workflow::features::steps::{Step, apply_step};
use ferrospec_core::pipeline::workflow::fit::similarity::Comparison;
use ferrospec_core::pipeline::workflow::outcome::intervals::Intervals;
use ferrospec_core::pipeline::workflow::study::profile::Grid;
use ferrospec_core::pipeline::workflow::study::reduce::{Buffers, Form, Reduced, Reduction};
use ferrospec_core::runtime::{Error, Result, Task};
use ferrospec_core::signal::spectrum::Spectrum;
use serde::Deserialize;

use crate::samples::{CLASSES, COLUMNS, NEW, PEAKS, PROFILE, SPECTRUM, labels};

/// A seed starts with the position of its variant.
#[derive(Deserialize)]
pub enum Stored {
    Model(Model),
    Ensemble { ensemble: Ensemble, known: Matrix<'static> },
    Typical(Typical),
    PeakBins { blueprint: PeakBins, aligned: Spectrum },
    Grid(Grid),
    Reduction { reduction: Reduction, centroided: bool },
    KnownRows(Matrix<'static>),
    KnownPeaks { known: Vec<Spectrum>, tolerance: f64 },
    Axis(Vec<f64>),
    Usual(Usual),
    Pls(Calibration),
    Regression { ensemble: Ensemble, known: Matrix<'static> },
    Intervals(Intervals),
    Domain { domain: Domain, known: Matrix<'static> },
    Library { index: Index, kinds: Kinds, spectra: Vec<u8> },
    Step(Step),
}

impl Stored {
    pub fn apply(self, task: &Task) -> Result<()> {
        match self {
            Self::Model(model) => {
                check_probabilities(&model.predict(Dataset::new(NEW.clone()).all(), CLASSES, task)?);
                assert_eq!(model.importance(COLUMNS, CLASSES)?.len(), COLUMNS);
            }
            Self::Ensemble { ensemble, known } => {
                check_probabilities(&ensemble.predict(&known, &NEW, CLASSES, task)?.scores);
            }
            Self::Typical(typical) => {
                let shares = typical.shares(&NEW, &labels(NEW.rows()).strata())?;
                assert!(shares.iter().all(|share| (0.0..=1.0).contains(share)));
            }
            Self::PeakBins { blueprint, aligned } => {
                blueprint.validate()?;
                let lists = PeakLists { peaks: vec![PEAKS.view()], landmarks: vec![PEAKS.view()], quotients: &[1.0] };
                for list in blueprint.align(&lists, task)?.iter().chain([&aligned]) {
                    assert_eq!(blueprint.row(pair(list)).len(), blueprint.bins.len());
                }
            }
            Self::Grid(grid) => {
                grid.validate()?;
                assert_eq!(grid.row(PROFILE.span, &PROFILE.heights).len(), grid.count());
            }
            Self::Reduction { reduction, centroided } => {
                let form = Form { centroided, units: Units::default() };
                let reduced = reduction.of_spectrum(SPECTRUM.view(), form, true, &mut Buffers::default(), task);
                if let Reduced::Unusable { problem } = reduced {
                    return Err(Error::Invalid(problem));
                }
            }
            Self::KnownRows(known) => {
                fits(known.columns() == COLUMNS)?;
                let comparison =
                    Comparison { known: &labels(known.rows()).strata(), predicted: &labels(NEW.rows()).of_row };
                comparison.of_rows(&known, &NEW, task)?;
            }
            Self::KnownPeaks { known, tolerance } => {
                fits(known.iter().all(|list| list.mass.len() == list.intensity.len()))?;
                let comparison = Comparison { known: &labels(known.len()).strata(), predicted: &[0] };
                let known: Vec<_> = known.iter().map(pair).collect();
                comparison.of_peaks(&known, &[pair(&PEAKS)], tolerance, task)?;
            }
            Self::Axis(places) => {
                fits(is_ascending(&places))?;
                first_uncovered(&places, &SPECTRUM.mass);
                assert_eq!(axis::row(&places, &SPECTRUM.mass, &SPECTRUM.intensity).len(), places.len());
            }
            Self::Usual(usual) => assert!(usual.count_unlike(&NEW)? <= NEW.rows()),
            Self::Pls(model) => assert_eq!(model.predict(&NEW, task)?.len(), NEW.rows()),
            Self::Regression { ensemble, known } => {
                assert_eq!(ensemble.predict(&known, &NEW, 1, task)?.scores.rows(), NEW.rows());
            }
            Self::Domain { domain, known } => {
                assert!(domain.place(&known, &NEW, task)?.trust.iter().all(|trust| (0.0..=1.0).contains(trust)));
            }
            Self::Library { index, kinds, spectra } => {
                let references = References::new(&[&spectra], COLUMNS, &kinds)?;
                let found = search(&references, &index, &NEW, &Groups::default(), 1, task)?;
                assert!(found.reference.iter().all(|&row| row < references.count()));
            }
            Self::Step(step) => assert_eq!(apply_step(&NEW, step, task)?.0.rows(), NEW.rows()),
            Self::Intervals(intervals) => assert_eq!(intervals.half_widths(&[0.0, 1.0])?.len(), 2),
        }
        Ok(())
    }
}

fn check_probabilities(found: &Matrix) {
    assert_eq!((found.rows(), found.columns()), (NEW.rows(), CLASSES));
    assert!(found.values().iter().all(|value| value.is_finite()));
}

fn pair(list: &Spectrum) -> (&[f64], &[f64]) {
    (&list.mass, &list.intensity)
}

fn fits(condition: bool) -> Result<()> {
    intact(condition, "its parts do not fit together")
}
