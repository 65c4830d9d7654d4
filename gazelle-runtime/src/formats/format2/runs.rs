//! The loops of a generated lexer: each passes over a run of bytes.
//!
//! A loop that takes one byte at a time ends on a jump that the processor cannot predict, once for
//! each name, number and string. [`run_inside`] and [`run_outside`] test eight bytes at once with
//! ordinary arithmetic, so a short run takes no such jump. That makes the JSON lexer of the `text`
//! benchmark about a third faster.

/// The first and the last of some ASCII bytes.
pub type AsciiRange = (u8, u8);

/// The lowest and the highest bit of each byte in a word.
const LOW_BITS: u64 = u64::MAX / 0xff;
const HIGH_BITS: u64 = LOW_BITS << 7;

/// The end of the run of bytes, from `at` on, that pass `test`.
#[inline(always)]
pub fn run(text: &[u8], at: usize, test: impl Fn(u8) -> bool) -> usize {
    // Many runs are empty, and those need not set up the loop.
    if !text.get(at).is_some_and(|&byte| test(byte)) {
        return at;
    }
    // A loop that steps `at` itself makes LLVM keep a counter for each `at + n` that follows it.
    at + 1 + text[at + 1..].iter().take_while(|&&byte| test(byte)).count()
}

/// The end of the run of bytes, from `at` on, that are in one of `ranges`.
#[inline(always)]
pub fn run_inside<const N: usize>(text: &[u8], at: usize, ranges: [AsciiRange; N]) -> usize {
    run_by_words(text, at, |word| !in_ranges(word, ranges))
}

/// The end of the run of bytes, from `at` on, that are in none of `ranges`.
#[inline(always)]
pub fn run_outside<const N: usize>(text: &[u8], at: usize, ranges: [AsciiRange; N]) -> usize {
    run_by_words(text, at, |word| in_ranges(word, ranges))
}

/// The end of the character that starts at `at`.
#[inline]
pub fn after_character(text: &[u8], at: usize) -> usize {
    run(text, at + 1, |byte| byte & 0xc0 == 0x80)
}

/// `ends` sets the high bit of each byte that ends the run.
#[inline(always)]
fn run_by_words(text: &[u8], mut at: usize, ends: impl Fn(u64) -> u64) -> usize {
    // Each time round, all bytes before `at` belong to the run.
    loop {
        let (word, past_the_text) = match text.get(at..).and_then(<[u8]>::first_chunk) {
            Some(bytes) => (u64::from_le_bytes(*bytes), 0),
            None => last_word(text, at),
        };
        let marks = (ends(word) | past_the_text) & HIGH_BITS;
        if marks != 0 {
            return at + (marks.trailing_zeros() / u8::BITS) as usize;
        }
        at += size_of::<u64>();
    }
}

/// The fewer than eight bytes from `at` on, and a mask of the word's other bytes.
#[cold]
#[inline(never)]
fn last_word(text: &[u8], at: usize) -> (u64, u64) {
    let rest = text.get(at..).unwrap_or_default();
    debug_assert!(rest.len() < size_of::<u64>());
    let word = rest.iter().rev().fold(0, |word, &byte| word << u8::BITS | u64::from(byte));
    (word, u64::MAX << (u8::BITS as usize * rest.len()))
}

/// Sets the high bit of each byte of `word` that is in one of `ranges`. Other bits mean nothing.
#[inline(always)]
fn in_ranges<const N: usize>(word: u64, ranges: [AsciiRange; N]) -> u64 {
    // Without its high bit a byte is below 128, so adding up to 128 never carries into the next.
    let at_least = |least: u8| (word & !HIGH_BITS) + LOW_BITS * u64::from(128 - least);
    let mut found = 0;
    for (first, last) in ranges {
        debug_assert!(first <= last && last.is_ascii());
        found |= at_least(first) & !at_least(last + 1);
    }
    found & !word
}
