//! A client that talks to a server on another thread, over a connection in memory.

use std::{path::Path, thread, time::Duration};

use lsp_server::{Connection, Message, Notification, Request};
use serde_json::{Value, json};
use server::Ending;

pub const URI: &str = "untitled:text";

pub struct Client {
    connection: Connection,
    server: thread::JoinHandle<Ending>,
    version: i32,
}

/// A line and a column.
pub type Place = (u32, u32);

pub fn position((line, character): Place) -> Value {
    json!({"line": line, "character": character})
}

pub fn range(start: Place, end: Place) -> Value {
    json!({"start": position(start), "end": position(end)})
}

pub fn replace(start: Place, end: Place, text: &str) -> Value {
    json!({"range": range(start, end), "text": text})
}

impl Client {
    pub fn uninitialized(grammar: &Path) -> Self {
        let parser = server::load(grammar, None).unwrap();
        let (connection, other_end) = Connection::memory();
        let server = thread::spawn(move || server::serve(&other_end, parser));
        Self { connection, server, version: 0 }
    }

    pub fn new(grammar: &Path) -> Self {
        let client = Self::uninitialized(grammar);
        client.request("initialize", json!({"capabilities": {}})).unwrap();
        client.notify("initialized", json!({}));
        client
    }

    fn receive(&self) -> Message {
        self.connection.receiver.recv_timeout(Duration::from_secs(60)).unwrap()
    }

    /// The result, or the code of the error.
    pub fn request(&self, method: &str, params: Value) -> Result<Value, i32> {
        self.connection.sender.send(Request::new(7.into(), method.into(), params).into()).unwrap();
        match self.receive() {
            Message::Response(response) if response.id == 7.into() => {
                response.response_result.map_err(|error| error.code)
            }
            other => panic!("{other:?}"),
        }
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.connection.sender.send(Notification::new(method.into(), params).into()).unwrap();
    }

    /// The parameters of the next message, which must be this notification.
    pub fn expect(&self, method: &str) -> Value {
        match self.receive() {
            Message::Notification(it) if it.method == method => it.params,
            other => panic!("{other:?}"),
        }
    }

    fn diagnostics(&self, uri: &str) -> Vec<Value> {
        let published = self.expect("textDocument/publishDiagnostics");
        assert_eq!((&published["uri"], &published["version"]), (&json!(uri), &json!(self.version)));
        published["diagnostics"].as_array().unwrap().clone()
    }

    /// Opens a document, and returns its diagnostics.
    pub fn open(&mut self, uri: &str, text: &str) -> Vec<Value> {
        let document = json!({"uri": uri, "languageId": "", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.diagnostics(uri)
    }

    /// Changes the document at [`URI`], and returns its diagnostics.
    pub fn change(&mut self, changes: &[Value]) -> Vec<Value> {
        self.version += 1;
        let document = json!({"uri": URI, "version": self.version});
        let params = json!({"textDocument": document, "contentChanges": changes});
        self.notify("textDocument/didChange", params);
        self.diagnostics(URI)
    }

    /// Each fold as `first-last`, followed by its kind if it has one.
    pub fn folds(&self, uri: &str) -> Vec<String> {
        let folds =
            self.request("textDocument/foldingRange", json!({"textDocument": {"uri": uri}}));
        let show = |fold: &Value| {
            let kind = fold["kind"].as_str().map(|kind| format!(" {kind}")).unwrap_or_default();
            format!("{}-{}{kind}", fold["startLine"], fold["endLine"])
        };
        folds.unwrap().as_array().unwrap().iter().map(show).collect()
    }

    /// The selection ranges at a place, from the innermost outwards.
    pub fn selections(&self, uri: &str, place: Place) -> Vec<Value> {
        let params = json!({"textDocument": {"uri": uri}, "positions": [position(place)]});
        let answer = self.request("textDocument/selectionRange", params).unwrap();
        let chain = std::iter::successors(Some(&answer[0]), |inner| inner.get("parent"));
        chain.map(|selection| selection["range"].clone()).collect()
    }

    pub fn exit(self) -> Ending {
        self.notify("exit", Value::Null);
        self.server.join().unwrap()
    }
}
