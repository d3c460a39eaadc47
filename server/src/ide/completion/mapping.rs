//! Completion in a mapping file.
//!
//! The file is read again with a placeholder at the cursor. The text of the table that contains the placeholder
//! tells what is wanted: in `attribute: qqzcursor`, it is an attribute of the entity that the entry maps.

use std::sync::Arc;

use super::clauses::{self, TypedField};
use super::paths::{self, arm_entities, attributes, declarations_in_closure, possible_types};
use super::{Completion, Completions, PLACEHOLDER};
use crate::check::Analysis;
use crate::ide::edits::{Edit, applied};
use crate::mapping::{Document, Domains, Module, Role};
use crate::syntax::Span;
use crate::syntax::ast::DeclKind;
use crate::workspace::markup::{self, Format};
use crate::workspace::{File, FileId, FileKind};

pub fn complete(
    analysis: &Analysis,
    id: FileId,
    word: Span,
    cancelled: &dyn Fn() -> bool,
) -> Option<Completions> {
    let file = analysis.model.file(id);
    let before = &file.text[..word.start as usize];
    let after = &file.text[word.end as usize..];
    let document = read_with_placeholder(file, before, after);

    // The user may just have typed a raw `<` in XML, or a YAML key that still lacks its space.
    let lacks_space = file.kind == FileKind::MappingYaml && word.is_empty() && before.ends_with(':');
    let repair = match document.malformed().and_then(|it| it.fix.clone()) {
        Some((span, text)) if span.end <= word.start => Edit { file: id, span, text },
        _ if lacks_space => Edit { file: id, span: Span::empty(word.start), text: " ".to_owned() },
        _ => return complete_in_document(analysis, id, &document, word, cancelled),
    };

    let repaired = read_with_placeholder(file, &applied(before, std::slice::from_ref(&repair)), after);
    let mut found = complete_in_document(analysis, id, &repaired, word, cancelled)?;

    // The edits of the items must fit the user's text, which is not repaired yet.
    let growth = (repair.text.len() - repair.span.range().len()) as u32;
    let unshifted = |offset: u32| if offset > repair.span.end { offset - growth } else { offset };
    for item in &mut found.items {
        for edit in &mut item.additional_edits {
            edit.span = Span { start: unshifted(edit.span.start), end: unshifted(edit.span.end) };
        }
        if lacks_space {
            item.prepend_space();
        } else {
            item.additional_edits.push(repair.clone());
        }
    }
    Some(found)
}

fn read_with_placeholder(file: &File, before: &str, after: &str) -> Document {
    let text = [before, PLACEHOLDER, after].concat();
    Document::new(Arc::new(File::new(file.path.clone(), file.kind, text, None)), None)
}

fn complete_in_document(
    analysis: &Analysis,
    id: FileId,
    document: &Document,
    word: Span,
    cancelled: &dyn Fn() -> bool,
) -> Option<Completions> {
    let model = &analysis.model;
    let (source, table) = document.table()?;
    let module = Module::new(model, id, source, Arc::clone(&table));
    let (role, text) = table.texts().into_iter().find(|(_, text)| text.value.contains(PLACEHOLDER))?;
    let (typed, _) = text.value.split_once(PLACEHOLDER)?;

    let mut items = match role {
        Role::Entity => Completion::of_each(model, arm_entities(model, &module)),
        Role::Attribute(mapping) => {
            let entity = module.entity(model, mapping)?;
            if typed.ends_with('\\') {
                Completion::of_each(model, model.ancestors(entity)[1..].to_vec())
            } else {
                attributes(model, entity)
            }
        }
        Role::Assertion(mapping, attribute) => {
            let ty = model.attribute_type(attribute.resolve(model, module.entity(model, mapping)?)?);
            Completion::of_each(model, possible_types(&Domains::new(model, module.arm?), &ty))
        }
        Role::Rules => {
            let is_rule =
                |kind: &DeclKind| matches!(kind, DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_));
            Completion::of_each(model, declarations_in_closure(&Domains::new(model, module.mim?), is_rule))
        }
        Role::Element(heading, clause) | Role::Path(heading, clause) => {
            let is_path = matches!(role, Role::Path(..));
            let field = TypedField { module: &module, heading, clause, text, is_path };
            return complete_element_or_path(analysis, &field, typed, word, cancelled);
        }
    };

    if module.source.kind == FileKind::MappingYaml && text.value == PLACEHOLDER {
        quote_keywords(&mut items, &module.source.text, text.span);
    }
    Some(Completions::final_list(word, items))
}

/// Returns the suggested clauses, and then the next tokens. `typed` is the text of the field before the word.
fn complete_element_or_path(
    analysis: &Analysis,
    field: &TypedField,
    typed: &str,
    word: Span,
    cancelled: &dyn Fn() -> bool,
) -> Option<Completions> {
    let mut found = paths::next_tokens(&analysis.model, field, typed, word)?;

    let touches_operator = found.span.is_empty() && typed.ends_with(['=', '>', '-', '*']);
    if touches_operator {
        for item in &mut found.items {
            item.prepend_space();
        }
    }

    // Whole clauses are not offered once a name is begun. Enter after that name would write more than the name.
    if word.is_empty()
        && let Some(suggested) = clauses::complete(analysis, field, cancelled)
    {
        found.incomplete = !suggested.is_empty();
        found.items.splice(..0, suggested);
    }
    Some(found)
}

/// Gives quotes to a name such as `no`, which would be the whole YAML value at `span`.
fn quote_keywords(items: &mut [Completion], table: &str, span: Span) {
    for item in items {
        let spelt = markup::spell_name(Format::Yaml, table, span, &item.label);
        if spelt != item.label {
            item.text = Some(spelt);
        }
    }
}
