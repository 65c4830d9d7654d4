//! The values of one type.

use alloc::vec::Vec;

/// The values of one type among the symbols on a parser's stack.
///
/// With a stack for each type, no value needs a tag or the room of the largest, and a value that
/// is passed on or ignored is never moved.
#[derive(Clone, Debug)]
pub struct Stack<T>(Vec<T>);

impl<T> Stack<T> {
    /// No values.
    pub const EMPTY: Self = Self(Vec::new());

    /// Adds a value.
    #[inline]
    pub fn push(&mut self, value: T) {
        self.0.push(value);
    }

    /// Takes the top value.
    #[inline]
    pub fn pop(&mut self) -> T {
        match self.0.pop() {
            Some(value) => value,
            None => out_of_step(),
        }
    }

    #[inline]
    fn top(&mut self) -> &mut T {
        match self.0.last_mut() {
            Some(value) => value,
            None => out_of_step(),
        }
    }

    /// Drops the top value.
    pub fn discard(&mut self) {
        self.pop();
    }
}

impl<T> Stack<Vec<T>> {
    /// Adds a list of one item.
    #[inline]
    pub fn begin(&mut self, item: T) {
        self.push(Vec::new());
        self.append(item);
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

/// Where tables and code disagree, which only mixing the files of two modules can bring about.
#[cold]
pub fn out_of_step() -> ! {
    panic!("the files of this generated module do not belong together; generate it again")
}
