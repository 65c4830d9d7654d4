//! "Did you mean".

/// The candidate nearest to `name`, if one is near enough to be a slip. Letter case is free.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let allowed = name.len() / 3;
    let plausible =
        |candidate: &&str| name.len() <= LONGEST && candidate.len().abs_diff(name.len()) <= allowed;
    let scored = candidates
        .into_iter()
        .filter(plausible)
        .map(|candidate| (distance(name.as_bytes(), candidate.as_bytes()), candidate));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, candidate)| candidate)
}

/// Insertions, deletions, replacements and swaps of neighbours.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let same = |i: usize, j: usize| a[i].eq_ignore_ascii_case(&b[j]);
    let mut rows = [vec![0; b.len() + 1], (0..=b.len()).collect(), vec![0; b.len() + 1]];
    for i in 0..a.len() {
        let [older, old, new] = &mut rows;
        new[0] = i + 1;
        for j in 0..b.len() {
            new[j + 1] = (old[j] + usize::from(!same(i, j))).min(old[j + 1] + 1).min(new[j] + 1);
            if i > 0 && j > 0 && same(i, j - 1) && same(i - 1, j) {
                new[j + 1] = new[j + 1].min(older[j - 1] + 1);
            }
        }
        rows.rotate_left(1);
    }
    rows[1][b.len()]
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn slips_are_found_and_strangers_are_not() {
        let names = ["expr", "statement", "NUM"];
        assert_eq!(closest("epxr", names), Some("expr"));
        assert_eq!(closest("num", names), Some("NUM"));
        assert_eq!(closest("statemnt", names), Some("statement"));
        assert_eq!(closest("term", names), None);
    }
}
