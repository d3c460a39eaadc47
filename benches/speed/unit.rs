//! The unit U, which is the time that the peer takes for AP242. The speed of a shared host varies from one
//! minute to the next, so U is taken again for each row.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use crate::commands;
use crate::figures::{Cost, median};

/// With this flag and a file, the benchmark itself serves as the peer.
pub const BARE_PARSE: &str = "--bare-parse";

pub struct Peer {
    /// Without STEPcode's checker, the peer is a bare tree-sitter parse.
    check_express: Option<PathBuf>,
    ap242: PathBuf,
}

/// A result, with the length of U at the time when it was measured.
pub struct Measured<T> {
    pub value: T,
    pub unit_seconds: f64,
}

impl Peer {
    pub fn new(check_express: Option<PathBuf>, ap242: PathBuf) -> Peer {
        Peer { check_express, ap242 }
    }

    pub fn is_check_express(&self) -> bool {
        self.check_express.is_some()
    }

    /// Runs the peer and `work` in turns, and returns the medians of both.
    pub fn in_turns(&self, runs: usize, mut work: impl FnMut() -> Cost) -> Measured<Cost> {
        let mut units = Vec::new();
        let mut costs = Vec::new();
        for _ in 0..runs {
            units.push(self.run());
            costs.push(work());
        }
        Measured { value: Cost::median(&costs), unit_seconds: median(&units) }
    }

    /// Runs the peer three times before `work` and three times after it. `work` must leave the machine idle.
    pub fn around<T>(&self, work: impl FnOnce() -> T) -> Measured<T> {
        let mut units: Vec<f64> = (0..3).map(|_| self.run()).collect();
        let value = work();
        units.extend((0..3).map(|_| self.run()));
        Measured { value, unit_seconds: median(&units) }
    }

    /// Returns the seconds that one run takes.
    fn run(&self) -> f64 {
        let mut command = match &self.check_express {
            Some(path) => Command::new(path),
            None => {
                let mut command = Command::new(std::env::current_exe().expect("this program has a path"));
                command.arg(BARE_PARSE);
                command
            }
        };
        commands::run(command.arg(&self.ap242)).seconds
    }
}

pub fn bare_parse(file: &Path) -> ExitCode {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&express_lsp::syntax::language()).expect("the grammar suits this tree-sitter");

    let tree = parser.parse(fs::read(file).expect("the corpus has AP242"), None);
    if tree.is_some_and(|tree| !tree.root_node().has_error()) { ExitCode::SUCCESS } else { ExitCode::from(2) }
}
