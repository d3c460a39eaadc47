//! A tree of the size and shape of the whole module library.

use std::fs;
use std::path::{Path, PathBuf};

use crate::project::Project;

const AP203: &str = "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies";

/// The corpus's `stepmod/`, in which so many modules also have two long forms and two concatenated files:
/// AP203's, under their own names.
pub fn lay_out(corpus: &Path, generating: usize) -> Project {
    let (project, stepmod) = (Project::new(&[]), corpus.join("stepmod"));
    let read = |path: &Path| fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    for file in ignore::Walk::new(&stepmod).flatten().filter(|it| it.path().is_file()) {
        let inside = file.path().strip_prefix(&stepmod).expect("a walk stays in its folder");
        project.write(&inside.to_string_lossy(), read(file.path()));
    }
    let folders = fs::read_dir(stepmod.join("modules")).expect("the corpus has modules");
    let mut modules: Vec<PathBuf> = folders.flatten().map(|it| it.file_name().into()).collect();
    modules.sort();
    for module in modules.iter().step_by(modules.len() / generating).take(generating).map(|it| it.display()) {
        for half in ["arm", "mim"] {
            let [long, joined] = [format!("{half}_lf"), format!("concatenated_{half}")]
                .map(|name| read(&corpus.join(format!("generated/{name}.exp"))));
            let (old, new) = (format!("{AP203}_{half}_lf"), format!("{module}_{half}_lf"));
            project.write(&format!("modules/{module}/{half}_lf.exp"), renamed(&long, &old, &new));
            project.write(&format!("modules/{module}/{half}_concatenated.exp"), joined);
        }
    }
    project
}

fn renamed(text: &[u8], old: &str, new: &str) -> Vec<u8> {
    let (lower, mut result, mut done) = (text.to_ascii_lowercase(), Vec::new(), 0);
    for at in memchr::memmem::find_iter(&lower, old) {
        let is_upper = text[at..at + old.len()].iter().all(|it| !it.is_ascii_lowercase());
        result.extend(&text[done..at]);
        result.extend(if is_upper { new.to_ascii_uppercase() } else { new.to_owned() }.bytes());
        done = at + old.len();
    }
    [&result, &text[done..]].concat()
}
