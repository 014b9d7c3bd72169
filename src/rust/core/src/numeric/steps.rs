//! A step function through a sequence: a regression tree on position, pruned by cross-validated cost and complexity
//! (Breiman et al. 1984).

use super::order::sorted;
use super::vector::{gather, is_constant, mean, position_of_max, squares_about};
use crate::runtime::random::shuffle;
use crate::runtime::{Result, Seed, Task};

const FOLDS: usize = 10;

struct Step {
    mean: f64,
    squares: f64,
    /// The position from which points go right, and the left child. The right child follows it.
    split: Option<(f64, usize)>,
    /// The price of a leaf from which on this split no longer pays.
    worth: f64,
}

struct Steps {
    /// Parents before their children.
    nodes: Vec<Step>,
}

impl Steps {
    /// The full tree of the values at the ascending `positions`.
    fn grow(values: &[f64], positions: &[usize]) -> Self {
        let y = gather(values, positions);
        let mut spans = vec![(0, y.len())];
        let mut steps = Vec::new();
        while let Some(&(start, end)) = spans.get(steps.len()) {
            let here = &y[start..end];
            let centre = mean(here);
            let split = (!is_constant(here)).then(|| {
                let mut sum = 0.0;
                let gains = (1..here.len()).map(|left| {
                    sum += here[left - 1] - centre;
                    sum * sum / (left * (here.len() - left)) as f64
                });
                let cut = start + 1 + position_of_max(gains);
                spans.extend([(start, cut), (cut, end)]);
                ((positions[cut - 1] + positions[cut]) as f64 / 2.0, spans.len() - 2)
            });
            steps.push(Step { mean: centre, squares: squares_about(here, centre), split, worth: 0.0 });
        }
        let mut tree = Self { nodes: steps };
        for node in (0..tree.nodes.len()).rev() {
            tree.nodes[node].worth = tree.worth(node);
        }
        tree
    }

    /// Raises the price until the branch, pruned at that price, just breaks even. Its descendants have their worth.
    fn worth(&self, node: usize) -> f64 {
        let Some((_, left)) = self.nodes[node].split else { return 0.0 };
        let mut price = 0.0;
        loop {
            let mut pending = vec![left, left + 1];
            let mut leaves = 0.0;
            let mut squares = 0.0;
            while let Some(step) = pending.pop().map(|node| &self.nodes[node]) {
                match step.split {
                    Some((_, left)) if step.worth > price => pending.extend([left, left + 1]),
                    _ => {
                        leaves += 1.0;
                        squares += step.squares;
                    }
                }
            }
            let even = (self.nodes[node].squares - squares) / (leaves - 1.0);
            if even <= price || even.is_nan() {
                return price;
            }
            price = even;
        }
    }

    fn at(&self, position: usize, price: f64) -> f64 {
        let mut step = &self.nodes[0];
        while let Some((cut, left)) = step.split.filter(|_| step.worth > price) {
            step = &self.nodes[left + usize::from(position as f64 >= cut)];
        }
        step.mean
    }
}

/// The fitted value at each position. `values` is not empty.
pub fn pruned_steps(values: &[f64], seed: Seed, task: &Task) -> Result<Vec<f64>> {
    let n = values.len();
    let mut fold_of: Vec<usize> = (0..n).map(|i| i % FOLDS).collect();
    shuffle(&mut seed.rng(), &mut fold_of);
    let full = Steps::grow(values, &(0..n).collect::<Vec<_>>());
    let mut worths = sorted(full.nodes.iter().map(|step| step.worth));
    worths.dedup();
    // One price within each range that gives the same tree, from the smallest tree up.
    let between_worths = worths.windows(2).rev().map(|pair| (pair[0] * pair[1]).sqrt());
    let prices: Vec<f64> = [f64::INFINITY].into_iter().chain(between_worths).collect();

    let mut errors = vec![0.0; prices.len()];
    for fold in (0..FOLDS.min(n)).filter(|_| n > 1) {
        let (test, train): (Vec<usize>, Vec<usize>) = (0..n).partition(|&i| fold_of[i] == fold);
        let tree = Steps::grow(values, &train);
        let share = train.len() as f64 / n as f64;
        for (error, price) in errors.iter_mut().zip(&prices) {
            task.check()?;
            *error += test.iter().map(|&i| (tree.at(i, price * share) - values[i]).powi(2)).sum::<f64>();
        }
    }
    let best = prices[position_of_max(errors.iter().map(|error| -error))];
    Ok((0..n).map(|i| full.at(i, best)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    #[test]
    fn pruning_keeps_the_real_steps_and_drops_the_noise() {
        let truth: Vec<f64> = (0..300).map(|i| [9.0, 4.0, 1.0][i / 100]).collect();
        let values: Vec<f64> = truth.iter().zip(noise(1, 300)).map(|(level, e)| level + 0.3 * e).collect();
        assert_close(&pruned_steps(&values, Seed::new(1), &Task::default()).unwrap(), &truth, 0.1);
        assert_eq!(pruned_steps(&[2.0], Seed::new(1), &Task::default()).unwrap(), [2.0]);
    }
}
