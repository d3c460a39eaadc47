//! Breaks groups of tokens into lines, where they do not fit.

const WIDTH: usize = 100;
const INDENT: usize = 2;
/// Deeper than this, indentation would leave no room.
const MAX_INDENT: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    /// Breaks only where the next part does not fit.
    Filled,
    /// Breaks everywhere or nowhere.
    Together,
    /// The same, and lines up under its first part.
    Aligned,
    /// Always a part a line, lined up.
    Column,
}

#[derive(Clone, Copy)]
pub enum Item<'a> {
    Text(&'a str),
    Remark {
        text: &'a str,
        own_line: bool,
    },
    Space,
    Break,
    /// Breaks if what follows does not fit, even if it has to be broken further.
    WideBreak,
    Line {
        level: usize,
        blank: bool,
    },
    Open(Group),
    Close,
}

/// How far to measure. Each goes on to the next place where a line could break.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// To the first break of any group.
    Start,
    /// To the next break of this group.
    Part,
    /// To the end of this group.
    Group,
}

struct Frame {
    indent: usize,
    /// Whether every break in it is a new line.
    broken: bool,
}

/// What is owed before the next text.
#[derive(Clone, Copy, PartialEq)]
enum Owed {
    Nothing,
    Space,
    Line { indent: usize, blank: bool },
}

struct Printer<'a> {
    items: &'a [Item<'a>],
    line_end: &'a str,
    out: String,
    column: usize,
    line_indent: usize,
    owed: Owed,
    /// After a remark that ends its line.
    must_break: bool,
    frames: Vec<Frame>,
}

pub fn print(items: &[Item], line_end: &str) -> String {
    let (out, column, line_indent, must_break, frames) = Default::default();
    let mut printer =
        Printer { items, line_end, out, column, line_indent, owed: Owed::Nothing, must_break, frames };
    (0..items.len()).for_each(|at| printer.item(at));
    printer.out
}

impl Printer<'_> {
    /// The column where the next text starts.
    fn next_column(&self) -> usize {
        match self.owed {
            Owed::Line { indent, .. } => indent,
            _ if self.must_break => self.indent(),
            Owed::Space => self.column + 1,
            Owed::Nothing => self.column,
        }
    }

    fn indent(&self) -> usize {
        self.frames.last().map_or(INDENT, |frame| frame.indent)
    }

    /// The width of the items from `from` if they stand on one line. It stops counting once that is too much.
    fn width(&self, from: usize, extent: Extent) -> usize {
        let (mut width, mut depth, mut left_group, mut ends_line) = (0, 0_usize, false, false);
        for item in &self.items[from..] {
            let ends = left_group || extent == Extent::Start || (extent == Extent::Part && depth == 0);
            match *item {
                Item::Break | Item::WideBreak | Item::Line { .. } if ends => break,
                Item::Line { .. } | Item::Remark { own_line: true, .. } => return WIDTH + 1,
                Item::Text(_) if ends_line => return if ends { width } else { WIDTH + 1 },
                Item::Text(text) => width += text.chars().take(WIDTH + 1).count(),
                Item::Space | Item::Break | Item::WideBreak => width += usize::from(!ends_line),
                // A remark after the code does not count, so that it causes no breaks.
                Item::Remark { text, .. } => ends_line |= text.starts_with("--"),
                Item::Open(_) => depth += 1,
                Item::Close if depth == 0 => left_group = true,
                Item::Close => depth -= 1,
            }
            if width > WIDTH {
                break;
            }
        }
        width
    }

    fn item(&mut self, at: usize) {
        match self.items[at] {
            Item::Text(text) => self.write(text),
            Item::Remark { text, own_line } => {
                let owed = self.owed;
                if own_line {
                    self.must_break = true;
                } else {
                    self.owed = Owed::Space;
                }
                self.write(text);
                // What follows a remark on its own line is indented as the remark is.
                self.owed =
                    if own_line { Owed::Line { indent: self.line_indent, blank: false } } else { owed };
                self.must_break = text.starts_with("--");
            }
            Item::Space => self.owed = Owed::Space,
            Item::Break | Item::WideBreak => {
                let breaks = self.frames.last().is_some_and(|frame| frame.broken) || self.overflows(at);
                self.owed =
                    if breaks { Owed::Line { indent: self.indent(), blank: false } } else { Owed::Space };
            }
            Item::Line { level, blank } => {
                self.owed = Owed::Line { indent: (level * INDENT).min(MAX_INDENT), blank }
            }
            Item::Open(group) => self.open(at, group),
            Item::Close => _ = self.frames.pop(),
        }
    }

    /// A part that fits on no line stays where it is and breaks inside, as long as its start fits.
    fn overflows(&self, at: usize) -> bool {
        let (part, here) = (self.width(at + 1, Extent::Part), self.column + 1);
        let is_wide = matches!(self.items[at], Item::WideBreak);
        here + part > WIDTH
            && self.indent() + INDENT < here
            && (is_wide || self.indent() + part <= WIDTH || here + self.width(at + 1, Extent::Start) > WIDTH)
    }

    fn open(&mut self, at: usize, group: Group) {
        if self.must_break && !matches!(self.owed, Owed::Line { .. }) && group == Group::Filled {
            // The line after a remark starts in the group around, not deeper in the one that opens it.
            self.owed = Owed::Line { indent: self.indent(), blank: false };
        }
        let column = self.next_column();
        let starts_line = self.must_break || matches!(self.owed, Owed::Line { .. });
        let line_indent = if starts_line { column } else { self.line_indent };
        let fits = group == Group::Filled || column + self.width(at + 1, Extent::Group) <= WIDTH;
        let indent = match group {
            Group::Aligned | Group::Column if column <= MAX_INDENT => column,
            Group::Together if starts_line => line_indent,
            _ => (line_indent + INDENT).min(MAX_INDENT),
        };
        self.frames.push(Frame { indent, broken: group == Group::Column || !fits });
    }

    fn write(&mut self, text: &str) {
        let column = self.next_column();
        match std::mem::replace(&mut self.owed, Owed::Nothing) {
            owed if self.must_break || matches!(owed, Owed::Line { .. }) => {
                let lines = if matches!(owed, Owed::Line { blank: true, .. }) { 2 } else { 1 };
                self.out.push_str(&self.line_end.repeat(lines));
                self.out.push_str(&" ".repeat(column));
                self.line_indent = column;
            }
            Owed::Space => self.out.push(' '),
            _ => {}
        }
        self.out.push_str(text);
        let last_line = text.rsplit(['\n', '\r']).next().unwrap_or_default();
        self.column = last_line.chars().count() + if last_line.len() == text.len() { column } else { 0 };
        self.must_break = false;
    }
}
