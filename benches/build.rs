//! Generates every contestant's parser.

#[path = "src/derive/mod.rs"]
#[expect(dead_code, reason = "the benchmarks use the rest")]
mod derive;

use std::{env, fs, path::Path, path::PathBuf};

use derive::sums::Plain;
use derive::trees::Textual;
use gazelle_gen::emit::{Module, Submodule};

/// Peers' code, and ours that is derived for them, is not held to our lints.
const UNCHECKED: &str = "#[allow(warnings, unsafe_code, missing_docs, unused, clippy::all)]";

fn main() {
    println!("cargo::rerun-if-env-changed={}", derive::OUTSIDE);
    let (mut modules, mut list) = (String::new(), String::new());
    for path in derive::token_grammars() {
        let (name, plain) =
            (derive::stem(&path), Plain::new(derive::compile(&read(&path)).grammar()));
        let context = gazelle::codegen::CodegenContext::from_grammar(
            &gazelle::parse_grammar(&plain.gzl()).unwrap(),
            "parser",
            "pub",
            true,
        );
        let peers = [
            ("gazelle", ours(&plain.gzl()) + &plain.actions("gazelle_runtime")),
            ("lalrpop", lalrpop("parser", &plain.lalrpop()) + &plain.lalrpop_driver()),
            (
                "gazelle_parser",
                gazelle::codegen::generate_tokens(&context.unwrap()).unwrap().to_string()
                    + &plain.actions("gazelle"),
            ),
        ];
        modules.extend(
            peers
                .iter()
                .map(|(peer, code)| format!("{UNCHECKED} mod {name}_{peer} {{ {code} }}\n")),
        );
        list += &format!(
            "({name:?}, [{name}_gazelle::parse, {name}_lalrpop::parse, {name}_gazelle_parser::parse]),"
        );
    }
    write("tokens.rs", &format!("{modules}const PARSERS: &[(&str, [Parse; 3])] = &[{list}];"));

    let text_modules = [("json", "benches/grammars/json.gzl"), ("lua", "benches/grammars/lua.gzl")]
        .map(|(name, path)| {
            let text = read(&derive::in_repository(path));
            let compiled = derive::compile(&text);
            let textual = Textual(compiled.grammar());
            let peers = lalrpop("recognizer", &textual.lalrpop(false))
                + &lalrpop("builder", &textual.lalrpop(true));
            let (nodes, boxed) =
                (textual.token_and_nodes(compiled.grammar().source()), textual.boxed_types());
            // A module of its own, since the option changes the code that the other actions run on.
            let tree = Module::with_submodules(&compiled, "bench", &[], &[Submodule::Ast]).included();
            format!(
                "{UNCHECKED} mod {name} {{ {} {boxed} pub mod with_ast {{\n{tree}}} pub mod peer {{ {nodes} {peers} }} }}\n",
                ours(&text)
            )
        });
    write("text.rs", &text_modules.concat());
    write("json.rs", &ours(&read(&derive::in_repository("benches/grammars/json.gzl"))));
    let json = derive::compile(&read(&derive::in_repository("grammars/json.gzl")));
    let json = Module::with_submodules(&json, "bench", &[], &[Submodule::Syntax]);
    write("json_syntax.rs", &json.included());
    write("features.rs", &ours(&read(&derive::in_repository("benches/grammars/features.gzl"))));
    write("forks.rs", &forking_modules());
    let [ladder, flat] = derive::expression_grammars().map(|text| ours(&text));
    write("expressions.rs", &format!("mod ladder {{ {ladder} }} mod flat {{ {flat} }}"));
}

/// Each forking grammar, and `unforked`, in which the shift wins the statements' conflict.
fn forking_modules() -> String {
    let module = |(name, grammar, declaration)| {
        let text = read(&derive::in_repository(&format!("benches/grammars/{grammar}.gzl")));
        let plain = Plain::new(derive::compile(&text).grammar());
        let code = ours(&(plain.gzl() + declaration)) + &plain.actions("gazelle_runtime");
        format!("{UNCHECKED} mod {name} {{ {code} }}\n")
    };
    [
        ("statements", "statements", "fork;"),
        ("unforked", "statements", ""),
        ("sections", "sections", "fork;"),
    ]
    .map(module)
    .concat()
}

fn read(path: &Path) -> String {
    println!("cargo::rerun-if-changed={}", path.display());
    fs::read_to_string(path).unwrap()
}

fn write(name: &str, text: &str) -> PathBuf {
    let path = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join(name);
    fs::write(&path, text).unwrap();
    path
}

fn ours(grammar: &str) -> String {
    format!(
        "/// Gazelle's parser.\npub mod parser {{\n{}}}\n",
        Module::new(&derive::compile(grammar), "bench", &[]).included()
    )
}

fn lalrpop(module: &str, grammar: &str) -> String {
    let path = write("peer.lalrpop", grammar);
    let mut configuration = lalrpop::Configuration::new();
    configuration
        .force_build(true)
        .log_quiet()
        .set_out_dir(path.parent().unwrap())
        .process_file(&path)
        .unwrap();
    format!("pub mod {module} {{\n{}}}\n", fs::read_to_string(path.with_extension("rs")).unwrap())
}
