//! The capture and its sessions at a glance.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::net::IpAddr;
use std::time::Duration;

use serde::Serialize;

use super::json;
use super::opens::{self, Comparison, OpenJson};
use super::style::{BOLD, Palette};
use super::table::{self, count};
use crate::analysis::{Death, Overview, ResponseTimes, Role, SpeakerOverview};
use crate::check::elapsed;
use crate::pcep::Escaped;
use crate::stream::{Authentication, Ending, Side, Stats};

pub(crate) struct Summary<'a> {
    pub(crate) files: &'a [String],
    pub(crate) stats: &'a Stats,
    pub(crate) messages: u64,
    pub(crate) sessions: &'a [Overview],
}

impl Summary<'_> {
    fn duration(&self) -> Duration {
        self.stats
            .last
            .zip(self.stats.first)
            .map(|(last, first)| last.since(first))
            .unwrap_or_default()
    }

    pub(crate) fn text(&self, out: &mut impl Write, palette: Palette) -> io::Result<()> {
        let stats = self.stats;
        writeln!(out, "{}", palette.paint(BOLD, Escaped(self.files.join(", ").as_bytes())))?;
        write!(out, "  {}", count(stats.frames, "frame"))?;
        stats.first.map_or(Ok(()), |first| {
            write!(out, " over {}, from {first}", elapsed(self.duration()))
        })?;
        writeln!(
            out,
            "\n  {} in {}",
            count(self.messages, "PCEP message"),
            count(self.sessions.len() as u64, "session")
        )?;
        if stats.duplicates > 0 {
            writeln!(out, "  Copies and retransmissions: {}", count(stats.duplicates, "frame"))?;
        }
        if stats.skipped().next().is_some() {
            writeln!(out, "  Skipped: {}", stats.other_traffic())?;
        }
        for overview in self.sessions {
            writeln!(out)?;
            session(out, overview, palette)?;
        }
        Ok(())
    }

    pub(crate) fn json(&self, out: &mut impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Document<'a> {
            frames: u64,
            pcep_frames: u64,
            duplicate_frames: u64,
            skipped: BTreeMap<&'static str, u64>,
            start: Option<String>,
            duration: f64,
            messages: u64,
            sessions: Vec<SessionJson<'a>>,
        }
        let document = Document {
            frames: self.stats.frames,
            pcep_frames: self.stats.pcep_frames,
            duplicate_frames: self.stats.duplicates,
            skipped: self.stats.skipped().map(|(reason, frames)| (reason.key(), frames)).collect(),
            start: self.stats.first.map(|time| time.to_string()),
            duration: self.duration().as_secs_f64(),
            messages: self.messages,
            sessions: self.sessions.iter().map(SessionJson::of).collect(),
        };
        json::document(out, &document)
    }
}

fn authentication(overview: &Overview) -> Option<&'static str> {
    overview.authentication.map(|how| match how {
        Authentication::Md5 => "TCP-MD5",
        Authentication::Ao => "TCP-AO",
    })
}

/// The facts about a session that concern both of its speakers, a line each.
pub(crate) fn facts(overview: &Overview) -> Vec<String> {
    let (first, last) = (overview.first.frame, overview.last.frame);
    let opening = match overview.up {
        Some(up) => format!("up at frame {}", up.frame),
        None if overview.encrypted => "encrypted with TLS".to_owned(),
        None if !overview.handshake => "began before the capture".to_owned(),
        None if overview.speakers.iter().all(|speaker| speaker.seen && !speaker.gaps) => {
            "never came up".to_owned()
        }
        None => "not seen to come up".to_owned(),
    };
    let mut facts = vec![
        format!("Frames {first} to {last}, {}, {opening}", elapsed(overview.duration())),
        format!("End: {}", overview.ending()),
    ];
    facts.extend(authentication(overview).map(|how| format!("Signed with {how}")));
    for speaker in overview.speakers.iter().filter(|_| overview.messages > 0) {
        if !speaker.seen || speaker.gaps {
            let what = if speaker.seen { "some of what" } else { "all that" };
            facts.push(format!("The capture lacks {what} {} sent", speaker.end.ip()));
        }
    }
    facts
}

/// What each speaker sent and how fast it answered, side by side.
pub(crate) fn activity(overview: &Overview) -> Vec<Comparison> {
    let [a, b] = &overview.speakers;
    let row = |label: &str, cell: &dyn Fn(&SpeakerOverview) -> Option<String>| {
        Comparison::of(label, [a, b].map(cell))
    };
    let number = |number: u64| Some(number.to_string()).filter(|_| number > 0);
    let times = |times: ResponseTimes| {
        let [min, mean, max] = [times.min, times.mean(), times.max].map(elapsed);
        (times.count > 0).then(|| {
            if times.count == 1 { mean.to_string() } else { format!("{mean} ({min} to {max})") }
        })
    };
    let counts = a.counts().zip(b.counts()).map(|((kind, a), (_, b))| {
        Comparison::of(
            &kind.map_or("Other messages".to_owned(), |kind| kind.to_string()),
            [a, b].map(number),
        )
    });
    let others = [
        row("LSPs at the end", &|speaker| number(speaker.lsps as u64)),
        row("Asked and not answered", &|speaker| number(speaker.unanswered)),
        row("Time to reply", &|speaker| times(speaker.reply_times)),
        row("Time to report", &|speaker| times(speaker.report_times)),
    ];
    counts.chain(others).flatten().collect()
}

fn session(out: &mut impl Write, overview: &Overview, palette: Palette) -> io::Result<()> {
    let [a, b] = overview.speakers.each_ref().map(|speaker| match speaker.role {
        Role::Unknown => speaker.end.to_string(),
        role => format!("{} ({role})", speaker.end),
    });
    writeln!(out, "{}", palette.paint(BOLD, format_args!("Session {}: {a} - {b}", overview.id.0)))?;
    facts(overview).iter().try_for_each(|fact| writeln!(out, "  {fact}"))?;
    let mut rows = Vec::new();
    for (title, comparisons) in
        [("Open", opens::compare(overview)), ("Activity", activity(overview))]
    {
        if !comparisons.is_empty() {
            let [a, b] = overview.speakers.each_ref().map(|speaker| speaker.end.ip().to_string());
            rows.extend([Default::default(), [title.to_owned(), a, b, String::new()]]);
            rows.extend(comparisons.into_iter().map(
                |Comparison { label, values: [a, b], mismatch }| {
                    [
                        format!("  {label}"),
                        a,
                        b,
                        if mismatch { "<- mismatch" } else { "" }.to_owned(),
                    ]
                },
            ));
        }
    }
    table::write(out, "  ", &rows)
}

#[derive(Serialize)]
struct SessionJson<'a> {
    session: u32,
    first_frame: u64,
    last_frame: u64,
    start: String,
    duration: f64,
    handshake: bool,
    up_frame: Option<u64>,
    authentication: Option<&'static str>,
    encrypted: bool,
    messages: u64,
    ending: EndJson,
    mismatches: Vec<String>,
    speakers: [SpeakerJson<'a>; 2],
}

#[derive(Serialize)]
struct EndJson {
    how: &'static str,
    by: Option<IpAddr>,
    reason: Option<u8>,
    text: String,
}

#[derive(Serialize)]
struct SpeakerJson<'a> {
    address: IpAddr,
    port: u16,
    role: Role,
    captured: bool,
    gaps: bool,
    open: Option<OpenJson<'a>>,
    sent: serde_json::Map<String, serde_json::Value>,
    lsps: usize,
    unanswered: u64,
    reply_times: Option<TimesJson>,
    report_times: Option<TimesJson>,
}

#[derive(Serialize)]
struct TimesJson {
    count: u64,
    min: f64,
    mean: f64,
    max: f64,
}

impl SessionJson<'_> {
    fn of(overview: &Overview) -> SessionJson<'_> {
        let (how, by, reason) = match overview.death {
            Death::Close(side, reason) => ("close", Some(side), Some(reason)),
            Death::Error(side, _) => ("error", Some(side), None),
            Death::NeverConnected => ("never-connected", None, None),
            Death::Tcp(Ending::Fin(side)) => ("fin", Some(side), None),
            Death::Tcp(Ending::Reset(side)) => ("reset", Some(side), None),
            Death::Tcp(Ending::Reused) => ("replaced", None, None),
            Death::Tcp(Ending::Evicted) => ("not-followed", None, None),
            Death::Tcp(Ending::CaptureEnded) => ("open", None, None),
        };
        let by = by.map(|side: Side| overview.speakers[side.index()].end.ip());
        SessionJson {
            session: overview.id.0,
            first_frame: overview.first.frame,
            last_frame: overview.last.frame,
            start: overview.first.time.to_string(),
            duration: overview.duration().as_secs_f64(),
            handshake: overview.handshake,
            up_frame: overview.up.map(|up| up.frame),
            authentication: authentication(overview),
            encrypted: overview.encrypted,
            messages: overview.messages,
            ending: EndJson { how, by, reason, text: overview.ending().to_string() },
            mismatches: opens::compare(overview)
                .into_iter()
                .filter(|row| row.mismatch)
                .map(|row| row.label)
                .collect(),
            speakers: overview.speakers.each_ref().map(SpeakerJson::of),
        }
    }
}

impl SpeakerJson<'_> {
    fn of(speaker: &SpeakerOverview) -> SpeakerJson<'_> {
        let times = |times: ResponseTimes| {
            let [min, mean, max] =
                [times.min, times.mean(), times.max].map(|time| time.as_secs_f64());
            (times.count > 0).then_some(TimesJson { count: times.count, min, mean, max })
        };
        let sent = speaker.counts().filter(|&(_, sent)| sent > 0);
        SpeakerJson {
            address: speaker.end.ip(),
            port: speaker.end.port(),
            role: speaker.role,
            captured: speaker.seen,
            gaps: speaker.gaps,
            open: speaker.open.as_deref().map(OpenJson::of),
            sent: sent.map(|(kind, sent)| (super::type_name(kind).into(), sent.into())).collect(),
            lsps: speaker.lsps,
            unanswered: speaker.unanswered,
            reply_times: times(speaker.reply_times),
            report_times: times(speaker.report_times),
        }
    }
}
