//! Finding where two trees differ.
//!
//! The two are walked side by side from their roots. Two children that are alike and start or end at
//! the same place are a pair, and the walk goes into them. A child without a partner is a change.
//!
//! Most records before and after the edit are the same in both trees. A pair that lies among those
//! is passed over, and so is any run of a list's items there. That keeps the walk close to the path
//! from the root to the edit.

use alloc::vec::Vec;
use core::ops::Range;

use gazelle_runtime::syntax::Claim;

use crate::Edit;
use crate::store::{Direction, Spot};
use crate::walk::{Item, View};

/// A child in each tree, the new one first. There is none after the last child.
type Children<'a> = (Option<Item<'a>>, Option<Item<'a>>);

struct Comparison<'a> {
    new: View<'a>,
    old: View<'a>,
    edit: Edit,
    /// The trees agree in so many records at their start, which all lie before the edit.
    prefix: usize,
    /// The same at their end.
    suffix: usize,
    ranges: Vec<Range<usize>>,
}

/// The edit fits the two trees.
pub(crate) fn changed_ranges<'a>(new: View<'a>, old: View<'a>, edit: Edit) -> Vec<Range<usize>> {
    let (new_root, old_root) = (new.root_item(), old.root_item());
    let mut comparison = Comparison::new(new, old, edit);
    if !comparison.are_alike(new_root, old_root) {
        return alloc::vec![new.range(new_root)];
    }
    if !edit.old_range().is_empty() || !edit.new_range().is_empty() {
        comparison.ranges.push(edit.new_range());
    }
    let mut pending = alloc::vec![(new.first_child(new_root), old.first_child(old_root))];
    while let Some(children) = pending.pop() {
        comparison.compare(children, &mut pending);
    }
    let mut ranges = comparison.ranges;
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|later, kept| {
        let touches = later.start <= kept.end;
        kept.end = if touches { kept.end.max(later.end) } else { kept.end };
        touches
    });
    ranges
}

impl<'a> Comparison<'a> {
    fn new(new: View<'a>, old: View<'a>, edit: Edit) -> Self {
        let untouched = |view: View<'a>, range: Range<usize>| {
            let (records, count) = (view.records, view.records.size.records);
            let last = range.end.checked_sub(1).and_then(|offset| Spot::holding(records, offset));
            let before = Spot::holding(records, range.start).map_or(count, Spot::index);
            (before, last.map_or(count, |last| count - 1 - last.index()))
        };
        let (ours, theirs) = (untouched(new, edit.new_range()), untouched(old, edit.old_range()));
        let (first, last) =
            (|it: View<'a>| Spot::at(it.records, 0), |it: View<'a>| it.root_item().spot);
        let prefix = first(new).agreement(first(old), Direction::Forward, ours.0.min(theirs.0));
        let suffix = last(new).agreement(last(old), Direction::Back, ours.1.min(theirs.1));
        Self { new, old, edit, prefix, suffix, ranges: Vec::new() }
    }

    /// Deals with one of these children or with both, and adds what is then left to compare.
    fn compare(&mut self, children: Children<'a>, pending: &mut Vec<Children<'a>>) {
        let (new, old) = (self.new, self.old);
        let ranges = (children.0.map(|it| new.range(it)), children.1.map(|it| old.range(it)));
        if let ((Some(ours), Some(theirs)), (Some(our_range), Some(their_range))) =
            (children, &ranges)
            && self.are_partners((ours, our_range), (theirs, their_range))
        {
            let is_unchanged = ours.is_leaf() || self.are_same_records(ours, theirs, our_range);
            let after = self.after_same_items(ours, theirs);
            pending.push(after.unwrap_or_else(|| (new.next(ours).ok(), old.next(theirs).ok())));
            pending
                .extend((!is_unchanged).then(|| (new.first_child(ours), old.first_child(theirs))));
            return;
        }
        // The child that ends first can have no partner among the later ones.
        let order = |range: &Range<usize>| (range.end, range.start);
        match (ranges.0, ranges.1.map(|range| self.moved(range))) {
            (Some(ours), theirs) if theirs.as_ref().is_none_or(|it| order(&ours) <= order(it)) => {
                self.add(ours);
                pending.push((children.0.and_then(|it| new.next(it).ok()), children.1));
            }
            (_, Some(theirs)) => {
                self.add(theirs);
                pending.push((children.0, children.1.and_then(|it| old.next(it).ok())));
            }
            (_, None) => {}
        }
    }

    fn add(&mut self, range: Range<usize>) {
        match self.ranges.last_mut() {
            Some(last) if range.start <= last.end && last.start <= range.end => {
                *last = last.start.min(range.start)..last.end.max(range.end);
            }
            _ => self.ranges.push(range),
        }
    }

    /// What is left of an old range in the new text.
    fn moved(&self, range: Range<usize>) -> Range<usize> {
        let Range { start, end } = self.edit.old_range();
        let moved_start =
            if range.start >= end { self.edit.shift(range.start) } else { range.start.min(start) };
        let moved_end =
            if range.end > end { self.edit.shift(range.end) } else { range.end.min(start) };
        moved_start.min(moved_end)..moved_end
    }

    fn are_alike(&self, ours: Item<'a>, theirs: Item<'a>) -> bool {
        let sort = |view: View<'a>, item| view.sort(item).map(|sort| (sort.kind, sort.label));
        let is_same_sort = match (ours.is_leaf(), theirs.is_leaf()) {
            (false, false) => sort(self.new, ours) == sort(self.old, theirs),
            _ => ours.spot.step() == theirs.spot.step(),
        };
        is_same_sort && self.new.field(ours) == self.old.field(theirs)
    }

    /// Leaves and empty nodes are partners only if the edit has done no more than move them.
    fn are_partners(
        &self,
        (ours, our_range): (Item<'a>, &Range<usize>),
        (theirs, their_range): (Item<'a>, &Range<usize>),
    ) -> bool {
        let (edit, old, new) = (self.edit, self.edit.old_range(), self.edit.new_range());
        let stays = |ours: usize, theirs: usize| theirs <= old.start && ours == theirs;
        let moves = |ours: usize, theirs: usize| theirs >= old.end && ours == edit.shift(theirs);
        let (starts, ends) =
            ((our_range.start, their_range.start), (our_range.end, their_range.end));
        let is_placed = if ours.is_leaf() || our_range.is_empty() || their_range.is_empty() {
            stays(starts.0, starts.1) && stays(ends.0, ends.1)
                || moves(starts.0, starts.1) && moves(ends.0, ends.1)
        } else {
            // A node that was inserted or removed whole must not take its neighbour's partner.
            let is_within = |inner: &Range<usize>, outer: &Range<usize>| {
                outer.start <= inner.start && inner.end <= outer.end
            };
            !is_within(our_range, &new)
                && !is_within(their_range, &old)
                && [starts, ends]
                    .iter()
                    .any(|&(ours, theirs)| stays(ours, theirs) || moves(ours, theirs))
        };
        is_placed && self.are_alike(ours, theirs)
    }

    /// Whether two nodes are made of the same records. An empty one is walked in any case, since its
    /// place also depends on its ancestors.
    fn are_same_records(&self, ours: Item<'a>, theirs: Item<'a>, range: &Range<usize>) -> bool {
        !range.is_empty()
            && ours.open == theirs.open
            && (self.is_in_prefix(ours.spot, theirs.spot)
                || self.is_in_suffix(ours.spot, theirs.spot, self.new.bounds(ours).0))
    }

    fn is_in_prefix(&self, ours: Spot<'a>, theirs: Spot<'a>) -> bool {
        ours.index() == theirs.index() && ours.index() < self.prefix
    }

    /// Whether two records correspond, and all from `first` in the new tree on is in the suffix.
    fn is_in_suffix(&self, ours: Spot<'a>, theirs: Spot<'a>, first: Spot<'a>) -> bool {
        let left = |view: View<'a>, spot: Spot<'a>| view.records.size.records - spot.index();
        left(self.new, ours) == left(self.old, theirs) && left(self.new, first) <= self.suffix
    }

    /// If two partners are items of a list that goes on alike in both trees, the children after the
    /// part that does.
    fn after_same_items(&self, ours: Item<'a>, theirs: Item<'a>) -> Option<Children<'a>> {
        if ours.spot.step().is_skipped() || ours.open != theirs.open {
            return None;
        }
        let (new, old) = (self.new, self.old);
        let is_in_prefix = self.is_in_prefix(ours.spot, theirs.spot);
        if !is_in_prefix && !self.is_in_suffix(ours.spot, theirs.spot, ours.spot) {
            return None;
        }
        // The rest of the partners' own continuation is passed over too, so it has to be the same.
        let (our_list, their_list) = (new.continuation_of(ours)?, old.continuation_of(theirs)?);
        let is_same = match is_in_prefix {
            true => self.is_in_prefix(our_list, their_list),
            false => self.is_in_suffix(our_list, their_list, new.first_token(ours)?),
        };
        let field = |view: View<'a>, list| view.owner_of_slot(list, Claim::Open).1;
        if !is_same || field(new, our_list) != field(old, their_list) {
            return None;
        }
        let last = |view: View<'a>, list: Spot<'a>| {
            let mut end = list.find_after(2 * list.slot());
            if is_in_prefix && end.index() > self.prefix {
                end = Spot::at(view.records, self.prefix);
            }
            view.next_after(end.find_before(list.key())).ok()
        };
        Some((last(new, our_list), last(old, their_list)))
    }
}
