//! Reads frames before tower-lsp does, since one that it cannot decode would end the server.

use std::io::{self, BufRead, Read};

use serde_json::{Value, json};
use tokio::io::{AsyncWriteExt, DuplexStream};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

/// Stands in for a message that cannot be read. Its params are the error, which the guard sends back.
pub const UNREADABLE: &str = "$/express/unreadable";

/// Room for the largest file, with every character escaped.
const MAX_MESSAGE_BYTES: u64 = 256 << 20;
const MAX_HEADER_BYTES: u64 = 8 << 10;

/// Only well-formed frames, ending after `exit`: tower-lsp would go on waiting for its input.
pub fn checked(mut input: impl BufRead + Send + 'static) -> io::Result<DuplexStream> {
    let (mut writer, reader) = tokio::io::duplex(1 << 20);
    let runtime = tokio::runtime::Handle::current();
    crate::threads::spawn("frames", move || {
        while let Some(frame) = next_frame(&mut input) {
            let (body, exits) = match frame {
                Ok(bytes) => mended(&bytes),
                Err(error) => (unreadable(Id::Null, error), false),
            };
            let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
            if runtime.block_on(writer.write_all(frame.as_bytes())).is_err() || exits {
                break;
            }
        }
    })?;
    Ok(reader)
}

/// `None` at the end of the input. Whatever is no `Content-Length` header is passed over.
fn next_frame(input: &mut impl BufRead) -> Option<Result<Vec<u8>, Error>> {
    const HEADER: &str = "content-length:";
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a frame with a wrong length, the header follows the rest of its body on one line.
        if let Some((_, value)) = line.rsplit_once(HEADER) {
            length = Some(value.trim().parse::<u64>());
        }
        let Some(length) = length.take_if(|_| line.trim().is_empty()) else { continue };
        let refused = |message: String| Some(Err(Error { message: message.into(), ..Error::parse_error() }));
        let Ok(length) = length else { return refused("Content-Length is no number".to_owned()) };
        if length > MAX_MESSAGE_BYTES {
            return refused(format!("a message may have {} MiB at most", MAX_MESSAGE_BYTES >> 20));
        }
        let mut body = Vec::with_capacity(length.min(1 << 22) as usize);
        input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
        return Some(Ok(body));
    }
}

/// A body that tower-lsp can decode, and whether it is `exit`.
fn mended(bytes: &[u8]) -> (String, bool) {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(request) = serde_json::from_str::<Request>(&text) {
        let exits = request.method() == "exit";
        return (text.into_owned(), exits);
    }
    let text = without_lone_surrogates(&text);
    let error = match serde_json::from_str::<Value>(&text) {
        Ok(value) if value.get("method").is_some() => match serde_json::from_str::<Request>(&text) {
            Ok(_) => return (text, false),
            Err(error) => {
                let id = serde_json::from_value(value["id"].clone()).unwrap_or(Id::Null);
                return (
                    unreadable(id, Error { message: error.to_string().into(), ..Error::invalid_request() }),
                    false,
                );
            }
        },
        Ok(_) if serde_json::from_str::<Response>(&text).is_ok() => return (text, false),
        Ok(_) => Error::invalid_request(),
        Err(error) => Error { message: error.to_string().into(), ..Error::parse_error() },
    };
    (unreadable(Id::Null, error), false)
}

fn unreadable(id: Id, error: Error) -> String {
    json!({ "jsonrpc": "2.0", "id": id, "method": UNREADABLE, "params": error }).to_string()
}

/// Editors hold UTF-16, and may send half of a pair. U+FFFD has the same width, so positions still agree.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, replacement) = match unit(rest) {
            Some(0xd800..=0xdbff) if matches!(unit(&rest[6..]), Some(0xdc00..=0xdfff)) => (12, None),
            Some(0xd800..=0xdfff) => (6, Some("\\ufffd")),
            _ => (rest.chars().take(2).map(char::len_utf8).sum(), None),
        };
        mended.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    mended + rest
}
