//! One step of a reference path, in words.

use super::clause::fault_line;
use super::{Hover, link, qualified_link};
use crate::check::{Analysis, wording};
use crate::ide::doc::{Doc, Inline, text};
use crate::mapping::path::Operator;
use crate::mapping::{Module, ResolvedTerm, Step, path};
use crate::model::{Model, Target};
use crate::workspace::FileId;

/// Explains the operator or bracket at an offset of a mapping file.
pub fn hover(analysis: &Analysis, file: FileId, offset: u32) -> Option<Hover> {
    let model = &analysis.model;
    let module = analysis.mappings.module(model, file)?;
    let offset = module.offset_in_table(model, offset)?;
    let review = module.review(model, &analysis.mappings, |span| span.touches(offset));

    // After alternatives, one operator makes a step from each of them.
    let steps: Vec<&Step> =
        review.steps.iter().filter(|it| it.span.range().contains(&(offset as usize))).collect();
    let Some(first) = steps.first() else { return hover_on_notation(model, &module, offset) };

    let mut doc = Doc::default();
    for step in &steps {
        doc.paragraph(sentence(model, step));

        let whole_step = step.left.span.to(step.right.as_ref().map_or(step.span, |right| right.span));
        for fault in review.faults.iter().filter(|fault| fault.span.overlaps(whole_step)) {
            let (_, message) = wording(model, fault);
            doc.paragraph(fault_line(&message));
        }
    }
    Some(Hover { span: module.locate(model, first.span)?.span, doc })
}

fn hover_on_notation(model: &Model, module: &Module, offset: u32) -> Option<Hover> {
    let (_, written) = module.table.texts().into_iter().find(|(_, text)| text.span.touches(offset))?;
    let has_cursor = |token: &path::Token| written.locate(token.range()).range().contains(&(offset as usize));
    let token = path::tokens(&written.value).into_iter().find(has_cursor)?;

    let mut doc = Doc::default();
    doc.paragraph(vec![Inline::Code(token.text.to_owned()), text(format!(" {}", notation_meaning(&token)?))]);
    Some(Hover { span: module.locate(model, written.locate(token.range()))?.span, doc })
}

fn notation_meaning(token: &path::Token) -> Option<&'static str> {
    Some(match (token.kind, token.text.chars().next()?) {
        (path::Kind::Index, _) if token.text.contains(char::is_numeric) => {
            "takes the member at this position of an aggregate."
        }
        (path::Kind::Index, _) => {
            "takes a member of an aggregate: any one for `i`, a certain one of a list for `n`."
        }
        (path::Kind::TemplateOpen, _) => "stands for the mapping of an ARM entity.",
        (path::Kind::Star, _) => "repeats what comes before it, through a tree of relationships.",
        (path::Kind::Open | path::Kind::Close, '{' | '}') => {
            "constrains the path, which then goes on from where it stood."
        }
        (path::Kind::Open, '!') => "says what must not hold; the path then goes on from where it stood.",
        (path::Kind::Open | path::Kind::Close, '(' | ')') => "holds one of several alternatives.",
        (path::Kind::Open | path::Kind::Close, '[' | ']') => {
            "holds one of several parts that are all required."
        }
        (path::Kind::Open | path::Kind::Close, '<' | '>') => "holds a path that is required.",
        (path::Kind::Open | path::Kind::Close, '|') => {
            "marks the supertype itself, and none of its subtypes."
        }
        _ => return None,
    })
}

fn sentence(model: &Model, step: &Step) -> Vec<Inline> {
    let relation = match step.operator {
        Operator::SubtypeOf if step.right.is_some() => " is a subtype of ",
        Operator::SupertypeOf => " is a supertype of ",
        Operator::RefersTo => " refers to ",
        Operator::ReferredBy => " is referred to by ",
        Operator::ExtendedBy => " is extended by ",
        Operator::Extends => " is an extension of ",
        Operator::Equal if step.right.as_ref().is_some_and(|it| !it.attribute.is_written()) => {
            " is here its member "
        }
        Operator::Equal => " must equal ",
        Operator::NotEqual => " must differ from ",
        // Before a literal, `<=` means "at most".
        Operator::SubtypeOf | Operator::Less | Operator::Greater | Operator::AtLeast => " is compared with ",
    };
    let right = match &step.right {
        Some(node) => node_link(model, node),
        None => text("this value"),
    };
    vec![node_link(model, &step.left), text(relation), right, text(".")]
}

fn node_link(model: &Model, node: &ResolvedTerm) -> Inline {
    if let Some(id) = node.attribute.known() {
        qualified_link(model, Target::Attribute(id))
    } else if let Some(head) = node.head {
        link(model, Target::Decl(head))
    } else {
        text("something unknown")
    }
}
