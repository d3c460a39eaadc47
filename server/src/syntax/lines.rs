//! Converts between byte offsets and positions. Lines and columns count from 0.

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Char,
}

impl Unit {
    pub fn width(self, character: char) -> usize {
        match self {
            Unit::Utf8 => character.len_utf8(),
            Unit::Utf16 => character.len_utf16(),
            Unit::Char => 1,
        }
    }
}

/// The offsets where the lines of a text start. LF, CRLF and a lone CR each end one, as in LSP.
#[derive(Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    /// The number of lines that end in CRLF.
    crlf_count: usize,
    /// The number of lines that end in a lone CR.
    pub lone_cr_count: usize,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let bytes = text.as_bytes();
        let mut index = LineIndex { starts: vec![0], crlf_count: 0, lone_cr_count: 0 };
        for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            if bytes[at] == b'\r' {
                if bytes.get(at + 1) == Some(&b'\n') {
                    // The LF ends this line.
                    index.crlf_count += 1;
                    continue;
                }
                index.lone_cr_count += 1;
            }
            index.starts.push(at as u32 + 1);
        }
        index
    }

    /// Says whether some lines end in CRLF, and some do not.
    pub fn has_mixed_line_ends(&self) -> bool {
        let line_ends = self.starts.len() - 1;
        self.crlf_count != 0 && self.crlf_count != line_ends
    }

    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    /// Returns the line and the column of an offset.
    pub fn position(&self, text: &str, offset: u32, unit: Unit) -> (u32, u32) {
        let line = self.line(offset);
        let before = &text[self.starts[line as usize] as usize..offset as usize];
        let column = match unit {
            Unit::Utf8 => before.len(),
            Unit::Char => before.chars().count(),
            // A character of four bytes takes two units.
            Unit::Utf16 => before.chars().count() + before.bytes().filter(|&byte| byte >= 0xf0).count(),
        };
        (line, column as u32)
    }

    /// Returns the offset of a position. One past the end of its line, or of the text, means that end.
    pub fn offset(&self, text: &str, line: u32, column: u32, unit: Unit) -> u32 {
        let Some(&start) = self.starts.get(line as usize) else { return text.len() as u32 };

        let mut offset = start;
        let mut width = 0;
        for character in text[start as usize..].chars() {
            width += unit.width(character);
            if width > column as usize || matches!(character, '\n' | '\r') {
                break;
            }
            offset += character.len_utf8() as u32;
        }
        offset
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_and_unit() {
        let text = "a\r\nb\rc\x0c\u{2028}\n😀é!";
        let index = LineIndex::new(text);
        let mark = text.find('!').unwrap() as u32;
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Char, 2)] {
            assert_eq!(index.position(text, mark, unit), (3, column));
            assert_eq!(index.offset(text, 3, column, unit), mark);
        }
        assert_eq!(index.offset(text, 0, 99, Unit::Utf16), 1);
        assert_eq!(index.offset(text, 99, 0, Unit::Utf16), text.len() as u32);
    }
}
