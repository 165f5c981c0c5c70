//! What the Opens advertise, and features used without it.

use crate::analysis::{Capabilities, LspItem, OperationKind, Role, Session};
use crate::check::finding::{Case, Ledger};
use crate::check::rule::{Rule, rules};
use crate::pcep::elements::association::{association_ranges, association_types};
use crate::pcep::elements::computation::of_list;
use crate::pcep::elements::sr::{setup_type, setup_types, sr};
use crate::pcep::elements::sr_policy::color;
use crate::pcep::elements::stateful::{lsp, stateful};
use crate::pcep::{ErrorCode, Field, MessageType, Node, SetupType, header};
use crate::stream::Side;

rules! {
    "Capabilities";

    /// An OPEN object may have only one OF-List, ASSOC-Type-List and OP-CONF-ASSOC-RANGE TLV.
    DUPLICATE_TLV: Error, "duplicate-open-tlv", "RFC 5541 §2.2", "repeated a TLV in its Open";

    /// PATH-SETUP-TYPE-CAPABILITY lists no type, or it has no sub-TLV and its length counts the
    /// padding after the list. The receiver must refuse either.
    SETUP_TYPE_LIST: Error, "bad-setup-type-list", "RFC 8408 §3", "sent a malformed list of setup types";

    /// An Open that lists the setup type SR or SRv6 must have that type's capability sub-TLV inside
    /// the same TLV. The drafts' top-level TLV 26 does not count.
    SR_SUB_TLV: Error, "sr-capability-missing", "RFC 8664 §4.1.2", "listed a setup type without its capability sub-TLV";

    /// A PCC must give a Maximum SID Depth above 0, or set X to say that it has no limit.
    MSD_ZERO: Error, "msd-zero", "RFC 8664 §5.1", "advertised a SID depth of 0";

    /// A PCE must send N clear, X set and MSD 0, and a PCC that sets X must send MSD 0. Receivers
    /// ignore these values. Some PCEs echo the PCC's.
    SR_VALUES: Note, "sr-capability-values", "RFC 8664 §5.1", "sent SR capability values that mean nothing";

    /// One Open advertises segment routing only with the drafts' top-level TLV 26, the other only
    /// with the RFC's TLV 34. Unless both know both ways, one sees no SR support in the other.
    SR_STYLE: Warning, "sr-capability-style-mismatch", "RFC 8664 Appendix A", "advertised SR only as the drafts did";

    /// The setup type or the segments have the code points of the drafts, such as TLV 27 or subobject
    /// 5, and the peer's Open advertises segment routing only as the RFCs do. Such a peer most likely
    /// ignores the TLV and refuses the route.
    EARLY_CODE_POINT: Warning, "pre-standard-sr-code-point", "RFC 8664 §4.3.1", "sent the drafts' SR code points to a peer that follows the RFC";

    /// The two Opens have no path setup type in common, so the session must be closed.
    NO_COMMON_TYPE: Warning, "no-common-setup-type", "RFC 8408 §5", "shares no setup type with its peer";

    /// PCRpt, PCUpd, PCInitiate and the LSP object need STATEFUL-PCE-CAPABILITY in both Opens.
    STATEFUL: Error, "stateful-not-negotiated", "RFC 8231 §5.4", "used stateful PCEP without the capability";

    /// Updates and delegation need the U flag in both Opens.
    UPDATE: Error, "update-not-negotiated", "RFC 8231 §5.4", "updated or delegated without the capability";

    /// PCInitiate needs the I flag in both Opens.
    INITIATE: Error, "initiate-not-negotiated", "RFC 8281 §4.1", "initiated an LSP without the capability";

    /// A PCUpd with the S flag triggers a synchronization, which needs the T or the F flag in both
    /// Opens. Without them, a PCE must send S clear.
    TRIGGER: Error, "sync-trigger-not-negotiated", "RFC 8232 §6.2", "triggered a synchronization without the capability";

    /// The message uses a setup type that the peer's PATH-SETUP-TYPE-CAPABILITY leaves out.
    SETUP_TYPE_UNSUPPORTED: Error, "setup-type-unsupported", "RFC 8408 §5", "used a setup type that its peer does not support";

    /// The message uses a setup type other than RSVP-TE, and the peer's Open says nothing of setup
    /// types. A speaker may know better by other means, but most peers refuse such a path.
    SETUP_TYPE_UNADVERTISED: Warning, "setup-type-not-advertised", "RFC 8408 §5", "used a setup type that its peer did not advertise";

    /// The COLOR TLV goes only to a peer that set the color flag in STATEFUL-PCE-CAPABILITY. Any
    /// other ignores it, and the LSP gets no color or a default one.
    COLOR: Warning, "color-not-negotiated", "RFC 9863 §2", "sent a color without the capability";
}

/// An Open, on its own and against the peer's.
pub(in crate::check) fn open(case: &mut Case<'_, '_>, object: Node<'_>, open: &Capabilities) {
    let once = [
        (&of_list::ELEMENT, "RFC 5541 §2.2"),
        (&association_types::ELEMENT, "RFC 8697 §4.1.1"),
        (&association_ranges::ELEMENT, "RFC 8697 §5.1"),
    ];
    for (tlv, reference) in once {
        if let Some(second) = object.all(tlv).nth(1) {
            let draft = case
                .fault(&DUPLICATE_TLV)
                .at(second)
                .cite(reference)
                .variant(tlv.name)
                .expects(1, 1);
            draft.say(format_args!("the Open has more than one {} TLV", tlv.label));
        }
    }
    if let Some(tlv) = object.get(&setup_types::ELEMENT) {
        setup_type_list(case, tlv, open);
    }
    if let Some(peer) = case.receiver().capabilities() {
        both_opens(case, open, peer);
    }
}

fn setup_type_list(case: &mut Case<'_, '_>, tlv: Node<'_>, open: &Capabilities) {
    let (count, length) =
        (tlv.uint(&setup_types::COUNT).unwrap_or(0), tlv.uint(&header::tlv::LENGTH).unwrap_or(0));
    if count == 0 {
        case.fault(&SETUP_TYPE_LIST)
            .at(tlv)
            .expects(10, 11)
            .say("PATH-SETUP-TYPE-CAPABILITY lists no setup type");
    } else if tlv.elements().next().is_none() && length != 4 + count {
        let draft = case.fault(&SETUP_TYPE_LIST).at(tlv.get(&header::tlv::LENGTH)).expects(10, 11);
        draft.say(format_args!(
            "PATH-SETUP-TYPE-CAPABILITY has length {length}; with {count} listed and no sub-TLV it must be {}",
            4 + count
        ));
    }
    if open.supports(SetupType::SR) && open.sr.is_none() {
        let early =
            if open.early_sr.is_some() { ", only the drafts' top-level TLV 26" } else { "" };
        let draft = case.fault(&SR_SUB_TLV).at(tlv).demands(10, 12);
        draft.say(format_args!(
            "the Open lists setup type 1 (SR) but has no SR-PCE-CAPABILITY sub-TLV{early}"
        ));
    }
    if open.supports(SetupType::SRV6) && open.srv6.is_none() {
        let draft = case.fault(&SR_SUB_TLV).at(tlv).cite("RFC 9603 §4.1.1").demands(10, 34);
        draft.say("the Open lists setup type 3 (SRv6) but has no SRv6-PCE-CAPABILITY sub-TLV");
    }
}

fn both_opens(case: &mut Case<'_, '_>, mine: &Capabilities, theirs: &Capabilities) {
    let (session, from) = (case.session, case.seen.from());
    for (side, old, new) in [(from, mine, theirs), (from.peer(), theirs, mine)] {
        if old.early_sr.is_some()
            && old.setup_types.is_none()
            && new.sr.is_some()
            && new.early_sr.is_none()
        {
            let draft = case
                .ledger
                .blame(&SR_STYLE, session, side, old.mark)
                .related(new.mark.frame(), "the peer's Open");
            draft.did(format_args!(
                "advertises SR only with the top-level TLV 26, and {} only inside TLV 34",
                session[side.peer()].address()
            ));
        }
    }
    let listed = mine.setup_types.is_some() || theirs.setup_types.is_some();
    if listed && !mine.supported_setup_types().iter().any(|&kind| theirs.supports(kind)) {
        let list = |open: &Capabilities| {
            open.supported_setup_types()
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join(" and ")
        };
        let draft = case.ledger.observe(&NO_COMMON_TYPE, session, mine.mark.at).about(mine.mark);
        draft.related(theirs.mark.frame(), "the other Open").expects(21, 2).say(format_args!(
            "{} supports {}, and {} supports {}",
            session[from].address(),
            list(mine),
            session[from.peer()].address(),
            list(theirs),
        ));
    }
}

/// What an SR capability must hold depends on the sender's role, which only later traffic shows.
pub(in crate::check) fn roles_known(ledger: &mut Ledger, session: &Session) {
    for side in Side::BOTH {
        let Some(open) = session[side].capabilities().filter(|open| open.supports(SetupType::SR))
        else {
            continue;
        };
        let Some(sr) = open.sr else { continue };
        let is_pcc = match session.role(side) {
            Role::Unknown if session.handshake => side == Side::A,
            Role::Unknown => continue,
            role => role == Role::Pcc,
        };
        let (msd, n, x) = (sr.msd, u8::from(sr.resolves_nai), u8::from(sr.unlimited));
        if is_pcc && !sr.unlimited && msd == 0 {
            let draft = ledger.blame(&MSD_ZERO, session, side, open.mark).expects(10, 21);
            draft.did("advertises SR with MSD 0 and X clear");
        } else if if is_pcc { sr.unlimited && msd != 0 } else { (n, x, msd) != (0, 1, 0) } {
            let due = if is_pcc {
                "with X set the MSD must be 0"
            } else {
                "a PCE sends N=0, X=1 and MSD 0"
            };
            let draft = ledger.blame(&SR_VALUES, session, side, open.mark);
            draft.did(format_args!("advertises SR with N={n}, X={x} and MSD {msd}; {due}"));
        }
    }
}

/// Fires `rule` if either Open `lacks` what `feature` needs, and tells whether it did.
#[inline]
fn requires(
    case: &mut Case<'_, '_>,
    rule: &'static Rule,
    (feature, needed): (&str, &str),
    code: Option<ErrorCode>,
    lacks: impl Fn(&Capabilities) -> bool,
) -> bool {
    let Some((side, open)) = case.session.lacking(case.seen.from().peer(), lacks) else {
        return false;
    };
    let (kind, owner) = (case.kind(), case.session[side].address());
    let draft = case.fault(rule).related(open.frame(), "the Open that lacks it");
    // The other errors bind only a peer that has the extension and did not advertise it.
    let draft = if rule.is(&UPDATE) { draft.demands(19, 1) } else { draft.expecting(code) };
    draft.did(format_args!("sent {kind:#}{feature}, but the Open of {owner} has no {needed}"));
    true
}

fn flag_missing(flag: &'static Field) -> impl Fn(&Capabilities) -> bool {
    move |open| !open.has(flag)
}

/// Tells whether the session is stateful, as far as the capture shows.
#[inline]
pub(in crate::check) fn stateful(case: &mut Case<'_, '_>) -> bool {
    let (feature, code) = match case.kind() {
        MessageType::PCRPT => ("", Some(ErrorCode(19, 5))),
        MessageType::PCUPD => ("", Some(ErrorCode(19, 2))),
        MessageType::PCINITIATE => ("", None),
        _ => (" with an LSP object", None),
    };
    !requires(case, &STATEFUL, (feature, "STATEFUL-PCE-CAPABILITY"), code, |open| {
        open.stateful.is_none()
    })
}

/// Tells whether the item is one that the session allows, so that its effects can be judged.
#[inline]
pub(in crate::check) fn item(case: &mut Case<'_, '_>, item: &LspItem<'_>) -> bool {
    let updates = "U flag (LSP update)";
    let refused = match (case.kind(), OperationKind::of(case.seen.kind, item)) {
        (MessageType::PCRPT, _) => {
            // RFC 8281 §6 has a PCC delegate what a PCE created, whatever the U flag says.
            item.flag(&lsp::DELEGATE)
                && !item.flag(&lsp::CREATE)
                && requires(
                    case,
                    &UPDATE,
                    (" that delegates an LSP", updates),
                    None,
                    flag_missing(&stateful::UPDATE),
                )
        }
        (MessageType::PCINITIATE, _) => requires(
            case,
            &INITIATE,
            ("", "I flag (LSP instantiation)"),
            None,
            flag_missing(&stateful::INSTANTIATION),
        ),
        (_, OperationKind::Resync) => {
            let lacks = |open: &Capabilities| {
                !open.has(&stateful::TRIGGERED_RESYNC)
                    && !open.has(&stateful::TRIGGERED_INITIAL_SYNC)
            };
            requires(case, &TRIGGER, (" with S set", "T or F flag"), Some(ErrorCode(20, 4)), lacks)
        }
        _ => requires(case, &UPDATE, ("", updates), None, flag_missing(&stateful::UPDATE)),
    };
    if let Some(tlv) = item.lsp.and_then(|object| object.get(&color::ELEMENT))
        && let Some(peer) =
            case.receiver().capabilities().filter(|open| !open.has(&stateful::COLOR))
    {
        let draft = case.fault(&COLOR).at(tlv).related(peer.mark.frame(), "the peer's Open");
        draft.did(format_args!("sent color {} to a peer whose Open has no color flag", tlv.gist()));
    }
    !refused
}

#[inline]
pub(in crate::check) fn early_code_points(case: &mut Case<'_, '_>) {
    let mut dialects = case.seen.message.dialects().map(|(node, _)| node);
    if let Some(node) = dialects.find(|node| node.is(&sr::ELEMENT) || node.is(&setup_type::ELEMENT))
        && let Some(peer) = case
            .receiver()
            .capabilities()
            .filter(|open| open.sr.is_some() && open.early_sr.is_none())
    {
        let (reference, standard) =
            if node.is(&sr::ELEMENT) { ("RFC 8664 §4.3.1", 36) } else { ("RFC 8408 §4", 28) };
        let (title, used) = (node.title(), node.type_code().unwrap_or(0));
        let draft = case.fault(&EARLY_CODE_POINT).at(node).cite(reference).variant(used);
        draft.related(peer.mark.frame(), "the peer's Open").say(format_args!(
            "the {title} has type {used}, but the peer follows the RFC, where it is {standard}"
        ));
    }
}

/// A message asks for, or gives, a path of this setup type.
#[inline]
pub(in crate::check) fn setup_type(case: &mut Case<'_, '_>, used: SetupType) {
    let Some(peer) = case.receiver().capabilities().filter(|open| !open.supports(used)) else {
        return;
    };
    let (kind, owner) = (case.kind(), case.receiver().address());
    let (rule, why) = match peer.setup_types {
        Some(_) => (&SETUP_TYPE_UNSUPPORTED, "does not list"),
        None => (&SETUP_TYPE_UNADVERTISED, "does not advertise"),
    };
    let draft =
        case.fault(rule).related(peer.mark.frame(), "the peer's Open").variant(used).expects(21, 1);
    draft.say(format_args!(
        "the {kind} uses the setup type {used}, which the Open of {owner} {why}"
    ));
}
