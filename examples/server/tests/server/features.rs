//! Diagnostics, folding ranges and selection ranges.

use std::fs;

use serde_json::json;

use crate::client::{Client, URI, range, replace};
use crate::grammar;

#[test]
fn a_diagnostic_has_utf16_columns_and_points_to_the_opener() {
    let mut client = Client::new(&grammar("json.gzl"));
    assert!(client.open(URI, "{\r\n\"😀é\": [1]\r\n}").is_empty());
    let diagnostics = client.change(&[replace((1, 9), (1, 10), "}")]);
    let opener = json!({"uri": URI, "range": range((1, 7), (1, 8))});
    let expected = json!({
        "range": range((1, 9), (1, 10)),
        "severity": 1,
        "source": "gazelle",
        "message": "expected ']' or ',', found '}'\nreplace this with ']'",
        "relatedInformation": [{"location": opener, "message": "opened here"}],
    });
    assert_eq!(diagnostics, [expected]);
    assert!(client.change(&[replace((1, 9), (1, 10), "]")]).is_empty());
}

#[test]
fn diagnostics_are_bounded_and_go_when_the_document_is_closed() {
    let mut client = Client::new(&grammar("json.gzl"));
    assert_eq!(client.open(URI, &format!("[{}0]", "1, 2, 3, 4, 5 ?,\n".repeat(210))).len(), 200);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    let published = client.expect("textDocument/publishDiagnostics");
    assert_eq!(published, json!({"uri": URI, "diagnostics": []}));
}

#[test]
fn our_own_grammars_have_no_errors() {
    let mut client = Client::new(&grammar("gzl.gzl"));
    let (mut folders, mut count) = (vec![grammar("")], 0);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "gzl") {
                let text = fs::read_to_string(&path).unwrap();
                let diagnostics = client.open(URI, &text);
                assert!(diagnostics.is_empty(), "{}: {diagnostics:?}", path.display());
                assert_eq!(client.open(URI, &format!("{text}\n= ;")).len(), 1);
                count += 1;
            }
        }
    }
    assert!(count >= 18, "{count}");
}

#[test]
fn brackets_fold_without_sharing_a_line() {
    let mut client = Client::new(&grammar("json.gzl"));
    client.open(URI, "\n{\n\"a\": [{\n\"b\": 1\n}, {\n\"c\": [2]\n}]\n}\n\n");
    assert_eq!(client.folds(URI), ["1-7", "2-3", "4-6"]);
    client.open(URI, "[\n1,\n2");
    assert_eq!(client.folds(URI), ["0-2"]);
    client.open(URI, "");
    assert!(client.folds(URI).is_empty());
}

#[test]
fn blocks_comments_and_long_tokens_fold() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("blocks.gzl");
    let blocks = r#"start file;
        layout NEWLINE, INDENT, DEDENT;
        terminals { NAME = /[a-z]+/, COLON = ":", TEXT = /"[^"]*"/ }
        skip / +/;
        skip COMMENT = /#[^\n]*/;
        file = stmt*;
        stmt = NAME TEXT? NEWLINE => simple | NAME ":" block => compound;
        block = NEWLINE INDENT stmt+ DEDENT;"#;
    fs::write(&path, blocks).unwrap();
    let mut client = Client::new(&path);
    let text = "# a\n# b\nx: # c\n # d\n y:\n  z\n\n w \"\n\"\n\n# e\nv\n";
    assert!(client.open(URI, text).is_empty());
    assert_eq!(client.folds(URI), ["0-1 comment", "2-8", "4-5", "7-8"]);
    client.open(URI, "# a\n# b\n");
    assert_eq!(client.folds(URI), ["0-1 comment"]);
}

#[test]
fn a_selection_grows_from_the_token_to_the_whole_text() {
    let mut client = Client::new(&grammar("json.gzl"));
    client.open(URI, "{\"😀\": [12  , 3]}\n");
    let (number, array, member) =
        (range((0, 8), (0, 10)), range((0, 7), (0, 16)), range((0, 1), (0, 16)));
    let all = [number, array, member, range((0, 0), (1, 0))];
    for column in 8..=10 {
        assert_eq!(client.selections(URI, (0, column)), all);
    }
    assert_eq!(client.selections(URI, (0, 11)), all[1..]);
    // The first is inside the surrogate pair, and the second is past the end.
    assert_eq!(client.selections(URI, (0, 3))[0], range((0, 1), (0, 5)));
    assert_eq!(client.selections(URI, (u32::MAX, u32::MAX)), all[3..]);
    client.open(URI, "");
    assert_eq!(client.selections(URI, (0, 0)), [range((0, 0), (0, 0))]);
}

#[test]
fn a_deep_tree_gives_a_short_chain_of_selections() {
    let mut client = Client::new(&grammar("json.gzl"));
    assert!(client.open(URI, &("[".repeat(4000) + &"]".repeat(4000))).is_empty());
    let selections = client.selections(URI, (0, 4000));
    assert_eq!(selections.len(), 64);
    assert_eq!(selections[1], range((0, 3999), (0, 4001)));
    assert_eq!(selections[63], range((0, 0), (0, 8000)));
}
