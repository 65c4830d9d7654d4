//! The server with a real editor as its client.

use std::process::{Command, Stdio};

use crate::{PROGRAM, grammar};

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_an_error_and_its_mending_and_gets_folds_and_selections() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("test.lua"), include_str!("neovim.lua")).unwrap();
    let homes = ["CACHE", "CONFIG", "DATA", "STATE"].map(|name| format!("XDG_{name}_HOME"));
    let output = Command::new("nvim")
        .args(["--headless", "--clean", "-n", "-c", "luafile test.lua", "-c", "cquit", "a b.gzl"])
        .current_dir(folder.path())
        .envs(homes.map(|name| (name, folder.path())))
        .env("SERVER", PROGRAM)
        .env("GRAMMAR", grammar("gzl.gzl"))
        .stdin(Stdio::null())
        .output()
        .expect("Neovim is installed");
    let [out, err] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success() && out == "passed", "{out}\n{err}");
}
