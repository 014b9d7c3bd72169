//! MS-Numpress (Teleman et al. 2014): three compressions of numbers that mzML files may use.

use pulp::as_arrays;

use crate::runtime::{Result, ensure, invalid};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Numpress {
    /// Residuals from a linear prediction, in fixed point.
    Linear,
    /// Whole counts.
    Pic,
    /// Logarithms in 16-bit fixed point.
    Slof,
}

impl Numpress {
    pub fn decode(self, bytes: &[u8]) -> Result<Vec<f64>> {
        if self == Self::Pic {
            return Ok(unpack(bytes)?.into_iter().map(f64::from).collect());
        }
        let truncated = || invalid!("a numpress array is truncated");
        let (scale, rest) = bytes.split_first_chunk().ok_or_else(truncated)?;
        let scale = f64::from_be_bytes(*scale);
        if self == Self::Slof {
            let (logarithms, []) = as_arrays(rest) else { return Err(truncated()) };
            return Ok(logarithms.iter().map(|&n| (f64::from(u16::from_le_bytes(n)) / scale).exp() - 1.0).collect());
        }
        let (starts, residuals) = rest.split_at(rest.len().min(8));
        let (starts, []) = as_arrays(starts) else { return Err(truncated()) };
        let mut values: Vec<i64> = starts.iter().map(|&n| u32::from_le_bytes(n).into()).collect();
        for (i, residual) in unpack(residuals)?.into_iter().enumerate() {
            values.push(values[i + 1].wrapping_mul(2).wrapping_sub(values[i]).wrapping_add((residual as i32).into()));
        }
        Ok(values.into_iter().map(|n| n as f64 / scale).collect())
    }
}

/// Each integer is a half-byte that says how many leading half-bytes are 0 or f, and then the rest, lowest first.
fn unpack(bytes: &[u8]) -> Result<Vec<u32>> {
    let half = |position: usize| u32::from(bytes[position / 2] >> (4 - 4 * (position % 2)) & 0xf);
    let end = 2 * bytes.len();
    let mut integers = Vec::new();
    let mut position = 0;
    while position < end && !(position == end - 1 && half(position) == 0) {
        let head = half(position) as usize;
        let (given, leading) = if head <= 8 { (8 - head, 0) } else { (16 - head, u32::MAX << (4 * (16 - head))) };
        ensure!(position + given < end, "a numpress array is truncated");
        integers.push((0..given).fold(leading, |integer, i| integer | half(position + 1 + i) << (4 * i)));
        position += 1 + given;
    }
    Ok(integers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_bytes_hold_small_and_negative_integers() {
        assert_eq!(unpack(&[0x87, 0x5f, 0xe6, 0x0a]).unwrap(), [0, 5, -2_i32 as u32, 0xa0]);
        assert!(unpack(&[0x51, 0x20]).is_ok() && unpack(&[0x41, 0x23]).is_err());
    }

    #[test]
    fn residuals_correct_a_straight_line() {
        let bytes = [&4.0_f64.to_be_bytes()[..], &[8, 0, 0, 0, 10, 0, 0, 0, 0x8f, 0xf0]].concat();
        assert_eq!(Numpress::Linear.decode(&bytes).unwrap(), [2.0, 2.5, 3.0, 3.25]);
        assert_eq!(Numpress::Linear.decode(&bytes[..12]).unwrap(), [2.0]);
    }
}
