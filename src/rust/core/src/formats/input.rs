//! Opens files, and unpacks gzip.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::encoding::decode;
use super::limits::check_unpacked;
use super::paths::locate;
use crate::runtime::{Error, Result, Task, ensure, invalid};

pub const BUFFER: usize = 1 << 16;
/// The bytes by which a format is recognised.
pub const START: usize = 512;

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

/// Where the bytes of a file are.
#[derive(Debug, Clone, Copy)]
pub enum Input<'a> {
    Disk(&'a Path),
    Memory(&'a [u8]),
}

pub trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

impl<'a> Input<'a> {
    /// The bytes as they are stored, and their number.
    pub(super) fn stored(self) -> Result<(Box<dyn Seekable + 'a>, u64)> {
        match self {
            Self::Disk(path) => {
                // Opening a pipe could wait for ever.
                ensure!(path.metadata()?.is_file(), "it is not a regular file");
                let file = File::open(path)?;
                let size = file.metadata()?.len();
                Ok((Box::new(file), size))
            }
            Self::Memory(bytes) => Ok((Box::new(Cursor::new(bytes)), bytes.len() as u64)),
        }
    }

    fn is_plain_fid(self) -> bool {
        matches!(self, Self::Disk(path) if path.file_name().is_some_and(|name| name == "fid"))
    }
}

/// Raw counts can start with gzip's two bytes by chance, but hardly with its method and flags as well.
pub fn is_gzip(start: &[u8]) -> bool {
    matches!(start, [0x1f, 0x8b, 8, 0..0x20, ..])
}

/// The contents of a file, unpacked if they are gzipped. Reading them completes `task`.
pub fn open<'a>(input: Input<'a>, task: &'a Task) -> Result<Box<dyn Read + 'a>> {
    let (file, size) = input.stored()?;
    let watch = move |count| task.advance(count as f64 / size.max(1) as f64);
    let mut file = BufReader::with_capacity(BUFFER, Watched { inner: file, task, watch });
    if !is_gzip(file.fill_buf()?) || input.is_plain_fid() {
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
pub fn read_bytes(input: Input, task: &Task) -> Result<Vec<u8>> {
    let mut reader = open(input, task)?;
    let mut bytes = Vec::new();
    while reader.by_ref().take(1 << 24).read_to_end(&mut bytes)? > 0 {
        // Parsing takes a few times the size of the text.
        task.reserve("reading the file", bytes.len() as f64 / 2.0)?;
    }
    Ok(bytes)
}

/// Enough of the start of a file to tell its format.
pub fn read_start(input: Input, task: &Task) -> Result<Vec<u8>> {
    let mut start = Vec::with_capacity(START);
    task.part(0.0, |task| Ok(open(input, task)?.take(START as u64).read_to_end(&mut start)?))?;
    Ok(start)
}

pub fn in_file(path: &str) -> impl Fn(Error) -> Error {
    move |error| error.within(format_args!("file \"{path}\""))
}

/// Runs `parse` on the text of a file, and names the file in any error.
pub fn with_text<T>(path: &str, task: &Task, parse: impl FnOnce(String) -> Result<T>) -> Result<T> {
    let decoded = read_bytes(Input::Disk(&locate(path)), task).and_then(|bytes| decode(&bytes));
    decoded.and_then(|decoded| parse(decoded.text)).map_err(in_file(path))
}
