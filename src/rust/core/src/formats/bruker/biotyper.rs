//! The names of the samples in a Biotyper run, `project/<AnalyteUid>/0_A1/1/1SLin/fid`.
//!
//! They stand in `project/runInfo.json`. The `info` in a sample's folder has the same keys, but its ID can be a mere
//! number, so that is the fallback.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::place::Place;
use crate::formats::encoding::decode;
use crate::formats::input::{Input, read_bytes};
use crate::formats::paths::{absolute, file_name, locate};
use crate::runtime::{Result, Task, invalid};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Analyte {
    pub id: Option<String>,
    pub uid: Option<String>,
    pub spot: Option<String>,
}

impl Analyte {
    fn new(object: &Value) -> Self {
        let text = |key: &str| match &object[key] {
            Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        };
        // The chip follows the spot, as in "A1:0".
        let spot = text("Spot").and_then(|spot| spot.split(':').next().map(str::to_owned));
        Self { id: text("AnalyteId"), uid: text("AnalyteUid"), spot }
    }
}

/// The analytes of each run that has been looked at, by their UIDs in lower case.
#[derive(Debug, Default)]
pub struct Analytes(HashMap<String, HashMap<String, Analyte>>);

impl Analytes {
    /// `companions` has the files that the search found, under names in lower case. Others are sought on the disk,
    /// since a search may start below the run's folder.
    pub fn of_fid(&mut self, fid: &str, companions: &HashMap<String, PathBuf>, task: &Task) -> Option<Analyte> {
        let depth = Place::depth_of_sample(&absolute(fid));
        let read = |height: usize, name: &str| {
            let path = format!("{}/{name}", above(fid, height));
            let found = companions.get(&format!("{}/{}", above(fid, height), name.to_ascii_lowercase())).cloned();
            let location = found.or_else(|| Some(locate(&path)).filter(|location| location.is_file()))?;
            let warn = |error| task.warn_of_file(&path, format!("its names of samples were not used, because {error}"));
            read_json(&location, task).map_err(warn).ok()
        };
        let run = self.0.entry(above(fid, depth + 1)).or_insert_with(|| by_uid(read(depth + 1, "runInfo.json")));
        let in_run = |uid: &str| run.get(&uid.to_lowercase()).cloned();
        in_run(file_name(&above(&absolute(fid), depth))).or_else(|| {
            let own = Analyte::new(&read(depth, "info")?);
            own.uid.as_deref().and_then(in_run).or(Some(own))
        })
    }
}

/// The folder so many steps above a file.
fn above(path: &str, height: usize) -> String {
    let ancestor = |path: &str| Some(Path::new(path).ancestors().nth(height)?.to_str()?.to_owned());
    let is_named = |folder: &String| !folder.is_empty() && !path[folder.len()..].contains("./");
    ancestor(path).filter(is_named).or_else(|| ancestor(&absolute(path))).unwrap_or_default()
}

fn read_json(location: &Path, task: &Task) -> Result<Value> {
    let bytes = task.part(0.0, |task| read_bytes(Input::Disk(location), task))?;
    let text = decode(&bytes)?.text;
    let value: Value = serde_json::from_str(&text).map_err(|error| invalid!("it is damaged ({error})"))?;
    let is_known = value["Analytes"].is_array() || !value["AnalyteId"].is_null() || !value["AnalyteUid"].is_null();
    if is_known { Ok(value) } else { Err(invalid!("it lists no analytes")) }
}

fn by_uid(run: Option<Value>) -> HashMap<String, Analyte> {
    let analytes = run.iter().filter_map(|run| run["Analytes"].as_array()).flatten().map(Analyte::new);
    analytes.filter(|one| one.id.is_some()).filter_map(|one| Some((one.uid.as_ref()?.to_lowercase(), one))).collect()
}
