//! The one table of keys, behind dispatch, the hint line, the help and the manual.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::state::{Pane, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clip {
    Value,
    Subtree,
    Hex,
}

/// A `bool` tells whether it goes forward, or opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Show(View),
    Focus(bool),
    Move(Motion),
    Enter,
    Back,
    Zoom,
    Help,
    Redraw,
    Quit,
    Interrupt,
    Filter,
    /// Whether to add it to the filter in force.
    FilterOnSelection(bool),
    ThisSession,
    Search,
    SearchAgain(bool),
    GoToFrame,
    Finding(bool),
    Counterpart,
    ReplayStep,
    Time,
    Fold,
    FoldAll(bool),
    Copy(Clip),
    Save,
    StopReading,
    Step(bool),
    Play,
    Computation(bool),
    Accept,
    Cancel,
    Clear,
    Complete(bool),
    Recall(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Plain(KeyCode),
    Ctrl(char),
}

impl Key {
    pub(super) fn of(event: &KeyEvent) -> Option<Key> {
        match (event.code, event.modifiers - KeyModifiers::SHIFT) {
            (code, KeyModifiers::NONE) => Some(Key::Plain(code)),
            (KeyCode::Char(letter), KeyModifiers::CONTROL) => Some(Key::Ctrl(letter)),
            _ => None,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Key::Ctrl(letter) => write!(f, "Ctrl-{}", letter.to_ascii_uppercase()),
            Key::Plain(code) => f.write_str(match code {
                KeyCode::Up => "↑",
                KeyCode::Down => "↓",
                KeyCode::Left => "←",
                KeyCode::Right => "→",
                KeyCode::PageUp => "PgUp",
                KeyCode::PageDown => "PgDn",
                KeyCode::BackTab => "Shift-Tab",
                // macOS has other names for these two.
                KeyCode::Enter => "Enter",
                KeyCode::Backspace => "Backspace",
                code => return code.fmt(f),
            }),
        }
    }
}

/// Where a group of keys works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    /// Wherever no prompt is open and no narrower scope has the key.
    Everywhere,
    Views(&'static [View]),
    Pane(Pane),
    Prompt,
}

pub(super) struct Binding {
    pub(super) keys: &'static [Key],
    pub(super) action: Action,
    pub(super) help: &'static str,
}

pub(super) struct Group {
    pub(super) title: &'static str,
    pub(super) scope: Scope,
    pub(super) bindings: &'static [Binding],
}

macro_rules! key {
    ((ctrl $letter:literal)) => {
        Key::Ctrl($letter)
    };
    ($letter:literal) => {
        Key::Plain(KeyCode::Char($letter))
    };
    ($code:ident) => {
        Key::Plain(KeyCode::$code)
    };
}

macro_rules! groups {
    ($($title:literal, $scope:expr => { $([$($key:tt)+] $action:expr, $help:literal;)+ })+) => {
        &[$(Group {
            title: $title,
            scope: $scope,
            bindings: &[$(Binding { keys: &[$(key!($key)),+], action: $action, help: $help }),+],
        }),+]
    };
}

pub(super) static GROUPS: &[Group] = groups! {
    "Views", Scope::Everywhere => {
        ['1'] Action::Show(View::Messages), "Messages: the list, the tree and the bytes";
        ['2'] Action::Show(View::Flow), "Flow: a ladder diagram with response times";
        ['3'] Action::Show(View::Replay), "Replay: multi-domain computations, step by step";
        ['4'] Action::Show(View::Lsps), "LSPs: the database and each LSP's history";
        ['5'] Action::Show(View::Findings), "Findings: who broke which rule";
        ['6'] Action::Show(View::Sessions), "Sessions: both Opens side by side";
    }
    "Moving", Scope::Everywhere => {
        [Down 'j'] Action::Move(Motion::Down), "Down";
        [Up 'k'] Action::Move(Motion::Up), "Up";
        [Right 'l'] Action::Move(Motion::Right), "Scroll right; unfold in the tree";
        [Left 'h'] Action::Move(Motion::Left), "Scroll left; fold in the tree";
        [PageDown ' ' (ctrl 'd')] Action::Move(Motion::PageDown), "A page down";
        [PageUp (ctrl 'u')] Action::Move(Motion::PageUp), "A page up";
        ['g' Home] Action::Move(Motion::First), "The first row";
        ['G' End] Action::Move(Motion::Last), "The last row; follow live input again";
        [Tab] Action::Focus(true), "The next pane";
        [BackTab] Action::Focus(false), "The previous pane";
        [Enter] Action::Enter, "Go to the row's message, or into its tree";
        [Esc Backspace] Action::Back, "Cancel what is running, or go back";
        ['z' '\\'] Action::Zoom, "Zoom the pane, or show all panes again";
    }
    "Finding things", Scope::Everywhere => {
        ['/'] Action::Filter, "Edit the display filter; in other views, search";
        ['f'] Action::FilterOnSelection(false), "Filter on the selected field, LSP, rule or session";
        ['F'] Action::FilterOnSelection(true), "The same, added to the filter in force";
        [(ctrl 'f')] Action::Search, "Search for text";
        ['n'] Action::SearchAgain(true), "The next match";
        ['N'] Action::SearchAgain(false), "The previous match";
        [':' (ctrl 'g')] Action::GoToFrame, "Go to a frame";
    }
    "Messages and Flow", Scope::Views(&[View::Messages, View::Flow]) => {
        ['a'] Action::Counterpart, "From a request to its answer, and back";
        ['r'] Action::ReplayStep, "From a message to its step in the replay";
        ['e'] Action::Finding(true), "The next error or warning; if there are none, note";
        ['E'] Action::Finding(false), "The previous one";
        ['s'] Action::ThisSession, "Only this message's session, or all again";
    }
    "Tree and bytes", Scope::Views(&[View::Messages]) => {
        ['+' '='] Action::FoldAll(true), "Unfold everything";
        ['-'] Action::FoldAll(false), "Fold everything";
        ['C' 'Y'] Action::Copy(Clip::Subtree), "Copy the subtree; in the list, the whole tree";
        ['x'] Action::Copy(Clip::Hex), "Copy the field's bytes as hex; in the list, all";
    }
    "In the tree", Scope::Pane(Pane::Tree) => {
        [' '] Action::Fold, "Fold or unfold";
    }
    "Replay", Scope::Views(&[View::Replay]) => {
        [Right 'l'] Action::Step(true), "The next step";
        [Left 'h'] Action::Step(false), "The previous step";
        [' ' 'p'] Action::Play, "Play or pause";
        [']'] Action::Computation(true), "The next computation";
        ['['] Action::Computation(false), "The previous computation";
    }
    "Other", Scope::Everywhere => {
        ['t'] Action::Time, "Time: relative, delta, time of day, date";
        ['c' 'y'] Action::Copy(Clip::Value), "Copy the selected value or row";
        ['w' (ctrl 's')] Action::Save, "Save the filtered messages as JSON";
        ['S'] Action::StopReading, "Stop reading the capture, or resume";
        [(ctrl 'l')] Action::Redraw, "Draw the screen again";
        ['?'] Action::Help, "Help";
        ['q'] Action::Quit, "Quit";
        [(ctrl 'c')] Action::Interrupt, "Quit, whatever is open or running";
    }
    "While typing", Scope::Prompt => {
        [Enter] Action::Accept, "Apply; an empty filter shows everything";
        [Esc] Action::Cancel, "Cancel";
        [(ctrl 'u')] Action::Clear, "Clear the line";
        [Tab] Action::Complete(true), "Complete a name; again for the next";
        [BackTab] Action::Complete(false), "The previous completion";
        [Up (ctrl 'p')] Action::Recall(false), "An earlier entry; up in the completions";
        [Down (ctrl 'n')] Action::Recall(true), "A later entry; down in the completions";
        [(ctrl 'c')] Action::Interrupt, "Quit";
    }
};

/// Where the keys go: to a prompt, or else to a pane of a view.
#[derive(Clone, Copy)]
pub(super) enum Context {
    Prompt,
    Pane(View, Pane),
}

impl Context {
    /// The bindings in force, those of the narrowest scope first.
    fn bindings(self) -> impl Iterator<Item = &'static Binding> {
        let rank = move |scope| match (scope, self) {
            (Scope::Prompt, Context::Prompt) => Some(0),
            (Scope::Pane(own), Context::Pane(_, pane)) if own == pane => Some(0),
            (Scope::Views(_), Context::Pane(_, Pane::Help)) => None,
            (Scope::Views(views), Context::Pane(view, _)) if views.contains(&view) => Some(1),
            (Scope::Everywhere, Context::Pane(..)) => Some(2),
            _ => None,
        };
        let groups = (0..3)
            .flat_map(move |wanted| GROUPS.iter().filter(move |g| rank(g.scope) == Some(wanted)));
        groups.flat_map(|group| group.bindings)
    }

    pub(super) fn has(self, action: Action) -> bool {
        self.bindings().any(|binding| binding.action == action)
    }

    pub(super) fn action(self, key: Key) -> Option<Action> {
        self.bindings().find(|binding| binding.keys.contains(&key)).map(|binding| binding.action)
    }
}

/// The first key of an action, for naming it on the screen.
pub(super) fn key_of(action: Action) -> impl fmt::Display {
    let mut bindings = GROUPS.iter().flat_map(|group| group.bindings);
    let key = bindings.find(|binding| binding.action == action).map(|binding| binding.keys[0]);
    fmt::from_fn(move |f| key.map_or(Ok(()), |key| fmt::Display::fmt(&key, f)))
}
