//! A minimum of a function of one variable, by golden sections and parabolas (Brent 1973).

const GOLDEN: f64 = 0.381_966_011_250_105_2;

#[derive(Clone, Copy)]
struct Trial {
    place: f64,
    value: f64,
}

pub fn minimise_between(mut low: f64, mut high: f64, tolerance: f64, objective: impl Fn(f64) -> f64) -> f64 {
    let try_at = |place| Trial { place, value: objective(place) };
    let [mut best, mut second, mut third] = [try_at(low + GOLDEN * (high - low)); 3];
    let mut step = 0.0_f64;
    let mut earlier_step = 0.0_f64;
    loop {
        let x = best.place;
        let middle = low.midpoint(high);
        let least_step = tolerance / 3.0;
        if (x - middle).abs() <= 2.0 * least_step - (high - low) / 2.0 {
            return x;
        }

        let to_vertex = step_to_vertex(best, second, third);
        let is_shrinking = earlier_step.abs() > least_step && to_vertex.abs() < earlier_step.abs() / 2.0;
        if is_shrinking && low < x + to_vertex && x + to_vertex < high {
            let is_near_end = (x + to_vertex - low).min(high - x - to_vertex) < 2.0 * least_step;
            earlier_step = step;
            step = if is_near_end { least_step.copysign(middle - x) } else { to_vertex };
        } else {
            earlier_step = if x < middle { high - x } else { low - x };
            step = GOLDEN * earlier_step;
        }

        let trial = try_at(x + step.abs().max(least_step).copysign(step));
        if trial.value <= best.value {
            let far_end = if trial.place < x { &mut high } else { &mut low };
            *far_end = x;
            third = second;
            second = best;
            best = trial;
        } else {
            let near_end = if trial.place < x { &mut low } else { &mut high };
            *near_end = trial.place;
            if trial.value <= second.value || second.place == x {
                third = second;
                second = trial;
            } else if trial.value <= third.value || third.place == x || third.place == second.place {
                third = trial;
            }
        }
    }
}

/// From `best` to the vertex of the parabola through all three.
fn step_to_vertex(best: Trial, second: Trial, third: Trial) -> f64 {
    let from_second = best.place - second.place;
    let from_third = best.place - third.place;
    let r = from_second * (best.value - third.value);
    let q = from_third * (best.value - second.value);
    (from_third * q - from_second * r) / (2.0 * (r - q))
}
