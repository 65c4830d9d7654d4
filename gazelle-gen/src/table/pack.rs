//! Compresses a sparse matrix by row displacement.
//!
//! Most cells of a parser's tables are empty, but a look-up has to stay as cheap as indexing. The
//! idea is to lay all rows over each other in one array, each moved along until its filled cells
//! land on free ones. A second array records the key (the column) of each cell, so that a look-up
//! can tell whether the cell belongs to its row.
//!
//! With four keys, the rows `{0: a, 1: b, 3: c}` and `{0: d, 2: e}` get the starts 0 and 2:
//!
//! ```text
//! index   0  1  2  3  4  5
//! keys    0  1  0  3  2  4     (4 is no key, and marks a free cell)
//! values  a  b  d  c  e  -
//! ```
//!
//! Key 2 of the second row is at index 2 + 2, and the key there matches. Key 2 of the first row
//! would be at index 0 + 2, but the key there is 0, so that row has no such cell.
//!
//! The fullest rows are placed first, each at the lowest start where it fits. See Tarjan and Yao,
//! "Storing a Sparse Table" (1979).

use gazelle_runtime::format2::{Array, OwnedTables};

use super::cell;
use crate::grammar::RuleId;
use crate::index::{IndexVec, Map};

/// The filled cells of one row, as pairs of a key and a value, sorted by key.
pub(super) type Row = Vec<(u32, u32)>;

/// A compressed matrix. A row has a value for `key` if `keys[start + key] == key`, and that value
/// is `values[start + key]`.
pub(super) struct Packed {
    /// Where each row starts. Equal rows share a start, but different rows never do. That is why a
    /// matching key proves that the cell belongs to the row that is being looked up.
    pub starts: Vec<u32>,
    pub keys: Vec<u32>,
    pub values: Vec<u32>,
}

/// Compresses `rows`, whose keys must be less than `key_count`. The arrays are made long enough
/// that any start plus any key is in bounds.
pub(super) fn pack(rows: &[Row], key_count: usize) -> Packed {
    // Equal rows are stored once. `numbered` gives each row's index in `distinct`.
    let mut distinct: Vec<&Row> = Vec::new();
    let mut numbers: Map<&Row, usize> = Map::default();
    let mut number = |row| {
        *numbers.entry(row).or_insert_with(|| {
            distinct.push(row);
            distinct.len() - 1
        })
    };
    let numbered: Vec<usize> = rows.iter().map(&mut number).collect();
    let mut order: Vec<usize> = (0..distinct.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(distinct[index].len()));

    let mut space = Space::default();
    let mut starts = vec![0; distinct.len()];
    // Cells are never freed. So a row cannot fit at any start that was too crowded for an earlier
    // row with the same keys, and its search resumes where that row's ended.
    let mut resume: Map<Vec<u32>, usize> = Map::default();
    for index in order {
        let from = resume.entry(distinct[index].iter().map(|&(key, _)| key).collect()).or_default();
        *from = space.place(distinct[index], *from);
        starts[index] = *from;
    }

    let length = starts.iter().max().map_or(0, |last| last + key_count);
    let (mut keys, mut values) = (vec![cell(key_count); length], vec![0; length]);
    for (row, start) in distinct.iter().zip(&starts) {
        for &(key, value) in *row {
            debug_assert!(keys[start + key as usize] == cell(key_count), "two rows share a cell");
            (keys[start + key as usize], values[start + key as usize]) = (key, value);
        }
    }
    Packed { starts: numbered.into_iter().map(|index| cell(starts[index])).collect(), keys, values }
}

/// Compresses a matrix that has a row for each state and a value for each of the state's gotos, and
/// stores it in the four given arrays.
///
/// The most common value for each rule becomes that rule's default, and only other values take up a
/// cell. This is safe because the parser never asks for a goto that does not exist.
pub(super) fn pack_by_rule(
    rows: &[Vec<(RuleId, u32)>],
    rule_count: usize,
    [starts, keys, values, defaults]: [Array; 4],
    tables: &mut OwnedTables,
) {
    let mut columns: IndexVec<RuleId, Vec<u32>> = IndexVec::filled(rule_count, Vec::new());
    rows.iter().flatten().for_each(|&(rule, value)| columns[rule].push(value));
    let commonest = |rule| {
        columns[rule].sort_unstable();
        columns[rule]
            .chunk_by(PartialEq::eq)
            .max_by_key(|same| same.len())
            .map_or(0, |same| same[0])
    };
    let usual: Vec<u32> = (0..rule_count).map(RuleId::new).map(commonest).collect();
    let unusual = |row: &Vec<(RuleId, u32)>| {
        let cells = row.iter().filter(|&&(rule, value)| value != usual[rule.index()]);
        cells.map(|&(rule, value)| (cell(rule.index()), value)).collect()
    };
    let packed = pack(&rows.iter().map(unusual).collect::<Vec<Row>>(), rule_count);
    (tables[starts], tables[keys], tables[values]) = (packed.starts, packed.keys, packed.values);
    tables[defaults] = usual;
}

/// Records what is taken while rows are being placed. It uses bit sets, in which index `n` is bit
/// `n % 64` of word `n / 64`, so that 64 starts can be tried at once.
#[derive(Default)]
struct Space {
    /// The cells that hold a value.
    cells: Vec<u64>,
    /// The indices at which a row starts.
    starts: Vec<u64>,
    /// The number of words at the front of `cells` that have no free cell left.
    full: usize,
}

impl Space {
    /// Takes the lowest start at which `row` fits, and returns it. The caller knows that the row
    /// does not fit at any start below `from`.
    fn place(&mut self, row: &Row, from: usize) -> usize {
        // Skip the starts that would put the row's first cell among the full words.
        let first_key = row.first().map_or(usize::MAX, |&(key, _)| key as usize);
        let mut word = from.max((64 * self.full).saturating_sub(first_key)) / 64;
        // Each time round, the row fits at no start below `64 * word`. Bit `n` of `blocked` is set
        // once the start `64 * word + n` is known to be unusable.
        let start = loop {
            let mut blocked = self.starts.get(word).copied().unwrap_or(0);
            let mut keys = row.iter();
            while blocked != u64::MAX
                && let Some(&(key, _)) = keys.next()
            {
                blocked |= self.window(64 * word + key as usize);
            }
            if blocked != u64::MAX {
                break 64 * word + blocked.trailing_ones() as usize;
            }
            word += 1;
        };
        take(&mut self.starts, start);
        row.iter().for_each(|&(key, _)| take(&mut self.cells, start + key as usize));
        while self.cells.get(self.full) == Some(&u64::MAX) {
            self.full += 1;
        }
        start
    }

    /// A word in which bit `n` says whether the cell `first + n` is taken.
    #[inline(always)]
    fn window(&self, first: usize) -> u64 {
        let word =
            |index: usize| if index < self.cells.len() { u128::from(self.cells[index]) } else { 0 };
        ((word(first / 64 + 1) << 64 | word(first / 64)) >> (first % 64)) as u64
    }
}

/// Sets one bit, and lengthens the bit set if it is too short.
fn take(bits: &mut Vec<u64>, index: usize) {
    if bits.len() <= index / 64 {
        bits.resize(index / 64 + 1, 0);
    }
    bits[index / 64] |= 1 << (index % 64);
}
