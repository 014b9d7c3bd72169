//! Identification against a library of many classes, each with as few as one reference.
//!
//! A score is a cosine in a space that plays down what varies within classes, and what many classes
//! share. A class's score is the mean of those to its nearest reference and to its centre. One product
//! of the queries with all references gives both.

mod checks;
mod cuts;
mod index;
mod metric;
mod references;
mod search;

pub use checks::{Checks, hold_out};
pub use cuts::{Cuts, Doubts};
pub use index::Index;
pub use references::{Kinds, References, pack_rows, unpack};
pub use search::{Found, search};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::groups::Groups;
    use crate::learn::view::Content;
    use crate::numeric::matrix::Matrix;
    use crate::runtime::Task;
    use crate::testing::{assert_close, noise};

    /// Rows of 40 classes in turn. One direction varies far more than the classes differ.
    fn draw(seed: u64, rows: usize) -> Matrix<'static> {
        let (means, nuisance) = (Matrix::new(40, 60, noise(100, 2400)), noise(101, 60));
        let (errors, amounts) = (Matrix::new(rows, 60, noise(seed, rows * 60)), noise(seed + 50, rows));
        Matrix::from_fn(rows, 60, |row, j| {
            means.at(row % 40, j) + 0.3 * errors.at(row, j) + 2.0 * amounts[row] * nuisance[j]
        })
    }

    fn kinds(rows: usize) -> Kinds {
        Kinds { of_row: (0..rows).map(|row| row % 40).collect(), parents: vec![None; 40], content: Content::Signed }
    }

    #[test]
    fn what_varies_within_classes_is_played_down_and_a_batch_changes_no_score() {
        let task = Task::default();
        let (bytes, kinds) = (pack_rows(&draw(1, 80)), kinds(80));
        let references = References::new(&[&bytes], 60, &kinds).unwrap();
        let index = Index::learn(&references, &(0..80).collect::<Vec<_>>(), &task).unwrap();

        let queries = draw(2, 200);
        let found = search(&references, &index, &queries, &Groups::default(), 3, &task).unwrap();
        let best = found.class.iter().step_by(3);
        assert!(best.enumerate().filter(|&(row, &class)| class == row % 40).count() > 190);

        let alone = search(&references, &index, &queries.select_rows(&[7]), &Groups::default(), 3, &task).unwrap();
        assert_eq!(alone.score, found.score[21..24]);
    }

    #[test]
    fn a_reference_on_its_own_matches_itself_and_cannot_be_held_out() {
        let task = Task::default();
        let (table, kinds) = (draw(1, 40), kinds(40));
        let bytes = pack_rows(&table);
        let references = References::new(&[&bytes], 60, &kinds).unwrap();
        let index = Index::learn(&references, &(0..40).collect::<Vec<_>>(), &task).unwrap();

        let found = search(&references, &index, &table, &Groups::default(), 1, &task).unwrap();
        assert_close(&found.score, &[1.0; 40], 1e-4);
        let checks = hold_out(&references, &Groups::default(), None, &task).unwrap();
        assert!(checks.own.iter().all(Option::is_none) && checks.rival_score.iter().all(Option::is_some));
    }
}
