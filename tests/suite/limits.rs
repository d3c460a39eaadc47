//! Up to a limit all works, and past it one finding says so. Each run has a cap on memory and on work.

use std::collections::BTreeSet;

use crate::client::Client;
use crate::project::{Project, Run, binary, finished};

fn check(project: &Project) -> Run {
    let mut command = binary();
    #[cfg(target_os = "linux")]
    // SAFETY: `setrlimit` is safe to call between fork and exec.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, || {
            // The threads' stacks count as data, though they are never touched.
            for (resource, most) in [(libc::RLIMIT_DATA, 3 << 30), (libc::RLIMIT_CPU, 60)] {
                libc::setrlimit(resource, &libc::rlimit { rlim_cur: most, rlim_max: most });
            }
            Ok(())
        });
    }
    finished(
        command.current_dir(project.root()).env("RAYON_NUM_THREADS", "2").args(["check", "--format", "json"]),
    )
}

fn codes(files: &[(&str, &str)]) -> Vec<String> {
    let faults = check(&Project::new(files)).faults();
    faults.iter().map(|it| it.rsplit(' ').next().unwrap().to_owned()).collect()
}

/// `link` many times, with `#` for a number and `@` for the one before it.
fn chain(link: &str, length: usize) -> String {
    (1..length).map(|n| link.replace('#', &n.to_string()).replace('@', &(n - 1).to_string()) + "\n").collect()
}

#[test]
fn chains_of_declarations() {
    let kinds = [
        ("ENTITY d0; a : REAL; END_ENTITY;", "ENTITY d# SUBTYPE OF (d@); WHERE a > 0; END_ENTITY;"),
        ("ENTITY d0; a : REAL; END_ENTITY;", "ENTITY d# SUBTYPE OF (d@); SELF\\d@.a : REAL; END_ENTITY;"),
        ("TYPE d0 = REAL; END_TYPE;", "TYPE d# = d@; WHERE SELF > 0; END_TYPE;"),
        ("TYPE d0 = REAL; END_TYPE;", "TYPE d# = SELECT (d@); END_TYPE;"),
        (
            "TYPE d0 = EXTENSIBLE ENUMERATION; END_TYPE;",
            "TYPE d# = EXTENSIBLE ENUMERATION BASED_ON d@ WITH (i#); END_TYPE;",
        ),
    ];
    for (first, link) in kinds {
        let of_length =
            |length| codes(&[("s.exp", &format!("SCHEMA s; {first} {} END_SCHEMA;", chain(link, length)))]);
        assert_eq!(of_length(500), [""; 0], "{link}");
        assert_eq!(of_length(501), ["chain-too-long"], "{link}");
        assert_eq!(of_length(20_000), ["chain-too-long"], "{link}");
    }
    let ring = chain("ENTITY d# SUBTYPE OF (d@); END_ENTITY;", 20_000);
    let ring = format!("SCHEMA s; ENTITY d0 SUBTYPE OF (d19999); END_ENTITY; {ring} END_SCHEMA;");
    assert_eq!(codes(&[("s.exp", &ring)]), ["chain-too-long"]);
}

#[test]
fn chains_of_schemas() {
    let of_length = |length| {
        let rest = chain("SCHEMA s#; USE FROM s@; ENTITY e#; a : e0; END_ENTITY; END_SCHEMA;", length);
        BTreeSet::from_iter(codes(&[(
            "s.exp",
            &format!("SCHEMA s0; ENTITY e0; END_ENTITY; END_SCHEMA; {rest}"),
        )]))
    };
    assert!(of_length(501).is_empty());
    assert_eq!(Vec::from_iter(of_length(10_000)), ["chain-too-long"]);
}

#[test]
fn nesting() {
    let nested = |open: &str, inside: &str, close: &str| open.repeat(50_000) + inside + &close.repeat(50_000);
    for declaration in [
        format!("CONSTANT c : REAL := {}; END_CONSTANT;", nested("(", "1", ")")),
        format!("TYPE t = {}; END_TYPE;", nested("LIST OF ", "REAL", "")),
        format!("PROCEDURE p; {} END_PROCEDURE;", nested("IF TRUE THEN ", "RETURN;", " END_IF;")),
        nested("PROCEDURE p; ", "", " END_PROCEDURE;"),
    ] {
        assert_eq!(codes(&[("s.exp", &format!("SCHEMA s; {declaration} END_SCHEMA;"))]), ["syntax-too-deep"]);
    }
    let remarks = format!("SCHEMA s; {} END_SCHEMA;", nested("(* ", "", " *)"));
    assert_eq!(codes(&[("s.exp", &remarks)]), [""; 0]);
}

#[test]
fn mapping_files_that_nest_or_expand() {
    let entities = chain("<!ENTITY e# '&e@;&e@;&e@;&e@;'>", 30);
    let tables = [
        ("mapping.yaml", format!("ae: &a0 x\n{}", chain("k#: &a# [*a@, *a@, *a@]", 30)), "mapping-malformed"),
        ("mapping.yaml", format!("ae: {}", "[".repeat(100_000)), "mapping-malformed"),
        (
            "mapping.yaml",
            format!("ae:\n- entity: Kit\n  refpath: '{}'", "{".repeat(100_000)),
            "mapping-notation",
        ),
        ("module.xml", "<mapping_table>".repeat(100_000), "mapping-malformed"),
        (
            "module.xml",
            format!(
                "<!DOCTYPE module [<!ENTITY e0 'x'>{entities}]><module><mapping_table><ae entity='Kit'><refpath>&e29;</refpath></ae></mapping_table></module>"
            ),
            "mapping-notation",
        ),
    ];
    let (arm, mim) = ("SCHEMA Kit_arm; ENTITY Kit; END_ENTITY; END_SCHEMA;", "SCHEMA Kit_mim; END_SCHEMA;");
    for (name, table, code) in tables {
        assert_eq!(codes(&[("arm.exp", arm), ("mim.exp", mim), (name, &table)])[0], code, "{}", &table[..40]);
    }
}

#[test]
fn a_file_that_is_too_large_is_refused_by_name() {
    let project = Project::new(&[("small.exp", "SCHEMA s; END_SCHEMA;")]);
    std::fs::File::create(project.path("large.exp")).unwrap().set_len(1 << 32).unwrap();
    let run = check(&project);
    assert_eq!(
        (run.status, run.stderr.as_str()),
        (0, "express-lsp: large.exp: is larger than the limit of 64 MiB\n")
    );

    let mut client = Client::start(&[]);
    client.open("untitled:large", &"x".repeat((64 << 20) + 1));
    let warning = client.hear(|it| it["method"] == "window/showMessage");
    assert!(
        warning["params"]["message"].as_str().unwrap().ends_with("large: is larger than the limit of 64 MiB"),
        "{warning}"
    );
}
