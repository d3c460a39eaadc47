//! Prints groups of tokens, and breaks them into lines where they do not fit.
//!
//! `a AND b AND c` arrives as `Open(Together) a Space AND Break b Space AND Break c Close`. At `Open`, the printer
//! measures the group. If it fits into the line, each `Break` becomes a space, and otherwise each starts a new line.
//! In a `Filled` group, such as the arguments of a call, each `Break` is decided by itself.

use std::mem;

const WIDTH: usize = 100;
/// The width of something that cannot stand on one line.
const TOO_WIDE: usize = WIDTH + 1;
const INDENT: usize = 2;
/// Deeper than this, indentation would leave no room.
const MAX_INDENT: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    /// It breaks only where the next part does not fit.
    Filled,
    /// It breaks everywhere or nowhere.
    Together,
    /// It breaks everywhere or nowhere, and its parts line up under the first.
    Aligned,
    /// It always breaks everywhere, and its parts line up under the first.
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
    /// A space or a new line. The breaks of a group divide it into *parts*.
    Break,
    /// A break that is taken if the next part does not fit, even if that part has to be broken further.
    EagerBreak,
    /// A new line in any case.
    Line {
        level: usize,
        after_blank_line: bool,
    },
    Open(Group),
    Close,
}

/// Says how far to measure. Each measure goes on to the next place where a line could break.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// Up to the first break of any group.
    FirstBreak,
    /// Up to the next break of the current group.
    Part,
    /// Up to the end of the current group.
    Group,
}

struct OpenGroup {
    /// The column at which its new lines start.
    indent: usize,
    breaks_everywhere: bool,
}

/// The white space to write before the next text.
#[derive(Clone, Copy, PartialEq)]
enum Pending {
    Nothing,
    Space,
    Line { indent: usize, after_blank_line: bool },
}

impl Pending {
    fn line(indent: usize) -> Pending {
        Pending::Line { indent, after_blank_line: false }
    }
}

struct Printer<'a> {
    items: &'a [Item<'a>],
    line_end: &'a str,
    output: String,
    column: usize,
    /// The indentation of the current line.
    line_indent: usize,
    pending: Pending,
    /// Whether a remark forces the next text onto a new line.
    must_break: bool,
    open_groups: Vec<OpenGroup>,
}

pub fn print(items: &[Item], line_end: &str) -> String {
    let mut printer = Printer {
        items,
        line_end,
        output: String::new(),
        column: 0,
        line_indent: 0,
        pending: Pending::Nothing,
        must_break: false,
        open_groups: Vec::new(),
    };
    for at in 0..items.len() {
        printer.print_item(at);
    }
    printer.output
}

impl Printer<'_> {
    fn print_item(&mut self, at: usize) {
        match self.items[at] {
            Item::Text(text) => self.write(text),
            Item::Remark { text, own_line } => {
                if own_line {
                    self.write_remark_on_own_line(text);
                } else {
                    self.write_trailing_remark(text);
                }
                self.must_break = is_tail_remark(text);
            }
            Item::Space => self.pending = Pending::Space,
            Item::Break | Item::EagerBreak => {
                self.pending =
                    if self.should_break(at) { Pending::line(self.group_indent()) } else { Pending::Space };
            }
            Item::Line { level, after_blank_line } => {
                self.pending = Pending::Line { indent: (level * INDENT).min(MAX_INDENT), after_blank_line };
            }
            Item::Open(group) => self.open_group(at, group),
            Item::Close => {
                self.open_groups.pop();
            }
        }
    }

    /// What follows the remark is indented as the remark is.
    fn write_remark_on_own_line(&mut self, text: &str) {
        self.must_break = true;
        self.write(text);
        self.pending = Pending::line(self.line_indent);
    }

    /// The white space that was pending moves behind the remark.
    fn write_trailing_remark(&mut self, text: &str) {
        let pending = mem::replace(&mut self.pending, Pending::Space);
        self.write(text);
        self.pending = pending;
    }

    /// Says whether the break at the index `at` starts a new line.
    fn should_break(&self, at: usize) -> bool {
        if self.open_groups.last().is_some_and(|group| group.breaks_everywhere) {
            return true;
        }

        let column = self.column + 1;
        let part_width = self.width(at + 1, Extent::Part);
        let fits_here = column + part_width <= WIDTH;
        let gains_room = self.group_indent() + INDENT < column;
        if fits_here || !gains_room {
            return false;
        }

        let fits_on_new_line = self.group_indent() + part_width <= WIDTH;
        if fits_on_new_line || matches!(self.items[at], Item::EagerBreak) {
            return true;
        }
        // A part that fits on no line stays where it is and breaks inside, as long as its start fits.
        column + self.width(at + 1, Extent::FirstBreak) > WIDTH
    }

    fn open_group(&mut self, at: usize, group: Group) {
        // The line after a remark starts in the group around, and not deeper in the one that opens it.
        if self.must_break && !matches!(self.pending, Pending::Line { .. }) && group == Group::Filled {
            self.pending = Pending::line(self.group_indent());
        }

        let column = self.next_column();
        let starts_line = self.next_text_starts_line();
        let line_indent = if starts_line { column } else { self.line_indent };
        let indent = match group {
            Group::Aligned | Group::Column if column <= MAX_INDENT => column,
            Group::Together if starts_line => line_indent,
            _ => (line_indent + INDENT).min(MAX_INDENT),
        };

        let breaks_everywhere = match group {
            Group::Filled => false,
            Group::Together | Group::Aligned => column + self.width(at + 1, Extent::Group) > WIDTH,
            Group::Column => true,
        };
        self.open_groups.push(OpenGroup { indent, breaks_everywhere });
    }

    /// Writes the pending white space, and then the text.
    fn write(&mut self, text: &str) {
        let column = self.next_column();
        if self.next_text_starts_line() {
            if matches!(self.pending, Pending::Line { after_blank_line: true, .. }) {
                self.output.push_str(self.line_end);
            }
            self.output.push_str(self.line_end);
            self.output.push_str(&" ".repeat(column));
            self.line_indent = column;
        } else if self.pending == Pending::Space {
            self.output.push(' ');
        }
        self.pending = Pending::Nothing;
        self.must_break = false;

        // A remark or a string may span lines.
        self.output.push_str(text);
        self.column = match text.rsplit_once(['\n', '\r']) {
            Some((_, last_line)) => last_line.chars().count(),
            None => column + text.chars().count(),
        };
    }

    /// Returns the width of the items from the index `from` on, if they stand on one line. It stops counting once
    /// that is too much.
    fn width(&self, from: usize, extent: Extent) -> usize {
        let mut width = 0;
        let mut depth = 0_usize;
        let mut has_left_group = false;
        let mut is_after_tail_remark = false;

        for item in &self.items[from..] {
            let may_stop =
                has_left_group || extent == Extent::FirstBreak || (extent == Extent::Part && depth == 0);
            match *item {
                Item::Break | Item::EagerBreak | Item::Line { .. } if may_stop => break,
                Item::Text(_) if is_after_tail_remark && may_stop => break,

                // These force a new line inside what is measured.
                Item::Line { .. } | Item::Remark { own_line: true, .. } => return TOO_WIDE,
                Item::Text(_) if is_after_tail_remark => return TOO_WIDE,

                Item::Text(text) => width += text.chars().take(TOO_WIDE).count(),
                Item::Space | Item::Break | Item::EagerBreak => width += usize::from(!is_after_tail_remark),
                // A remark after the code does not count, so that it causes no breaks.
                Item::Remark { text, .. } => is_after_tail_remark |= is_tail_remark(text),

                Item::Open(_) => depth += 1,
                Item::Close if depth == 0 => has_left_group = true,
                Item::Close => depth -= 1,
            }
            if width > WIDTH {
                break;
            }
        }
        width
    }

    fn next_text_starts_line(&self) -> bool {
        self.must_break || matches!(self.pending, Pending::Line { .. })
    }

    /// Returns the column where the next text starts.
    fn next_column(&self) -> usize {
        match self.pending {
            Pending::Line { indent, .. } => indent,
            _ if self.must_break => self.group_indent(),
            Pending::Space => self.column + 1,
            Pending::Nothing => self.column,
        }
    }

    fn group_indent(&self) -> usize {
        self.open_groups.last().map_or(INDENT, |group| group.indent)
    }
}

fn is_tail_remark(remark: &str) -> bool {
    remark.starts_with("--")
}
