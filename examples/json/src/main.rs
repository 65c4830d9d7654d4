//! Prints the tree of the JSON on standard input, and reports every error in it.

mod json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut bytes = Vec::new();
    std::io::Read::read_to_end(&mut std::io::stdin(), &mut bytes)?;
    let text =
        str::from_utf8(&bytes).map_err(|at| format!("byte {} is not UTF-8", at.valid_up_to()))?;
    let parsed = json::parse_recovering(text, &mut json::Tree::new())?;
    for error in &parsed.errors {
        eprintln!("{}", error.diagnostic(text).render("stdin"));
    }
    match parsed.value {
        Some(tree) if parsed.errors.is_empty() => println!("{tree:?}"),
        _ => return Err("the input is not JSON".into()),
    }
    Ok(())
}
