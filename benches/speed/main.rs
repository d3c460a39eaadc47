//! Measures the release binary against a unit that is taken in the same run: see `docs/performance.md`.
//!
//! `cargo bench -- [PATH_OF_CHECK_EXPRESS]`, with `EXPRESS_CORPUS` set.

#[expect(dead_code, reason = "shared with the tests")]
#[path = "../../tests/suite/client.rs"]
mod client;
mod commands;
mod editing;
#[expect(dead_code, reason = "shared with the tests")]
#[path = "../../tests/suite/project.rs"]
mod project;
mod report;

use std::path::PathBuf;
use std::process::{Command, ExitCode};

use commands::{Cost, cost};
use editing::Editor;
use report::{Report, percentile};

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
    let check = |path: &std::path::Path| {
        let mut command = project::binary();
        command.args(["check", "--format", "json"]).arg(path);
        command
    };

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

    let mut editor = Editor::open(&[], &ap242);
    report.latency("AP242: keystroke in a rule", editor.type_in_rules(), 0.1);
    report.latency("AP242: keystroke in a declared name", editor.type_in_names(), 0.35);
    for (what, opener) in [("remark", "(* "), ("string", "'"), ("FUNCTION", "FUNCTION f(")] {
        report.latency(&format!("AP242: unclosed {what}"), editor.leave_unclosed(opener), 0.35);
    }
    for feature in editing::REQUESTS {
        report.latency(&format!("AP242: {feature}"), editor.ask_at_names(feature, 300), 0.03);
    }
    drop(editor);

    let (support, sample) = editing::files_of(&stepmod, "support_resource_schema");
    let starts: Vec<Cost> = (0..7).map(|_| Editor::open(&[&stepmod], &sample[0]).start).collect();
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
    let seconds = percentile(starts.iter().map(|it| it.seconds).collect(), 50);
    report.cost(
        "stepmod: start to first diagnostics; peak",
        Cost { seconds, megabytes: editor.memory("VmHWM") },
        Some((1.5, 100.0)),
    );

    editor.switch_to(&support);
    let [early, late] = [1000, 9000].map(|edits| editor.memory_after(edits));
    println!("memory after 1,000 edits {early:.0} MB, after 10,000 {late:.0} MB");
    ExitCode::SUCCESS
}
