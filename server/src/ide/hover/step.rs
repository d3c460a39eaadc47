//! One step of a reference path, in words.

use super::{Hover, link, qualified_link};
use crate::check::{Analysis, wording};
use crate::ide::doc::{Doc, Inline, text};
use crate::mapping::path::Operator;
use crate::mapping::{Node, Step, path};
use crate::model::{Model, Target};
use crate::workspace::FileId;

/// The operator or the opening bracket at `offset` of a mapping file.
pub fn hover(analysis: &Analysis, file: FileId, offset: u32) -> Option<Hover> {
    let model = &analysis.model;
    let module = analysis.mappings.module(model, file)?;
    let offset = module.offset_in_table(model, offset)?;
    let (review, mut doc) =
        (module.review(model, &analysis.mappings, |span| span.touches(offset)), Doc::default());
    let steps: Vec<&Step> =
        review.steps.iter().filter(|step| step.span.range().contains(&(offset as usize))).collect();
    let span = match steps.first() {
        Some(first) => first.span,
        None => {
            let (_, written) =
                module.table.texts().into_iter().find(|(_, text)| text.span.touches(offset))?;
            let mut tokens =
                path::tokens(&written.value).into_iter().map(|token| (written.locate(token.range()), token));
            let (span, token) = tokens.find(|(span, _)| span.range().contains(&(offset as usize)))?;
            doc.paragraph(vec![Inline::Code(token.text.to_owned()), text(format!(" {}", notation(&token)?))]);
            span
        }
    };
    for step in steps {
        doc.paragraph(sentence(model, step));
        let whole = step.left.span.to(step.right.as_ref().map_or(step.span, |right| right.span));
        let faults = review.faults.iter().filter(|fault| fault.span.overlaps(whole));
        faults.for_each(|fault| doc.paragraph(super::clause::broken(&wording(model, fault).1)));
    }
    Some(Hover { span: module.locate(model, span)?.span, doc })
}

fn notation(token: &path::Token) -> Option<&'static str> {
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
    let name = |node: &Node| match (node.attribute.known(), node.head) {
        (Some(id), _) => qualified_link(model, Target::Attribute(id)),
        (None, Some(head)) => link(model, Target::Decl(head)),
        (None, None) => text("something unknown"),
    };
    let relation = match (step.operator, step.right.as_ref().map(|right| right.attribute.is_written())) {
        (Operator::SubtypeOf, Some(_)) => " is a subtype of ",
        (Operator::SupertypeOf, _) => " is a supertype of ",
        (Operator::RefersTo, _) => " refers to ",
        (Operator::ReferredBy, _) => " is referred to by ",
        (Operator::ExtendedBy, _) => " is extended by ",
        (Operator::Extends, _) => " is an extension of ",
        (Operator::Equal, Some(false)) => " is here its member ",
        (Operator::Equal, _) => " must equal ",
        (Operator::NotEqual, _) => " must differ from ",
        (Operator::SubtypeOf | Operator::Less | Operator::Greater | Operator::AtLeast, _) => {
            " is compared with "
        }
    };
    vec![name(&step.left), text(relation), step.right.as_ref().map_or(text("this value"), name), text(".")]
}
