//! The cubic smoothing spline in a basis of B-splines (Hastie and Tibshirani 1990), with the knots and the scale of the
//! penalty of R's `smooth.spline`. Its equations are banded, so a fit takes linear time.

use super::brent::minimise_between;
use super::roots::bisect;

/// The number of B-splines that overlap at a point.
const ORDER: usize = 4;
/// The range that is searched for the smoothness, of which each unit multiplies the penalty by 256^3.
const LEAST_SMOOTHNESS: f64 = -1.5;
const MOST_SMOOTHNESS: f64 = 1.5;

/// Element `[i][k]` is that of row `i` and column `i + k` of a symmetric matrix.
type Band = Vec<[f64; ORDER]>;

/// The first B-spline that is not zero at a point, and the values from there on.
struct Support {
    first: usize,
    values: [f64; ORDER],
}

pub struct Spline {
    knots: Knots,
    coefficients: Vec<f64>,
}

impl Spline {
    /// The spline whose penalty minimises generalised cross-validation. `x` is strictly ascending, with at least four
    /// points. `None` if they are too close together for the equations to be solved.
    pub fn by_cross_validation(x: &[f64], y: &[f64]) -> Option<Self> {
        let problem = Problem::new(x, y);
        let criterion = |smoothness| problem.solve(smoothness).map_or(f64::MAX, |fit| problem.cross_validation(&fit));
        let best = minimise_between(LEAST_SMOOTHNESS, MOST_SMOOTHNESS, 1e-4, criterion);
        problem.into_spline(best)
    }

    /// The same, with the penalty at which the smoother matrix has the trace `freedom`.
    pub fn with_freedom(x: &[f64], y: &[f64], freedom: f64) -> Option<Self> {
        let problem = Problem::new(x, y);
        let shortfall = |smoothness| problem.solve(smoothness).map_or(-1.0, |fit| freedom - fit.freedom);
        let smoothness = bisect(LEAST_SMOOTHNESS, MOST_SMOOTHNESS, shortfall);
        problem.into_spline(smoothness)
    }

    /// `x` is within the range of the points.
    pub fn at(&self, x: f64) -> f64 {
        combine(&self.knots.support(x), &self.coefficients)
    }
}

fn combine(Support { first, values }: &Support, coefficients: &[f64]) -> f64 {
    values.iter().zip(&coefficients[*first..]).map(|(value, coefficient)| value * coefficient).sum()
}

struct Knots {
    /// With each end four times.
    places: Vec<f64>,
}

impl Knots {
    /// Every point is a knot up to 49 of them. Beyond that the knots thin out.
    fn new(x: &[f64]) -> Self {
        let n = x.len() as f64;
        let growing =
            |(from, low): (f64, f64), (to, high): (f64, f64)| low * (high / low).powf((n - from) / (to - from));
        let count = match x.len() {
            ..50 => n,
            50..200 => growing((50.0, 50.0), (200.0, 100.0)),
            200..800 => growing((200.0, 100.0), (800.0, 140.0)),
            800..3200 => growing((800.0, 140.0), (3200.0, 200.0)),
            _ => 200.0 + (n - 3200.0).powf(0.2),
        } as usize;
        let inner = (0..count).map(|knot| x[knot * (x.len() - 1) / (count - 1)]);
        let first = [x[0]; ORDER - 1];
        let last = [x[x.len() - 1]; ORDER - 1];
        Self { places: first.into_iter().chain(inner).chain(last).collect() }
    }

    fn splines(&self) -> usize {
        self.places.len() - ORDER
    }

    fn support(&self, x: f64) -> Support {
        let interval = self.places.partition_point(|&knot| knot <= x).clamp(ORDER, self.splines()) - 1;
        Support { first: interval + 1 - ORDER, values: self.values(interval, x, 0) }
    }

    /// A derivative of the B-splines of an interval, by the recurrence of Cox and de Boor.
    fn values(&self, interval: usize, x: f64, derivative: usize) -> [f64; ORDER] {
        let mut values = [1.0, 0.0, 0.0, 0.0];
        for degree in 1..ORDER {
            let mut carried = 0.0;
            for (i, value) in values.iter_mut().enumerate().take(degree) {
                let left = self.places[interval + i + 1 - degree];
                let right = self.places[interval + i + 1];
                let (falling, rising) =
                    if degree + derivative < ORDER { (right - x, x - left) } else { (-(degree as f64), degree as f64) };
                let share = *value / (right - left);
                *value = carried + falling * share;
                carried = rising * share;
            }
            values[degree] = carried;
        }
        values
    }

    /// The integrals of the products of second derivatives, which are straight between knots: Simpson's rule is exact.
    fn roughness(&self) -> Band {
        let mut band = vec![[0.0; ORDER]; self.splines()];
        for interval in ORDER - 1..self.splines() {
            let left = self.places[interval];
            let right = self.places[interval + 1];
            for (x, weight) in [(left, 1.0), (left.midpoint(right), 4.0), (right, 1.0)] {
                let bends = Support { first: interval + 1 - ORDER, values: self.values(interval, x, 2) };
                add_square(&mut band, &bends, weight * (right - left) / 6.0);
            }
        }
        band
    }
}

fn add_square(band: &mut Band, Support { first, values }: &Support, weight: f64) {
    for i in 0..ORDER {
        for j in i..ORDER {
            band[first + i][j - i] += weight * values[i] * values[j];
        }
    }
}

struct Problem<'a> {
    knots: Knots,
    y: &'a [f64],
    design: Vec<Support>,
    gram: Band,
    moments: Vec<f64>,
    roughness: Band,
    /// The penalty that weighs the fit and the roughness alike.
    balance: f64,
}

struct Fit {
    coefficients: Vec<f64>,
    freedom: f64,
}

impl<'a> Problem<'a> {
    fn new(x: &[f64], y: &'a [f64]) -> Self {
        let knots = Knots::new(x);
        let design: Vec<Support> = x.iter().map(|&x| knots.support(x)).collect();
        let mut gram = vec![[0.0; ORDER]; knots.splines()];
        let mut moments = vec![0.0; knots.splines()];
        for (support, y) in design.iter().zip(y) {
            add_square(&mut gram, support, 1.0);
            for (moment, value) in moments[support.first..].iter_mut().zip(support.values) {
                *moment += value * y;
            }
        }
        let roughness = knots.roughness();
        let inner_trace = |band: &Band| band[2..band.len() - 3].iter().map(|row| row[0]).sum::<f64>();
        Self { balance: inner_trace(&gram) / inner_trace(&roughness), knots, y, design, gram, moments, roughness }
    }

    fn into_spline(self, smoothness: f64) -> Option<Spline> {
        Some(Spline { coefficients: self.solve(smoothness)?.coefficients, knots: self.knots })
    }

    fn cross_validation(&self, fit: &Fit) -> f64 {
        let squares =
            self.design.iter().zip(self.y).map(|(support, y)| (y - combine(support, &fit.coefficients)).powi(2));
        let n = self.y.len() as f64;
        (squares.sum::<f64>() / n / (1.0 - fit.freedom / n).powi(2)).min(f64::MAX)
    }

    /// Factors the system as L D L'. The band of its inverse, which gives the trace, follows from the same factors
    /// (Hutchinson and de Hoog 1985). Rows of zeros at the end spare the loops a special case.
    fn solve(&self, smoothness: f64) -> Option<Fit> {
        let size = self.gram.len();
        let penalty = self.balance * 256_f64.powf(3.0 * smoothness - 1.0);
        let row = |(gram, rough): (&[f64; ORDER], &[f64; ORDER])| std::array::from_fn(|k| gram[k] + penalty * rough[k]);
        let mut factors: Band = self.gram.iter().zip(&self.roughness).map(row).chain([[0.0; ORDER]; ORDER]).collect();
        let mut coefficients = [&self.moments[..], &[0.0; ORDER]].concat();
        for i in 0..size {
            let own = factors[i];
            (own[0] > 0.0).then_some(())?;
            factors[i][0] = own[0].recip();
            for k in 1..ORDER {
                let factor = own[k] * factors[i][0];
                (k..ORDER).for_each(|l| factors[i + k][l - k] -= factor * own[l]);
                coefficients[i + k] -= factor * coefficients[i];
                factors[i][k] = factor;
            }
        }
        let mut inverse = vec![[0.0; ORDER]; size + ORDER];
        let mut freedom = 0.0;
        for i in (0..size).rev() {
            let own = factors[i];
            let below = |value: &dyn Fn(usize) -> f64| own[1] * value(1) + own[2] * value(2) + own[3] * value(3);
            coefficients[i] = coefficients[i] * own[0] - below(&|k| coefficients[i + k]);
            for l in 1..ORDER {
                inverse[i][l] = -below(&|k| inverse[i + k.min(l)][k.abs_diff(l)]);
                freedom += 2.0 * inverse[i][l] * self.gram[i][l];
            }
            inverse[i][0] = own[0] - below(&|k| inverse[i][k]);
            freedom += inverse[i][0] * self.gram[i][0];
        }
        Some(Fit { coefficients, freedom })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    #[test]
    fn freedom_runs_from_a_line_to_interpolation() {
        let x = [-3.0, -1.0, 0.0, 1.0, 3.0];
        let y = [9.0, 1.0, 0.0, 1.0, 9.0];
        let fitted = |freedom| x.map(|at| Spline::with_freedom(&x, &y, freedom).unwrap().at(at));
        assert_close(&fitted(2.0), &[4.0; 5], 1e-3);
        assert_close(&fitted(5.0), &y, 1e-3);
    }

    #[test]
    fn cross_validation_removes_most_of_the_noise() {
        let x: Vec<f64> = (0..300).map(|i| f64::from(i) / 50.0).collect();
        let y: Vec<f64> = x.iter().zip(noise(1, 300)).map(|(x, noise)| x.sin() + 0.1 * noise).collect();
        let spline = Spline::by_cross_validation(&x, &y).unwrap();
        assert!(x.iter().all(|&x| (spline.at(x) - x.sin()).abs() < 0.08));
    }
}
