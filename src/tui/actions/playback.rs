//! Playing a replay, and the way between messages and steps.

use std::time::{Duration, Instant};

use crate::tui::state::{App, Pane};

/// A short search gives time to read each step, and a long one still ends within a minute or so.
const PLAY_TIME: Duration = Duration::from_secs(45);
const SLOWEST: Duration = Duration::from_millis(1500);
const FASTEST: Duration = Duration::from_millis(200);

impl App {
    fn pause_between_steps(&self) -> Duration {
        let steps = u32::try_from(self.records(Pane::Steps)).unwrap_or(u32::MAX);
        (PLAY_TIME / steps.max(1)).clamp(FASTEST, SLOWEST)
    }

    /// From the last step, it plays again from the first.
    pub(super) fn toggle_playing(&mut self) {
        if self.playing.take().is_some() || self.computation().is_none() {
            return;
        }
        let next = self.place.rows[Pane::Steps] + 1;
        self.play(if next < self.records(Pane::Steps) { next } else { 0 }, Instant::now());
    }

    /// Takes the next step if it is due. Tells whether it was.
    pub(in crate::tui) fn tick(&mut self, now: Instant) -> bool {
        let due = self.playing.is_some_and(|at| at <= now);
        if due {
            self.play(self.place.rows[Pane::Steps] + 1, now);
        }
        due
    }

    fn play(&mut self, step: usize, now: Instant) {
        let last = self.records(Pane::Steps).saturating_sub(1);
        self.select_record(Pane::Steps, step.min(last));
        self.playing = (step < last).then(|| now + self.pause_between_steps());
    }

    pub(super) fn go_to_step(&mut self) {
        let Some((computation, step)) =
            self.message().and_then(|index| self.capture.step_of(index))
        else {
            return self.inform("This message is not part of a multi-domain computation");
        };
        self.depart();
        self.place.enter(Pane::Steps);
        self.select_record(Pane::Computations, computation);
        self.select_record(Pane::Steps, step);
    }
}
