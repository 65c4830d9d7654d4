//! The lints that the files of a tree allow, besides those of the whole module.

use crate::emit::lints::{ALWAYS, Exception};

const OF_THE_TYPES: Exception = Exception {
    reason: "the nodes have the shapes that the grammar gives them",
    lints: &[
        ("variant_size_differences", "pub enum "),
        ("clippy::exhaustive_structs", ALWAYS),
        ("clippy::large_enum_variant", "pub enum "),
        ("clippy::partial_pub_fields", ALWAYS),
    ],
};

const OF_THE_WALKS: Exception = Exception {
    reason: "every node is written out in the same way",
    lints: &[
        ("clippy::cognitive_complexity", "match node"),
        ("clippy::many_single_char_names", "e)"),
        ("clippy::collapsible_if", "if let Some("),
        ("clippy::collapsible_match", "if let Some("),
        ("clippy::elidable_lifetime_names", "fn out_of_line<"),
        ("clippy::match_same_arms", "match "),
        ("clippy::pattern_type_mismatch", ALWAYS),
        ("clippy::semicolon_if_nothing_returned", "match "),
        ("clippy::too_many_lines", "match "),
        ("clippy::trivially_copy_pass_by_ref", "Copy"),
    ],
};

/// The `code` of `ast.rs`, after its inner attributes.
pub(super) fn in_api(code: &str) -> String {
    format!("{}{}\n{code}", OF_THE_TYPES.attribute(code), OF_THE_WALKS.attribute(code))
}

/// The `code` of `ast_actions.rs`, after its inner attributes.
pub(super) fn in_actions(code: &str) -> String {
    format!("{}\n{code}", OF_THE_WALKS.attribute(code))
}
