//! Where a spectrum lies among Bruker's folders: `sample/0_A1/1/1SLin/fid`, `sample/0_A1_1SLin/fid`, or flattened.

use crate::formats::paths::segments;

const MODES: [&str; 4] = ["1SLin", "1SRef", "1Lin", "1Ref"];

#[derive(Debug, PartialEq, Eq)]
pub struct Place {
    /// The name of the folder above the spot's, or else of the file's own.
    pub sample: String,
    pub spot: Option<String>,
}

impl Place {
    pub fn of_file(path: &str) -> Self {
        let upwards: Vec<&str> = segments(path).into_iter().rev().collect();
        let depth = Self::depth_of_sample(path);
        let sample = upwards.get(depth).or(upwards.last()).copied().unwrap_or_default();
        let spot = upwards.get(depth - 1).and_then(|folder| spot_of(folder));
        Self { sample: sample.to_owned(), spot: spot.map(str::to_owned) }
    }

    /// How many steps the sample's folder lies above the file.
    pub fn depth_of_sample(path: &str) -> usize {
        let folders: Vec<&str> = segments(path).into_iter().rev().skip(1).take(3).collect();
        match folders[..] {
            [mode, run, _] if MODES.contains(&mode) && run.parse::<u16>().is_ok() => 4,
            _ => folders.iter().position(|folder| spot_of(folder).is_some()).map_or(1, |spot| spot + 2),
        }
    }
}

/// The spot in a folder's name such as `0_A1`.
fn spot_of(folder: &str) -> Option<&str> {
    let mut parts = folder.split('_');
    parts.next()?.parse::<u8>().ok()?;
    let is_spot = |spot: &&str| {
        matches!(spot.as_bytes(), [b'A'..=b'Z', b'0'..=b'9', ..] | [b'A'..=b'Z', b'A'..=b'Z', b'0'..=b'9', ..])
    };
    parts.next().filter(is_spot)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_is_found_in_every_layout() {
        let layouts = [
            ("/d/E. coli/0_A1/1/1SLin/fid", Some("A1")),
            ("D:\\E. coli\\0_AB12_1SRef\\fid", Some("AB12")),
            ("/d/E. coli/0_A1/fid", Some("A1")),
            ("/d/E. coli/fid", None),
        ];
        for (path, spot) in layouts {
            assert_eq!(Place::of_file(path), Place { sample: "E. coli".to_owned(), spot: spot.map(str::to_owned) });
        }
    }
}
