//! The chain of window, binning, smoothing, normalisation and baseline. Each spectrum is treated alone, but what
//! depends only on the axis is prepared once for all.

use serde::{Deserialize, Serialize};

use crate::numeric::least_squares::Polynomials;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::{add_scaled, all, gather, mean, norm, range};
use crate::runtime::{Result, Task, ensure, invalid};
use crate::signal::baseline::{peeled_polynomial, smoothed_hull};
use crate::signal::daubechies::Daubechies;
use crate::signal::filter::{SavitzkyGolay, correlate};
use crate::signal::local_polynomial::LocalPolynomial;

/// In reciprocal centimetres, without its ends.
const AMIDE_I: [f64; 2] = [1600.0, 1700.0];

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Smoothing {
    None,
    /// By the degree of the polynomial.
    SavitzkyGolay(usize),
    /// By the number of vanishing moments.
    Wavelet(usize),
    /// By the bandwidth.
    LocalPolynomial(f64),
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Normalisation {
    None,
    MinMax,
    Vector,
    Amide,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Baseline {
    None,
    /// Of order 1 or 2.
    Derivative(usize),
    /// By how far above the hull a point may lie and still count as baseline.
    Rubberband(f64),
    /// By its degree.
    Polynomial(usize),
}

/// Stored models hold these, so the names of released fields never change.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
pub struct Preprocessing {
    pub window: [f64; 2],
    pub bin_factor: usize,
    pub smoothing: Smoothing,
    pub normalisation: Normalisation,
    pub baseline: Baseline,
    /// As the original program: a derivative is also taken in the smoothing step, the last one is per point, and the
    /// Amide I band is read before smoothing.
    pub legacy: bool,
}

/// Spectra on one monotonic axis.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Spectra {
    pub axis: Vec<f64>,
    /// A column for each spectrum.
    pub values: Matrix<'static>,
}

impl Spectra {
    /// `table` has a row for each spectrum.
    pub fn new(axis: &[f64], table: &Matrix) -> Result<Self> {
        let is_monotonic = axis.is_sorted_by(|a, b| a < b) || axis.is_sorted_by(|a, b| a > b);
        ensure!(is_monotonic, "the `wavenumbers` must rise throughout, or fall throughout");
        Ok(Self { axis: axis.to_vec(), values: table.transposed() })
    }

    /// Applies a step that gives a value for each point of `axis`. It gets a spectrum's number and its values.
    fn each(&self, axis: &[f64], task: &Task, step: impl Fn(usize, &[f64]) -> Result<Vec<f64>> + Sync) -> Result<Self> {
        let checked = |values: Vec<f64>| {
            ensure!(all(&values, f64::is_finite), "its values are too large to be processed");
            Ok(values)
        };
        let of_spectrum = |index: usize, _: &Task| {
            let values = step(index, self.values.column(index)).and_then(checked);
            values.map_err(|error| error.within(format_args!("spectrum {}", index + 1)))
        };
        let columns = task.part(0.2, |task| task.map(0..self.values.columns(), of_spectrum))?;
        Ok(Self { axis: axis.to_vec(), values: Matrix::from_columns(axis.len(), &columns) })
    }
}

impl Preprocessing {
    pub fn run(&self, raw: &Spectra, task: &Task) -> Result<Spectra> {
        self.finish(&self.start(raw, task)?, task)
    }

    /// Whether [`Preprocessing::start`] gives the same for both.
    pub fn starts_like(&self, other: &Self) -> bool {
        Self { baseline: other.baseline, ..*self } == *other && self.early_derivative() == other.early_derivative()
    }

    fn early_derivative(&self) -> usize {
        if let (Baseline::Derivative(order), true) = (self.baseline, self.legacy) { order } else { 0 }
    }

    /// Every step but the baseline.
    pub fn start(&self, raw: &Spectra, task: &Task) -> Result<Spectra> {
        let binned = self.bin(raw, task)?;
        let smooth = self.smooth(&binned, task).map_err(|error| error.within("`smooth_par`"))?;
        let amide_source = if self.legacy { &binned } else { &smooth };
        self.normalise(&smooth, amide_source, task).map_err(|error| error.within("`norm_choice`"))
    }

    fn bin(&self, raw: &Spectra, task: &Task) -> Result<Spectra> {
        let [low, high] = self.window;
        let kept: Vec<usize> = (0..raw.axis.len()).filter(|&i| (low..=high).contains(&raw.axis[i])).collect();
        ensure!(!kept.is_empty(), "no wavenumber lies between `min_wavenumber` and `max_wavenumber`");
        let bin =
            |values: &[f64]| values[kept[0]..][..kept.len()].chunks(self.bin_factor).map(mean).collect::<Vec<_>>();
        raw.each(&bin(&raw.axis), task, |_, y| Ok(bin(y)))
    }

    fn smooth(&self, binned: &Spectra, task: &Task) -> Result<Spectra> {
        let x = &binned.axis;
        let order = self.early_derivative();
        ensure!(x.len() > order, "{} points are too few for a derivative", x.len());
        let between = match order {
            0 => x.clone(),
            1 => x.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect(),
            _ => x[1..x.len() - 1].to_vec(),
        };
        let difference = |y: Vec<f64>| (0..order).fold(y, |y, _| differences(&y));
        match self.smoothing {
            Smoothing::None => binned.each(&between, task, |_, y| Ok(difference(y.to_vec()))),
            Smoothing::Wavelet(moments) => {
                let wavelet = Daubechies::new(moments);
                binned.each(&between, task, |_, y| Ok(difference(wavelet.denoise(y))))
            }
            Smoothing::SavitzkyGolay(degree) => {
                let half = degree / 2 + 1;
                ensure!(2 * half < x.len(), "its window of {} is longer than the {} points", 2 * half + 1, x.len());
                ensure!(degree >= order, "a polynomial of degree {degree} has no derivative of order {order}");
                let filter = SavitzkyGolay::new(half, degree, order)?;
                binned.each(x, task, |_, y| {
                    let mut smooth = vec![0.0; y.len()];
                    filter.apply(y, &mut smooth);
                    Ok(smooth)
                })
            }
            Smoothing::LocalPolynomial(bandwidth) => {
                let smoother = task.part(0.0, |task| LocalPolynomial::new(x, bandwidth, order, task))?;
                binned.each(x, task, |_, y| Ok(smoother.apply(y)))
            }
        }
    }

    fn normalise(&self, spectra: &Spectra, amide_source: &Spectra, task: &Task) -> Result<Spectra> {
        let axis = &amide_source.axis;
        let [start, end] = AMIDE_I;
        let band: Vec<usize> = (0..axis.len()).filter(|&i| start < axis[i] && axis[i] < end).collect();
        ensure!(
            self.normalisation != Normalisation::Amide || !band.is_empty(),
            "no point lies in the Amide I band, from 1600 to 1700"
        );
        spectra.each(&spectra.axis, task, |index, y| {
            let (low, high) = match self.normalisation {
                Normalisation::None => (0.0, 1.0),
                Normalisation::MinMax => range(y.iter().copied()),
                Normalisation::Vector => (0.0, norm(y)),
                Normalisation::Amide => {
                    let (_, top) = range(gather(amide_source.values.column(index), &band));
                    (0.0, top)
                }
            };
            ensure!((high - low).is_normal(), "it would be divided by {}", high - low);
            Ok(y.iter().map(|y| (y - low) / (high - low)).collect())
        })
    }

    /// The last step, on the result of [`Preprocessing::start`].
    pub fn finish(&self, spectra: &Spectra, task: &Task) -> Result<Spectra> {
        let x = &spectra.axis;
        let n = x.len();
        let above = |y: &[f64], baseline: Vec<f64>| {
            let mut y = y.to_vec();
            add_scaled(&mut y, -1.0, &baseline);
            y
        };
        match self.baseline {
            Baseline::None => Ok(spectra.clone()),
            Baseline::Derivative(order) => {
                ensure!(n > 5, "the derivative of `bg_choice` needs more than 5 points, and there are {n}");
                let (weights, total) =
                    if order == 1 { ([1.0, -8.0, 0.0, 8.0, -1.0], 12.0) } else { ([2.0, -1.0, -2.0, -1.0, 2.0], 7.0) };
                let step = if self.legacy { 1.0 } else { median_in_place(&mut differences(x)) };
                let weights = weights.map(|weight| weight / (total * step.powi(order as i32)));
                spectra.each(&x[2..n - 2], task, |_, y| {
                    let mut derivative = vec![0.0; n - 4];
                    correlate(y, &weights, &mut derivative);
                    Ok(derivative)
                })
            }
            Baseline::Rubberband(tolerance) => {
                spectra.each(x, task, |_, y| Ok(above(y, smoothed_hull(x, y, tolerance))))
            }
            Baseline::Polynomial(degree) => {
                let too_few = || invalid!("`bg_par` asks for degree {degree}, which {n} points cannot determine");
                let polynomials = (degree < n).then(|| Polynomials::new(x, degree)).flatten().ok_or_else(too_few)?;
                spectra.each(x, task, |_, y| Ok(above(y, peeled_polynomial(&polynomials, y))))
            }
        }
    }
}

fn differences(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}
