//! Which samples are alike: a tree of their cosines about the collection's mean, and its best cut.
//!
//! What all samples share says nothing of which are the same, so the mean is taken off. The few
//! largest components are shrunk too, or the broadest differences would hide all finer ones.

use ndarray::{Array2, ShapeBuilder};
use serde::{Deserialize, Serialize};

use crate::learn::groups::Groups;
use crate::learn::view::View;
use crate::numeric::components::{Components, centre_columns, components_of_centred};
use crate::numeric::decompose::symmetric_eigen;
use crate::numeric::least_squares::Basis;
use crate::numeric::linkage::{Dendrogram, Distances};
use crate::numeric::matrix::{Matrix, block};
use crate::numeric::product::{gram, single_gram};
use crate::numeric::vector::{add_scaled, evenly, mean, standard_deviation, sum};
use crate::runtime::random::normal;
use crate::runtime::{Result, Seed, Task, invalid};
use crate::stats::outliers::{are_far, squared_lengths};
use crate::stats::silhouette::{Cut, best_cut, candidate_counts};

const COMPONENTS: usize = 10;
/// A component is shrunk by the fourth root of 2 if it has this share of the variance or, among few
/// samples, that of so many of them.
const LARGE_SHARE: f64 = 0.05;
const LARGE_SAMPLES: f64 = 3.3;
/// Samples of unit length that lie this near to their mean are the same.
const SAME: f64 = 1e-6;
/// The similarities of at most so many samples are kept for a picture.
const MOST_SHOWN: usize = 300;
/// Collections without clusters are simulated so often, with at most so many samples.
const SIMULATIONS: usize = 12;
const MOST_SIMULATED: usize = 120;
/// The silhouette must beat theirs by two deviations, and at least by this much.
const LEAST_MARGIN: f64 = 0.02;

#[derive(Debug, Deserialize)]
pub struct Request {
    pub groups: Groups,
    /// Without one, it is the number with the best silhouette.
    pub count: Option<usize>,
    /// Whether each group is fit to stand for its cluster.
    pub is_sound: Vec<bool>,
}

/// The vectors have an element for each group.
#[derive(Debug, Serialize)]
pub struct Clusters {
    /// From 0, in the order in which they first come.
    pub cluster: Vec<usize>,
    pub is_representative: Vec<bool>,
    pub silhouette: Vec<f64>,
    pub is_outlier: Vec<bool>,
    pub tree: Dendrogram,
    pub map: Components,
    /// The groups whose `similarity` is given, in the order of the tree.
    pub shown: Vec<usize>,
    pub similarity: Matrix<'static>,
    pub are_same: bool,
    /// The mean silhouette, and what it must exceed to be more than chance.
    pub quality: f64,
    pub by_chance: f64,
}

pub fn reserve_pairs(groups: usize, task: &Task) -> Result<()> {
    task.reserve(&format!("the pairs of {groups} groups"), (groups as f64).powi(2) / 2.0)
}

pub fn cluster(table: &Matrix, view: View, request: &Request, task: &Task) -> Result<Clusters> {
    let units = request.groups.units((0..table.rows()).collect());
    reserve_pairs(units.len(), task)?;
    task.reserve("the features of the groups", 1.5 * (units.len() * table.columns()) as f64)?;

    let mut means = task.part(0.1, |task| group_means(table, view, &units, task))?;
    let centre = centre_columns(&mut means);
    let count = COMPONENTS.min(units.len() - 1).min(means.columns());
    let map = task.part(0.3, |task| components_of_centred(&means, centre, count, task))?;
    let squares = squared_lengths(&means);
    let are_same = squares.iter().all(|&square| square < SAME * SAME);

    shrink_components(&mut means, &map);
    let by_chance = task.part(0.05, |task| silhouette_by_chance(&means, request.count, task))?;
    let mut distances = task.part(0.3, |task| cosine_distances(means, task))?;
    let merges = task.part(0.15, |task| distances.average_linkage(task))?;
    let tree = Dendrogram::new(&merges);

    let shown = evenly(&tree.order, MOST_SHOWN);
    let similarity =
        Matrix::from_fn(shown.len(), shown.len(), |i, j| 1.0 - f64::from(distances.column(shown[j])[shown[i]]));
    let counts = match request.count {
        Some(count) => vec![count],
        None if are_same => vec![1],
        None if units.len() == 2 => vec![2],
        None => candidate_counts(&merges),
    };
    let cut = task.part(0.1, |task| best_cut(distances, &merges, &counts, task))?;

    let cluster: Groups = cut.of_point.iter().copied().collect();
    let cluster = cluster.select(&(0..units.len()).collect::<Vec<_>>());
    Ok(Clusters {
        cluster: (0..units.len()).map(|group| cluster.of(group)).collect(),
        is_representative: representatives(&cut, &cluster, &request.is_sound),
        quality: cut.quality(),
        silhouette: cut.silhouettes,
        is_outlier: if are_same { vec![false; units.len()] } else { are_far(&map.scores, &squares) },
        tree,
        map,
        shown,
        similarity,
        are_same,
        by_chance,
    })
}

/// A row of unit length for each group.
fn group_means(table: &Matrix, view: View, units: &[Vec<usize>], task: &Task) -> Result<Matrix<'static>> {
    const BLOCK: usize = 256;
    let mut means = Matrix::zeros(units.len(), table.columns());
    for (index, some) in units.chunks(BLOCK).enumerate() {
        task.advance(some.len() as f64 / units.len() as f64)?;
        let sums = view.directions(table, some, task)?;
        block(means.array_mut(), index * BLOCK..index * BLOCK + some.len(), ..).assign(&sums.array().t());
    }
    Ok(means)
}

fn shrink_components(centred: &mut Matrix, map: &Components) {
    // The components beyond the map stay, so all are shrunk only as far as they exceed those.
    let large = LARGE_SHARE.max(LARGE_SAMPLES / centred.rows() as f64);
    let factor = |share: f64| (1.0 + share / large).powf(-0.25);
    let beyond = map.share.last().map_or(0.0, |last| last.min(1.0 - sum(&map.share)).max(0.0));

    for (column, loadings) in centred.each_column_mut().zip(map.loadings.array().rows()) {
        for ((scores, loading), &share) in map.scores.each_column().zip(loadings).zip(&map.share) {
            add_scaled(column, (factor(share) / factor(beyond) - 1.0) * loading, scores);
        }
    }
}

/// Between the rows. A further coordinate gives one direction to those that have none.
fn cosine_distances(points: Matrix, task: &Task) -> Result<Distances> {
    let size = points.rows();
    let scales: Vec<f64> =
        squared_lengths(&points).iter().map(|square| (square + SAME * SAME).sqrt().recip()).collect();
    let mut single = Array2::<f32>::zeros((size, points.columns() + 1).f());
    let further = vec![SAME; size];
    for (mut out, column) in single.columns_mut().into_iter().zip(points.each_column().chain([&further[..]])) {
        out.iter_mut().zip(column).zip(&scales).for_each(|((out, value), scale)| *out = (value * scale) as f32);
    }
    drop(points);

    let mut values = single_gram(single.t(), task)?;
    values.iter_mut().for_each(|value| *value = (1.0 - *value).max(0.0));
    values.iter_mut().step_by(size + 1).for_each(|own| *own = 0.0);
    Ok(Distances { size, values })
}

/// The most central of each cluster's sound members, or else of all.
fn representatives(cut: &Cut, clusters: &Groups, is_sound: &[bool]) -> Vec<bool> {
    let mut is_chosen = vec![false; is_sound.len()];
    for members in clusters.units((0..is_sound.len()).collect()) {
        let better =
            |&a: &usize, &b: &usize| is_sound[b].cmp(&is_sound[a]).then(cut.within[a].total_cmp(&cut.within[b]));
        members.into_iter().min_by(better).into_iter().for_each(|chosen| is_chosen[chosen] = true);
    }
    is_chosen
}

/// Any cloud can be cut, and a long thin one into parts that look apart. So the samples are set beside
/// normal ones that vary as much along each axis (Langsrud 2005).
fn silhouette_by_chance(points: &Matrix, count: Option<usize>, task: &Task) -> Result<f64> {
    let mut some = points.select_rows(&evenly(&(0..points.rows()).collect::<Vec<_>>(), MOST_SIMULATED));
    let size = some.rows();
    if size < 4 {
        return Ok(1.0);
    }
    centre_columns(&mut some);
    let products = task.part(0.0, |task| gram(some.array().t(), task))?;
    let (variances, _) = symmetric_eigen(&products).ok_or_else(|| invalid!("the values are too large to square"))?;

    let qualities = task.map(0..SIMULATIONS, |index, task| {
        let mut distances =
            task.part(0.0, |task| cosine_distances(normal_cloud(&variances, Seed::new(0).child(index)), task))?;
        let merges = task.part(0.0, |task| distances.average_linkage(task))?;
        let counts = count.filter(|&count| count < size).map_or_else(|| candidate_counts(&merges), |count| vec![count]);
        Ok(best_cut(distances, &merges, &counts, task)?.quality())
    })?;
    Ok(mean(&qualities) + (2.0 * standard_deviation(&qualities)).max(LEAST_MARGIN))
}

/// As many centred rows as there are `variances`, with exactly those along their axes.
fn normal_cloud(variances: &[f64], seed: Seed) -> Matrix<'static> {
    let size = variances.len();
    let mut rng = seed.rng();
    let mut basis = Basis::default();
    basis.extend(vec![1.0; size]);
    while basis.rank() < size {
        basis.extend((0..size).map(|_| normal(&mut rng)).collect());
    }
    Matrix::from_fn(size, size - 1, |row, axis| basis.vectors()[axis + 1][row] * variances[axis].max(0.0).sqrt())
}
