//! The command, on cases of our own and on the toml-test suite.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use serde_json::{Value as Json, json};

/// What the command prints: JSON, or else an error.
fn decode(input: impl AsRef<[u8]>) -> Result<String, String> {
    let mut child = Command::new(env!("CARGO_BIN_EXE_toml-decoder"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    match output.status.code() {
        Some(0) if error.is_empty() => Ok(out),
        Some(1) if out.is_empty() => Err(error),
        _ => panic!("{}: {error}", output.status),
    }
}

fn json_of(text: &str) -> Json {
    serde_json::from_str(&decode(text).unwrap()).unwrap()
}

fn tagged(tag: &str, value: &str) -> Json {
    json!({ "type": tag, "value": value })
}

#[test]
fn each_kind_of_value_is_decoded() {
    for (text, tag, value) in [
        (r#""\e\x41\u00e9\U0001F98C\t\"\\ é""#, "string", "\x1bAé🦌\t\"\\ é"),
        (r"'C:\new'", "string", r"C:\new"),
        ("\"\"\"\none \\ \n\n  two\\r\n\"\"\"\"\"", "string", "one two\r\n\"\""),
        ("''''a''\\n''''", "string", "'a''\\n'"),
        ("-9_223_372_036_854_775_808", "integer", "-9223372036854775808"),
        ("0xff_FF", "integer", "65535"),
        ("0o17", "integer", "15"),
        ("0b1_01", "integer", "5"),
        ("+1_0.2_5e-1", "float", "1.025"),
        ("-0.0", "float", "-0.0"),
        ("-inf", "float", "-inf"),
        ("+nan", "float", "nan"),
        ("false", "bool", "false"),
        ("2000-02-29 23:59:60.1234567899-00:30", "datetime", "2000-02-29T23:59:60.123456789-00:30"),
        ("2024-01-31t08:15z", "datetime", "2024-01-31T08:15:00Z"),
        ("2024-01-31T08:15:10.50", "datetime-local", "2024-01-31T08:15:10.5"),
        ("2024-01-31 # not a time", "date-local", "2024-01-31"),
        ("08:15", "time-local", "08:15:00"),
    ] {
        assert_eq!(json_of(&format!("a = {text}")), json!({ "a": tagged(tag, value) }), "{text}");
    }
}

#[test]
fn the_place_decides_what_a_token_is() {
    let text = "1.5 = 1.5\ntrue = true\n2001-02-03 = 2001-02-03\n[[inf]]\n0x1 = [[0x1]]";
    let expected = json!({
        "1": { "5": tagged("float", "1.5") },
        "true": tagged("bool", "true"),
        "2001-02-03": tagged("date-local", "2001-02-03"),
        "inf": [{ "0x1": [[tagged("integer", "1")]] }],
    });
    assert_eq!(json_of(text), expected);
}

#[test]
fn headers_dotted_keys_and_braces_make_the_same_tables() {
    let headers = "[a.b.c]\n[a]\nd.e = []\n[a.d.f]\n[[g]]\n[g.h]\n[[g]]\n[[g.'i.j']]";
    let braces = "a = { b.c = {}, d = {\n e = [\n], # note\n f = {}\n,\n} }\ng = [{h = {}}, {\"i.j\" = [{}]},]";
    let expected = json!({
        "a": { "b": { "c": {} }, "d": { "e": [], "f": {} } },
        "g": [{ "h": {} }, { "i.j": [{}] }],
    });
    assert_eq!([json_of(headers), json_of(braces)], [expected.clone(), expected]);
}

#[test]
fn line_endings_tabs_and_a_byte_order_mark_change_nothing() {
    let clean = "# note\n[ a . b ]\nc = [\n 1 , # one\n]\nd = '''\nx\ny'''\ne = \"\"\"x\\ \n y\n\"\"\" # end\n";
    for text in [
        clean.replace('\n', "\r\n"),
        clean.replace(' ', "\t"),
        format!("\u{feff}{clean}"),
        clean.trim_end().into(),
    ] {
        assert_eq!(json_of(&text), json_of(clean), "{text:?}");
    }
}

#[test]
fn an_error_has_its_place_and_its_reason() {
    for (text, place, message) in [
        ("a = 1 b = 2", "1:7", "expected the end of the line, found 'b'"),
        ("a =\n1", "1:4", "expected a value, found the end of the line"),
        ("a = [1 2]", "1:8", "expected ']' or ',', found '2'"),
        ("= 1", "1:1", "expected a key, a header or the end of the input"),
        ("a = {b =\n1}", "1:9", "expected a value, found the end of the line"),
        ("[[a.b]]\n[a]\nb.c.d = 1", "3:1", "this key is already defined, as an array of tables"),
        ("a = [,]", "1:6", "expected ']' or a value, found ','"),
        ("[[a] ]", "1:4", "expected ']]' or '.', found ']'"),
        ("'''a''' = 1", "1:1", "expected a key, a header or the end of the input"),
        ("a = 1\rb = 2", "1:6", "a carriage return must be followed by a line feed"),
        ("a = 'b\r\n'", "1:5", "this string is not closed"),
        ("a = \"\"\"b\n\"\"", "1:5", "this string is not closed"),
        ("a = \"\\u12\"", "1:6", "this string has an invalid escape"),
        ("a = 'b\0'", "1:5", "this string has a control character"),
        ("a = \"\\ud800\"", "1:5", "an escape in this string is not a Unicode scalar value"),
        ("a = 9223372036854775808", "1:5", "this integer does not fit"),
        ("a = 1e309", "1:5", "this float does not fit"),
        ("a = 1900-02-29", "1:5", "this month has no such day"),
        ("a = 2000-13-01", "1:5", "a month is from 01 to 12"),
        ("a = 24:00", "1:5", "a day has no such time"),
        ("a = 2000-01-01 00:00+24:00", "1:5", "an offset is at most 23:59"),
        ("a = 1\n'a' = 2", "2:1", "this key is already defined, as an integer"),
        ("a = {b = 1, b.c = 2}", "1:13", "this key is already defined, as an integer"),
        ("[a]\n[a]", "2:2", "this key is already defined, as a table with a header"),
        ("[a.b]\n[a]\nb.c = 1", "3:1", "this key is already defined, as a table with a header"),
        ("a.b.c = 1\n[a.b]", "2:4", "this key is already defined, as a table of dotted keys"),
        ("a = {}\n[a.b]", "2:2", "this key is already defined, as an inline table"),
        ("a = []\n[[a]]", "2:3", "this key is already defined, as an array"),
        ("[[a]]\n[a]", "2:2", "this key is already defined, as an array of tables"),
    ] {
        let error = decode(text).unwrap_err();
        assert!(
            error.starts_with(&format!("error: {message}"))
                && error.contains(&format!("--> stdin:{place}\n")),
            "{text:?}: {error}"
        );
    }
    let error = decode(b"\na = 'caf\xe9'").unwrap_err();
    assert!(error.starts_with("error: this is not UTF-8\n --> stdin:2:9"), "{error}");
}

#[test]
fn deep_nesting_is_an_error() {
    for (start, opener) in
        [("a = ", "["), ("a = ", "{a = "), ("", "a."), ("[", "a."), ("", "a.a = [{")]
    {
        let error = decode(start.to_owned() + &opener.repeat(100_000)).unwrap_err();
        assert!(error.contains("nested too deeply"), "{opener}");
    }
}

#[test]
fn the_deepest_tables_that_pass_can_be_printed() {
    let headers: String = (0..245).map(|depth| format!("[[{}a]]\n", "a.".repeat(depth))).collect();
    let text = format!("{headers}b = {}{}", "[".repeat(245), "]".repeat(245));
    assert_eq!(decode(text).unwrap().matches('[').count(), 490);
}

/// The `.toml` files in a folder of the suite, and in the folders within it.
fn suite(folder: &str) -> Vec<PathBuf> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    let corpus = env::var_os("GAZELLE_CORPUS").map_or(beside, PathBuf::from);
    let (mut folders, mut files) = (vec![corpus.join("toml").join(folder)], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).expect("there is no corpus; set GAZELLE_CORPUS") {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "toml") {
                files.push(path);
            }
        }
    }
    files
}

/// Gives each float and each fraction of a second one spelling, since the suite compares values.
fn normalize(json: &mut Json) {
    let respelled = match (json["type"].as_str(), json["value"].as_str()) {
        (Some("float"), Some(text)) => format!("{:?}", text.parse::<f64>().unwrap()),
        (Some("datetime" | "datetime-local" | "time-local"), Some(text)) => {
            let Some((whole, rest)) = text.split_once('.') else { return };
            let (fraction, offset) =
                rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
            let fraction = format!(".{fraction}");
            format!("{whole}{}{offset}", fraction.trim_end_matches('0').trim_end_matches('.'))
        }
        _ => {
            json.as_array_mut().into_iter().flatten().for_each(normalize);
            json.as_object_mut().into_iter().flatten().for_each(|(_, value)| normalize(value));
            return;
        }
    };
    json["value"] = respelled.into();
}

#[test]
#[ignore = "needs the corpus"]
fn the_valid_cases_of_toml_test_have_their_values() {
    let files = suite("valid");
    assert_eq!(files.len(), 220);
    for path in files {
        let ours =
            decode(fs::read(&path).unwrap()).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        let theirs = fs::read_to_string(path.with_extension("json")).unwrap();
        let mut both: [Json; 2] = [ours, theirs].map(|text| serde_json::from_str(&text).unwrap());
        both.iter_mut().for_each(normalize);
        assert_eq!(both[0], both[1], "{path:?}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_invalid_cases_of_toml_test_are_refused() {
    let files = suite("invalid");
    assert_eq!(files.len(), 492);
    for path in files {
        assert!(decode(fs::read(&path).unwrap()).is_err(), "{path:?}");
    }
}
