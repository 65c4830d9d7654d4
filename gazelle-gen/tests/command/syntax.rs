//! `parse --syntax`.

use serde_json::{Value, json};

use crate::{Folder, SUMS};

const SETTINGS: &str = r#"start file, setting;
    terminals { NAME: _ = /[a-zé]+/, NUM: _ = /[0-9]+/, EQ = "=", SEMI = ";", LP = "(", RP = ")" }
    skip /\s+/;
    skip COMMENT = /#[^\n]*/;
    file = setting* => settings;
    setting = key:NAME "=" value:value ";" => set;
    value = NUM => number | "(" value ")" => _;"#;

/// Checks that the children of each node fill its range, and adds the text of its leaves to `seen`.
fn check_ranges(node: &Value, seen: &mut String) {
    assert_eq!(node["range"][0], seen.len(), "{node}");
    match node["children"].as_array() {
        Some(children) => children.iter().for_each(|child| check_ranges(child, seen)),
        None => seen.push_str(node["text"].as_str().unwrap()),
    }
    assert_eq!(node["range"][1], seen.len(), "{node}");
}

#[test]
fn the_outline_shows_ranges_skipped_text_and_repairs() {
    let folder = Folder::with(SETTINGS);
    let ran = folder.run("parse g.gzl --syntax", "?#\u{1b}\né=(1;");
    let outline = r##"file => settings 0..10
  (error) 0..1
    (error) 0..1 "?"
  (skipped COMMENT) 1..3 "#\u{1b}"
  (skipped) 3..4 "\n"
  setting => set 4..10
    key: NAME 4..6 "é"
    EQ 6..7 "="
    value: value 7..9
      LP 7..8 "("
      value => number 8..9
        NUM 8..9 "1"
      RP 9..9 (inserted)
    SEMI 9..10 ";"
"##;
    assert_eq!((ran.out.as_str(), ran.status), (outline, 1));
    assert_eq!(ran.err, folder.run("parse g.gzl --recover", "?#\u{1b}\né=(1;").err);
    assert_eq!(folder.run("parse g.gzl --syntax", "a = 1;").status, 0);
}

#[test]
fn json_has_each_kind_of_node_and_leaf() {
    let parsed = Folder::with(SETTINGS).json("parse g.gzl --syntax", "?#x\na=(1;").remove(0);
    let value = json!({"field": "value", "rule": "value", "label": null, "range": [6, 8], "children": [
        {"terminal": "LP", "text": "(", "range": [6, 7]},
        {"rule": "value", "label": "number", "range": [7, 8], "children": [
            {"terminal": "NUM", "text": "1", "range": [7, 8]},
        ]},
        {"terminal": "RP", "text": "", "inserted": true, "range": [8, 8]},
    ]});
    let tree = json!({"rule": "file", "label": "settings", "range": [0, 9], "children": [
        {"error": true, "range": [0, 1], "children": [{"error": true, "text": "?", "range": [0, 1]}]},
        {"skipped": "COMMENT", "text": "#x", "range": [1, 3]},
        {"skipped": null, "text": "\n", "range": [3, 4]},
        {"rule": "setting", "label": "set", "range": [4, 9], "children": [
            {"field": "key", "terminal": "NAME", "text": "a", "range": [4, 5]},
            {"terminal": "EQ", "text": "=", "range": [5, 6]},
            value,
            {"terminal": "SEMI", "text": ";", "range": [8, 9]},
        ]},
    ]});
    assert_eq!(parsed["tree"], tree);
    assert_eq!(parsed["errors"][1]["range"], json!([8, 9]));
}

#[test]
fn any_text_is_covered_and_has_the_errors_of_recover() {
    let folder = Folder::with(SETTINGS);
    for text in ["", " ", "\u{feff}", "\u{feff}a = ;\r\n", "= = ) é 😀 (( 1", "a = 1 2 3; null\0"]
    {
        let mut parsed = folder.json("parse g.gzl --syntax", text).remove(0);
        let mut seen = String::new();
        check_ranges(&parsed["tree"], &mut seen);
        assert_eq!(seen, text);
        for error in parsed["errors"].as_array_mut().unwrap() {
            assert!(error.as_object_mut().unwrap().remove("range").is_some());
        }
        assert_eq!(parsed["errors"], folder.json("parse g.gzl --recover", text)[0]["errors"]);
    }
}

#[test]
fn the_empty_tokens_of_layout_are_not_inserted() {
    let folder = Folder::with(
        r#"start s; layout NEWLINE, INDENT, DEDENT; terminals { A = "a" } skip / +/;
        s = "a" NEWLINE (INDENT s DEDENT)?;"#,
    );
    let ran = folder.run("parse g.gzl --syntax", "a\n a");
    assert!(ran.status == 0 && ran.out.ends_with("  DEDENT 4..4 \"\"\n"), "{}", ran.out);
}

#[test]
fn other_flags_work_or_are_refused() {
    let sums = Folder::with(SUMS);
    let left = |flags: &str| {
        let parsed = sums.json(&format!("parse g.gzl --syntax {flags}"), "1+2+3");
        parsed[0]["tree"]["children"][0]["range"].clone()
    };
    assert_eq!(left("--prec left~1~+"), json!([0, 3]));
    assert_eq!(left("--prec right~1~+ --recover"), json!([0, 1]));
    let ran = sums.run("parse g.gzl --syntax --max-depth 3", "((((1))))");
    assert!(ran.status == 1 && ran.out.contains(" 8..9 \")\""), "{}", ran.out);
    let ran = sums.run("parse g.gzl --syntax --trace --explain", "\u{feff}(1");
    assert!(ran.out.contains("shift NUM") && ran.err.contains("\nnote: "), "{}", ran.out);
    for flag in ["--tokens", "--all"] {
        let ran = sums.run(&format!("parse g.gzl --syntax {flag}"), "");
        assert!(ran.status == 2 && ran.err.contains("cannot be used with"), "{}", ran.err);
    }

    let settings = Folder::with(SETTINGS);
    let lines = settings.json("parse g.gzl --syntax --lines --start setting", "a=1;\r\nb=;");
    assert_eq!((&lines[0]["tree"]["rule"], &lines[0]["errors"]), (&json!("setting"), &json!([])));
    let error = &lines[1]["errors"][0];
    assert_eq!((&error["line"], &error["range"]), (&json!(2), &json!([2, 3])));
    let dot = settings.run("parse g.gzl --syntax --format dot", "#\"&\\").out;
    let comment = r##"n1 [shape=box, label="(skipped COMMENT) 0..4 \"#\\\"&amp;\\\\\""];"##;
    assert!(dot.contains(comment) && dot.ends_with("  n0 -> n1;\n}\n"), "{dot}");

    let forks = Folder::with(r#"start e; terminals { N = "1", P = "+" } e = e "+" e @fork | N;"#);
    let sum = ["1"; 20].join("+");
    assert_eq!(forks.run("parse g.gzl --syntax", &sum).status, 0);
    let ran = forks.run("parse g.gzl --syntax --max-fork-size 50", &sum);
    assert!(ran.status == 1 && ran.err.contains("fork limit is 50"), "{}", ran.err);
}

#[test]
fn a_deep_tree_is_printed_on_a_small_stack() {
    const DEPTH: usize = 5_000;
    let folder = Folder::with(r#"start e; terminals { N = "1" } e = e N => more | N => one;"#);
    for format in ["text", "json", "dot"] {
        let script = format!("ulimit -s 256; exec \"$0\" parse g.gzl --syntax --format {format}");
        let mut shell = std::process::Command::new("sh");
        let ran = folder.spawn(shell.args(["-c", &script, crate::PROGRAM]), &"1".repeat(DEPTH));
        assert_eq!((ran.status, ran.out.matches("more").count()), (0, DEPTH - 1), "{}", ran.err);
    }
}
