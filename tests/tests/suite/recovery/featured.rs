//! What has to hold of recovery for any grammar and any input.

use gazelle_runtime::dynamic::{Start, Token};
use gazelle_runtime::{RecoveryLimits, RepairStep};
use gazelle_tests::featured;
use gazelle_tests::ledger::{Account, Counted};
use gazelle_tests::random::Rng;

const CHARACTERS: &[u8] = b"aaab()<*-srq+^=kjn?";

/// The ranges in the tree and those that were dropped, one number for each byte or token.
fn used(account: &Account) -> Vec<usize> {
    let kept = account.leaves.iter().map(|leaf| leaf.range.clone());
    let mut used: Vec<usize> = kept.chain(account.dropped.clone()).flatten().collect();
    used.sort_unstable();
    used
}

#[test]
fn every_token_is_kept_or_dropped_once_and_what_is_kept_parses() {
    let (rng, mut parsed, mut popped, mut valid) = (&mut Rng(11), 0, 0, 0);
    for round in 0..60 {
        let (grammar, compiled) = match round % 2 {
            0 => featured::grammar(rng),
            _ => Some(featured::forking(rng, true)).map(|it| (it.1, it.2)).unwrap(),
        };
        let language = compiled.language();
        for _ in 0..8 {
            let length = *rng.pick(&[1, 1, 2, 3, 6, 20, 50]);
            let text: String = (0..length).map(|_| char::from(*rng.pick(CHARACTERS))).collect();
            let (max_depth, mut limits) =
                (*rng.pick(&[2, 5, 1000, 1000]), RecoveryLimits::default());
            (limits.steps, limits.lookahead) =
                (*rng.pick(&[0, 300, 1000]), *rng.pick(&[0, 8, 250]));
            println!("{grammar}{text} {max_depth} {limits:?}");

            let tables = Counted::new(&language);
            let parser = || tables.parser(max_depth).with_limits(limits);
            let from_text = tables.audit(&mut parser(), &text);
            let mut pushing = parser();
            for (index, lexeme) in language.lex(&text.replace('?', "a")).enumerate() {
                let token: Token = featured::token(&language, lexeme.unwrap().kind, rng);
                pushing.push_at(tables.token(token), index..index + 1, &mut ()).unwrap();
            }
            let pushed = pushing.finish(&mut ()).unwrap();
            assert_eq!(tables.living(), 0);

            let plain =
                language.cst_parser(Start::default()).with_max_depth(max_depth).parse(&text);
            if !text.contains(['+', '^', '=']) {
                let first = from_text.errors.first().map(|first| first.error());
                assert_eq!(first, plain.as_ref().err());
                valid += usize::from(first.is_none());
            }
            for recovered in [from_text, pushed] {
                let Some(account) = &recovered.value else { continue };
                assert_eq!(used(account), Vec::from_iter(0..length));
                // Reductions that were made for a popped token stay made, as do the choices of a
                // parse that was kept, and settled conflicts may not allow them for the next token.
                let mut steps = recovered.errors.iter().flat_map(|error| error.repair());
                if steps.any(|step| matches!(step, RepairStep::Pop(_))) {
                    popped += 1;
                } else if let Some(is_accepted) = tables.accepts(account) {
                    assert!(is_accepted, "{account:?}");
                    parsed += 1;
                }
            }
        }
    }
    assert!(parsed > 300 && popped > 50 && valid > 5, "too tame: {parsed} {popped} {valid}");
}
