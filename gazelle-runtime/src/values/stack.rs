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

    /// Such a value travels in registers, so the rare paths can pass it to a function and back. That
    /// takes less code than working in place, and the Java parser compiles a quarter faster.
    const FITS_REGISTERS: bool = size_of::<T>() <= 2 * size_of::<usize>();

    /// Adds a value.
    #[inline]
    pub fn push(&mut self, value: T) {
        if Self::FITS_REGISTERS {
            if let Some(previous) = self.newest.replace(value) {
                self.push_older(previous);
            }
            return;
        }
        if self.newest.is_some() {
            self.make_room();
        }
        // What is replaced is `None`. An assignment would look at it again, in order to drop it.
        mem::forget(self.newest.replace(value));
    }

    /// Takes the top value.
    #[inline]
    pub fn pop(&mut self) -> T {
        if Self::FITS_REGISTERS {
            return self.newest.take().unwrap_or_else(|| self.pop_older());
        }
        if self.newest.is_none() {
            self.refill();
        }
        self.newest.take().expect(OUT_OF_STEP)
    }

    /// Prepares for a `pop` from this stack and a `push` onto `other`, so that neither makes a call.
    /// The compiler can then copy a large value straight from one stack to the other.
    #[inline(always)]
    pub fn prepare_move<U>(&mut self, other: &mut Stack<U>) {
        if self.newest.is_none() {
            self.refill();
        }
        if other.newest.is_some() {
            other.make_room();
        }
        assert!(self.newest.is_some() && other.newest.is_none(), "{OUT_OF_STEP}");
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

    // The rare paths are `extern "C"` because such a function cannot unwind, so that a value which is
    // about to be pushed need not be kept in memory for a landing pad. They run no code of the user's.
    #[cold]
    #[inline(never)]
    extern "C" fn push_older(&mut self, value: T) {
        self.older.push(value);
    }

    #[cold]
    #[inline(never)]
    extern "C" fn pop_older(&mut self) -> T {
        self.older.pop().expect(OUT_OF_STEP)
    }

    // These two work in place. Passing a large value through them would copy it on the usual path too.
    #[cold]
    #[inline(never)]
    extern "C" fn make_room(&mut self) {
        self.older.extend(self.newest.take());
    }

    #[cold]
    #[inline(never)]
    extern "C" fn refill(&mut self) {
        self.newest = self.older.pop();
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

    /// As [`begin`](Self::begin), for a list that will give up its spare room when it is complete.
    /// Many lists never get a second item, and those then need not be reallocated.
    #[inline]
    pub fn begin_exact(&mut self, item: T) {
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
