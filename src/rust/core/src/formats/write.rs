//! Writes spectra as mzML or CSV, with every bit of every number.

use std::io::{BufWriter, Write};
use std::path::Path;

use base64::Engine;
use flate2::{Compression, write::ZlibEncoder};
use quick_xml::escape::escape;
use rayon::prelude::*;
use serde::Deserialize;
use tempfile::{NamedTempFile, TempPath};

use super::Polarity;
use super::paths::locate;
use super::text::{PROFILE_MARK, are_peaks};
use super::xml::binary::BASE64;
use crate::runtime::{Error, Result, Task, ensure, invalid};
use crate::signal::spectrum::SpectrumView;

/// The spectra that are encoded in parallel before they are written.
const BATCH: usize = 64;

/// What is written of a spectrum besides its points.
#[derive(Debug, Clone, Deserialize)]
pub struct Description {
    pub name: String,
    /// Present for a peak list.
    pub snr: Option<Vec<f64>>,
    pub ms_level: Option<u32>,
    pub retention_time: Option<f64>,
    pub polarity: Option<Polarity>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum Output {
    #[serde(rename = "mzML")]
    Mzml,
    #[serde(rename = "csv")]
    Csv,
}

/// Writes all spectra to one path, or each to its own. No file appears before all of them are complete.
pub fn write_spectra(
    spectra: &[SpectrumView],
    about: &[Description],
    paths: &[String],
    format: Output,
    task: &Task,
) -> Result<()> {
    let check = |index: usize, _: &Task| {
        let checked = spectra[index].checked(&mut Vec::new()).map(drop);
        checked.map_err(|error| error.within(format_args!("spectrum {}", index + 1)))
    };
    task.part(0.0, |task| task.map(0..spectra.len(), check))?;

    let in_file = |path: &str, error: Error| error.within(format_args!("cannot write \"{path}\""));
    let each = spectra.len() / paths.len();
    let contents = spectra.par_chunks(each).zip(about.par_chunks(each));
    let written = task.map(paths.par_iter().zip(contents), |(path, (spectra, about)), task| {
        write_beside(&locate(path), spectra, about, format, task).map_err(|error| in_file(path, error))
    })?;
    for (file, path) in written.into_iter().zip(paths) {
        // Windows replaces no file that is open.
        let refusal = |error| invalid!("{error}; if another program has it open, close it there");
        file.persist(locate(path)).map_err(|failure| in_file(path, refusal(failure.error)))?;
    }
    Ok(())
}

fn write_beside(
    path: &Path,
    spectra: &[SpectrumView],
    about: &[Description],
    format: Output,
    task: &Task,
) -> Result<TempPath> {
    let mut file = BufWriter::new(temporary_beside(path)?);
    match format {
        Output::Mzml => write_mzml(spectra, about, &mut file, task)?,
        Output::Csv => write_csv(spectra[0], &about[0], &mut file, task)?,
    }
    Ok(file.into_inner().map_err(|error| error.into_error())?.into_temp_path())
}

/// A hidden file in the same folder, which can be renamed into place. It gets the permissions of any new file.
fn temporary_beside(path: &Path) -> Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    Ok(tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?)
}

/// A peak list gets a column of signal-to-noise ratios, by which it is known when it is read.
fn write_csv(spectrum: SpectrumView, about: &Description, file: &mut impl Write, task: &Task) -> Result<()> {
    ensure!(!spectrum.mass.is_empty(), "the spectrum is empty, which only mzML can hold");
    let ending = match about.snr {
        Some(_) => ",S/N",
        None if are_peaks(spectrum.mass) => PROFILE_MARK,
        None => "",
    };
    writeln!(file, "mass,intensity{ending}")?;
    for (i, (mass, intensity)) in spectrum.mass.iter().zip(spectrum.intensity.reals(&mut Vec::new())).enumerate() {
        task.check()?;
        match about.snr.as_ref().map(|snr| snr.get(i).filter(|ratio| !ratio.is_nan())) {
            Some(Some(ratio)) => writeln!(file, "{mass:?},{intensity:?},{ratio:?}")?,
            Some(None) => writeln!(file, "{mass:?},{intensity:?},NA")?,
            None => writeln!(file, "{mass:?},{intensity:?}")?,
        }
    }
    Ok(())
}

fn term(accession: u32, name: &str, value: &str, unit: &str) -> String {
    format!(r#"<cvParam cvRef="MS" accession="MS:{accession}" name="{name}" value="{value}"{unit}/>"#)
}

/// A term without a value.
fn flag(accession: u32, name: &str) -> String {
    term(accession, name, "", "")
}

fn write_mzml(spectra: &[SpectrumView], about: &[Description], file: &mut impl Write, task: &Task) -> Result<()> {
    write!(
        file,
        r#"<?xml version="1.0" encoding="UTF-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0" id="ferrospec">
<cvList count="2">
<cv id="MS" fullName="Proteomics Standards Initiative Mass Spectrometry Ontology" URI="http://purl.obolibrary.org/obo/ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="http://purl.obolibrary.org/obo/uo.obo"/>
</cvList>
<fileDescription><fileContent>{content}</fileContent></fileDescription>
<softwareList count="1"><software id="ferrospec" version="{version}">{software}</software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="unknown">{instrument}</instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="export">
<processingMethod order="1" softwareRef="ferrospec">{conversion}</processingMethod>
</dataProcessing></dataProcessingList>
<run id="run" defaultInstrumentConfigurationRef="unknown">
<spectrumList count="{count}" defaultDataProcessingRef="export">
"#,
        content = flag(1_000_294, "mass spectrum"),
        version = env!("CARGO_PKG_VERSION"),
        software = term(1_000_799, "custom unreleased software tool", "ferrospec", ""),
        instrument = flag(1_000_031, "instrument model"),
        conversion = flag(1_000_544, "Conversion to mzML"),
        count = spectra.len(),
    )?;
    for first in (0..spectra.len()).step_by(BATCH) {
        let batch = first..spectra.len().min(first + BATCH);
        let share = batch.len() as f64 / spectra.len() as f64;
        let elements = task.part(share, |task| task.map(batch, |i, _| spectrum_element(i, spectra[i], &about[i])))?;
        elements.iter().try_for_each(|element| file.write_all(element.as_bytes()))?;
    }
    Ok(writeln!(file, "</spectrumList>\n</run>\n</mzML>")?)
}

fn spectrum_element(index: usize, spectrum: SpectrumView, about: &Description) -> Result<String> {
    let seconds = r#" unitCvRef="UO" unitAccession="UO:0000010" unitName="second""#;
    let shape = match about.snr {
        Some(_) => flag(1_000_127, "centroid spectrum"),
        None => flag(1_000_128, "profile spectrum"),
    };
    let mass_unit = r#" unitCvRef="MS" unitAccession="MS:1000040" unitName="m/z""#;
    let scan = |time: f64| {
        let combination = flag(1_000_795, "no combination");
        let start = term(1_000_016, "scan start time", &time.to_string(), seconds);
        format!(r#"<scanList count="1">{combination}<scan>{start}</scan></scanList>"#)
    };
    let polarity = |polarity| match polarity {
        Polarity::Positive => flag(1_000_130, "positive scan"),
        Polarity::Negative => flag(1_000_129, "negative scan"),
    };
    let lines = [
        format!(r#"<spectrum index="{index}" id="scan={}" defaultArrayLength="{}">"#, index + 1, spectrum.mass.len()),
        flag(1_000_294, "mass spectrum"),
        term(1_000_796, "spectrum title", &escape(about.name.replace(char::is_control, " ")), ""),
        about.ms_level.map(|level| term(1_000_511, "ms level", &level.to_string(), "")).unwrap_or_default(),
        shape,
        about.polarity.map(polarity).unwrap_or_default(),
        about.retention_time.map(scan).unwrap_or_default(),
        r#"<binaryDataArrayList count="2">"#.to_owned(),
        array_element(spectrum.mass, &term(1_000_514, "m/z array", "", mass_unit))?,
        array_element(spectrum.intensity.reals(&mut Vec::new()), &flag(1_000_515, "intensity array"))?,
        "</binaryDataArrayList></spectrum>\n".to_owned(),
    ];
    Ok(lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n"))
}

fn array_element(values: &[f64], kind: &str) -> Result<String> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(&values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>())?;
    // ProteoWizard hangs on an empty array that is compressed.
    let (text, compression) = match values {
        [] => (String::new(), flag(1_000_576, "no compression")),
        _ => (BASE64.encode(encoder.finish()?), flag(1_000_574, "zlib compression")),
    };
    let coding = flag(1_000_523, "64-bit float") + &compression;
    let length = text.len();
    Ok(format!(r#"<binaryDataArray encodedLength="{length}">{coding}{kind}<binary>{text}</binary></binaryDataArray>"#))
}

/// The contents of a file in base64, as a page embeds an image.
pub fn file_as_base64(path: &str) -> Result<String> {
    Ok(BASE64.encode(std::fs::read(locate(path))?))
}
