//! A user at an editor. Every time runs from sending a message to having read its answer.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::client::{Client, position_at};
use crate::figures::Cost;

pub struct Editor {
    client: Client,
    uri: String,
    text: String,
    version: i32,
    random: fastrand::Rng,
    /// From starting the server to the diagnostics of the first file.
    pub start: Cost,
}

/// What one keystroke costs, in seconds.
pub struct Keystroke {
    /// The time until the diagnostics of the edited file arrive.
    pub wait: f64,
    /// The processor time of all threads, until the server is at rest again.
    pub processor_time: f64,
}

impl Editor {
    pub fn open(folders: &[&Path], file: &Path) -> Editor {
        let began = Instant::now();
        let mut client = Client::start(folders);
        let (uri, text) = client.open_file(file);
        client.diagnostics(&uri, 1);
        let start = Cost { seconds: began.elapsed().as_secs_f64(), megabytes: memory(&client, "VmHWM") };

        Editor { client, uri, text, version: 1, random: fastrand::Rng::with_seed(10303), start }
    }

    pub fn switch_to(&mut self, file: &Path) {
        self.client.close(&self.uri);
        (self.uri, self.text) = self.client.open_file(file);

        // An empty edit gives the document a version that it never had, so that no earlier publication counts.
        self.edit(&position_at(&self.text, 0), 0, 0, "");
    }

    pub fn memory(&self, field: &str) -> f64 {
        memory(&self.client, field)
    }

    /// Waits until the server's processor time has stopped growing, and returns that time.
    pub fn rest(&self) -> f64 {
        let mut before = processor_time(&self.client);
        loop {
            std::thread::sleep(Duration::from_millis(80));
            let now = processor_time(&self.client);
            if now - before < 1e-4 {
                return now;
            }
            before = now;
        }
    }

    /// Types a letter into the names of `count` random entities, and takes it out again. The server is at
    /// rest before each keystroke, and at the end.
    pub fn type_in_entity_names(&mut self, count: usize) -> Vec<Keystroke> {
        let name_ends = self.after(&["\nENTITY "], &[' ', ';', '\r', '\n']);
        let mut keystrokes = Vec::new();
        let mut time_before = self.rest();
        for offset in self.random.choose_multiple(name_ends, count) {
            let place = position_at(&self.text, offset);
            let wait = self.edit(&place, 0, 0, "x");
            keystrokes.push(Keystroke { wait, processor_time: self.rest() - time_before });

            self.edit(&place, 0, 1, "");
            time_before = self.rest();
        }
        keystrokes
    }

    /// Replaces the columns `from..to` after `place`, and waits for the diagnostics.
    fn edit(&mut self, place: &Value, from: usize, to: usize, text: &str) -> f64 {
        let column = |by: usize| json!({ "line": place["line"], "character": place["character"].as_u64().map(|it| it + by as u64) });
        self.version += 1;
        let began = Instant::now();
        self.client.edit(&self.uri, self.version, [column(from), column(to)], text);
        self.client.diagnostics(&self.uri, self.version);
        let seconds = began.elapsed().as_secs_f64();
        self.client.heard.clear();
        seconds
    }

    /// Types `text` letter by letter at each place, and takes it out again.
    fn type_at(&mut self, offsets: &[usize], places: usize, text: &str) -> Vec<f64> {
        let mut times = Vec::new();
        for _ in 0..places {
            let place = position_at(&self.text, offsets[self.random.usize(..offsets.len())]);
            times.extend((0..text.len()).map(|at| self.edit(&place, at, at, &text[at..=at])));
            times.push(self.edit(&place, 0, text.len(), ""));
        }
        times
    }

    /// The offset of the first `end` after each `start`.
    fn after(&self, starts: &[&str], end: &[char]) -> Vec<usize> {
        let starts = starts
            .iter()
            .flat_map(|start| self.text.match_indices(start))
            .map(|(at, start)| at + start.len());
        starts.filter_map(|at| Some(at + self.text[at..].find(end)?)).collect()
    }

    pub fn type_in_rules(&mut self) -> Vec<f64> {
        self.type_at(&self.after(&[" WR1", " wr1", " RETURN"], &[';']), 20, " OR (SIZEOF([1]) > 0)")
    }

    /// Where each ends.
    fn declared_names(&self) -> Vec<usize> {
        self.after(&["\nENTITY ", " ENTITY ", "\nTYPE ", " TYPE "], &[' ', ';', '\r', '\n'])
    }

    pub fn type_in_names(&mut self) -> Vec<f64> {
        self.type_at(&self.declared_names(), 20, "_new")
    }

    pub fn leave_unclosed(&mut self, opener: &str) -> Vec<f64> {
        let offsets = self.after(&["END_ENTITY", " WR1", " wr1"], &['\r', '\n']);
        self.type_at(&offsets, 100 / opener.len(), opener)
    }

    /// Two letters into random names.
    pub fn ask_at_names(&mut self, feature: &str, count: usize) -> Vec<f64> {
        let is_start = |it: &[u8]| {
            matches!(it[0], b' ' | b'(' | b'.' | b'\\')
                && it[1].is_ascii_alphabetic()
                && it[2].is_ascii_lowercase()
        };
        let names: Vec<usize> = self
            .text
            .as_bytes()
            .windows(3)
            .enumerate()
            .filter(|(_, it)| is_start(it))
            .map(|(at, _)| at + 3)
            .collect();
        let ask = |_| {
            let place = position_at(&self.text, names[self.random.usize(..names.len())]);
            let began = Instant::now();
            self.client.at(feature, &self.uri, place);
            began.elapsed().as_secs_f64()
        };
        (0..count).map(ask).collect()
    }

    /// Each of some paths is emptied, asked for, and put back. The table must be XML.
    pub fn ask_for_paths(&mut self, count: usize) -> Vec<f64> {
        let assertions = self.text.match_indices(" assertion_to=").map(|(at, _)| at);
        let path = |at: usize| {
            let clause = &self.text[at..at + self.text[at..].find("</aa>")?];
            Some(at + clause.find("<refpath>")? + "<refpath>".len()..at + clause.find("</refpath>")?)
        };
        let paths: Vec<_> = self.random.choose_multiple(assertions.filter_map(path), count);
        let ask = |path: std::ops::Range<usize>| {
            let [start, end] = [path.start, path.end].map(|it| position_at(&self.text, it));
            self.version += 1;
            self.client.edit(&self.uri, self.version, [start.clone(), end], "");
            self.rest();
            let began = Instant::now();
            self.client.at("completion", &self.uri, start.clone());
            let seconds = began.elapsed().as_secs_f64();
            self.edit(&start, 0, 0, &String::from(&self.text[path]));
            seconds
        };
        paths.into_iter().map(ask).collect()
    }

    pub fn draw(&mut self) -> f64 {
        let began = Instant::now();
        let params = json!({ "command": "express.drawDiagram", "arguments": [{ "uri": self.uri }] });
        self.client.request("workspace/executeCommand", params);
        began.elapsed().as_secs_f64()
    }

    /// Each edit gives a declaration a name that it never had.
    pub fn memory_after(&mut self, edits: usize) -> f64 {
        let place = position_at(&self.text, self.after(&["TYPE "], &[' '])[0]);
        let mut length = 0;
        for _ in 0..edits {
            let suffix = format!("_{}", self.version);
            self.edit(&place, 0, length, &suffix);
            length = suffix.len();
        }
        self.edit(&place, 0, length, "");
        self.memory("VmRSS")
    }
}

/// Returns a field of the server's status in Linux's `/proc`, in MB.
fn memory(client: &Client, field: &str) -> f64 {
    let status =
        fs::read_to_string(format!("/proc/{}/status", client.process_id())).expect("the server runs");
    let line = status.lines().find(|line| line.starts_with(field)).expect("Linux has this field");
    let kilobytes = line.split_whitespace().nth(1).and_then(|it| it.parse::<f64>().ok());
    kilobytes.expect("the field is a size") / 1024.0
}

/// Returns the seconds of processor time that the server's threads have used.
fn processor_time(client: &Client) -> f64 {
    let threads = fs::read_dir(format!("/proc/{}/task", client.process_id())).expect("the server runs");
    let mut nanoseconds = 0.0;
    for thread in threads.flatten() {
        // A thread may have ended since the folder was listed.
        if let Ok(statistics) = fs::read_to_string(thread.path().join("schedstat")) {
            let running = statistics.split(' ').next().and_then(|it| it.parse::<f64>().ok());
            nanoseconds += running.expect("the first field is a time");
        }
    }
    nanoseconds / 1e9
}
