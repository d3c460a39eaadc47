//! Bytes to text, whatever they were saved as.

use std::fs;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The largest published schema has under 2 MiB.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

pub fn read(path: &Path) -> Result<String, String> {
    read_bytes(path).map(|bytes| Decoded::new(bytes).text)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let file = fs::File::open(path).map_err(|error| format!("cannot be read: {error}"))?;
    match file.metadata().map_or(0, |it| it.len()) {
        length if length > MAX_FILE_BYTES => Err(too_large()),
        length => read_into(Vec::with_capacity(length as usize + 1), file),
    }
}

pub fn read_limited(source: impl Read) -> Result<Vec<u8>, String> {
    read_into(Vec::new(), source)
}

fn read_into(mut bytes: Vec<u8>, source: impl Read) -> Result<Vec<u8>, String> {
    let length = source
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| format!("cannot be read: {error}"))?;
    if length as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub fn too_large() -> String {
    format!("is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)
}

pub struct Decoded {
    pub text: String,
    encoding: &'static Encoding,
    /// The length of its byte-order mark.
    mark: usize,
}

impl Decoded {
    /// Says how the bytes were encoded, unless that is UTF-8 without a byte order mark.
    pub fn unless_plain_utf8(&self) -> Option<String> {
        match (self.encoding == UTF_8, self.mark) {
            (true, 0) => None,
            (true, _) => Some("saved with such a mark".to_owned()),
            (false, _) => Some(format!("read as {}", self.encoding.name())),
        }
    }

    pub fn new(bytes: Vec<u8>) -> Decoded {
        let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (guess(&bytes), 0));
        let text = match encoding == UTF_8 && mark == 0 {
            true => String::from_utf8(bytes)
                .unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into_owned()),
            false => encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
        };
        Decoded { text, encoding, mark }
    }

    /// What an editor that opens the `original` bytes may make something else of, unless it is told.
    pub fn ambiguity(&self, original: &[u8]) -> Option<String> {
        let name = self.encoding.name();
        if self.encoding != UTF_8 && self.mark == 0 {
            Some(format!("is not in UTF-8 (it seems to be {name})"))
        } else if self.encode(original, &self.text).is_err() {
            Some(format!("has bytes that are not {name}"))
        } else if self.text.contains('\0') {
            Some("has a NUL".to_owned())
        } else {
            self.text.starts_with('\u{feff}').then(|| "has two byte-order marks".to_owned())
        }
    }

    /// `text` as the `original` bytes were encoded, if those come back exactly.
    pub fn encode(&self, original: &[u8], text: &str) -> Result<Vec<u8>, String> {
        let encode = |text: &str| {
            let body: Vec<u8> = match self.encoding {
                it if it == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                it if it == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                it => it.encode(text).0.into_owned(),
            };
            [&original[..self.mark], &body].concat()
        };
        let name = self.encoding.name();
        if encode(&self.text) != original {
            return Err(format!("has bytes that are not {name}, which would be lost"));
        }

        // The encoder would write `&#233;` for a character that the code page lacks.
        let (_, _, lacks_characters) = self.encoding.encode(text);
        if lacks_characters {
            return Err(format!("is in {name}, which cannot hold the new text; save it as UTF-8"));
        }
        Ok(encode(text))
    }
}

fn guess(bytes: &[u8]) -> &'static Encoding {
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

/// In a code page, few letters happen to make a sequence of UTF-8.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let sound = bytes.utf8_chunks().map(|it| it.valid().chars().filter(|c| !c.is_ascii()).count());
    sound.sum::<usize>() >= bytes.utf8_chunks().filter(|it| !it.invalid().is_empty()).count()
}

/// For the message of a parser that fails at `offset`, over a character that the user cannot see.
pub fn invisible_cause(text: &str, offset: usize) -> &'static str {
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
