//! C that was written elsewhere.

use std::path::{Path, PathBuf};
use std::{env, fs, process::Command};

use c11::Meaning;

#[test]
#[ignore = "needs the corpus"]
fn the_programs_of_jourdan_and_pottier_get_their_verdicts() {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    let folder = env::var_os("GAZELLE_CORPUS").map_or(beside, PathBuf::from).join("c11");
    let entries = fs::read_dir(folder).expect("there is no corpus; set GAZELLE_CORPUS");
    let mut count = 0;
    for path in entries.map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.ends_with(".c") {
            let errors = c11::parse(&fs::read_to_string(&path).unwrap()).errors;
            let mistakes = usize::from(name == "dangling_else_misleading.fail.c");
            assert_eq!(errors.len(), mistakes, "{name}: {errors:?}");
            count += 1;
        }
    }
    assert!(count > 40);
}

const HEADERS: &str = "assert complex ctype errno fenv float inttypes iso646 limits locale math \
    setjmp signal stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string \
    tgmath threads time uchar wchar wctype";

const WITHOUT_GNU_EXTENSIONS: [&str; 7] = [
    "-D__attribute__(x)=",
    "-D__asm__(x)=",
    "-D__extension__=",
    "-D__restrict=restrict",
    "-D__inline=inline",
    "-D__builtin_va_list=void*",
    "-D_Float128=long double",
];

#[test]
#[ignore = "needs gcc and glibc's headers"]
fn the_standard_headers_parse() {
    let mut gcc = Command::new("gcc");
    gcc.args(["-E", "-P", "-std=c11"]).args(WITHOUT_GNU_EXTENSIONS);
    for header in HEADERS.split(' ') {
        gcc.arg("-include").arg(format!("{header}.h"));
    }
    let output = gcc.args(["-x", "c", "-"]).output().expect("gcc is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let text = String::from_utf8(output.stdout).unwrap();
    let parsed = c11::parse(&text);
    assert!(parsed.errors.is_empty(), "{}", parsed.errors[0].report("headers", &text));
    let names = parsed.value.unwrap().names;
    for name in ["size_t", "FILE", "atomic_int", "thrd_t", "wctype_t"] {
        assert!(names.contains(&(name, Meaning::Type)), "{name}");
    }
    assert!(names.contains(&("qsort", Meaning::Variable)));
}
