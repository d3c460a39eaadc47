//! The MIM's names in a table: elements, sources, rules and paths.

use rustc_hash::FxHashSet;

use super::{Mention, Reviewer};
use crate::mapping::images::Images;
use crate::mapping::path::{self, Kind};
use crate::mapping::walk::{Reading, Walk, walk};
use crate::mapping::{Fault, FaultKind, Need, Text};
use crate::model::{DeclId, Model, SchemaId, SilenceReason, Target, part_numbers};
use crate::syntax::ast::DeclKind;
use crate::syntax::is_part_designation;
use crate::syntax::{Span, Sym};

impl Reviewer<'_> {
    pub(super) fn walk(&mut self, text: &Text, reading: Reading) -> Walk {
        let walk = self.mim.map(|mim| walk(self.module, mim, text, reading)).unwrap_or_default();
        self.take(text, walk)
    }

    /// Adds the names, steps and faults of a walk over `text`.
    pub(super) fn take(&mut self, text: &Text, mut walk: Walk) -> Walk {
        self.mention_all(text, &walk.mentions);
        self.out.steps.append(&mut walk.steps);
        self.out.faults.extend(walk.faults.iter().cloned());
        walk
    }

    pub(super) fn interfaces(&mut self, images: &Images, walk: &Walk) {
        let (model, Some(mim)) = (self.model, self.module.mim) else { return };
        let mut seen = FxHashSet::default();
        for (span, decl) in walk.nodes.values().filter_map(|node| Some((node.head_span, node.head?))) {
            let name = model.decl(decl).name.sym;
            if !seen.insert(decl) || images.interfaces(mim, &[decl]) {
                continue;
            }
            let shown = model.decl_name(decl);
            let message = not_interfaced_message(model, mim, decl);
            let fault = Fault::new(FaultKind::NotInterfaced, span, message).see(Target::Decl(decl));
            match model.reason_for_silence_in_closure(mim, name) {
                excuse @ (None | Some(SilenceReason::Outline(_))) => self.out.faults.push(Fault {
                    excuse,
                    cause: Some(decl),
                    need: Some(Need::Import(decl)),
                    ..fault
                }),
                Some(_) => self.doubt(format!("a schema that may interface `{shown}` is missing or broken")),
            }
        }
    }

    /// The source may give the part of any of the elements, of the supertype that declares an attribute, or
    /// of the subtype on which it is used.
    pub(super) fn source(&mut self, source: &Text, element: &Walk, owners: &[DeclId]) {
        let model = self.model;
        let whole = Span::new(0, source.value.len());
        // Early modules give the bare number.
        let bare = source.value.parse().ok().map(|part| (whole, part));
        let stated: Vec<(Span, u32)> = part_numbers(&source.value, whole).chain(bare).collect();
        let decls = element
            .way
            .iter()
            .flat_map(|node| [node.head].into_iter().chain(node.attribute.known().map(|it| Some(it.entity))));
        let heads: Vec<DeclId> = element.way.iter().filter_map(|node| node.head).collect();
        let inherits = |owner: &DeclId| heads.iter().any(|&head| model.is_a(*owner, head));
        let owners = owners.iter().copied().filter(inherits);
        let parts: Option<Vec<_>> =
            decls.chain(owners.map(Some)).map(|decl| Some((decl?, model.part(model.home(decl?))?))).collect();
        if let (Some(&(range, number)), Some(parts @ &[(decl, part), ..])) =
            (stated.first(), parts.as_deref())
            && !parts.iter().any(|(_, part)| stated.iter().any(|(_, number)| number == part))
        {
            let span = source.locate(range.range());
            let message =
                format!("`{}` is declared in ISO 10303-{part}, not in part {number}", model.decl_name(decl));
            let mut fault = Fault::new(FaultKind::WrongSource, span, message).see(Target::Decl(decl));

            // In prose, the number may be of another part that the text speaks of.
            if bare.is_some() || is_part_designation(&source.value) {
                fault = fault.fixed_by(span, &part.to_string());
            }
            self.out.faults.push(fault);
        }
    }

    /// Free text, in which only a lone name that is near a known one is taken for a slip.
    pub(super) fn statement(&mut self, text: &Text) {
        let (model, Some(mim)) = (self.model, self.module.mim) else { return };
        let (tokens, mut mentions) = (path::tokens(&text.value), Vec::new());
        let fits = |decl: &DeclId| match model.decl(*decl).kind {
            DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_) => true,
            // In a sentence, `part` or `action` may be a mere word.
            DeclKind::Entity(_) => tokens.len() == 1 || model.decl_name(*decl).contains('_'),
            _ => false,
        };
        for token in tokens.iter().filter(|token| token.kind == Kind::Name) {
            let named = model.reachable(mim, Sym::new(token.text)).filter(fits);
            mentions.extend(
                named.map(|it| Mention { span: text.locate(token.range()), target: Target::Decl(it) }),
            );
        }
        if let ([name], []) = (&tokens[..], &mentions[..]) {
            let known = model.decls_in_closure(mim).filter(fits);
            let message = format!(
                "`{}` has no subtype constraint, rule or entity `{}`",
                model.schema_name(mim),
                name.text
            );
            let fault = Fault::new(FaultKind::UnknownName, text.whole(), message);
            let excuse = model.reason_for_silence_in_closure(mim, Sym::new(name.text));
            let fault = fault.unknown(name.text, known.map(|it| model.decl_name(it)), excuse);
            self.out.faults.extend(fault.filter(|it| !it.fixes.is_empty()));
        }
        self.mention_all(text, &mentions);
    }

    /// Names of the MIM's rules or subtype constraints.
    pub(super) fn rules(&mut self, text: &Text) {
        let (model, Some(mim)) = (self.model, self.module.mim) else { return };
        let constrains =
            |decl: &_| matches!(model.decl(*decl).kind, DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_));
        let mut mentions = Vec::new();
        for token in path::tokens(&text.value).iter().filter(|token| token.kind == Kind::Name) {
            let (name, span) = (Sym::new(token.text), text.locate(token.range()));
            match model
                .declared_anywhere(name)
                .iter()
                .copied()
                .filter(constrains)
                .find(|&it| model.reaches(mim, it))
            {
                Some(decl) => mentions.push(Mention { span, target: Target::Decl(decl) }),
                None => {
                    let message = format!(
                        "`{}` has no rule or subtype constraint `{}`",
                        model.schema_name(mim),
                        token.text
                    );
                    let known = model.decls_in_closure(mim).filter(constrains);
                    let fault = Fault::new(FaultKind::UnknownName, span, message);
                    self.out.faults.extend(fault.unknown(
                        token.text,
                        known.map(|it| model.decl_name(it)),
                        model.reason_for_silence_in_closure(mim, name),
                    ));
                }
            }
        }
        self.mention_all(text, &mentions);
    }
}

fn not_interfaced_message(model: &Model, mim: SchemaId, decl: DeclId) -> String {
    let mim_name = model.schema_name(mim);
    let name = model.decl_name(decl);
    let home = model.schema_name(model.home(decl));

    let is_visible = model.visible(mim, model.decl(decl).name.sym).is_some_and(|it| model.same(it, decl));
    if is_visible {
        format!(
            "`{mim_name}` has `{name}` only by REFERENCE, and nothing in it can refer to one; USE it from `{home}`"
        )
    } else {
        format!("`{mim_name}` does not interface `{name}`; import it from `{home}`")
    }
}
