//! Takes a frame apart, header by header, down to TCP.

use etherparse::IpNumber;

use super::fragments::{self, Fragments};
use super::ip::{Fragment, Network};
use super::layer::{Bytes, Layer};
use super::record::MAX_RECORD;
use super::{Frame, Place, Segment, Skip, link, tunnel};

/// How many headers may come before TCP. A tunnel takes up to four; a label stack counts as one.
const MAX_HEADERS: usize = 128;

/// Takes what frames turn out to be. Every frame is told once, though a fragment only later.
pub(crate) trait Receiver {
    fn segment(&mut self, segment: &Segment<'_>);
    fn skip(&mut self, reason: Skip, frames: u64);
    /// Something that the user should know, told the first time that it happens.
    fn warn(&mut self, place: Place, text: &str);
}

#[derive(Default)]
pub(crate) struct Decoder {
    fragments: Fragments,
    /// The earlier frames of the datagram being decoded.
    earlier: Vec<u64>,
    warned: [bool; Skip::ALL.len()],
}

/// Where taking headers off had to stop.
enum Core<'a> {
    Tcp(Bytes<'a>),
    Fragment(Fragment, Layer, Bytes<'a>),
}

/// The way through one frame's headers.
struct Descent {
    network: Network,
    headers: usize,
}

impl Descent {
    #[inline]
    fn run<'a>(&mut self, mut layer: Layer, mut bytes: Bytes<'a>) -> Result<Core<'a>, Skip> {
        while self.headers < MAX_HEADERS {
            self.headers += 1;
            (layer, bytes) = match layer {
                Layer::Ethernet => link::ether_type(bytes.u16(12)?, bytes.skip(14)?),
                Layer::EtherType(kind) => link::ether_type(kind, bytes),
                Layer::Loopback => link::loopback(bytes),
                Layer::Cooked => bytes.then_typed(14, 16),
                Layer::Cooked2 => bytes.then_typed(0, 20),
                Layer::CiscoHdlc => bytes.then_typed(2, 4),
                Layer::Nflog => link::nflog(bytes),
                Layer::Juniper => link::juniper(bytes),
                Layer::Ppp => link::ppp(bytes),
                Layer::Pppoe => link::pppoe(bytes),
                Layer::Mpls => tunnel::mpls(bytes),
                Layer::Gre => tunnel::gre(bytes),
                Layer::Ip => self.network.ip(bytes),
                Layer::Protocol(IpNumber::TCP) => return Ok(Core::Tcp(bytes)),
                Layer::Protocol(protocol) => self.network.protocol(protocol, bytes),
            }?;
            if let Some(fragment) = self.network.fragment.take() {
                return Ok(Core::Fragment(fragment, layer, bytes));
            }
        }
        Err(Skip::TooDeep)
    }
}

impl Decoder {
    #[inline]
    pub(crate) fn decode(&mut self, frame: &Frame<'_>, receiver: &mut impl Receiver) {
        self.earlier.clear();
        let mut descent = Descent { network: Network::UNKNOWN, headers: 0 };
        let outcome = frame.content.and_then(|(link, bytes)| {
            self.descend(&mut descent, link::outermost(link)?, bytes, frame.place, receiver)
        });
        if let Err(reason) = outcome {
            receiver.skip(reason, 1 + self.earlier.len() as u64);
            self.warn_of(reason, frame, receiver);
        }
    }

    /// Counts the fragments that never became a datagram.
    pub(crate) fn finish(&mut self, receiver: &mut impl Receiver) {
        self.fragments.abandon_all();
        receiver.skip(Skip::Fragment, std::mem::take(&mut self.fragments.abandoned));
    }

    /// Calls itself for each reassembled datagram, so `MAX_HEADERS` bounds the recursion.
    fn descend(
        &mut self,
        descent: &mut Descent,
        layer: Layer,
        bytes: Bytes<'_>,
        place: Place,
        receiver: &mut impl Receiver,
    ) -> Result<(), Skip> {
        match descent.run(layer, bytes)? {
            Core::Tcp(bytes) => {
                receiver.segment(&Segment::parse(bytes, &descent.network, place, &self.earlier)?);
                Ok(())
            }
            Core::Fragment(fragment, _, bytes) if !Fragments::is_valid(fragment, bytes) => {
                Err(Skip::Malformed)
            }
            Core::Fragment(fragment, layer, bytes) => {
                let (network, earlier) = (&descent.network, &mut self.earlier);
                let whole = self.fragments.add(network, fragment, (layer, bytes), place, earlier);
                receiver.skip(Skip::Fragment, std::mem::take(&mut self.fragments.abandoned));
                if std::mem::take(&mut self.fragments.overflowed) && self.is_news(Skip::Fragment) {
                    let limit = fragments::MAX_MEMORY >> 20;
                    let text = format!(
                        "IP fragments passed the limit of {limit} MiB; the oldest are dropped"
                    );
                    receiver.warn(place, &text);
                }
                let Some(whole) = whole else { return Ok(()) };
                let bytes = Bytes { captured: &whole.captured, missing: whole.missing };
                self.descend(descent, whole.layer, bytes, place, receiver)
            }
        }
    }

    fn is_news(&mut self, reason: Skip) -> bool {
        !std::mem::replace(&mut self.warned[reason as usize], true)
    }

    fn warn_of(&mut self, reason: Skip, frame: &Frame<'_>, receiver: &mut impl Receiver) {
        if !self.is_news(reason) {
            return;
        }
        let text = match (reason, frame.content) {
            (Skip::TooDeep, _) => format!("headers nest deeper than the limit of {MAX_HEADERS}"),
            (Skip::TooLarge, _) => {
                format!("a packet is over the limit of {} MiB", MAX_RECORD >> 20)
            }
            (Skip::UnknownLink, Ok((link, _))) => format!("link type {} is not supported", link.0),
            _ => return,
        };
        receiver.warn(frame.place, &format!("{text}; such frames are skipped"));
    }
}
