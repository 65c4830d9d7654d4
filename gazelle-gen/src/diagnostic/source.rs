//! The text of a file, however it was saved.

use std::{io, io::Read, sync::Arc};

use gazelle_runtime::Location;

use super::{Diagnostic, Diagnostics, Span};
use crate::limits;

/// A named text, with no byte-order mark and with every line ending turned into LF.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
}

impl Source {
    /// A source that messages call `name`.
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        Self { name: name.into(), text: text.replace("\r\n", "\n").replace('\r', "\n").into() }
    }

    /// Decodes UTF-8, or UTF-16 with a byte-order mark.
    ///
    /// # Errors
    ///
    /// For any other encoding, and for more than 16 MiB.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Diagnostics> {
        if bytes.len() > limits::FILE_BYTES {
            return Err(Self::new(name, "").too_large());
        }
        Ok(Self::new(name, &Self::decode_input(name, bytes)?))
    }

    /// Decodes a text to be parsed, of any size and with its line endings as they are.
    ///
    /// # Errors
    ///
    /// For any encoding but UTF-8, and UTF-16 with a byte-order mark.
    pub fn decode_input(name: &str, bytes: &[u8]) -> Result<String, Diagnostics> {
        Self::decode_text(bytes).map_err(|(valid, cause)| {
            let source = Self::new(name, &format!("{valid}{}", char::REPLACEMENT_CHARACTER));
            let place =
                source.text.len() - char::REPLACEMENT_CHARACTER.len_utf8()..source.text.len();
            let error =
                Diagnostic::error(cause).at(Span::new(place)).help("save the file as UTF-8");
            Diagnostics::new(&source, vec![error])
        })
    }

    /// Reads bytes for [`decode`](Self::decode), stopping just past the size limit.
    ///
    /// # Errors
    ///
    /// If reading fails.
    pub fn read_bytes(from: impl Read) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        from.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The name in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and column at which `span` starts.
    pub(crate) fn location(&self, span: Span) -> Location {
        Location::of(&self.text, span.range().start)
    }

    pub(crate) fn too_large(&self) -> Diagnostics {
        let message =
            format!("{} is larger than the limit of {} MiB", self.name, limits::FILE_BYTES >> 20);
        Diagnostics::new(self, vec![Diagnostic::error(message)])
    }

    /// The text, or the part before the trouble and its cause.
    fn decode_text(bytes: &[u8]) -> Result<String, (String, &'static str)> {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                Err((String::new(), "the file is UTF-32, which is not supported"))
            }
            [0xff, 0xfe, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
            [0, 1..=255, ..] | [1..=255, 0, ..] => {
                Err((String::new(), "the file looks like UTF-16 without a byte-order mark"))
            }
            _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
                let valid = String::from_utf8_lossy(&bytes[..error.utf8_error().valid_up_to()]);
                (
                    valid.into_owned(),
                    "the file is not valid UTF-8; it may be in a legacy encoding such as Latin-1",
                )
            }),
        }
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, (String, &'static str)> {
    let (pairs, odd) = bytes.as_chunks();
    let text: String =
        char::decode_utf16(pairs.iter().copied().map(unit)).map_while(Result::ok).collect();
    if odd.is_empty() && text.encode_utf16().count() == pairs.len() {
        Ok(text)
    } else {
        Err((text, "the file is not valid UTF-16"))
    }
}
