//! The rows of the benchmark, in parts that can be run alone.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::commands::{self, renamed_copies};
use crate::corpus::{self, Corpus};
use crate::editing::Editor;
use crate::figures::Cost;
use crate::project::{self, Project};
use crate::report::Target::{Limit, LimitAndAim};
use crate::report::{Report, Target};
use crate::shapes::SHAPES;
use crate::unit::Measured;

pub struct Part {
    pub name: &'static str,
    pub run: fn(&Report, &Corpus),
}

pub const PARTS: [Part; 7] = [
    Part { name: "main", run: main_figures },
    Part { name: "checking", run: checking },
    Part { name: "publishing", run: publishing },
    Part { name: "validating", run: crate::validating::rows },
    Part { name: "ap242", run: editing_ap242 },
    Part { name: "stepmod", run: editing_stepmod },
    Part { name: "shapes", run: shapes },
];

const REQUESTS: [&str; 3] = ["hover", "definition", "completion"];

/// The work of every day: editing one module in the whole library, and checking one long form.
fn main_figures(report: &Report, corpus: &Corpus) {
    let module = corpus.library.join("modules/geometric_tolerance/arm.exp");
    let start = start_server(report, &corpus.library, &module);
    report.cost("start to first diagnostics", &start, LimitAndAim { limit: 1.5, aim: 0.5 });

    let mut editor = Editor::open(&[&corpus.library], &module);
    editor.rest();
    let Measured { value: keystrokes, unit_seconds } = report.peer.around(|| editor.type_in_entity_names(40));
    let waits = Measured { value: keystrokes.iter().map(|it| it.wait).collect(), unit_seconds };
    let work = Measured { value: keystrokes.iter().map(|it| it.processor_time).collect(), unit_seconds };
    report.latency("keystroke in an entity's name", &waits, LimitAndAim { limit: 0.1, aim: 0.05 });
    report.latency("all processor time that it causes", &work, Limit(0.5));
    report.memory("peak memory", editor.memory("VmHWM"), LimitAndAim { limit: 200.0, aim: 100.0 });
    drop(editor);

    let check = run_command(report, check_command(&corpus.ap242), 15);
    report.cost("check of AP242", &check, LimitAndAim { limit: 0.6, aim: 0.33 });
}

fn checking(report: &Report, corpus: &Corpus) {
    let one_copy = renamed_copies(&corpus.stepmod, 1);
    let one = run_command(report, check_command(one_copy.root()), 5);
    report.cost("check of stepmod", &one, Target::None);

    let ten_copies = renamed_copies(&corpus.stepmod, 10);
    let ten = run_command(report, check_command(ten_copies.root()), 3);
    report.ratio("ten copies of stepmod, against one", &ten, &one, Limit(12.0));

    let library = run_command(report, check_command(&corpus.library), 3);
    report.cost("check of the library", &library, Target::None);

    let edited = commands::edited_copy(&corpus.library);
    let arguments = command(&["compare", "--format", "json"], &[&corpus.library, edited.root()]);
    let compared = run_command(report, arguments, 3);
    report.time_ratio("compare with an edited copy, against that", &compared, &library, Limit(3.0));

    if let Some(binary) = std::env::var_os("EXPRESS_EARLIER") {
        let mut command = Command::new(binary);
        command.args(check_command(&corpus.library).get_args());
        let earlier = run_command(report, command, 3);
        report.ratio("the same, against the earlier binary", &library, &earlier, Limit(1.0));
    }
}

/// Each shape at ten times its size, against its own size.
fn shapes(report: &Report, _: &Corpus) {
    for shape in SHAPES {
        let [small, large] = [shape.size, 10 * shape.size].map(|size| {
            let project = (shape.project)(size);
            let mut command = project::binary();
            command.args(shape.command.split(' ')).current_dir(project.root());
            run_command(report, command, 3)
        });
        report.ratio(shape.name, &large, &small, Limit(20.0));
    }
}

fn publishing(report: &Report, corpus: &Corpus) {
    const AP210: &str = "Ap210_electronic_assembly_interconnect_and_packaging_design_mim";
    let row = |work: &str, arguments: &[&str], paths: &[&Path], target: Target| {
        report.cost(work, &run_command(report, command(arguments, paths), 7), target);
    };

    let bundled = project::repository().join("schemas");
    row("diagram of a bundled module", &["diagram", "Effectivity_arm"], &[&bundled], Target::None);
    row("diagram in the library", &["diagram", "Effectivity_arm"], &[&corpus.library], Target::None);
    row("mapping in stepmod", &["mapping", "Dated_effectivity.start_bound"], &[&corpus.stepmod], Limit(1.0));
    row("long form of AP210's MIM", &["long-form", AP210], &[&corpus.stepmod], Limit(2.0));

    let old = renamed_copies(&corpus.stepmod, 1);
    let new = renamed_copies(&corpus.stepmod, 1);
    row("compare of two copies of stepmod", &["compare"], &[old.root(), new.root()], Limit(3.0));

    let pages = Project::new(&[]);
    let arguments = ["diagram", "automotive_design", "--pages"];
    row("pages of stepmod's largest schema", &arguments, &[pages.root(), &corpus.stepmod], Limit(3.0));
}

fn editing_ap242(report: &Report, corpus: &Corpus) {
    let mut editor = Editor::open(&[], &corpus.ap242);

    let times = edit(report, &mut editor, Editor::type_in_rules);
    report.latency("keystroke in a rule", &times, Limit(0.1));
    let times = edit(report, &mut editor, Editor::type_in_names);
    report.latency("keystroke in a declared name", &times, Limit(0.12));

    let times = edit(report, &mut editor, |it| it.leave_unclosed("(* "));
    report.latency("unclosed remark", &times, Limit(0.12));
    let times = edit(report, &mut editor, |it| it.leave_unclosed("'"));
    report.latency("unclosed string", &times, Limit(0.35));
    let times = edit(report, &mut editor, |it| it.leave_unclosed("FUNCTION f("));
    report.latency("unclosed FUNCTION", &times, Limit(0.35));

    for feature in REQUESTS {
        let limit = if feature == "completion" { 0.02 } else { 0.03 };
        let times = edit(report, &mut editor, |it| it.ask_at_names(feature, 300));
        report.latency(feature, &times, Limit(limit));
    }
}

fn editing_stepmod(report: &Report, corpus: &Corpus) {
    let support = corpus::file_named(&corpus.stepmod, "support_resource_schema.exp");
    let modules = corpus::sample_of_modules(&corpus.stepmod);
    report.cost(
        "start to first diagnostics",
        &start_server(report, &corpus.stepmod, &modules[0]),
        Limit(1.5),
    );

    let mut editor = Editor::open(&[&corpus.stepmod], &support);
    let times = edit(report, &mut editor, |it| [it.type_in_rules(), it.type_in_names()].concat());
    report.latency("keystroke in support_resource_schema", &times, Limit(0.1));

    for feature in REQUESTS {
        let times = edit_each(report, &mut editor, &modules, |it| it.ask_at_names(feature, 10));
        report.latency(feature, &times, Limit(0.03));
    }
    let times = edit_each(report, &mut editor, &modules, |it| vec![it.draw()]);
    report.latency("diagram of a module", &times, Target::None);
    report.memory("peak memory", editor.memory("VmHWM"), Limit(100.0));

    let mut tables: Vec<PathBuf> = modules.iter().map(|it| it.with_file_name("module.xml")).collect();
    tables.retain(|it| it.exists());
    let times = edit_each(report, &mut editor, &tables, |it| it.ask_for_paths(5));
    report.latency("suggested paths", &times, Limit(0.3));

    editor.switch_to(&support);
    report.memory("memory after 1,000 edits", editor.memory_after(1000), Target::None);
    report.memory("memory after 10,000 edits", editor.memory_after(9000), Target::None);
}

fn command(arguments: &[&str], paths: &[&Path]) -> Command {
    let mut command = project::binary();
    command.args(arguments).args(paths);
    command
}

fn check_command(path: &Path) -> Command {
    command(&["check", "--format", "json"], &[path])
}

fn run_command(report: &Report, mut command: Command, runs: usize) -> Measured<Cost> {
    report.peer.in_turns(runs, || commands::run(&mut command))
}

/// Measures from starting a server in `root` to the first diagnostics of `file`.
fn start_server(report: &Report, root: &Path, file: &Path) -> Measured<Cost> {
    report.peer.in_turns(11, || Editor::open(&[root], file).start)
}

/// Measures the times that `work` returns. The server rests while the peer runs.
fn edit(
    report: &Report,
    editor: &mut Editor,
    work: impl FnOnce(&mut Editor) -> Vec<f64>,
) -> Measured<Vec<f64>> {
    editor.rest();
    report.peer.around(|| {
        let times = work(editor);
        editor.rest();
        times
    })
}

/// Opens each of the files in turn, and measures the times that `work` returns there.
fn edit_each(
    report: &Report,
    editor: &mut Editor,
    files: &[PathBuf],
    work: impl Fn(&mut Editor) -> Vec<f64>,
) -> Measured<Vec<f64>> {
    edit(report, editor, |editor| {
        let mut times = Vec::new();
        for file in files {
            editor.switch_to(file);
            times.extend(work(editor));
        }
        times
    })
}
