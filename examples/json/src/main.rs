//! Prints the tree of the JSON on standard input, and reports every error in it.

mod json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::io::read_to_string(std::io::stdin())?;
    let parsed = json::parse_recovering(&text, &mut json::Tree::new())?;
    for error in &parsed.errors {
        eprintln!("{}", error.report("stdin", &text));
    }
    match parsed.value {
        Some(tree) if parsed.errors.is_empty() => println!("{tree:?}"),
        _ => return Err("the input is not JSON".into()),
    }
    Ok(())
}
