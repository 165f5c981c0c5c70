//! The LSP database as text and JSON.

use std::io::{self, Write};
use std::net::IpAddr;

use serde::Serialize;

use super::json;
use super::style::{BOLD, Palette};
use super::table::{self, count, or_dash};
use crate::analysis::{LspRecord, Route};
use crate::pcep::{BitRate, Escaped};

pub(crate) struct Database<'a> {
    /// By session, then by PLSP-ID.
    pub(crate) records: &'a [&'a LspRecord],
    /// The frame up to which the capture was read, if not to its end.
    pub(crate) at: Option<u64>,
    /// Whether to show each LSP's events.
    pub(crate) history: bool,
}

fn row(record: &LspRecord) -> [String; 9] {
    let flags = [
        (record.status.delegated, "delegated"),
        (record.initiated, "initiated"),
        (record.created_by_pce && !record.initiated, "C flag"),
    ];
    let flags: Vec<_> = flags.into_iter().filter(|(set, _)| *set).map(|(_, word)| word).collect();
    [
        record.plsp_id.to_string(),
        or_dash(record.name.as_deref().map(Escaped)),
        record.removed.map_or(record.status.state.to_string(), |_| "removed".to_owned()),
        or_dash(Some(flags.join(", ")).filter(|flags| !flags.is_empty())),
        or_dash(record.ends.map(|(_, destination)| destination)),
        or_dash(record.binding),
        or_dash(record.bandwidth.filter(|&bandwidth| bandwidth != 0.0).map(BitRate)),
        record.last.frame().to_string(),
        or_dash(record.status.path.as_ref()),
    ]
}

impl Database<'_> {
    pub(crate) fn text(&self, out: &mut impl Write, palette: Palette) -> io::Result<()> {
        let place = self.at.map_or(String::new(), |frame| format!(" at frame {frame}"));
        if self.records.is_empty() {
            return writeln!(out, "No LSPs{place}");
        }
        for (index, records) in
            self.records.chunk_by(|a, b| (a.session, a.pcc) == (b.session, b.pcc)).enumerate()
        {
            let first = records[0];
            let ended = records.iter().find_map(|record| record.session_ended);
            let heading = format!(
                "Session {}: {} reported by {} to {}{}",
                first.session.0,
                count(records.len() as u64, "LSP"),
                first.pcc,
                first.pce,
                ended.map_or(place.clone(), |at| format!(", as of its end at frame {}", at.frame)),
            );
            writeln!(
                out,
                "{}{}",
                if index == 0 { "" } else { "\n" },
                palette.paint(BOLD, heading)
            )?;
            let titles = [
                "PLSP-ID",
                "Name",
                "State",
                "Control",
                "To",
                "Binding",
                "Bandwidth",
                "Frame",
                "Path",
            ];
            let rows: Vec<_> = [titles.map(str::to_owned)]
                .into_iter()
                .chain(records.iter().map(|record| row(record)))
                .collect();
            table::write(out, "  ", &rows)?;
            records.iter().filter(|_| self.history).try_for_each(|record| history(out, record))?;
        }
        Ok(())
    }

    pub(crate) fn json(&self, out: &mut impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Document {
            at_frame: Option<u64>,
            lsps: Vec<LspJson>,
        }
        let lsps = self.records.iter().map(|record| LspJson::of(record, self.history)).collect();
        json::document(out, &Document { at_frame: self.at, lsps })
    }
}

fn history(out: &mut impl Write, record: &LspRecord) -> io::Result<()> {
    writeln!(out, "\n  LSP {} {}", record.plsp_id, or_dash(record.name.as_deref().map(Escaped)))?;
    if record.earlier_events > 0 {
        writeln!(out, "    ({} left out)", count(record.earlier_events, "earlier event"))?;
    }
    let rows = record.story().map(|(event, text)| {
        let srp = if event.srp_id == 0 { String::new() } else { format!("srp {}", event.srp_id) };
        [format!("frame {}", event.at.frame), srp, text]
    });
    table::write(out, "    ", &rows.collect::<Vec<_>>())
}

#[derive(Serialize)]
struct LspJson {
    session: u32,
    pcc: IpAddr,
    pce: IpAddr,
    plsp_id: u32,
    name: Option<String>,
    source: Option<IpAddr>,
    destination: Option<IpAddr>,
    setup_type: u8,
    state: String,
    administrative: bool,
    delegated: bool,
    create: bool,
    initiated: bool,
    path: Option<Vec<String>>,
    actual_path: Option<Vec<String>>,
    binding: Option<String>,
    bandwidth: Option<f32>,
    first_frame: u64,
    last_frame: u64,
    reports: u64,
    path_changes: u64,
    removed_frame: Option<u64>,
    session_end_frame: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    history: Option<Vec<EventJson>>,
}

#[derive(Serialize)]
struct EventJson {
    frame: u64,
    time: String,
    srp_id: u32,
    text: String,
}

impl LspJson {
    fn of(record: &LspRecord, history: bool) -> LspJson {
        let hops = |route: &Route| route.hops().iter().map(ToString::to_string).collect();
        let events = record.story().map(|(event, text)| EventJson {
            frame: event.at.frame,
            time: event.at.time.to_string(),
            srp_id: event.srp_id,
            text,
        });
        LspJson {
            session: record.session.0,
            pcc: record.pcc,
            pce: record.pce,
            plsp_id: record.plsp_id,
            name: record.name.as_deref().map(|name| String::from_utf8_lossy(name).into_owned()),
            source: record.ends.map(|(source, _)| source),
            destination: record.ends.map(|(_, destination)| destination),
            setup_type: record.setup_type.0,
            state: record.status.state.to_string(),
            administrative: record.status.administrative,
            delegated: record.status.delegated,
            create: record.created_by_pce,
            initiated: record.initiated,
            path: record.status.path.as_ref().map(hops),
            actual_path: record.actual_path.as_ref().map(hops),
            binding: record.binding.map(|binding| binding.to_string()),
            bandwidth: record.bandwidth,
            first_frame: record.first.frame(),
            last_frame: record.last.frame(),
            reports: record.reports,
            path_changes: record.path_changes,
            removed_frame: record.removed.map(|at| at.frame),
            session_end_frame: record.session_ended.map(|at| at.frame),
            history: history.then(|| events.collect()),
        }
    }
}
