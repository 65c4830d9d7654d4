//! The TOML example beside the `toml` crate, on a large `Cargo.lock`.

use std::hint::black_box;

use gazelle_benches::{compare, inputs, work};

/// How many packages a lock file has, and how many dependencies they have in all.
fn our_checksum(text: &str) -> usize {
    use toml_decoder::Value;
    let root = black_box(toml_decoder::parse(text).unwrap());
    let Some(Value::ArrayOfTables(packages)) = root.get("package") else { panic!("no packages") };
    let dependencies = packages.iter().map(|package| match package.get("dependencies") {
        Some(Value::Array(names)) => names.len(),
        _ => 0,
    });
    packages.len() + dependencies.sum::<usize>()
}

/// The same, from either of the `toml` crate's tables.
macro_rules! their_checksum {
    ($root:expr, $value:expr) => {{
        let root = black_box($root);
        let packages = $value(&root["package"]).as_array().unwrap();
        let dependencies = packages.iter().filter_map(|it| $value(it).get("dependencies"));
        packages.len() + dependencies.map(|it| $value(it).as_array().unwrap().len()).sum::<usize>()
    }};
}

fn main() {
    let text = &inputs::cargo_lock(1 << 20);
    let owned = || {
        their_checksum!(
            text.parse::<toml::Table>().unwrap(),
            std::convert::identity::<&toml::Value>
        )
    };
    let borrowed = || {
        their_checksum!(
            toml::de::DeTable::parse(text).unwrap().into_inner(),
            toml::Spanned::<toml::de::DeValue<'_>>::get_ref
        )
    };
    let contestants = vec![
        ("Gazelle", work(|| our_checksum(text) as u64)),
        ("toml's Table", work(|| owned() as u64)),
        ("toml's DeTable", work(|| borrowed() as u64)),
    ];
    compare("tree toml", (text.len(), "byte"), contestants);
}
