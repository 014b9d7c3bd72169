//! All cells of a page as text, for sheets of labels, whose header only their contents can give away.

use serde::Deserialize;

use super::document::{Document, Page};
use super::fields::{Separator, Splitter, on_one_line, records};
use crate::runtime::{Result, Task, ensure};

/// The lines by which the separator is chosen.
const SAMPLE: usize = 1000;

/// Where cells came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// The first row is known to be the header, and only an empty cell has no value.
    DataFrame,
    /// An unquoted comma in a cell has split it.
    Commas,
    OtherFile,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
pub struct Cells {
    /// Of one length, and without the rows that are empty.
    pub columns: Vec<Vec<String>>,
    pub worksheet: Option<String>,
    pub origin: Origin,
}

impl Cells {
    pub fn read(path: &str, task: &Task) -> Result<Vec<Self>> {
        Document::with(path, task, |document| {
            let pages = Self::of_document(document, task)?;
            document.say_encoding(pages.iter().flat_map(|page| page.columns.iter().flatten()), path, task);
            Ok(pages)
        })
    }

    /// The pages that have two or more columns.
    pub fn of_document(document: &Document, task: &Task) -> Result<Vec<Self>> {
        let mut pages = document.pages.iter().map(|page| Self::parse(page, task)).collect::<Result<Vec<_>>>()?;
        pages.retain(|page| page.columns.len() >= 2);
        ensure!(!pages.is_empty(), "a sheet needs two or more columns; {}", document.describe_start());
        Ok(pages)
    }

    pub fn parse(page: &Page, task: &Task) -> Result<Self> {
        let separator = page.known_separator().unwrap_or_else(|| usual_separator(&page.text));
        let mut splitter = Splitter::new(separator);
        let mut columns: Vec<Vec<String>> = Vec::new();
        let mut height = 0;
        let mut has_row_names = true;
        let mut first_width = 0;
        for (_, record) in records(&page.text, separator) {
            let fields = splitter.split(record);
            if fields.is_empty() {
                continue;
            }
            let width = columns.len().max(fields.len());
            task.check()?;
            task.reserve("the sheet", 8.0 * (height + 1) as f64 * width as f64)?;
            if height == 0 {
                first_width = fields.len();
            }
            has_row_names &= record.starts_with('"') && (height == 0 || fields.len() == first_width + 1);
            columns.resize_with(width, || vec![String::new(); height]);
            for (index, column) in columns.iter_mut().enumerate() {
                column.push(fields.get(index).map_or(String::new(), |field| on_one_line(field)));
            }
            height += 1;
        }
        // R's write.table gives the column of row names no heading.
        if has_row_names && first_width > 1 {
            let mut heading = String::new();
            columns.iter_mut().filter(|_| height > 1).for_each(|column| std::mem::swap(&mut column[0], &mut heading));
        }
        let origin = if separator == Separator::Comma { Origin::Commas } else { Origin::OtherFile };
        Ok(Self { columns, worksheet: page.worksheet.clone(), origin })
    }

    pub fn height(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        self.columns.iter().map(move |column| column[row].as_str())
    }
}

/// The one that gives the most lines the same width of two or more. Blanks are the last resort, since labels hold them.
fn usual_separator(text: &str) -> Separator {
    let lines = text.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE);
    let agreeing = |separator: Separator| {
        let mut splitter = Splitter::new(separator);
        // Empty cells at the end of a row count, as they do for the spreadsheet that wrote them.
        let trailing = |line: &str| line.bytes().rev().take_while(|&byte| byte == separator.byte()).count();
        let width = |line| splitter.split(line).len() + trailing(line);
        let mut widths: Vec<usize> = lines.clone().map(width).filter(|&width| width > 1).collect();
        widths.sort_unstable();
        widths.chunk_by(|a, b| a == b).map(<[usize]>::len).max().unwrap_or(0)
    };
    let marks = Separator::ALL.into_iter().filter(|&separator| separator != Separator::Blanks);
    let best = marks.map(|separator| (agreeing(separator), separator)).rev().max_by_key(|&(count, _)| count);
    let is_regular = || agreeing(Separator::Blanks) == lines.clone().count();
    match best {
        Some((0, _)) if is_regular() || lines.clone().all(|line| line.starts_with('"')) => Separator::Blanks,
        best => best.map_or(Separator::Comma, |(_, separator)| separator),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_cells() {
        let cells = |text: &str| Cells::parse(&Page::of_text(text), &Task::default()).unwrap().columns;
        for text in ["a,b\n\"x\ny\",z\n1,", "a;b\n\nx y;z\n;\n1;", "\"a\" \"b\"\n\"x y\" z\n\"1\" \"\""] {
            assert_eq!(cells(text)[0], ["a", "x y", "1"], "{text}");
        }
        assert_eq!(cells("\"a\"\t\"b\"\n\"1\"\t\"x\"\t2"), [["", "1"], ["a", "x"], ["b", "2"]]);
    }
}
