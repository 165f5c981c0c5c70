//! Takes the terminal, runs the event loop, and gives the terminal back whatever happens.

use std::collections::VecDeque;
use std::io::{self, BufWriter, IsTerminal};
use std::mem::ManuallyDrop;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{self, DisableBracketedPaste, EnableBracketedPaste};
use crossterm::style::Print;
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::actions::Effect;
use super::loader::{self, Delivery};
use super::state::{App, Screen};
use super::{Options, draw};
use crate::stream::{Batch, RawMessage, Reader};

/// How long background work may keep a key waiting.
const SLICE: Duration = Duration::from_millis(4);
/// How often the screen shows what background work has done.
const REFRESH: Duration = Duration::from_millis(60);
/// How often an idle UI looks whether its terminal is still there. Not every hangup sends SIGHUP.
const HANGUP_CHECK: Duration = Duration::from_secs(2);

/// tcpdump writes on the terminal as it starts and ends. This much later the screen is drawn anew.
const CHATTER: Duration = Duration::from_millis(300);

/// Buttons and the wheel. crossterm's own command would also report every move of the pointer.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

enum Wake {
    Input(io::Result<event::Event>),
    Delivery(Box<Delivery>),
}

/// Shows the captures until the user quits. `advise` sees each message on the reader's thread.
pub(crate) fn run(
    reader: Reader,
    options: Options,
    advise: impl FnMut(RawMessage<'_>) -> Option<String> + Send + 'static,
) -> io::Result<()> {
    // Freeing a large capture piece by piece would only delay the exit.
    let mut app = ManuallyDrop::new(App::new(reader.names().to_vec(), reader.is_live(), options));
    let (wake, wakes) = mpsc::channel();
    let wake_for_input = wake.clone();
    let spent =
        loader::spawn(reader, advise, move |next| drop(wake.send(Wake::Delivery(Box::new(next)))));
    restore_on_sudden_exit()?;
    let result = take().and_then(|()| {
        // crossterm opens the terminal itself where standard input is the capture.
        thread::spawn(move || while wake_for_input.send(Wake::Input(event::read())).is_ok() {});
        event_loop(&mut app, &wakes, &spent)
    });
    restore();
    // An unfinished save removes its draft.
    app.job = None;
    result
}

fn event_loop(app: &mut App, wakes: &Receiver<Wake>, spent: &Sender<Batch>) -> io::Result<()> {
    let backend = CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout()));
    // Its destructor panics if the terminal is gone, and `restore` does all that it would.
    let mut terminal = ManuallyDrop::new(Terminal::new(backend)?);
    let (mut screen, mut deliveries) = (Screen::default(), VecDeque::new());
    let mut drawn = Instant::now();
    let mut draw_at = Some(drawn + REFRESH);
    let mut wipe_at = app.capture.live.then_some(drawn + CHATTER);
    loop {
        let busy = app.has_work() || (app.wants_input() && !deliveries.is_empty());
        let due = [draw_at, wipe_at, app.next_tick()].into_iter().flatten().min();
        let patience = due.map_or(HANGUP_CHECK, |at| at.saturating_duration_since(Instant::now()));
        let first = wakes.recv_timeout(if busy { Duration::ZERO } else { patience }).ok();
        if first.is_none() && !busy && !io::stdout().is_terminal() {
            return Ok(());
        }
        let mut urgent = false;
        for wake in first.into_iter().chain(wakes.try_iter()) {
            match wake {
                Wake::Delivery(delivery) => deliveries.push_back(delivery),
                Wake::Input(input) => {
                    urgent = true;
                    match app.handle(&input?, &screen) {
                        Some(Effect::Quit) => return Ok(()),
                        Some(Effect::Redraw) => wipe_at = Some(Instant::now()),
                        Some(Effect::Copy(text)) => {
                            execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))?
                        }
                        None => {}
                    }
                    // Keys that come in a burst should each meet the result of the one before.
                    app.work(Instant::now() + SLICE / 4);
                }
            }
        }
        urgent |= app.tick(Instant::now());
        let mut changed = app.has_work();
        if let Some(delivery) = deliveries.pop_front_if(|_| !urgent && app.wants_input()) {
            changed = true;
            // The first rows and the end of the input are worth a frame of their own.
            let was_empty = app.listing.is_empty();
            app.take_in(&delivery);
            urgent = delivery.last || was_empty != app.listing.is_empty();
            if delivery.last && app.capture.live {
                wipe_at = Some(Instant::now() + CHATTER);
            }
            let _ = spent.send(delivery.batch);
        }
        app.work(Instant::now() + SLICE);
        if changed {
            draw_at = Some(drawn + REFRESH);
        }
        if wipe_at.take_if(|at| *at <= Instant::now()).is_some() {
            let size = terminal.size()?;
            terminal.resize(size.into())?;
            urgent = true;
        }
        if urgent || draw_at.is_some_and(|at| at <= Instant::now()) {
            terminal.draw(|frame| draw::frame(frame, app, &mut screen))?;
            (drawn, draw_at) = (Instant::now(), None);
        }
    }
}

fn take() -> io::Result<()> {
    crossterm::terminal::enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, Print(MOUSE_ON), EnableBracketedPaste)
}

/// Errors are ignored: they mean that the terminal is gone.
fn restore() {
    let mut out = io::stdout();
    let _ =
        execute!(out, DisableBracketedPaste, Print(MOUSE_OFF), LeaveAlternateScreen, cursor::Show);
    let _ = crossterm::terminal::disable_raw_mode();
}

/// Covers a panic on any thread, and the signals that end a process. Each holds the lock on
/// standard output to the end, so that no frame is drawn on the restored screen.
fn restore_on_sudden_exit() -> io::Result<()> {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let _held = io::stdout().lock();
        restore();
        report(panic);
        std::process::exit(101);
    }));
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
        let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
        thread::spawn(move || {
            for signal in &mut signals {
                let end = move || drop(signal_hook::low_level::emulate_default_handler(signal));
                // A terminal that takes no more output must not keep the process alive.
                thread::spawn(move || {
                    thread::sleep(HANGUP_CHECK);
                    end()
                });
                let _held = io::stdout().lock();
                restore();
                end();
            }
        });
    }
    Ok(())
}
