//! What keys, clicks and the passing of time do to the state.

mod background;
mod copy;
mod jump;
mod motion;
mod playback;
mod save;
mod search;
mod typing;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::Position;
use tui_input::InputRequest;
use tui_input::backend::crossterm::to_input_request;

use super::keys::{Action, Context, Key, Motion, key_of};
use super::model::Reading;
use super::state::{App, Pane, Purpose, Screen, Target, View};
use crate::output::list::TimeFormat;
pub(super) use background::Job;

/// How many rows a notch of the wheel moves.
const WHEEL_ROWS: usize = 3;

/// What only the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Quit,
    Redraw,
    Copy(String),
}

impl App {
    pub(super) fn handle(&mut self, event: &Event, screen: &Screen) -> Option<Effect> {
        let effect = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key, screen),
            Event::Mouse(mouse) => self.point(mouse, screen),
            Event::Paste(text) => {
                self.paste(text);
                None
            }
            _ => None,
        };
        self.settle();
        effect
    }

    fn press(&mut self, event: &KeyEvent, screen: &Screen) -> Option<Effect> {
        // A terminal sends Alt and a key as Esc and that key, so the two in quick succession arrive as one.
        let edits = self.prompt.is_some() && to_input_request(&Event::Key(*event)).is_some();
        if event.modifiers - KeyModifiers::SHIFT == KeyModifiers::ALT && !edits {
            self.press(&KeyCode::Esc.into(), screen);
            return self.press(&event.code.into(), screen);
        }
        self.notice = None;
        let context = match self.prompt {
            Some(_) => Context::Prompt,
            None => Context::Pane(self.place.view, self.focus()),
        };
        match Key::of(event).and_then(|key| context.action(key)) {
            Some(action) => self.perform(action, screen),
            None => {
                self.type_key(event);
                None
            }
        }
    }

    fn point(&mut self, event: &MouseEvent, screen: &Screen) -> Option<Effect> {
        let target = screen.target(Position::new(event.column, event.row))?;
        let motion = match event.kind {
            MouseEventKind::Down(MouseButton::Left) => return self.click(target, screen),
            MouseEventKind::ScrollUp => Motion::Up,
            MouseEventKind::ScrollDown => Motion::Down,
            _ => return None,
        };
        let pane = match target {
            Target::Pane(pane) | Target::Row(pane, _) => pane,
            Target::Fold(_) => Pane::Tree,
            Target::Action(_) => return None,
        };
        let rows = match pane {
            Pane::Scope | Pane::Computations | Pane::Steps => 1,
            _ => WHEEL_ROWS,
        };
        (0..rows).for_each(|_| self.go(pane, motion, screen));
        None
    }

    fn click(&mut self, target: Target, screen: &Screen) -> Option<Effect> {
        self.notice = None;
        if !matches!(target, Target::Action(action) if Context::Prompt.has(action)) {
            self.prompt = None;
        }
        match target {
            Target::Action(action) => return self.perform(action, screen),
            Target::Pane(pane) => self.place.enter(pane),
            Target::Row(pane, row) => {
                self.place.enter(pane);
                self.select(pane, row, screen);
            }
            Target::Fold(row) => {
                self.place.enter(Pane::Tree);
                self.select(Pane::Tree, row, screen);
                self.fold();
            }
        }
        None
    }

    fn perform(&mut self, action: Action, screen: &Screen) -> Option<Effect> {
        // Whatever else the user does, they want to see its result and not the help.
        let closes_help = self.help && !matches!(action, Action::Move(_) | Action::Redraw);
        self.help &= !closes_help;
        match action {
            Action::Help | Action::Back | Action::Enter | Action::Quit if closes_help => {}
            Action::Show(view) => self.show(view),
            Action::Focus(forward) => self.place.turn_focus(forward),
            Action::Move(motion) => self.go(self.focus(), motion, screen),
            Action::Enter => self.enter(),
            Action::Back => self.back(),
            Action::Zoom => self.place.zoomed = !self.place.zoomed,
            Action::Help => (self.help, self.scrolls[Pane::Help]) = (true, None),
            Action::Redraw => return Some(Effect::Redraw),
            Action::Quit if matches!(self.job, Some(Job::Save(_))) => {
                self.complain(format!(
                    "Still saving: wait, or cancel with {}",
                    key_of(Action::Back)
                ));
            }
            Action::Quit | Action::Interrupt => return Some(Effect::Quit),
            Action::Filter if self.place.view.is_filtered() => self.ask(Purpose::Filter),
            Action::Filter | Action::Search => self.ask(Purpose::Search),
            Action::FilterOnSelection(add) => self.filter_on_selection(add),
            Action::ThisSession => self.toggle_session(screen),
            Action::SearchAgain(forward) => self.search(forward),
            Action::GoToFrame => self.ask(Purpose::Frame),
            Action::Finding(forward) => self.next_finding(forward),
            Action::Counterpart => self.go_to_counterpart(),
            Action::ReplayStep => self.go_to_step(),
            Action::Time => self.next_time_format(),
            Action::Fold => self.fold(),
            Action::FoldAll(open) => {
                self.change_tree(|outline, tree| tree.set_all_open(outline, open));
            }
            Action::Copy(clip) => return self.copy(clip, screen),
            Action::Save => self.ask(Purpose::Save),
            Action::StopReading => self.toggle_reading(),
            Action::Step(forward) => self.go(Pane::Steps, vertical(forward), screen),
            Action::Play => self.toggle_playing(),
            Action::Computation(forward) => self.go(Pane::Computations, vertical(forward), screen),
            Action::Accept => self.accept(),
            Action::Cancel => self.prompt = None,
            Action::Clear => self.edit([InputRequest::DeleteLine]),
            Action::Complete(forward) => self.prompt.as_mut()?.complete(forward),
            Action::Recall(later) => {
                let prompt = self.prompt.as_mut()?;
                match prompt.completions {
                    Some(_) => prompt.complete(later),
                    None => prompt.recall(self.entered.of(prompt.purpose), !later),
                }
            }
        }
        None
    }

    /// Brings the parts of the state in line that follow from others.
    fn settle(&mut self) {
        if self.following {
            self.place.message = self.capture.store.len().saturating_sub(1);
        }
        if self.place.view == View::Replay {
            self.replay_seen = true;
        } else {
            self.playing = None;
        }
        self.change_tree(|_, _| ());
    }

    fn show(&mut self, view: View) {
        self.place.zoomed &= self.place.view == view;
        self.place.view = view;
    }

    /// Undoes the latest thing that can be undone.
    fn back(&mut self) {
        if self.cancel_work() || self.playing.take().is_some() {
            return;
        }
        let (view, first) = (self.place.view, self.place.view.panes()[0]);
        if self.place.zoomed {
            self.place.zoomed = false;
        } else if let Some(place) = self.trail.pop() {
            self.return_to(place);
        } else if self.place.focus() != first {
            self.place.enter(first);
        } else if self.caution().is_some() {
            self.warnings_seen += usize::from(self.advice.take().is_none());
        } else if view.is_filtered() && !self.listing.criteria.admits_all() {
            self.list(Default::default());
        } else if view != View::Messages {
            self.show(View::Messages);
        } else if self.wants_input() && !self.capture.live {
            self.toggle_reading();
        }
    }

    fn toggle_reading(&mut self) {
        match self.capture.reading {
            Reading::Going => {
                self.capture.reading = Reading::Stopped;
                self.inform(format!("Stopped reading; {} resumes", key_of(Action::StopReading)));
            }
            Reading::Stopped => self.capture.reading = Reading::Going,
            Reading::Done => self.inform("The whole capture has been read"),
        }
    }

    fn next_time_format(&mut self) {
        let (format, name) = match self.time {
            TimeFormat::Relative => (TimeFormat::Delta, "seconds since the row before"),
            TimeFormat::Delta => (TimeFormat::Clock, "time of day, UTC"),
            TimeFormat::Clock => (TimeFormat::Date, "date and time of day, UTC"),
            TimeFormat::Date | TimeFormat::Epoch => {
                (TimeFormat::Relative, "seconds since the first packet")
            }
        };
        self.time = format;
        self.inform(format!("Time: {name}"));
    }
}

fn vertical(down: bool) -> Motion {
    if down { Motion::Down } else { Motion::Up }
}
