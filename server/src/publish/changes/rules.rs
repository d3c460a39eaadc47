//! The changes in the domain rules and the uniqueness rules of one declaration.

use super::matching::Unmatched;
use super::normal::{Part, Words};
use super::pairing::Pair;
use crate::model::{DeclId, Model};
use crate::syntax::Sym;
use crate::syntax::ast::Name;

struct Rule {
    label: Option<Sym>,
    /// Such as ``WHERE `WR1` ``.
    title: String,
    content: Words,
}

pub fn compare(pair: &Pair, before: DeclId, after: DeclId) -> Vec<String> {
    let unique = Unmatched { old: unique_rules(pair.old, before), new: unique_rules(pair.new, after) };
    let domain = Unmatched {
        old: domain_rules(pair.old, before, |part| pair.old_words(part)),
        new: domain_rules(pair.new, after, |part| pair.new_words(part)),
    };
    [describe(unique), describe(domain)].concat()
}

fn describe(mut rules: Unmatched<Rule>) -> Vec<String> {
    let whole = |rule: &Rule| Some((rule.label, rule.content.clone()));
    rules.take_equal(whole, whole);

    let mut details = Vec::new();
    let content = |rule: &Rule| Some(rule.content.clone());
    for (old, new) in rules.take_equal(content, content) {
        details.push(format!("{} is now {}", old.title, new.title));
    }

    let label = |rule: &Rule| Some(rule.label);
    for (_, new) in rules.take_equal(label, label) {
        details.push(format!("{} changed", new.title));
    }

    details.extend(rules.new.iter().map(|rule| format!("{} added", rule.title)));
    details.extend(rules.old.iter().map(|rule| format!("{} removed", rule.title)));
    details
}

fn domain_rules(model: &Model, decl: DeclId, words: impl Fn(Part) -> Words) -> Vec<Rule> {
    let mut rules = Vec::new();
    for written in &model.decl(decl).rules {
        let content = words(Part::of_expression(model, decl, written.condition));
        rules.push(rule(model, decl, "WHERE", written.label, content));
    }
    rules
}

/// The content of a uniqueness rule is the first names of its attributes, sorted.
fn unique_rules(model: &Model, entity: DeclId) -> Vec<Rule> {
    let mut rules = Vec::new();
    for written in model.decl(entity).unique_rules() {
        let mut content = Words::new();
        for name in written.attributes.iter().map(|it| it.attribute.sym) {
            let first_name =
                model.find_attribute(entity, name).first().map_or(name, |&it| model.attribute_identity(it).1);
            content.push(first_name.as_str().to_owned());
        }
        content.sort_unstable();
        rules.push(rule(model, entity, "UNIQUE", written.label, content));
    }
    rules
}

fn rule(model: &Model, decl: DeclId, keyword: &str, label: Option<Name>, content: Words) -> Rule {
    let title = match label {
        Some(label) => format!("{keyword} `{}`", model.name_text(decl, label)),
        None => format!("a {keyword} rule"),
    };
    Rule { label: label.map(|name| name.sym), title, content }
}
