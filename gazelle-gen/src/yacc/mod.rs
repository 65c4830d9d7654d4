//! From and to the grammar files of yacc and Bison.
//!
//! ```
//! use gazelle_gen::{Settings, compile, grammar::Grammar, yacc};
//!
//! let file = "%token <int> NUM \n %left '+' \n %% \n sum: sum '+' sum { $$ = $1 + $3; } | NUM";
//! let imported = yacc::import("sum.y", file.as_bytes(), &Settings::default())?;
//! assert!(imported.text.contains(r#"sum "+" sum => plus"#));
//! assert_eq!(imported.actions, 1);
//!
//! let compiled = compile(Grammar::parse(&imported.text)?, &Settings::default())?;
//! assert!(yacc::export(&compiled).text.contains(r#"%left "+""#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cells;
mod export;
mod graph;
mod import;
mod model;
mod read;

pub use export::{Exported, export};
pub use import::{Imported, import, import_with_lexer};

/// `text` with nothing in it that could end a `//` comment.
fn one_line(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\t', " ")
}

/// Writes `// line` for each line.
pub(crate) fn write_comments(out: &mut String, indent: &str, lines: &[String]) {
    for line in lines {
        *out += format!("{indent}// {}", one_line(line)).trim_end();
        out.push('\n');
    }
}
