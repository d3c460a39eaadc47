//! The shape of a schema: the order of its parts, and its tail remarks.

use super::series::{self, STEP};
use crate::check::{Code, Diagnostic, Fix};
use crate::model::{ImportId, Model, PieceId, SchemaId, Target};
use crate::syntax::Span;
use crate::workspace::File;

/// The parts of a schema in the order of SD 6.2.1. The rank of a piece is an index into this.
const ORDER: [&str; 8] = [
    "interfaces",
    "constants",
    "types",
    "entities",
    "subtype constraints",
    "functions",
    "rules",
    "procedures",
];

pub fn check(model: &Model, schema: SchemaId) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for import in model.schema(schema).imports() {
        diagnostics.extend(check_source_remark(model, import));
    }
    diagnostics.extend(check_order(model, schema));
    diagnostics.extend(check_end_remark(model, schema));
    diagnostics.extend(check_remark_characters(model, schema));
    diagnostics
}

/// Returns the span from an offset to the end of its line, without the line break.
fn rest_of_line(file: &File, start: u32) -> Span {
    let rest = &file.text[start as usize..];
    Span::new(0, rest.find(['\r', '\n']).unwrap_or(rest.len())).shifted(start)
}

struct RankedPiece {
    rank: usize,
    piece: PieceId,
}

/// Reports the first declaration that is out of order.
fn check_order(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let mut pieces = Vec::new();
    for piece in model.schema(schema).pieces() {
        if let Some(rank) = model.piece(piece).rank() {
            pieces.push(RankedPiece { rank, piece });
        }
    }

    let [previous, misplaced] = pieces.windows(2).find(|it| it[0].rank > it[1].rank)? else { return None };
    let decl = model.decls_in(misplaced.piece).next()?;
    let message = format!("{} come before {}", ORDER[misplaced.rank], ORDER[previous.rank]);
    let diagnostic = Diagnostic::new(Code::HouseOrder, model.location(Target::Decl(decl)).span, message);
    Some(diagnostic.with_fixes(sort_pieces(model, schema, &pieces)))
}

/// Returns the fix that sorts the pieces. Each takes along the remarks above it and its tail remark.
/// There is no fix if two pieces share a line.
fn sort_pieces(model: &Model, schema: SchemaId, pieces: &[RankedPiece]) -> Option<Fix> {
    let file = model.file(model.schema(schema).file);
    let start = end_of_own_line(model, file, model.schema(schema).head())?;

    let mut texts = Vec::new();
    let mut end = start;
    for &RankedPiece { rank, piece } in pieces {
        let span = Span { start: end, end: end_of_own_line(model, file, piece)? };
        texts.push((rank, span.of(&file.text)));
        end = span.end;
    }

    texts.sort_by_key(|&(rank, _)| rank);
    let sorted: String = texts.into_iter().map(|(_, text)| text).collect();
    Some(Fix::replace("Put the declarations in order", Span { start, end }, sorted))
}

/// Returns the end of a piece's last line, if at most a tail remark follows the piece there.
fn end_of_own_line(model: &Model, file: &File, piece: PieceId) -> Option<u32> {
    let rest = rest_of_line(file, model.placed(piece).span.end);
    let tail = rest.of(&file.text).trim();
    (tail.is_empty() || tail.starts_with("--")).then_some(rest.end)
}

/// Checks that an import names its source document in a tail remark (SD 6.2.4).
fn check_source_remark(model: &Model, id: ImportId) -> Option<Diagnostic> {
    let import = model.import(id);
    let file = model.file(model.file_of(import.piece));
    let remark = model.import_remark(id);
    if remark.is_some_and(|it| it.content.of(&file.text).contains(|c: char| c.is_ascii_digit())) {
        return None;
    }

    let source = import.target.and_then(|it| designation(model, it));
    let series = series::document(model, import.target.unwrap_or(import.importer)).series;
    let example = source.clone().unwrap_or_else(|| format!("ISO {series}-N"));
    let name = model.locate(import.piece, model.interface(id).schema.span).span;
    let message = format!("an interface names its source in a tail remark, such as `-- {example}`");
    let diagnostic = Diagnostic::new(Code::HouseRemark, name, message);

    // The remark goes after the schema's name if that ends its line, or else after the whole import.
    let lines = [rest_of_line(file, name.end), rest_of_line(file, model.placed(import.piece).span.end)];
    let free_line = lines.iter().find(|it| it.of(&file.text).trim_matches([' ', '\t', ';', '(']).is_empty());
    if remark.is_none()
        && let (Some(line), Some(source)) = (free_line, source)
    {
        let fix = Fix::replace("Name the source", Span::empty(line.end), format!(" -- {source}"));
        return Some(diagnostic.with_fixes([fix]));
    }
    Some(diagnostic)
}

/// Returns the name of the document that has this schema, such as `ISO 10303-41`, if its part is known.
fn designation(model: &Model, schema: SchemaId) -> Option<String> {
    let document = series::document(model, schema);
    let part = document.part?;
    if document.series == STEP {
        Some(model.designation(schema, part))
    } else {
        Some(format!("ISO {}-{part}", document.series))
    }
}

/// Checks that a tail remark repeats the schema's name after END_SCHEMA (SD 6.2.7).
fn check_end_remark(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let last = model.schema(schema).pieces().next_back()?;
    if !model.text(last).to_ascii_uppercase().starts_with("END_SCHEMA") {
        return None;
    }

    let file = model.file(model.schema(schema).file);
    let name = model.schema_name(schema);
    let span = model.placed(last).span;
    let rest = rest_of_line(file, span.end);
    let tail = rest.of(&file.text);
    let first_word = tail.trim_start().trim_start_matches("--").split_whitespace().next();
    if tail.contains("--") && first_word.is_some_and(|it| it.eq_ignore_ascii_case(name)) {
        return None;
    }

    let message = format!("the end of a schema has its name in a tail remark: `-- {name}`");
    let diagnostic = Diagnostic::new(Code::HouseRemark, span, message);
    if first_word.is_some() {
        return Some(diagnostic);
    }
    Some(diagnostic.with_fixes([Fix::replace("Name the schema", rest, format!(" -- {name}"))]))
}

/// Reports the first character of each tail remark that is not ASCII. In the code, those have other findings.
fn check_remark_characters(model: &Model, schema: SchemaId) -> Vec<Diagnostic> {
    let id = model.schema(schema).file;
    let file = model.file(id);

    let mut diagnostics = Vec::new();
    for remark in &file.parsed.remarks {
        let text = remark.span.of(&file.text);
        if !text.starts_with("--") {
            continue;
        }
        let Some((offset, foreign)) = text.char_indices().find(|(_, c)| !c.is_ascii()) else { continue };

        let span = Span::new(offset, offset + foreign.len_utf8()).shifted(remark.span.start);
        if model.schema_near(id, span.start) == Some(schema) {
            let message = format!("`{foreign}` (U+{:04X}) is not ASCII", u32::from(foreign));
            diagnostics.push(Diagnostic::new(Code::HouseAscii, span, message));
        }
    }
    diagnostics
}
