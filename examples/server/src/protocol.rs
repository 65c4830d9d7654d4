//! The conversation with the editor: its stages, and which message goes where.

use std::collections::BTreeMap;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, LogMessage,
    Notification as NotificationType, PublishDiagnostics,
};
use lsp_types::request::{
    FoldingRangeRequest, Initialize, Request as RequestType, SelectionRangeRequest, Shutdown,
};
use lsp_types::{
    InitializeResult, LogMessageParams, MessageType, PositionEncodingKind,
    PublishDiagnosticsParams, ServerCapabilities, ServerInfo, TextDocumentSyncKind,
    TextDocumentSyncOptions, Uri,
};
use serde_json::{Value, json};

use crate::document::Document;
use crate::{Parser, diagnostics, folding, selection};

/// Why the server has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The editor has asked for `shutdown`, and has then left.
    ShutDown,
    /// The editor has sent `exit`, or its messages have ended, without `shutdown`.
    Abandoned,
    /// The editor no longer takes messages.
    OutputClosed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Uninitialized,
    Running,
    ShutDown,
}

struct Server {
    parser: Parser,
    stage: Stage,
    documents: BTreeMap<Uri, Document>,
}

/// Answers the editor at the other end of `connection`, until it leaves.
///
/// A request that cannot be served gets an error as its response. A notification has no response,
/// so a bad one is reported to the editor's log. Neither stops the server.
pub fn serve(connection: &Connection, parser: Parser) -> Ending {
    let mut server = Server { parser, stage: Stage::Uninitialized, documents: BTreeMap::new() };
    for message in &connection.receiver {
        let reply: Option<Message> = match message {
            Message::Request(Request { id, method, params }) => {
                Some(Response { id, response_result: server.answer(&method, params) }.into())
            }
            Message::Notification(it) if it.method == Exit::METHOD => break,
            Message::Notification(it) if server.stage == Stage::Running => {
                server.follow(&it.method, it.params).unwrap_or_else(|error| {
                    let message = format!("{} was ignored: {}", it.method, error.message);
                    Some(notify::<LogMessage>(LogMessageParams {
                        typ: MessageType::ERROR,
                        message,
                    }))
                })
            }
            Message::Notification(_) | Message::Response(_) => None,
        };
        if reply.is_some_and(|reply| connection.sender.send(reply).is_err()) {
            return Ending::OutputClosed;
        }
    }
    if server.stage == Stage::ShutDown { Ending::ShutDown } else { Ending::Abandoned }
}

impl Server {
    fn answer(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        match (self.stage, method) {
            (Stage::Uninitialized, Initialize::METHOD) => {
                self.stage = Stage::Running;
                Ok(json!(introduction()))
            }
            (Stage::Uninitialized, _) => {
                Err(error(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Stage::ShutDown, _) => {
                Err(error(ErrorCode::InvalidRequest, "the server has shut down"))
            }
            (Stage::Running, Initialize::METHOD) => {
                Err(error(ErrorCode::InvalidRequest, "the server is already initialized"))
            }
            (Stage::Running, Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Running, FoldingRangeRequest::METHOD) => {
                let params = request::<FoldingRangeRequest>(params)?;
                Ok(json!(folding::folding_ranges(self.document(&params.text_document.uri)?)))
            }
            (Stage::Running, SelectionRangeRequest::METHOD) => {
                let params = request::<SelectionRangeRequest>(params)?;
                let document = self.document(&params.text_document.uri)?;
                let range_at = |position| json!(selection::selection_range(document, position));
                Ok(params.positions.into_iter().map(range_at).collect())
            }
            (Stage::Running, _) => {
                Err(error(ErrorCode::MethodNotFound, format!("{method} is not supported")))
            }
        }
    }

    /// Takes in a notification, and returns the diagnostics that it has changed.
    fn follow(&mut self, method: &str, params: Value) -> Result<Option<Message>, ResponseError> {
        let (uri, version) = match method {
            DidOpenTextDocument::METHOD => {
                let opened = notification::<DidOpenTextDocument>(params)?.text_document;
                let document = Document::new(&mut self.parser, opened.text);
                self.documents.insert(opened.uri.clone(), document);
                (opened.uri, Some(opened.version))
            }
            DidChangeTextDocument::METHOD => {
                let params = notification::<DidChangeTextDocument>(params)?;
                let uri = params.text_document.uri;
                let document = self.documents.get_mut(&uri).ok_or_else(|| not_open(&uri))?;
                document.change(&mut self.parser, params.content_changes);
                (uri, Some(params.text_document.version))
            }
            DidCloseTextDocument::METHOD => {
                let uri = notification::<DidCloseTextDocument>(params)?.text_document.uri;
                self.documents.remove(&uri).ok_or_else(|| not_open(&uri))?;
                (uri, None)
            }
            _ => return Ok(None),
        };
        // A closed document gets an empty list, or the editor would go on showing its errors.
        let document = self.documents.get(&uri);
        let diagnostics = document.map_or(Vec::new(), |it| diagnostics::diagnostics(it, &uri));
        let published = PublishDiagnosticsParams { uri, diagnostics, version };
        Ok(Some(notify::<PublishDiagnostics>(published)))
    }

    fn document(&self, uri: &Uri) -> Result<&Document, ResponseError> {
        self.documents.get(uri).ok_or_else(|| not_open(uri))
    }
}

fn introduction() -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..TextDocumentSyncOptions::default()
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        ..ServerCapabilities::default()
    };
    let server_info = Some(ServerInfo { name: "gazelle-lsp".into(), version: None });
    InitializeResult { capabilities, server_info }
}

fn request<R: RequestType>(params: Value) -> Result<R::Params, ResponseError> {
    serde_json::from_value(params).map_err(|cause| error(ErrorCode::InvalidParams, cause))
}

fn notification<N: NotificationType>(params: Value) -> Result<N::Params, ResponseError> {
    serde_json::from_value(params).map_err(|cause| error(ErrorCode::InvalidParams, cause))
}

fn notify<N: NotificationType>(params: N::Params) -> Message {
    Notification::new(N::METHOD.into(), params).into()
}

fn not_open(uri: &Uri) -> ResponseError {
    error(ErrorCode::InvalidParams, format!("{} is not open", uri.as_str()))
}

fn error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}
