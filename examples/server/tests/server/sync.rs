//! Keeping in step with a client, also with one that sends what it should not.

use lsp_server::ErrorCode;
use serde_json::{Value, json};
use server::Ending;

use crate::client::{Client, Place, URI, replace};
use crate::grammar;

/// A text as an editor holds it, in UTF-16 code units.
struct Buffer(Vec<u16>);

impl Buffer {
    /// Walks to a place unit by unit, and stops at the end of its line or of the text.
    fn index(&self, (line, column): Place) -> usize {
        let is = |index: usize, unit: u8| self.0.get(index) == Some(&unit.into());
        let is_line_end = |index| index == self.0.len() || is(index, b'\r') || is(index, b'\n');
        let mut index = 0;
        for _ in 0..line {
            while !is_line_end(index) {
                index += 1;
            }
            index += if is(index, b'\r') && is(index + 1, b'\n') { 2 } else { 1 };
            index = index.min(self.0.len());
        }
        for _ in 0..column {
            index += usize::from(!is_line_end(index));
        }
        index - usize::from(self.0.get(index).is_some_and(|unit| (0xdc00..0xe000).contains(unit)))
    }

    fn replace(&mut self, start: Place, end: Place, text: &str) {
        let (start, end) = (self.index(start), self.index(end));
        self.0.splice(start.min(end)..start.max(end), text.encode_utf16());
    }
}

/// A linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as u32 % bound
    }
}

/// The places are random, so many are reversed, past an end, or inside a surrogate pair.
#[test]
fn an_edited_document_is_served_like_one_that_was_opened_with_its_text() {
    const START: &str = "{\"😀😀\": [1,\r\n 2],\r\"é\": {\n\"𝄞\": null\n}\n}\n";
    const PIECES: [&str; 12] =
        ["", "😀", "\"😀é\"", "\n", "\r", "\r\n", "[", "]", ",", "\"", "1", "{\n\"a\": 0\n}"];
    let path = grammar("json.gzl");
    let (mut edited, mut fresh, mut random) = (Client::new(&path), Client::new(&path), Random(1));
    let (mut buffer, mut folds) = (Buffer(Vec::new()), 0);
    edited.open(URI, "");
    for round in 0..150 {
        let mut changes = Vec::new();
        if round % 5 == 0 {
            changes.push(json!({"text": START}));
            buffer = Buffer(START.encode_utf16().collect());
        }
        for _ in 0..random.below(4) {
            let start = (random.below(8), random.below(10));
            let end =
                (start.0 + random.below(5) / 4, (start.1 + random.below(4)).saturating_sub(1));
            let text = PIECES[random.below(12) as usize];
            changes.push(replace(start, end, text));
            buffer.replace(start, end, text);
        }
        let text = String::from_utf16(&buffer.0).unwrap();
        assert_eq!(edited.change(&changes), fresh.open(URI, &text), "{text:?}");
        assert_eq!(edited.folds(URI), fresh.folds(URI), "{text:?}");
        let place = (random.below(8), random.below(10));
        assert_eq!(edited.selections(URI, place), fresh.selections(URI, place), "{text:?}");
        folds += edited.folds(URI).len();
    }
    assert!(folds > 100, "too tame: {folds}");
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut client = Client::new(&grammar("json.gzl"));
    client.open(URI, "[\n]");
    let unknown = json!({"uri": "untitled:other", "version": 1});
    let about_unknown = json!({"textDocument": unknown, "positions": [], "contentChanges": []});
    let negative = json!({"line": -1, "character": 0});
    let ill_typed = json!({"textDocument": {"uri": 3}, "positions": [negative]});
    for params in [about_unknown, ill_typed, Value::Null] {
        for method in ["textDocument/foldingRange", "textDocument/selectionRange"] {
            assert_eq!(
                client.request(method, params.clone()),
                Err(ErrorCode::InvalidParams as i32)
            );
        }
        for method in ["textDocument/didOpen", "textDocument/didChange", "textDocument/didClose"] {
            client.notify(method, params.clone());
            let logged = client.expect("window/logMessage");
            assert!(logged["message"].as_str().unwrap().starts_with(method), "{logged}");
        }
    }
    client.notify("$/cancelRequest", json!({"id": 1}));
    let hover = client.request("textDocument/hover", json!({}));
    assert_eq!(hover, Err(ErrorCode::MethodNotFound as i32));
    assert_eq!(client.folds(URI), ["0-1"]);
    assert_eq!(client.change(&[replace((u32::MAX, 0), (1, u32::MAX), "]")]).len(), 1);
    assert_eq!(client.exit(), Ending::Abandoned);
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let client = Client::uninitialized(&grammar("json.gzl"));
    let request = |method| client.request(method, json!({"capabilities": {}}));
    client.notify("textDocument/didOpen", Value::Null);
    assert_eq!(request("shutdown"), Err(ErrorCode::ServerNotInitialized as i32));
    let capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": 2},
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
    });
    assert_eq!(request("initialize").unwrap()["capabilities"], capabilities);
    assert_eq!(request("initialize"), Err(ErrorCode::InvalidRequest as i32));
    assert_eq!(request("shutdown"), Ok(Value::Null));
    assert_eq!(request("textDocument/foldingRange"), Err(ErrorCode::InvalidRequest as i32));
    assert_eq!(client.exit(), Ending::ShutDown);
}
