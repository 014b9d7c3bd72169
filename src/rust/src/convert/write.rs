//! Rust values to R objects: the reverse of `read`.
//!
//! A sequence of scalars becomes an atomic vector, with NA for `None`. An empty one becomes `numeric(0)`.

use extendr_api::prelude::*;
use ferrospec_core::runtime::Result;
use serde::Serialize;
use serde::ser::{Impossible, SerializeSeq, SerializeStruct, SerializeTuple, Serializer};

use super::Mismatch;
use super::allocate::copied;

type Written = std::result::Result<Value, Mismatch>;
type Step = std::result::Result<(), Mismatch>;
type Unsupported = Impossible<Value, Mismatch>;

pub fn to_r(value: &impl Serialize) -> Result<Robj> {
    Ok(value.serialize(Writer)?.into_object())
}

/// Scalars stay outside R until it is known whether they are part of a vector.
enum Value {
    Missing,
    Flag(bool),
    Integer(i32),
    Real(f64),
    Text(Box<str>),
    Object(Robj),
}

impl Value {
    fn into_object(self) -> Robj {
        match self {
            Self::Missing => ().into(),
            Self::Flag(value) => value.into(),
            Self::Integer(value) => value.into(),
            Self::Real(value) => value.into(),
            Self::Text(value) => (&*value).into(),
            Self::Object(object) => object,
        }
    }
}

/// A sequence, in the narrowest R type that holds what it has so far.
enum Sequence {
    Integers(Vec<i32>),
    Reals(Vec<f64>),
    Other(Vec<Value>),
}

impl Sequence {
    fn push(&mut self, value: Value) {
        match (&mut *self, value) {
            (Self::Integers(values), Value::Integer(value)) => values.push(value),
            (Self::Integers(values), Value::Missing) => values.push(i32::na()),
            (Self::Reals(values), Value::Real(value)) => values.push(value),
            (Self::Reals(values), Value::Integer(value)) => values.push(value.into()),
            (Self::Reals(values), Value::Missing) => values.push(f64::na()),
            (Self::Other(values), value) => values.push(value),
            (Self::Integers(values), Value::Real(value)) => {
                let widened = values.iter().map(|&earlier| if earlier.is_na() { f64::na() } else { earlier.into() });
                *self = Self::Reals(widened.chain([value]).collect());
            }
            // Rust's sequences have one type, so whatever came before was missing.
            (Self::Integers(values), value) => {
                *self = Self::Other(values.iter().map(|_| Value::Missing).chain([value]).collect())
            }
            (Self::Reals(_), value) => *self = Self::Other(vec![value]),
        }
    }

    fn into_object(self) -> Robj {
        match self {
            Self::Integers(values) if values.is_empty() => Robj::from(&[0.0; 0][..]),
            Self::Integers(values) => copied(&values),
            Self::Reals(values) => copied(&values),
            Self::Other(values) => match values.iter().find(|value| !matches!(value, Value::Missing)) {
                Some(Value::Flag(_)) => {
                    let flag = |value: &Value| if let Value::Flag(flag) = value { (*flag).into() } else { Rbool::na() };
                    Logicals::from_values(values.iter().map(flag)).into()
                }
                Some(Value::Text(_)) => {
                    let texts =
                        values.iter().map(|value| if let Value::Text(text) = value { &**text } else { <&str>::na() });
                    Strings::from_values(texts).into()
                }
                _ => List::from_values(values.into_iter().map(Value::into_object)).into(),
            },
        }
    }
}

impl SerializeSeq for Sequence {
    type Ok = Value;
    type Error = Mismatch;

    #[inline]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Step {
        value.serialize(Writer).map(|value| self.push(value))
    }

    fn end(self) -> Written {
        Ok(Value::Object(self.into_object()))
    }
}

/// A struct, or a tuple if it has no names.
#[derive(Default)]
struct Record {
    is_matrix: bool,
    names: Vec<&'static str>,
    values: Vec<Robj>,
}

impl Record {
    fn finish(mut self) -> Written {
        let object = if self.is_matrix {
            let mut values = self.values.swap_remove(2);
            let dimensions: Vec<Option<i32>> = self.values.iter().map(Robj::as_integer).collect();
            values.set_attrib(dim_symbol(), dimensions).map(drop).map(|()| values)
        } else if self.names.is_empty() {
            Ok(List::from_values(self.values).into())
        } else {
            List::from_names_and_values(self.names, self.values).map(Robj::from)
        };
        object.map(Value::Object).map_err(|error| Mismatch(error.to_string()))
    }
}

impl SerializeTuple for Record {
    type Ok = Value;
    type Error = Mismatch;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Step {
        value.serialize(Writer).map(|value| self.values.push(value.into_object()))
    }

    fn end(self) -> Written {
        self.finish()
    }
}

impl SerializeStruct for Record {
    type Ok = Value;
    type Error = Mismatch;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Step {
        self.names.push(name);
        SerializeTuple::serialize_element(self, value)
    }

    fn end(self) -> Written {
        self.finish()
    }
}

struct Writer;

fn unsupported<T>() -> std::result::Result<T, Mismatch> {
    Err(Mismatch("this kind of value has no form in R".to_owned()))
}

macro_rules! write_integers {
    ($($method:ident: $integer:ty),+) => {$(
        /// R's integers have 32 bits, and the least of them means NA.
        #[inline]
        fn $method(self, value: $integer) -> Written {
            let wide = i128::from(value);
            Ok(if wide.abs() <= i32::MAX.into() { Value::Integer(wide as i32) } else { Value::Real(wide as f64) })
        }
    )+};
}

impl Serializer for Writer {
    type Ok = Value;
    type Error = Mismatch;
    type SerializeSeq = Sequence;
    type SerializeTuple = Record;
    type SerializeStruct = Record;
    type SerializeTupleStruct = Unsupported;
    type SerializeTupleVariant = Unsupported;
    type SerializeMap = Unsupported;
    type SerializeStructVariant = Unsupported;

    write_integers!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64);
    write_integers!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64);

    fn serialize_bool(self, value: bool) -> Written {
        Ok(Value::Flag(value))
    }

    fn serialize_f32(self, value: f32) -> Written {
        self.serialize_f64(value.into())
    }

    /// What is undefined is NA to R's users.
    #[inline]
    fn serialize_f64(self, value: f64) -> Written {
        Ok(Value::Real(if value.is_nan() { f64::na() } else { value }))
    }

    fn serialize_char(self, value: char) -> Written {
        self.serialize_str(&value.to_string())
    }

    /// R's strings cannot hold a zero byte.
    fn serialize_str(self, value: &str) -> Written {
        Ok(Value::Text(value.replace('\0', "\u{fffd}").into()))
    }

    fn serialize_none(self) -> Written {
        Ok(Value::Missing)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Written {
        Ok(Value::Missing)
    }

    fn serialize_unit_struct(self, _: &str) -> Written {
        Ok(Value::Missing)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Written {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Written {
        let mut record = Record::default();
        record.serialize_field(variant, value)?;
        record.finish()
    }

    /// For a slice of doubles, the first loop compiles to a plain copy.
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Written {
        let mut values = items.into_iter().map(|item| item.serialize(Writer));
        let mut reals = Vec::with_capacity(values.size_hint().0);
        let other = loop {
            match values.next().transpose()? {
                Some(Value::Real(value)) => reals.push(value),
                other => break other,
            }
        };
        let mut sequence = if reals.is_empty() { Sequence::Integers(Vec::new()) } else { Sequence::Reals(reals) };
        other.map(Ok).into_iter().chain(values).try_for_each(|value| value.map(|value| sequence.push(value)))?;
        SerializeSeq::end(sequence)
    }

    fn serialize_seq(self, _: Option<usize>) -> std::result::Result<Sequence, Mismatch> {
        Ok(Sequence::Integers(Vec::new()))
    }

    fn serialize_tuple(self, _: usize) -> std::result::Result<Record, Mismatch> {
        Ok(Record::default())
    }

    fn serialize_struct(self, name: &str, _: usize) -> std::result::Result<Record, Mismatch> {
        Ok(Record { is_matrix: name == "Matrix", ..Record::default() })
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Written {
        Ok(Value::Object(copied(bytes)))
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> std::result::Result<Unsupported, Mismatch> {
        unsupported()
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, _: &str, _: usize) -> std::result::Result<Unsupported, Mismatch> {
        unsupported()
    }

    fn serialize_map(self, _: Option<usize>) -> std::result::Result<Unsupported, Mismatch> {
        unsupported()
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        _: &str,
        _: usize,
    ) -> std::result::Result<Unsupported, Mismatch> {
        unsupported()
    }
}
