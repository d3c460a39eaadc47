//! EXPRESS-G in pages, and what all figures must keep to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use express_lsp::check::Analysis;
use express_lsp::model::{Model, SchemaId, Target};
use express_lsp::publish::diagram::graph::Shape;
use express_lsp::publish::diagram::pages::{AREA, Figures, NEARLY_EMPTY, figures};

use crate::corpus::open;
use crate::diagram::{KIT, assert_legible, texts};
use crate::project::{Project, repository};
use crate::sizes::each;

/// By the texts alone: `page, number, name` on one page is `page, number (pages)` on the other.
fn assert_references_match(figures: &Figures) {
    let (mut departures, mut arrivals) = (BTreeMap::<_, BTreeSet<usize>>::new(), BTreeMap::new());
    for (figure, here) in figures.all.iter().zip(1..) {
        for text in texts(&figure.svg)
            .iter()
            .filter(|it| it.starts_with(|c: char| c.is_ascii_digit()) && it.contains(','))
        {
            let numbers: Vec<usize> =
                text.split([' ', ',', '(', ')']).filter_map(|it| it.parse().ok()).collect();
            if text.ends_with(')') {
                assert_eq!(numbers[0], here, "{}: {text}", figure.drawing.title);
                assert!(
                    arrivals
                        .insert([numbers[0], numbers[1]], numbers[2..].iter().copied().collect())
                        .is_none()
                );
            } else {
                departures.entry([numbers[0], numbers[1]]).or_default().insert(here);
            }
        }
    }
    assert_eq!(departures, arrivals, "{}", figures.all[0].drawing.title);
}

/// What is measured of one page of the entity level.
#[derive(Clone, Copy, Debug)]
pub struct Measures {
    pub height: i32,
    pub crossings: usize,
}

/// A nearly empty page fits on no other page of its level, with a gap of two boxes' height between them.
fn assert_joined(title: &str, pages: &[Measures]) {
    let mut heights: Vec<i32> = pages.iter().map(|it| it.height).collect();
    heights.sort_unstable();
    if let [lowest, next, ..] = heights[..] {
        assert!(lowest >= NEARLY_EMPTY || lowest + 52 + next > AREA.1, "{title}: {pages:?}");
    }
}

/// Returns the measures of each page of the entity level.
fn assert_sound(model: &Model, schema: SchemaId) -> Vec<Measures> {
    let figures = figures(model, schema, false);
    let mut drawn = Vec::new();
    for figure in &figures.all {
        let ((width, height), title) = (figure.drawing.extent(), &figure.drawing.title);
        assert!(width + 2 <= AREA.0 && height + 2 <= AREA.1, "{title}: {width} by {height}");
        assert_legible(&figure.drawing);
        let own = figure
            .drawing
            .boxes
            .iter()
            .filter(|it| !matches!(it.1.shape, Shape::Used | Shape::Referenced | Shape::Schema));
        drawn.extend(
            own.map(|it| &it.1.caption)
                .chain(figure.drawing.labels.iter().map(|it| &it.1))
                .filter_map(|it| it.target),
        );
    }
    let has_symbol = |it: &_| {
        model.parent(*it).is_none()
            && (model.decl(*it).is_named_type() || model.decl(*it).supertype_expression().is_some())
    };
    let decls = || model.schema(schema).decls().filter(has_symbol);
    let mut wanted: Vec<Target> = decls()
        .map(Target::Decl)
        .chain(decls().flat_map(|it| model.own_attributes(it)).map(Target::Attribute))
        .collect();
    wanted.sort();
    drawn.sort();
    assert!(drawn == wanted, "{}: {} drawn of {}", model.schema_name(schema), drawn.len(), wanted.len());
    assert_references_match(&figures);

    let mut pages = Vec::new();
    for figure in &figures.all[figures.schema_level..] {
        pages.push(Measures { height: figure.drawing.extent().1, crossings: figure.drawing.crossings() });
    }
    assert_joined(model.schema_name(schema), &pages);
    pages
}

/// Draws each schema but the long forms and the concatenated files, and returns its pages by its name.
pub fn draw_all(root: PathBuf) -> BTreeMap<String, Vec<Measures>> {
    let analysis = open(root).1;
    let model = &analysis.model;
    let mut drawn = BTreeMap::new();
    for file in analysis.own_files() {
        let name = model.file(file).path.file_name().unwrap().to_string_lossy();
        if name.ends_with("_lf.exp") || name.contains("concatenated") {
            continue;
        }
        for schema in model.schemas_in(file) {
            drawn.insert(model.schema_name(schema).to_owned(), assert_sound(model, schema));
        }
    }
    drawn
}

/// Returns the heights of the pages of a schema whose entities have these numbers of attributes.
fn page_heights(attribute_counts: &[usize]) -> Vec<i32> {
    let mut text = "SCHEMA s;".to_owned();
    for (entity, &count) in attribute_counts.iter().enumerate() {
        // The labels are so long that no two entities stand side by side.
        let attributes: String = (0..count).map(|it| format!("{}{it} : REAL;", "w".repeat(25))).collect();
        text += &format!("ENTITY e{entity}; {attributes} END_ENTITY;");
    }
    let project = Project::new(&[("s.exp", &(text + "END_SCHEMA;"))]);
    draw_all(project.root().to_owned())["s"].iter().map(|it| it.height).collect()
}

#[test]
fn a_nearly_empty_page_joins_the_nearest_that_has_room() {
    // An attribute takes 33 pixels, so 26 fill a page.
    let heights = page_heights(&[3, 26, 26, 26, 26, 26, 20]);
    assert!(heights.len() == 6 && heights.iter().all(|&it| it > NEARLY_EMPTY), "{heights:?}");

    // Where none has room, it stays.
    assert_eq!(page_heights(&[3, 26, 26]).len(), 3);
}

#[test]
fn a_nearly_empty_page_that_fits_on_no_other_is_spread_over_several() {
    let heights = page_heights(&[3, 3, 26, 22, 22]);
    assert!(heights.len() == 3 && heights.iter().all(|&it| it > NEARLY_EMPTY), "{heights:?}");
}

#[test]
fn the_bundled_schemas_and_extreme_ones_fit_their_pages() {
    assert_eq!(draw_all(repository().join("schemas"))["Effectivity_arm"].len(), 1);
    let long = "a_name_that_is_as_long_as_the_directives_allow_it_to_be_at";
    let all = |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let text = [
        format!(
            "SCHEMA deep; ENTITY e0; END_ENTITY; {}",
            all(40, &|n| format!("ENTITY e{} SUBTYPE OF (e{n}); {long}{n} : e0; END_ENTITY;", n + 1))
        ),
        format!(
            "SCHEMA broad; ENTITY top; END_ENTITY; {}",
            all(120, &|n| format!("ENTITY {long}{n} SUBTYPE OF (top); END_ENTITY;"))
        ),
        format!(
            "SCHEMA both; ENTITY top SUPERTYPE OF (ONEOF (a{}) AND ONEOF (b{})); END_ENTITY; {}",
            all(40, &|n| format!("{}{n}", if n > 0 { ", a" } else { "" })),
            all(40, &|n| format!("{}{n}", if n > 0 { ", b" } else { "" })),
            all(80, &|n| format!("ENTITY {}{} SUBTYPE OF (top); END_ENTITY;", ["a", "b"][n % 2], n / 2))
        ),
        format!(
            "SCHEMA tall; ENTITY e; {} END_ENTITY;",
            all(150, &|n| format!("a{n} : e; b{n} : {};", "W".repeat(70)))
        ),
        format!(
            "SCHEMA list; USE FROM broad (top{0}); TYPE t = SELECT (top{0}); END_TYPE;",
            all(120, &|n| format!(", {long}{n}"))
        ),
        format!(
            "SCHEMA fan; ENTITY e; {} END_ENTITY; {}",
            all(60, &|n| format!("a{n}, b{n} : e{n};")),
            all(60, &|n| format!("ENTITY e{n}; up : e; END_ENTITY;"))
        ),
    ];
    let project = Project::new(&[("all.exp", &(text.join(" END_SCHEMA;\n") + " END_SCHEMA;"))]);
    assert!(draw_all(project.root().to_owned()).values().all(|it| it.len() > 1));
}

#[test]
fn hundreds_of_subtypes_members_and_attributes_are_each_drawn_once() {
    let text = format!(
        "SCHEMA s; ENTITY root SUPERTYPE OF (ONEOF ({})); {} {} END_ENTITY; {} {} {}
        TYPE item = SELECT ({}); END_TYPE; END_SCHEMA;",
        each("sub#", 330, ", "),
        each("plain# : REAL;", 200, "\n"),
        each("first#, second# : target#;", 90, "\n"),
        each("ENTITY sub# SUBTYPE OF (root); END_ENTITY;", 330, "\n"),
        each("ENTITY target#; END_ENTITY;", 90, "\n"),
        each("ENTITY member#; size : REAL; END_ENTITY;", 330, "\n"),
        each("member#", 330, ", "),
    );
    let analysis = Analysis::of_text(text);
    let model = &analysis.model;
    let schema = model.schemas().find(|&it| model.schema_name(it) == "s").unwrap();
    assert_sound(model, schema);

    let figures = figures(model, schema, false);
    let shown: Vec<String> = figures.all.iter().flat_map(|it| texts(&it.svg)).collect();
    for (start, count) in [("plain", 200), ("second", 90), ("sub", 330), ("member", 330)] {
        assert_eq!(shown.iter().filter(|it| it.starts_with(start)).count(), count, "{start}");
    }
}

#[test]
fn a_reference_leads_to_the_box_of_an_entity_whose_rows_go_on_elsewhere() {
    let entity = |name: &str, rows: usize| {
        format!(
            "ENTITY {name}; {} END_ENTITY;",
            (0..rows).map(|n| format!("{name}{n} : REAL;")).collect::<String>()
        )
    };
    let user = entity("user", 20).replace("user0 : REAL", "user0 : tall");
    let text =
        format!("SCHEMA s; ENTITY first; it : tall; END_ENTITY; {user} {} END_SCHEMA;", entity("tall", 40));
    let project = Project::new(&[("s.exp", &text)]);
    project.run(&["diagram", "s", "--pages", "."]);
    let pages: Vec<Vec<String>> = (2..5).map(|n| texts(&project.read(&format!("sexpg{n}.svg")))).collect();
    let page_of = |text: &str| pages.iter().position(|it| it.iter().any(|it| it == text)).unwrap();
    let reference = pages[page_of("user")].iter().find(|it| it.ends_with(", tall")).unwrap();
    assert_eq!(*reference, format!("{}, 1, tall", page_of("tall") + 2));
    assert!(page_of("tall") < page_of("tall39"));
}

#[test]
fn the_command_writes_the_published_files_and_prints_their_remarks() {
    let project = Project::new(&[("kit.exp", KIT), ("out/armexpg3.svg", "old")]);
    let run = project.run(&["diagram", "Effectivity_arm", "--pages", "out"]);
    let first = "(*\"Effectivity_arm.__expressg\"\n[[Effectivity_arm_expg1]]\n[.svgmap]\n====\nimage::armexpg1.svg[]\n\n\
        * <<Effectivity_arm_expg2>>; 1\n* <<Time_interval_arm_expg1>>; 2\n";
    assert!(
        run.stdout.starts_with(first) && run.stderr.contains("armexpg3.svg is no figure"),
        "{}{}",
        run.stdout,
        run.stderr
    );
    let svg = project.read("out/armexpg2.svg");
    let number =
        run.stdout.split("<<express:Event_arm.date_or_event>>; ").nth(1).unwrap().lines().next().unwrap();
    let linked = svg.lines().find(|it| it.starts_with(&format!("<a href=\"{number}\">"))).unwrap();
    assert_eq!(texts(linked), ["Event_arm.date_or_event"]);
    for (more, has_simple) in [(".", true), ("--omit-simple", false)] {
        project.run(&["diagram", "kit", "--pages", "new/folder", more]);
        assert_eq!(
            texts(&project.read("new/folder/kitexpg2.svg")).contains(&"INTEGER".to_owned()),
            has_simple
        );
    }
}

#[test]
fn an_imported_item_is_named_by_the_schema_that_declares_it() {
    let text = "SCHEMA Screw_arm; ENTITY Screw; END_ENTITY; ENTITY Nut; END_ENTITY; END_SCHEMA;
        SCHEMA Bracket_arm; USE FROM Screw_arm (Screw, Nut AS Lock); END_SCHEMA;
        SCHEMA Shelf_arm; USE FROM Bracket_arm; ENTITY Shelf; held_by : Screw; by : Lock; END_ENTITY; END_SCHEMA;";
    let project = Project::new(&[("all.exp", text)]);
    project.run(&["diagram", "Shelf_arm", "--pages", "out"]);
    let expected = ["Lock", "Screw_arm.Nut", "Screw_arm.Screw", "Shelf", "by", "held_by"];
    assert_eq!(texts(&project.read("out/armexpg2.svg")), expected);
}
