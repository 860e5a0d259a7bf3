//! The language server. It answers from what the checkers already know.
//!
//! A program is one file and checks in milliseconds, so each change sends the whole text and is
//! checked at once. Nothing is incremental, and nothing can be stale.

mod document;
mod params;
mod transport;

use std::collections::HashMap;
use std::io;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as _,
    PublishDiagnostics,
};
use lsp_types::request::{GotoDefinition, HoverRequest, Initialize, Request as _, Shutdown};
use lsp_types::{OneOf, ServerCapabilities, TextDocumentSyncKind};
use polyc_dialect::Dialect;
use serde_json::{Value, from_value, json};

use self::document::Document;
use crate::files::tell;
use crate::registry::{DIALECTS, Language};

/// What the command line chose.
pub(crate) struct Settings<'a> {
    pub(crate) dialect: Option<&'static dyn Dialect>,
    pub(crate) variants: &'a [String],
}

struct Server<'a> {
    settings: &'a Settings<'a>,
    phase: Phase,
    /// The open files, by their URIs.
    documents: HashMap<String, Document>,
}

/// The protocol's life cycle: `initialize` ends the first phase, and `shutdown` the second.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

/// Serves one editor until it says to exit.
pub(crate) fn serve(settings: &Settings) -> Result<()> {
    let mut server = Server { settings, phase: Phase::Starting, documents: HashMap::new() };
    let mut input = io::stdin().lock();
    while let Some(json) = transport::read(&mut input)? {
        let reply = match serde_json::from_str(&json) {
            Ok(Message::Notification(notice)) if notice.method == Exit::METHOD => break,
            Ok(Message::Notification(notice)) => server.heed(notice).map(|found| found.map(Message::from)),
            Ok(Message::Request(request)) => Ok(Some(server.answer(request).into())),
            Ok(Message::Response(_)) => Ok(None),
            Err(error) => Err(error).context("the editor sent a malformed message"),
        };
        match reply {
            Ok(Some(reply)) => {
                reply.write(&mut io::stdout().lock()).context("the editor has stopped listening")?
            }
            Ok(None) => {}
            Err(error) => tell(format_args!("warning: {error:#}\n")),
        }
    }
    ensure!(server.phase == Phase::ShutDown, "the editor's messages ended before a shutdown");
    Ok(())
}

impl Server<'_> {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        match (self.phase, method.as_str()) {
            (Phase::Starting, Initialize::METHOD) => {
                self.phase = Phase::Serving;
                Response::new_ok(id, json!({ "capabilities": capabilities() }))
            }
            (Phase::Starting, _) => {
                refuse(id, ErrorCode::ServerNotInitialized, "`initialize` must come first")
            }
            (Phase::ShutDown, _) => refuse(id, ErrorCode::InvalidRequest, "the server has been shut down"),
            (Phase::Serving, Initialize::METHOD) => {
                refuse(id, ErrorCode::InvalidRequest, "the server has started already")
            }
            (Phase::Serving, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Response::new_ok(id, Value::Null)
            }
            (Phase::Serving, HoverRequest::METHOD) => self.answer_at(id, params, Document::hover),
            (Phase::Serving, GotoDefinition::METHOD) => self.answer_at(id, params, Document::definition),
            (Phase::Serving, _) => {
                refuse(id, ErrorCode::MethodNotFound, &format!("polyc does not serve `{method}`"))
            }
        }
    }

    /// Answers a question about a place in a file.
    fn answer_at(
        &self,
        id: RequestId,
        params: Value,
        ask: fn(&Document, lsp_types::Position) -> Option<Value>,
    ) -> Response {
        match from_value(params) {
            Ok(params::Place { text_document, position }) => {
                let document = self.documents.get(&text_document.uri);
                Response::new_ok(id, document.and_then(|document| ask(document, position)))
            }
            Err(error) => refuse(id, ErrorCode::InvalidParams, &error.to_string()),
        }
    }

    /// Acts on a notification, and gives the diagnostics that change with it.
    fn heed(&mut self, Notification { method, params }: Notification) -> Result<Option<Notification>> {
        if self.phase != Phase::Serving {
            return Ok(None);
        }
        let published = match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let params::Opened { text_document: item } = from_value(params)?;
                let dialect = self.dialect_of(&item)?;
                self.check(item.uri, dialect, &item.text, Some(item.version))?
            }
            DidChangeTextDocument::METHOD => {
                let params::Changed { text_document: item, content_changes } = from_value(params)?;
                let Some(document) = self.documents.get(&item.uri) else { return Ok(None) };
                let Some(latest) = content_changes.last() else { return Ok(None) };
                self.check(item.uri, document.dialect(), &latest.text, item.version)?
            }
            DidCloseTextDocument::METHOD => {
                let params::Closed { text_document: item } = from_value(params)?;
                self.documents.remove(&item.uri);
                json!({ "uri": item.uri, "diagnostics": [] })
            }
            _ => return Ok(None),
        };
        Ok(Some(Notification::new(PublishDiagnostics::METHOD.into(), published)))
    }

    fn check(
        &mut self,
        uri: String,
        dialect: &'static dyn Dialect,
        text: &str,
        version: Option<i32>,
    ) -> Result<Value> {
        let (document, diagnostics) = Document::check(uri.clone(), dialect, self.settings.variants, text)?;
        let mut published = json!({ "uri": uri, "diagnostics": diagnostics });
        if let Some(version) = version {
            published["version"] = version.into();
        }
        self.documents.insert(uri, document);
        Ok(published)
    }

    fn dialect_of(&self, item: &params::Item) -> Result<&'static dyn Dialect> {
        let named = DIALECTS.iter().copied().find(|dialect| dialect.info().name == item.language_id);
        if let Some(dialect) = self.settings.dialect.or(named) {
            return Ok(dialect);
        }
        // A `?` or a `#` may end the path, or be a part of it that the editor has not escaped.
        let before_query = item.uri.split(['?', '#']).next().unwrap_or_default();
        match Language::of_file(Path::new(before_query))
            .or_else(|_| Language::of_file(Path::new(&item.uri)))?
        {
            Language::Dialect(dialect) => Ok(dialect),
            Language::Ir => bail!("the server does not read IR text"),
        }
    }
}

fn capabilities() -> ServerCapabilities {
    ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    }
}

fn refuse(id: RequestId, code: ErrorCode, message: &str) -> Response {
    Response::new_err(id, code as i32, message.into())
}
