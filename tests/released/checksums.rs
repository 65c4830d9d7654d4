//! Fails when a frozen file is edited or removed.

use crate::support::released;

/// The 64-bit FNV-1a hash, which is the same in every version of Rust. Line endings do not count.
fn checksum(text: &str) -> u64 {
    let bytes = text.bytes().filter(|&byte| byte != b'\r');
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

#[test]
fn no_frozen_file_has_changed() {
    let entries: Vec<_> =
        include_str!("checksums.txt").lines().map(|line| line.split_once("  ").unwrap()).collect();
    assert_eq!(entries.len(), 27, "a line was added to checksums.txt, or taken from it");
    for (expected, name) in entries {
        let actual =
            std::fs::read_to_string(released(name)).map(|text| format!("{:016x}", checksum(&text)));
        assert!(
            actual.is_ok_and(|actual| actual == expected),
            "tests/released/{name} is frozen, but was edited or removed. Restore it, and change the product instead."
        );
    }
}
