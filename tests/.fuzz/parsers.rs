//! Feeds the parser that `EXPRESS_FUZZ` names: see `docs/architecture.md`.

#![no_main]

#[path = "../suite/invariants.rs"]
mod invariants;

use std::sync::LazyLock;

static TARGET: LazyLock<invariants::Target> = LazyLock::new(|| {
    let name = std::env::var("EXPRESS_FUZZ").unwrap_or_default();
    invariants::target(&name).expect("EXPRESS_FUZZ is schema, grammar, yaml, xml or path")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(&String::from_utf8_lossy(bytes)));
