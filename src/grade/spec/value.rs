//! The values that a test passes to a program and expects of it.

use serde::Deserialize;
use toml::Value;

use crate::text::{closest, quoted};

const MAX_BUFFER: i64 = 1 << 24;

/// How a number is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Byte,
    Half,
    Word,
    Float,
    Double,
}

impl Element {
    pub fn size(self) -> usize {
        [1, 2, 4, 4, 8][self as usize]
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float | Self::Double)
    }

    /// Integers are shown and compared as signed.
    pub fn number(self, bits: u64) -> f64 {
        match self {
            Self::Byte => f64::from(bits as i8),
            Self::Half => f64::from(bits as i16),
            Self::Word => f64::from(bits as i32),
            Self::Float => f64::from(f32::from_bits(bits as u32)),
            Self::Double => f64::from_bits(bits),
        }
    }

    fn bits(self, value: &Value) -> Result<u64, String> {
        let width = 8 * self.size() as u32;
        match (self, value.as_integer(), value.as_float().or(value.as_integer().map(|integer| integer as f64))) {
            (Self::Float, _, Some(number)) => Ok((number as f32).to_bits().into()),
            (Self::Double, _, Some(number)) => Ok(number.to_bits()),
            (_, Some(integer), _) if (-(1 << (width - 1))..1 << width).contains(&integer) => {
                Ok(integer as u64 & ((1 << width) - 1))
            }
            (_, Some(integer), _) => Err(format!("{integer} does not fit in {width} bits")),
            _ => Err(format!(
                "expected {}, not a {}",
                if self.is_float() { "a number" } else { "an integer" },
                value.type_str()
            )),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Value")]
pub enum Datum {
    Number(Element, u64),
    /// Lies in memory; a register holds its address.
    Array(Element, Vec<u64>),
    /// The same, with a NUL after it.
    Text(String),
}

impl TryFrom<Value> for Datum {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        const KINDS: [&str; 8] = ["bytes", "halves", "words", "floats", "doubles", "float", "double", "buffer"];
        let array = |element: Element, value: &Value| {
            let items = value.as_array().ok_or("expected a list of numbers")?;
            Ok(Self::Array(element, items.iter().map(|item| element.bits(item)).collect::<Result<_, _>>()?))
        };
        let number = |element: Element, value| Ok(Self::Number(element, element.bits(value)?));
        match &value {
            Value::String(text) => Ok(Self::Text(text.clone())),
            Value::Float(_) => number(Element::Float, &value),
            Value::Boolean(truth) => Ok(Self::Number(Element::Word, (*truth).into())),
            Value::Array(items) => {
                array(if items.iter().any(Value::is_float) { Element::Float } else { Element::Word }, &value)
            }
            Value::Table(table) => {
                match table.iter().map(|(kind, inner)| (kind.as_str(), inner)).collect::<Vec<_>>()[..] {
                    [("bytes", inner)] => array(Element::Byte, inner),
                    [("halves", inner)] => array(Element::Half, inner),
                    [("words", inner)] => array(Element::Word, inner),
                    [("floats", inner)] => array(Element::Float, inner),
                    [("doubles", inner)] => array(Element::Double, inner),
                    [("float", inner)] => number(Element::Float, inner),
                    [("double", inner)] => number(Element::Double, inner),
                    [("buffer", &Value::Integer(size @ 0..=MAX_BUFFER))] => {
                        Ok(Self::Array(Element::Byte, vec![0; size as usize]))
                    }
                    [("buffer", _)] => Err(format!("a buffer has from 0 to {MAX_BUFFER} bytes")),
                    [(kind, _)] if let Some(near) = closest(kind, KINDS) => {
                        Err(format!("unknown key {}; did you mean `{near}`?", quoted(kind)))
                    }
                    _ => Err(format!("a value in braces has one key, of {}", KINDS.join(", "))),
                }
            }
            _ => number(Element::Word, &value),
        }
    }
}
