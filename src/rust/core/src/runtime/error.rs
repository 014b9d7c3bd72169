//! The reasons for which a computation stops. Their messages are shown to users as they stand.

use std::fmt::Display;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// The input cannot be used. The text says what was found and what is needed.
    #[error("{0}")]
    Invalid(String),
    #[error("{what} would take {}, and the limit is {}", bytes_in_words(*.bytes), bytes_in_words(*.limit))]
    TooLarge { what: String, bytes: f64, limit: f64 },
    #[error("the model is damaged: {0}")]
    DamagedModel(String),
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// Says which part of the input is at fault.
    #[must_use]
    pub fn within(self, place: impl Display) -> Self {
        match self {
            Self::Invalid(problem) => Self::Invalid(format!("{place}: {problem}")),
            Self::TooLarge { what, bytes, limit } => Self::TooLarge { what: format!("{place}: {what}"), bytes, limit },
            other => other,
        }
    }
}

fn bytes_in_words(bytes: f64) -> String {
    const UNITS: [&str; 6] = ["bytes", "kB", "MB", "GB", "TB", "PB"];
    let power = ((bytes.max(1.0).log10() / 3.0) as usize).min(UNITS.len() - 1);
    format!("{:.1} {}", bytes / 1000_f64.powi(power as i32), UNITS[power])
}

/// An [`Error::Invalid`] with a formatted message.
macro_rules! invalid {
    ($($message:tt)+) => { $crate::runtime::Error::Invalid(format!($($message)+)) };
}

/// Returns an [`Error::Invalid`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::runtime::invalid!($($message)+));
        }
    };
}

pub(crate) use {ensure, invalid};
