//! Matches a laboratory's sheet to its spectra.
//!
//! Nothing about a sheet is agreed in advance. Its key is the column that names the most spectra, its header lies above
//! the first of those, and its other columns are told by their headings and their values. What is guessed is noted.

mod columns;
mod header;
mod index;
mod keyed;
pub mod keys;
mod matching;
mod names;
mod plate;
mod quantities;
mod query;

use crate::formats::excerpt::{excerpt, excerpts};
use crate::formats::table::cells::Cells;
use crate::formats::table::heading::position;
use crate::runtime::{Result, Task, ensure};
pub use columns::untested;
use keyed::{Keyed, answer, rank_keys};
use keys::Identities;
use matching::candidates;
pub use names::{match_names, spelt_alike};
pub use quantities::read_quantities;
pub use query::{Found, Matched, Query, Request};

pub fn match_sheet(pages: &[Cells], identities: &Identities, query: &Query, task: &Task) -> Result<Matched> {
    let maps: Vec<Option<Cells>> = pages.iter().map(plate::as_list).collect();
    let tables: Vec<&Cells> = maps.iter().zip(pages).map(|(map, page)| map.as_ref().unwrap_or(page)).collect();
    let candidates = tables.iter().map(|cells| candidates(cells, identities, task)).collect::<Result<Vec<_>>>()?;
    let wanted: Vec<&str> = query.requests.iter().filter_map(|request| request.heading.as_deref()).collect();
    let ranked: Vec<Vec<Keyed>> =
        tables.iter().zip(&candidates).map(|(cells, found)| rank_keys(cells, found, &wanted)).collect();

    // A worksheet of notes may mention a sample or two.
    let reach = |page: usize| ranked[page].first().map_or(0, |keyed| keyed.key.spectra());
    let widest = (0..pages.len()).map(reach).max().unwrap_or(0);
    ensure!(widest > 0, "{}", describe_mismatch(&pages[0], identities, &query.argument));
    let lacking =
        |&page: &usize| wanted.iter().filter(|name| position(name, &ranked[page][0].headings).is_none()).count();
    let page = (0..pages.len()).filter(|&page| 2 * reach(page) >= widest).min_by_key(lacking).unwrap_or(0);

    let place = tables[page].worksheet.as_ref().map_or(String::new(), |name| format!(", worksheet {}", excerpt(name)));
    let subject = format!("the sheet of `{}`{}", query.argument, if pages.len() > 1 { &place } else { "" });
    let (matched, mut guesses) = answer(&ranked[page], identities, query).map_err(|error| error.within(&subject))?;
    if maps[page].is_some() {
        guesses = vec!["it is a plate map, and labels by spot".to_owned()];
    }
    if pages.len() > 1 && guesses.is_empty() {
        guesses.push("it is the first that matches the spectra".to_owned());
    }
    if !guesses.is_empty() {
        task.note(format!("{subject}: {}", guesses.join("; ")));
    }
    Ok(Matched { is_plate_map: maps[page].is_some(), ..matched })
}

fn describe_mismatch(cells: &Cells, identities: &Identities, argument: &str) -> String {
    let row: Vec<&str> = cells.row(cells.height() / 2).filter(|text| !text.is_empty()).collect();
    let known = [&identities.sample, &identities.name, &identities.spot, &identities.file];
    let mut names: Vec<&str> = known.iter().filter_map(|names| names.first()?.as_deref()).collect();
    names.dedup();
    format!(
        "no name in the sheet of `{argument}` is that of a spectrum. \
         One of its rows has {}, and the first spectrum is known as {names:?}",
        excerpts(&row)
    )
}
