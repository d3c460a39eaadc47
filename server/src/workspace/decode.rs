//! Bytes to text, whatever they were saved as.

use std::fs;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The largest published schema has under 2 MiB.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// Reads a file as text. An error is worded to follow the file's path.
pub fn read(path: &Path) -> Result<String, String> {
    read_bytes(path).map(|bytes| Decoded::new(bytes).text)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let file = fs::File::open(path).map_err(|error| format!("cannot be read: {error}"))?;
    let length = file.metadata().map_or(0, |it| it.len());
    if length > MAX_FILE_BYTES {
        return Err(too_large_message());
    }
    read_into(Vec::with_capacity(length as usize + 1), file)
}

/// Reads a stream to its end, unless it is larger than a file may be.
pub fn read_limited(source: impl Read) -> Result<Vec<u8>, String> {
    read_into(Vec::new(), source)
}

fn read_into(mut bytes: Vec<u8>, source: impl Read) -> Result<Vec<u8>, String> {
    let length = source
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| format!("cannot be read: {error}"))?;
    if length as u64 > MAX_FILE_BYTES { Err(too_large_message()) } else { Ok(bytes) }
}

/// Returns the message for a file over the limit.
pub fn too_large_message() -> String {
    format!("is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)
}

/// A text, with the encoding that it was read in.
pub struct Decoded {
    pub text: String,
    encoding: &'static Encoding,
    /// The length of its byte-order mark.
    mark_length: usize,
}

impl Decoded {
    /// Says how the bytes were encoded, unless that is UTF-8 without a byte order mark.
    pub fn unless_plain_utf8(&self) -> Option<String> {
        match (self.encoding == UTF_8, self.mark_length) {
            (true, 0) => None,
            (true, _) => Some("saved with such a mark".to_owned()),
            (false, _) => Some(format!("read as {}", self.encoding.name())),
        }
    }

    pub fn new(bytes: Vec<u8>) -> Decoded {
        let (encoding, mark_length) =
            Encoding::for_bom(&bytes).unwrap_or_else(|| (guess_encoding(&bytes), 0));

        let text = if encoding == UTF_8 && mark_length == 0 {
            // The usual case needs no copy.
            String::from_utf8(bytes).unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into_owned())
        } else {
            let (text, _) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
            text.into_owned()
        };
        Decoded { text, encoding, mark_length }
    }

    /// Returns the reason why an editor may read the `original` bytes as another text, if there is one.
    pub fn ambiguity(&self, original: &[u8]) -> Option<String> {
        let name = self.encoding.name();
        if self.encoding != UTF_8 && self.mark_length == 0 {
            Some(format!("is not in UTF-8 (it seems to be {name})"))
        } else if self.encode(original, &self.text).is_err() {
            Some(format!("has bytes that are not {name}"))
        } else if self.text.contains('\0') {
            Some("has a NUL".to_owned())
        } else if self.text.starts_with('\u{feff}') {
            Some("has two byte-order marks".to_owned())
        } else {
            None
        }
    }

    /// Encodes `text` as the `original` bytes were encoded. Fails if anything of either would be lost.
    pub fn encode(&self, original: &[u8], text: &str) -> Result<Vec<u8>, String> {
        let name = self.encoding.name();
        let mark = &original[..self.mark_length];
        if self.to_bytes(mark, &self.text) != original {
            return Err(format!("has bytes that are not {name}, which would be lost"));
        }

        // The encoder would write `&#233;` for a character that the code page lacks.
        let (_, _, lacks_characters) = self.encoding.encode(text);
        if lacks_characters {
            return Err(format!("is in {name}, which cannot hold the new text; save it as UTF-8"));
        }
        Ok(self.to_bytes(mark, text))
    }

    fn to_bytes(&self, mark: &[u8], text: &str) -> Vec<u8> {
        let mut bytes = mark.to_vec();
        // `encoding_rs` reads UTF-16, but does not write it.
        if self.encoding == UTF_16LE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.encoding == UTF_16BE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            let (encoded, _, _) = self.encoding.encode(text);
            bytes.extend_from_slice(&encoded);
        }
        bytes
    }
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Without a byte-order mark, UTF-16 shows by the ASCII that every one of our formats starts with.
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() || is_damaged_utf8(bytes) => UTF_8,
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            detector.guess(None, Utf8Detection::Deny)
        }
    }
}

/// Tells whether there are at least as many valid UTF-8 sequences beyond ASCII as invalid ones. In a code page, few
/// letters happen to make a valid one.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|it| !it.is_ascii()).count();
        if !chunk.invalid().is_empty() {
            invalid += 1;
        }
    }
    valid >= invalid
}

/// Returns a hint for the message of a parser that fails at `offset`, if the cause may be a character that the user
/// cannot see. Otherwise it returns an empty text.
pub fn invisible_character_hint(text: &str, offset: usize) -> &'static str {
    let (before, after) = text.split_at_checked(offset).unwrap_or_default();
    let mut near = before.rsplit('\n').take(2).chain(after.lines().next());
    if near.any(|line| line.contains('\u{a0}')) {
        "; this line or the one before has a no-break space"
    } else {
        ""
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{WINDOWS_1251, WINDOWS_1252};

    use super::*;

    fn decode(bytes: Vec<u8>) -> String {
        let decoded = Decoded::new(bytes.clone());
        assert_eq!(decoded.encode(&bytes, &decoded.text).unwrap(), bytes);
        decoded.text
    }

    #[test]
    fn unicode_with_and_without_a_mark() {
        let text = "SCHEMA s; (* слой 😀 *)";
        for marked in [text.to_owned(), format!("\u{feff}{text}")] {
            assert_eq!(decode(marked.clone().into_bytes()), text);
            assert_eq!(decode(marked.encode_utf16().flat_map(u16::to_le_bytes).collect()), text);
            assert_eq!(decode(marked.encode_utf16().flat_map(u16::to_be_bytes).collect()), text);
        }
    }

    #[test]
    fn a_stray_byte_leaves_utf8_what_it_is() {
        assert_eq!(Decoded::new(b"(* caf\xc3\xa9 \x92 *)".into()).text, "(* café \u{fffd} *)");
    }

    #[test]
    fn windows_code_pages() {
        let texts =
            [(WINDOWS_1251, "(* Определения атрибутов объекта *)"), (WINDOWS_1252, "(* l’entité définie *)")];
        for (encoding, text) in texts {
            assert_eq!(decode(encoding.encode(text).0.into_owned()), text);
        }
    }
}
