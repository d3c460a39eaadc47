//! EXPRESS-G, from the command and the server, and the geometry that every drawing must have.

use express_lsp::publish::diagram::drawing::Rect;
use express_lsp::publish::diagram::{Drawing, Extent, diagram};
use quick_xml::events::Event;
use serde_json::json;

use crate::client::{Client, position};
use crate::corpus::open;
use crate::project::{Project, repository};

pub const KIT: &str = "SCHEMA stock; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; END_SCHEMA;
SCHEMA base; TYPE items = EXTENSIBLE SELECT; END_TYPE; END_SCHEMA;
SCHEMA kit; USE FROM stock (part AS piece); REFERENCE FROM stock (tool); USE FROM base;
CONSTANT most : INTEGER := 3; END_CONSTANT;
TYPE more = EXTENSIBLE SELECT BASED_ON items WITH (box); END_TYPE;
TYPE shade = ENUMERATION OF (red, blue); END_TYPE;
ENTITY holder ABSTRACT SUPERTYPE OF (ONEOF (box, pouch)); content : SET [1:?] OF piece; tint : OPTIONAL shade;
DERIVE size : INTEGER := SIZEOF(content); WHERE wr1: size < 9; END_ENTITY;
ENTITY box SUBTYPE OF (holder); SELF\\holder.tint : shade; opener : LIST [0:LENGTH('<&>')] OF tool; END_ENTITY;
ENTITY pouch SUBTYPE OF (holder); INVERSE hooks : SET OF hook FOR holds; END_ENTITY;
ENTITY hook; holds : pouch; END_ENTITY;
END_SCHEMA;";

/// No box or label overlaps another, and every line is right-angled and stays out of them and the circles.
pub fn assert_legible(drawing: &Drawing) {
    let rects: Vec<Rect> = drawing.rects().collect();
    for (at, a) in rects.iter().enumerate() {
        assert!(a.left >= 0 && a.top >= 0, "{}: {a:?}", drawing.title);
        assert_eq!(rects[..at].iter().find(|b| a.overlaps(**b)), None, "{}: {a:?}", drawing.title);
    }
    for stretch in drawing.lines.iter().flat_map(|line| line.points.windows(2)) {
        let ((x, y), (to_x, to_y)) = (stretch[0], stretch[1]);
        assert!(x == to_x || y == to_y, "{}: {stretch:?}", drawing.title);
        let line = Rect { left: x.min(to_x), top: y.min(to_y), right: x.max(to_x), bottom: y.max(to_y) };
        assert_eq!(rects.iter().find(|it| it.overlaps(line)), None, "{}: {stretch:?}", drawing.title);

        let entered =
            drawing.circles.iter().find(|&&(x, y)| Rect::new((x - 4, y - 4), (8, 8)).overlaps(line));
        assert_eq!(entered, None, "{}: {stretch:?}", drawing.title);
    }
}

/// Sorted, as an XML parser reads them.
pub fn texts(svg: &str) -> Vec<String> {
    let (mut reader, mut texts) = (quick_xml::Reader::from_str(svg), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag)
                if svg[..reader.buffer_position() as usize]
                    .rsplit('<')
                    .next()
                    .unwrap()
                    .starts_with("text ") =>
            {
                let inside = reader.read_to_end(tag.name()).unwrap();
                let lines = svg[inside.start as usize..inside.end as usize]
                    .split('<')
                    .map(|it| it.rsplit('>').next().unwrap());
                texts.push(quick_xml::escape::unescape(&lines.collect::<String>()).unwrap().into_owned());
            }
            Event::Eof => break,
            _ => {}
        }
    }
    texts.sort();
    texts
}

#[test]
fn the_entity_level_has_the_notation_of_annex_d() {
    let project = Project::new(&[("kit.exp", KIT)]);
    let svg = project.run(&["diagram", "KIT"]).stdout;
    let expected = [
        "(EX) more",
        "(INV) hooks S[0:?]",
        "(RT) tint",
        "*(ABS) holder",
        "*(DER) size",
        "1",
        "BASED_ON",
        "INTEGER",
        "base.items",
        "box",
        "content S[1:?]",
        "holds",
        "hook",
        "opener L[0:LENGTH('<&>')]",
        "piece",
        "pouch",
        "shade",
        "stock.part",
        "stock.tool",
        "tint",
    ];
    assert_eq!(texts(&svg), expected);
    assert_eq!(project.run(&["diagram", "kit", "--output", "kit.svg"]).stdout, "");
    assert_eq!(std::fs::read_to_string(project.path("kit.svg")).unwrap(), svg);
}

#[test]
fn the_schema_level_has_a_line_for_each_kind_of_import() {
    let svg = Project::new(&[("kit.exp", KIT)]).run(&["diagram", "kit", "--level", "schema"]).stdout;
    assert_eq!(texts(&svg), ["base", "kit", "part > piece", "stock", "stock", "tool"]);
    // The REFERENCE's trunk and its branch.
    assert_eq!(svg.matches("stroke-dasharray").count(), 2);
}

/// Returns the signs at the trunks of a supertype with this expression, and its subtypes, from the top down.
fn marked_subtypes(expression: &str) -> String {
    let subtypes =
        ["a", "b", "c", "d"].map(|it| format!("ENTITY {it} SUBTYPE OF (top); END_ENTITY;")).concat();
    let text = format!("SCHEMA s; ENTITY top {expression}; END_ENTITY; {subtypes} END_SCHEMA;");
    let project = Project::new(&[("s.exp", &text)]);
    let analysis = open(project.root().to_owned()).1;
    let model = &analysis.model;
    let schema = model.schemas().find(|&it| model.schema_name(it) == "s").unwrap();

    let drawing = diagram(model, schema, Extent::Declarations).unwrap();
    assert_legible(&drawing);
    let mut shown: Vec<(i32, &str)> = drawing.labels.iter().map(|it| (it.0.top, &*it.1.text)).collect();
    shown.extend(drawing.boxes.iter().map(|it| (it.0.top, &*it.1.caption.text)));
    shown.sort_unstable();
    shown.iter().skip(1).map(|it| it.1).collect::<Vec<_>>().join(" ")
}

#[test]
fn and_and_oneof_have_their_signs_where_those_are_true() {
    for (expression, expected) in [
        ("b AND c", "& b c a d"),
        ("b AND c AND d", "& b c d a"),
        ("a ANDOR c AND d", "& c d a b"),
        ("(a AND c) ANDOR (b AND d)", "& a c & b d"),
        ("ONEOF (a, c) AND ONEOF (b, d)", "& 1 a c 1 b d"),
        ("d AND ONEOF (a, b)", "& d 1 a b c"),
        ("ONEOF (a, b, c AND d)", "& c d 1 a b"),
        // Here `a` and `b` may be together or alone, so neither sign is true of them.
        ("ONEOF (a, b, a AND b)", "a b c d"),
        ("(a AND b) ANDOR (a AND c)", "a b c d"),
    ] {
        assert_eq!(marked_subtypes(&format!("SUPERTYPE OF ({expression})")), expected, "{expression}");
    }

    let constraint =
        "; END_ENTITY; SUBTYPE_CONSTRAINT both FOR top; c AND d; END_SUBTYPE_CONSTRAINT; ENTITY e";
    assert!(marked_subtypes(constraint).contains("& c d"));
}

#[test]
fn dashes_and_gaps_measure_2_to_4_mm() {
    let svg = Project::new(&[("kit.exp", KIT)]).run(&["diagram", "kit"]).stdout;
    let patterns: Vec<&str> = svg.split("stroke-dasharray=\"").skip(1).collect();
    assert!(patterns.len() > 5);
    for pattern in patterns {
        for pixels in pattern.split('"').next().unwrap().split(' ') {
            let millimetres = pixels.parse::<f64>().unwrap() * 25.4 / 96.0;
            assert!((2.0..=4.0).contains(&millimetres), "{millimetres}");
        }
    }
}

#[test]
fn each_listed_entity_and_type_has_a_box_though_no_line_leads_to_it() {
    let text = "SCHEMA stock; TYPE size = REAL; END_TYPE; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY;
        FUNCTION most : INTEGER; RETURN (9); END_FUNCTION; END_SCHEMA;
        SCHEMA kit; USE FROM stock (part); REFERENCE FROM stock (size, tool, most); END_SCHEMA;";
    let svg = Project::new(&[("kit.exp", text)]).run(&["diagram", "kit"]).stdout;
    assert_eq!(texts(&svg), ["stock.part", "stock.size", "stock.tool"]);
}

#[test]
fn a_large_schema_is_drawn_around_a_focus() {
    let entities: String =
        (0..61).map(|n| format!("ENTITY e{n}; next : e{}; END_ENTITY;", (n + 1) % 61)).collect();
    let project = Project::new(&[("ring.exp", &format!("SCHEMA ring; {entities} END_SCHEMA;"))]);
    for (arguments, cause) in [
        (&["diagram", "ring"][..], "has 61 entities, and a diagram shows 60 at most"),
        (&["diagram", "ring", "--focus", "e5", "--depth", "99"], "choose a smaller depth"),
        (&["diagram", "ring", "--focus", "nothing"], "no entity or type `nothing`"),
        (&["diagram", "rign"], "did you mean `ring`?"),
    ] {
        let run = project.run(arguments);
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(cause), "{}", run.stderr);
    }
    let svg = project.run(&["diagram", "ring", "--focus", "E5"]).stdout;
    assert_eq!(texts(&svg), ["e4", "e5", "e6", "e7", "next", "next", "next"]);
}

#[test]
fn the_server_draws_the_schema_at_the_cursor_and_says_where_its_items_are() {
    let mut client = Client::start(&[]);
    client.open("untitled:1", KIT);
    let argument = json!({ "uri": "untitled:1", "position": position(KIT, "ENTITY hook") });
    let answer = client.request(
        "workspace/executeCommand",
        json!({ "command": "express.drawDiagram", "arguments": [argument] }),
    );
    assert_eq!(answer["svg"], Project::new(&[("kit.exp", KIT)]).run(&["diagram", "kit"]).stdout);
    let items = answer["items"].as_array().unwrap();
    let at = items.iter().position(|it| it["name"] == "hook").unwrap();
    assert_eq!(items[at]["selectionRange"]["start"], position(KIT, "hook; holds"));
    let marked =
        answer["svg"].as_str().unwrap().lines().find(|it| it.contains(&format!("data-item=\"{at}\"")));
    assert!(marked.unwrap().contains(">hook<"));
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let drawn = Project::new(&[]).run(&["diagram", "Effectivity_arm"]).stdout;
    assert_eq!(std::fs::read_to_string(repository().join("docs/images/effectivity-arm.svg")).unwrap(), drawn);
}

#[test]
fn the_bundled_schemas_are_legible() {
    assert!(draw_all(repository().join("schemas"), usize::MAX) >= 10);
}

/// Draws both levels of each schema with at most this many entities, and gives their number.
pub fn draw_all(root: std::path::PathBuf, most_entities: usize) -> usize {
    use express_lsp::model::Target;

    let (analysis, mut drawn) = (open(root).1, 0);
    let model = &analysis.model;
    for schema in analysis.own_files().flat_map(|file| model.schemas_in(file)) {
        let decls = || {
            model
                .schema(schema)
                .decls()
                .filter(|&it| model.parent(it).is_none() && model.decl(it).is_named_type())
        };
        if decls().filter(|&it| model.is_entity(it)).count() > most_entities {
            continue;
        }
        let [entities, imports] =
            [Extent::Declarations, Extent::Imports].map(|extent| diagram(model, schema, extent).unwrap());
        let attributes = decls().flat_map(|it| model.own_attributes(it)).map(Target::Attribute);
        let imported =
            model.schema(schema).imports().filter_map(|it| model.import(it).target).map(Target::Schema);
        let wanted: [Vec<Target>; 2] =
            [decls().map(Target::Decl).chain(attributes).collect(), imported.collect()];
        for (drawing, wanted) in [entities, imports].iter().zip(wanted) {
            assert_legible(drawing);
            let written = texts(&drawing.svg());
            for target in wanted {
                let name = model.name_of(target);
                assert!(
                    drawing.items().any(|it| it == target) && written.iter().any(|it| it.contains(name)),
                    "{}: {name}",
                    drawing.title
                );
            }
        }
        drawn += 1;
    }
    drawn
}
