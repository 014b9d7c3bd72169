//! Little-endian fields of a binary file. Every offset and length is checked, since each comes from the file itself.

use encoding_rs::WINDOWS_1252;

use super::Sink;
use crate::runtime::{Error, Result, ensure, invalid};

/// A block of unknown meaning that is longer than this has no true length.
const LONGEST_UNKNOWN_BLOCK: usize = 1 << 26;

#[derive(Debug, Clone, Copy)]
pub struct Bytes<'a>(pub &'a [u8]);

pub fn truncated() -> Error {
    invalid!("it ends too early, so it is truncated or damaged")
}

macro_rules! numbers {
    ($($stored:ident as $wide:ty),+) => {$(
        pub fn $stored(self, at: usize) -> Result<$wide> {
            let bytes = self.0.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(truncated)?;
            Ok($stored::from_le_bytes(*bytes) as $wide)
        }
    )+};
}

impl Bytes<'_> {
    numbers!(u8 as usize, u16 as usize, u32 as usize, i8 as i32, i16 as i32, i32 as i64, f32 as f64);

    pub fn f64(self, at: usize) -> Result<f64> {
        Ok(self.array(at, 1, f64::from_le_bytes)?[0])
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    pub fn part(self, at: usize, length: usize) -> Result<Self> {
        self.0.get(at..).and_then(|rest| rest.get(..length)).map(Self).ok_or_else(truncated)
    }

    /// `count` numbers of `SIZE` bytes each.
    pub fn array<const SIZE: usize>(
        self,
        at: usize,
        count: usize,
        value: impl Fn([u8; SIZE]) -> f64,
    ) -> Result<Vec<f64>> {
        let bytes = self.part(at, count.saturating_mul(SIZE))?.0;
        Ok(pulp::as_arrays::<SIZE, _>(bytes).0.iter().map(|&bytes| value(bytes)).collect())
    }

    pub fn floats(self, at: usize, count: usize) -> Result<Vec<f64>> {
        self.array(at, count, |bytes| f32::from_le_bytes(bytes).into())
    }

    /// All of it as Western text, up to the first zero.
    pub fn text(self) -> String {
        let text = self.0.split(|&byte| byte == 0).next().unwrap_or_default();
        WINDOWS_1252.decode_without_bom_handling(text).0.trim().to_owned()
    }

    /// Checks that a block which is not read is there all the same. Its entry may mean something else than it seems to,
    /// so only a block that the file's end cuts through is proof.
    pub fn check_block(self, at: usize, length: usize, sink: &mut dyn Sink) -> Result<()> {
        if length > 0 && self.part(at, length).is_err() {
            if at <= self.len() && length <= LONGEST_UNKNOWN_BLOCK {
                return Err(truncated());
            }
            sink.warn(
                "its directory lists a block that it lacks, so it may be truncated, although its spectra are whole",
            );
        }
        Ok(())
    }
}

/// `count` evenly spaced places, both ends included.
pub fn even_axis(first: f64, last: f64, count: usize) -> Result<Vec<f64>> {
    ensure!(
        (last - first).is_finite() && (first != last || count < 2),
        "its axis runs from {first} to {last}, so it is damaged"
    );
    let steps = count.saturating_sub(1).max(1) as f64;
    Ok((0..count).map(|index| first + (last - first) * (index as f64 / steps)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_read_beyond_the_end() {
        let bytes = Bytes(&[1, 0, 0, 0, 0xff]);
        assert_eq!((bytes.u32(0), bytes.i8(4)), (Ok(1), Ok(-1)));
        assert!(bytes.u32(2).is_err() && bytes.u8(usize::MAX).is_err());
        assert!(bytes.floats(0, usize::MAX).is_err() && bytes.part(usize::MAX, usize::MAX).is_err());
    }
}
