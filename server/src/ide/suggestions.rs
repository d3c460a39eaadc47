//! The best few clauses for an ARM entity or attribute, each judged before it is offered.

use super::edits::tried;
use super::mim_edits::{self, MimEdits};
use super::table_edits::Style;
use crate::check::Analysis;
use crate::mapping::suggest::{Draft, Question, Suggester};
use crate::mapping::{Content, FaultKind, Judge, Module, Need, Topic, Verdict};
use crate::model::{DeclId, Model, SchemaId, add};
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
    /// Its attributes, on one line.
    pub outline: String,
    /// The module that takes this route for the likest attribute.
    pub precedent: Option<String>,
    pub needs: Vec<Need>,
    pub mim: MimEdits,
    /// Why it could not be verified in full: only where no table gives the element of its entity or its target.
    pub doubts: Vec<String>,
    pub is_certain: bool,
}

impl Suggestion {
    /// What to know before taking it.
    pub fn notes(&self) -> String {
        let notes = [
            self.precedent.as_ref().map(|module| format!("as in {module}")),
            (!self.mim.imports.is_empty()).then(|| "adds an import".to_owned()),
            (!self.mim.extensions.is_empty()).then(|| "extends a select".to_owned()),
            (!self.doubts.is_empty()).then(|| "not checked in full".to_owned()),
        ];
        notes.into_iter().flatten().collect::<Vec<_>>().join("; ")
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

impl<'a> Adviser<'a> {
    pub fn new(
        analysis: &'a Analysis,
        module: &'a Module,
        cancelled: &'a dyn Fn() -> bool,
    ) -> Result<Adviser<'a>, String> {
        let suggester = Suggester::new(&analysis.model, &analysis.mappings, module).zip(module.mim);
        let (suggester, mim) =
            suggester.ok_or_else(|| format!("the ARM or the MIM of `{}` is not found", module.name))?;
        Ok(Adviser { analysis, module, mim, style: Style::of(analysis, module), suggester, cancelled })
    }

    /// The best first, or why there can be none.
    pub fn suggest(&self, topic: &Topic) -> Result<Vec<Suggestion>, Obstacle> {
        self.continuing(topic, "", &|path| Some(path.to_owned()))
    }

    /// Those that `join` can make into a path that starts with `begun`.
    pub fn continuing(
        &self,
        topic: &Topic,
        begun: &str,
        join: &dyn Fn(&str) -> Option<String>,
    ) -> Result<Vec<Suggestion>, Obstacle> {
        let (drafts, may_doubt) = self.drafts(topic, begun)?;
        let (mut found, mut trials) = (Vec::new(), 0);
        for mut draft in drafts.into_iter().take_while(|_| !(self.cancelled)()) {
            draft.versions.retain_mut(|it| join(&it.path).map(|path| it.path = path).is_some());
            let needs_trial = draft.needs.iter().any(|it| !self.is_at_hand(it));
            if draft.versions.is_empty() || (needs_trial && trials == MAX_TRIALS) {
                continue;
            }
            trials += usize::from(needs_trial);
            found.extend(
                self.judged(topic, draft, needs_trial).filter(|it| may_doubt || it.doubts.is_empty()),
            );
            if found.len() == MAX_SUGGESTIONS {
                break;
            }
        }
        Ok(found)
    }

    /// And whether they cannot be verified.
    fn drafts(&self, topic: &Topic, begun: &str) -> Result<(Vec<Draft<'a>>, bool), Obstacle> {
        let model = &self.analysis.model;
        let item = |name: &str| {
            let found = self.module.arm_item(model, name).filter(|&it| model.decl(it).is_named_type());
            found.ok_or_else(|| {
                Obstacle::Name(format!("the ARM of `{}` has no entity or type `{name}`", self.module.name))
            })
        };
        let entity = item(&topic.entity)?;
        let Some(name) = &topic.attribute else { return Ok((self.suggester.elements(entity), false)) };
        let attribute = self.module.attribute(model, entity, name);
        let attribute = attribute
            .ok_or_else(|| Obstacle::Name(format!("`{}` has no attribute `{name}`", topic.entity)))?;
        let is_named = |it: &&str| *it != "*" && SimpleType::from_text(&it.to_ascii_uppercase()).is_none();
        let target = topic.target.as_deref().filter(is_named).map(item).transpose()?;
        let ty = model.attribute_type(attribute);
        if let Some(target) = target.filter(|&it| !self.suggester.judge.arm_admits(&ty, it)) {
            let (name, shown) = (model.qualified_name(attribute), model.type_text(&ty));
            return Err(Obstacle::Name(format!(
                "`{name}` is `{shown}`, and cannot be `{}`",
                model.decl_name(target)
            )));
        }
        let question = Question { entity, attribute, target, begun, cancelled: self.cancelled };
        let unmapped = |it: DeclId| {
            Obstacle::Unmapped(format!(
                "no table at hand gives the MIM element of `{}`; map that first",
                model.decl_name(it)
            ))
        };
        Ok((self.suggester.paths(question).map_err(unmapped)?, !self.suggester.knows_ends(question)))
    }

    /// Whether the MIM reaches it already, so that an import changes the meaning of no name in a path.
    fn is_at_hand(&self, need: &Need) -> bool {
        matches!(*need, Need::Import(decl) if self.analysis.model.reaches(self.mim, decl))
    }

    fn judged(&self, topic: &Topic, draft: Draft, needs_trial: bool) -> Option<Suggestion> {
        let (model, mut needs) = (&self.analysis.model, draft.needs);
        let (content, verdict) = match needs_trial {
            false => sound_version(&self.suggester.judge, topic, draft.versions)?,
            true => {
                let after = tried(self.analysis, &mim_edits::edits(model, self.mim, &needs).edits);
                let module = after
                    .mappings
                    .module(&after.model, self.module.file)
                    .filter(|_| is_sound(self.analysis, &after, self.mim))?;
                let judge = Judge::new(&after.model, &after.mappings, &module)?;
                let versions = draft
                    .versions
                    .into_iter()
                    .filter(|it| judge.verdict(topic, it).is_some_and(|it| it.faults.is_empty()));
                sound_version(&judge, topic, versions.collect())?
            }
        };
        add(&mut needs, verdict.faults.iter().filter_map(|it| it.need));
        Some(Suggestion {
            written: self.style.spell(model, self.mim, &needs, &content),
            content,
            outline: draft.outline,
            precedent: draft.precedent.map(|it| it.name.clone()),
            mim: mim_edits::edits(model, self.mim, &needs),
            needs,
            is_certain: draft.is_certain && verdict.doubts.is_empty(),
            doubts: verdict.doubts,
        })
    }
}

/// The first whose only faults are those that imports mend.
fn sound_version(judge: &Judge, topic: &Topic, versions: Vec<Content>) -> Option<(Content, Verdict)> {
    versions.into_iter().find_map(|content| {
        let verdict = judge.verdict(topic, &content)?;
        verdict.faults.iter().all(|it| it.kind == FaultKind::NotInterfaced).then_some((content, verdict))
    })
}

/// Whether the imports have brought no clash of names.
fn is_sound(before: &Analysis, after: &Analysis, mim: SchemaId) -> bool {
    let clashing = |model: &Model| -> rustc_hash::FxHashSet<Sym> {
        model.clashes(mim).iter().filter(|it| !model.same(it.kept, it.other)).map(|it| it.name).collect()
    };
    clashing(&after.model).is_subset(&clashing(&before.model))
}
