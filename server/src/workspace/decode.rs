//! Bytes to text, whatever they were saved as.

use std::fs;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The largest published schema has under 2 MiB.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

pub fn read(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    let read = fs::File::open(path).and_then(|file| {
        bytes.reserve(file.metadata()?.len().min(MAX_FILE_BYTES) as usize + 1);
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)
    });
    match read {
        Err(error) => Err(format!("cannot be read: {error}")),
        Ok(length) if length as u64 > MAX_FILE_BYTES => {
            Err(format!("is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20))
        }
        Ok(_) => Ok(decode(bytes)),
    }
}

pub fn decode(bytes: Vec<u8>) -> String {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (guess(&bytes), 0));
    if encoding == UTF_8 && mark == 0 {
        return String::from_utf8(bytes)
            .unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into_owned());
    }
    encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // Without a byte-order mark, UTF-16 shows by the ASCII that every one of our formats starts with.
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            detector.guess(None, Utf8Detection::Deny)
        }
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{WINDOWS_1251, WINDOWS_1252};

    use super::*;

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
    fn windows_code_pages() {
        let texts =
            [(WINDOWS_1251, "(* Определения атрибутов объекта *)"), (WINDOWS_1252, "(* l’entité définie *)")];
        for (encoding, text) in texts {
            assert_eq!(decode(encoding.encode(text).0.into_owned()), text);
        }
    }
}
