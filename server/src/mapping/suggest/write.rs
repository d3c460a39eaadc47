//! A route as a reference path in the published layout: one step a line, with no level left out.

use rustc_hash::FxHashSet;

use super::Suggester;
use super::graph::{Cast, Link, PlanNode};
use super::search::Plan;
use crate::mapping::need::{self, Need};
use crate::model::{DeclId, Model, SchemaId, Ty, add};
use crate::syntax::ast::{DeclKind, Underlying};

pub struct WrittenPath {
    pub text: String,
    /// What the MIM lacks for the path to hold.
    pub needs: Vec<Need>,
}

struct Writer<'a> {
    model: &'a Model,
    mim: SchemaId,
    lines: Vec<String>,
    /// The declarations that the path names, all of which the MIM must interface.
    named: Vec<DeclId>,
    needs: Vec<Need>,
}

/// One level on the way from a type to one of its entities.
#[derive(Clone, Copy)]
enum Level {
    /// The select has this member, in its own list, in that of a base, or in that of the extension.
    Member { select: DeclId, extension: Option<DeclId>, member: DeclId },
    /// The defined type is `inner`, inside `depth` aggregates.
    Underlying { ty: DeclId, inner: DeclId, depth: usize },
}

impl Level {
    fn outer(self) -> DeclId {
        match self {
            Level::Member { select, .. } => select,
            Level::Underlying { ty, .. } => ty,
        }
    }

    fn inner(self) -> DeclId {
        match self {
            Level::Member { member, .. } => member,
            Level::Underlying { inner, .. } => inner,
        }
    }
}

/// Whether a step goes from an attribute's owner to its value, or back.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forwards,
    Backwards,
}

impl Suggester<'_> {
    /// Writes a plan. `constraints` has the texts for each of its nodes.
    pub(super) fn write_path(&self, plan: &Plan, constraints: &[Vec<String>]) -> WrittenPath {
        let mim = self.graph.mim;
        let mut writer =
            Writer { model: self.graph.model, mim, lines: Vec::new(), named: Vec::new(), needs: Vec::new() };

        // A path starts with its entity. A cast or a forward step names that anyway.
        let first = plan.nodes[0];
        if first.from == first.to && plan.steps.first().is_none_or(|it| it.is_backwards()) {
            let start = writer.name(first.from).to_owned();
            writer.lines.push(start);
        }

        for (index, &node) in plan.nodes.iter().enumerate() {
            writer.write_cast(node);
            writer.lines.extend(constraints.get(index).into_iter().flatten().cloned());

            let Some(&step) = plan.steps.get(index) else { continue };
            let link = self.graph.link(step);
            if step.is_backwards() {
                writer.write_step(link, Direction::Backwards, Some(node));
            } else {
                writer.write_step(link, Direction::Forwards, plan.nodes.get(index + 1).copied());
            }
        }

        for &decl in &writer.named {
            if !self.judge.mim_elements.interfaces(mim, &[decl]) {
                writer.needs.push(Need::Import(decl));
            }
        }
        WrittenPath { text: writer.lines.join("\n"), needs: writer.needs }
    }
}

impl<'a> Writer<'a> {
    /// Returns the name of a declaration, and records that the path uses it.
    fn name(&mut self, decl: DeclId) -> &'a str {
        add(&mut self.named, [decl]);
        self.model.decl_name(decl)
    }

    /// Writes an attribute, and the levels between its type and `value`, which is the instance that it refers to.
    fn write_step(&mut self, link: &Link, direction: Direction, value: Option<PlanNode>) {
        let model = self.model;
        add(&mut self.named, [link.attribute.entity]);
        let term =
            format!("{}{}", model.qualified_name(link.attribute), "[i]".repeat(aggregate_depth(&link.ty)));

        let Some((outer, value)) = link.ty.named().zip(value) else {
            let line = match link.ty.named() {
                Some(select) if model.decl(select).select().is_some() => {
                    format!("{term} -> {}", self.name(select))
                }
                _ => term,
            };
            self.lines.push(line);
            return;
        };

        // The lines are made from the attribute inwards, and are reversed for a step backwards.
        let mut lines = vec![reference_line(&term, self.name(outer), direction)];
        let inner = match (value.cast, direction) {
            (Cast::Extend(select), _) => select,
            (_, Direction::Backwards) => value.to,
            (_, Direction::Forwards) => value.from,
        };
        for level in levels_between(model, self.mim, outer, inner) {
            lines.extend(self.level_lines(level, direction));
        }

        if let Cast::Extend(select) = value.cast {
            let member = value.from;
            let extension = need::extension_name(model, self.mim, select);
            lines.extend(member_lines(
                model.decl_name(select),
                &extension,
                model.decl_name(member),
                direction,
            ));
            add(&mut self.needs, [Need::Member { select, member }]);
        }

        if direction == Direction::Backwards {
            lines.reverse();
        }
        self.lines.extend(lines);
    }

    fn write_cast(&mut self, PlanNode { from, to, cast }: PlanNode) {
        match cast {
            Cast::Up(_) => self.write_up(from, to),
            Cast::Down(_) => self.write_down(from, to),
            Cast::Across(subtype) => {
                self.write_down(from, subtype);
                self.write_up(subtype, to);
            }
            Cast::Around { subtype, supertype } => {
                self.write_down(from, subtype);
                self.write_up(subtype, supertype);
                self.write_down(supertype, to);
            }
            Cast::Beside(supertype) => {
                self.write_up(from, supertype);
                self.write_down(supertype, to);
            }
            Cast::Extend(_) => {}
        }
    }

    fn write_up(&mut self, from: DeclId, to: DeclId) {
        for pair in supertype_chain(self.model, from, to).windows(2) {
            let line = format!("{} <= {}", self.name(pair[0]), self.name(pair[1]));
            self.lines.push(line);
        }
    }

    fn write_down(&mut self, from: DeclId, to: DeclId) {
        for pair in supertype_chain(self.model, to, from).windows(2).rev() {
            let line = format!("{} => {}", self.name(pair[1]), self.name(pair[0]));
            self.lines.push(line);
        }
    }

    /// Returns the lines for a level, from the outside in.
    fn level_lines(&mut self, level: Level, direction: Direction) -> Vec<String> {
        let outer = self.name(level.outer());
        match level {
            Level::Member { select, extension, member } => {
                member_lines(outer, self.name(extension.unwrap_or(select)), self.name(member), direction)
            }
            Level::Underlying { inner, depth: 0, .. } => vec![format!("{outer} = {}", self.name(inner))],
            Level::Underlying { inner, depth, .. } => {
                let indexed = format!("{outer}{}", "[i]".repeat(depth));
                vec![reference_line(&indexed, self.name(inner), direction)]
            }
        }
    }
}

fn reference_line(source: &str, target: &str, direction: Direction) -> String {
    match direction {
        Direction::Forwards => format!("{source} -> {target}"),
        Direction::Backwards => format!("{target} <- {source}"),
    }
}

/// Returns the lines from a select to a member.
/// `lister` is the select itself, or the extension that lists the member.
fn member_lines(select: &str, lister: &str, member: &str, direction: Direction) -> Vec<String> {
    let mut lines = Vec::new();
    if lister != select {
        lines.push(match direction {
            Direction::Forwards => format!("{select} *> {lister}"),
            Direction::Backwards => format!("{lister} <* {select}"),
        });
    }
    lines.push(format!("{lister} = {member}"));
    lines
}

fn aggregate_depth(ty: &Ty) -> usize {
    if let Ty::Aggregate(_, element) = ty { 1 + aggregate_depth(element) } else { 0 }
}

/// Returns the entities from a subtype up to one of its supertypes, including both.
fn supertype_chain(model: &Model, from: DeclId, to: DeclId) -> Vec<DeclId> {
    let next = |&at: &DeclId| {
        model.supertypes(at).find(|&it| !model.is_same_declaration(at, to) && model.is_a(it, to))
    };

    // The limit ends a cycle of supertypes.
    std::iter::successors(Some(from), next).take(model.ancestors(from).len()).collect()
}

/// Returns the fewest levels that lead from `outer` to `inner`. There are none if there is no way.
fn levels_between(model: &Model, mim: SchemaId, outer: DeclId, inner: DeclId) -> Vec<Level> {
    // This is the queue of a breadth-first search. Each level leads to a type that no earlier one leads to.
    let mut reached: Vec<Level> = Vec::new();
    let mut seen = FxHashSet::from_iter([outer]);
    let mut current = outer;
    let mut next = 0;
    while !model.is_same_declaration(current, inner) {
        reached.extend(levels_inside(model, mim, current).into_iter().filter(|it| seen.insert(it.inner())));
        let Some(level) = reached.get(next) else { return Vec::new() };
        current = level.inner();
        next += 1;
    }

    // Go back from the type that was found. The level that leads to a type comes before those inside it.
    let mut levels = Vec::new();
    for &level in reached[..next].iter().rev() {
        if level.inner() == current {
            levels.push(level);
            current = level.outer();
        }
    }
    levels.reverse();
    levels
}

/// Returns the levels that lead from a type to the types directly inside it.
fn levels_inside(model: &Model, mim: SchemaId, ty: DeclId) -> Vec<Level> {
    if let DeclKind::Type(Underlying::Concrete(written)) = model.decl(ty).kind {
        let underlying = model.written_type(ty, written);
        let Some(inner) = underlying.named() else { return Vec::new() };
        return vec![Level::Underlying { ty, inner, depth: aggregate_depth(&underlying) }];
    }
    if model.decl(ty).select().is_none() {
        return Vec::new();
    }

    // If several extensions list a member, the path names the MIM's own.
    let mut family = model.family(mim, ty);
    family.sort_by_key(|&it| model.home(it) != mim);

    let bases = model.bases(ty);
    let mut levels = Vec::new();
    for lister in family {
        let extension = if bases.contains(&lister) { None } else { Some(lister) };
        for member in model.own_members(lister).flatten() {
            levels.push(Level::Member { select: ty, extension, member });
        }
    }
    levels
}
