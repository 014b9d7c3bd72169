//! Plate maps: rows A, B, ... and columns 1, 2, ..., with a label for each spot.

use crate::formats::table::cells::{Cells, Origin};

/// The maps among some cells as one list of spots and labels, with a header, if there is any map.
pub fn as_list(cells: &Cells) -> Option<Cells> {
    let mut spots = vec!["spot".to_owned()];
    let mut labels = vec!["label".to_owned()];
    for row in 0..cells.height().saturating_sub(1) {
        for corner in 0..cells.columns.len() - 1 {
            // R's read.csv puts an X before a number.
            let number = |column: usize| {
                cells.columns[column][row].trim_start_matches('X').trim_end_matches(".0").parse::<usize>().ok()
            };
            let letter = |step: usize| char::from(b'A' + step as u8).to_string();
            let is_lettered = |&step: &usize| {
                cells.columns[corner].get(row + 1 + step).is_some_and(|text| text.eq_ignore_ascii_case(&letter(step)))
            };
            if number(corner + 1) != Some(1) {
                continue;
            }
            let width =
                (1..cells.columns.len() - corner).take_while(|&step| number(corner + step) == Some(step)).count();
            let height = if width >= 2 { (0..26).take_while(is_lettered).count() } else { 0 };
            for (down, across) in (0..height).flat_map(|down| (1..=width).map(move |across| (down, across))) {
                spots.push(format!("{}{across}", letter(down)));
                labels.push(cells.columns[corner + across][row + 1 + down].clone());
            }
        }
    }
    let origin = if cells.origin == Origin::DataFrame { Origin::DataFrame } else { Origin::OtherFile };
    (spots.len() > 1).then(|| Cells { columns: vec![spots, labels], worksheet: cells.worksheet.clone(), origin })
}
