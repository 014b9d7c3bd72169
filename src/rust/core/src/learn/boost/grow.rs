//! Grows one boosted tree. Only the smaller child of a split has its histograms filled: the other's are what is left.

use rand::RngExt;

use super::bins::{Binned, LANES};
use super::histogram::{Derivatives, Goal, Histograms, LEAF_PENALTY, Point};
use super::setting::BoostSetting;
use crate::learn::data::Subset;
use crate::learn::tree::{Link, Tree, cut_between};
use crate::runtime::random::choose;
use crate::runtime::simd::{greater, lesser};
use crate::runtime::{Result, Rng, Task};

/// A tie between columns goes to a random one, by favouring each by up to this share.
const TIE_BREAKER: f32 = 1e-5;

struct Node<'a> {
    points: &'a mut [Point],
    totals: Derivatives,
    depth: usize,
    link: Link,
    /// Unless it is known to be a leaf.
    histograms: Option<Histograms>,
}

impl<'a> Node<'a> {
    fn new(points: &'a mut [Point], depth: usize, link: Link) -> Self {
        let total = |order: usize| points.iter().map(|point| f64::from(point.derivatives[order])).sum::<f64>() as f32;
        Self { totals: [total(0), total(1)], points, depth, link, histograms: None }
    }
}

pub struct Grower<'a> {
    setting: &'a BoostSetting,
    x: Subset<'a>,
    binned: &'a Binned,
    columns: Vec<usize>,
    /// For each lane: 0 if this tree may not use its column, and otherwise about 1.
    favour: Vec<[f32; LANES]>,
    spare: Vec<Histograms>,
}

impl<'a> Grower<'a> {
    pub fn new(setting: &'a BoostSetting, x: Subset<'a>, binned: &'a Binned, task: &Task) -> Result<Self> {
        task.reserve("the histograms", (binned.tiers * LANES * (setting.depth + 1)) as f64)?;
        let favour = vec![[0.0; LANES]; binned.lanes.len().div_ceil(LANES)];
        Ok(Self { setting, x, binned, columns: (0..x.columns.len()).collect(), favour, spare: Vec::new() })
    }

    /// A tree that adds to the score of `class`.
    pub fn grow(&mut self, class: usize, points: &mut [Point], rng: &mut Rng) -> Tree {
        let mut tree = Tree::default();
        let mut root = Node::new(points, 0, None);
        if self.may_split(&root) {
            self.draw_columns(rng);
            root.histograms = Some(self.histograms_of(root.points));
        }
        let mut pending = vec![root];
        while let Some(Node { points, totals, depth, link, histograms }) = pending.pop() {
            let goal = Goal { totals, least_hessian: self.setting.least_hessian };
            let cut = histograms.as_ref().and_then(|own| own.best_cut(self.binned, &self.favour, goal));
            let Some((column, threshold, lefts)) = cut.and_then(|(lane, bin)| self.part(points, lane, bin)) else {
                let [gradient, hessian] = totals;
                let value = -self.setting.rate * f64::from(gradient / (hessian + LEAF_PENALTY));
                tree.add_leaf(link, [(class as u32, value)]);
                self.spare.extend(histograms);
                continue;
            };
            let split = tree.add_split(link, column, threshold);
            let (left, right) = points.split_at_mut(lefts);
            let child = |points, is_right| Node::new(points, depth + 1, Some((split, is_right)));
            let mut children = [child(left, false), child(right, true)];
            children.sort_by_key(|child| child.points.len());
            self.hand_down(histograms, &mut children);
            pending.extend(children);
        }
        tree
    }

    fn may_split(&self, node: &Node) -> bool {
        let [_, hessian] = node.totals;
        node.depth < self.setting.depth && hessian >= 2.0 * self.setting.least_hessian
    }

    fn draw_columns(&mut self, rng: &mut Rng) {
        let all = self.columns.len();
        let wanted = ((self.setting.column_share * all as f64) as usize).max(1);
        let mut is_drawn = vec![true; all];
        choose(rng, &mut self.columns, all - wanted).iter().for_each(|&column| is_drawn[column] = false);
        for (favour, lane) in self.favour.as_flattened_mut().iter_mut().zip(&self.binned.lanes) {
            *favour = f32::from(is_drawn[lane.column]) * (1.0 + TIE_BREAKER * rng.random::<f32>());
        }
    }

    fn histograms_of(&mut self, points: &[Point]) -> Histograms {
        let mut histograms = self.spare.pop().unwrap_or_else(|| Histograms::new(self.binned));
        histograms.fill(self.binned, points);
        histograms
    }

    /// Gives histograms to those of the children that may be split.
    fn hand_down(&mut self, mut parent: Option<Histograms>, [smaller, larger]: &mut [Node; 2]) {
        let is_needed = self.may_split(smaller) || self.may_split(larger);
        let mut filled = is_needed.then(|| self.histograms_of(smaller.points));
        larger.histograms = parent.take_if(|_| self.may_split(larger));
        if let (Some(rest), Some(filled)) = (&mut larger.histograms, &filled) {
            rest.subtract(filled);
        }
        smaller.histograms = filled.take_if(|_| self.may_split(smaller));
        self.spare.extend(parent.into_iter().chain(filled));
    }

    /// Moves the points that go left to the front. Returns the column, a threshold midway between the two sides, and
    /// how many went left.
    fn part(&self, points: &mut [Point], lane: usize, bin: usize) -> Option<(usize, f64, usize)> {
        let lane = &self.binned.lanes[lane];
        let values = self.x.column(lane.column);
        let mut lefts = 0;
        let mut last_left = f64::NEG_INFINITY;
        let mut first_right = f64::INFINITY;
        for i in 0..points.len() {
            let value = values[self.x.rows[points[i].position]];
            let is_left = lane.is_left(bin, value);
            last_left = greater(last_left, if is_left { value } else { f64::NEG_INFINITY });
            first_right = lesser(first_right, if is_left { f64::INFINITY } else { value });
            points.swap(i, lefts);
            lefts += usize::from(is_left);
        }
        (0 < lefts && lefts < points.len()).then(|| (lane.column, cut_between(last_left, first_right), lefts))
    }
}
