//! serde's `Serialize`. Users store what these write, so the names and shapes must not change.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::support::{Dismantle, Part};
use super::{Child, List, Span, Token};

impl Serialize for Span {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Span", 2)?;
        fields.serialize_field("start", &self.range().start)?;
        fields.serialize_field("end", &self.range().end)?;
        fields.end()
    }
}

impl Serialize for Token<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Token", 2)?;
        fields.serialize_field("text", self.text())?;
        fields.serialize_field("span", &Span::new(self.range()))?;
        fields.end()
    }
}

impl<N: Dismantle + Serialize> Serialize for Child<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        N::serialize(self, serializer)
    }
}

impl<T: Part + Serialize> Serialize for List<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        <[T]>::serialize(self, serializer)
    }
}
