//! The items of a repetition.

use alloc::{boxed::Box, vec, vec::Vec};
use core::mem::{self, ManuallyDrop};
use core::ops::{Deref, DerefMut};
use core::{fmt, slice};

use super::dropper::Dropper;
use super::support::Part;

/// The items of `x*`, `x+` or a separated list. It dereferences to a slice.
///
/// It has no spare capacity, and an empty one does not allocate. Unlike a `Vec`, it drops a tree of
/// any depth in a bounded amount of stack.
///
/// ```
/// use gazelle_runtime::ast::{List, Token};
///
/// let names = List::from(vec![Token::new("x", 0..1), Token::new("y", 3..4)]);
/// assert!(matches!(&names[..], [first, _] if first.text() == "x"));
/// assert_eq!(names.into_iter().map(|name| name.text()).collect::<String>(), "xy");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct List<T: Part> {
    /// `ManuallyDrop` is here for the same reason as in `Child`.
    items: ManuallyDrop<Box<[T]>>,
}

impl<T: Part> List<T> {
    /// The items as a `Vec`, which can grow. This does not allocate.
    #[inline]
    #[must_use]
    pub fn into_vec(mut self) -> Vec<T> {
        self.take()
    }

    /// Leaves the list empty, and so without an allocation to free.
    #[inline]
    fn take(&mut self) -> Vec<T> {
        mem::take(&mut *self.items).into_vec()
    }
}

impl<T: Part> Part for List<T> {
    type Value = Vec<T::Value>;

    #[inline]
    fn hold(values: Self::Value) -> Self {
        T::hold_all(values).into()
    }

    #[inline]
    fn release<'a>(self, dropper: &mut Dropper<'a>)
    where
        Self: 'a,
    {
        let items = self.into_vec();
        if !items.is_empty() {
            dropper.descend(move |dropper| release_all(items, dropper));
        }
    }
}

fn release_all<'a, T: Part + 'a>(items: Vec<T>, dropper: &mut Dropper<'a>) {
    for item in items {
        item.release(dropper);
    }
}

impl<T: Part> Drop for List<T> {
    #[inline]
    fn drop(&mut self) {
        if !self.items.is_empty() {
            let items = self.take();
            Dropper::run(|dropper| release_all(items, dropper));
        }
    }
}

impl<T: Part> Default for List<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: Part> From<Vec<T>> for List<T> {
    #[inline]
    fn from(items: Vec<T>) -> Self {
        Self { items: ManuallyDrop::new(items.into_boxed_slice()) }
    }
}

impl<T: Part> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T: Part> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T: Part> DerefMut for List<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T: Part> AsRef<[T]> for List<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}

impl<T: Part> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.into_vec().into_iter()
    }
}

impl<'a, T: Part> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Part> IntoIterator for &'a mut List<T> {
    type Item = &'a mut T;
    type IntoIter = slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl<T: Part + fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        <[T]>::fmt(self, f)
    }
}
