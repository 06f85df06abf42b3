//! A language server for a small language, with diagnostics, quick fixes, completion and symbols.
//!
//! Have your editor start `cargo run --example lsp`. It speaks over standard input and output.

mod document;
mod grammar;
mod positions;

use std::collections::HashMap;
use std::error::Error;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Notification as _,
    PublishDiagnostics,
};
use lsp_types::request::{CodeActionRequest, Completion, DocumentSymbolRequest, Request as _};
use lsp_types::{
    CodeActionParams, CompletionParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DocumentSymbolParams, OneOf, PositionEncodingKind,
    PublishDiagnosticsParams, ServerCapabilities, TextDocumentSyncKind, Uri,
};
use serde_json::{Value, from_value, to_value};

use crate::document::Document;

fn main() -> Result<(), Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(to_value(ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        code_action_provider: Some(true.into()),
        completion_provider: Some(Default::default()),
        document_symbol_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    })?)?;
    let mut server = Server::default();
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => connection.sender.send(server.respond(request).into())?,
            Message::Notification(notification) => match server.notice(notification) {
                Ok(Some(published)) => connection.sender.send(published.into())?,
                Ok(None) => {}
                Err(error) => eprintln!("a notification was ignored: {error}"),
            },
            Message::Response(_) => {}
        }
    }
    // The thread that writes ends only once the connection is gone.
    drop(connection);
    Ok(threads.join()?)
}

/// The open files, by their addresses.
#[derive(Default)]
struct Server(HashMap<String, Document>);

impl Server {
    fn document(&self, uri: &Uri) -> Option<&Document> {
        self.0.get(uri.as_str())
    }

    fn respond(&self, Request { id, method, params }: Request) -> Response {
        match self.answer(&method, params) {
            Ok(Some(result)) => Response::new_ok(id, result),
            Ok(None) => Response::new_err(id, ErrorCode::MethodNotFound as i32, method),
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        }
    }

    /// `None` for a method that the server does not have. For a file that is not open, the answer is null.
    fn answer(&self, method: &str, params: Value) -> serde_json::Result<Option<Value>> {
        Ok(Some(match method {
            CodeActionRequest::METHOD => {
                let CodeActionParams { text_document: file, range, .. } = from_value(params)?;
                to_value(self.document(&file.uri).map(|it| it.quick_fixes(&file.uri, range)))?
            }
            Completion::METHOD => {
                let CompletionParams { text_document_position: at, .. } = from_value(params)?;
                to_value(
                    self.document(&at.text_document.uri).map(|it| it.completions(at.position)),
                )?
            }
            DocumentSymbolRequest::METHOD => {
                let DocumentSymbolParams { text_document: file, .. } = from_value(params)?;
                to_value(self.document(&file.uri).map(Document::symbols))?
            }
            _ => return Ok(None),
        }))
    }

    /// Takes note of a change to a file, and gives its new diagnostics.
    fn notice(
        &mut self,
        Notification { method, params }: Notification,
    ) -> serde_json::Result<Option<Notification>> {
        let (uri, text) = match &*method {
            DidOpenTextDocument::METHOD => {
                let DidOpenTextDocumentParams { text_document: file } = from_value(params)?;
                (file.uri, Some(file.text))
            }
            DidChangeTextDocument::METHOD => {
                let mut change: DidChangeTextDocumentParams = from_value(params)?;
                let Some(last) = change.content_changes.pop() else { return Ok(None) };
                (change.text_document.uri, Some(last.text))
            }
            DidCloseTextDocument::METHOD => {
                (from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri, None)
            }
            _ => return Ok(None),
        };
        match text {
            Some(text) => self.0.insert(uri.as_str().to_owned(), Document::new(text)),
            None => self.0.remove(uri.as_str()),
        };
        let diagnostics = self.document(&uri).map(Document::diagnostics).unwrap_or_default();
        let published = PublishDiagnosticsParams::new(uri, diagnostics, None);
        Ok(Some(Notification::new(PublishDiagnostics::METHOD.to_owned(), published)))
    }
}
