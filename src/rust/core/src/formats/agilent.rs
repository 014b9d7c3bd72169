//! Agilent `.asp`: a number on each line. The count, both ends of the axis and three settings precede the values.

use super::bytes::even_axis;
use super::excerpt::{numbered_lines, on_line};
use super::table::number::parse_plain;
use super::units::{Units, XUnit};
use super::{About, Scan, Sink};
use crate::runtime::{Result, Task, ensure};

const HEADER: usize = 6;

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    numbered_lines(text).map(|(number, line)| (number, line.trim())).filter(|(_, line)| !line.is_empty())
}

pub fn is_asp(text: &str) -> bool {
    let count = lines(text).next().and_then(|(_, line)| line.parse::<u32>().ok());
    count.is_some_and(|count| {
        lines(text).count() == HEADER + count as usize && lines(text).all(|(_, line)| line.parse::<f64>().is_ok())
    })
}

pub fn read(text: &str, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let parse = |(number, line)| task.check().and(parse_plain(line)).map_err(on_line(number));
    let mut numbers = lines(text).map(parse).collect::<Result<Vec<f64>>>()?;
    ensure!(numbers.len() > HEADER, "it ends within its header, so it is truncated");
    let intensity = numbers.split_off(HEADER);
    ensure!(
        intensity.len() as f64 == numbers[0],
        "it has {} values, but declares {}, so it is truncated or damaged",
        intensity.len(),
        numbers[0]
    );
    let mass = even_axis(numbers[1], numbers[2], intensity.len())?;
    let about = About { units: Units { x: Some(XUnit::PerCentimetre), y: None }, ..About::default() };
    sink.scan(Scan { mass, intensity, about, ..Scan::default() })
}
