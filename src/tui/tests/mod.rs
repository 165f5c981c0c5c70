//! Drives the UI with keys and clicks, and reads the screen.

mod messages;
mod random;
mod reference;
mod screens;
mod views;

use std::path::Path;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::Modifier;

use super::actions::Effect;
use super::keys::{GROUPS, Key};
use super::loader::Delivery;
use super::state::{App, Screen};
use super::{Options, draw};
use crate::stream::{Batch, Input, Reader};
use crate::support::pcap::Pcap;

const FRR: &str = "frr/frr-sr-policies.pcap";
const FSPC: &str = "fspc-p2p-4-as.pcap";

struct Ui {
    app: App,
    screen: Screen,
    terminal: Terminal<TestBackend>,
    reader: Reader,
    effects: Vec<Effect>,
}

impl Ui {
    /// Nothing has been read yet.
    fn start(input: Input, live: bool) -> Ui {
        let reader = Reader::open(&[input], &[]).unwrap();
        let (code_points, time) = Default::default();
        let options = Options { code_points, time, filter: None, colored: true };
        Ui {
            app: App::new(reader.names().to_vec(), live, options),
            screen: Screen::default(),
            terminal: Terminal::new(TestBackend::new(80, 24)).unwrap(),
            reader,
            effects: Vec::new(),
        }
    }

    fn open(sample: &str) -> Ui {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("captures").join(sample);
        Ui::start(Input::Path(path), false).read_all()
    }

    fn input(name: &str, pcap: &Pcap) -> Input {
        Input::Bytes { name: name.into(), bytes: pcap.to_bytes().into() }
    }

    fn of(pcap: &Pcap) -> Ui {
        Ui::start(Ui::input("test.pcap", pcap), false).read_all()
    }

    fn read_batch(&mut self) {
        self.app.take_in(&Delivery::read(
            &mut self.reader,
            Batch::default(),
            &mut |_: crate::stream::RawMessage<'_>| None,
        ));
        self.finish();
    }

    fn read_all(mut self) -> Ui {
        while self.app.wants_input() {
            self.read_batch();
        }
        self
    }

    fn resize(&mut self, width: u16, height: u16) -> &mut Ui {
        self.terminal.backend_mut().resize(width, height);
        self.draw();
        self
    }

    fn draw(&mut self) {
        self.terminal.draw(|frame| draw::frame(frame, &self.app, &mut self.screen)).unwrap();
    }

    /// Lets background work end.
    fn finish(&mut self) {
        self.app.work(Instant::now() + Duration::from_secs(3600));
        self.draw();
    }

    fn send(&mut self, event: Event) {
        self.effects.extend(self.app.handle(&event, &self.screen));
    }

    /// `<Enter>` and the like are keys of the key table.
    fn press(&mut self, mut keys: &str, after_each: fn(&mut Ui)) -> &mut Ui {
        let bound = || GROUPS.iter().flat_map(|group| group.bindings).flat_map(|b| b.keys);
        while let Some(letter) = keys.chars().next() {
            let named =
                bound().find_map(|&key| Some((key, keys.strip_prefix(&format!("<{key}>"))?)));
            let key;
            (key, keys) =
                named.unwrap_or((Key::Plain(KeyCode::Char(letter)), &keys[letter.len_utf8()..]));
            self.send(pressing(key));
            after_each(self);
        }
        self
    }

    fn keys(&mut self, keys: &str) -> &mut Ui {
        self.press(keys, Ui::finish)
    }

    /// Presses keys without giving background work any time.
    fn hurry(&mut self, keys: &str) -> &mut Ui {
        self.press(keys, Ui::draw)
    }

    fn mouse(&mut self, kind: MouseEventKind, (column, row): (u16, u16)) -> &mut Ui {
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
        self.finish();
        self
    }

    fn click(&mut self, text: &str) -> &mut Ui {
        self.mouse(MouseEventKind::Down(MouseButton::Left), self.find(text))
    }

    fn buffer(&self) -> &Buffer {
        self.terminal.backend().buffer()
    }

    fn lines(&self) -> Vec<String> {
        let rows = self.buffer().content.chunks(self.buffer().area.width.into());
        rows.map(|row| row.iter().map(Cell::symbol).collect::<String>().trim_end().into()).collect()
    }

    fn text(&self) -> String {
        self.lines().join("\n")
    }

    /// The column and the row at which the text first is.
    #[track_caller]
    fn find(&self, text: &str) -> (u16, u16) {
        let place = |(line, row): (&String, u16)| {
            Some((line[..line.find(text)?].chars().count() as u16, row))
        };
        let found = self.lines().iter().zip(0..).find_map(place);
        found.unwrap_or_else(|| panic!("{text:?} is not on the screen:\n{}", self.text()))
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Ui {
        self.find(text);
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Ui {
        assert!(!self.text().contains(text), "{text:?} is on the screen:\n{}", self.text());
        self
    }

    /// The focused pane's selected row has the text.
    #[track_caller]
    fn is_on(&mut self, text: &str) -> &mut Ui {
        assert!(self.screen.selection.contains(text), "not on {text:?}:\n{}", self.text());
        self
    }

    /// The hex digits in the hex pane that have this look.
    fn hex_with(&self, look: Modifier) -> String {
        let (left, top) = self.find(" Hex ");
        let area = self.buffer().area;
        let inside =
            area.positions().filter(|at| at.x >= left && at.y > top && at.y < area.height - 2);
        let cells = inside.map(|at| &self.buffer()[at]).filter(|cell| cell.modifier.contains(look));
        cells.map(|cell| cell.symbol().trim()).collect()
    }

    fn frame(&self) -> u64 {
        self.app.capture.frame(self.app.message().unwrap())
    }

    #[track_caller]
    fn copied(&mut self) -> String {
        match self.effects.pop() {
            Some(Effect::Copy(text)) => text,
            other => panic!("nothing was copied: {other:?}"),
        }
    }
}

fn pressing(key: Key) -> Event {
    Event::Key(match key {
        Key::Plain(code) => code.into(),
        Key::Ctrl(letter) => {
            crossterm::event::KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL)
        }
    })
}
