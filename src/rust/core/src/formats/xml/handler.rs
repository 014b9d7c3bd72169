//! What the XML formats are given of a document, a part at a time.

use std::borrow::Cow;

use quick_xml::events::BytesStart;

use crate::formats::Sink;
use crate::formats::excerpt::excerpt;
use crate::runtime::{Result, Task, invalid};

/// What a format does with the parts of a document.
pub trait Handler {
    fn start(&mut self, tag: &Tag, sink: &mut dyn Sink) -> Result<()>;

    fn end(&mut self, name: &[u8], sink: &mut dyn Sink, task: &Task) -> Result<()>;

    /// Where the text that comes now belongs, if it is wanted.
    fn text(&mut self) -> Option<&mut Vec<u8>>;
}

pub struct Tag<'a>(pub &'a BytesStart<'a>);

impl Tag<'_> {
    pub fn name(&self) -> &[u8] {
        self.0.local_name().into_inner()
    }

    /// The value of an attribute, unless it is absent or blank.
    pub fn get(&self, key: &str) -> Result<Option<Cow<'_, str>>> {
        let found = self.0.try_get_attribute(key).map_err(|error| invalid!("an attribute is malformed ({error})"))?;
        let value = found.map(|attribute| attribute.value).filter(|value| !value.trim_ascii().is_empty());
        Ok(value.map(|value| match value {
            Cow::Borrowed(bytes) => String::from_utf8_lossy(bytes.trim_ascii()),
            Cow::Owned(bytes) => String::from_utf8_lossy(bytes.trim_ascii()).into_owned().into(),
        }))
    }

    pub fn require(&self, key: &str) -> Result<Cow<'_, str>> {
        self.get(key)?.ok_or_else(|| invalid!("<{}> lacks its {key}", String::from_utf8_lossy(self.name())))
    }
}

pub fn parse<T: std::str::FromStr>(text: &str, what: &str) -> Result<T> {
    text.parse().map_err(|_| invalid!("{} is not {what}", excerpt(text)))
}
