//! Temporary.
use crate::pcep::{Message, Node};
impl<'a> Message<'a> {
    pub(crate) fn unknown(self) -> impl Iterator<Item = Node<'a>> {
        use crate::pcep::header::*;
        self.find(&unknown_object::ELEMENT)
            .chain(self.find(&unknown_tlv::ELEMENT))
            .chain(self.find(&unknown_subobject::ELEMENT))
    }
    pub(crate) fn stray_bits(self) -> impl Iterator<Item = Node<'a>> {
        std::iter::empty()
    }
}
