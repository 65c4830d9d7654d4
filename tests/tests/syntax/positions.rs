//! Edits, lines and columns, against counting them out.

use gazelle_syntax::{Edit, Encoding, LineIndex, Position};
use gazelle_tests::random::Rng;

fn text(rng: &mut Rng) -> String {
    let pieces = ["a", "a", "é", "è", "€", "😀", "😁", "\n", "\r", "\r\n", "\u{feff}"];
    let times = |rng: &mut Rng| if rng.one_in(30) { 300 } else { 1 };
    (0..rng.below(8)).map(|_| rng.pick(&pieces).repeat(times(rng))).collect()
}

fn applied(old: &str, new: &str, edit: Edit) -> String {
    [&old[..edit.old_range().start], &new[edit.new_range()], &old[edit.old_range().end..]].concat()
}

#[test]
fn an_edit_between_two_texts_is_the_shortest_and_edits_add_up() {
    let mut rng = Rng(1);
    for _ in 0..300 {
        let (start, end) = (text(&mut rng), text(&mut rng));
        let [first, second, third] = [(); 3].map(|()| format!("{start}{}{end}", text(&mut rng)));
        let edit = Edit::between(&first, &second);
        assert_eq!(applied(&first, &second, edit), second);
        let (old, new) = (&first[edit.old_range()], &second[edit.new_range()]);
        let differ = |a: Option<char>, b| a.is_none() || a != b;
        assert!(differ(old.chars().next(), new.chars().next()));
        assert!(differ(old.chars().next_back(), new.chars().next_back()));
        assert_eq!(applied(&first, &third, edit.then(Edit::between(&second, &third))), third);
    }
}

#[test]
fn lines_and_columns_are_those_that_counting_gives() {
    let mut rng = Rng(2);
    for _ in 0..150 {
        let text = text(&mut rng);
        let lines = LineIndex::new(&text);
        for (encoding, width) in
            [(Encoding::Utf8, char::len_utf8 as fn(_) -> _), (Encoding::Utf16, char::len_utf16)]
        {
            let mut at = Position::default();
            for (offset, character) in text.char_indices() {
                if character == '\n' && text[..offset].ends_with('\r') {
                    assert_eq!(
                        lines.position(offset, encoding),
                        lines.position(offset - 1, encoding)
                    );
                    continue;
                }
                let is_break = matches!(character, '\n' | '\r');
                for inside in 0..character.len_utf8() {
                    assert_eq!(lines.position(offset + inside, encoding), at, "{text:?}");
                }
                for inside in 0..if is_break { 3 } else { width(character) } {
                    let position = Position { column: at.column + inside, ..at };
                    assert_eq!(lines.offset(position, encoding), offset, "{text:?}");
                }
                at.column = if is_break { 0 } else { at.column + width(character) };
                at.line += usize::from(is_break);
            }
            assert_eq!(
                (lines.position(usize::MAX, encoding), lines.line_count()),
                (at, at.line + 1)
            );
            for beyond in [
                at,
                Position { column: usize::MAX, ..at },
                Position { line: at.line + 1, column: 0 },
            ] {
                assert_eq!(lines.offset(beyond, encoding), text.len());
            }
        }
    }
}
