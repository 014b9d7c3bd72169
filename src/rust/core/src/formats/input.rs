//! Opens files, unpacks gzip, and decodes text.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::limits::check_unpacked;
use crate::runtime::{Error, Result, Task, ensure, invalid};

pub const BUFFER: usize = 1 << 16;

/// An error of ours that passed through a reader comes out as it went in.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::from(&error)
    }
}

impl From<&io::Error> for Error {
    fn from(error: &io::Error) -> Self {
        match (error.get_ref().and_then(|inner| inner.downcast_ref::<Self>()), error.kind()) {
            (Some(own), _) => own.clone(),
            (_, io::ErrorKind::NotFound) => invalid!("there is no such file or folder"),
            (_, io::ErrorKind::UnexpectedEof) => invalid!("it ends too early, so it is truncated"),
            _ => invalid!("{error}"),
        }
    }
}

/// Checks for cancellation as bytes pass, and lets `watch` see how many did.
struct Watched<'a, R, W> {
    inner: R,
    task: &'a Task<'a>,
    watch: W,
}

impl<R: Read, W: FnMut(usize) -> Result<()>> Read for Watched<'_, R, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(16 * BUFFER);
        let count = self.inner.read(&mut buffer[..length])?;
        self.task.check().and((self.watch)(count)).map_err(io::Error::other)?;
        Ok(count)
    }
}

/// Opening a pipe could wait for ever.
pub fn open_regular(path: &Path) -> Result<File> {
    ensure!(path.metadata()?.is_file(), "it is not a regular file");
    Ok(File::open(path)?)
}

/// Raw counts can start with gzip's two bytes by chance, but hardly with its method and flags as well.
pub fn is_gzip(start: &[u8]) -> bool {
    matches!(start, [0x1f, 0x8b, 8, 0..0x20, ..])
}

/// The contents of a file, unpacked if they are gzipped. Reading them completes `task`.
pub fn open<'a>(path: &Path, task: &'a Task) -> Result<Box<dyn Read + 'a>> {
    let file = open_regular(path)?;
    let size = file.metadata()?.len();
    let watch = move |count| task.advance(count as f64 / size.max(1) as f64);
    let mut file = BufReader::with_capacity(BUFFER, Watched { inner: file, task, watch });
    if !is_gzip(file.fill_buf()?) || path.file_name().is_some_and(|name| name == "fid") {
        return Ok(Box::new(file));
    }
    let mut unpacked = 0;
    let watch = move |count| {
        unpacked += count as u64;
        check_unpacked(unpacked, size)
    };
    Ok(Box::new(Watched { inner: MultiGzDecoder::new(file), task, watch }))
}

/// The whole contents of a file.
pub fn read_bytes(path: &Path, task: &Task) -> Result<Vec<u8>> {
    let (mut reader, mut bytes) = (open(path, task)?, Vec::new());
    while reader.by_ref().take(1 << 24).read_to_end(&mut bytes)? > 0 {
        // Parsing takes a few times the size of the text.
        task.reserve("reading the file", bytes.len() as f64 / 2.0)?;
    }
    Ok(bytes)
}

/// Text with line feeds only. It may be UTF-8, UTF-16, or else Windows' Western code page, which includes Latin-1.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    ensure!(!is_damaged || encoding == UTF_8, "it is not valid {} text, so it may be truncated", encoding.name());
    // DOS ended a file with Ctrl-Z.
    let text = text.trim_end_matches(['\x1a', '\0']);
    ensure!(!text.contains('\0'), "it holds binary data, where text was expected");
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() })
}

/// Runs `parse` on the text of a file, and names the file in any error.
pub fn with_text<T>(path: &str, task: &Task, parse: impl FnOnce(String) -> Result<T>) -> Result<T> {
    let text = read_bytes(Path::new(path), task).and_then(|bytes| decode(&bytes));
    text.and_then(parse).map_err(|error| error.within(format_args!("file \"{path}\"")))
}

/// The lines of decoded text, each with its number.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.split('\n'))
}

/// Puts a line's number before an error.
pub fn on_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.within(format_args!("line {line}"))
}

/// The start of some text from a file, quoted for a message.
pub fn excerpt(text: &str) -> String {
    let mut characters = text.trim().chars();
    let start: String = characters.by_ref().take(40).collect();
    format!("{start:?}{}", if characters.next().is_some() { "..." } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let forms = [
            b"\xef\xbb\xbfab\xc2\xb5\r\n1".to_vec(),
            b"ab\xb5\r1\x1a".to_vec(),
            utf16("\u{feff}abµ\n1", u16::to_be_bytes),
            utf16("abµ\r\n1", u16::to_le_bytes),
        ];
        forms.iter().for_each(|bytes| assert_eq!(decode(bytes).unwrap(), "abµ\n1"));
        assert!(decode(b"\xff\xfea").is_err() && decode(b"a\0\0\x01").is_err());
    }
}
