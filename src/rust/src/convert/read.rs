//! R objects to Rust values.
//!
//! A struct is a named list, a sequence any vector, and `None` is `NULL`. An enum is its variant's name, or a list
//! with one element of that name. Whole doubles serve as integers.

use extendr_api::prelude::*;
use ferrospec_core::runtime::{Error, Result};
use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::Mismatch;

type Read<T> = std::result::Result<T, Mismatch>;

pub fn from_r<T: DeserializeOwned>(object: &Robj) -> Result<T> {
    Ok(T::deserialize(Source::Object(object.clone()))?)
}

/// The element of a list that has the given name.
pub fn field(list: &Robj, name: &str) -> Result<Robj> {
    let found = entries(list)?.into_iter().find(|(own, _)| own == name);
    found.map(|(_, value)| value).ok_or_else(|| Error::Invalid(format!("missing field `{name}`")))
}

/// An R object, or one element of an atomic vector.
enum Source {
    Object(Robj),
    Number(f64),
    Flag(bool),
    Text(String),
    Missing,
}

fn mismatch<T>(needed: &str) -> Read<T> {
    Err(Mismatch(format!("expected {needed}")))
}

/// R marks the encoding of a string but does not vouch for it.
fn text(string: &str) -> String {
    String::from_utf8_lossy(string.as_bytes()).into_owned()
}

fn entries(object: &Robj) -> Read<Vec<(String, Robj)>> {
    let Some(list) = object.as_list() else { return mismatch("a named list") };
    let names = object.names().into_iter().flatten().map(text);
    Ok(names.zip(list.values()).collect())
}

fn elements(object: &Robj) -> Read<Box<dyn Iterator<Item = Source> + '_>> {
    Ok(if let Some(values) = object.as_real_slice() {
        Box::new(values.iter().map(|&value| Source::Number(value)))
    } else if let Some(values) = object.as_logical_slice() {
        Box::new(values.iter().map(|value| if value.is_na() { Source::Missing } else { Source::Flag(value.is_true()) }))
    } else if let Some(values) = object.as_integer_slice() {
        Box::new(values.iter().map(|&value| if value.is_na() { Source::Missing } else { Source::Number(value.into()) }))
    } else if let Some(values) = object.as_str_iter() {
        Box::new(values.map(|value| if value.is_na() { Source::Missing } else { Source::Text(text(value)) }))
    } else if let Some(list) = object.as_list() {
        Box::new(list.values().map(Source::Object))
    } else if object.is_null() {
        Box::new(std::iter::empty())
    } else {
        return mismatch("a vector or a list");
    })
}

impl Source {
    /// The one element of an atomic vector.
    fn scalar(self) -> Read<Self> {
        match self {
            Self::Object(object) if object.is_vector_atomic() && object.len() == 1 => {
                Ok(elements(&object)?.next().unwrap_or(Self::Missing))
            }
            Self::Object(_) => mismatch("a single value"),
            element => Ok(element),
        }
    }

    fn object(self) -> Read<Robj> {
        if let Self::Object(object) = self { Ok(object) } else { mismatch("a vector or a list") }
    }
}

impl IntoDeserializer<'_, Mismatch> for Source {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

fn fields<'de>(entries: Vec<(String, Robj)>) -> MapDeserializer<'de, impl Iterator<Item = (String, Source)>, Mismatch> {
    MapDeserializer::new(entries.into_iter().map(|(name, value)| (name, Source::Object(value))))
}

impl<'de> Deserializer<'de> for Source {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match self.scalar()? {
            Self::Number(value) if value.fract() == 0.0 && value.abs() < 9e18 => visitor.visit_i64(value as i64),
            Self::Number(value) => visitor.visit_f64(value),
            Self::Flag(value) => visitor.visit_bool(value),
            Self::Text(value) => visitor.visit_string(value),
            Self::Missing | Self::Object(_) => mismatch("a value that is not missing"),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match self.scalar()? {
            Self::Number(value) => visitor.visit_f64(value),
            Self::Missing => visitor.visit_f64(f64::na()),
            _ => mismatch("a number"),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match self {
            Self::Object(ref object) if object.is_null() => visitor.visit_none(),
            Self::Missing => visitor.visit_none(),
            present => visitor.visit_some(present),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        SeqDeserializer::new(elements(&self.object()?)?).deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Read<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, name: &str, _: &[&str], visitor: V) -> Read<V::Value> {
        let object = self.object()?;
        if name != "Matrix" {
            return visitor.visit_map(fields(entries(&object)?));
        }
        let shape =
            super::matrix(&object).map(|x| (x.rows(), x.columns())).or_else(|_| mismatch("a matrix of doubles"))?;
        let parts = [("rows", shape.0.into()), ("columns", shape.1.into()), ("values", object)];
        visitor.visit_map(fields(parts.map(|(name, value)| (name.to_owned(), value)).to_vec()))
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Read<V::Value> {
        match self {
            Self::Object(list) if list.is_list() => {
                visitor.visit_enum(MapAccessDeserializer::new(fields(entries(&list)?)))
            }
            other => match other.scalar()? {
                Self::Text(variant) => visitor.visit_enum(variant.into_deserializer()),
                _ => mismatch("the name of a method"),
            },
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 char str string bytes byte_buf unit unit_struct tuple_struct identifier
    }
}
