//! The linter, through its command.

use std::process::Command;

/// The exit status, and the place and the title of each report.
fn lint(name: &str, text: &str) -> (i32, Vec<String>) {
    let folder = env!("CARGO_TARGET_TMPDIR");
    std::fs::write(format!("{folder}/{name}"), text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lua-lint"));
    let output = command.arg(name).current_dir(folder).output().unwrap();
    let reports = String::from_utf8(output.stderr).unwrap();
    let places = reports.lines().filter_map(|line| Some(line.split_once(name)?.1));
    let titles = reports.lines().filter(|line| line.starts_with("error: "));
    let titles = places.zip(titles).map(|(place, title)| format!("{place}: {title}"));
    (output.status.code().unwrap(), titles.collect())
}

#[test]
fn each_check_finds_its_mistake() {
    let text = "local a, b, _c = 1, { x = 1, y = 2, x = 3 }
local function f(a) return a, b end
for b = 1, 2 do break; print(b) end
local d = 1
local d = d + 1";
    let expected = [
        ":1:7: error: `a` is never used",
        ":1:37: error: the key `x` comes twice",
        ":2:16: error: `f` is never used",
        ":3:24: error: this statement cannot be reached",
        ":5:7: error: `d` is never used",
    ];
    assert_eq!(lint("mistakes.lua", text), (1, expected.map(String::from).into()));
}

#[test]
fn good_code_passes() {
    let text = "#!/usr/bin/lua
local M, step = {}, 2
local file <close> = io.open [[a]]
function M.run(unused) repeat local done = true until done end
for i = 1, 9, step do goto next ::next:: end";
    assert_eq!(lint("good.lua", text), (0, Vec::new()));
}

#[test]
fn a_syntax_error_hides_the_findings() {
    let (status, titles) = lint("broken.lua", "local a = (1");
    assert!(status == 1 && titles.len() == 1 && titles[0].starts_with(":1:13:"), "{titles:?}");
}
