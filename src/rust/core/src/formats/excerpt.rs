//! How messages point into a file, and quote from it.

use crate::runtime::Error;

/// The lines of decoded text, each with its number.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.split('\n'))
}

/// Those of them that are not blank.
pub fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered_lines(text).filter(|(_, line)| !line.trim().is_empty())
}

/// Puts a line's number before an error.
pub fn on_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.within(format_args!("line {line}"))
}

/// The same with a worksheet's name.
pub fn in_worksheet(name: &str) -> impl Fn(Error) -> Error {
    move |error| error.within(format_args!("worksheet {}", excerpt(name)))
}

/// The start of some text from a file, quoted for a message.
pub fn excerpt(text: &str) -> String {
    let mut characters = text.trim().chars();
    let start: String = characters.by_ref().take(40).collect();
    format!("{start:?}{}", if characters.next().is_some() { "..." } else { "" })
}

/// The first few of some texts, quoted, and how many follow.
pub fn excerpts<T: AsRef<str>>(texts: &[T]) -> String {
    const SHOWN: usize = 6;
    let shown: Vec<String> = texts.iter().take(SHOWN).map(|text| excerpt(text.as_ref())).collect();
    match texts.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// Such as "1 file" and "2 files".
pub fn count_of(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
