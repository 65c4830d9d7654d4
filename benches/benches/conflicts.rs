//! Explaining conflicts, beside `bison -Wcounterexamples`.

use std::fs;

use gazelle_benches::{derive, figure, generator, measure};
use serde_json::Value;
use tempfile::TempDir;

/// The seconds after which Bison is stopped.
const PATIENCE: &str = "100";

fn main() {
    let (scratch, generator) = (TempDir::new().unwrap(), generator());
    let folder = scratch.path();
    let check = |name: &str| {
        let (seconds, peak, output) =
            measure(&generator, &["check", "g.gzl", "--format", "json"], folder);
        let conflicts = serde_json::from_slice::<Value>(&output.stdout).unwrap()["conflicts"]
            .as_array()
            .unwrap()
            .clone();
        assert!(conflicts.iter().all(|conflict| {
            conflict["examples"][0].as_array().is_some_and(|sentence| !sentence.is_empty())
        }));
        let ambiguous = conflicts.iter().filter(|conflict| conflict["ambiguous"] == true).count();
        figure(
            &format!("explain {name}"),
            format_args!(
                "Gazelle: {seconds:.3} s, {peak:.0} MiB, {} with examples, {ambiguous} ambiguous",
                conflicts.len()
            ),
        );
        seconds
    };

    let outside =
        derive::outside_folder().map_or_else(Vec::new, |folder| derive::files_in(&folder, "gzl"));
    for path in
        outside.iter().chain([&derive::in_repository("grammars/conflicts/type_or_value.gzl")])
    {
        let (name, text) = (derive::stem(path), fs::read_to_string(path).unwrap());
        if derive::compile(&text).automaton().conflicts().is_empty() {
            continue;
        }
        fs::write(folder.join("g.gzl"), text).unwrap();
        let ours = check(&name);
        fs::write(
            folder.join("g.y"),
            fs::read(path.with_extension("y"))
                .unwrap_or_else(|_| measure(&generator, &["export", "g.gzl"], folder).2.stdout),
        )
        .unwrap();
        let (seconds, _, output) = measure(
            "timeout",
            &[PATIENCE, "bison", "-Wcounterexamples", "-o", "g.c", "g.y"],
            folder,
        );
        let printed = String::from_utf8_lossy(&output.stderr);
        // Bison shows a pair of actions at a time, and repeats an ambiguous example for each of the two.
        let (ambiguous, others) = (
            printed
                .split("conflict on token")
                .skip(1)
                .filter(|shown| shown.contains("\n  Example: "))
                .count(),
            printed.matches("First example: ").count(),
        );
        figure(
            &format!("explain {name}"),
            format_args!(
                "Bison: {seconds:.1} s, {:.0} times Gazelle, {} with examples, {ambiguous} ambiguous",
                seconds / ours,
                ambiguous + others
            ),
        );
    }

    let largest = outside
        .into_iter()
        .max_by_key(|path| fs::metadata(path).unwrap().len())
        .unwrap_or_else(|| derive::in_repository("grammars/lua.gzl"));
    fs::write(folder.join("g.gzl"), without_precedence(&fs::read_to_string(&largest).unwrap()))
        .unwrap();
    check(&format!("{} without its precedence", derive::stem(&largest)));
}

fn without_precedence(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((at, end)) = [("\nprecedence {", '}'), ("@prec(", ')')]
        .into_iter()
        .filter_map(|(start, end)| Some((text.find(start)?, end)))
        .min()
    {
        kept += &text[..at];
        text = text[at..].split_once(end).unwrap().1;
    }
    kept + text
}
