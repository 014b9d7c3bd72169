//! What the heading of a column says that it holds.

use super::number::{Mark, parse_plain};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Masses, wavenumbers or wavelengths.
    Axis,
    Intensity,
    /// An intensity as a share of the greatest.
    Relative,
    Area,
    /// Of signal to noise.
    Ratio,
    /// Only peaks have one.
    Width,
    /// Any other property of a point or a peak.
    Aside,
    Unknown,
}

const AXES: [&str; 11] = [
    "mz",
    "mass",
    "masses",
    "centroid",
    "wavenumber",
    "wavenumbers",
    "wavelength",
    "wavelengths",
    "wave",
    "shift",
    "axis",
];
/// Headings that are only a unit.
const AXIS_UNITS: [&str; 7] = ["cm", "relcm", "nm", "um", "µm", "da", "moverz"];
const ERRORS: [&str; 8] = ["error", "defect", "diff", "difference", "delta", "ppm", "accuracy", "precursor"];
const INTENSITIES: [&str; 14] = [
    "intensity",
    "intensities",
    "intens",
    "int",
    "height",
    "abundance",
    "counts",
    "cts",
    "absorbance",
    "abs",
    "transmittance",
    "transmission",
    "reflectance",
    "signal",
];
const RATIOS: [&str; 6] = ["sn", "snr", "snratio", "signalnoise", "signaltonoise", "signaltonoiseratio"];
const WIDTHS: [&str; 5] = ["res", "resolution", "fwhm", "width", "resolvingpower"];
const ASIDES: [&str; 17] = [
    "time",
    "tof",
    "index",
    "no",
    "nr",
    "peak",
    "peakno",
    "baseline",
    "noise",
    "charge",
    "chargez",
    "qualityfac",
    "qualityfactor",
    "chi",
    "bkpeak",
    "lowerbound",
    "upperbound",
];

impl Role {
    pub fn of(heading: &str) -> Self {
        let heading = heading.to_lowercase().replace("m/z", " mz ").replace("m.z", " mz ").replace("m_z", " mz ");
        let words: Vec<&str> = heading.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
        let joined = words.concat();
        let has = |known: &[&str]| words.iter().any(|word| known.contains(word));
        let is = |known: &[&str]| known.contains(&joined.as_str());
        // "Peak 1" and "SN 204" are names, where "Peak" and "SN" are not.
        let is_numbered = heading.contains(|c: char| c.is_ascii_digit()) && joined != "chi";
        let is_percent = heading.contains('%');
        let is_intensity = has(&INTENSITIES) || is(&["value"]) || (joined == "i" && !is_numbered);
        match () {
            () if is(&RATIOS) && !is_numbered => Self::Ratio,
            () if has(&ERRORS) || (is(&ASIDES) && !is_numbered) => Self::Aside,
            () if has(&WIDTHS) && !is_numbered => Self::Width,
            () if has(&["area"]) && !is_numbered => Self::Area,
            () if is_percent && (is(&["t", "r"]) || has(&["transmittance", "transmission", "reflectance"])) => {
                Self::Intensity
            }
            () if is(&["relative"]) || (is_intensity && (is_percent || has(&["rel", "relative"]))) => Self::Relative,
            () if is_intensity => Self::Intensity,
            () if has(&AXES) || is(&AXIS_UNITS) || heading.contains("1/cm") || heading.contains("cm-1") => Self::Axis,
            () => Self::Unknown,
        }
    }

    /// Whether it describes the points of one spectrum, other than by their place and height.
    pub fn is_property(self) -> bool {
        !matches!(self, Self::Axis | Self::Intensity | Self::Unknown)
    }
}

/// Without letter case, blanks and punctuation.
pub fn plain(heading: &str) -> String {
    heading.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

/// Whether a column under this heading names spectra or samples.
pub fn is_key_heading(heading: &str) -> bool {
    const KEYS: [&str; 16] = [
        "name",
        "fullname",
        "file",
        "filename",
        "spectrum",
        "path",
        "id",
        "code",
        "sample",
        "sampleid",
        "samplename",
        "isolate",
        "isolateid",
        "analyteid",
        "spot",
        "position",
    ];
    KEYS.contains(&plain(heading).as_str())
}

/// The place on an axis that a heading such as `X_1650.5` or `mz2000` names.
pub fn prefixed_place(heading: &str) -> Option<f64> {
    let number = ["X", "x", "mz", "MZ", "m/z"].iter().find_map(|prefix| heading.strip_prefix(prefix))?;
    parse_plain(number.trim_start_matches(['_', ' '])).ok().filter(|place| place.is_finite())
}

/// The same, or a heading that is only the number.
pub fn place(heading: &str) -> Option<f64> {
    let grouped = || Mark::Point.parse(heading).or_else(|| Mark::Comma.parse(heading));
    parse_plain(heading).ok().or_else(grouped).filter(|place| place.is_finite()).or_else(|| prefixed_place(heading))
}

/// The one column that has the name as it stands; failing that as R's `read.csv` spells it; failing that in any case.
pub fn position(wanted: &str, names: &[String]) -> Option<usize> {
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, syntactic, |name| syntactic(name).to_lowercase()];
    let fitting = |spell: fn(&str) -> String| {
        let wanted = spell(wanted);
        (0..names.len()).filter(|&column| spell(&names[column]) == wanted).collect::<Vec<_>>()
    };
    let found = spellings.into_iter().map(fitting).find(|found| !found.is_empty())?;
    (found.len() == 1).then(|| found[0])
}

fn syntactic(name: &str) -> String {
    let prefix = if name.starts_with(|c: char| c.is_alphabetic() || c == '.') { "" } else { "X" };
    format!("{prefix}{}", name.replace(|c: char| !c.is_alphanumeric() && c != '_', "."))
}

#[cfg(test)]
mod tests {
    use super::{Role::*, *};

    #[test]
    fn the_headings_of_common_exports_are_known() {
        let flex_analysis = "m/z,time,Intens.,SN,Quality Fac.,Res.,Area,Rel. Intens.,FWHM,Chi^2,Bk. Peak";
        let roles: Vec<Role> = flex_analysis.split(',').map(Role::of).collect();
        assert_eq!(roles, [Axis, Aside, Intensity, Ratio, Aside, Width, Area, Relative, Width, Aside, Aside]);
        assert_eq!(["Centroid Mass", "#Wave", "mass.spectra..1...", "X-Axis", "cm-1"].map(Role::of), [Axis; 5]);
        assert_eq!(["%T", "Height", "I", "CCD cts"].map(Role::of), [Intensity; 4]);
        assert_eq!(["S1", "SN 204", "Peak 1", "Massachusetts", "R"].map(Role::of), [Unknown; 5]);
    }
}
