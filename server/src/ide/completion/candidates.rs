//! The names that fit each kind of place, each with a first guess at how likely it is.

use rustc_hash::FxHashSet;

use crate::ide::search::fuzzy;
use crate::model::{DeclId, Level, Model, PieceId, SchemaId, Target, Ty, Wanted};
use crate::syntax::ast::{AttributeKind, DeclKind, ExprId, ExprKind, InterfaceKind};
use crate::syntax::{Prefix, Span, Sym};
use crate::workspace::FileId;

/// The place of a completion.
pub struct Site<'a> {
    pub model: &'a Model,
    pub file: FileId,
    pub schema: SchemaId,
    pub piece: Option<PieceId>,
    /// The innermost declaration around it.
    pub context: Option<DeclId>,
    pub word: Span,
    pub typed: &'a str,
    pub prefix: &'a Prefix<'a>,
}

pub struct Candidate {
    pub name: String,
    pub target: Target,
    pub score: f32,
    /// Whether it has to be imported first.
    pub foreign: bool,
}

/// Scores, to which ranking adds up to about a hundred.
pub const NEAREST: f32 = 300.0;
pub const FITTING: f32 = 150.0;
pub const NEAR: f32 = 40.0;
const UNLIKELY: f32 = -150.0;

impl Candidate {
    pub fn new(model: &Model, target: Target, score: f32) -> Candidate {
        Candidate { name: model.name_of(target).to_owned(), target, score, foreign: false }
    }
}

impl Site<'_> {
    /// Whether a name may be what has been typed so far.
    pub fn matches(&self, name: &str) -> bool {
        let starts_alike =
            self.typed.bytes().zip(name.bytes()).next().is_none_or(|(a, b)| a.eq_ignore_ascii_case(&b));
        if starts_alike && self.typed.len() > 2 {
            return !name.is_empty() && fuzzy(self.typed, name).is_some();
        }
        let starts_here = |at: usize| {
            let part = name.as_bytes().get(at..at + self.typed.len());
            part.is_some_and(|it| it.eq_ignore_ascii_case(self.typed.as_bytes()))
        };
        let later_words = memchr::memchr_iter(b'_', name.as_bytes()).map(|at| at + 1);
        !name.is_empty() && [0].into_iter().chain(later_words).any(starts_here)
    }

    pub fn entity_named(&self, name: &str) -> Option<DeclId> {
        let (model, name) = (self.model, Sym::new(name));
        self.context
            .and_then(|it| model.lookup(it, name))
            .or_else(|| model.reachable(self.schema, name))
            .filter(|&it| model.is_entity(it))
    }

    /// The type of the qualified value that ends with the token `steps` before the cursor.
    pub fn type_before(&self, steps: usize) -> Ty {
        let (Some(id), Some((_, last))) = (self.piece, self.prefix.backwards().nth(steps)) else {
            return Ty::Unknown;
        };
        let qualifiable = |kind: &ExprKind| !matches!(kind, ExprKind::Binary(..) | ExprKind::Unary(..));
        // One that a repair has finished with a made-up name ends there too, but comes later.
        let index = self
            .model
            .piece(id)
            .exprs
            .iter()
            .position(|it| it.span.end == last.end && !it.span.is_empty() && qualifiable(&it.kind));
        index.map_or(Ty::Unknown, |index| self.model.resolve(id).type_of(ExprId(index as u32)).clone())
    }

    /// The word's start in the piece.
    pub fn inside(&self) -> u32 {
        self.word.start - self.prefix.start
    }

    pub fn of(&self, target: Target, score: f32) -> Option<Candidate> {
        self.matches(self.model.name_of(target)).then(|| Candidate::new(self.model, target, score))
    }
}

pub fn schemas(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let known = model.schemas().filter(|&it| it != site.schema && site.matches(model.schema_name(it)));
    let current = known
        .filter(|&it| model.schema(it).name.and_then(|name| model.find_schema(site.file, name)) == Some(it));
    let advisable = current.filter(|&it| model.may_advise_import(site.schema, it));
    advisable.map(|schema| Candidate::new(model, Target::Schema(schema), 0.0)).collect()
}

/// What the schema of this import offers.
pub fn offered(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let Some(import) = site.piece.and_then(|piece| model.import_of(piece)).map(|it| model.import(it)) else {
        return Vec::new();
    };
    let Some(target) = import.target else { return Vec::new() };
    let used = model.names_used(target);
    let visible = model.all_visible(target).filter(|&(name, decl)| {
        let can_bring = model.decl(decl).is_named_type()
            || (import.kind == InterfaceKind::Reference && model.can_be_imported(decl));
        can_bring && site.matches(name.as_str()) && (model.home(decl) == target || used.contains(&name))
    });
    let score = |decl: DeclId| if model.home(decl) == target { FITTING } else { 0.0 };
    visible
        .map(|(name, decl)| Candidate {
            name: model.spelling(name, decl).to_owned(),
            ..Candidate::new(model, Target::Decl(decl), score(decl))
        })
        .collect()
}

/// Those in scope, then those that an import would bring.
pub fn declarations(site: &Site, wanted: Wanted) -> Vec<Candidate> {
    let model = site.model;
    let nested = site
        .context
        .into_iter()
        .flat_map(|it| model.nested_around(it))
        .map(|it| (model.decl(it).name.sym, it));
    let fitting = nested
        .chain(model.visible_starting(site.schema, site.typed))
        .filter(|&(name, decl)| site.matches(name.as_str()) && wanted.fits(model, decl));
    let named = |(name, decl): (Sym, DeclId)| {
        let score = if model.parent(decl).is_some() { FITTING } else { 0.0 };
        Candidate {
            name: model.spelling(name, decl).to_owned(),
            ..Candidate::new(model, Target::Decl(decl), score)
        }
    };
    let mut found: Vec<Candidate> = fitting.map(named).collect();
    // VS Code does not ask again after an empty list, however incomplete.
    if site.typed.len() >= 2
        || (found.is_empty() && !site.typed.is_empty())
        || site.prefix.back(0) == "BASED_ON"
    {
        let is_arm = |it: SchemaId| model.level(it) == Some(Level::Arm);
        let mut imported = model.schema(site.schema).imports().filter_map(|it| model.import(it).target);
        let wants_arm = model.level(site.schema).map_or_else(|| imported.any(is_arm), |it| it == Level::Arm);
        let same_side = |it: &SchemaId| is_arm(*it) == wants_arm;
        let others = model
            .schemas()
            .filter(|it| *it != site.schema && same_side(it) && !model.is_replaced(*it))
            .filter(|&it| model.may_advise_import(site.schema, it))
            .flat_map(|it| model.own(it));
        let hidden = others.filter(|&(&name, &decl)| {
            site.matches(name.as_str())
                && wanted.fits(model, decl)
                && model.visible(site.schema, name).is_none()
        });
        let score = |decl: DeclId| UNLIKELY + if model.reaches(site.schema, decl) { NEAR } else { 0.0 };
        found.extend(hidden.map(|(_, &decl)| Candidate {
            foreign: true,
            ..Candidate::new(model, Target::Decl(decl), score(decl))
        }));
    }
    found
}

pub fn rescored(mut candidates: Vec<Candidate>, extra: impl Fn(DeclId) -> Option<f32>) -> Vec<Candidate> {
    candidates.retain_mut(
        |it| matches!(it.target, Target::Decl(decl) if extra(decl).map(|extra| it.score += extra).is_some()),
    );
    candidates
}

/// First those whose SUPERTYPE OF names this entity.
pub fn supertypes(site: &Site) -> Vec<Candidate> {
    let (model, Some(entity)) = (site.model, site.context) else { return Vec::new() };
    let (own, piece) = (model.decl(entity).name.sym, model.piece(model.piece_of(entity)));
    let redeclared = model.decl(entity).attributes().iter().filter_map(|it| it.redeclares?.entity);
    let groups = piece.exprs.iter().filter_map(|it| match it.kind {
        ExprKind::Group(base, name) if matches!(piece[base].kind, ExprKind::SelfValue) => Some(name),
        _ => None,
    });
    let needed = redeclared.chain(groups).filter_map(|name| model.reachable(site.schema, name.sym));
    let needed: Vec<DeclId> = needed.filter(|&it| !model.is_a(entity, it)).collect();
    rescored(declarations(site, Wanted::Entity), |decl| {
        let claims = |owner: DeclId| match &model.decl(owner).kind {
            DeclKind::Entity(it) => it.subtypes.iter().any(|name| name.sym == own),
            DeclKind::SubtypeConstraint(it) => it.subtypes.iter().any(|name| name.sym == own),
            _ => false,
        };
        let claimed = claims(decl) || model.constraints_on(site.schema, decl).any(claims);
        let supplies = model.reaches(site.schema, decl) && needed.iter().any(|&it| model.is_a(decl, it));
        (decl != entity).then_some(if claimed { NEAREST } else { 0.0 } + if supplies { NEAR } else { 0.0 })
    })
}

pub fn subtypes(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let supertype = site.context.and_then(|it| match &model.decl(it).kind {
        DeclKind::SubtypeConstraint(constraint) => model.lookup(it, constraint.entity.sym),
        _ => Some(it),
    });
    rescored(declarations(site, Wanted::Entity), |decl| {
        let is_direct =
            model.reaches(site.schema, decl) && model.supertypes(decl).any(|it| Some(it) == supertype);
        (Some(decl) != supertype).then_some(if is_direct { NEAREST } else { 0.0 })
    })
}

pub fn bases(site: &Site) -> Vec<Candidate> {
    let (model, is_select) = (site.model, site.prefix.back(1) == "SELECT");
    rescored(declarations(site, Wanted::Type), |decl| {
        let list = if is_select { model.decl(decl).select() } else { model.decl(decl).enumeration() };
        list.filter(|list| list.extensible && Some(decl) != site.context).map(|_| 0.0)
    })
}

fn entities_of(site: &Site, ty: &Ty) -> (Vec<DeclId>, bool) {
    let readings = site.model.readings(site.schema, ty);
    let entities = readings.iter().filter_map(|it| if let Ty::Named(decl) = *it { Some(decl) } else { None });
    let is_vague = readings.iter().any(|it| matches!(it, Ty::Generic | Ty::GenericEntity | Ty::Unknown));
    (entities.filter(|&it| site.model.is_entity(it)).collect(), is_vague)
}

/// The entities that a value may be of too: 2 for a subtype, 1 for a subtype's other supertype, and 0 for any
/// that a complex or generic instance may have.
fn relatives(site: &Site, entities: &[DeclId], is_vague: bool) -> Vec<(DeclId, u8)> {
    let (model, own): (_, FxHashSet<DeclId>) = (site.model, entities.iter().copied().collect());
    let roots: FxHashSet<DeclId> = entities.iter().flat_map(|&it| model.ancestors(it)).copied().collect();
    let mut found = Vec::new();
    for entity in model.entities_in_closure(site.schema) {
        let ancestors = model.ancestors(entity);
        if ancestors.iter().any(|it| own.contains(it)) {
            found.push((entity, 2));
            found.extend(
                ancestors.iter().filter(|it| ancestors.len() > 2 && !roots.contains(it)).map(|&it| (it, 1)),
            );
        } else if is_vague || (!site.typed.is_empty() && ancestors.iter().any(|it| roots.contains(it))) {
            found.push((entity, 0));
        }
    }
    found.sort_unstable_by(|a, b| b.cmp(a));
    found.dedup_by_key(|it| it.0);
    found
}

/// With `exact`, only those that the type itself has.
pub fn attributes(site: &Site, ty: &Ty, exact: bool) -> Vec<Candidate> {
    let (model, (entities, is_vague)) = (site.model, entities_of(site, ty));
    let own = entities.iter().flat_map(|&entity| model.attributes(entity)).map(|id| (id, NEAREST));
    let is_vague = is_vague && !site.typed.is_empty();
    let others = if exact { Vec::new() } else { relatives(site, &entities, is_vague) };
    let others = others.into_iter().flat_map(|(entity, nearness)| {
        model.own_attributes(entity).map(move |id| (id, NEAR * f32::from(nearness)))
    });
    own.chain(others).filter_map(|(id, score)| site.of(Target::Attribute(id), score)).collect()
}

/// After a `\`: supertypes, and outside a declaration's own `SELF\` also subtypes.
pub fn groups(site: &Site, ty: &Ty) -> Vec<Candidate> {
    let (model, (entities, is_vague)) = (site.model, entities_of(site, ty));
    let after = model.file(site.file).text[site.word.end as usize..]
        .trim_start()
        .strip_prefix('.')
        .unwrap_or_default();
    let attribute = Sym::new(
        after.trim_start().split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default(),
    );
    let declares = |entity: DeclId| {
        model.decl(entity).attributes().iter().any(|it| it.name.sym == attribute && !it.name.is_missing())
    };
    let is_self = site.prefix.back(1) == "SELF" && site.context.is_some_and(|it| model.is_entity(it));
    let upward = entities
        .iter()
        .flat_map(|&entity| model.ancestors(entity))
        .map(|&it| (it, if is_self && Some(it) == site.context { UNLIKELY } else { FITTING }));
    let others =
        if is_self && site.typed.is_empty() { Vec::new() } else { relatives(site, &entities, is_vague) };
    let others = others
        .into_iter()
        .filter(|&(it, _)| !is_self || declares(it))
        .map(|(it, nearness)| (it, NEAR * f32::from(nearness)));
    upward
        .chain(others)
        .filter_map(|(it, score)| site.of(Target::Decl(it), score + if declares(it) { NEAREST } else { 0.0 }))
        .collect()
}

/// After an inverse's FOR: first the attributes that can refer to this entity.
pub fn inverses(site: &Site, user: DeclId) -> Vec<Candidate> {
    let model = site.model;
    let refers =
        |ty: &Ty| matches!(*ty, Ty::Named(decl) if site.context.is_some_and(|it| model.is_a(it, decl)));
    let explicit = model
        .attributes(user)
        .into_iter()
        .filter(|&it| matches!(model.attribute(model.origin(it)).kind, AttributeKind::Explicit));
    let score = |id| {
        if model.referents(site.schema, &model.attribute_type(id)).iter().any(refers) { NEAREST } else { 0.0 }
    };
    let owners = model
        .ancestors(user)
        .iter()
        .filter(|_| !site.typed.is_empty())
        .filter_map(|&it| site.of(Target::Decl(it), UNLIKELY));
    explicit.filter_map(|id| site.of(Target::Attribute(id), score(id))).chain(owners).collect()
}
