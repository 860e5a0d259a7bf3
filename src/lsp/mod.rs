//! The language server. It answers from what the checkers already know.
//!
//! A program is one file and checks in milliseconds, so each change sends the whole text and is
//! checked at once. Nothing is incremental, and nothing can be stale.

mod document;

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, bail};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as _,
    PublishDiagnostics,
};
use lsp_types::request::{GotoDefinition, HoverRequest, Request as _};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, OneOf,
    PublishDiagnosticsParams, ServerCapabilities, TextDocumentItem, TextDocumentPositionParams,
    TextDocumentSyncKind, Uri,
};
use polyc_dialect::Dialect;
use serde_json::{from_value, to_value};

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
    /// The open files, by the text of their addresses.
    documents: HashMap<String, Document>,
}

/// Serves one editor until it asks for a shutdown.
pub(crate) fn serve(settings: &Settings) -> Result<()> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(to_value(ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    })?)?;
    let mut server = Server { settings, documents: HashMap::new() };
    loop {
        let reply: Message =
            match connection.receiver.recv().context("the editor's messages ended before a shutdown")? {
                Message::Request(request) if connection.handle_shutdown(&request)? => break,
                Message::Request(request) => server.answer(request).into(),
                Message::Notification(notice) if notice.method == Exit::METHOD => {
                    bail!("told to exit before a shutdown")
                }
                Message::Notification(notice) => match server.heed(notice) {
                    Ok(Some(found)) => Notification::new(PublishDiagnostics::METHOD.into(), found).into(),
                    Ok(None) => continue,
                    Err(error) => {
                        tell(format_args!("warning: {error:#}\n"));
                        continue;
                    }
                },
                Message::Response(_) => continue,
            };
        connection.sender.send(reply).context("the editor has stopped listening")?;
    }
    drop(connection);
    Ok(threads.join()?)
}

impl Server<'_> {
    fn answer(&self, Request { id, method, params }: Request) -> Response {
        let refuse = |id, code: ErrorCode, message| Response::new_err(id, code as i32, message);
        if ![HoverRequest::METHOD, GotoDefinition::METHOD].contains(&method.as_str()) {
            return refuse(id, ErrorCode::MethodNotFound, format!("polyc does not serve `{method}`"));
        }
        let TextDocumentPositionParams { text_document, position } = match from_value(params) {
            Ok(place) => place,
            Err(error) => return refuse(id, ErrorCode::InvalidParams, error.to_string()),
        };
        let document = self.documents.get(text_document.uri.as_str());
        match method.as_str() {
            HoverRequest::METHOD => {
                Response::new_ok(id, document.and_then(|document| document.hover(position)))
            }
            _ => Response::new_ok(id, document.and_then(|document| document.definition(position))),
        }
    }

    /// Acts on a notification, and gives the diagnostics that change with it.
    fn heed(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Result<Option<PublishDiagnosticsParams>> {
        Ok(match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let DidOpenTextDocumentParams { text_document: item } = from_value(params)?;
                let dialect = self.dialect_of(&item)?;
                Some(self.check(item.uri, dialect, &item.text, item.version)?)
            }
            DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document: item, content_changes } =
                    from_value(params)?;
                let dialect = self.documents.get(item.uri.as_str()).map(Document::dialect);
                let changed = dialect.zip(content_changes.last());
                changed
                    .map(|(dialect, whole)| self.check(item.uri, dialect, &whole.text, item.version))
                    .transpose()?
            }
            DidCloseTextDocument::METHOD => {
                let DidCloseTextDocumentParams { text_document: item } = from_value(params)?;
                self.documents.remove(item.uri.as_str());
                Some(PublishDiagnosticsParams::new(item.uri, Vec::new(), None))
            }
            _ => None,
        })
    }

    fn check(
        &mut self,
        uri: Uri,
        dialect: &'static dyn Dialect,
        text: &str,
        version: i32,
    ) -> Result<PublishDiagnosticsParams> {
        let (document, diagnostics) = Document::check(uri.clone(), dialect, self.settings.variants, text)?;
        self.documents.insert(uri.as_str().into(), document);
        Ok(PublishDiagnosticsParams::new(uri, diagnostics, Some(version)))
    }

    fn dialect_of(&self, item: &TextDocumentItem) -> Result<&'static dyn Dialect> {
        let named = DIALECTS.iter().copied().find(|dialect| dialect.info().name == item.language_id);
        match self.settings.dialect.or(named) {
            Some(dialect) => Ok(dialect),
            None => match Language::of_file(Path::new(item.uri.path().as_str()))? {
                Language::Dialect(dialect) => Ok(dialect),
                Language::Ir => bail!("the server does not read IR text"),
            },
        }
    }
}
