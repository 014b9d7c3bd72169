//! The classic netCDF container (Unidata, "NetCDF File Format Specifications"), for one-dimensional variables.
//!
//! A variable is read a slice at a time, and only once the file is known to be long enough to hold it.

use std::collections::HashMap;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use crate::formats::limits::check_entries;
use crate::runtime::{Result, ensure, invalid};

/// The number of records of a file whose writer did not know it.
const STREAMING: u64 = u32::MAX as u64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Byte,
    Text,
    Short,
    Int,
    Float,
    Double,
}

impl Kind {
    fn size(self) -> u64 {
        match self {
            Self::Byte | Self::Text => 1,
            Self::Short => 2,
            Self::Int | Self::Float => 4,
            Self::Double => 8,
        }
    }

    /// What the format writes where a value was never set. Every byte is a value.
    fn unset(self) -> f64 {
        match self {
            Self::Byte | Self::Text => f64::NAN,
            Self::Short => -32_767.0,
            Self::Int => -2_147_483_647.0,
            Self::Float | Self::Double => 9.969_209_968_386_869e36,
        }
    }

    /// The value at the start of `bytes`.
    #[inline]
    fn decode(self, bytes: &[u8]) -> Option<f64> {
        Some(match self {
            Self::Text => return None,
            Self::Byte => i8::from_be_bytes(*bytes.first_chunk()?).into(),
            Self::Short => i16::from_be_bytes(*bytes.first_chunk()?).into(),
            Self::Int => i32::from_be_bytes(*bytes.first_chunk()?).into(),
            Self::Float => f32::from_be_bytes(*bytes.first_chunk()?).into(),
            Self::Double => f64::from_be_bytes(*bytes.first_chunk()?),
        })
    }
}

#[derive(Debug, Clone, Default)]
pub struct Attributes(HashMap<String, (Kind, Vec<u8>)>);

impl Attributes {
    /// In lower case, and empty if there is none.
    pub fn text(&self, name: &str) -> String {
        self.0.get(name).map(|(_, bytes)| String::from_utf8_lossy(bytes).to_lowercase()).unwrap_or_default()
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.0.get(name).and_then(|(kind, bytes)| kind.decode(bytes))
    }
}

#[derive(Debug, Clone)]
pub struct Variable {
    pub attributes: Attributes,
    pub length: u64,
    dimensions: usize,
    kind: Kind,
    start: u64,
    /// The bytes from one value to the next.
    stride: u64,
}

pub struct Container<R> {
    pub attributes: Attributes,
    variables: HashMap<String, Variable>,
    file: R,
    size: u64,
}

impl<R: Read + Seek> Container<R> {
    pub fn new(mut file: R) -> Result<Self> {
        let size = file.seek(SeekFrom::End(0))?;
        file.rewind()?;
        let mut header = Header(&mut file);
        let magic = header.word()?.to_be_bytes();
        ensure!(magic[5..] != *b"HDF", "it is netCDF-4; convert it to the classic format, with `nccopy -k classic`");
        ensure!(magic[4..] != *b"CDF\x05", "it is CDF-5; convert it to the classic format, with `nccopy -k classic`");
        ensure!(matches!(magic[4..], [b'C', b'D', b'F', 1 | 2]), "it is not a classic netCDF file");
        let records = header.word()?;
        let dimensions = header.list(|header| header.name().and_then(|_| header.word()))?;
        let attributes = header.attributes()?;
        let mut variables = header.list(|header| header.variable(&dimensions, magic[7] == 2))?;

        // The variables whose dimension is unlimited take turns, a record at a time.
        let is_unlimited = |variable: &Variable| variable.length == 0 && variable.dimensions > 0;
        let mut interleaved: Vec<_> = variables.iter_mut().filter(|(_, variable, _)| is_unlimited(variable)).collect();
        let record = match &interleaved[..] {
            [(_, only, _)] => only.kind.size(),
            all => all.iter().map(|(.., size)| size).sum::<u64>().max(1),
        };
        let first = interleaved.iter().map(|(_, variable, _)| variable.start).min().unwrap_or(0);
        let records = if records == STREAMING { size.saturating_sub(first) / record } else { records };
        for (_, variable, _) in &mut interleaved {
            variable.length = records;
            variable.stride = record;
        }
        let variables = variables.into_iter().map(|(name, variable, _)| (name, variable)).collect();
        Ok(Self { attributes, variables, file, size })
    }

    pub fn variable(&self, name: &str) -> Result<Variable> {
        let variable = self.variables.get(name).ok_or_else(|| invalid!("it has no variable {name}"))?;
        let Variable { length, dimensions, kind, start, stride, .. } = *variable;
        let is_list = dimensions == 1 && kind != Kind::Text && stride >= kind.size();
        ensure!(is_list, "its variable {name} is no list of numbers");
        let end = length.saturating_sub(1).saturating_mul(stride).saturating_add(start).saturating_add(kind.size());
        ensure!(length == 0 || end <= self.size, "it ends within its variable {name}, so it is truncated");
        Ok(variable.clone())
    }

    /// Scaled as the attributes say, with NaN for what is missing. `range` lies within the variable.
    pub fn values(&mut self, variable: &Variable, range: Range<u64>) -> Result<Vec<f64>> {
        if range.is_empty() {
            return Ok(Vec::new());
        }
        let Variable { attributes, kind, start, stride, .. } = variable;
        let mut bytes = vec![0; ((range.end - range.start - 1) * stride + kind.size()) as usize];
        self.file.seek(SeekFrom::Start(start + range.start * stride))?;
        self.file.read_exact(&mut bytes)?;
        let scale = attributes.number("scale_factor").unwrap_or(1.0);
        let offset = attributes.number("add_offset").unwrap_or(0.0);
        let missing = attributes.number("_FillValue").unwrap_or(kind.unset());
        let scaled = |raw: f64| if raw == missing { f64::NAN } else { raw * scale + offset };
        let value = |bytes| kind.decode(bytes).map_or(f64::NAN, scaled);
        Ok(bytes.chunks(*stride as usize).map(value).collect())
    }
}

struct Header<'a, R>(&'a mut R);

impl<R: Read> Header<'_, R> {
    fn word(&mut self) -> Result<u64> {
        let mut bytes = [0; 4];
        self.0.read_exact(&mut bytes)?;
        Ok(u32::from_be_bytes(bytes).into())
    }

    /// Values are padded to whole words.
    fn bytes(&mut self, count: u64) -> Result<Vec<u8>> {
        let padded = count.next_multiple_of(4);
        let mut bytes = Vec::new();
        let found = self.0.take(padded).read_to_end(&mut bytes)?;
        ensure!(found as u64 == padded, "it ends within its header, so it is truncated");
        bytes.truncate(count as usize);
        Ok(bytes)
    }

    fn name(&mut self) -> Result<String> {
        let length = self.word()?;
        Ok(String::from_utf8_lossy(&self.bytes(length)?).into_owned())
    }

    fn kind(&mut self) -> Result<Kind> {
        let kinds = [Kind::Byte, Kind::Text, Kind::Short, Kind::Int, Kind::Float, Kind::Double];
        let code = self.word()?;
        let kind = kinds.get((code as usize).wrapping_sub(1));
        kind.copied().ok_or_else(|| invalid!("its header has the unknown type {code}"))
    }

    fn counted<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.word()?;
        check_entries(count as usize)?;
        (0..count).map(|_| item(self)).collect()
    }

    /// A list starts with a tag, which says nothing that its place does not.
    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.word()?;
        self.counted(item)
    }

    fn attributes(&mut self) -> Result<Attributes> {
        let attribute = |header: &mut Self| {
            let name = header.name()?;
            let kind = header.kind()?;
            let count = header.word()?;
            Ok((name, (kind, header.bytes(count * kind.size())?)))
        };
        Ok(Attributes(self.list(attribute)?.into_iter().collect()))
    }

    /// With its name, and the bytes that it takes in a record.
    fn variable(&mut self, dimensions: &[u64], has_long_offsets: bool) -> Result<(String, Variable, u64)> {
        let length_of = |header: &mut Self| {
            let index = header.word()? as usize;
            dimensions.get(index).copied().ok_or_else(|| invalid!("its header uses a dimension that it lacks"))
        };
        let name = self.name()?;
        let shape = self.counted(length_of)?;
        let attributes = self.attributes()?;
        let kind = self.kind()?;
        let size = self.word()?;
        let start = if has_long_offsets { self.word()? << 32 } else { 0 } | self.word()?;
        let length = shape.first().copied().unwrap_or(1);
        Ok((name, Variable { attributes, length, dimensions: shape.len(), kind, start, stride: kind.size() }, size))
    }
}
