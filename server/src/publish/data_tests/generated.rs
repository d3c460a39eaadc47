//! Seeded random libraries, edits and populations. `EXPRESS_SEEDS` asks for a longer run.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::template::Variant;
use super::{findings, in_pool, messages, root, schema_errors, validator, verdict};
use crate::check::{Analysis, Code};
use crate::publish::compatibility::Verdict;
use crate::publish::long_form::{EmptySelects, long_form};
use crate::validate::Validator;

const EDITS_PER_SEED: usize = 30;
const TRIES_PER_POPULATION: usize = 100;

const LIBRARY: &str = r"
SCHEMA base;
CONSTANT most : INTEGER := {2|3}; END_CONSTANT;
TYPE label = STRING{|(3)|(most)}; {|WHERE wr1: SELF <> '';} END_TYPE;
TYPE code = {label|STRING|STRING(2) FIXED}; END_TYPE;
TYPE amount = INTEGER; {|WHERE wr1: SELF >= 0;|WHERE wr1: SELF < most;} END_TYPE;
TYPE hue = EXTENSIBLE ENUMERATION OF ({red|red, green|green, red}); END_TYPE;
TYPE thing = EXTENSIBLE SELECT ({part|item|part, tool|part, label|item, label, amount}); END_TYPE;
TYPE small = SELECT ({part|tool|part, tool|item}); {|WHERE wr1: NOT ('BASE.TOOL' IN TYPEOF(SELF));} END_TYPE;
TYPE nested = SELECT ({small|small, tool|small, item|small, label}); END_TYPE;
ENTITY item {|ABSTRACT SUPERTYPE|SUPERTYPE OF (ONEOF (part, tool))|SUPERTYPE OF (part AND tool)
    |SUPERTYPE OF (part ANDOR tool)|ABSTRACT SUPERTYPE OF (ONEOF (part, tool))};
  name : {|OPTIONAL} {label|code|STRING|STRING(2)};
  DERIVE weight : INTEGER := {1|2};
  {|UNIQUE ur1: name;}
  {|WHERE wr1: weight < most;|WHERE wr1: EXISTS(name);|WHERE wr1: 'BASE.LABEL' IN TYPEOF(name);}
END_ENTITY;
ENTITY part SUBTYPE OF (item); size : {amount|INTEGER|OPTIONAL INTEGER};
  {|DERIVE SELF\item.weight : INTEGER := 0;}
  {|WHERE wr1: size > 0;|WHERE wr1: is_low(size);|WHERE wr1: weight = 0;}
END_ENTITY;
ENTITY tool SUBTYPE OF (item); tint : {|OPTIONAL} hue; {|WHERE wr1: tint <> red;} END_ENTITY;
ENTITY note; about : {thing|item|part|small|nested};
  {|WHERE wr1: NOT ('BASE.TOOL' IN TYPEOF(about));|WHERE wr1: NOT ('BASE.SMALL' IN TYPEOF(about));}
END_ENTITY;
ENTITY mark; level : {BOOLEAN|LOGICAL}; END_ENTITY;
FUNCTION is_low (n : INTEGER) : LOGICAL; RETURN (n {<|<=} most); END_FUNCTION;
{|SUBTYPE_CONSTRAINT kinds FOR item; TOTAL_OVER (part, tool); END_SUBTYPE_CONSTRAINT;
 |SUBTYPE_CONSTRAINT kinds FOR item; ONEOF (part, tool); END_SUBTYPE_CONSTRAINT;}
{|RULE few_tools FOR (tool); WHERE wr1: SIZEOF(tool) <= most; END_RULE;
 |RULE no_zero FOR (part, mark); WHERE wr1: SIZEOF(QUERY(p <* part ¦ p.size = 0)) = 0; END_RULE;}
END_SCHEMA;

SCHEMA middle;
USE FROM base (item, part, thing, hue{|, tool});
{USE|REFERENCE} FROM base (mark);
TYPE more_hue = ENUMERATION BASED_ON hue WITH ({blue|blue, black}); END_TYPE;
TYPE more_thing = SELECT BASED_ON thing WITH ({box|box, mark}); END_TYPE;
ENTITY box; holds : {SET|BAG|LIST} {|[1:?]|[0:2]|[1:3]} OF {item|part|thing}; seal : OPTIONAL mark;
  {|WHERE wr1: SIZEOF(holds) <> 2;|WHERE wr1: SIZEOF(holds + holds) < 4;|WHERE wr1: NVL(HIBOUND(holds), 0) < 3;}
END_ENTITY;
ENTITY bolt SUBTYPE OF (part); {|SELF\item.name : STRING(2);|SELF\part.size : INTEGER;}
  {|INVERSE boxes : SET [0:1] OF box FOR holds;|INVERSE boxes : SET OF box FOR holds;}
END_ENTITY;
END_SCHEMA;

SCHEMA s;
USE FROM middle{| (item, part, box, bolt)| (part, box, more_hue, more_thing)};
{USE|REFERENCE} FROM base (note, tool);
{|REFERENCE FROM base (code, small);}
ENTITY tag {|SUBTYPE OF (sign)}; on_note : OPTIONAL note; rows : {ARRAY [1:2] OF|ARRAY [1:2] OF OPTIONAL|LIST OF|LIST OF UNIQUE} INTEGER;
END_ENTITY;
ENTITY sign {|ABSTRACT SUPERTYPE}; END_ENTITY;
ENTITY nut SUBTYPE OF (part); {|UNIQUE ur1: size;|UNIQUE ur1: size, name;} END_ENTITY;
{|ENTITY washer SUBTYPE OF (part); END_ENTITY;}
{|RULE few_signs FOR (sign); WHERE wr1: SIZEOF(sign) < 2; END_RULE;}
END_SCHEMA;";

/// `#A` and `#B` become new numbers, and `@` becomes a reference to an earlier instance.
const INSTANCES: &[&str] = &[
    "#A = ITEM({$|''|'a'|'ab'|'cd'|'abc'|'abcd'});",
    "#A = {PART|BOLT|NUT|WASHER}({$|''|'b'|'ef'|'gh'|'ij'|'bcd'|'bcde'}, {$|-1|0|1|2|3});",
    "#A = PART({'kl'|'mn'|'op'|'qr'}, 1);",
    "#A = TOOL({$|'c'|'st'|'uv'|'cde'}, {$|.RED.|.GREEN.|.BLUE.|.BLACK.});",
    "#A = (ITEM({'d'|'wx'|'yz'}) PART({0|1}) TOOL({.RED.|.GREEN.|.BLUE.}));",
    "#A = (BOLT() ITEM({'e'|'za'}) NUT() PART(1));",
    "#A = NOTE({@|@|LABEL('a')|CODE('ab')|AMOUNT(1)|AMOUNT(-1)});",
    "#A = NOTE({@|@|LABEL('')|CODE('ab')}); #B = TAG(#A, (1, 2));",
    "#A = MARK({.T.|.U.});",
    "#A = MARK({.T.|.U.}); #B = BOX((@), #A);",
    "#A = BOX(({|@|@, @|@, @, @|LABEL('a')}), $);",
    "#A = TAG($, ({1, 2|1, 1|1, $|1}));",
    "#A = SIGN();",
];

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("EXPRESS_SEEDS").map_or(8, |it| it.parse().unwrap())
}

/// Returns a random library that has no error.
fn random_library(random: &mut Rng) -> (Variant, Analysis) {
    let mut errors = Vec::new();
    for _ in 0..100 {
        let library = Variant::random(LIBRARY, random);
        let analysis = Analysis::of_text(library.text());
        errors = schema_errors(&analysis);
        if errors.is_empty() {
            return (library, analysis);
        }
    }
    panic!("every library has errors, such as {errors:?}");
}

/// The instances of an exchange file.
#[derive(Clone, Default)]
struct Population {
    text: String,
    count: usize,
}

impl Population {
    /// Grows a population by those random instances that leave it valid.
    fn valid(validator: &Validator, random: &mut Rng) -> Population {
        let mut population = Population::default();
        for _ in 0..TRIES_PER_POPULATION {
            let larger = population.with_random_instances(random);
            if findings(validator, &larger.text).is_empty() {
                population = larger;
            }
        }
        population
    }

    fn with_random_instances(&self, random: &mut Rng) -> Population {
        let template = INSTANCES[random.usize(..INSTANCES.len())];
        let mut line = Variant::random(template, random).text();
        while line.contains('@') {
            line = line.replacen('@', &format!("#{}", random.usize(1..=self.count.max(1))), 1);
        }
        line = line.replace("#A", &format!("#{}", self.count + 1));
        line = line.replace("#B", &format!("#{}", self.count + 2));

        Population { text: format!("{}{line}\n", self.text), count: self.count + line.matches(';').count() }
    }
}

/// How many edits had each outcome.
#[derive(Debug, Default)]
struct Outcomes {
    compatible: usize,
    maybe: usize,
    breaking: usize,
    breaking_with_broken_data: usize,
    instances: usize,
}

#[test]
fn a_compatible_edition_takes_the_old_data() {
    in_pool(|| {
        let mut outcomes = Outcomes::default();
        let mut faults = Vec::new();
        for seed in seeds() {
            faults.extend(wrongly_compatible_edits(seed, &mut outcomes));
        }
        println!("{outcomes:?}");
        assert!(faults.is_empty(), "{}", faults.join("\n"));

        let seed_count = seeds().count();
        assert!(outcomes.instances >= seed_count * 10, "{outcomes:?}");
        assert!(outcomes.compatible >= seed_count * 3, "{outcomes:?}");
        assert!(outcomes.breaking_with_broken_data >= seed_count * 2, "{outcomes:?}");
    });
}

/// Describes each edit of one library that is called compatible, but breaks the data.
fn wrongly_compatible_edits(seed: u64, outcomes: &mut Outcomes) -> Vec<String> {
    let mut random = Rng::with_seed(seed);
    let (library, old) = random_library(&mut random);
    let population = Population::valid(&validator(&old), &mut random);
    outcomes.instances += population.count;

    let mut faults = Vec::new();
    for _ in 0..EDITS_PER_SEED {
        let mut edited = library.clone();
        let mut description = edited.edit(&mut random);
        if random.usize(..4) == 0 {
            description += &format!(", and {}", edited.edit(&mut random));
        }
        let new = Analysis::of_text(edited.text());
        if !schema_errors(&new).is_empty() {
            continue;
        }

        let broken = messages(&validator(&new), &population.text);
        match verdict(&old, &new) {
            Verdict::Compatible if broken.is_empty() => outcomes.compatible += 1,
            Verdict::Compatible => {
                println!("seed {seed}:{}\n{}", library.text(), population.text);
                faults.push(format!("seed {seed}: {description}: {}", broken[0]));
            }
            Verdict::Maybe => outcomes.maybe += 1,
            Verdict::Breaking => {
                outcomes.breaking += 1;
                outcomes.breaking_with_broken_data += usize::from(!broken.is_empty());
            }
        }
    }
    faults
}

#[test]
fn the_long_form_judges_data_as_the_short_forms_do() {
    in_pool(|| {
        let mut seen_labels = BTreeSet::new();
        let mut faults = Vec::new();
        for seed in seeds() {
            faults.extend(difference_of_long_form(seed, &mut seen_labels));
        }
        println!("{seen_labels:?}");
        assert!(faults.is_empty(), "{}", faults.join("\n"));
        assert!(seen_labels.len() >= seeds().count().min(8), "{seen_labels:?}");
    });
}

/// Describes the first population, if any, that has other findings against the long form of one library.
fn difference_of_long_form(seed: u64, seen_labels: &mut BTreeSet<String>) -> Option<String> {
    let mut random = Rng::with_seed(seed);
    let (library, short) = random_library(&mut random);
    let long_text = match long_form(&short, root(&short), EmptySelects::Allow) {
        Ok(made) => made.text,
        Err(errors) => return Some(format!("seed {seed}: no long form: {errors:?}")),
    };
    let long = Analysis::of_text(long_text.clone());
    let short_validator = validator(&short);
    let long_validator = validator(&long);

    let mut population = Population::default();
    for _ in 0..TRIES_PER_POPULATION {
        let larger = population.with_random_instances(&mut random);
        let expected = labels(&short_validator, &larger);
        let found = labels(&long_validator, &larger);
        if found != expected {
            println!("seed {seed}:{}\n{long_text}\n{}", library.text(), larger.text);
            let last_line = larger.text.lines().last().unwrap();
            return Some(format!("seed {seed}: {last_line} has {found:?} instead of {expected:?}"));
        }

        if expected.is_empty() {
            population = larger;
        }
        seen_labels.extend(expected.into_iter().map(|(_, label)| label));
    }
    None
}

/// Returns the instance and the rule or code of each finding. A rule that the long form generates counts as the code
/// that it stands for.
fn labels(validator: &Validator, population: &Population) -> BTreeSet<(Option<u64>, String)> {
    let mut labels = BTreeSet::new();
    for finding in findings(validator, &population.text) {
        let label = match finding.rule.as_deref() {
            Some(rule) if rule.starts_with("validate_dependently") => Code::DataStandsAlone.name(),
            Some(rule) if rule.starts_with("total_over_") => Code::DataInvalidCombination.name(),
            Some(rule) => rule,
            None => finding.diagnostic.code.name(),
        };
        labels.insert((finding.instance, label.to_ascii_lowercase()));
    }
    labels
}
