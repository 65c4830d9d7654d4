//! What the generated code of a tree calls. It is `format2::ast`.

use alloc::{vec, vec::Vec};

pub use super::dropper::Dropper;
use super::{Span, Token};
pub use crate::__format2_require_serde as require_serde;
use crate::{ParseError, Recovered, RepairedError};
#[cfg(feature = "serde")]
pub use serde;

/// A generated node type of a tree.
pub trait Dismantle: Sized {
    /// Drops the node, by releasing each field that owns memory. The default is for nodes with none.
    #[inline]
    fn dismantle<'a>(self, _dropper: &mut Dropper<'a>)
    where
        Self: 'a,
    {
    }
}

/// The type of a field of a node, or of something inside a field.
pub trait Part: Sized {
    /// What the parser gives an action for such a field. It has no `Child`, and a `Vec` for a `List`.
    type Value;

    /// Makes the field.
    fn hold(value: Self::Value) -> Self;

    /// Makes the items of a list.
    #[inline]
    fn hold_all(values: Vec<Self::Value>) -> Vec<Self> {
        values.into_iter().map(Self::hold).collect()
    }

    /// Drops the field as a part of the drop that `dropper` is making.
    fn release<'a>(self, dropper: &mut Dropper<'a>)
    where
        Self: 'a;
}

/// Makes a field, whose type is inferred, from the parser's value.
#[inline]
pub fn hold<T: Part>(value: T::Value) -> T {
    T::hold(value)
}

impl<N: Dismantle> Part for N {
    type Value = Self;

    #[inline]
    fn hold(node: Self) -> Self {
        node
    }

    #[inline]
    fn hold_all(nodes: Vec<Self>) -> Vec<Self> {
        nodes
    }

    #[inline]
    fn release<'a>(self, dropper: &mut Dropper<'a>)
    where
        Self: 'a,
    {
        self.dismantle(dropper);
    }
}

impl Dismantle for Token<'_> {}
impl Dismantle for bool {}
impl Dismantle for usize {}

impl<T: Part> Part for Option<T> {
    type Value = Option<T::Value>;

    #[inline]
    fn hold(value: Self::Value) -> Self {
        value.map(T::hold)
    }

    #[inline]
    fn release<'a>(self, dropper: &mut Dropper<'a>)
    where
        Self: 'a,
    {
        if let Some(part) = self {
            part.release(dropper);
        }
    }
}

/// Implements `Part` for the tuple of these types, and for each shorter one down to a pair.
macro_rules! tuples {
    ($last:ident $last_part:ident) => {};
    ($first:ident $first_part:ident $($type:ident $part:ident)+) => {
        impl<$first: Part, $($type: Part),+> Part for ($first, $($type),+) {
            type Value = ($first::Value, $($type::Value),+);

            #[inline]
            fn hold(($first_part, $($part),+): Self::Value) -> Self {
                ($first::hold($first_part), $($type::hold($part)),+)
            }

            #[inline]
            fn release<'a>(self, dropper: &mut Dropper<'a>)
            where
                Self: 'a,
            {
                let ($first_part, $($part),+) = self;
                $first_part.release(dropper);
                $($part.release(dropper);)+
            }
        }
        tuples!($($type $part)+);
    };
}

tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);

/// Checks that a span can hold every offset in a text of this length.
///
/// # Errors
///
/// If the text has 4 GiB or more.
#[inline]
pub fn check_length(length: usize) -> Result<(), ParseError> {
    if Span::new(0..length).range().end == length {
        return Ok(());
    }
    let message = "the text is too long for a tree, whose ranges end below 4 GiB";
    Err(ParseError::custom(message, Span::MAX_OFFSET..Span::MAX_OFFSET))
}

/// Parses `text` with recovery. A tree's actions cannot fail, so the result needs no `Result`: a
/// text that is too long gives no value and one error.
pub fn recovered<T: Part>(
    text: &str,
    parse: impl FnOnce() -> Result<Recovered<T::Value>, ParseError>,
) -> Recovered<T> {
    match check_length(text.len()).and_then(|()| parse()) {
        Ok(Recovered { value, errors }) => Recovered { value: value.map(T::hold), errors },
        Err(error) => Recovered { value: None, errors: vec![RepairedError::unrepaired(error)] },
    }
}

/// Stands in a module whose tree derives `Serialize`, to explain a missing Cargo feature.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __format2_require_serde {
    () => {};
}

/// Stands in a module whose tree derives `Serialize`, to explain a missing Cargo feature.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __format2_require_serde {
    () => {
        ::core::compile_error!(
            "deriving `Serialize` needs a feature of the runtime: run `cargo add gazelle-runtime --features serde`"
        );
    };
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::check_length;

    #[test]
    fn a_text_of_four_gibibytes_is_too_long() {
        assert_eq!(check_length((1 << 32) - 1), Ok(()));
        assert!(check_length(1 << 32).unwrap_err().message().contains("below 4 GiB"));
    }
}
