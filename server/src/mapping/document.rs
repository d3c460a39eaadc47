//! One version of a mapping file, and the last that could be read.

use std::sync::{Arc, OnceLock};

use super::short_names::List;
use super::{Malformed, Table, read};
use crate::syntax::Span;
use crate::workspace::{File, FileKind};

/// A file that is named like a mapping file, read when it is first needed.
pub struct Document {
    pub(super) file: Arc<File>,
    read: OnceLock<Result<Option<Arc<Table>>, Malformed>>,
    short_names: OnceLock<Option<List>>,
    last_good: Option<(Arc<File>, Arc<Table>)>,
}

/// Returns whether a file has a table.
/// That is false for other XML and YAML that happens to have a mapping file's name.
pub fn is_table(file: &File) -> bool {
    file.kind != FileKind::Express && !matches!(read::read(file), Ok(None))
}

impl Document {
    pub fn new(file: Arc<File>, earlier: Option<&Document>) -> Document {
        Document {
            file,
            read: OnceLock::new(),
            short_names: OnceLock::new(),
            last_good: earlier.and_then(Document::table),
        }
    }

    fn read(&self) -> &Result<Option<Arc<Table>>, Malformed> {
        self.read.get_or_init(|| Ok(read::read(&self.file)?.map(Arc::new)))
    }

    pub fn is_ours(&self) -> bool {
        !matches!(self.read(), Ok(None)) || self.short_names().is_some()
    }

    pub fn short_names(&self) -> Option<&List> {
        self.short_names.get_or_init(|| List::read(&self.file)).as_ref()
    }

    pub fn malformed(&self) -> Option<&Malformed> {
        self.read().as_ref().err()
    }

    /// Returns its table, with the version of the file that it was read from.
    /// While the file is malformed, that is the last good version.
    pub fn table(&self) -> Option<(Arc<File>, Arc<Table>)> {
        match self.read() {
            Ok(table) => Some((Arc::clone(&self.file), Arc::clone(table.as_ref()?))),
            Err(_) => self.last_good.clone(),
        }
    }
}

/// Returns a function that finds a span of one version of a text in another version.
/// That function returns `None` if the span touches what changed between them.
pub fn span_translator(from: &str, to: &str) -> impl Fn(Span) -> Option<Span> + use<> {
    let from = from.as_bytes();
    let to = to.as_bytes();
    let prefix = if std::ptr::eq(from, to) { from.len() } else { count_equal(from.iter(), to.iter()) };
    let suffix = count_equal(from[prefix..].iter().rev(), to[prefix..].iter().rev());
    let old_suffix_start = from.len() - suffix;
    let new_suffix_start = to.len() - suffix;

    move |span| {
        let range = span.range();
        if range.end <= prefix {
            return Some(span);
        }

        let start = new_suffix_start + range.start.checked_sub(old_suffix_start)?;
        Some(Span::new(start, start + range.len()))
    }
}

/// Returns how many bytes are equal before the first difference.
fn count_equal<'a>(a: impl Iterator<Item = &'a u8>, b: impl Iterator<Item = &'a u8>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).count()
}
