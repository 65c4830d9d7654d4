//! The page on migrating shows what `import` really writes.

use crate::{assert_has, import};

#[test]
fn the_guides_example_is_current() {
    let page = std::fs::read_to_string(gazelle_tests::root().join("docs/migrating.md")).unwrap();
    let page = page.replace("\r\n", "\n");
    let yacc = page.split("```yacc\n").nth(1).unwrap().split("```").next().unwrap();
    assert_has(&page, &[&import(yacc).0.text.replace("test.y", "calc.y")]);
}
