//! Takes reports, updates and initiations into a session (RFC 8231, RFC 8281).

use super::items::LspItem;
use super::lsps::Return;
use super::observer::Observer;
use super::pending::{Operation, OperationKind, Settled};
use super::session::Speaker;
use super::sessions::Intake;
use crate::pcep::MessageType;
use crate::pcep::elements::stateful::{lsp, srp};

/// A summary line names no more LSPs than this.
const NAMES_PER_MESSAGE: usize = 3;

impl OperationKind {
    /// What an item of a PCUpd or PCInitiate asks for.
    pub(crate) fn of(message: Option<MessageType>, item: &LspItem<'_>) -> OperationKind {
        let update = message == Some(MessageType::PCUPD);
        match () {
            () if item.central => OperationKind::Central,
            () if update && item.flag(&lsp::SYNC) => OperationKind::Resync,
            () if update && item.srp_flag(&srp::CONTROL_REQUEST) && !item.flag(&lsp::DELEGATE) => {
                OperationKind::ControlRequest
            }
            () if update => OperationKind::Update,
            () if item.srp_flag(&srp::REMOVE) => OperationKind::Delete,
            () if item.plsp_id != 0 => OperationKind::Adopt,
            () => OperationKind::Create,
        }
    }
}

pub(super) fn operations(intake: &mut Intake<'_, '_, impl Observer>) {
    let (seen, sound) = (intake.seen, intake.is_sound());
    let (pce, pcc) = (seen.from(), seen.from().peer());
    for item in seen.message.groups().map(LspItem::of) {
        if sound {
            intake.observer.operation(intake.session, seen, &item);
        }
        let kind = OperationKind::of(seen.kind, &item);
        // With the PCC's direction missing from the capture, nothing would ever settle it.
        let awaited = item.srp.is_some() && intake.session[pcc].seen;
        let table = &mut intake.session[pcc].lsps;
        let mut earlier = None;
        if let Some(lsp) = table.get_mut(item.plsp_id) {
            if awaited {
                earlier = lsp.latest_update.replace((item.srp_id, seen.index));
            }
            if kind == OperationKind::Update && lsp.delegated && !item.flag(&lsp::DELEGATE) {
                lsp.returned = Some(Box::new(Return {
                    mark: seen.mark(),
                    srp_id: item.srp_id,
                    contested: false,
                }));
            }
            if let (None, Some(name)) = (item.name, &lsp.name)
                && intake.naming
                && intake.links.names.len() < NAMES_PER_MESSAGE
            {
                intake.links.names.push((item.plsp_id, name.clone()));
            }
        } else if kind == OperationKind::Resync && item.plsp_id == 0 {
            table.begin_resync();
        }
        if awaited {
            let ero = item.ero.filter(|_| sound && !item.several_paths);
            let operation = Operation {
                id: item.srp_id,
                mark: seen.mark(),
                kind,
                plsp_id: item.plsp_id,
                setup_type: item.setup_type,
                delegate: item.flag(&lsp::DELEGATE),
                fragmented: item.flag(&lsp::FRAGMENTED),
                ero: ero.map(|ero| ero.bytes().to_vec()).unwrap_or_default(),
                name: item.name.filter(|_| kind == OperationKind::Create).map(Box::from),
                sound,
                earlier,
            };
            intake.session[pce].operations.insert(item.srp_id, operation);
        }
    }
    intake.note_damage();
}

/// Takes in a PCRpt. The session may hold `room` LSPs.
pub(super) fn reports(intake: &mut Intake<'_, '_, impl Observer>, room: usize) {
    let (seen, sound) = (intake.seen, intake.is_sound());
    let (pcc, pce) = (seen.from(), seen.from().peer());
    for item in seen.message.groups().map(LspItem::of) {
        let operation = Some(item.srp_id)
            .filter(|&id| id != 0)
            .and_then(|id| settle(&mut intake.session[pce], id));
        if sound {
            intake.observer.report(intake.session, seen, &item, operation.as_ref());
        }
        if let Some(operation) = &operation {
            intake.link(operation.mark);
            intake.session[pcc]
                .report_times
                .add(seen.envelope.at.time.since(operation.mark.time()));
        }
        if item.name.is_none()
            && intake.naming
            && intake.links.names.len() < NAMES_PER_MESSAGE
            && let Some(name) =
                intake.session[pcc].lsps.get(item.plsp_id).and_then(|lsp| lsp.name.clone())
        {
            intake.links.names.push((item.plsp_id, name));
        }
        // A PCE cannot use a damaged report, but the LSP that it names exists all the same.
        if item.lsp.is_some_and(|object| object.has(&lsp::FLAGS)) && !item.central {
            let room = intake.session.lsps() < room;
            let table = &mut intake.session[pcc].lsps;
            table.apply(&item, seen.mark(), room);
            if operation.is_some_and(|operation| operation.kind == OperationKind::Create)
                && let Some(lsp) = table.get_mut(item.plsp_id)
            {
                lsp.initiated = true;
            }
            intake.observer.reported(intake.session, seen, &item);
        }
    }
    intake.note_damage();
}

/// Settles an operation of `pce`, and with it the earlier ones for the same LSP (RFC 8231 §7.2).
pub(super) fn settle(pce: &mut Speaker, id: u32) -> Option<Operation> {
    let operation = pce.operations.settle(id, Settled::Otherwise)?;
    let mut next = operation.earlier;
    // The message index tells the operation that was meant from a later one with the same id.
    while let Some((id, index)) = next
        && pce.operations.get(id).is_some_and(|earlier| earlier.mark.index == index)
    {
        next = pce.operations.settle(id, Settled::Otherwise).and_then(|earlier| earlier.earlier);
    }
    Some(operation)
}
