//! The parameters that the server reads.
//!
//! `lsp_types` has these too, but refuses a URI that is not escaped by the book, and editors send raw
//! brackets and Chinese letters. Here a URI is any text, and goes back exactly as it came.

use lsp_types::Position;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Opened {
    pub(super) text_document: Item,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Changed {
    pub(super) text_document: Identifier,
    pub(super) content_changes: Vec<Change>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Closed {
    pub(super) text_document: Identifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Place {
    pub(super) text_document: Identifier,
    pub(super) position: Position,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Item {
    pub(super) uri: String,
    pub(super) language_id: String,
    pub(super) version: i32,
    pub(super) text: String,
}

#[derive(Deserialize)]
pub(super) struct Identifier {
    pub(super) uri: String,
    pub(super) version: Option<i32>,
}

/// The server asks for the whole text at each change.
#[derive(Deserialize)]
pub(super) struct Change {
    pub(super) text: String,
}
