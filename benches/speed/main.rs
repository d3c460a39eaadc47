//! Measures the release binary against a unit that is taken in the same run: see `docs/performance.md`.
//!
//! `cargo bench -- [PATH_OF_CHECK_EXPRESS]`, with `EXPRESS_CORPUS` set.

#[expect(dead_code, reason = "shared with the tests")]
#[path = "../../tests/suite/client.rs"]
mod client;
mod commands;
mod editing;
mod figures;
mod library;
#[expect(dead_code, reason = "shared with the tests")]
#[path = "../../tests/suite/project.rs"]
mod project;
mod report;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use commands::cost;
use editing::Editor;
use figures::{Cost, percentile};
use report::Report;

/// Makes this program the stand-in for the peer.
const BARE_PARSE: &str = "--bare-parse";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let unit_command: Vec<PathBuf> = match &arguments[..] {
        [flag, file] if flag == BARE_PARSE => return commands::bare_parse(file.as_ref()),
        [peer] => vec![peer.into()],
        _ => vec![std::env::current_exe().expect("this program has a path"), BARE_PARSE.into()],
    };
    let Some(corpus) =
        std::env::var_os("EXPRESS_CORPUS").and_then(|it| PathBuf::from(it).canonicalize().ok())
    else {
        eprintln!("set EXPRESS_CORPUS to the folder that holds long-forms/ and stepmod/");
        return ExitCode::from(2);
    };
    let (ap242, stepmod) = (corpus.join("long-forms/242_n8324_mim_lf.exp"), corpus.join("stepmod"));

    let mut peer = Command::new(&unit_command[0]);
    peer.args(&unit_command[1..]).arg(&ap242);
    let [unit, ours] = cost([peer, check(&ap242)], 15);
    let report = Report::new(unit, arguments.len() == 1);
    report.cost("check of AP242", ours, Some((0.6, 60.0)));

    let (one, ten) = (commands::renamed_copies(&stepmod, 1), commands::renamed_copies(&stepmod, 10));
    let [one, ten] = cost([check(one.root()), check(ten.root())], 3);
    report.cost("check of stepmod", one, None);
    report.growth("ten copies of stepmod", ten, one, 12.0);

    let mut draw = project::binary();
    draw.args(["diagram", "Effectivity_arm"]).arg(project::repository().join("schemas"));
    report.cost("diagram of a bundled module", cost([draw], 15)[0], None);

    publishing(&report, &stepmod);

    let mut editor = Editor::open(&[], &ap242);
    report.latency("AP242: keystroke in a rule", editor.type_in_rules(), 0.1);
    report.latency("AP242: keystroke in a declared name", editor.type_in_names(), 0.12);
    for (what, opener, aim) in
        [("remark", "(* ", 0.12), ("string", "'", 0.35), ("FUNCTION", "FUNCTION f(", 0.35)]
    {
        report.latency(&format!("AP242: unclosed {what}"), editor.leave_unclosed(opener), aim);
    }
    for feature in editing::REQUESTS {
        let aim = if feature == "completion" { 0.02 } else { 0.03 };
        report.latency(&format!("AP242: {feature}"), editor.ask_at_names(feature, 300), aim);
    }
    drop(editor);

    let (support, sample) = editing::files_of(&stepmod, "support_resource_schema");
    let seconds = start(&stepmod, &sample[0]);
    let mut editor = Editor::open(&[&stepmod], &support);
    let keystrokes = [editor.type_in_rules(), editor.type_in_names()].concat();
    report.latency("stepmod: keystroke in support_resource_schema", keystrokes, 0.1);
    for feature in editing::REQUESTS {
        let times = sample.iter().flat_map(|file| {
            editor.switch_to(file);
            editor.ask_at_names(feature, 10)
        });
        report.latency(&format!("stepmod: {feature}"), times.collect(), 0.03);
    }
    let draw = |file: &PathBuf| {
        editor.switch_to(file);
        editor.draw()
    };
    report.slowest("stepmod: diagram of a module", sample.iter().map(draw).collect());
    report.cost(
        "stepmod: start to first diagnostics; peak",
        Cost { seconds, megabytes: editor.memory("VmHWM") },
        Some((1.5, 100.0)),
    );

    let tables = sample.iter().map(|it| it.with_file_name("module.xml")).filter(|it| it.exists());
    let times = tables.flat_map(|table| {
        editor.switch_to(&table);
        editor.ask_for_paths(5)
    });
    report.latency("stepmod: suggested paths", times.collect(), 0.3);

    editor.switch_to(&support);
    let [early, late] = [1000, 9000].map(|edits| editor.memory_after(edits));
    println!("memory after 1,000 edits {early:.0} MB, after 10,000 {late:.0} MB");
    drop(editor);
    whole_library(&report, &corpus);
    ExitCode::SUCCESS
}

fn check(path: &Path) -> Command {
    let mut command = project::binary();
    command.args(["check", "--format", "json"]).arg(path);
    command
}

fn start(root: &Path, file: &Path) -> f64 {
    percentile((0..7).map(|_| Editor::open(&[root], file).start.seconds).collect(), 50)
}

fn publishing(report: &Report, stepmod: &Path) {
    const AP210: &str = "Ap210_electronic_assembly_interconnect_and_packaging_design_mim";
    let (copy, figures) = (commands::renamed_copies(stepmod, 1), project::Project::new(&[]));
    let second = commands::renamed_copies(stepmod, 1);
    let command = |arguments: &[&str], paths: [&Path; 2]| {
        let mut command = project::binary();
        command.args(arguments).args(paths);
        command
    };
    let commands = [
        command(&["long-form"], [Path::new(AP210), stepmod]),
        command(&["compare"], [copy.root(), second.root()]),
        command(&["diagram", "automotive_design", "--pages"], [figures.root(), stepmod]),
    ];
    let rows = [
        ("long form of AP210's MIM", 2.0),
        ("compare of two copies", 3.0),
        ("pages of the largest schema", 3.0),
    ];
    for (cost, (work, aim)) in cost(commands, 7).into_iter().zip(rows) {
        report.cost(&format!("stepmod: {work}"), cost, Some((aim, 200.0)));
    }
}

fn whole_library(report: &Report, corpus: &Path) {
    let [tree, larger] = [16, 160].map(|generating| library::lay_out(corpus, generating));
    let about = |arguments: [&str; 2]| {
        let mut command = project::binary();
        command.args(arguments).arg(tree.root());
        command
    };
    let commands =
        [about(["mapping", "Dated_effectivity.start_bound"]), about(["diagram", "Effectivity_arm"])];
    let [mapping, diagram] = cost(commands, 7);
    report.cost("library: mapping", mapping, Some((1.0, 200.0)));
    report.cost("library: diagram", diagram, Some((1.0, 200.0)));
    let ours = check(tree.root());
    match std::env::var_os("EXPRESS_EARLIER") {
        Some(binary) => {
            let mut earlier = Command::new(binary);
            earlier.args(ours.get_args());
            let [then, now] = cost([earlier, ours], 5);
            report.cost("library: check", now, None);
            report.growth("library: check, against the earlier binary", now, then, 0.5);
        }
        None => report.cost("library: check", cost([ours], 5)[0], None),
    }

    let [sample, other] =
        [&tree, &larger].map(|it| editing::files_of(it.root(), "support_resource_schema").1);
    let (seconds, tenfold) = (start(tree.root(), &sample[0]), start(larger.root(), &other[0]));
    let mut editor = Editor::open(&[tree.root()], &sample[0]);
    let rename = |file: &PathBuf| {
        editor.switch_to(file);
        editor.rename_at_rest()
    };
    let times: Vec<[f64; 2]> = sample.iter().filter_map(rename).collect();
    report.latency("library: keystroke in a declared name", times.iter().map(|it| it[0]).collect(), 0.1);
    report.latency("library: all processor time that it causes", times.iter().map(|it| it[1]).collect(), 0.5);
    let one = Cost { seconds, megabytes: editor.memory("VmHWM") };
    report.cost("library: start to first diagnostics; peak", one, Some((1.5, 200.0)));
    let mut editor = Editor::open(&[larger.root()], &other[0]);
    editor.rename_at_rest();
    let ten = Cost { seconds: tenfold, megabytes: editor.memory("VmHWM") };
    report.growth("library: start with ten times the generated", ten, one, 2.0);
}
