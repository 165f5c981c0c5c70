//! IPv4, IPv6 and the headers that IP protocol numbers name.

use std::net::{IpAddr, Ipv4Addr};

use etherparse::{IpNumber, Ipv4HeaderSlice, Ipv6HeaderSlice};

use super::layer::{Bytes, Inner, Layer};
use super::{Skip, tunnel};

/// What the innermost IP header so far has said.
#[derive(Clone, Copy, Debug)]
pub(super) struct Network {
    pub(super) src: IpAddr,
    pub(super) dst: IpAddr,
    /// Set when the bytes that follow are only a part of a datagram.
    pub(super) fragment: Option<Fragment>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fragment {
    pub(super) id: u32,
    pub(super) offset: usize,
    pub(super) more: bool,
}

impl Fragment {
    /// None for a datagram that is whole.
    fn new(id: u32, offset: u16, more: bool) -> Option<Fragment> {
        (more || offset != 0).then_some(Fragment { id, offset: offset.into(), more })
    }
}

impl Network {
    pub(super) const UNKNOWN: Network = {
        let nobody = IpAddr::V4(Ipv4Addr::UNSPECIFIED);
        Network { src: nobody, dst: nobody, fragment: None }
    };

    #[inline]
    pub(super) fn ip<'a>(&mut self, bytes: Bytes<'a>) -> Inner<'a> {
        match bytes.u8(0)? >> 4 {
            4 => self.ipv4(bytes),
            6 => self.ipv6(bytes),
            _ => Err(Skip::Malformed),
        }
    }

    #[inline]
    fn ipv4<'a>(&mut self, bytes: Bytes<'a>) -> Inner<'a> {
        let header = Ipv4HeaderSlice::from_slice(bytes.captured).map_err(|_| bytes.too_short())?;
        let offset = header.fragments_offset().byte_offset();
        *self = Network {
            src: header.source_addr().into(),
            dst: header.destination_addr().into(),
            fragment: Fragment::new(
                header.identification().into(),
                offset,
                header.more_fragments(),
            ),
        };
        let length = match header.total_len() {
            0 => offloaded_length(bytes),
            length => length.into(),
        };
        bytes.with_len(length).then(header.slice().len(), Layer::Protocol(header.protocol()))
    }

    fn ipv6<'a>(&mut self, bytes: Bytes<'a>) -> Inner<'a> {
        let header = Ipv6HeaderSlice::from_slice(bytes.captured).map_err(|_| bytes.too_short())?;
        let (src, dst) = (header.source_addr().into(), header.destination_addr().into());
        *self = Network { src, dst, fragment: None };
        let payload = bytes.skip(header.slice().len())?;
        let payload = match header.payload_length() {
            // Segmentation offload, or a jumbogram.
            0 => payload,
            length => payload.with_len(length.into()),
        };
        Ok((Layer::Protocol(header.next_header()), payload))
    }

    /// Any protocol but TCP.
    pub(super) fn protocol<'a>(&mut self, protocol: IpNumber, bytes: Bytes<'a>) -> Inner<'a> {
        const ETHERNET: IpNumber = IpNumber(143);
        let extension = |length| bytes.then(length, Layer::Protocol(IpNumber(bytes.u8(0)?)));
        let units = || bytes.u8(1).map(usize::from);
        match protocol {
            IpNumber::UDP => tunnel::udp(bytes),
            IpNumber::ICMP | IpNumber::IPV6_ICMP => Err(Skip::Icmp),
            IpNumber::IPV4 | IpNumber::IPV6 => Ok((Layer::Ip, bytes)),
            IpNumber::GRE => Ok((Layer::Gre, bytes)),
            IpNumber::MPLS_IN_IP => Ok((Layer::Mpls, bytes)),
            // RFC 8986 10.1, RFC 3378
            ETHERNET => Ok((Layer::Ethernet, bytes)),
            IpNumber::ETHER_IP => bytes.then(2, Layer::Ethernet),
            // RFC 8200 4.3 to 4.6
            IpNumber::IPV6_HEADER_HOP_BY_HOP | IpNumber::IPV6_DESTINATION_OPTIONS => {
                extension(8 + 8 * units()?)
            }
            IpNumber::IPV6_ROUTE_HEADER => {
                self.route(bytes)?;
                extension(8 + 8 * units()?)
            }
            IpNumber::IPV6_FRAGMENTATION_HEADER => {
                let word = bytes.u16(2)?;
                self.fragment = Fragment::new(bytes.u32(4)?, word & !7, word & 1 == 1);
                extension(8)
            }
            // RFC 4302 2.2
            IpNumber::AUTHENTICATION_HEADER => extension(8 + 4 * units()?),
            _ => Err(Skip::OtherIp),
        }
    }

    /// While segments are left, the packet's true destination is in its routing header.
    fn route(&mut self, header: Bytes<'_>) -> Result<(), Skip> {
        let at = match header.array(1)? {
            [0 | 1, _, _] | [_, _, 0] => return Ok(()),
            // RFC 8754 2 lists the last segment first.
            [_, 4, _] => 8,
            [units, 0 | 2, _] => 8 * usize::from(units) - 8,
            _ => return Ok(()),
        };
        self.dst = header.array::<16>(at)?.into();
        Ok(())
    }
}

/// Segmentation offload leaves the length to the network card, so the frame has to tell it.
fn offloaded_length(bytes: Bytes<'_>) -> usize {
    const PADDED: usize = 46;
    const HEADERS: usize = 40;
    if bytes.len() != PADDED || bytes.missing > 0 {
        return bytes.len();
    }
    // The zeros that fill the shortest Ethernet frame are no data.
    PADDED - bytes.captured[HEADERS..].iter().rev().take_while(|&&byte| byte == 0).count()
}
