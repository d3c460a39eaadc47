//! The rows for `validate`.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::commands;
use crate::corpus::Corpus;
use crate::figures::Cost;
use crate::project::{self, Project};
use crate::report::Target::{Limit, LimitAndAim};
use crate::report::{Report, Target};
use crate::unit::Measured;

pub fn rows(report: &Report, corpus: &Corpus) {
    let exchange = corpus.library.with_file_name("exchange");

    let mut command = validate(&corpus.library, &exchange.join("nist/nist_ctc_02_asme1_ap242.stp"));
    command.args(["--schema", "ap242_managed_model_based_3d_engineering_mim"]);
    let ap242 = measure(report, command, 3);
    report.cost("a file of 2 MB against AP242's short forms", &ap242, LimitAndAim { limit: 20.0, aim: 3.0 });

    let project = ifc_schemas(&exchange.join("ifc/schemas"));
    let clean = exchange.join("ifc/large/clean.ifc");
    let one = measure(report, validate(project.root(), &clean), 7);
    report.cost("clean.ifc", &one, Target::None);

    project.write("ten.ifc", ten_copies(&fs::read_to_string(&clean).expect("the corpus has clean.ifc")));
    let ten = measure(report, validate(project.root(), &project.path("ten.ifc")), 3);
    report.ratio("ten times its instances, against that", &ten, &one, Limit(12.0));

    if let Some(python) = std::env::var_os("EXPRESS_IFCOPENSHELL") {
        let mut command = Command::new(python);
        command.args(["-m", "ifcopenshell.validate", "--rules"]).arg(&clean);
        let peer = measure(report, command, 1);
        report.time_ratio("IfcOpenShell on clean.ifc, against that", &peer, &one, Target::None);
    }
}

fn validate(folder: &Path, file: &Path) -> Command {
    let mut command = project::binary();
    command.current_dir(folder).args(["validate", "--format", "json"]).arg(file);
    command
}

fn measure(report: &Report, mut command: Command, runs: usize) -> Measured<Cost> {
    report.peer.in_turns(runs, || commands::run(&mut command))
}

/// As published, two of the schemas have other names than their own type strings and FILE_SCHEMA use.
fn ifc_schemas(folder: &Path) -> Project {
    let project = Project::new(&[]);
    for entry in fs::read_dir(folder).expect("the corpus has the IFC schemas").flatten() {
        let text =
            String::from_utf8_lossy(&fs::read(entry.path()).expect("the schema can be read")).into_owned();
        let text = text.replace("IFC4_ADD2_TC1", "IFC4").replace("IFC4X3_DEV_923b0514", "IFC4X3_ADD2");
        project.write(&entry.file_name().to_string_lossy(), text);
    }
    project
}

/// Repeats the instances of a file. Each copy has two digits of its own in front of every number.
fn ten_copies(text: &str) -> String {
    let (head, rest) = text.split_once("DATA;").expect("the file has a DATA section");
    let (data, tail) = rest.rsplit_once("ENDSEC;").expect("the DATA section has an end");
    let copies: String = (10..20).map(|copy| data.replace('#', &format!("#{copy}"))).collect();
    format!("{head}DATA;{copies}ENDSEC;{tail}")
}
