//! Friedman's (1984) variable-span smoother, with the defaults of R's `supsmu`.

const SPANS: [f64; 3] = [0.05, 0.2, 0.5];

/// The smooth of `y` at each of the ascending `x`.
pub fn supersmooth(x: &[f64], y: &[f64]) -> Vec<f64> {
    let [short, middle, long] = SPANS;
    let fits = SPANS.map(|span| running_line(x, y, span));
    let errors = [0, 1, 2].map(|k| running_line(x, &fits[k].left_out_error, middle).fitted);
    let best_span = |i: usize| SPANS[super::vector::position_of_max(errors.iter().map(|error| -error[i]))];
    let spans = running_line(x, &(0..x.len()).map(best_span).collect::<Vec<_>>(), middle).fitted;
    let blend = |(i, span): (usize, &f64)| {
        let span = span.clamp(short, long);
        let other = if span >= middle { 2 } else { 0 };
        let weight = (span - middle) / (SPANS[other] - middle);
        (1.0 - weight) * fits[1].fitted[i] + weight * fits[other].fitted[i]
    };
    running_line(x, &spans.iter().enumerate().map(blend).collect::<Vec<_>>(), short).fitted
}

struct RunningLine {
    fitted: Vec<f64>,
    /// The absolute residual that each point would have, were it left out of its window.
    left_out_error: Vec<f64>,
}

/// Centred moments of the points in a window, kept up to date as points enter and leave.
#[derive(Default)]
struct Window {
    count: f64,
    mean_x: f64,
    mean_y: f64,
    sxx: f64,
    sxy: f64,
}

impl Window {
    /// Adds a point (`sign` 1) or removes one (`sign` -1).
    fn update(&mut self, x: f64, y: f64, sign: f64) {
        self.count += sign;
        let dx = x - self.mean_x;
        let dy = y - self.mean_y;
        self.mean_x += sign * dx / self.count;
        self.mean_y += sign * dy / self.count;
        self.sxx += sign * dx * (x - self.mean_x);
        self.sxy += sign * dx * (y - self.mean_y);
    }
}

fn running_line(x: &[f64], y: &[f64], span: f64) -> RunningLine {
    let n = x.len();
    let half = ((0.5 * span * n as f64 + 0.5) as usize).max(2);
    let least_sxx = if n >= 4 { (1e-7 * (x[3 * (n / 4) - 1] - x[n / 4 - 1])).powi(2) } else { 0.0 };
    let mut window = Window::default();
    x.iter().zip(y).take(2 * half + 1).for_each(|(&x, &y)| window.update(x, y, 1.0));

    let mut line = RunningLine { fitted: Vec::with_capacity(n), left_out_error: Vec::with_capacity(n) };
    let mut error = 0.0;
    for i in 0..n {
        if i > half && i + half < n {
            window.update(x[i - half - 1], y[i - half - 1], -1.0);
            window.update(x[i + half], y[i + half], 1.0);
        }
        let offset = x[i] - window.mean_x;
        let scaled_offset = if window.sxx > least_sxx { offset / window.sxx } else { 0.0 };
        let fitted = window.mean_y + window.sxy * scaled_offset;
        let leverage = 1.0 / window.count + offset * scaled_offset;
        if leverage < 1.0 {
            error = (y[i] - fitted).abs() / (1.0 - leverage);
        }
        line.fitted.push(fitted);
        line.left_out_error.push(error);
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_line_is_left_as_it_is() {
        for n in [3, 6, 200] {
            let x: Vec<f64> = (0..n).map(|i| f64::from(i).powf(1.5)).collect();
            let y: Vec<f64> = x.iter().map(|x| 4.0 - 0.25 * x).collect();
            assert_close(&supersmooth(&x, &y), &y, 1e-9);
        }
    }
}
