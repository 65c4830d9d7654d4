//! From a grammar's file to its parser's files.

use std::fs;
use std::process::Command;

use gazelle_benches::derive::{self, sums::Plain};
use gazelle_benches::{compare, figure, generator, measure, run, work};
use gazelle_gen::project::Job;
use tempfile::TempDir;

fn main() {
    let (scratch, generator) = (TempDir::new().unwrap(), generator());
    let file = |name: &str, text: &str| {
        fs::write(scratch.path().join(name), text).map(|()| scratch.path().join(name)).unwrap()
    };
    let ours = |name: &'static str| {
        let job = Job::new(&scratch.path().join(name));
        work(move || {
            _ = fs::remove_dir_all(job.grammar.with_extension(""));
            job.generate(&job.source().unwrap()).unwrap().write().map(|_| 0).unwrap()
        })
    };
    let bison = |options: &'static [&str]| {
        work(|| {
            run(Command::new("bison")
                .args(options.iter())
                .args(["-o", "g.c", "g.y"])
                .current_dir(&scratch))
            .1
            .len() as u64
        })
    };

    for path in derive::token_grammars() {
        let (name, plain) = (
            derive::stem(&path),
            Plain::new(derive::compile(&fs::read_to_string(&path).unwrap()).grammar()),
        );
        let (grammar, lalrpop) = (plain.gzl(), file("g.lalrpop", &plain.lalrpop()));
        file("g.gzl", &grammar);
        file("g.y", &plain.yacc(false));
        let by_lalrpop = work(|| {
            lalrpop::Configuration::new()
                .force_build(true)
                .log_quiet()
                .set_out_dir(scratch.path().join("lalrpop"))
                .process_file(&lalrpop)
                .map(|()| 0)
                .unwrap()
        });
        let by_gazelle_parser = work(|| {
            let context = gazelle::codegen::CodegenContext::from_grammar(
                &gazelle::parse_grammar(&grammar).unwrap(),
                "parser",
                "pub",
                true,
            );
            file(
                "peer.rs",
                &gazelle::codegen::generate_tokens(&context.unwrap()).unwrap().to_string(),
            );
            0
        });
        compare(
            &format!("generate {name}"),
            (1, "run"),
            vec![
                ("Gazelle", ours("g.gzl")),
                ("Bison", bison(&[])),
                ("LALRPOP", by_lalrpop),
                ("gazelle-parser", by_gazelle_parser),
            ],
        );
        figure(
            &format!("size {name}"),
            format_args!(
                "LALRPOP: {}",
                lalrpop_size(&fs::read_to_string(scratch.path().join("lalrpop/g.rs")).unwrap())
            ),
        );

        file("ten.gzl", &copies(&grammar, 10));
        compare(
            &format!("growth {name}"),
            (1, "run"),
            vec![("once", ours("g.gzl")), ("ten times the size", ours("ten.gzl"))],
        );
    }

    // The largest outside grammar, which needs its precedence and so has only Bison for a peer.
    let outside =
        derive::outside_folder().into_iter().flat_map(|folder| derive::files_in(&folder, "gzl"));
    if let Some(path) = outside.max_by_key(|path| fs::metadata(path).unwrap().len()) {
        let title = format!("generate {}", derive::stem(&path));
        file("g.gzl", &fs::read_to_string(&path).unwrap());
        file("g.y", &fs::read_to_string(path.with_extension("y")).unwrap());
        compare(
            &title,
            (1, "run"),
            vec![
                ("Gazelle", ours("g.gzl")),
                ("Bison", bison(&[])),
                ("Bison, IELR", bison(&["-Dlr.type=ielr"])),
            ],
        );
        let peaks = [
            measure(&generator, &["generate", "--force", "g.gzl"], scratch.path()).1,
            measure("bison", &["-o", "g.c", "g.y"], scratch.path()).1,
        ];
        figure(
            &title,
            format_args!("peak memory: Gazelle {:.0} MiB, Bison {:.0} MiB", peaks[0], peaks[1]),
        );
    }
}

/// Its gotos are code, so only its actions count as tables.
fn lalrpop_size(module: &str) -> String {
    let tables = module.split("ACTION: &[i").skip(1).map(|rest| {
        let (bits, cells) = rest.split_once("] = &[").unwrap();
        bits.parse::<usize>().unwrap() / 8
            * cells
                .split("];")
                .next()
                .unwrap()
                .lines()
                .filter(|line| !line.trim().starts_with("//"))
                .map(|line| line.matches(',').count())
                .sum::<usize>()
    });
    format!("{} lines, {} table bytes", module.lines().count(), tables.sum::<usize>())
}

/// So many copies of the rules, each behind a terminal of its own.
fn copies(grammar: &str, count: usize) -> String {
    let [start, terminals, rules] = grammar.splitn(3, '\n').collect::<Vec<_>>()[..] else {
        panic!("no rules")
    };
    let copy =
        |index| format!("terminals {{ K{index} }}\n{}", rules.replace('n', &format!("c{index}_n")));
    let choices: Vec<String> = (0..count)
        .map(|index| format!("K{index} c{index}_{}", &start["start ".len()..start.len() - 1]))
        .collect();
    format!(
        "start all; all = {};\n{terminals}\n{}",
        choices.join(" | "),
        (0..count).map(copy).collect::<String>()
    )
}
