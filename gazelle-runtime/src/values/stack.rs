//! The values of one type.

use alloc::{vec, vec::Vec};
use core::mem;

/// The values of one type among the symbols on a parser's stack.
///
/// With a stack for each type, no value needs the room of the largest, and one that is passed on
/// is never moved. Most values are taken again before another of their type is made, so the newest
/// is held apart: that keeps each of a module's many arms short, and most stacks off the heap.
#[derive(Clone, Debug)]
pub struct Stack<T> {
    newest: Option<T>,
    older: Vec<T>,
}

impl<T> Stack<T> {
    /// No values.
    pub const EMPTY: Self = Self { newest: None, older: Vec::new() };

    /// Adds a value.
    #[inline]
    pub fn push(&mut self, value: T) {
        if self.newest.is_some() {
            self.make_room();
        }
        // What is replaced is `None`. An assignment would look at it again, in order to drop it.
        mem::forget(self.newest.replace(value));
    }

    /// Takes the top value.
    #[inline]
    pub fn pop(&mut self) -> T {
        if self.newest.is_none() {
            self.refill();
        }
        self.newest.take().expect(OUT_OF_STEP)
    }

    /// Drops the top value.
    #[inline(never)]
    pub fn discard(&mut self) {
        self.pop();
    }

    #[inline]
    fn top(&mut self) -> &mut T {
        self.newest.as_mut().or(self.older.last_mut()).expect(OUT_OF_STEP)
    }

    // These two work in place. Passing the value through them would copy it on the usual path too.
    #[cold]
    #[inline(never)]
    fn make_room(&mut self) {
        self.older.extend(self.newest.take());
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self) {
        self.newest = self.older.pop();
    }
}

impl<T> Stack<Vec<T>> {
    /// Adds a list of one item.
    #[inline]
    pub fn begin(&mut self, item: T) {
        // Most lists have one item, so room for more is made only when a second comes.
        self.push(vec![item]);
    }

    /// Adds an item to the top list.
    #[inline]
    pub fn append(&mut self, item: T) {
        self.top().push(item);
    }
}

impl Stack<usize> {
    /// Adds one to the top count.
    #[inline]
    pub fn increment(&mut self) {
        *self.top() += 1;
    }
}

const OUT_OF_STEP: &str =
    "the files of this generated module do not belong together; generate it again";
