//! Row displacement: sparse rows laid over each other, each at the first place where it fits.

use gazelle_runtime::format2::{Array, OwnedTables};

use super::cell;
use crate::grammar::RuleId;
use crate::index::{IndexVec, Map};

/// Keys with their values, in the order of the keys.
pub(super) type Row = Vec<(u32, u32)>;

pub(super) struct Packed {
    /// Where each row starts. Equal rows share a start and unequal ones never do, so a key that
    /// matches belongs to the row that was asked.
    pub starts: Vec<u32>,
    pub keys: Vec<u32>,
    pub values: Vec<u32>,
}

/// Keys are below `key_count`. Any start plus any key is in bounds.
pub(super) fn pack(rows: &[Row], key_count: usize) -> Packed {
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
    // Rows with the same keys cannot fit anywhere that the last of them did not.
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
            (keys[start + key as usize], values[start + key as usize]) = (key, value);
        }
    }
    Packed { starts: numbered.into_iter().map(|index| cell(starts[index])).collect(), keys, values }
}

/// Fills in the four arrays of a matrix that has a value for each goto. Each rule's commonest value
/// is its default, and only the others take a cell.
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

/// Which cells and starts are taken, as bits, so that 64 places are tried at once.
#[derive(Default)]
struct Space {
    cells: Vec<u64>,
    starts: Vec<u64>,
    /// The words of `cells` before this are full.
    full: usize,
}

impl Space {
    fn place(&mut self, row: &Row, from: usize) -> usize {
        let first_key = row.first().map_or(usize::MAX, |&(key, _)| key as usize);
        let mut word = from.max((64 * self.full).saturating_sub(first_key)) / 64;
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

    /// Whether each of the 64 cells from `first` on is taken.
    #[inline(always)]
    fn window(&self, first: usize) -> u64 {
        let word =
            |index: usize| if index < self.cells.len() { u128::from(self.cells[index]) } else { 0 };
        ((word(first / 64 + 1) << 64 | word(first / 64)) >> (first % 64)) as u64
    }
}

fn take(bits: &mut Vec<u64>, place: usize) {
    if bits.len() <= place / 64 {
        bits.resize(place / 64 + 1, 0);
    }
    bits[place / 64] |= 1 << (place % 64);
}
