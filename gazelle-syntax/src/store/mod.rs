//! How a tree is stored: as the list of the parser's steps, cut into pieces that trees can share.
//!
//! A tree of linked nodes costs an allocation for each node, and an edit has to rebuild every
//! ancestor of its place. So a tree here is only a flat list of [`Record`]s, one for each leaf and
//! one for each reduction that matters. No record points to another, and so the records before and
//! after an edit stay as they are, however the nodes around them change.
//!
//! The shape comes from each record's [`Key`], which is twice the depth of the parser's stack after
//! that step. For `[1, 2]`, with `array = "[" (NUM % ",") "]"`:
//!
//! ```text
//! record   Begin  "["  NUM  ","  space  NUM  append  "]"  array  End  Root
//! depth      0     1    2    3    (4)    4     2      3     1     2    0
//! key        0     2    4    6     9     8     5      6     2     4    0
//! ```
//!
//! - A symbol in *slot* `n` of the stack is finished by the last record before its parent's that has
//!   a depth of at most `n`. Its parent is the first such record after it. So every move in the tree
//!   is a search for the nearest key that is small enough.
//! - A step that adds to a list is a *continuation* of the list's slot, and its key is one greater.
//!   A search can therefore pass over all continuations at once, which makes a list flat. What
//!   recovery sets aside is a continuation too.
//! - Skipped text comes right before the token that follows it, with a key that no search stops at.
//!
//! The records lie in [`Chunk`]s, which are the leaves of a B-tree of [`Piece`]s. Each piece knows
//! the least key in it, so a search takes logarithmic time. This is the range min-max tree of
//! Navarro and Sadakane's succinct trees.

mod balance;
mod chunk;
mod lines;
mod piece;
mod record;
mod spot;

pub(crate) use balance::balanced;
pub(crate) use chunk::Chunk;
pub(crate) use piece::{Body, Piece, Size};
pub(crate) use record::{Key, Record, Step};
pub(crate) use spot::{Direction, Spot};
