//! The units of spectra of light, as files name them.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum XUnit {
    #[serde(rename = "1/cm")]
    PerCentimetre,
    #[serde(rename = "nm")]
    Nanometre,
    #[serde(rename = "um")]
    Micrometre,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum YUnit {
    Absorbance,
    Transmittance,
    #[serde(rename = "% transmittance")]
    PercentTransmittance,
    Reflectance,
    #[serde(rename = "% reflectance")]
    PercentReflectance,
    #[serde(rename = "log(1/R)")]
    LogReflectance,
    #[serde(rename = "Kubelka-Munk")]
    KubelkaMunk,
    #[serde(rename = "single beam")]
    SingleBeam,
    #[serde(rename = "Raman intensity")]
    RamanIntensity,
    Counts,
    Interferogram,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Units {
    #[serde(rename = "xUnit", skip_serializing_if = "Option::is_none")]
    pub x: Option<XUnit>,
    #[serde(rename = "yUnit", skip_serializing_if = "Option::is_none")]
    pub y: Option<YUnit>,
}

impl Units {
    pub fn are_unknown(&self) -> bool {
        *self == Self::default()
    }

    /// Whether they cannot be those of a mass spectrum.
    pub fn are_of_light(self) -> bool {
        self.x.is_some() || self.y.is_some_and(|unit| unit != YUnit::Counts)
    }

    /// From the words with which a file names its axes, such as "Wavenumber (cm-1)" and "%T".
    pub fn named(x_name: &str, y_name: &str) -> Self {
        let x_name = x_name.to_lowercase();
        let x = x_unit(&x_name);
        let is_shift = x_name.contains("raman") || has_word(&x_name, &["rel"]);
        let y = match y_unit(&y_name.to_lowercase(), x.is_some()) {
            None | Some(YUnit::Counts) if is_shift && x.is_some() => Some(YUnit::RamanIntensity),
            named => named,
        };
        Self { x, y }
    }

    /// Fills in what is unknown from other evidence.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self { x: self.x.or(other.x), y: self.y.or(other.y) }
    }
}

fn has_word(name: &str, words: &[&str]) -> bool {
    name.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}

fn x_unit(name: &str) -> Option<XUnit> {
    let joined = name.replace([' ', '^', '_'], "");
    if has_word(name, &["nm", "nanometer", "nanometers", "nanometre", "nanometres"]) {
        Some(XUnit::Nanometre)
    } else if has_word(name, &["um", "µm", "μm", "micrometer", "micrometers", "micrometres", "micron", "microns"]) {
        Some(XUnit::Micrometre)
    } else {
        let signs = ["1/cm", "cm-1", "cm−1", "cm⁻¹", "wavenumber", "ramanshift", "#wave"];
        signs.iter().any(|sign| joined.contains(sign)).then_some(XUnit::PerCentimetre)
    }
}

/// Single letters and counts mean something only over an axis of light.
fn y_unit(name: &str, is_light: bool) -> Option<YUnit> {
    let joined = name.replace([' ', '-', '_', '(', ')', '[', ']'], "");
    let is_percent = joined.contains('%') || joined.contains("percent");
    let is_short = |letters: &[&str]| (is_light || is_percent) && letters.contains(&joined.trim_matches('%'));
    Some(if joined.contains("log1/r") {
        YUnit::LogReflectance
    } else if joined.contains("absorbance") || (is_short(&["a", "abs", "au"]) && !is_percent) {
        YUnit::Absorbance
    } else if joined.contains("transmittance") || joined.contains("transmission") || is_short(&["t"]) {
        if is_percent { YUnit::PercentTransmittance } else { YUnit::Transmittance }
    } else if joined.contains("reflectance") || is_short(&["r"]) {
        if is_percent { YUnit::PercentReflectance } else { YUnit::Reflectance }
    } else if joined.contains("kubelka") {
        YUnit::KubelkaMunk
    } else if joined.contains("singlebeam") {
        YUnit::SingleBeam
    } else if joined.contains("interferogram") {
        YUnit::Interferogram
    } else if joined.contains("ramanintensity") {
        YUnit::RamanIntensity
    } else if is_light && has_word(name, &["counts", "cts"]) {
        YUnit::Counts
    } else {
        return None;
    })
}

#[cfg(test)]
mod tests {
    use super::{XUnit::*, YUnit::*, *};

    #[test]
    fn units_are_known_under_their_usual_names() {
        let cases = [
            ("Wavenumber [cm^-1]", "%T", Some(PerCentimetre), Some(PercentTransmittance)),
            ("NANOMETERS", "A", Some(Nanometre), Some(Absorbance)),
            ("Wavelength (µm)", "Reflectance (%)", Some(Micrometre), Some(PercentReflectance)),
            ("rel. 1/cm", "CCD cts", Some(PerCentimetre), Some(RamanIntensity)),
            ("m/z", "Abs. Int. (counts)", None, None),
            ("mass", "A", None, None),
        ];
        for (x_name, y_name, x, y) in cases {
            assert_eq!(Units::named(x_name, y_name), Units { x, y }, "{x_name}");
        }
    }
}
