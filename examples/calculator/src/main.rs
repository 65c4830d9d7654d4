//! One grammar with three meanings: a value, a pretty-printed text and a tree.

mod calc;
mod evaluate;
mod print;

use std::process::ExitCode;

use gazelle_runtime::Precedence;

/// The grammar's `precedence` block uses this scale too.
fn precedence(operator: &str) -> Precedence {
    match operator {
        "+" | "-" => Precedence::Left(1),
        "*" | "/" => Precedence::Left(2),
        _ => Precedence::Right(4),
    }
}

fn run(text: &str) -> Result<(), evaluate::Error> {
    println!("tidy:  {}", calc::parse(text, &mut print::Printer)?);
    println!("tree:  {:?}", calc::parse(text, &mut calc::Tree::new(precedence))?);
    for value in calc::parse(text, &mut evaluate::Evaluator::default())? {
        println!("value: {value}");
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let text = if arguments.is_empty() { "x = 2; (1+x)*(3^x)".into() } else { arguments.join(" ") };
    match run(&text) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(evaluate::Error::Syntax(error)) => {
            eprintln!("{}", error.diagnostic(&text).render("input"))
        }
        Err(evaluate::Error::Undefined(name)) => eprintln!("error: `{name}` has no value"),
    }
    ExitCode::FAILURE
}
