//! The fuzzer's checks, on damaged modules and on every input with which it has found a fault.

use std::fs;

use super::{damage, modules, seeds};
use crate::invariants;
use crate::project::repository;

#[test]
fn damaged_modules_keep_the_invariants() {
    let (project, names) = modules();
    for mut random in seeds() {
        for name in &names {
            let mut text = fs::read_to_string(project.path(name)).unwrap();
            for _ in 0..4 {
                let (range, new) = damage(&mut random, &text);
                text.replace_range(range, &new);
                invariants::TARGETS.iter().for_each(|(_, target)| target(&text));
            }
        }
    }
}

#[test]
fn what_the_fuzzer_found_stays_mended() {
    let finds = fs::read_to_string(repository().join("tests/suite/properties/finds.jsonl")).unwrap();
    for line in finds.lines() {
        let (name, text): (String, String) = serde_json::from_str(line).unwrap();
        println!("{line}");
        invariants::target(&name).unwrap()(&text);
    }
}
