//! The kinds of file that are written whole, and how an earlier file of each kind is known.

use std::path::Path;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::baseline::Baseline;
use super::{File, FileKind, catalog};

/// The words in the opening remark of every long form and concatenated file that we write.
pub const GENERATED_MARK: &str = "made by express-lsp. Do not edit it";

/// The comment in every figure that we draw.
pub const FIGURE_MARK: &str =
    "<!-- Made by express-lsp, which replaces this file when it draws the figure again. -->";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// A long form or a concatenated file.
    LongForm,
    Figure,
    Baseline,
    /// A file in our own cache folder, where nobody else keeps anything.
    Cached,
}

/// What may be done with a file that is in the way of an output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Permission {
    Replace,
    KeepCopyAndReplace,
    Refuse,
}

impl Output {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Output::LongForm => "long form or concatenated file",
            Output::Figure => "SVG figure",
            Output::Baseline => "baseline",
            Output::Cached => "cached file",
        }
    }

    /// Decides about the file at `path`, which holds `text`.
    pub(super) fn permission(self, path: &Path, text: &str) -> Permission {
        // A script may have made an empty file for us to fill.
        if text.trim().is_empty() {
            return Permission::Replace;
        }

        let as_express = || File::new(path.to_owned(), FileKind::Express, text.to_owned(), None);
        match self {
            Output::LongForm if is_generated(&as_express()) => Permission::Replace,
            Output::Figure if is_svg(text) && text.contains(FIGURE_MARK) => Permission::Replace,
            Output::Figure if is_svg(text) => Permission::KeepCopyAndReplace,
            Output::Baseline if Baseline::read(path).is_ok() => Permission::Replace,
            Output::Cached => Permission::Replace,
            _ => Permission::Refuse,
        }
    }
}

/// Says whether a file is a long form or a concatenated file. Those of other tools are known by their names.
pub(super) fn is_generated(file: &File) -> bool {
    if file.schema_names().next().is_none() {
        return false;
    }

    let first_remark = file.parsed.remarks.first();
    let is_ours = first_remark.is_some_and(|it| it.content.of(&file.text).contains(GENERATED_MARK));
    let is_named_as_generated = catalog::short_form(&file.path).is_some();
    let has_only_long_forms = file.schema_names().all(|name| name.as_str().ends_with("_lf"));
    let stands_alone = file.imports().next().is_none();
    is_ours || (stands_alone && (is_named_as_generated || has_only_long_forms))
}

fn is_svg(text: &str) -> bool {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                return root.name().0.rsplit(':').next() == Some("svg");
            }
            Ok(Event::Text(words)) if !words.trim().is_empty() => return false,
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}
