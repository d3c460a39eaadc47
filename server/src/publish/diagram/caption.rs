//! A text with its size in pixels, and the places where it breaks into lines.

use crate::model::Target;

pub const FONT_SIZE: i32 = 12;
pub const LINE_HEIGHT: i32 = 15;
/// No real label is this wide, and sums of such widths still fit in an `i32`.
const MAX_WIDTH: i64 = 1 << 20;

#[derive(Clone, Debug)]
pub struct Caption {
    pub text: String,
    /// What the text stands for, so that a click can lead there.
    pub target: Option<Target>,
    /// The offsets where its lines start, after the first.
    breaks: Vec<usize>,
    pub width: i32,
}

/// Returns the width of a character, in thousandths of the font's size. The widths are those of DejaVu Sans,
/// which is the widest font that a renderer falls back on.
fn character_width(character: char) -> i64 {
    match character {
        'i' | 'j' | 'l' | 'I' | 'J' => 290,
        ' ' | '.' | ',' | ':' | '\\' | '/' | 'f' | '-' => 350,
        'r' | 't' | '(' | ')' | '[' | ']' => 410,
        'c' | 's' | 'z' | '_' | '*' | '?' | 'L' => 555,
        'a' | 'e' | 'k' | 'o' | 'v' | 'x' | 'y' | 'F' | 'P' | 'T' => 615,
        'w' | 'M' | '>' | '<' | '=' | '+' => 860,
        'D' | 'G' | 'H' | 'N' | 'O' | 'Q' | 'U' => 785,
        'm' | 'W' => 990,
        'A'..='Z' => 700,
        'b'..='u' | '0'..='9' => 636,
        _ => 1000,
    }
}

pub fn width(text: &str) -> i32 {
    let thousandths = text.chars().map(character_width).sum::<i64>() * i64::from(FONT_SIZE);
    let pixels = (thousandths + 999) / 1000;
    pixels.min(MAX_WIDTH) as i32
}

impl Caption {
    pub fn new(text: impl Into<String>, target: Option<Target>) -> Caption {
        let text = text.into();
        Caption { width: width(&text), text, target, breaks: Vec::new() }
    }

    pub fn plain(text: impl Into<String>) -> Caption {
        Caption::new(text, None)
    }

    pub fn of(text: impl Into<String>, target: Target) -> Caption {
        Caption::new(text, Some(target))
    }

    pub fn height(&self) -> i32 {
        LINE_HEIGHT * (self.break_count() + 1)
    }

    pub fn break_count(&self) -> i32 {
        self.breaks.len() as i32
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        let starts = [0].into_iter().chain(self.breaks.iter().copied());
        let ends = self.breaks.iter().copied().chain([self.text.len()]);
        starts.zip(ends).map(|(start, end)| &self.text[start..end])
    }

    /// Breaks the text into as few lines as fit the width `room`, and makes those about equally long.
    /// Returns how many words it had to split.
    pub fn wrap(&mut self, room: i32) -> i32 {
        let split_words = self.fill_lines(room);
        let fewest_breaks = self.break_count();
        if fewest_breaks == 0 || split_words > 0 {
            return split_words;
        }

        // Start with an equal share for each line, and widen it until the result is as good as before.
        let mut share = width(&self.text) / (fewest_breaks + 1);
        while self.fill_lines(share.min(room)) > 0 || self.break_count() > fewest_breaks {
            share += 2 * FONT_SIZE;
        }
        0
    }

    /// Puts as much on each line as fits, and returns how many words it had to split. A line may end after `_`,
    /// `.` or a space. It ends inside a word only if that word is wider than a line.
    fn fill_lines(&mut self, room: i32) -> i32 {
        let mut line_width = 0;
        let mut offset = 0;
        let mut split_words = 0;
        self.breaks.clear();

        for word in self.text.split_inclusive(['_', '.', ' ']) {
            let is_too_wide = width(word) > room;
            if is_too_wide {
                split_words += 1;
            }

            // The parts are the single characters of a word that is too wide, or else the whole word.
            for part in word.split_inclusive(|_| is_too_wide) {
                if line_width > 0 && line_width + width(part) > room {
                    self.breaks.push(offset);
                    line_width = 0;
                }
                line_width += width(part);
                offset += part.len();
            }
        }

        self.width = self.lines().map(width).max().unwrap_or(0);
        split_words
    }
}
