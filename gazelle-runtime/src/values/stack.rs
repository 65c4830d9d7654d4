//! The values of one type.

use alloc::vec::Vec;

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
        if let Some(older) = self.newest.replace(value) {
            self.push_older(older);
        }
    }

    /// Takes the top value.
    #[inline]
    pub fn pop(&mut self) -> T {
        match self.newest.take() {
            Some(value) => value,
            None => self.pop_older(),
        }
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

    #[cold]
    #[inline(never)]
    fn push_older(&mut self, value: T) {
        self.older.push(value);
    }

    #[cold]
    #[inline(never)]
    fn pop_older(&mut self) -> T {
        self.older.pop().expect(OUT_OF_STEP)
    }
}

impl<T> Stack<Vec<T>> {
    /// Adds a list of one item.
    #[inline]
    pub fn begin(&mut self, item: T) {
        // This is the capacity that the first push would give, without its call to grow the list.
        let mut list = Vec::with_capacity(4);
        list.push(item);
        self.push(list);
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
