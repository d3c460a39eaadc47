//! The files that remarks bring in with AsciiDoc's macros: `image::crate.svg[]`, `image:icon.png[]` and
//! `include::note.adoc[]`.

use super::{Remark, Span};

/// Returns the place of each relative path in such a macro. An address, an absolute path and a path with an
/// attribute such as `{figures}` are left out, since they do not start at the schema's folder.
pub fn attachments(text: &str, remarks: &[Remark]) -> Vec<Span> {
    let mut paths = Vec::new();
    for name in ["image:", "include::"] {
        for start in memchr::memmem::find_iter(text.as_bytes(), name) {
            let index = remarks.partition_point(|it| it.content.end as usize <= start);
            if let Some(remark) = remarks.get(index).filter(|it| it.content.start as usize <= start)
                && !is_figure_map(text, remark)
            {
                paths.extend(path_in_macro(text, remark.content, start, name));
            }
        }
    }
    paths.sort();
    paths
}

/// The EXPRESS-G figures of a schema are made when it is published, so a draft need not have them.
fn is_figure_map(text: &str, remark: &Remark) -> bool {
    remark.tag.is_some_and(|tag| tag.of(text).ends_with(".__expressg"))
}

/// Returns the path of the macro whose `name` stands at `start`.
fn path_in_macro(text: &str, remark: Span, start: usize, name: &str) -> Option<Span> {
    // A backslash escapes a macro, and a backtick quotes it.
    let before = &text[remark.start as usize..start];
    if before.ends_with(|it: char| it.is_alphanumeric() || matches!(it, '_' | '\\' | '`')) {
        return None;
    }

    let rest = text[start + name.len()..remark.end as usize].trim_start_matches(':');
    let line = rest.split(['\n', '\r']).next()?;
    let (path, attributes) = line.split_once('[')?;
    let (attributes, _) = attributes.split_once(']')?;

    let is_relative = !path.starts_with(['/', '\\']) && !path.contains([':', '{']);
    if path.is_empty() || path.trim() != path || !is_relative || attributes.contains("optional") {
        return None;
    }
    let path_start = remark.end as usize - rest.len();
    Some(Span::new(path_start, path_start + path.len()))
}
