//! Relays messages, and screens the client's: tower-lsp stops reading at the first one that it cannot parse.

use std::io;

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::io::{
    AsyncBufRead, AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader, BufWriter,
};
use tower_lsp::jsonrpc::{Id, Request, Response};

use crate::{PIPE_BYTES, fragments};

/// The request that stands in for a message that cannot be read, so that the client gets an error for it.
pub(crate) const UNREADABLE: &str = "rac/unreadable";
/// The notification that stands in for an edit that cannot be read. It has as much of the document's
/// `uri` and `version` as is known.
pub(crate) const LOST_EDIT: &str = "rac/lostEdit";
/// Room for the largest `.ra` file with its escapes.
pub(crate) const MAX_MESSAGE_BYTES: u64 = 256 << 20;
const MAX_HEADER_BYTES: u64 = 4096;

/// Copies what `convert` makes of each message until `input` ends. One that is longer than `limit` is cut short.
pub(crate) async fn relay(
    input: impl AsyncRead + Unpin,
    output: impl AsyncWrite + Unpin,
    limit: u64,
    convert: impl Fn(Vec<u8>) -> Vec<Vec<u8>>,
) -> io::Result<()> {
    let mut input = BufReader::with_capacity(PIPE_BYTES, input);
    let mut output = BufWriter::with_capacity(PIPE_BYTES, output);
    while let Some(length) = read_headers(&mut input).await? {
        let kept = if length <= limit { length } else { MAX_HEADER_BYTES };
        let mut body = Vec::with_capacity(kept as usize + 1);
        (&mut input).take(kept).read_to_end(&mut body).await?;
        if kept < length {
            tokio::io::copy(&mut (&mut input).take(length - kept), &mut tokio::io::sink()).await?;
        }
        for body in convert(body) {
            output.write_all(format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes()).await?;
            output.write_all(&body).await?;
        }
        output.flush().await?;
    }
    Ok(())
}

/// The length of the next body. Whatever comes before a `Content-Length`, even on its line, is skipped.
async fn read_headers(input: &mut (impl AsyncBufRead + Unpin)) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if (&mut *input).take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).await? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if length.is_some() && line.trim().is_empty() {
            return Ok(length);
        }
    }
}

/// `body` if it is a message, and otherwise an [`UNREADABLE`] request with its id, if it has one.
pub(crate) fn screen(body: Vec<u8>) -> Vec<Vec<u8>> {
    if is_message(&body) {
        return vec![body];
    }
    let body = fragments::mark(&body);
    if is_message(&body) {
        return vec![body];
    }
    let message = serde_json::from_slice::<Value>(&body).unwrap_or_default();
    let id = Id::deserialize(&message["id"]).unwrap_or(Id::Null);
    let unreadable = json!({"jsonrpc": "2.0", "id": id, "method": UNREADABLE});
    let stand_ins = lost_edit(&String::from_utf8_lossy(&body)).into_iter().chain([unreadable]);
    stand_ins.map(|message| message.to_string().into()).collect()
}

fn is_message(body: &[u8]) -> bool {
    match serde_json::from_slice::<Value>(body) {
        Ok(message) if message.get("method").is_some() => serde_json::from_slice::<Request>(body).is_ok(),
        Ok(message) => message.is_object() && serde_json::from_slice::<Response>(body).is_ok(),
        Err(_) => false,
    }
}

/// A [`LOST_EDIT`] if the `damaged` message looks like an edit.
fn lost_edit(damaged: &str) -> Option<Value> {
    let field = |quoted: &str| {
        let value = damaged.split_once(quoted)?.1.trim_start().strip_prefix(':')?;
        Value::deserialize(&mut serde_json::Deserializer::from_str(value)).ok()
    };
    let document = json!({"uri": field(r#""uri""#), "version": field(r#""version""#)});
    let is_edit = damaged.contains(r#"/didChange""#) || damaged.contains(r#""contentChanges""#);
    is_edit.then(|| json!({"jsonrpc": "2.0", "method": LOST_EDIT, "params": document}))
}
