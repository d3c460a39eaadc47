//! How Neovim and VS Code, with their default settings, read a file, apply edits to it and save it.

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Editor {
    Neovim,
    VsCode,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8 { marked: bool },
    Utf16,
    Latin1,
}

pub struct Buffer {
    lines: Vec<String>,
    end: &'static str,
    encoding: Encoding,
    editor: Editor,
    pub version: i32,
}

impl Editor {
    pub fn capabilities(self) -> Value {
        match self {
            Editor::Neovim => json!({
                "general": { "positionEncodings": ["utf-8", "utf-16", "utf-32"] },
                "workspace": { "workspaceEdit": { "resourceOperations": ["rename", "create", "delete"] } },
            }),
            Editor::VsCode => json!({
                "general": { "positionEncodings": ["utf-16"] },
                "textDocument": { "codeAction": { "disabledSupport": true } },
                "workspace": {
                    "workspaceEdit": { "documentChanges": true },
                    "didChangeWatchedFiles": { "dynamicRegistration": true, "relativePatternSupport": true },
                },
            }),
        }
    }

    pub fn load(self, bytes: &[u8]) -> Buffer {
        let (text, encoding) = match bytes {
            [0xff, 0xfe, rest @ ..] => {
                (encoding_rs::UTF_16LE.decode_without_bom_handling(rest).0.into(), Encoding::Utf16)
            }
            [0xef, 0xbb, 0xbf, rest @ ..] => {
                (String::from_utf8_lossy(rest).into(), Encoding::Utf8 { marked: true })
            }
            _ if self == Editor::Neovim && str::from_utf8(bytes).is_err() => {
                (bytes.iter().map(|&it| char::from(it)).collect(), Encoding::Latin1)
            }
            _ => (String::from_utf8_lossy(bytes).into_owned(), Encoding::Utf8 { marked: false }),
        };
        let [pairs, feeds, returns] = ["\r\n", "\n", "\r"].map(|it| text.matches(it).count());
        // Neovim leaves any other CR in its line. VS Code ends a line at each, and saves the commoner end.
        let (text, end) = match self {
            Editor::Neovim if pairs == feeds && pairs > 0 => (text.replace("\r\n", "\n"), "\r\n"),
            Editor::Neovim => (text, "\n"),
            Editor::VsCode => (
                text.replace("\r\n", "\n").replace('\r', "\n"),
                if returns * 2 > feeds + returns - pairs { "\r\n" } else { "\n" },
            ),
        };
        Buffer {
            lines: text.split('\n').map(str::to_owned).collect(),
            end,
            encoding,
            editor: self,
            version: 1,
        }
    }
}

impl Buffer {
    pub fn text(&self) -> String {
        self.lines.join(self.end)
    }

    pub fn saved(&self) -> Vec<u8> {
        match self.encoding {
            Encoding::Utf8 { marked } => {
                format!("{}{}", if marked { "\u{feff}" } else { "" }, self.text()).into()
            }
            Encoding::Utf16 => {
                format!("\u{feff}{}", self.text()).encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Encoding::Latin1 => self.text().chars().map(|it| it as u8).collect(),
        }
    }

    fn width(&self, text: &str) -> usize {
        if self.editor == Editor::Neovim { text.len() } else { text.encode_utf16().count() }
    }

    /// Where `needle` first starts.
    pub fn position(&self, needle: &str) -> Option<Value> {
        let (line, at) =
            self.lines.iter().enumerate().find_map(|(line, text)| Some((line, text.find(needle)?)))?;
        Some(json!({ "line": line, "character": self.width(&self.lines[line][..at]) }))
    }

    pub fn add_line(&mut self, line: &str) {
        self.lines.insert(0, line.to_owned());
        self.version += 1;
    }

    pub fn apply(&mut self, edits: &[Value]) {
        let mut text = self.lines.join("\n");
        let offset = |position: &Value| {
            let [line, column] = ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
            let Some(own) = self.lines.get(line) else { return self.lines.join("\n").len() };
            let within = own.char_indices().map(|it| it.0).find(|&at| self.width(&own[..at]) >= column);
            self.lines[..line].iter().map(|it| it.len() + 1).sum::<usize>() + within.unwrap_or(own.len())
        };
        for edit in edits.iter().rev() {
            let new = edit["newText"].as_str().unwrap().replace("\r\n", "\n");
            text.replace_range(offset(&edit["range"]["start"])..offset(&edit["range"]["end"]), &new);
        }
        self.lines = text.split('\n').map(str::to_owned).collect();
        self.version += 1;
    }
}
