//! What the lines above a table say of its spectra.

use crate::formats::About;
use crate::formats::bruker::Place;
use crate::formats::units::Units;

/// Ends the header of a profile that was written with masses like those of peaks.
pub const PROFILE_MARK: &str = " (profile)";
const OPENING: usize = 60;
/// A longer line is data.
const LONGEST: usize = 1000;

#[derive(Debug, Default)]
pub struct Titles {
    units: Units,
    place: Option<Place>,
    pub is_profile: bool,
}

pub fn read(text: &str) -> Titles {
    let value_of = |label: &str| {
        let value = |line: &str| {
            let line = line.trim_start_matches(['#', '"', ' ']);
            let rest = line.get(label.len()..).filter(|_| line[..label.len()].eq_ignore_ascii_case(label))?;
            Some(rest.trim_matches(['=', ':', ',', ';', '"', ' ', '\t']).to_owned())
        };
        text.lines().take(OPENING).filter(|line| line.len() <= LONGEST).find_map(value)
    };
    // flexAnalysis names the folder of the spectrum from which a mass list was picked.
    let place = value_of("Spectrum:").map(|folder| Place::of_file(&format!("{folder}/fid")));
    let [x_name, y_name] = ["XUNITS", "YUNITS"].map(|label| value_of(label).unwrap_or_default());
    let is_profile = text.lines().next().is_some_and(|line| line.ends_with(PROFILE_MARK));
    Titles { is_profile, units: Units::named(&x_name, &y_name), place: place.filter(|place| place.spot.is_some()) }
}

impl Titles {
    pub fn apply(&self, about: &mut About) {
        about.units = about.units.or(self.units);
        if let Some(Place { sample, spot }) = &self.place {
            about.sample_name = Some(sample.clone());
            about.spot.clone_from(spot);
        }
    }
}
