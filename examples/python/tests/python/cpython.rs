//! The grammar, with CPython as the judge.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::thread;

use python_outline::ast;
use python_outline::mistakes::{MistakeKind, Random, Typist};

use crate::judge::{File, Judge};
use crate::{cases, groups};

#[test]
#[ignore = "needs Python"]
fn every_file_that_cpython_accepts_is_accepted() {
    for judge in Judge::all() {
        // There can be hundreds of megabytes, so all cores share them, and CPython is asked only
        // about the files that we refuse.
        let (mut files, mut bytes, refused) = (0, 0, Mutex::new(Vec::new()));
        let count = |file: &File| (files, bytes) = (files + 1, bytes + file.text.len());
        let waiting = Mutex::new(judge.files().inspect(count));
        let next = || waiting.lock().unwrap().next();
        let parse_files = || {
            while let Some(File { path, text }) = next() {
                if let Some(error) = ast::parse(&text).err() {
                    let message = error.diagnostic(&text).render(&path).to_string();
                    refused.lock().unwrap().push((message, text));
                }
            }
        };
        thread::scope(|scope| {
            for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
                scope.spawn(parse_files);
            }
        });
        drop(waiting);

        let refused = refused.into_inner().unwrap();
        let texts: Vec<&str> = refused.iter().map(|(_, text)| text.as_str()).collect();
        let verdicts = refused.iter().zip(judge.errors(&texts));
        let wrong: Vec<&str> =
            verdicts.filter(|(_, error)| error.is_none()).map(|(it, _)| it.0.as_str()).collect();
        assert!(wrong.is_empty(), "CPython accepts these:\n{}", wrong.join("\n"));
        assert!(files > 500, "only {files} files");
        let (version, refused) = (judge.minor_version, refused.len());
        println!("3.{version}: {files} files, {bytes} bytes, of which both refuse {refused}");
    }
}

/// A seeded choice of the judge's files, among those that it accepts and that are quick to parse.
fn sample(judge: &Judge, count: usize, max_length: usize) -> Vec<File> {
    let files: Vec<File> =
        judge.files().filter(|file| (500..max_length).contains(&file.text.len())).collect();
    let step = files.len().div_ceil(count);
    let files: Vec<File> = files.into_iter().step_by(step).collect();
    let errors = judge.errors(&files.iter().map(|file| file.text.as_str()).collect::<Vec<_>>());
    files.into_iter().zip(errors).filter(|(_, error)| error.is_none()).map(|it| it.0).collect()
}

#[test]
#[ignore = "needs Python"]
fn nearly_every_typing_mistake_is_refused() {
    let (judge, mut mistaken) = (Judge::newest(), Vec::new());
    let files = sample(&judge, 400, 8_000);
    for File { path, text } in &files {
        let typist = Typist::new(text).unwrap();
        for kind in MistakeKind::ALL {
            let mistake = typist.mistake(kind, mistaken.len() as u64);
            mistaken.extend(mistake.map(|mistake| (mistake.apply(text), mistake, path)));
        }
    }

    let texts: Vec<&str> = mistaken.iter().map(|(text, ..)| text.as_str()).collect();
    let (mut invalid, mut missed) = (0, BTreeMap::<String, usize>::new());
    for ((text, mistake, path), error) in mistaken.iter().zip(judge.errors(&texts)) {
        invalid += usize::from(error.is_some());
        match (error, ast::parse(text)) {
            (Some(message), Ok(_)) => *missed.entry(message).or_default() += 1,
            (None, Err(error)) => panic!("CPython accepts {path} after {mistake:?}: {error}"),
            _ => {}
        }
    }
    let refused = invalid - missed.values().sum::<usize>();
    let version = judge.minor_version;
    println!("3.{version} refuses {invalid} texts, and we refuse {refused}. The rest: {missed:#?}");
    assert!(invalid > 2_000 && 100 * refused >= 97 * invalid);
}

fn assert_same_groups(judge: &Judge, names_and_texts: &[(&str, &str)]) -> usize {
    let texts: Vec<&str> = names_and_texts.iter().map(|it| it.1).collect();
    let mut compared = 0;
    for (&(name, text), expected) in names_and_texts.iter().zip(judge.groups(&texts)) {
        let Some(expected) = expected else { continue };
        let found = groups::of(text, judge.minor_version >= 12);
        let difference = found.iter().zip(&expected).find(|(ours, theirs)| ours != theirs);
        assert_eq!((difference, found.len()), (None, expected.len()), "{name}");
        compared += found.len();
    }
    compared
}

#[test]
#[ignore = "needs Python"]
fn operations_in_the_library_group_as_in_cpython() {
    for judge in Judge::all() {
        let files = sample(&judge, 300, 60_000);
        let texts: Vec<_> = files.iter().map(|it| (it.path.as_str(), it.text.as_str())).collect();
        let compared = assert_same_groups(&judge, &texts);
        println!("3.{}: {compared} operations", judge.minor_version);
        assert!(compared > 20_000);
    }
}

/// An expression in which operators meet without parentheses, and which may be invalid for that.
fn random_expression(random: &mut Random, depth: usize) -> String {
    const FORMS: &str = "$ or $;$ and $;not $;$ if $ else $;lambda: $;lambda a=$: $;$ < $;$ == $;\
        $ is $;$ is not $;$ in $;$ not in $;$ | $;$ ^ $;$ & $;$ << $;$ >> $;$ + $;$ - $;$ * $;$ / $;\
        $ // $;$ % $;$ @ $;$ ** $;-$;+$;~$;await $;$.a;$($);$(*$, a=$);$[$];$[$:$, ::$];($);\
        (a := $);[$ for a in $ if $ if $];$($ for a.b in $);{$: $, **$};a;match;type";
    if depth == 0 {
        return "a".into();
    }
    let mut pieces = random.pick(&FORMS.split(';').collect::<Vec<_>>()).unwrap().split('$');
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| text + &random_expression(random, depth - 1) + piece)
}

#[test]
#[ignore = "needs Python"]
fn random_operations_group_as_in_cpython() {
    let mut random = Random(1);
    let texts: Vec<_> = (0..10_000).map(|at| random_expression(&mut random, 2 + at % 2)).collect();
    let texts: Vec<_> = texts.iter().map(|text| (text.as_str(), text.as_str())).collect();
    assert!(assert_same_groups(&Judge::newest(), &texts) > 20_000);
}

/// This keeps the quick tests honest.
#[test]
#[ignore = "needs Python"]
fn cpython_agrees_with_the_cases() {
    let judge = Judge::newest();
    let check = |texts: &[&str], are_valid: bool| {
        for (text, error) in texts.iter().zip(judge.errors(texts)) {
            assert_eq!(error.is_none(), are_valid, "{text:?}: {error:?}");
        }
    };
    check(cases::VALID, true);
    check(cases::VALID_SINCE_3_12, judge.minor_version >= 12);
    check(cases::INVALID, false);
    check(&cases::LEXICAL_MISTAKES.iter().map(|case| case.0).collect::<Vec<_>>(), false);
    check(cases::LET_THROUGH, false);
}
