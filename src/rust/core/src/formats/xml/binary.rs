//! The binary arrays of the XML formats: base64, perhaps a compression, and then numbers.

use std::io::Read;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use flate2::bufread::ZlibDecoder;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::numpress::Numpress;
use crate::runtime::{Result, Task, ensure, invalid};

pub const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Numbers {
    Float32,
    Float64,
    Integer32,
    Integer64,
    BigEndian32,
    BigEndian64,
    Numpress(Numpress),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Compression {
    None,
    Zlib,
    Zstd,
    /// Of all the numbers' first bytes, then all their second ones, and so on.
    ShuffledZstd,
}

impl Compression {
    /// Stops a little beyond `most` bytes.
    fn unpack(self, packed: Vec<u8>, most: usize) -> std::result::Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        let mut rest = &packed[..];
        match self {
            Self::None => return Ok(packed),
            Self::Zlib => {
                let mut decoder = ZlibDecoder::new(rest).take(most as u64 + 1);
                decoder.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
            }
            Self::Zstd | Self::ShuffledZstd => {
                while !rest.is_empty() && bytes.len() <= most {
                    let mut frame = FrameDecoder::new();
                    let limit = BlockDecodingStrategy::UptoBytes(most + 1);
                    let is_whole = frame.init(&mut rest).and_then(|()| frame.decode_blocks(&mut rest, limit));
                    if !is_whole.map_err(|error| error.to_string())? {
                        return Err("it is longer than it declares".to_owned());
                    }
                    bytes.extend(frame.collect().unwrap_or_default());
                }
            }
        }
        Ok(bytes)
    }
}

fn unshuffled(bytes: &[u8], size: usize) -> Vec<u8> {
    let count = bytes.len() / size;
    let whole = (0..count).flat_map(|number| (0..size).map(move |place| bytes[place * count + number]));
    whole.chain(bytes[count * size..].iter().copied()).collect()
}

/// The `count` numbers of an array's text.
pub fn decode(
    text: &mut Vec<u8>,
    compression: Compression,
    numbers: Numbers,
    count: usize,
    task: &Task,
) -> Result<Vec<f64>> {
    if count == 0 && text.trim_ascii().is_empty() {
        return Ok(Vec::new());
    }
    let values = decode_at_most(text, compression, numbers, count, task)?;
    ensure!(values.len() == count, "an array has {} values, but declares {count}", values.len());
    Ok(values)
}

/// The same where only a bound of the count is known.
pub fn decode_at_most(
    text: &mut Vec<u8>,
    compression: Compression,
    numbers: Numbers,
    count: usize,
    task: &Task,
) -> Result<Vec<f64>> {
    task.reserve("the spectrum", 3.0 * count as f64)?;
    let bytes = BASE64.decode(text.trim_ascii()).or_else(|_| {
        text.retain(|byte| !byte.is_ascii_whitespace());
        BASE64.decode(text)
    });
    let packed = bytes.map_err(|_| invalid!("an array is not valid base64"))?;
    // No coding takes more than 8 bytes for a number, after a header of 16.
    let most = 8 * count + 16;
    let damaged = |error| invalid!("an array cannot be unpacked ({error})");
    let mut bytes = compression.unpack(packed, most).map_err(damaged)?;
    ensure!(bytes.len() <= most, "an array has more than the {count} values that it declares");
    if compression == Compression::ShuffledZstd {
        bytes = unshuffled(&bytes, if matches!(numbers, Numbers::Float32 | Numbers::Integer32) { 4 } else { 8 });
    }
    match numbers {
        Numbers::Float32 => convert(&bytes, |value| f32::from_le_bytes(value).into()),
        Numbers::Float64 => convert(&bytes, f64::from_le_bytes),
        Numbers::Integer32 => convert(&bytes, |value| i32::from_le_bytes(value).into()),
        Numbers::Integer64 => convert(&bytes, |value| i64::from_le_bytes(value) as f64),
        Numbers::BigEndian32 => convert(&bytes, |value| f32::from_be_bytes(value).into()),
        Numbers::BigEndian64 => convert(&bytes, f64::from_be_bytes),
        Numbers::Numpress(method) => method.decode(&bytes),
    }
}

fn convert<const SIZE: usize>(bytes: &[u8], value: impl Fn([u8; SIZE]) -> f64) -> Result<Vec<f64>> {
    let (values, rest) = pulp::as_arrays::<SIZE, _>(bytes);
    ensure!(rest.is_empty(), "an array ends within a number");
    Ok(values.iter().map(|&bytes| value(bytes)).collect())
}
