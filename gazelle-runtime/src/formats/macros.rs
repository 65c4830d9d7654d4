//! The implementations that every generated enum has.
//!
//! `#[derive]` cannot write them: it asks for the trait on the actions' type, and overflows on a
//! node that holds a box of itself. Spelled out in a module, they would bury its declarations.

use core::fmt;

/// Writes a tuple variant as `#[derive(Debug)]` does.
pub fn debug_variant(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    fields: &[&dyn fmt::Debug],
) -> fmt::Result {
    let mut tuple = f.debug_tuple(name);
    for field in fields {
        tuple.field(field);
    }
    tuple.finish()
}

/// Makes nodes of enums: `Expr { Num(a), Add { left, right } }`, or `Sign` for one with no parameter.
#[doc(hidden)]
#[macro_export]
macro_rules! __format1_nodes {
    (@node $traits:tt $a:ident $name:ident) => {
        impl $crate::NodeMarker for $name {}

        impl<$a: Types> $crate::Node<$a> for $name {
            type Output = <$a as Types>::$name;
            type Error = <$a as Types>::Error;
        }

        impl $crate::format1::Detach for $name {}
    };
    (@node $traits:tt $a:ident $name:ident { $($variant:ident $(($($field:ident),*))? $({ $($named:ident),* })?),* $(,)? }) => {
        $crate::format1::impls! { $traits $name<$a> { $($variant $(($($field),*))? $({ $($named),* })?),* } }

        impl<$a: Types> $crate::NodeMarker for $name<$a> {}

        impl<$a: Types> $crate::Node<$a> for $name<$a> {
            type Output = <$a as Types>::$name;
            type Error = <$a as Types>::Error;
        }

        impl $crate::format1::Detach for $name<Tree<'_>> {
            #[inline]
            fn detach<'a>(&mut self, pending: &mut $crate::format1::Pending<'a>)
            where
                Self: 'a,
            {
                match self {
                    $($name::$variant $(($($field),*))? $({ $($named),* })? => {
                        $($($crate::format1::Detach::detach($field, pending);)*)?
                        $($($crate::format1::Detach::detach($named, pending);)*)?
                    })*
                }
            }
        }
    };
    (impl<$a:ident> $traits:tt for $($name:ident $({ $($variants:tt)* })?,)*) => {
        $($crate::format1::nodes! { @node $traits $a $name $({ $($variants)* })? })*
    };
}

/// Implements the listed traits for an enum that is generic over `Types`.
#[doc(hidden)]
#[macro_export]
macro_rules! __format1_impls {
    ([$($trait:ident),*] $name:ident<$a:ident> $variants:tt) => {
        $($crate::format1::impls! { $trait $name<$a> $variants })*
    };
    (Debug $name:ident<$a:ident> { $($variant:ident $(($($field:ident),*))? $({ $($named:ident),* })?),* $(,)? }) => {
        impl<$a: Types> ::core::fmt::Debug for $name<$a> {
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                match self {
                    $($name::$variant $(($($field),*))? $({ $($named),* })? => {
                        $crate::format1::impls!(@debug formatter $variant $(($($field),*))? $({ $($named),* })?)
                    })*
                }
            }
        }
    };
    (Clone $name:ident<$a:ident> { $($variant:ident $(($($field:ident),*))? $({ $($named:ident),* })?),* $(,)? }) => {
        impl<$a: Types> ::core::clone::Clone for $name<$a> {
            fn clone(&self) -> Self {
                match self {
                    $($name::$variant $(($($field),*))? $({ $($named),* })? => {
                        $name::$variant $(($(::core::clone::Clone::clone($field)),*))?
                            $({ $($named: ::core::clone::Clone::clone($named)),* })?
                    })*
                }
            }
        }
    };
    (PartialEq $name:ident<$a:ident> { $($variant:ident $(($($field:ident),*))? $({ $($named:ident),* })?),* $(,)? }) => {
        impl<$a: Types> ::core::cmp::PartialEq for $name<$a> {
            #[allow(irrefutable_let_patterns)]
            fn eq(&self, other: &Self) -> bool {
                match self {
                    $($name::$variant $(($($field),*))? $({ $($named),* })? => {
                        let ours = $crate::format1::impls!(@pairs $($($field)*)? $($($named)*)?);
                        let $name::$variant $(($($field),*))? $({ $($named),* })? = other else { return false };
                        ours == $crate::format1::impls!(@pairs $($($field)*)? $($($named)*)?)
                    })*
                }
            }
        }
    };
    (Eq $name:ident<$a:ident> $variants:tt) => {
        impl<$a: Types> ::core::cmp::Eq for $name<$a> {}
    };
    (Hash $name:ident<$a:ident> { $($variant:ident $(($($field:ident),*))? $({ $($named:ident),* })?),* $(,)? }) => {
        impl<$a: Types> ::core::hash::Hash for $name<$a> {
            fn hash<__H: ::core::hash::Hasher>(&self, hasher: &mut __H) {
                ::core::hash::Hash::hash(&::core::mem::discriminant(self), hasher);
                match self {
                    $($name::$variant $(($($field),*))? $({ $($named),* })? => {
                        $($(::core::hash::Hash::hash($field, hasher);)*)?
                        $($(::core::hash::Hash::hash($named, hasher);)*)?
                    })*
                }
            }
        }
    };
    (@debug $formatter:ident $variant:ident $(($($field:ident),*))?) => {
        $crate::format1::debug_variant($formatter, stringify!($variant), &[$($($field),*)?])
    };
    (@debug $formatter:ident $variant:ident { $($named:ident),* }) => {
        $formatter.debug_struct(stringify!($variant))$(.field(stringify!($named), $named))*.finish()
    };
    // Nested pairs compare at any length, which tuples do not.
    (@pairs) => { () };
    (@pairs $first:ident $($rest:ident)*) => { ($first, $crate::format1::impls!(@pairs $($rest)*)) };
}
