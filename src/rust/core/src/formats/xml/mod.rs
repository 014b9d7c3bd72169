//! Streams mzML, mzXML and mMass. Entities are never expanded and nothing is fetched, because no DTD is read.

pub mod binary;
mod handler;
mod mmass;
mod mzml;
mod mzxml;
mod numpress;

use std::io::{BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use quick_xml::Reader;
use quick_xml::events::Event;

use super::Sink;
use super::excerpt::{excerpt, on_line};
use super::foreign::Foreign;
use super::input::{BUFFER, Input, open};
use super::limits::{XML_ITEM, check_nesting};
use crate::runtime::{Error, Result, Task, ensure, invalid};
use handler::{Handler, Tag};

/// Passes UTF-8 and single-byte encodings as they are, since all that is read from them is ASCII.
fn open_decoded<'a>(input: Input<'a>, task: &'a Task) -> Result<impl Read + 'a> {
    Ok(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(open(input, task)?))
}

pub fn read_file(input: Input, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let mut position = 0;
    match read(open_decoded(input, task)?, &mut position, sink, task) {
        Err(error @ Error::Invalid(_)) => Err(on_line(line_at(position, input, task))(error)),
        outcome => outcome,
    }
}

/// Lines are counted only once there is an error to place.
fn line_at(position: u64, input: Input, task: &Task) -> usize {
    let mut line = 1;
    let mut buffer = vec![0; BUFFER];
    if let Ok(mut start) = open_decoded(input, task).map(|file| file.take(position)) {
        while let Ok(count @ 1..) = start.read(&mut buffer) {
            line += memchr::memchr_iter(b'\n', &buffer[..count]).count();
        }
    }
    line
}

/// Reads a document. `position` follows the bytes that have been read.
pub fn read(input: impl Read, position: &mut u64, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let mut reader = Reader::from_reader(BufReader::with_capacity(BUFFER, input.take(XML_ITEM)));
    reader.config_mut().expand_empty_elements = true;
    let mut handler: Option<Box<dyn Handler>> = None;
    let mut depth = 0;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        reader.get_mut().get_mut().set_limit(XML_ITEM);
        let event = reader.read_event_into(&mut buffer);
        *position = reader.buffer_position();
        let room = reader.get_ref().get_ref().limit();
        ensure!(room > 0, "one tag or text has over {XML_ITEM} bytes, which is the limit");
        let event = event.map_err(|error| match error {
            quick_xml::Error::Io(error) => Error::from(&*error),
            other => invalid!("the XML is damaged or truncated ({other})"),
        })?;

        if let Event::Start(start) = &event {
            depth += 1;
            check_nesting(depth)?;
            if depth == 1 {
                handler = Some(handler_of(Tag(start).name())?);
            }
        }
        match (event, &mut handler) {
            (Event::Eof, None) => return Err(invalid!("it holds no XML")),
            (Event::Eof, _) if depth > 0 => return Err(invalid!("the XML ends too early, so the file is truncated")),
            (Event::Eof, _) => return Ok(()),
            (Event::Start(start), Some(handler)) => handler.start(&Tag(&start), sink)?,
            (Event::End(end), Some(handler)) => {
                depth -= 1;
                handler.end(end.local_name().into_inner(), sink, task)?;
            }
            (Event::Text(text), Some(handler)) => append(handler.text(), &text)?,
            (Event::CData(text), Some(handler)) => append(handler.text(), &text)?,
            (Event::GeneralRef(entity), Some(handler)) => {
                let Some(target) = handler.text() else { continue };
                let Ok(Some(character)) = entity.resolve_char_ref() else {
                    return Err(invalid!("an array holds an entity, and those are not expanded"));
                };
                append(Some(target), character.encode_utf8(&mut [0; 4]).as_bytes())?;
            }
            _ => {}
        }
    }
}

fn handler_of(root: &[u8]) -> Result<Box<dyn Handler>> {
    let unknown = || invalid!("it is not mzML, mzXML or mMass, but {}", excerpt(&String::from_utf8_lossy(root)));
    match root {
        b"mzML" | b"indexedmzML" => Ok(Box::new(mzml::Mzml::default())),
        b"mzXML" | b"msRun" => Ok(Box::new(mzxml::Mzxml::default())),
        b"mSD" => Ok(Box::new(mmass::Mmass::default())),
        _ => Err(Foreign::of_root(root).map_or_else(unknown, Foreign::refusal)),
    }
}

fn append(target: Option<&mut Vec<u8>>, text: &[u8]) -> Result<()> {
    if let Some(target) = target {
        let length = target.len() + text.len();
        ensure!(length as u64 <= XML_ITEM, "one array has over {XML_ITEM} bytes, which is the limit");
        target.extend_from_slice(text);
    }
    Ok(())
}
