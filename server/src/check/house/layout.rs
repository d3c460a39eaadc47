//! The shape of a schema: the order of its parts, its tail remarks and its version id.

use super::series::{self, STEP};
use crate::check::{Code, Diagnostic, Fix};
use crate::model::{ImportId, Level, Model, PieceId, SchemaId, Target};
use crate::syntax::Span;
use crate::workspace::File;

pub fn check(model: &Model, schema: SchemaId) -> Vec<Diagnostic> {
    let sources = model.schema(schema).imports().filter_map(|it| source(model, it));
    let single = [order(model, schema), end(model, schema), version(model, schema)];
    sources.chain(single.into_iter().flatten()).chain(characters(model, schema)).collect()
}

/// SD 6.2.1, by rank.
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

/// From an offset to the end of its line, without the line break.
fn rest_of_line(file: &File, start: u32) -> Span {
    let rest = &file.text[start as usize..];
    Span::new(0, rest.find(['\r', '\n']).unwrap_or(rest.len())).shifted(start)
}

fn with_fix(diagnostic: Diagnostic, title: &str, fix: Option<(Span, String)>) -> Diagnostic {
    let fixes = fix.map(|(span, text)| Fix::Replace { title: title.to_owned(), span, text });
    Diagnostic { fixes: fixes.into_iter().collect(), ..diagnostic }
}

fn order(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let ranked: Vec<(usize, PieceId)> =
        model.schema(schema).pieces().filter_map(|it| Some((model.piece(it).rank()?, it))).collect();
    let &[(before, _), (own, piece)] = ranked.windows(2).find(|it| it[0].0 > it[1].0)? else { return None };
    let place = model.location(Target::Decl(model.decls_in(piece).next()?));
    let diagnostic = Diagnostic::new(
        Code::HouseOrder,
        place.span,
        format!("{} come before {}", ORDER[own], ORDER[before]),
    );
    Some(with_fix(diagnostic, "Put the declarations in order", sorted(model, schema, &ranked)))
}

/// Each takes along the remarks above it and the one after it. `None` unless each ends its line.
fn sorted(model: &Model, schema: SchemaId, ranked: &[(usize, PieceId)]) -> Option<(Span, String)> {
    let file = model.file(model.schema(schema).file);
    let line_end = |piece: PieceId| {
        let rest = rest_of_line(file, model.placed(piece).span.end);
        let tail = rest.of(&file.text).trim();
        (tail.is_empty() || tail.starts_with("--")).then_some(rest.end)
    };
    let start = line_end(model.schema(schema).head())?;
    let (mut parts, mut end) = (Vec::new(), start);
    for &(rank, piece) in ranked {
        let from = std::mem::replace(&mut end, line_end(piece)?);
        parts.push((rank, Span { start: from, end }.of(&file.text)));
    }
    parts.sort_by_key(|it| it.0);
    Some((Span { start, end }, parts.into_iter().map(|it| it.1).collect()))
}

/// SD 6.2.4.
fn source(model: &Model, import: ImportId) -> Option<Diagnostic> {
    let piece = model.import(import).piece;
    let (file, remark) = (model.file(model.file_of(piece)), model.import_remark(import));
    if remark.is_some_and(|it| it.content.of(&file.text).contains(|c: char| c.is_ascii_digit())) {
        return None;
    }
    let name = model.locate(piece, model.interface(import).schema.span).span;
    let mut ends = [name.end, model.placed(piece).span.end].into_iter().map(|it| rest_of_line(file, it));
    let place = ends
        .find(|it| it.of(&file.text).trim_matches([' ', '\t', ';', '(']).is_empty())
        .filter(|_| remark.is_none());
    let target = model.import(import).target;
    let known = target.and_then(|it| designation(model, it));
    let series = series::document(model, target.unwrap_or(model.import(import).importer)).series;
    let example = known.clone().unwrap_or_else(|| format!("ISO {series}-N"));
    let diagnostic = Diagnostic::new(
        Code::HouseRemark,
        name,
        format!("an interface names its source in a tail remark, such as `-- {example}`"),
    );
    Some(with_fix(
        diagnostic,
        "Name the source",
        place.zip(known).map(|(it, source)| (Span::empty(it.end), format!(" -- {source}"))),
    ))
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

/// SD 6.2.7.
fn end(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let (file, name) = (model.file(model.schema(schema).file), model.schema_name(schema));
    let last = model
        .schema(schema)
        .pieces()
        .next_back()
        .filter(|&it| model.text(it).to_ascii_uppercase().starts_with("END_SCHEMA"))?;
    let span = model.placed(last).span;
    let rest = rest_of_line(file, span.end);
    let words: Vec<&str> =
        rest.of(&file.text).trim_start().trim_start_matches("--").split_whitespace().collect();
    if words.first().is_some_and(|it| it.eq_ignore_ascii_case(name)) && rest.of(&file.text).contains("--") {
        return None;
    }
    let diagnostic = Diagnostic::new(
        Code::HouseRemark,
        span,
        format!("the end of a schema has its name in a tail remark: `-- {name}`"),
    );
    Some(with_fix(diagnostic, "Name the schema", words.is_empty().then(|| (rest, format!(" -- {name}")))))
}

/// SD 5.4.4.3. Whether it has the schema's own name and part is checked without the profile too.
fn version(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let head = model.schema(schema).head();
    let document = series::document(model, schema);
    let number = schema_number(model, schema).filter(|_| document.series == STEP);

    let series = document.series;
    let part = document.part.map_or("N".to_owned(), |it| it.to_string());
    let kind = if number.is_some() { "schema" } else { "object" };
    let own = model.schema_name(schema).to_ascii_lowercase().replace('_', "-");
    let last = number.unwrap_or(1);
    let example = format!("'{{ iso standard {series} part({part}) version(1) {kind}(1) {own}({last}) }}'");

    let Some(version) = model.piece(head).head.as_ref()?.version else {
        let name = model.location(Target::Schema(schema)).span;
        let message = format!("the schema has no version id, such as {example}");
        let fix = document.part.map(|_| (Span::empty(name.end), format!(" {example}")));
        let diagnostic = Diagnostic::new(Code::HouseVersionId, name, message);
        return Some(with_fix(diagnostic, "Add the version id of a first edition", fix));
    };

    if has_prescribed_form(version.of(model.text(head)), number) {
        return None;
    }
    let message = format!("a version id has the form {example}");
    Some(Diagnostic::new(Code::HouseVersionId, model.locate(head, version).span, message))
}

/// Returns the last number in the version id of a module's schema.
fn schema_number(model: &Model, schema: SchemaId) -> Option<u32> {
    Some(match (model.level(schema)?, model.is_long_form(schema)) {
        (Level::Arm, false) => 1,
        (Level::Mim, false) => 2,
        (Level::Arm, true) => 3,
        (Level::Mim, true) => 4,
    })
}

fn has_prescribed_form(version_id: &str, schema_number: Option<u32>) -> bool {
    let spaced = version_id.replace(['(', ')'], " ").replace('{', " { ").replace('}', " } ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let ["'", "{", "iso", "standard", series, "part", part, "version", edition, ref rest @ ..] = words[..]
    else {
        return false;
    };
    let &["schema" | "object", "1", _, last, "}", "'"] = rest else { return false };

    [series, part, edition, last].iter().all(|it| it.parse::<u32>().is_ok())
        && schema_number.is_none_or(|it| last.parse() == Ok(it))
}

/// In tail remarks; elsewhere in the code they have other findings.
fn characters(model: &Model, schema: SchemaId) -> impl Iterator<Item = Diagnostic> {
    let id = model.schema(schema).file;
    let file = model.file(id);
    file.parsed.remarks.iter().filter(|it| it.span.of(&file.text).starts_with("--")).filter_map(
        move |remark| {
            let (at, foreign) = remark.span.of(&file.text).char_indices().find(|it| !it.1.is_ascii())?;
            let span = Span::new(at, at + foreign.len_utf8()).shifted(remark.span.start);
            let message = format!("`{foreign}` (U+{:04X}) is not ASCII", u32::from(foreign));
            (model.schema_near(id, span.start) == Some(schema))
                .then(|| Diagnostic::new(Code::HouseAscii, span, message))
        },
    )
}
