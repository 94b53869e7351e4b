//! URIs as the client spells them, which is the only spelling that it is sure to recognise.
//!
//! The protocol's types hold a [`Url`], which respells some URIs and rejects others. Those travel through the
//! server in a wrapping that is put on when a message arrives, and taken off when one leaves.

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};

use rac_frontend::disk::identity;
use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// The bytes of the spelling follow in hexadecimal.
const WRAPPING: &str = "rac-verbatim:";

pub(crate) fn verbatim(spelling: &str) -> Url {
    Url::parse(spelling).ok().filter(|uri| uri.as_str() == spelling).unwrap_or_else(|| {
        let digits: String = spelling.bytes().map(|byte| format!("{byte:02x}")).collect();
        Url::parse(&format!("{WRAPPING}{digits}")).expect("a scheme and digits are a URL")
    })
}

pub(crate) fn spelling(uri: &Url) -> Cow<'_, str> {
    unwrapped(uri.as_str()).map_or(uri.as_str().into(), Cow::Owned)
}

fn unwrapped(text: &str) -> Option<String> {
    let byte = |digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let bytes = text.strip_prefix(WRAPPING)?.as_bytes().chunks(2).map(byte).collect::<Option<_>>()?;
    String::from_utf8(bytes).ok()
}

/// Wraps the URIs in the parameters of an arriving message.
pub(crate) fn wrap_all(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(wrap_all),
        Value::Object(fields) => fields.iter_mut().for_each(|(name, field)| match field {
            Value::String(uri) if name == "uri" || name == "rootUri" => *uri = verbatim(uri).into(),
            _ => wrap_all(field),
        }),
        _ => {}
    }
}

/// Unwraps the URIs in the JSON of a leaving message, whether they are values or keys.
pub(crate) fn unwrap_all(body: Vec<u8>) -> Vec<u8> {
    let Some(text) = str::from_utf8(&body).ok().filter(|text| text.contains(WRAPPING)) else { return body };
    let unwrap = |quoted: &str| {
        let spelled = Value::from(unwrapped(quoted)?).to_string();
        Some(spelled[1..spelled.len() - 1].to_owned())
    };
    let parts: Vec<_> = text.split('"').map(|part| unwrap(part).map_or(part.into(), Cow::Owned)).collect();
    parts.join("\"").into()
}

pub(crate) fn file_path(uri: &Url) -> Option<PathBuf> {
    spelled_path(&spelling(uri))
}

fn spelled_path(spelling: &str) -> Option<PathBuf> {
    Url::parse(spelling).ok().filter(|uri| uri.scheme() == "file")?.to_file_path().ok()
}

/// A document that is not a file, such as `untitled:1`, has its URI for a path.
pub(crate) fn path_of(uri: &Url) -> PathBuf {
    file_path(uri).unwrap_or_else(|| spelling(uri).into_owned().into())
}

/// The URI of a file that the client has not named. The folders that it shares with one of `known` are spelled
/// as they are there.
pub(crate) fn of_path<'a>(path: &Path, known: impl IntoIterator<Item = &'a Url>) -> Option<Url> {
    // A `..` is left in a path only after a link, where a client would resolve it wrongly.
    let path =
        if path.components().any(|part| part == Component::ParentDir) { &identity(path) } else { path };
    let plain = Url::from_file_path(path).ok()?;
    let segments: Vec<_> = plain.path_segments()?.collect();
    let respell = |known: &Url| {
        let known = format!("{}/", spelling(known).trim_end_matches('/'));
        known.rmatch_indices('/').find_map(|(slash, _)| {
            let folder = &known[..=slash];
            let below = path.strip_prefix(spelled_path(folder)?).ok()?.components().count();
            let rest = segments.get(segments.len().checked_sub(below)?..).filter(|_| below > 0)?;
            let spelled = format!("{folder}{}", rest.join("/"));
            (spelled_path(&spelled)? == path).then_some((below, spelled))
        })
    };
    let nearest = known.into_iter().filter_map(respell).min_by_key(|(below, _)| *below);
    Some(nearest.map_or_else(|| plain.clone(), |(_, spelled)| verbatim(&spelled)))
}
