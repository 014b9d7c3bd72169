//! PerkinElmer `.sp`: runs of blocks, of which one holds the spectrum as a run of its own. It also comes as text.

use super::bytes::{Bytes, even_axis, truncated};
use super::excerpt::{excerpt, numbered_lines, on_line};
use super::table::number::parse_plain;
use super::units::Units;
use super::{About, Scan, Sink};
use crate::runtime::{Result, Task, ensure, invalid};

pub const MAGIC: &[u8] = b"PEPE";
const SPECTRUM: &str = "2D constant interval DataSet file";
const FIRST_BLOCK: usize = 44;
const DATA_SET: usize = 120;

/// The id of a block, and the tag with which its body starts.
type Field = (usize, usize);
const ENDS: Field = (35698, 29981);
const POINTS: Field = (35701, 29995);
const X_UNIT: Field = (35703, 29987);
const Y_UNIT: Field = (35704, 29987);
const VALUES: Field = (35708, 29974);

/// The id and the body of each block. They are not descended into, since the history gives the same ids other meanings.
fn blocks(run: Bytes<'_>, mut at: usize) -> Result<Vec<(usize, Bytes<'_>)>> {
    let mut blocks = Vec::new();
    while at < run.len() {
        let body = run.part(at + 6, run.u32(at + 2)?)?;
        blocks.push((run.u16(at)?, body));
        at += 6 + body.len();
    }
    Ok(blocks)
}

pub fn read(file: Bytes, _: &str, sink: &mut dyn Sink) -> Result<()> {
    let description = file.part(MAGIC.len(), FIRST_BLOCK - MAGIC.len())?.text();
    ensure!(
        description.starts_with(SPECTRUM),
        "it is a PerkinElmer image (.fsm) or the like, which is not read; export its spectra as .sp or text"
    );
    let (_, data_set) = blocks(file, FIRST_BLOCK)?.into_iter().find(|&(id, _)| id == DATA_SET).ok_or_else(truncated)?;
    let fields = blocks(data_set, 0)?;
    let field = |(wanted, tag): Field| {
        let body = fields.iter().find(|&&(id, body)| id == wanted && body.u16(0) == Ok(tag)).map(|&(_, body)| body);
        body.ok_or_else(|| invalid!("its spectrum lacks the block {wanted}, so it is damaged"))
    };
    let text = |name| field(name).and_then(|body| body.part(4, body.u16(2)?)).map(Bytes::text).unwrap_or_default();

    let count = field(POINTS)?.u32(2)?;
    let values = field(VALUES)?;
    ensure!(values.u32(2)? == 8 * count, "its spectrum has {} values, but declares {count}", values.u32(2)? / 8);
    let intensity = values.array(6, count, f64::from_le_bytes)?;
    let mass = even_axis(field(ENDS)?.f64(2)?, field(ENDS)?.f64(10)?, count)?;
    let about = About { units: Units::named(&text(X_UNIT), &text(Y_UNIT)), ..About::default() };
    sink.scan(Scan { mass, intensity, about, ..Scan::default() })
}

pub fn is_text(text: &str) -> bool {
    ["PE IR", "PE UV", "PE FL"].iter().any(|start| text.starts_with(start))
        || (text.starts_with("PE ") && text.contains("\n#DATA"))
}

pub fn read_text(text: &str, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let after = |mark: &'static str| numbered_lines(text).skip_while(move |(_, line)| line.trim() != mark).skip(1);
    let graph: Vec<&str> = after("#GR").take(7).map(|(_, line)| line.trim()).collect();
    let setting = |index: usize| graph.get(index).copied().unwrap_or_default();
    let mut scan = Scan::default();
    scan.about.units = Units::named(setting(0), setting(1));
    for (number, line) in after("#DATA").filter(|(_, line)| !line.trim().is_empty()) {
        task.check()?;
        let [x, y] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            let line = excerpt(line);
            return Err(invalid!("line {number}: {line} is not a place and a value, so it may be truncated"));
        };
        scan.mass.push(parse_plain(x).map_err(on_line(number))?);
        scan.intensity.push(parse_plain(y).map_err(on_line(number))?);
    }
    ensure!(!scan.mass.is_empty(), "it has no points after #DATA, so it is truncated");
    if setting(6).parse().is_ok_and(|declared: usize| declared > scan.mass.len()) {
        sink.warn("it has fewer points than it seems to declare, so it may be truncated");
    }
    sink.scan(scan)
}
