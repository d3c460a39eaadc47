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

/// False for other XML and YAML that happens to have a mapping file's name.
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

    /// Its table, with the version that the spans count in: while it is malformed, the last good one.
    pub fn table(&self) -> Option<(Arc<File>, Arc<Table>)> {
        match self.read() {
            Ok(table) => Some((Arc::clone(&self.file), Arc::clone(table.as_ref()?))),
            Err(_) => self.last_good.clone(),
        }
    }
}

/// Where a span of one version of a text is in another; `None` if it touches what changed between them.
pub fn carrier(from: &str, to: &str) -> impl Fn(Span) -> Option<Span> + use<> {
    let (from, to) = (from.as_bytes(), to.as_bytes());
    let prefix = if std::ptr::eq(from, to) {
        from.len()
    } else {
        from.iter().zip(to).take_while(|(a, b)| a == b).count()
    };
    let suffix =
        from[prefix..].iter().rev().zip(to[prefix..].iter().rev()).take_while(|(a, b)| a == b).count();
    let (from, to) = (from.len(), to.len());
    move |span| match span.range() {
        range if range.end <= prefix => Some(span),
        range if range.start >= from - suffix => {
            Some(Span::new(to + range.start - from, to + range.end - from))
        }
        _ => None,
    }
}
