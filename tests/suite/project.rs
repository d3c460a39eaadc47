//! A folder of files, and the binary run in it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

pub struct Project {
    folder: tempfile::TempDir,
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project { folder: tempfile::Builder::new().prefix("a project").tempdir().unwrap() };
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        run(self.root(), arguments)
    }
}

pub fn binary() -> Command {
    let mut command = Command::new(repository().join(env!("CARGO_BIN_EXE_express-lsp")));
    command
        .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"))
        .env_remove("CLICOLOR_FORCE")
        .env_remove("GITHUB_WORKSPACE")
        .env_remove("NO_COLOR");
    command
}

pub fn run(folder: &Path, arguments: &[&str]) -> Run {
    finished(binary().current_dir(folder).args(arguments))
}

pub fn finished(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().unwrap_or_else(|| panic!("{}", output.status));
    Run { status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn repository() -> &'static Path {
    // Built for Wine, the path has no drive.
    static ROOT: LazyLock<PathBuf> =
        LazyLock::new(|| std::path::absolute(env!("CARGO_MANIFEST_DIR")).unwrap());
    &ROOT
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr))
    }

    /// `path:line code` for each finding of these severities.
    pub fn findings(&self, severities: &[&str]) -> Vec<String> {
        let all = self.json()["diagnostics"].as_array().unwrap().clone();
        let text = |value: &Value| value.as_str().unwrap().replace('\\', "/");
        let wanted = all.iter().filter(|it| severities.iter().any(|severity| it["severity"] == *severity));
        wanted.map(|it| format!("{}:{} {}", text(&it["path"]), it["line"], text(&it["code"]))).collect()
    }

    pub fn faults(&self) -> Vec<String> {
        self.findings(&["error", "warning"])
    }
}
