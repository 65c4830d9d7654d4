//! `grammars/gzl.gzl` and the generator's own reader take the same texts.

use std::{fs, path::Path, path::PathBuf};

use gazelle_gen::{diagnostic::Source, explain::Examples, syntax};
use gazelle_runtime::dynamic::{Language, Start};
use gazelle_tests::{compile, root};

fn description() -> Language {
    let compiled = compile(&fs::read_to_string(root().join("grammars/gzl.gzl")).unwrap());
    let diagnostics = compiled.check(Examples::Search);
    assert!(diagnostics.is_empty(), "{diagnostics}");
    compiled.language()
}

/// Whether the text is a grammar, on which the two must agree.
fn verdict(description: &Language, text: &str) -> bool {
    let source = Source::new("text", text);
    let read = syntax::parse(&source).map(drop);
    let described = description.cst_parser(Start::default()).parse(source.text()).map(drop);
    assert_eq!(read.is_ok(), described.is_ok(), "{text}\nreader: {read:?}\ngzl.gzl: {described:?}");
    read.is_ok()
}

fn find_grammars(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (path, name) = (entry.path(), entry.file_name());
        if entry.file_type().unwrap().is_dir() {
            if name != "target" && name != ".git" {
                find_grammars(&path, found);
            }
        } else if path.extension().is_some_and(|extension| extension == "gzl") {
            found.push(path);
        }
    }
}

#[test]
fn every_grammar_in_the_repository() {
    let description = description();
    let mut paths = Vec::new();
    find_grammars(&root(), &mut paths);
    assert!(paths.len() >= 9, "{paths:?}");
    for path in paths {
        let is_valid = verdict(&description, &fs::read_to_string(&path).unwrap());
        assert!(is_valid || !path.starts_with(root().join("grammars")), "{}", path.display());
    }
}

#[test]
fn broken_grammars() {
    let description = description();
    for text in [
        "a = b",
        "a = b c = d;",
        "a : b;",
        "a = (b | c);",
        "a = ();",
        "a = b*?;",
        "a = b % c+;",
        "a = _ b;",
        "a = b+ % c;",
        "a = b % % c;",
        "a = b:c:d;",
        "a = (b:c d);",
        "a = b % _:c;",
        "a = b<c:d>;",
        "shared inline a = b;",
        "a = b { code };",
        "a = b => c @prefer;",
        "a = b @prefer @prefer;",
        "a = b @other;",
        "a = b @fork @prefer @fork;",
        "a = b @weight;",
        "a = b @weight(x);",
        "a = /b/;",
        "a = 'b'i;",
        "a = '';",
        "a = 'b;",
        r"a = '\q';",
        r"a = '\x80';",
        "a<> = b;",
        "é = b;",
        "a = b; /* open",
        "start;",
        "skip /a/i;",
        "skip /[a/;",
        "skip /*a/;",
        "skip 'a' until /b/;",
        "skip 'a' nested;",
        "skip 'a' -> pop until 'b';",
        "skip 'a' -> pop -> pop;",
        r"skip '\1';",
        r"skip 'a' until '\1'i;",
        "fragment F = /a/ | /b/;",
        "layout A, B;",
        "mode m { a = b; }",
        "mode m { mode n { } }",
        "mode m { skip 'a';",
        "terminals { prec contextual A }",
        "expect 1;",
        "%token A",
        "terminals { A B }",
        "terminals { A: i32 }",
        "terminals { A = 'a' as 'b' }",
        "terminals { , }",
        "terminals { A",
        "precedence { left; }",
        "precedence { left A }",
        "grammar g { a = b;",
        "grammar g { } a = b;",
    ] {
        assert!(!verdict(&description, text), "{text}");
    }
}

/// Every construct, with a space between any two tokens.
const SAMPLE: &str = r#"grammar g {
    start a , b , ;
    terminals { A , prec B : _ as "b" = /[\/[:alpha:]]/ , C = 'c'i fallback A , shift D , } ;
    skip "\u{20}" , /x/ ;
    fragment F = /f/ ;
    layout A , B , C ;
    mode m extends main , n {
        terminals { contextual prec E = /e/ until "\1" -> push m | 'f' -> pop fallback A }
        skip S = 'a' until 'b' nested -> switch n , T = /c/ -> error "no" ;
    }
    precedence { left 1 A , "c" ; level N ; }
    expect 2 sr ;
    fork ;
    inline a < X , Y > : T as "an a" = | _ => none | X ? ( Y "c" ) * @ prec ( N ) @ prefer => _ ;
    b = a < A + , B > % 'c' @ prefer @ prec ( _ ) ;
    inline shared c = _ : A n : ( _ : B C ) * %% A | m : A * % B ;
    shared d = A %% B @ weight ( - 1 ) @ fork ;
}"#;

const KEYWORDS: &str = "grammar start terminals skip precedence expect inline shared as fallback prec \
    shift reduce conflict prefer left right nonassoc level sr rr fragment mode extends layout \
    contextual until nested push pop switch error fork weight";

#[test]
fn any_keyword_can_be_any_name() {
    let description = description();
    for word in KEYWORDS.split(' ') {
        for template in [
            "# = # => #;",
            "grammar # { start #, #; # as 'a' = #<#> @prec(#); inline #<#>: # = # % #; }",
            "terminals { #, # as 'a', #: _, prec #, reduce # as 'a', # fallback A, A fallback # }",
            "shared # = #:# _:#; inline shared # as 'a' =\n#:#* %% #; inline # as 'a' = #; shared #: # = #;",
            "precedence { left #, #; }",
            "fragment # = /a/; layout #, #, #; mode # extends #, # { skip # = 'a', # = 'b'; }",
            "terminals { contextual #, contextual prec # = 'a' -> push # fallback # }",
        ] {
            assert!(verdict(&description, &template.replace('#', word)), "{word} in {template}");
        }
    }
}

#[test]
fn edits_of_one_token() {
    let description = description();
    assert!(verdict(&description, SAMPLE));
    let tokens: Vec<&str> = SAMPLE.split_whitespace().collect();
    let mut vocabulary: Vec<&str> = KEYWORDS.split(' ').chain(tokens.clone()).chain([""]).collect();
    vocabulary.sort_unstable();
    vocabulary.dedup();
    let mut counts = [0, 0];
    for at in 0..tokens.len() {
        // Every edit would take half a minute, so each place gets a different sixth of the words.
        for word in vocabulary.iter().skip(at % 6).step_by(6) {
            for removed in [0, 1] {
                let text = [&tokens[..at], &[word], &tokens[at + removed..]].concat().join(" ");
                counts[usize::from(verdict(&description, &text))] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 150), "{counts:?}");
}
