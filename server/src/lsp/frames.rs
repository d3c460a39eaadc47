//! Reads frames before tower-lsp does, since one that it cannot decode would end the server.
//!
//! A frame is a `Content-Length` header, an empty line and a JSON body. A valid body is passed on.
//! Any other is replaced by a request that carries the error, and the guard answers that request:
//!
//! ```text
//! {"id": 1, "meth    becomes    {"id": null, "method": "$/express/unreadable", "params": {"code": -32700, …}}
//! ```

use std::io::{self, BufRead, Read};

use serde_json::{Value, json};
use tokio::io::{AsyncWriteExt, DuplexStream};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

/// The method that replaces a message that cannot be read. Its params are the error to send back.
pub const UNREADABLE: &str = "$/express/unreadable";

/// This is room for the largest file, with every character escaped.
const MAX_MESSAGE_BYTES: u64 = 256 << 20;
const MAX_HEADER_BYTES: u64 = 8 << 10;
/// A header may be wrong, so no more than this is allocated before the body has come.
const MAX_RESERVED_BYTES: u64 = 4 << 20;
const PIPE_BYTES: usize = 1 << 20;

/// The length of a JSON escape such as `\ud83d`.
const UNICODE_ESCAPE_LENGTH: usize = 6;

/// A message that tower-lsp can decode.
struct Message {
    body: String,
    is_exit: bool,
}

/// Returns a stream of well-formed frames. It ends after `exit`, since tower-lsp would go on waiting for input.
pub fn well_formed(mut input: impl BufRead + Send + 'static) -> io::Result<DuplexStream> {
    let (mut writer, reader) = tokio::io::duplex(PIPE_BYTES);
    let runtime = tokio::runtime::Handle::current();

    crate::threads::spawn("frames", move || {
        while let Some(body) = read_frame(&mut input) {
            let message = match body {
                Ok(bytes) => decode(&bytes),
                Err(error) => unreadable(Id::Null, error),
            };

            let frame = format!("Content-Length: {}\r\n\r\n{}", message.body.len(), message.body);
            let written = runtime.block_on(writer.write_all(frame.as_bytes()));
            if written.is_err() || message.is_exit {
                break;
            }
        }
    })?;
    Ok(reader)
}

/// Returns the body of the next frame, or `None` at the end of the input.
fn read_frame(input: &mut impl BufRead) -> Option<Result<Vec<u8>, Error>> {
    let Ok(length) = read_content_length(input)?.parse::<u64>() else {
        return Some(Err(parse_error("Content-Length is no number".to_owned())));
    };
    if length > MAX_MESSAGE_BYTES {
        let limit = MAX_MESSAGE_BYTES >> 20;
        return Some(Err(parse_error(format!("a message may have {limit} MiB at most"))));
    }

    let mut body = Vec::with_capacity(length.min(MAX_RESERVED_BYTES) as usize);
    let bytes_read = input.take(length).read_to_end(&mut body).ok()?;
    if bytes_read as u64 != length {
        return None;
    }
    Some(Ok(body))
}

/// Reads up to the empty line after a `Content-Length` header, and returns the header's value.
/// All other lines are skipped. Returns `None` at the end of the input.
fn read_content_length(input: &mut impl BufRead) -> Option<String> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        let bytes_read = input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok()?;
        if bytes_read == 0 {
            return None;
        }

        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a frame with a wrong length, the header follows the rest of its body on one line.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = Some(value.trim().to_owned());
        }
        if length.is_some() && line.trim().is_empty() {
            return length;
        }
    }
}

/// Returns the body as it is, or repaired, or else the error for it.
fn decode(bytes: &[u8]) -> Message {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(request) = serde_json::from_str::<Request>(&text) {
        return Message { body: text.into_owned(), is_exit: request.method() == "exit" };
    }

    let text = replace_lone_surrogates(&text);
    let value = match serde_json::from_str::<Value>(&text) {
        Ok(value) => value,
        Err(error) => return unreadable(Id::Null, parse_error(error.to_string())),
    };

    if value.get("method").is_some() {
        if let Err(error) = serde_json::from_str::<Request>(&text) {
            let id = serde_json::from_value(value["id"].clone()).unwrap_or(Id::Null);
            return unreadable(id, Error { message: error.to_string().into(), ..Error::invalid_request() });
        }
    } else if serde_json::from_str::<Response>(&text).is_err() {
        return unreadable(Id::Null, Error::invalid_request());
    }
    Message { body: text, is_exit: false }
}

fn parse_error(message: String) -> Error {
    Error { message: message.into(), ..Error::parse_error() }
}

fn unreadable(id: Id, error: Error) -> Message {
    let request = json!({ "jsonrpc": "2.0", "id": id, "method": UNREADABLE, "params": error });
    Message { body: request.to_string(), is_exit: false }
}

/// Editors hold UTF-16, and may send half of a pair. U+FFFD has the same width, so positions still agree.
fn replace_lone_surrogates(json: &str) -> String {
    let mut repaired = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        repaired.push_str(&rest[..backslash]);
        rest = &rest[backslash..];

        let length = if starts_with_surrogate_pair(rest) {
            2 * UNICODE_ESCAPE_LENGTH
        } else if matches!(escaped_code_unit(rest), Some(0xd800..=0xdfff)) {
            repaired.push_str("\\ufffd");
            rest = &rest[UNICODE_ESCAPE_LENGTH..];
            continue;
        } else {
            // The next character is copied too, since it may be a backslash that starts no escape.
            rest.chars().take(2).map(char::len_utf8).sum()
        };
        repaired.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    repaired + rest
}

fn starts_with_surrogate_pair(text: &str) -> bool {
    matches!(escaped_code_unit(text), Some(0xd800..=0xdbff))
        && matches!(escaped_code_unit(&text[UNICODE_ESCAPE_LENGTH..]), Some(0xdc00..=0xdfff))
}

/// Returns the value of the `\uXXXX` escape that `text` starts with.
fn escaped_code_unit(text: &str) -> Option<u16> {
    let digits = text.strip_prefix("\\u")?.get(..4)?;
    u16::from_str_radix(digits, 16).ok()
}
