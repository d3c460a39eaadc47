//! The escapes in strings (ISO 10303-21, 6.3.3), and the form of a BINARY.

use encoding_rs::Encoding;

pub struct Decoded {
    pub text: String,
    /// The first escape that is wrong. Its characters are kept as they are.
    pub fault: Option<String>,
}

pub fn first_fault(literal: &str) -> Option<String> {
    if literal.contains('\\') { decode(literal).fault } else { None }
}

/// Decodes a string with its apostrophes.
pub fn decode(literal: &str) -> Decoded {
    let content = &literal[1..literal.len() - 1];
    if !content.contains(['\\', '\'', '\n', '\r']) {
        return Decoded { text: content.to_owned(), fault: None };
    }

    // A line break means nothing, even inside an escape.
    let content = content.replace(['\n', '\r'], "");
    let mut decoder = Decoder { rest: &content, text: String::new(), page: 1 };
    let mut fault = None;
    while let Some(character) = decoder.rest.chars().next() {
        if character == '\\' && decoder.escape().is_some() {
            continue;
        }
        if character == '\\' && fault.is_none() {
            let shown: String = decoder.rest.chars().take(6).collect();
            fault = Some(format!("`{shown}` is no escape; write `\\\\` for a backslash"));
        }

        decoder.text.push(character);
        let length = if decoder.rest.starts_with("''") { 2 } else { character.len_utf8() };
        decoder.rest = &decoder.rest[length..];
    }
    Decoded { text: decoder.text, fault }
}

struct Decoder<'a> {
    rest: &'a str,
    text: String,
    /// The part of ISO 8859 that `\S\` refers to.
    page: u8,
}

impl Decoder<'_> {
    /// Reads the escape that the rest starts with, unless it is wrong.
    fn escape(&mut self) -> Option<()> {
        let length = match *self.rest.as_bytes() {
            [b'\\', b'\\', ..] => {
                self.text.push('\\');
                2
            }
            [b'\\', b'S', b'\\', low @ b' '..=b'~', ..] => {
                self.text.push(upper_half(self.page, low + 128)?);
                4
            }
            [b'\\', b'P', page @ b'A'..=b'I', b'\\', ..] => {
                self.page = page - b'A' + 1;
                4
            }
            [b'\\', b'N' | b'F', b'\\', ..] => 3,
            [b'\\', b'X', b'\\', ..] => {
                self.text.push(char::from_u32(hexadecimal(self.rest.get(3..5)?)?)?);
                5
            }
            [b'\\', b'X', width @ (b'2' | b'4'), b'\\', ..] => {
                let (digits, _) = self.rest[4..].split_once("\\X0\\")?;
                self.text += &wide_characters(digits, usize::from(width - b'0') * 2)?;
                digits.len() + 8
            }
            _ => return None,
        };
        self.rest = &self.rest[length..];
        Some(())
    }
}

fn upper_half(page: u8, byte: u8) -> Option<char> {
    if page == 1 {
        return Some(char::from(byte));
    }
    let encoding = Encoding::for_label(format!("iso-8859-{page}").as_bytes())?;
    encoding.decode_without_bom_handling(&[byte]).0.chars().next()
}

/// Decodes groups of four digits, which may be surrogate pairs, or of eight.
fn wide_characters(digits: &str, width: usize) -> Option<String> {
    let mut codes = Vec::new();
    for start in (0..digits.len()).step_by(width) {
        codes.push(hexadecimal(digits.get(start..start + width)?)?);
    }

    if width == 4 {
        return String::from_utf16(&codes.iter().map(|&code| code as u16).collect::<Vec<_>>()).ok();
    }
    codes.into_iter().map(char::from_u32).collect()
}

fn hexadecimal(digits: &str) -> Option<u32> {
    if digits.starts_with('+') { None } else { u32::from_str_radix(digits, 16).ok() }
}

/// Returns a string with its apostrophes, in ASCII.
pub fn encode(text: &str) -> String {
    let mut literal = "'".to_owned();
    for character in text.chars() {
        match character {
            '\'' | '\\' => literal.extend([character; 2]),
            ' '..='~' => literal.push(character),
            '\0'..='\u{ffff}' => literal += &format!("\\X2\\{:04X}\\X0\\", u32::from(character)),
            _ => literal += &format!("\\X4\\{:08X}\\X0\\", u32::from(character)),
        }
    }
    literal + "'"
}

/// Returns the bits of a BINARY such as `"2A"`, as `0`s and `1`s.
pub fn decode_binary(literal: &str) -> Option<String> {
    let mut digits = literal.trim_matches('"').chars().map(|digit| digit.to_digit(16));
    let unused = digits.next()?.filter(|&count| count < 4)?;

    let mut bits = String::new();
    for digit in digits {
        bits += &format!("{:04b}", digit?);
    }
    Some(bits.get(unused as usize..)?.to_owned())
}

pub fn encode_binary(bits: &str) -> String {
    let unused = (4 - bits.len() % 4) % 4;
    let padded = "0".repeat(unused) + bits;

    let mut literal = format!("\"{unused}");
    for group in padded.as_bytes().chunks(4) {
        let digit = group.iter().fold(0, |number, &bit| number * 2 + u8::from(bit == b'1'));
        literal += &format!("{digit:X}");
    }
    literal + "\""
}
