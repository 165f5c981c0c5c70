//! The verdict of `check`, as text, JSON and JUnit XML.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::net::IpAddr;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde::Serialize;

use super::json::{self, FindingJson};
use super::style::{self, BOLD, Palette};
use super::table::{self, count};
use crate::analysis::Role;
use crate::check::{Entry, Rule, Severity};
use crate::pcep::Escaped;

/// Speakers with no finding are named in the tally only if there are no more than this.
const NAMED_CLEAN: usize = 8;
/// The text shows a rule's notes for this many speakers.
const SPEAKERS_PER_NOTE: usize = 5;

pub(crate) struct Verdict<'a> {
    /// The names of the captures.
    pub(crate) source: &'a str,
    pub(crate) messages: u64,
    pub(crate) entries: &'a [Entry],
    /// Everyone who sent a message.
    pub(crate) speakers: &'a BTreeMap<IpAddr, Role>,
}

/// How many entries there are of each severity.
#[derive(Clone, Copy, Default, PartialEq, Serialize)]
struct Tally {
    errors: u64,
    warnings: u64,
    notes: u64,
}

impl Tally {
    fn add(&mut self, entry: &Entry) {
        *match entry.finding.severity() {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
            Severity::Note => &mut self.notes,
        } += 1;
    }

    fn cells(self) -> [String; 3] {
        [count(self.errors, "error"), count(self.warnings, "warning"), count(self.notes, "note")]
    }
}

impl Verdict<'_> {
    /// By speaker; `None` has what is nobody's fault.
    fn tallies(&self) -> BTreeMap<Option<IpAddr>, Tally> {
        let mut tallies: BTreeMap<_, _> =
            self.speakers.keys().map(|&speaker| (Some(speaker), Tally::default())).collect();
        for entry in self.entries {
            tallies
                .entry(entry.finding.speaker.map(|(address, _)| address))
                .or_default()
                .add(entry);
        }
        tallies
    }

    fn role(&self, speaker: IpAddr) -> Role {
        self.speakers.get(&speaker).copied().unwrap_or(Role::Unknown)
    }

    fn named(&self, speaker: IpAddr) -> String {
        match self.role(speaker) {
            Role::Unknown => speaker.to_string(),
            role => format!("{speaker} ({role})"),
        }
    }

    pub(crate) fn text(&self, out: &mut impl Write, palette: Palette) -> io::Result<()> {
        self.entries_in_full(out, palette)?;
        let mut total = Tally::default();
        self.entries.iter().for_each(|entry| total.add(entry));
        let heading =
            format!("{} in {}", total.cells().join(", "), count(self.messages, "message"));
        writeln!(out, "{}", palette.paint(BOLD, heading))?;
        let mut tallies: Vec<_> = self.tallies().into_iter().collect();
        tallies.sort_by_key(|&(speaker, tally)| {
            (speaker.is_none(), std::cmp::Reverse((tally.errors, tally.warnings)))
        });
        let clean = tallies.iter().filter(|(_, tally)| *tally == Tally::default()).count();
        tallies.retain(|(_, tally)| clean <= NAMED_CLEAN || *tally != Tally::default());
        let rows = tallies.into_iter().map(|(speaker, tally)| {
            let [errors, warnings, notes] = tally.cells();
            [
                speaker.map_or("nobody's fault".to_owned(), |speaker| self.named(speaker)),
                errors,
                warnings,
                notes,
            ]
        });
        table::write(out, "  ", &rows.collect::<Vec<_>>())?;
        if clean > NAMED_CLEAN {
            writeln!(out, "  {clean} speakers have no finding")?;
        }
        Ok(())
    }

    /// Every entry, except that a note which a whole fleet draws does not bury the rest.
    fn entries_in_full(&self, out: &mut impl Write, palette: Palette) -> io::Result<()> {
        let (mut shown, mut left_out) = (BTreeMap::new(), BTreeMap::<_, u64>::new());
        for entry in self.entries {
            let (finding, rule) = (&entry.finding, entry.finding.rule.name);
            if let (Severity::Note, Some((speaker, _))) = (finding.severity(), finding.speaker) {
                let speakers: &mut BTreeSet<_> = shown.entry(rule).or_default();
                if speakers.len() == SPEAKERS_PER_NOTE && !speakers.contains(&speaker) {
                    *left_out.entry(rule).or_default() += 1;
                    continue;
                }
                speakers.insert(speaker);
            }
            self.entry(out, entry, palette)?;
            writeln!(out)?;
        }
        for (rule, entries) in left_out {
            let more = count(entries, "more note");
            writeln!(out, "{more} of {rule}, on other speakers; --format json has them all\n")?;
        }
        Ok(())
    }

    fn entry(&self, out: &mut impl Write, entry: &Entry, palette: Palette) -> io::Result<()> {
        let finding = &entry.finding;
        let name = format_args!("{}[{}]", finding.severity(), finding.rule.name);
        writeln!(
            out,
            "{}: {}",
            palette.paint(style::of(finding.severity()), name),
            palette.paint(BOLD, &finding.text)
        )?;
        write!(out, "  --> {}", Escaped(self.source.as_bytes()))?;
        if finding.at.frame > 0 {
            write!(out, ": frame {}", finding.at.frame)?;
        }
        finding.session.map_or(Ok(()), |session| write!(out, ", session {}", session.0))?;
        writeln!(out)?;
        if let Some((speaker, _)) = finding.speaker {
            let word = if finding.severity() == Severity::Note { "speaker" } else { "at fault" };
            writeln!(out, "   = {word}: {}", self.named(speaker))?;
        }
        for (frame, shows) in &finding.related {
            writeln!(out, "   = frame {frame}: {shows}")?;
        }
        if finding.reference != Rule::OWN {
            writeln!(out, "   = reference: {}", finding.reference)?;
        }
        if let Some(code) = finding.expected_error {
            writeln!(out, "   = calls for: PCErr {code}")?;
        }
        if entry.count > 1 {
            write!(out, "   = {} times", entry.count)?;
            for (index, frame) in entry.repeats.iter().enumerate() {
                write!(out, "{}{frame}", if index == 0 { ", also at frame " } else { ", " })?;
            }
            if entry.repeats.last().is_some_and(|&listed| listed < entry.last_frame) {
                write!(out, " ... {}", entry.last_frame)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    pub(crate) fn json(&self, out: &mut impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Document<'a> {
            messages: u64,
            findings: Vec<EntryJson<'a>>,
            speakers: Vec<SpeakerJson>,
        }
        #[derive(Serialize)]
        struct EntryJson<'a> {
            #[serde(flatten)]
            finding: FindingJson<'a>,
            count: u64,
            repeat_frames: &'a [u64],
            last_frame: u64,
        }
        #[derive(Serialize)]
        struct SpeakerJson {
            address: IpAddr,
            role: Role,
            #[serde(flatten)]
            tally: Tally,
        }
        let findings = self.entries.iter().map(|entry| EntryJson {
            finding: FindingJson::of(&entry.finding),
            count: entry.count,
            repeat_frames: &entry.repeats,
            last_frame: entry.last_frame,
        });
        let speakers = self.tallies().into_iter().filter_map(|(speaker, tally)| {
            speaker.map(|address| SpeakerJson { address, role: self.role(address), tally })
        });
        json::document(
            out,
            &Document {
                messages: self.messages,
                findings: findings.collect(),
                speakers: speakers.collect(),
            },
        )
    }

    /// A test case for each entry, failed if it `fails`, and a passed one for each rule of `rules`
    /// that found nothing.
    pub(crate) fn junit(
        &self,
        out: &mut impl Write,
        rules: impl Iterator<Item = &'static Rule>,
        fails: impl Fn(&Entry) -> bool,
    ) -> io::Result<()> {
        let mut suite = TestSuite::new(Escaped(self.source.as_bytes()).to_string());
        for entry in self.entries {
            let (finding, mut details) = (&entry.finding, Vec::new());
            self.entry(&mut details, entry, Palette::default())?;
            let details = String::from_utf8_lossy(&details);
            let mut case = TestCase::new(
                format!("{} at frame {}", finding.rule.name, finding.at.frame),
                TestCaseStatus::success(),
            );
            if fails(entry) {
                case.status = TestCaseStatus::non_success(NonSuccessKind::Failure);
                case.status
                    .set_type(finding.severity().as_str())
                    .set_message(&finding.text)
                    .set_description(details.as_ref());
            } else {
                case.set_system_out(details.as_ref());
            }
            case.set_classname(
                finding.speaker.map_or("capture".to_owned(), |(speaker, _)| speaker.to_string()),
            );
            suite.add_test_case(case);
        }
        for rule in
            rules.filter(|rule| !self.entries.iter().any(|entry| entry.finding.rule.is(rule)))
        {
            let mut case = TestCase::new(rule.name, TestCaseStatus::success());
            case.set_classname("pcepscope");
            suite.add_test_case(case);
        }
        let mut report = Report::new("pcepscope check");
        report.add_test_suite(suite);
        out.write_all(report.to_string().map_err(io::Error::other)?.as_bytes())
    }
}
