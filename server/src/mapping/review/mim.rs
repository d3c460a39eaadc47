//! The MIM's names in a table: elements, sources, rules and paths.

use rustc_hash::FxHashSet;

use super::arm::Expected;
use super::{Mention, Reviewer};
use crate::mapping::mim_elements::MimElementIndex;
use crate::mapping::path::{self, Kind};
use crate::mapping::walk::{Reading, Walk, walk};
use crate::mapping::{Fault, FaultKind, Need, Text};
use crate::model::{DeclId, Model, SchemaId, SilenceReason, Target, part_numbers};
use crate::syntax::ast::DeclKind;
use crate::syntax::is_part_designation;
use crate::syntax::{Span, Sym};

impl Reviewer<'_> {
    /// Walks a text, and adds what the walk finds to the review.
    pub(super) fn walk(&mut self, text: &Text, reading: Reading) -> Walk {
        let walk = self.mim.map(|mim| walk(self.module, mim, text, reading)).unwrap_or_default();
        self.add_walk(text, walk)
    }

    /// Adds the names, steps and faults of a walk over `text`.
    pub(super) fn add_walk(&mut self, text: &Text, mut walk: Walk) -> Walk {
        self.add_mentions(text, &walk.mentions);
        self.out.steps.append(&mut walk.steps);
        self.out.faults.extend(walk.faults.iter().cloned());
        walk
    }

    /// Reports each entity or type of a walk that the MIM does not interface.
    pub(super) fn check_interfaced(&mut self, mim_elements: &MimElementIndex, walk: &Walk) {
        let model = self.model;
        let Some(mim) = self.module.mim else { return };

        let mut seen = FxHashSet::default();
        for term in walk.nodes.values() {
            let Some(decl) = term.head else { continue };
            let name = model.decl(decl).name.sym;
            if !seen.insert(decl) || mim_elements.interfaces(mim, &[decl]) {
                continue;
            }

            let silence_reason = model.silence_reason_in_closure(mim, name);
            if !matches!(silence_reason, None | Some(SilenceReason::Outline(_))) {
                self.doubt(format!(
                    "a schema that may interface `{}` is missing or broken",
                    model.decl_name(decl)
                ));
                continue;
            }

            let message = not_interfaced_message(model, mim, decl);
            let mut fault = Fault::new(FaultKind::NotInterfaced, term.head_span, message);
            fault.silence_reason = silence_reason;
            fault.cause = Some(decl);
            fault.need = Some(Need::Import(decl));
            self.out.faults.push(fault.related_to(Target::Decl(decl)));
        }
    }

    /// Checks the part number in `source`. For an attribute, `owners` are the elements of its ARM entity.
    pub(super) fn check_source(&mut self, source: &Text, element: &Walk, owners: &[DeclId]) {
        let model = self.model;
        let whole = Span::new(0, source.value.len());

        // Early modules give the bare number.
        let bare_number = source.value.parse().ok().map(|part| (whole, part));
        let stated: Vec<(Span, u32)> = part_numbers(&source.value, whole).chain(bare_number).collect();

        // If the part of any declaration is unknown, the source may be right.
        let Some(decls) = possible_sources(model, element, owners) else { return };
        let Some(parts) = decls.iter().map(|&it| model.part(model.home(it))).collect::<Option<Vec<_>>>()
        else {
            return;
        };
        if parts.is_empty() || stated.iter().any(|(_, number)| parts.contains(number)) {
            return;
        }

        let Some(&(range, number)) = stated.first() else { return };
        let span = source.locate(range.range());
        let name = model.decl_name(decls[0]);
        let part = parts[0];
        let message = format!("`{name}` is declared in ISO 10303-{part}, not in part {number}");
        let mut fault = Fault::new(FaultKind::WrongSource, span, message).related_to(Target::Decl(decls[0]));

        // In prose, the number may be of another part that the text speaks of.
        if bare_number.is_some() || is_part_designation(&source.value) {
            fault = fault.fixed_by(span, &part.to_string());
        }
        self.out.faults.push(fault);
    }

    /// Resolves the names in the free text of an `sc` entry.
    /// Only a lone name that is near a known one counts as a typo.
    pub(super) fn resolve_statement(&mut self, text: &Text) {
        let model = self.model;
        let Some(mim) = self.module.mim else { return };
        let tokens = path::tokens(&text.value);
        let may_be_meant = |&decl: &DeclId| is_named_in_statements(model, decl, tokens.len());

        let mut mentions = Vec::new();
        for token in tokens.iter().filter(|token| token.kind == Kind::Name) {
            if let Some(decl) = model.reachable(mim, Sym::new(token.text)).filter(may_be_meant) {
                mentions.push(Mention { span: text.locate(token.range()), target: Target::Decl(decl) });
            }
        }

        if let [name] = &tokens[..]
            && mentions.is_empty()
        {
            let known = model.decls_in_closure(mim).filter(may_be_meant).map(|it| model.decl_name(it));
            let message = format!(
                "`{}` has no subtype constraint, rule or entity `{}`",
                model.schema_name(mim),
                name.text
            );
            let silence_reason = model.silence_reason_in_closure(mim, Sym::new(name.text));
            let fault = Fault::new(FaultKind::UnknownName, text.whole(), message);
            let fault = fault.for_unknown_name(name.text, known, silence_reason);
            self.out.faults.extend(fault.filter(|it| !it.fixes.is_empty()));
        }
        self.add_mentions(text, &mentions);
    }

    /// Resolves a list of the MIM's rules or subtype constraints.
    pub(super) fn resolve_rules(&mut self, text: &Text) {
        let model = self.model;
        let Some(mim) = self.module.mim else { return };
        let is_rule = |&decl: &DeclId| Expected::Constraint.accepts(&model.decl(decl).kind);

        let mut mentions = Vec::new();
        for token in path::tokens(&text.value).iter().filter(|token| token.kind == Kind::Name) {
            let name = Sym::new(token.text);
            let span = text.locate(token.range());
            let mut rules = model.declared_anywhere(name).iter().copied().filter(is_rule);
            if let Some(decl) = rules.find(|&it| model.reaches(mim, it)) {
                mentions.push(Mention { span, target: Target::Decl(decl) });
                continue;
            }

            let message =
                format!("`{}` has no rule or subtype constraint `{}`", model.schema_name(mim), token.text);
            let known = model.decls_in_closure(mim).filter(is_rule).map(|it| model.decl_name(it));
            let silence_reason = model.silence_reason_in_closure(mim, name);
            let fault = Fault::new(FaultKind::UnknownName, span, message);
            self.out.faults.extend(fault.for_unknown_name(token.text, known, silence_reason));
        }
        self.add_mentions(text, &mentions);
    }
}

/// Returns the declarations whose part a source may give: an element, the supertype that declares its attribute,
/// or the subtype on which that is used. Returns `None` if an element is unknown.
fn possible_sources(model: &Model, element: &Walk, owners: &[DeclId]) -> Option<Vec<DeclId>> {
    let mut decls = Vec::new();
    for term in &element.main_terms {
        decls.push(term.head?);
        decls.extend(term.attribute.known().map(|it| it.entity));
    }

    for &owner in owners {
        if element.main_terms.iter().filter_map(|term| term.head).any(|head| model.is_a(owner, head)) {
            decls.push(owner);
        }
    }
    Some(decls)
}

/// Returns whether a statement of so many tokens means the declaration, if it has its name.
fn is_named_in_statements(model: &Model, decl: DeclId, token_count: usize) -> bool {
    match model.decl(decl).kind {
        DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_) => true,
        // In a sentence, `part` or `action` may be a mere word.
        DeclKind::Entity(_) => token_count == 1 || model.decl_name(decl).contains('_'),
        _ => false,
    }
}

fn not_interfaced_message(model: &Model, mim: SchemaId, decl: DeclId) -> String {
    let mim_name = model.schema_name(mim);
    let name = model.decl_name(decl);
    let home = model.schema_name(model.home(decl));

    let is_visible =
        model.visible(mim, model.decl(decl).name.sym).is_some_and(|it| model.is_same_declaration(it, decl));
    if is_visible {
        format!(
            "`{mim_name}` has `{name}` only by REFERENCE, and nothing in it can refer to one; USE it from `{home}`"
        )
    } else {
        format!("`{mim_name}` does not interface `{name}`; import it from `{home}`")
    }
}
