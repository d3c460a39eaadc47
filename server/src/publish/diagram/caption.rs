//! A text with its size in pixels, and the places where it breaks into lines.

use crate::model::Target;

pub const FONT: i32 = 12;
pub const LINE: i32 = 15;

#[derive(Clone, Debug)]
pub struct Caption {
    pub text: String,
    pub target: Option<Target>,
    /// The offsets where its lines start, after the first.
    breaks: Vec<usize>,
    pub width: i32,
}

/// In thousandths of the font's size. Those of DejaVu Sans, which is the widest font that a renderer falls back on.
fn advance(character: char) -> i64 {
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
    // No label is this long, and sums of such widths still fit.
    ((text.chars().map(advance).sum::<i64>() * i64::from(FONT) + 999) / 1000).min(1 << 20) as i32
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
        LINE * (self.breaks.len() as i32 + 1)
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        let (starts, ends) = (
            [0].into_iter().chain(self.breaks.iter().copied()),
            self.breaks.iter().copied().chain([self.text.len()]),
        );
        starts.zip(ends).map(|(start, end)| &self.text[start..end])
    }

    /// Into as few lines as fit `room`, and those about equal. Gives how many words it has had to cut.
    pub fn wrap(&mut self, room: i32) -> i32 {
        let (whole, cuts) = (width(&self.text), self.fill(room));
        let (count, mut even) = (self.breaks.len(), whole / (self.breaks.len() as i32 + 1));
        while count > 0 && cuts == 0 && (self.fill(even.min(room)) > 0 || self.breaks.len() > count) {
            even += 2 * FONT;
        }
        cuts
    }

    /// It breaks after `_`, `.` and spaces, and inside a word only if that is wider than a line.
    fn fill(&mut self, room: i32) -> i32 {
        let (mut used, mut at, mut cuts) = (0, 0, 0);
        self.breaks.clear();
        for word in self.text.split_inclusive(['_', '.', ' ']) {
            let is_cut = width(word) > room;
            cuts += i32::from(is_cut);
            for part in word.split_inclusive(|_| is_cut) {
                if used > 0 && used + width(part) > room {
                    self.breaks.push(at);
                    used = 0;
                }
                (used, at) = (used + width(part), at + part.len());
            }
        }
        self.width = self.lines().map(width).max().unwrap_or(0);
        cuts
    }
}
