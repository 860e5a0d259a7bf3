//! A mistake in a TOML file, reported with its line.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use polyc_harness::text::{excerpt, without_bom};
use serde::de::DeserializeOwned;
use toml::Spanned;

pub(super) struct Mistake {
    span: Range<usize>,
    message: String,
}

impl Mistake {
    pub(super) fn at<T>(value: &Spanned<T>, message: impl Display) -> Mistake {
        Mistake { span: value.span(), message: format!("{message:#}") }
    }

    pub(super) fn at_start(message: &str) -> Mistake {
        Mistake { span: 0..0, message: message.to_owned() }
    }
}

/// Parses a file, and passes it to `validate`.
pub(super) fn read<Raw: DeserializeOwned, Valid>(
    name: &Path,
    bytes: &[u8],
    validate: impl FnOnce(Raw) -> Result<Valid, Mistake>,
) -> anyhow::Result<Valid> {
    let text = String::from_utf8_lossy(&without_bom(bytes)).into_owned();
    let parsed = toml::from_str(&text);
    let parsed = parsed
        .map_err(|error| Mistake { span: error.span().unwrap_or(0..0), message: error.message().to_owned() });
    parsed.and_then(validate).map_err(|Mistake { span, message }| {
        let number = text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1;
        let line = excerpt(text.lines().nth(number - 1).unwrap_or_default().as_bytes(), 300);
        anyhow::anyhow!("{}:{number}: {}\n{number:>5} | {line}", name.display(), message.trim_end())
    })
}
