//! A file that may hold tables: delimited text, which is one page, or a workbook with a page for each worksheet.

use super::fields::Separator;
use crate::formats::encoding::{Decoded, Guess, decode};
use crate::formats::excerpt::excerpt;
use crate::formats::foreign::Foreign;
use crate::formats::input::{Input, in_file, read_bytes, read_start};
use crate::formats::kind::Format;
use crate::formats::paths::locate;
use crate::formats::workbook::{self, Worksheet};
use crate::runtime::{Result, Task};

const ZIP: &[u8] = b"PK\x03\x04";
pub const COMPOUND: &[u8] = b"\xd0\xcf\x11\xe0";

#[derive(Debug, Default)]
pub struct Page {
    pub text: String,
    /// Its name, if it is one.
    pub worksheet: Option<String>,
}

impl Page {
    pub fn of_text(text: &str) -> Self {
        Self { text: text.to_owned(), worksheet: None }
    }

    /// Where it need not be guessed.
    pub(super) fn known_separator(&self) -> Option<Separator> {
        self.worksheet.as_ref().map(|_| Separator::Tab)
    }

    pub(super) fn separator_of_numbers(&self) -> Separator {
        self.known_separator().unwrap_or_else(|| Separator::detect(&self.text))
    }
}

#[derive(Debug)]
pub struct Document {
    pub pages: Vec<Page>,
    pub encoding: Option<Guess>,
}

impl Document {
    /// `path` is the one that users see, and `start` has the first bytes.
    pub fn read(path: &str, input: Input, start: &[u8], task: &Task) -> Result<Self> {
        if start.starts_with(COMPOUND) {
            return Err(Foreign::COMPOUND.refusal());
        }
        if start.starts_with(ZIP) || Format::of_name(path) == Some(Format::Workbook) {
            let page = |Worksheet { name, text }| Page { text, worksheet: Some(name) };
            let pages = workbook::read(input, task)?.into_iter().map(page).collect();
            return Ok(Self { pages, encoding: None });
        }
        let Decoded { text, guess } = decode(&read_bytes(input, task)?)?;
        Ok(Self { pages: vec![Page { text, worksheet: None }], encoding: guess })
    }

    /// Runs `parse` on the document at a path, and names the file in any error.
    pub fn with<T>(path: &str, task: &Task, parse: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let location = locate(path);
        let input = Input::Disk(&location);
        let start = read_start(input, task).map_err(in_file(path))?;
        let parsed = Self::read(path, input, &start, task).and_then(|document| parse(&document));
        parsed.map_err(|error| in_file(path)(Foreign::blame(path, error)))
    }

    pub fn describe_start(&self) -> String {
        let first = self.pages.iter().flat_map(|page| page.text.lines()).find(|line| !line.trim().is_empty());
        first.map_or("it is empty".to_owned(), |line| format!("it starts with {}", excerpt(line)))
    }

    /// Says how the encoding was guessed, if any of the `words` that were taken from the file depends on it.
    pub fn say_encoding<'a>(&self, mut words: impl Iterator<Item = &'a String>, path: &str, task: &Task) {
        if let Some(guess) = self.encoding.as_ref().filter(|_| words.any(|word| !word.is_ascii())) {
            guess.say(path, task);
        }
    }
}
