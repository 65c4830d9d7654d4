//! Generated modules, under the lints that careful crates turn on.
//!
//! When one of these fails, change the generated code so that it does not draw the lint. Only if the
//! API or the speed rules that out, add the lint to an exception in `emit/lints.rs`.

use std::fmt::Write;
use std::fs;

use gazelle_gen::emit::{Derive, Module, Submodule};
use gazelle_tests::scratch::Scratch;
use gazelle_tests::{compile, files_in, root};

/// Shapes that change what is generated: no terminals, one terminal, no values, no lexer, and so on.
const SHAPES: [&str; 9] = [
    "start s; s = _;",
    "start s; terminals { X = 'x' } s = X* => _;",
    "start s; terminals { X: _, Y } s = _:X X* %% Y => _;",
    "start s; terminals { X: _ = 'é' } s = X;",
    "start s; terminals { prec X = 'x' } s = X+;",
    "start s; terminals { X = 'x', conflict Y = 'y' } s = X (X Y)?; unused = X* s+;",
    "start s, t; terminals { X: _, Y } s = (Y X?)? => a; t = Y Y* X Y? => b;",
    "start s; terminals { X, Y } s = X Y* X Y* X Y* X Y* X Y? => wide | Y => narrow;",
    "start s; terminals { X }\n\
     /// An author may write JavaScript, snake_case or a::b without backticks, and may go on for a long\n\
     /// time in the first paragraph of a doc comment, for much longer than a summary is meant to be, and\n\
     /// it is still not for the generator to change those words.\n\
     s = X;",
];

/// A crate may forbid these, so a module must neither draw nor allow them.
const RUSTC_FORBIDDEN: &str = "absolute_paths_not_starting_with_crate ambiguous_negative_literals \
    elided_lifetimes_in_paths explicit_outlives_requirements if_let_rescope impl_trait_overcaptures \
    keyword_idents macro_use_extern_crate meta_variable_misuse missing_copy_implementations \
    missing_debug_implementations missing_docs non_ascii_idents redundant_lifetimes rust_2018_idioms \
    rust_2021_compatibility rust_2024_compatibility single_use_lifetimes trivial_casts \
    trivial_numeric_casts unit_bindings unsafe_code unused_import_braces unused_lifetimes \
    unused_qualifications unused_results variant_size_differences";

/// A module allows these, so a crate can deny them but not forbid them.
const RUSTC_DENIED: &str = "let_underscore_drop redundant_imports unnameable_types unreachable_pub";

const CLIPPY_FORBIDDEN: &str = "alloc_instead_of_core allow_attributes_without_reason cast_lossless \
    cast_possible_truncation cast_possible_wrap cast_sign_loss dbg_macro expect_used \
    missing_const_for_fn missing_panics_doc must_use_candidate panic print_stderr print_stdout \
    std_instead_of_alloc std_instead_of_core string_slice todo unimplemented unreachable unwrap_used \
    use_self wildcard_imports";

/// The lints of `clippy::restriction` that are not followed, since they object to ordinary Rust.
const CLIPPY_IGNORED: &str = "absolute_paths arbitrary_source_item_ordering \
    blanket_clippy_restriction_lints doc_paragraphs_missing_punctuation \
    field_scoped_visibility_modifiers implicit_return min_ident_chars missing_trait_methods \
    mod_module_files pub_use pub_with_shorthand question_mark_used renamed_function_params \
    single_call_fn single_char_lifetime_names";

fn flags(prefix: &str, lints: &str) -> String {
    lints.split_whitespace().map(|lint| format!(" {prefix}{lint}")).collect()
}

/// A crate that has each grammar as a public folder and as a private file with every derive. The
/// first is also included from a file, as a module in `OUT_DIR` is.
fn library(
    files: impl IntoIterator<Item = std::path::PathBuf>,
    submodules: &[Submodule],
) -> Scratch {
    let fixtures =
        ["contract.gzl", "awkward.gzl", "fields.gzl", "script.gzl", "blocks.gzl", "ast/names.gzl"]
            .map(|name| root().join("tests/fixtures").join(name));
    let read = fixtures.into_iter().chain(files).map(|path| fs::read_to_string(path).unwrap());
    let grammars: Vec<String> = read.chain(SHAPES.map(String::from)).collect();

    let has_syntax = submodules.contains(&Submodule::Syntax);
    let scratch = if has_syntax { Scratch::with_syntax() } else { Scratch::with_runtime() };
    let mut text = String::from("//! Modules.\n");
    for (index, grammar) in grammars.iter().enumerate() {
        // Only a grammar with patterns can have syntax trees.
        let has_lexer =
            compile(grammar).grammar().terminals().values().any(|it| it.pattern.is_some());
        let mut submodules = submodules.to_vec();
        submodules.retain(|&it| has_lexer || it != Submodule::Syntax);
        scratch.generate_with(&format!("public{index}"), grammar, &[], &submodules);
        scratch.generate_with(
            &format!("private{index}.rs"),
            grammar,
            &[Derive::Clone, Derive::Eq, Derive::Hash],
            &submodules,
        );
        writeln!(text, "pub mod public{index};\nmod private{index};").unwrap();
    }
    scratch.write(
        "included.rs",
        Module::with_submodules(&compile(&grammars[0]), "g.gzl", &[], submodules).included(),
    );
    text += "/// Public.\npub mod parser { include!(\"included.rs\"); }\n\
             /// Private.\nmod inner { include!(\"included.rs\"); }\n\
             const _: Option<inner::TerminalKind> = None;\n";
    scratch.write("lib.rs", text);
    scratch
}

fn assert_quiet(scratch: &Scratch, program: &str, flags: &str) {
    for edition in [2021, 2024] {
        let arguments =
            format!("lib.rs --crate-type=lib --emit=metadata --edition={edition} {flags}");
        assert_eq!(scratch.tool(program, &arguments).ok().stderr, "");
    }
}

#[test]
#[ignore = "running the compiler takes several seconds"]
fn rustc_finds_nothing() {
    assert_quiet(
        &library([], &[]),
        "rustc",
        &(flags("-F", RUSTC_FORBIDDEN) + &flags("-D", RUSTC_DENIED)),
    );
}

#[test]
#[ignore = "running the compiler takes several seconds"]
fn rustc_and_rustdoc_find_nothing_in_trees() {
    // A tree's variants are as large as the grammar makes them.
    let (sizes, scratch) = ("variant_size_differences", library([], &[Submodule::Ast]));
    let forbidden = flags("-F", &RUSTC_FORBIDDEN.replace(sizes, ""));
    assert_quiet(
        &scratch,
        "rustc",
        &(forbidden + &flags("-D", RUSTC_DENIED) + &flags("-D", sizes)),
    );
    scratch.tool("rustdoc", "lib.rs --crate-type=lib").ok();
}

#[test]
#[ignore = "it compiles many modules"]
fn rustc_and_rustdoc_find_nothing_in_syntax_trees() {
    let scratch = library([], &[Submodule::Syntax]);
    assert_quiet(&scratch, "rustc", &(flags("-F", RUSTC_FORBIDDEN) + &flags("-D", RUSTC_DENIED)));
    scratch.tool("rustdoc", "lib.rs --crate-type=lib").ok();
}

#[test]
#[ignore = "needs clippy"]
fn clippy_finds_nothing() {
    let flags = flags("-Dclippy::", "pedantic nursery restriction")
        + &flags("-Aclippy::", CLIPPY_IGNORED)
        + &flags("-Fclippy::", CLIPPY_FORBIDDEN);
    for submodules in [&[][..], &[Submodule::Ast, Submodule::Syntax]] {
        let scratch = library(files_in(&root().join("grammars"), "gzl"), submodules);
        assert_quiet(&scratch, "clippy-driver", &flags);
    }
}
