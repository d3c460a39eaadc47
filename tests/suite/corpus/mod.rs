//! Tests on published schemas, which are not ours to ship. `EXPRESS_CORPUS` names their folder.

mod bundled;
mod clauses;
mod completion;
mod diagrams;
mod editions;
mod exchange;
mod findings;
mod formatting;
mod long_forms;
mod moves;
mod navigation;
mod paths;
mod published_long_forms;
mod reach;
mod recovery;
mod renaming;
mod slips;
mod suggestions;

use std::path::PathBuf;

use express_lsp::check::Analysis;
use express_lsp::workspace::{Settings, Workspace, bundled as embedded};

pub fn corpus(folder: &str) -> PathBuf {
    let root =
        std::env::var_os("EXPRESS_CORPUS").expect("EXPRESS_CORPUS names the folder of published schemas");
    PathBuf::from(root).join(folder).canonicalize().unwrap()
}

pub fn open(root: PathBuf) -> (Workspace, Analysis) {
    let mut workspace = Workspace::new(vec![root], Settings::default(), embedded::VIRTUAL_ROOT.into());
    let analysis = Analysis::new(workspace.snapshot(&|_, _| ()), None);
    (workspace, analysis)
}

/// Choices that are the same in every run.
pub fn seeded() -> fastrand::Rng {
    fastrand::Rng::with_seed(10303)
}
