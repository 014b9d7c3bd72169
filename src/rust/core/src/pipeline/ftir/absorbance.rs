//! Brings spectra of light to one axis and to absorbance, in which a band's height follows the amount of substance.

use serde::Deserialize;

use crate::formats::units::{Units, XUnit, YUnit};
use crate::runtime::{Result, Task, ensure};
use crate::signal::spectrum::Spectrum;

/// Noise takes a saturated band to zero and below, where there is no logarithm. No detector sees further than this.
const GREATEST_ABSORBANCE: f64 = 6.0;
/// Many files say "transmittance" of percentages. Most values of a fraction lie far below this.
const LEAST_PERCENTAGE: f64 = 2.0;

/// The axis that spectra are brought to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Axis {
    #[default]
    Wavenumbers,
    Nanometres,
    /// Nanometres for spectra that come in those, and wavenumbers for the others.
    Either,
}

/// Says what it converts, and returns what the values then are. `spectrum` has finite points in ascending order.
pub fn to_absorbance(spectrum: &mut Spectrum, units: Units, axis: Axis, task: &Task) -> Result<Option<YUnit>> {
    ensure!(units.y != Some(YUnit::Interferogram), "it is an interferogram, and no spectrum");
    match (units.x, axis) {
        (Some(XUnit::Nanometre), Axis::Wavenumbers) => {
            invert_axis(spectrum, 1e7)?;
            task.note("wavelengths in nm were converted to wavenumbers");
        }
        (Some(XUnit::Micrometre), Axis::Wavenumbers | Axis::Either) => {
            invert_axis(spectrum, 1e4)?;
            task.note("wavelengths in um were converted to wavenumbers");
        }
        (Some(XUnit::PerCentimetre), Axis::Nanometres) => {
            invert_axis(spectrum, 1e7)?;
            task.note("wavenumbers were converted to wavelengths in nm");
        }
        (Some(XUnit::Micrometre), Axis::Nanometres) => spectrum.mass.iter_mut().for_each(|place| *place *= 1e3),
        _ => {}
    }

    let values = &mut spectrum.intensity;
    let (name, is_percent) = match units.y {
        Some(YUnit::Transmittance) => ("transmittance", are_percentages(values)),
        Some(YUnit::PercentTransmittance) => ("transmittance", true),
        Some(YUnit::Reflectance) => ("reflectance", are_percentages(values)),
        Some(YUnit::PercentReflectance) => ("reflectance", true),
        Some(YUnit::LogReflectance) => return Ok(Some(YUnit::Absorbance)),
        other => return Ok(other),
    };
    if values.iter().any(|&value| value <= 0.0) {
        task.warn(format!("in some spectra: a {name} of 0 or less was given the absorbance {GREATEST_ABSORBANCE}"));
    }
    let whole = if is_percent { 100.0 } else { 1.0 };
    for value in values {
        *value = if *value > 0.0 { 0.0 - (*value / whole).log10() } else { GREATEST_ABSORBANCE };
    }
    task.note(format!("spectra in {}{name} were converted to absorbance", if is_percent { "% " } else { "" }));
    Ok(Some(YUnit::Absorbance))
}

fn are_percentages(values: &[f64]) -> bool {
    2 * values.iter().filter(|&&value| value > LEAST_PERCENTAGE).count() > values.len()
}

fn invert_axis(spectrum: &mut Spectrum, per_centimetre: f64) -> Result<()> {
    spectrum.mass.reverse();
    spectrum.intensity.reverse();
    spectrum.mass.iter_mut().for_each(|place| *place = per_centimetre / *place);
    ensure!(spectrum.mass.iter().all(|place| place.is_finite() && *place > 0.0), "its wavelengths must be above 0");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn every_unit_gives_the_same_absorbances() {
        let forms = [
            (XUnit::Nanometre, [2500.0, 5000.0], YUnit::PercentTransmittance, [100.0, 10.0]),
            (XUnit::Micrometre, [2.5, 5.0], YUnit::Reflectance, [1.0, 0.1]),
            (XUnit::PerCentimetre, [2000.0, 4000.0], YUnit::Transmittance, [10.0, 100.0]),
            (XUnit::PerCentimetre, [2000.0, 4000.0], YUnit::LogReflectance, [1.0, 0.0]),
        ];
        for (x, mass, y, intensity) in forms {
            let mut spectrum = Spectrum { mass: mass.to_vec(), intensity: intensity.to_vec() };
            let unit =
                to_absorbance(&mut spectrum, Units { x: Some(x), y: Some(y) }, Axis::Wavenumbers, &Task::default());
            assert_eq!(unit, Ok(Some(YUnit::Absorbance)));
            assert_close(&[spectrum.mass, spectrum.intensity].concat(), &[2000.0, 4000.0, 1.0, 0.0], 1e-12);
        }
    }
}
