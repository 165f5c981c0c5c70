//! The lines around the panes: tabs, banner, status and key hints.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::panel::{Canvas, cells, take_left, take_top};
use super::text::{count, hanging, line, span};
use super::theme;
use crate::check::Severity;
use crate::pcep::Escaped;
use crate::tui::keys::{Action, Clip, Motion, key_of};
use crate::tui::model::{Capture, Reading};
use crate::tui::state::{App, Content, Notice, Outline, Pane, Purpose, Target, View};

/// The columns of the last two tabs, without the tally of findings.
const LAST_TABS: usize = " 5 Findings ()  6 Sessions".len();

/// Draws `line` at the right end of `area`, and leaves `area` the rest.
fn put_right(canvas: &mut Canvas<'_>, area: &mut Rect, line: Line<'_>) {
    let rest = take_left(area, area.width.saturating_sub(cells(line.width())));
    canvas.put(std::mem::replace(area, rest), line);
}

/// What is being read, in short.
pub(super) fn source(capture: &Capture) -> String {
    match &capture.names[..] {
        [name] => Escaped(name.rsplit('/').next().unwrap_or(name).as_bytes()).to_string(),
        names => count(names.len(), "file"),
    }
}

pub(super) fn tabs(canvas: &mut Canvas<'_>, mut area: Rect) {
    let capture = &canvas.app.capture;
    let worst = capture.entry(0).map(|entry| entry.finding.severity());
    let serious = capture.entries().take_while(|e| Some(e.finding.severity()) == worst).count();
    for view in View::ALL {
        let badge = match (view, worst) {
            (View::Replay, _) if capture.computations().next().is_some() => {
                span(format_args!("({}) ", capture.computations().count()), theme::GOOD.bold())
            }
            (View::Findings, Some(worst)) => {
                let (mark, words) = (theme::mark(Some(worst)), count(serious, worst.as_str()));
                let fits = words.len() + LAST_TABS <= area.width.into();
                let tally = if fits { words } else { format!("{serious}{}", mark.content) };
                span(format_args!("({tally}) "), mark.style)
            }
            _ => Span::default(),
        };
        let key = span(format_args!(" {} ", key_of(Action::Show(view))), theme::ACCENT);
        let tab =
            Line::from(vec![key, span(format_args!("{} ", view.name()), theme::PLAIN), badge]);
        let place = take_left(&mut area, cells(tab.width()));
        canvas.put(place, tab);
        canvas.target(place, Target::Action(Action::Show(view)));
        if view == canvas.app.place.view {
            canvas.buffer.set_style(place, theme::SELECTED.bold());
        }
    }
    let name = line(format_args!("{} ", source(capture)), theme::DIM);
    if name.width() < area.width.into() {
        put_right(canvas, &mut area, name);
    }
}

/// What concerns the whole capture goes above the panes, until the user has seen to it.
pub(super) fn banner(canvas: &mut Canvas<'_>, area: &mut Rect) {
    let app = canvas.app;
    let computations = app.capture.computations().count();
    let (text, style, action) = match app.caution() {
        _ if app.help || app.place.zoomed => return,
        Some(text) => {
            (format!("{text} ({} hides this)", key_of(Action::Back)), theme::CHANGED, Action::Back)
        }
        None if computations > 0 && !app.replay_seen && app.place.view == View::Messages => {
            let (action, what) = (Action::Show(View::Replay), "multi-domain path computation");
            let text =
                format!("Press {} to step through {}", key_of(action), count(computations, what));
            (text, theme::GOOD.bold(), action)
        }
        None => return,
    };
    for line in
        hanging(vec![span(" » ", style)], text, style, area.width.into()).into_iter().take(3)
    {
        let place = take_top(area, 1);
        canvas.put(place, line);
        canvas.target(place, Target::Action(action));
    }
}

pub(super) fn status(canvas: &mut Canvas<'_>, mut area: Rect) {
    let app = canvas.app;
    if let Some(progress) = progress(app) {
        put_right(canvas, &mut area, line(format_args!(" {progress} "), theme::ACCENT.reversed()));
    }
    take_left(&mut area, 1);
    let text = match &app.notice {
        Some(Notice::Info(text)) => line(text, theme::BOLD),
        Some(Notice::Failure(text)) => line(text, theme::BAD),
        None => context(app).unwrap_or_default(),
    };
    canvas.put(area, text);
}

fn progress(app: &App) -> Option<String> {
    let (capture, stop) = (&app.capture, key_of(Action::Back));
    let filtering =
        app.former_listing.as_ref().map(|_| ("Filtering", app.listing.tested, capture.store.len()));
    if let Some((doing, done, all)) = filtering.or(app.job.as_ref().map(|job| job.progress())) {
        return Some(format!("{doing} {}%, {stop} cancels", done * 100 / all.max(1)));
    }
    let toggle = key_of(Action::StopReading);
    Some(match (capture.reading, capture.percent) {
        (Reading::Done, _) if app.is_filtering() => {
            format!("Filtering {}%", app.listing.tested * 100 / capture.store.len())
        }
        (Reading::Done, _) if capture.live => "Input ended".to_owned(),
        (Reading::Done, _) => return None,
        (Reading::Stopped, Some(percent)) => format!("Stopped at {percent}%, {toggle} resumes"),
        (Reading::Stopped, None) => format!("Stopped, {toggle} resumes"),
        (Reading::Going, _) if capture.live && app.following => "Live".to_owned(),
        (Reading::Going, _) if capture.live => {
            format!("Live, {} follows", key_of(Action::Move(Motion::Last)))
        }
        (Reading::Going, percent) => format!("Loading {}%, {toggle} stops", percent.unwrap_or(0)),
    })
}

/// What there is to say about the selection.
fn context(app: &App) -> Option<Line<'static>> {
    match app.focus() {
        Pane::Tree | Pane::Hex => app.with_outline(|outline, tree| field(outline, tree.item)),
        Pane::List => app.with_outline(|outline, _| message(outline)),
        Pane::Ladder => app.with_outline(|outline, _| {
            let (from, to) = (outline.shown.envelope.src.ip(), outline.shown.envelope.dst.ip());
            let ends = span(format_args!("{from} → {to}  "), theme::BOLD);
            [ends].into_iter().chain(message(outline)).collect()
        }),
        Pane::Scope => Some(line("The list shows the session that is selected here", theme::DIM)),
        _ if app.place.view == View::Replay && !app.help => super::replay::legend(app),
        Pane::Sessions | Pane::Summary => {
            Some(line("≠ marks a difference that keeps the two from using a feature", theme::DIM))
        }
        _ => None,
    }
}

fn field(outline: &Outline<'_>, item: usize) -> Line<'static> {
    let item = &outline.items[item];
    let (name, reference) = match item.content {
        Content::Field(node) => (node.field().name, node.field().reference),
        Content::Finding(finding) => (finding.rule.name, finding.reference),
        Content::Frame => ("pcep.session", ""),
        _ => ("", ""),
    };
    let bytes = match item.range() {
        range if range.is_empty() => String::new(),
        range if range.len() == 1 => format!("byte {}", range.start),
        range => format!("bytes {}-{}", range.start, range.end - 1),
    };
    let parts = [(name, theme::BOLD), (reference, theme::PLAIN), (&bytes, theme::DIM)];
    let parts = parts.into_iter().filter(|(text, _)| !text.is_empty());
    parts.map(|(text, style)| span(format_args!("{text}  "), style)).collect()
}

/// The message's worst finding, or else what it answers or is answered by.
fn message(outline: &Outline<'_>) -> Line<'static> {
    let telling = outline.children(None).find(|&item| match outline.items[item].content {
        Content::Finding(finding) => finding.severity() > Severity::Note,
        content => matches!(content, Content::Question(_) | Content::Answer(_)),
    });
    telling.map_or_else(Line::default, |item| {
        line(
            outline.text(item),
            outline.items[item].severity().map_or(theme::PLAIN, theme::severity),
        )
    })
}

/// What is worth doing here, the most useful first.
fn suggestions(app: &App) -> Vec<(Action, &'static str)> {
    use Action as A;
    match app.prompt.as_ref().map(|prompt| prompt.purpose) {
        Some(Purpose::Filter) => {
            let history = (A::Recall(false), "history");
            let complete = (A::Complete(true), "complete");
            return vec![
                (A::Accept, "apply"),
                complete,
                history,
                (A::Clear, "clear"),
                (A::Cancel, "cancel"),
            ];
        }
        Some(Purpose::Overwrite) => return vec![(A::Cancel, "cancel")],
        Some(_) => {
            return vec![(A::Accept, "OK"), (A::Recall(false), "history"), (A::Cancel, "cancel")];
        }
        None => {}
    }
    let (store, message) = (&app.capture.store, app.message());
    let (filter, search) = ((A::Filter, "filter"), (A::Search, "search"));
    let (pane, go) = ((A::Focus(true), "pane"), (A::Enter, "message"));
    let zoom = (A::Zoom, if app.place.zoomed { "unzoom" } else { "zoom" });
    let mut hints =
        Vec::from_iter((!app.trail.is_empty() && !app.help).then_some((A::Back, "back")));
    match app.focus() {
        Pane::Help => hints.extend([(A::Move(Motion::Down), "scroll"), (A::Back, "close")]),
        focus @ (Pane::List | Pane::Ladder) => {
            hints.extend([filter, if focus == Pane::List { pane } else { go }]);
            if message.is_some_and(|index| store.questions(index).next().is_some()) {
                hints.push((A::Counterpart, "request"));
            } else if message.is_some_and(|index| store.answer(index).is_some()) {
                hints.push((A::Counterpart, "answer"));
            }
            hints.extend(
                message.and_then(|i| app.capture.step_of(i)).map(|_| (A::ReplayStep, "replay")),
            );
            hints.extend(app.capture.entry(0).map(|_| (A::Finding(true), "finding")));
            hints.extend([search, (A::GoToFrame, "frame"), (A::Time, "time"), zoom]);
            hints.extend([(A::ThisSession, "session"), (A::Save, "save")]);
        }
        focus @ (Pane::Tree | Pane::Hex) => {
            hints.push(pane);
            hints.extend((focus == Pane::Tree).then_some((A::Fold, "fold")));
            hints.extend([
                (A::FilterOnSelection(false), "filter on it"),
                (A::Copy(Clip::Value), "copy"),
            ]);
            hints.extend([
                zoom,
                (A::Copy(Clip::Hex), "copy hex"),
                (A::FoldAll(true), "unfold all"),
            ]);
        }
        Pane::Scope => hints.extend([(A::Move(Motion::Down), "choose"), (A::Enter, "list"), pane]),
        _ if app.records(app.place.view.panes()[0]) == 0 => {
            hints.push((A::Show(View::Messages), "messages"))
        }
        _ if app.place.view == View::Replay => {
            let play = (A::Play, if app.playing.is_some() { "pause" } else { "play" });
            hints.extend([(A::Step(true), "next"), (A::Step(false), "previous"), play]);
            let several = app.capture.computations().count() > 1;
            hints.extend(several.then_some((A::Computation(true), "next search")));
            hints.extend([go, (A::Move(Motion::Last), "end"), pane, zoom]);
        }
        _ => {
            hints.extend([
                go,
                pane,
                (A::FilterOnSelection(false), "its messages"),
                (A::Filter, "search"),
            ]);
            hints.extend([(A::Copy(Clip::Value), "copy"), zoom]);
        }
    }
    hints
}

pub(super) fn hints(canvas: &mut Canvas<'_>, mut area: Rect) {
    let app = canvas.app;
    let hint = |(action, name): (Action, &str)| {
        let key = span(format_args!(" {} ", key_of(action)), theme::ACCENT);
        (action, Line::from(vec![key, span(format_args!("{name} "), theme::DIM)]))
    };
    let always = [(Action::Quit, "quit"), (Action::Help, "help")];
    for (action, line) in always.into_iter().filter(|_| app.prompt.is_none() && !app.help).map(hint)
    {
        canvas.target(area, Target::Action(action));
        put_right(canvas, &mut area, line);
    }
    canvas.target(area, Target::Pane(app.focus()));
    for (action, line) in suggestions(app).into_iter().map(hint) {
        if line.width() > area.width.into() {
            break;
        }
        let place = take_left(&mut area, cells(line.width()));
        canvas.put(place, line);
        canvas.target(place, Target::Action(action));
    }
}
