//! A long form allows the instances that its short forms allow. Random schemas are made here as plain data, and the
//! long form is read back by a small reader of its own, so that neither side rests on the model.

use std::collections::{BTreeMap, BTreeSet};

use express_lsp::syntax::normalized;
use fastrand::Rng;

use crate::project::Project;

const ENTITIES: usize = 7;

/// A set of entities, as bits.
type Instance = u32;

#[derive(Clone)]
enum Expr {
    Entity(usize),
    Joined(&'static str, Vec<Expr>),
}

#[derive(Clone, Default)]
struct Entity {
    supertypes: Vec<usize>,
    is_abstract: bool,
    expressions: Vec<Expr>,
    /// An instance is of one in each list.
    totals: Vec<Instance>,
    barred: Instance,
}

impl Expr {
    fn random(rng: &mut Rng, names: &[usize]) -> Expr {
        if let [only] = names {
            return Expr::Entity(*only);
        }
        let parts = names.chunks(rng.usize(1..names.len())).map(|it| Expr::random(rng, it)).collect();
        Expr::Joined(["ONEOF", "ONEOF", "ANDOR", "AND"][rng.usize(..4)], parts)
    }

    fn text(&self) -> String {
        match self {
            Expr::Entity(it) => format!("e{it}"),
            Expr::Joined("ONEOF", parts) => {
                format!("ONEOF ({})", parts.iter().map(Expr::text).collect::<Vec<_>>().join(", "))
            }
            Expr::Joined(word, parts) => {
                format!("({})", parts.iter().map(Expr::text).collect::<Vec<_>>().join(&format!(" {word} ")))
            }
        }
    }

    fn touches(&self, instance: Instance) -> bool {
        match self {
            Expr::Entity(it) => instance >> it & 1 == 1,
            Expr::Joined(_, parts) => parts.iter().any(|it| it.touches(instance)),
        }
    }

    /// By annex B, each ONEOF and each AND constrains on its own.
    fn allows(&self, instance: Instance) -> bool {
        let Expr::Joined(word, parts) = self else { return true };
        let count = parts.iter().filter(|it| it.touches(instance)).count();
        let holds = match *word {
            "ONEOF" => count <= 1,
            "AND" => count == 0 || count == parts.len(),
            _ => true,
        };
        holds && parts.iter().all(|it| it.allows(instance))
    }

    fn read(words: &mut &[&str], level: usize) -> Expr {
        let mut take = |word: &str| words.first() == Some(&word) && words.split_off_first().is_some();
        let (word, parts) = match level {
            0 => ("ANDOR", Expr::list(words, "andor", 1)),
            1 => ("AND", Expr::list(words, "and", 2)),
            _ if take("oneof") && take("(") => ("ONEOF", Expr::list(words, ",", 0)),
            _ if take("(") => ("ANDOR", Expr::list(words, ",", 0)),
            _ => return Expr::Entity(words.split_off_first().unwrap()[1..].parse().unwrap()),
        };
        assert!(level < 2 || words.split_off_first() == Some(&")"));
        Expr::Joined(word, parts)
    }

    fn list(words: &mut &[&str], separator: &str, level: usize) -> Vec<Expr> {
        let mut parts = vec![Expr::read(words, level)];
        while words.first() == Some(&separator) {
            words.split_off_first();
            parts.push(Expr::read(words, level));
        }
        parts
    }
}

fn members(instance: Instance) -> impl Iterator<Item = usize> {
    (0..ENTITIES).filter(move |it| instance >> it & 1 == 1)
}

fn bits(entities: impl IntoIterator<Item = usize>) -> Instance {
    entities.into_iter().fold(0, |bits, it| bits | 1 << it)
}

/// By brute force, among the entities that are there.
fn instances(entities: &BTreeMap<usize, Entity>) -> BTreeSet<Instance> {
    let is_valid = |&instance: &Instance| {
        let mut joined = instance & instance.wrapping_neg();
        for id in (0..ENTITIES).flat_map(|_| members(instance)) {
            let family = bits(entities[&id].supertypes.iter().copied().chain([id]));
            joined |= if family & joined != 0 { family } else { 0 };
        }
        joined == instance
            && members(instance).all(|id| {
                let entity = &entities[&id];
                (!entity.is_abstract || members(instance).any(|it| entities[&it].supertypes.contains(&id)))
                    && entity.expressions.iter().all(|it| it.allows(instance))
                    && entity.totals.iter().all(|it| it & instance != 0)
                    && entity.barred & instance == 0
            })
    };
    (1..1 << ENTITIES).filter(|it| it & !bits(entities.keys().copied()) == 0).filter(is_valid).collect()
}

/// The entities, and the text of their declarations and constraints.
fn random_entities(rng: &mut Rng) -> (Vec<Entity>, String) {
    with_random_constraints(random_hierarchy(rng), rng)
}

fn random_hierarchy(rng: &mut Rng) -> Vec<Entity> {
    let mut entities = vec![Entity::default(); ENTITIES];
    for (id, entity) in entities.iter_mut().enumerate().skip(1) {
        let count = [0, 1, 1, 1, 1, 2][rng.usize(..6)];
        entity.supertypes = rng.choose_multiple(0..id.min(3), count);
    }
    entities
}

/// The text has a line for each entity.
fn with_random_constraints(mut entities: Vec<Entity>, rng: &mut Rng) -> (Vec<Entity>, String) {
    let mut text = String::new();
    for id in 0..ENTITIES {
        let subtypes: Vec<usize> =
            (0..ENTITIES).filter(|&it| entities[it].supertypes.contains(&id)).collect();
        let some = |rng: &mut Rng| {
            let mut names: Vec<usize> = subtypes.iter().copied().filter(|_| rng.u8(..4) > 0).collect();
            rng.shuffle(&mut names);
            Some(names).filter(|it| !it.is_empty() && rng.bool())
        };
        let [own, added] = [(); 2].map(|()| some(rng).map(|it| Expr::random(rng, &it)));
        let (total, abstracts) =
            (some(rng).filter(|_| rng.bool()), [(); 2].map(|()| !subtypes.is_empty() && rng.u8(..6) == 0));
        let entity = &mut entities[id];
        let or_none = |it: Option<String>| it.unwrap_or_default();
        text += &format!(
            "ENTITY e{id} {} {} {}; END_ENTITY; SUBTYPE_CONSTRAINT c{id} FOR e{id}; {} {} {} END_SUBTYPE_CONSTRAINT;\n",
            if abstracts[0] { "ABSTRACT" } else { "" },
            or_none(own.as_ref().map(|it| format!("SUPERTYPE OF ({})", it.text()))),
            or_none(
                (!entity.supertypes.is_empty())
                    .then(|| format!("SUBTYPE OF ({})", names(&entity.supertypes)))
            ),
            if abstracts[1] { "ABSTRACT SUPERTYPE;" } else { "" },
            or_none(total.as_ref().map(|it| format!("TOTAL_OVER ({});", names(it)))),
            or_none(added.as_ref().map(|it| format!("{};", it.text()))),
        );
        (entity.is_abstract, entity.totals) =
            (abstracts.contains(&true), total.map(bits).into_iter().collect());
        entity.expressions = own.into_iter().chain(added).collect();
    }
    (entities, text)
}

fn numbered(words: &[&str], prefix: &str) -> Vec<usize> {
    words.iter().filter_map(|it| it.strip_prefix(prefix)?.trim_end_matches('\'').parse().ok()).collect()
}

/// The statements of a declaration, as words.
fn declaration<'a>(words: &'a [&'a str], keyword: &str, name: &str) -> Option<Vec<&'a [&'a str]>> {
    let rest = &words[words.windows(2).position(|it| it == [keyword, name])? + 2..];
    Some(rest.split(|it| it.starts_with("end_")).next()?.split(|it| *it == ";").collect())
}

fn read_entities(words: &[&str]) -> BTreeMap<usize, Entity> {
    let read = |id: usize| {
        let statements = declaration(words, "entity", &format!("e{id}"))?;
        let mut head = statements[0].split(|it| *it == "subtype");
        let (clause, supertypes) = (head.next()?, numbered(head.next().unwrap_or_default(), "e"));
        let expression =
            clause.iter().position(|it| *it == "of").map(|at| Expr::read(&mut &clause[at + 1..], 0));
        let total = declaration(words, "rule", &format!("total_over_c{id}"))
            .map(|it| bits(numbered(&it.concat(), "'S_LF.E")));
        let barred = bits(numbered(&statements[1..].concat(), "'S_LF.E"));
        let (expressions, totals) = (expression.into_iter().collect(), total.into_iter().collect());
        Some((
            id,
            Entity { supertypes, is_abstract: clause.contains(&"abstract"), expressions, totals, barred },
        ))
    };
    (0..ENTITIES).filter_map(read).collect()
}

fn read_select(words: &[&str], id: usize, instance: Instance) -> bool {
    let statements = declaration(words, "type", &format!("t{id}")).unwrap();
    let holds = |rule: &&[&str]| match numbered(rule, "'S_LF.E").split_first() {
        Some((&foreign, unless)) => {
            instance >> foreign & 1 == 0 || bits(unless.iter().copied()) & instance != 0
        }
        None => true,
    };
    (bits(numbered(statements[0], "e")) & instance != 0
        || numbered(statements[0], "t").iter().any(|&it| read_select(words, it, instance)))
        && statements[1..].iter().all(holds)
}

/// Five selects. `t1` to `t3` extend `t0` or one another, and one of the four may list the plain select `t4`.
struct Selects {
    bases: [usize; 4],
    lists: [Vec<usize>; 5],
    /// The select that lists `t4`, if this is below 4.
    outer: usize,
}

impl Selects {
    fn random(rng: &mut Rng) -> Selects {
        Selects {
            bases: [0, 0, rng.usize(..2), rng.usize(..3)],
            lists: [(); 5].map(|()| rng.choose_multiple(0..ENTITIES, 2)),
            outer: rng.usize(..6),
        }
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for (id, list) in self.lists.iter().enumerate() {
            let mut members = names(list);
            if id == self.outer && id < 4 {
                members += ", t4";
            }
            let kind = match id {
                0 => "EXTENSIBLE SELECT".to_owned(),
                4 => "SELECT".to_owned(),
                _ => format!("EXTENSIBLE SELECT BASED_ON t{} WITH", self.bases[id]),
            };
            text += &format!("TYPE t{id} = {kind} ({members}); END_TYPE;\n");
        }
        text
    }

    fn extends(&self, extension: usize, base: usize) -> bool {
        extension == base || (extension > 0 && self.extends(self.bases[extension], base))
    }

    /// Returns the entities that a select, its bases and its extensions list (8.4.2).
    fn entities_of(&self, id: usize) -> Instance {
        let mut entities = 0;
        for other in (0..4).filter(|&it| self.extends(it, id) || self.extends(id, it)) {
            entities |= bits(self.lists[other].iter().copied());
            if other == self.outer {
                entities |= bits(self.lists[4].iter().copied());
            }
        }
        entities
    }
}

fn names(entities: &[usize]) -> String {
    entities.iter().map(|it| format!("e{it}")).collect::<Vec<_>>().join(", ")
}

fn with_supertypes(entities: &[Entity], mut chosen: Instance) -> Instance {
    // A supertype has a lower number than its subtypes.
    for id in (0..ENTITIES).rev() {
        if chosen >> id & 1 == 1 {
            chosen |= bits(entities[id].supertypes.iter().copied());
        }
    }
    chosen
}

/// The root imports only the selects that its attributes have. It has some entities by USE and some by REFERENCE.
/// Both forms must allow the same instances to stand alone, and the same ones as the value of each attribute.
#[test]
fn a_long_form_allows_the_same_combinations_and_members() {
    let mut combinations = 0;
    let mut refusals = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (entities, entities_text) = random_entities(rng);
        let selects = Selects::random(rng);
        let used: Vec<usize> = (0..ENTITIES).filter(|&it| it == selects.lists[0][0] || rng.bool()).collect();
        let referenced: Vec<usize> = (0..ENTITIES).filter(|it| !used.contains(it) && rng.bool()).collect();
        let attributes = rng.choose_multiple(0..4, 2);

        let [a, b] = attributes[..] else { unreachable!() };
        let more = if referenced.is_empty() { String::new() } else { format!(", {}", names(&referenced)) };
        let short = format!(
            "SCHEMA lib; {}{entities_text} END_SCHEMA;
            SCHEMA s; USE FROM lib ({}); REFERENCE FROM lib (t{a}, t{b}{more});
            ENTITY holder; a : t{a}; b : t{b}; END_ENTITY; END_SCHEMA;",
            selects.text(),
            names(&used)
        );
        let run = Project::new(&[("s.exp", &short)]).run(&["long-form", "s"]);
        let context = format!("seed {seed}:\n{short}\n{}{}", run.stdout, run.stderr);
        assert_eq!(run.status, 0, "{context}");

        let interfaced = with_supertypes(&entities, bits(used.iter().chain(&referenced).copied()));
        let before = instances(&members(interfaced).map(|it| (it, entities[it].clone())).collect());
        let long = normalized(&run.stdout);
        let words: Vec<&str> = long.split(' ').collect();
        let after = instances(&read_entities(&words));

        let having = |all: &BTreeSet<Instance>, wanted: Instance| -> Vec<Instance> {
            all.iter().copied().filter(|it| it & wanted != 0).collect()
        };
        assert!(after.is_subset(&before), "{context}");
        assert_eq!(having(&before, bits(used.clone())), having(&after, bits(used)), "{context}");

        for select in attributes {
            let values = having(&before, selects.entities_of(select));
            let kept: Vec<Instance> =
                after.iter().copied().filter(|&it| read_select(&words, select, it)).collect();
            assert_eq!(values, kept, "t{select}, {context}");
            refusals += before.len() - values.len();
        }
        combinations += before.len();
    }
    assert!(combinations > 1500 && refusals > 300, "{combinations}, {refusals}");
}

/// Returns a library and a root, with a random choice of imports, and with rules and a function.
pub fn random_schemas(rng: &mut Rng) -> [Vec<String>; 2] {
    let (_, entities) = random_entities(rng);
    let selects = Selects::random(rng);
    let used: Vec<usize> = (0..ENTITIES).filter(|&it| it == selects.lists[0][0] || rng.bool()).collect();

    let mut library: Vec<String> =
        selects.text().lines().chain(entities.lines()).map(str::to_owned).collect();
    library.push("FUNCTION fits (n : INTEGER) : BOOLEAN; RETURN (n > 0); END_FUNCTION;".to_owned());
    library.push(format!("RULE few FOR (e{0}); WHERE SIZEOF(e{0}) < 9; END_RULE;", rng.usize(..ENTITIES)));
    library.insert(0, "SCHEMA lib;".to_owned());

    let select = rng.usize(..4);
    let root = vec![
        format!("SCHEMA s; USE FROM lib ({}); REFERENCE FROM lib (t{select}, fits);", names(&used)),
        format!(
            "ENTITY holder; a : t{select}; n : INTEGER; WHERE fits(n); 'LIB.E1' IN TYPEOF(a); END_ENTITY;"
        ),
        "ENTITY rack SUBTYPE OF (holder); SELF\\holder.n RENAMED size : INTEGER; END_ENTITY;".to_owned(),
        "TYPE hue = ENUMERATION OF (red, blue); END_TYPE;".to_owned(),
    ];
    [library, root]
}

/// Two editions of a schema, which differ in the constraints on one entity's subtypes.
pub struct Editions {
    pub old: String,
    pub new: String,
    /// Whether the new edition allows every instance that the old one did.
    pub allows_all: bool,
}

pub fn random_editions(rng: &mut Rng) -> Editions {
    let hierarchy = random_hierarchy(rng);
    let (old, old_text) = with_random_constraints(hierarchy.clone(), rng);
    let (other, other_text) = with_random_constraints(hierarchy, rng);

    let changed = rng.usize(..3);
    let mut new = old.clone();
    new[changed] = other[changed].clone();
    let mut new_lines: Vec<&str> = old_text.lines().collect();
    new_lines[changed] = other_text.lines().nth(changed).unwrap();
    let new_text = new_lines.join("\n");

    let allowed = |entities: Vec<Entity>| instances(&entities.into_iter().enumerate().collect());
    Editions { allows_all: allowed(old).is_subset(&allowed(new)), old: old_text, new: new_text }
}
