//! The best few clauses for an ARM entity or attribute.
//!
//! `mapping::suggest` makes drafts, and each is judged here like a written clause before it is offered. A draft that
//! needs the MIM to change, for example by a new select member, is judged in a copy that has that change.

use rustc_hash::FxHashSet;

use super::edits::analyze_with_edits;
use super::mim_edits::{self, MimEdits};
use super::table_edits::Style;
use crate::check::Analysis;
use crate::mapping::suggest::{Draft, Question, Suggester};
use crate::mapping::{Content, FaultKind, Judge, Module, Need, Topic, Verdict};
use crate::model::{AttrId, DeclId, Model, SchemaId, add};
use crate::syntax::Sym;
use crate::syntax::ast::SimpleType;

const MAX_SUGGESTIONS: usize = 5;
/// A draft that changes what names mean is judged in a model of its own, which takes a while.
const MAX_TRIALS: usize = 2;

#[derive(Clone, Debug)]
pub struct Suggestion {
    pub content: Content,
    /// The same content, as the module's table spells it.
    pub written: Content,
    /// The attributes that the path follows, on one line.
    pub outline: String,
    /// The module that takes this route for the most similar attribute.
    pub precedent: Option<String>,
    pub needs: Vec<Need>,
    pub mim: MimEdits,
    /// Why it is not fully verified. This happens only if no table gives the element of its entity or its target.
    pub doubts: Vec<String>,
    pub is_certain: bool,
}

impl Suggestion {
    /// Returns what the user should know before taking it.
    pub fn notes(&self) -> String {
        let mut notes = Vec::new();
        if let Some(module) = &self.precedent {
            notes.push(format!("as in {module}"));
        }
        if !self.mim.imports.is_empty() {
            notes.push("adds an import".to_owned());
        }
        if !self.mim.extensions.is_empty() {
            notes.push("extends a select".to_owned());
        }
        if !self.doubts.is_empty() {
            notes.push("not checked in full".to_owned());
        }
        notes.join("; ")
    }
}

/// Why nothing can be suggested.
#[derive(Debug)]
pub enum Obstacle {
    /// The question itself is wrong.
    Name(String),
    Unmapped(String),
}

pub struct Adviser<'a> {
    analysis: &'a Analysis,
    module: &'a Module,
    mim: SchemaId,
    style: Style,
    suggester: Suggester<'a>,
    cancelled: &'a dyn Fn() -> bool,
}

struct Drafts<'a> {
    drafts: Vec<Draft<'a>>,
    /// Whether the MIM element at an end of the path is unknown, so that no draft can be fully verified.
    has_unknown_end: bool,
}

/// A version of a draft that has passed the check.
struct Judged {
    content: Content,
    verdict: Verdict,
}

impl<'a> Adviser<'a> {
    pub fn new(
        analysis: &'a Analysis,
        module: &'a Module,
        cancelled: &'a dyn Fn() -> bool,
    ) -> Result<Adviser<'a>, String> {
        let not_found = || format!("the ARM or the MIM of `{}` is not found", module.name);
        let suggester = Suggester::new(&analysis.model, &analysis.mappings, module).ok_or_else(not_found)?;
        let mim = module.mim.ok_or_else(not_found)?;
        Ok(Adviser { analysis, module, mim, style: Style::of(analysis, module), suggester, cancelled })
    }

    /// Returns the suggestions, the best first, or why there can be none.
    pub fn suggest(&self, topic: &Topic) -> Result<Vec<Suggestion>, Obstacle> {
        self.continuing(topic, "", &|path| Some(path.to_owned()))
    }

    /// Returns the suggestions that `join` can turn into a path that starts with `begun`.
    pub fn continuing(
        &self,
        topic: &Topic,
        begun: &str,
        join: &dyn Fn(&str) -> Option<String>,
    ) -> Result<Vec<Suggestion>, Obstacle> {
        let Drafts { drafts, has_unknown_end } = self.drafts(topic, begun)?;

        let mut found = Vec::new();
        let mut trials = 0;
        for mut draft in drafts {
            if (self.cancelled)() {
                break;
            }

            let versions = std::mem::take(&mut draft.versions).into_iter();
            let versions: Vec<_> =
                versions.filter_map(|it| Some(Content { path: join(&it.path)?, ..it })).collect();
            if versions.is_empty() {
                continue;
            }

            let judged = if draft.needs.iter().all(|need| self.is_already_reachable(need)) {
                first_valid_version(&self.suggester.judge, topic, versions)
            } else if trials < MAX_TRIALS {
                trials += 1;
                self.judge_in_changed_mim(topic, &draft.needs, versions)
            } else {
                None
            };

            if let Some(judged) = judged
                && (has_unknown_end || judged.verdict.doubts.is_empty())
            {
                found.push(self.make_suggestion(draft, judged));
            }
            if found.len() == MAX_SUGGESTIONS {
                break;
            }
        }
        Ok(found)
    }

    fn drafts(&self, topic: &Topic, begun: &str) -> Result<Drafts<'a>, Obstacle> {
        let model = &self.analysis.model;
        let entity = self.arm_type(&topic.entity)?;
        let Some(name) = &topic.attribute else {
            return Ok(Drafts { drafts: self.suggester.elements(entity), has_unknown_end: false });
        };
        let Some(attribute) = self.module.attribute(model, entity, name) else {
            return Err(Obstacle::Name(format!("`{}` has no attribute `{name}`", topic.entity)));
        };
        let target = self.assertion_target(topic, attribute)?;

        let question = Question { entity, attribute, target, begun, cancelled: self.cancelled };
        match self.suggester.paths(question) {
            Ok(drafts) => Ok(Drafts { drafts, has_unknown_end: !self.suggester.knows_ends(question) }),
            Err(unmapped) => Err(Obstacle::Unmapped(format!(
                "no table at hand gives the MIM element of `{}`; map that first",
                model.decl_name(unmapped)
            ))),
        }
    }

    fn arm_type(&self, name: &str) -> Result<DeclId, Obstacle> {
        let model = &self.analysis.model;
        match self.module.arm_item(model, name) {
            Some(decl) if model.decl(decl).is_named_type() => Ok(decl),
            _ => Err(Obstacle::Name(format!(
                "the ARM of `{}` has no entity or type `{name}`",
                self.module.name
            ))),
        }
    }

    /// Returns the ARM entity or type that the path must lead to, if the topic names one.
    fn assertion_target(&self, topic: &Topic, attribute: AttrId) -> Result<Option<DeclId>, Obstacle> {
        let model = &self.analysis.model;
        let Some(name) = topic.target.as_deref() else { return Ok(None) };
        if name == "*" || SimpleType::from_text(&name.to_ascii_uppercase()).is_some() {
            return Ok(None);
        }

        let target = self.arm_type(name)?;
        let ty = model.attribute_type(attribute);
        if !self.suggester.judge.arm_admits(&ty, target) {
            return Err(Obstacle::Name(format!(
                "`{}` is `{}`, and cannot be `{}`",
                model.qualified_name(attribute),
                model.type_text(&ty),
                model.decl_name(target)
            )));
        }
        Ok(Some(target))
    }

    /// Returns whether a need is an import of something that the MIM reaches, which changes the meaning of no name.
    fn is_already_reachable(&self, need: &Need) -> bool {
        matches!(*need, Need::Import(decl) if self.analysis.model.reaches(self.mim, decl))
    }

    /// Returns the first version that has no fault once the MIM has what the draft needs.
    fn judge_in_changed_mim(&self, topic: &Topic, needs: &[Need], versions: Vec<Content>) -> Option<Judged> {
        let model = &self.analysis.model;
        let after = analyze_with_edits(self.analysis, &mim_edits::edits(model, self.mim, needs).edits);
        let module = after.mappings.module(&after.model, self.module.file)?;
        if !clashing_names(&after.model, self.mim).is_subset(&clashing_names(model, self.mim)) {
            return None;
        }

        let judge = Judge::new(&after.model, &after.mappings, &module)?;
        versions.into_iter().find_map(|content| {
            let verdict = judge.verdict(topic, &content)?;
            verdict.faults.is_empty().then_some(Judged { content, verdict })
        })
    }

    fn make_suggestion(&self, draft: Draft, judged: Judged) -> Suggestion {
        let model = &self.analysis.model;
        let Judged { content, verdict } = judged;
        let mut needs = draft.needs;
        add(&mut needs, verdict.faults.iter().filter_map(|fault| fault.need));

        Suggestion {
            written: self.style.spell(model, self.mim, &needs, &content),
            content,
            outline: draft.outline,
            precedent: draft.precedent.map(|module| module.name.clone()),
            mim: mim_edits::edits(model, self.mim, &needs),
            needs,
            is_certain: draft.is_certain && verdict.doubts.is_empty(),
            doubts: verdict.doubts,
        }
    }
}

/// Returns the first version whose only faults are those that imports can fix.
fn first_valid_version(judge: &Judge, topic: &Topic, versions: Vec<Content>) -> Option<Judged> {
    versions.into_iter().find_map(|content| {
        let verdict = judge.verdict(topic, &content)?;
        let is_valid = verdict.faults.iter().all(|fault| fault.kind == FaultKind::NotInterfaced);
        is_valid.then_some(Judged { content, verdict })
    })
}

fn clashing_names(model: &Model, schema: SchemaId) -> FxHashSet<Sym> {
    model
        .clashes(schema)
        .iter()
        .filter(|it| !model.is_same_declaration(it.kept, it.other))
        .map(|it| it.name)
        .collect()
}
