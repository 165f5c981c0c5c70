//! The kinds of header that can lie between a frame's start and TCP.

use super::Skip;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layer {
    Ethernet,
    /// What follows this EtherType.
    EtherType(u16),
    Loopback,
    Cooked,
    Cooked2,
    Nflog,
    Juniper,
    Ppp,
    Pppoe,
    CiscoHdlc,
    Mpls,
    /// Either version, as the header itself says.
    Ip,
    /// What follows this IP protocol number.
    Protocol(etherparse::IpNumber),
    Gre,
}

/// The layer inside a header, and its bytes.
pub(super) type Inner<'a> = Result<(Layer, Bytes<'a>), Skip>;

/// The rest of a packet, of which the capture may lack the end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bytes<'a> {
    pub(super) captured: &'a [u8],
    pub(super) missing: usize,
}

impl<'a> Bytes<'a> {
    /// The length on the wire.
    pub(super) fn len(self) -> usize {
        self.captured.len().saturating_add(self.missing)
    }

    /// Why a header does not fit.
    pub(super) fn too_short(self) -> Skip {
        if self.missing > 0 { Skip::Truncated } else { Skip::Malformed }
    }

    pub(super) fn array<const N: usize>(self, at: usize) -> Result<[u8; N], Skip> {
        let field = self.captured.get(at..).and_then(<[u8]>::first_chunk);
        field.copied().ok_or(self.too_short())
    }

    pub(super) fn u8(self, at: usize) -> Result<u8, Skip> {
        self.array(at).map(u8::from_be_bytes)
    }

    pub(super) fn u16(self, at: usize) -> Result<u16, Skip> {
        self.array(at).map(u16::from_be_bytes)
    }

    pub(super) fn u32(self, at: usize) -> Result<u32, Skip> {
        self.array(at).map(u32::from_be_bytes)
    }

    pub(super) fn skip(self, count: usize) -> Result<Bytes<'a>, Skip> {
        Ok(Bytes { captured: self.captured.get(count..).ok_or(self.too_short())?, ..self })
    }

    /// Takes a header's word for the length: drops a trailer, or notes that bytes are missing.
    pub(super) fn with_len(self, length: usize) -> Bytes<'a> {
        let captured = &self.captured[..length.min(self.captured.len())];
        Bytes { captured, missing: length - captured.len() }
    }

    /// `layer`, after a header of `length` bytes.
    pub(super) fn then(self, length: usize, layer: Layer) -> Inner<'a> {
        Ok((layer, self.skip(length)?))
    }

    /// What the EtherType at `at` announces, after a header of `length` bytes.
    pub(super) fn then_typed(self, at: usize, length: usize) -> Inner<'a> {
        self.then(length, Layer::EtherType(self.u16(at)?))
    }
}
